//! Keeps a walk out of cycles: no node may stand beneath itself.

use alloc::{collections::BTreeSet, vec, vec::Vec};

use super::{Arena, Node, Nodes, Pack, Step};
use crate::tables::Traits;

/// The nodes of cyclic symbols on the way from the root. It stays empty for a grammar with no cycle.
#[derive(Clone, Debug, Default)]
pub struct Ancestors(BTreeSet<Node>);

impl Ancestors {
    pub const fn new() -> Ancestors {
        Ancestors(BTreeSet::new())
    }

    /// Takes note of a step that enters or leaves a node.
    #[inline]
    pub fn follow(&mut self, step: Step) {
        match step {
            Step::Enter(node) => _ = self.0.insert(node),
            Step::Leave(node) => _ = self.0.remove(&node),
            Step::Part(_) | Step::Reduce(_) => {}
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn contains(&self, node: Node) -> bool {
        self.0.contains(&node)
    }

    /// The quick test, before a search for an ancestor beneath `node`.
    #[inline]
    fn may_recur_in(&self, nodes: Nodes<'_>, node: Node) -> bool {
        !self.0.is_empty() && nodes.is(node, Traits::CYCLIC)
    }

    /// Whether no reading of `node` can hold an ancestor, so that they are the same wherever it stands.
    #[inline]
    pub fn are_beyond(&self, nodes: Nodes<'_>, node: Node) -> bool {
        !self.may_recur_in(nodes, node)
            || !coextensive_nodes(nodes.arena, node, |_| true).iter().any(|&it| self.contains(it))
    }

    /// The ancestors that can change what `#[ordered]` chooses in `node` or beneath it.
    pub fn swaying(&self, nodes: Nodes<'_>, node: Node) -> Vec<Node> {
        if !self.may_recur_in(nodes, node) {
            return Vec::new();
        }
        let reached = coextensive_nodes(nodes.arena, node, |_| true);
        let is_ordered = reached.iter().any(|&it| nodes.is(it, Traits::ORDERED));
        reached.into_iter().filter(|&it| is_ordered && self.contains(it)).collect()
    }

    /// Whether `part` has a reading that holds no ancestor and neither of `parents`.
    pub fn can_avoid(&self, nodes: Nodes<'_>, part: Node, parents: [Node; 2]) -> bool {
        if !nodes.is(part, Traits::CYCLIC) {
            return true;
        }
        let arena = nodes.arena;
        let allowed = coextensive_nodes(arena, part, |node| !self.contains(node) && !parents.contains(&node));
        let mut proven = BTreeSet::new();
        while !proven.contains(&part) {
            let before = proven.len();
            for &node in &allowed {
                if arena.packs(node).any(|pack| coextensive(arena, pack).all(|child| proven.contains(&child)))
                {
                    proven.insert(node);
                }
            }
            if proven.len() == before {
                return false;
            }
        }
        true
    }
}

/// The children of a pack that cover all of its text. Only those can lead back to it.
fn coextensive(arena: &Arena, pack: Pack) -> impl Iterator<Item = Node> {
    [(pack.left, pack.right), (pack.right, pack.left)]
        .into_iter()
        .filter(|&(child, other)| {
            child != Node::NONE && arena.is_empty(other) && !arena.pack(child).is_leaf()
        })
        .map(|(child, _)| child)
}

/// The nodes over the same text that `top` reaches through `allowed` ones. The grammar bounds their number.
fn coextensive_nodes(arena: &Arena, top: Node, allowed: impl Fn(Node) -> bool) -> BTreeSet<Node> {
    let mut found = BTreeSet::new();
    let mut pending = vec![top];
    while let Some(node) = pending.pop() {
        if allowed(node) && found.insert(node) {
            pending.extend(arena.packs(node).flat_map(|pack| coextensive(arena, pack)));
        }
    }
    found
}
