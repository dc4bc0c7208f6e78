//! The readings of one symbol node, one level deep, in the order of `#[ordered]`.
//!
//! The earliest alternative comes first; within one, the reading whose first differing part is longer.
//! Packs lead from a rule's last part to its first, so they are turned round into edges, and a reading is a
//! path from the node's start to its end. Since later nodes end later, the longer of two parts is the edge
//! to the later node: the order never depends on when the loop found a reading.
//!
//! A repeat's own recursion is part of the path, so its elements are compared left to right. The precedence
//! levels that a node leads to are too, so their alternatives are ranked with its own.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use super::{Node, Nodes, Pack, Step, ancestors::Ancestors};
use crate::{
    limits::{Fuel, Limit},
    map::Map,
    sorting::Sorting,
    tables::{RuleId, Symbol, Traits},
};

/// One part of a reading.
#[derive(Clone, Copy, Debug)]
struct Edge {
    /// The node of all before the part, or `NONE` at the start.
    from: Node,
    /// The alternative's place in the grammar.
    rank: u32,
    /// `NONE` in an empty rule, and where a repeat so far is the first part of a longer one.
    part: Node,
    to: Node,
    /// The rule that the part ends.
    ends: Option<RuleId>,
    /// Whether the path is whole.
    last: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Readings {
    node: Node,
    /// Those that leave one node stand together, the preferred first.
    edges: Vec<Edge>,
    /// Indices of `edges`: the current reading.
    path: Vec<usize>,
    /// Whether cycles are readings too, and a repeat's recursion is a part like any other.
    raw: bool,
}

impl Readings {
    /// The cycle-free readings. Call `advance` for the first.
    #[inline]
    pub(super) fn new(nodes: Nodes<'_>, node: Node, fuel: &mut Fuel) -> Result<Readings, Limit> {
        Readings::collect(nodes, node, false, fuel)
    }

    /// The readings as the grammar's rules give them, for showing where they part.
    #[inline]
    pub(super) fn raw(nodes: Nodes<'_>, node: Node, fuel: &mut Fuel) -> Result<Readings, Limit> {
        Readings::collect(nodes, node, true, fuel)
    }

    #[inline]
    fn collect(nodes: Nodes<'_>, node: Node, raw: bool, fuel: &mut Fuel) -> Result<Readings, Limit> {
        let head = nodes.symbol(node);
        let is_repeat = !raw && nodes.tables.is(head, Traits::REPEAT);
        let mut edges = Vec::new();
        let mut found = Map::new();
        let mut pending = vec![(node, true)];
        while let Some((to, last)) = pending.pop() {
            for pack in nodes.arena.packs(to) {
                let mut edge = edge_of(nodes, pack, to, last);
                let is_inner = |part: Node| part != Node::NONE && !nodes.is_opaque(part);
                if last && nodes.is_transparent(pack) && is_inner(pack.right) {
                    pending.push((pack.right, true));
                    continue;
                }
                if is_repeat {
                    edge.rank = 0;
                    if pack.left == Node::NONE
                        && edge.ends.is_none()
                        && is_inner(pack.right)
                        && nodes.symbol(pack.right) == head
                    {
                        (edge.from, edge.part) = (pack.right, Node::NONE);
                    }
                }
                if edge.from != Node::NONE && edge.from != node && found.insert(edge.from, ()) {
                    pending.push((edge.from, false));
                }
                edges.push(edge);
            }
        }
        fuel.burn(edges.len() * 8)?;
        edges.order_by(|edge| (edge.from, edge.rank, Reverse(nodes.arena.in_turn(edge.to))));
        Ok(Readings { node, edges, path: Vec::new(), raw })
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of::<Readings>() + size_of_val(&self.edges[..])
    }

