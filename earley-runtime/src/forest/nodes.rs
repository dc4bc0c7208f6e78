//! The arena, read with the tables that give its dots a meaning.

use alloc::vec::Vec;

use super::{Arena, Leaf, Node, Pack, unfold};
use crate::tables::{RuleId, Symbol, Tables, Traits};

/// One thing to do in walking a reading in post-order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Walk a symbol node or a leaf.
    Part(Node),
    /// The parts of this rule have been walked.
    Reduce(RuleId),
    /// Until the matching `Leave`, this node of a cyclic symbol is an ancestor.
    Enter(Node),
    /// See `Enter`.
    Leave(Node),
}

/// A view of a forest. Leo's shortcuts have been unfolded in all that is looked at through it.
#[derive(Clone, Copy, Debug)]
pub struct Nodes<'a> {
    /// The grammar.
    pub tables: &'a Tables<'a>,
    /// The packs.
    pub arena: &'a Arena,
}

impl Nodes<'_> {
    /// What a symbol node, a token or a built symbol stands for.
    #[inline]
    pub fn symbol(self, node: Node) -> Symbol {
        match self.arena.leaf(node) {
            Some(Leaf::Token(token)) => token.terminal,
            Some(Leaf::Built(symbol)) => symbol,
            None => self.tables.dot(self.arena.pack(node).dot).head,
        }
    }

    /// Whether a node has children, and its symbol has a trait.
    #[inline]
    pub fn is(self, node: Node, property: Traits) -> bool {
        let pack = self.arena.pack(node);
        !pack.is_leaf() && self.tables.is(self.tables.dot(pack.dot).head, property)
    }

    /// Whether a walk must meet a node as a whole, and not as the parts that it has: it is a leaf, or may be an
    /// empty symbol that is [prebuilt](super::Prebuilt).
    #[inline]
    pub fn is_opaque(self, node: Node) -> bool {
        self.arena.pack(node).is_leaf()
            || (self.arena.is_empty(node) && self.arena.prebuilt_empties.contains(&self.symbol(node)))
    }

    /// The rule that a pack is a reading of.
    #[inline]
    pub fn rule(self, pack: Pack) -> RuleId {
        self.tables.dot(pack.dot).rule
    }

    /// Whether a symbol node's pack only leads to the next precedence level.
    #[inline]
    pub fn is_transparent(self, pack: Pack) -> bool {
        self.tables.rule(self.rule(pack)).source.is_none()
    }

    /// The first pack of a node and of the prefix nodes to its left.
    #[inline(always)]
    pub(super) fn chain(self, mut next: Node) -> impl Iterator<Item = Pack> {
        core::iter::from_fn(move || {
            let pack = self.arena.try_pack(next)?;
            next = pack.left;
            Some(pack)
        })
    }

    /// The parts of a node's first reading, the last first.
    #[inline(always)]
    pub(super) fn parts_backwards(self, node: Node) -> impl Iterator<Item = Node> {
        // Only an empty rule has a pack with no part, and it has no other.
        self.chain(node).map_while(|pack| Some(pack.right).filter(|&part| part != Node::NONE))
    }

    /// Whether a node has several alternatives, or several ways to share its text among the parts.
    #[inline]
    pub(super) fn has_choice(self, node: Node) -> bool {
        self.arena.is_ambiguous && self.chain(node).any(Pack::has_next)
    }

    /// Whether there is a choice in a node or in the helpers beneath it, all of which are one item's.
    pub(super) fn has_choice_in_item(self, node: Node, pending: &mut Vec<Node>) -> bool {
        pending.clear();
        pending.push(node);
        while let Some(node) = pending.pop() {
            if self.has_choice(node) {
                return true;
            }
            pending.extend(self.parts_backwards(node).filter(|&part| self.is(part, Traits::HELPER)));
        }
        false
    }

    /// Pushes the steps of a symbol node that has no choice, the first step last.
    #[inline]
    pub(super) fn push_only_reading(self, node: Node, steps: &mut Vec<Step>) {
        let info = self.tables.dot(self.arena.pack(node).dot);
        let cyclic = self.tables.is(info.head, Traits::CYCLIC);
        if cyclic {
            steps.push(Step::Leave(node));
        }
        steps.push(Step::Reduce(info.rule));
        for part in self.parts_backwards(node) {
            steps.push(Step::Part(part));
        }
        if cyclic {
            steps.push(Step::Enter(node));
        }
    }
}

/// Whether a symbol can be built before the rule that it is a part of. It cannot if it is a helper with a choice
/// that the whole rule's `#[merge]` is to settle. Adds the work that it took to `spent`.
pub fn is_settled(tables: &Tables<'_>, arena: &mut Arena, top: Node, spent: &mut usize) -> bool {
    let mut pending = Vec::new();
    let mut next = Some(top).filter(|_| arena.is_ambiguous);
    while let Some(node) = next {
        // A shortcut does not tell its symbol until it is unfolded.
        *spent += 1 + unfold::one(tables, arena, node);
        let nodes = Nodes { tables, arena };
        if nodes.is(node, Traits::HELPER) && nodes.is(node, Traits::MERGED) {
            if nodes.has_choice(node) {
                return false;
            }
            pending.extend(nodes.parts_backwards(node).filter(|&part| !arena.pack(part).is_leaf()));
        }
        next = pending.pop();
    }
    true
}
