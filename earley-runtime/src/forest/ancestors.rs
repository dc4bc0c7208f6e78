//! Keeps a walk out of cycles: no node may stand beneath itself.
//!
//! A node can recur only through children that cover all of its text, so each search here stays among the
//! nodes over one stretch of the input. The grammar bounds their number, but a walk may ask very often, so
//! every search burns fuel.

use alloc::{vec, vec::Vec};

use super::{Arena, Node, Nodes, Pack, Step};
use crate::{
    limits::{Fuel, Limit},
    map::Map,
    tables::Traits,
};

/// The fuel for starting a search, which allocates.
const SEARCH_COST: usize = 32;

/// The fuel for looking at one pack.
const PACK_COST: usize = 4;

/// The nodes of cyclic symbols on the path from the root. It stays empty for a grammar with no cycle.
#[derive(Clone, Debug, Default)]
pub struct Ancestors {
    /// A bit for each node, as far as needed.
    bits: Vec<u64>,
    count: usize,
}

impl Ancestors {
    #[inline]
    pub const fn new() -> Ancestors {
        Ancestors { bits: Vec::new(), count: 0 }
    }

    /// Takes note of a step that enters or leaves a node.
    #[inline]
    pub fn follow(&mut self, step: Step) {
        match step {
            Step::Enter(node) if !self.contains(node) => {
                self.bits.resize(self.bits.len().max(node.index() / 64 + 1), 0);
                self.flip(node);
                self.count += 1;
            }
            Step::Leave(node) if self.contains(node) => {
                self.flip(node);
                self.count -= 1;
            }
            _ => {}
        }
    }

    #[inline]
    fn flip(&mut self, node: Node) {
        self.bits[node.index() / 64] ^= 1 << (node.index() % 64);
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.bits.clear();
        self.count = 0;
    }

    #[inline]
    pub(super) fn contains(&self, node: Node) -> bool {
        self.bits.get(node.index() / 64).is_some_and(|word| word >> (node.index() % 64) & 1 != 0)
    }

    /// The quick test, before a search for an ancestor beneath `node`.
    #[inline]
    fn may_recur_in(&self, nodes: Nodes<'_>, node: Node) -> bool {
        self.count > 0 && nodes.is(node, Traits::CYCLIC)
    }

    /// Whether an ancestor can stand beneath `node`. If not, its derivations are the same wherever it stands.
    #[inline]
    pub(super) fn recur_in(&self, nodes: Nodes<'_>, node: Node, fuel: &mut Fuel) -> Result<bool, Limit> {
        Ok(self.may_recur_in(nodes, node)
            && Region::of(nodes.arena, node, &|_| true, fuel)?.nodes.iter().any(|&it| self.contains(it)))
    }

    /// The ancestors that can change what `#[ordered]` chooses in `node` or beneath it.
    #[inline]
    pub(super) fn relevant_to(
        &self,
        nodes: Nodes<'_>,
        node: Node,
        fuel: &mut Fuel,
    ) -> Result<Vec<Node>, Limit> {
        if !self.may_recur_in(nodes, node) {
            return Ok(Vec::new());
        }
        let mut reached = Region::of(nodes.arena, node, &|_| true, fuel)?.nodes;
        let is_ordered = reached.iter().any(|&it| nodes.is(it, Traits::ORDERED));
        reached.retain(|&it| is_ordered && self.contains(it));
        Ok(reached)
    }

    /// Whether `part` has a derivation that holds no ancestor and neither of `parents`.
    #[inline]
    pub(super) fn can_avoid(
        &self,
        nodes: Nodes<'_>,
        part: Node,
        parents: [Node; 2],
        fuel: &mut Fuel,
    ) -> Result<bool, Limit> {
        if !nodes.is(part, Traits::CYCLIC) {
            return Ok(true);
        }
        let is_allowed = |node| !self.contains(node) && !parents.contains(&node);
        Region::of(nodes.arena, part, &is_allowed, fuel)?.derives_top(nodes.arena, fuel)
    }
}

/// The nodes over the same text that one node reaches, itself first.
struct Region {
    nodes: Vec<Node>,
    places: Map<Node, usize>,
}

impl Region {
    /// Goes only through the nodes that are allowed.
    #[inline]
    fn of(
        arena: &Arena,
        top: Node,
        is_allowed: &dyn Fn(Node) -> bool,
        fuel: &mut Fuel,
    ) -> Result<Region, Limit> {
        fuel.burn(SEARCH_COST)?;
        let mut region = Region { nodes: Vec::new(), places: Map::new() };
        let mut pending = vec![top];
        while let Some(node) = pending.pop() {
            if is_allowed(node) && region.places.insert(node, region.nodes.len()) {
                region.nodes.push(node);
                for pack in arena.packs(node) {
                    fuel.burn(PACK_COST)?;
                    coextensive(arena, pack).for_each(|child| pending.push(child));
                }
            }
        }
        Ok(region)
    }

    /// Whether the first node has a derivation that stays within the region until it splits the text.
    #[inline]
    fn derives_top(&self, arena: &Arena, fuel: &mut Fuel) -> Result<bool, Limit> {
        let mut derives = vec![false; self.nodes.len()];
        let mut has_changed = !derives.is_empty();
        while core::mem::take(&mut has_changed) {
            // Children were mostly found after their parents, so one pass backwards is often enough.
            for (place, &node) in self.nodes.iter().enumerate().rev() {
                fuel.burn(1)?;
                for pack in arena.packs(node) {
                    if derives[place] {
                        break;
                    }
                    fuel.burn(PACK_COST)?;
                    derives[place] = coextensive(arena, pack)
                        .all(|child| self.places.get(child).is_some_and(|at| derives[at]));
                    has_changed |= derives[place];
                }
            }
            if derives[0] {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The children of a pack that cover all of its text.
#[inline]
fn coextensive(arena: &Arena, pack: Pack) -> impl Iterator<Item = Node> {
    [(pack.left, pack.right), (pack.right, pack.left)]
        .into_iter()
        .filter(|&(child, other)| {
            child != Node::NONE && arena.is_empty(other) && !arena.pack(child).is_leaf()
        })
        .map(|(child, _)| child)
}