    /// Moves to the next reading that can be finished without one of `ancestors`, if there is one. After
    /// the last, it starts again.
    #[inline]
    pub(super) fn advance(
        &mut self,
        nodes: Nodes<'_>,
        ancestors: &Ancestors,
        fuel: &mut Fuel,
    ) -> Result<bool, Limit> {
        let mut candidate =
            self.path.pop().map_or_else(|| self.first_from(Node::NONE), |edge| self.sibling(edge));
        loop {
            fuel.burn(1)?;
            candidate = match candidate {
                Some(edge) if self.raw || self.is_open(nodes, self.edges[edge], ancestors, fuel)? => {
                    self.path.push(edge);
                    if self.edges[edge].last {
                        return Ok(true);
                    }
                    self.first_from(self.edges[edge].to)
                }
                Some(edge) => self.sibling(edge),
                None => match self.path.pop() {
                    Some(edge) => self.sibling(edge),
                    None => return Ok(false),
                },
            };
        }
    }

    #[inline]
    fn first_from(&self, from: Node) -> Option<usize> {
        let at = self.edges.partition_point(|edge| edge.from < from);
        self.edges.get(at).is_some_and(|edge| edge.from == from).then_some(at)
    }

    #[inline]
    fn sibling(&self, edge: usize) -> Option<usize> {
        self.edges.get(edge + 1).is_some_and(|next| next.from == self.edges[edge].from).then_some(edge + 1)
    }

    /// Whether the path can take an edge without making a cycle.
    #[inline]
    fn is_open(
        &self,
        nodes: Nodes<'_>,
        edge: Edge,
        ancestors: &Ancestors,
        fuel: &mut Fuel,
    ) -> Result<bool, Limit> {
        if !nodes.is(self.node, Traits::CYCLIC) {
            return Ok(true);
        }
        let mut avoids = |edge: Edge, parent: Node| match edge.part {
            Node::NONE => Ok(true),
            part => ancestors.can_avoid(nodes, part, [self.node, parent], fuel),
        };
        // A prefix node is no ancestor: a shorter reading of the same rule may share it.
        if edge.ends.is_none() {
            return avoids(edge, self.node);
        }
        let earlier = self.path.iter().rev().map(|&earlier| self.edges[earlier]);
        // Only a repeat can come back to a node, by an empty element, and so within a few edges.
        if earlier.clone().take(3).any(|earlier| earlier.to == edge.to) || ancestors.contains(edge.to) {
            return Ok(false);
        }
        // The node that the rule makes is known only now, unless it is this one.
        let unchecked = earlier.take_while(|earlier| earlier.ends.is_none() && edge.to != self.node);
        for part in core::iter::once(edge).chain(unchecked) {
            if !avoids(part, edge.to)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Pushes the steps of the current reading, the first step last.
    #[inline]
    pub(super) fn push_steps(&self, nodes: Nodes<'_>, steps: &mut Vec<Step>) {
        let cyclic = nodes.is(self.node, Traits::CYCLIC);
        let edges = self.path.iter().map(|&edge| self.edges[edge]);
        steps.extend(cyclic.then_some(Step::Leave(self.node)));
        for edge in edges.clone().rev() {
            if let Some(rule) = edge.ends {
                steps.extend(cyclic.then_some(Step::Leave(edge.to)));
                steps.push(Step::Reduce(rule));
            }
            steps.extend((edge.part != Node::NONE).then_some(Step::Part(edge.part)));
        }
        if cyclic {
            steps.extend(edges.filter(|edge| edge.ends.is_some()).map(|edge| Step::Enter(edge.to)));
            steps.push(Step::Enter(self.node));
        }
    }

    /// The parts of the current reading.
    #[inline]
    pub(super) fn parts(&self) -> impl Iterator<Item = Node> {
        self.path.iter().map(|&edge| self.edges[edge].part).filter(|&part| part != Node::NONE)
    }

    /// The rule of the current reading.
    #[inline]
    pub(super) fn rule(&self) -> Option<RuleId> {
        self.edges[*self.path.last()?].ends
    }
}

#[inline]
fn edge_of(nodes: Nodes<'_>, pack: Pack, to: Node, last: bool) -> Edge {
    let info = nodes.tables.dot(pack.dot);
    let rule = nodes.tables.rule(info.rule);
    // Unreadable text belongs to the outermost `#[error]` variant that fits it.
    let is_error = nodes.tables.dot(rule.first_dot).next == Some(Symbol::ERROR);
    let rank = if is_error { 0 } else { rule.source.map_or(u32::MAX, |place| place + 1) };
    Edge { from: pack.left, rank, part: pack.right, to, ends: info.next.is_none().then_some(info.rule), last }
}
