//! Builds the values of the one reading that `parse` allows.

use alloc::vec::Vec;

use super::{
    Arena, Halt, Node, Nodes, Step, ancestors::Ancestors, merge::Merger, readings::Readings, replay::Replay,
    unfold,
};
use crate::{
    Span,
    builder::Builder,
    limits::{Fuel, Limit},
    tables::{Tables, Traits},
};

/// The buffers of a walk that builds values.
#[derive(Debug)]
pub struct Building {
    walk: Walk,
    replay: Replay,
    merger: Merger,
}

/// A walk through the readings that `#[ordered]` keeps.
#[derive(Debug)]
pub(super) struct Walk {
    /// What is left to do, the next step last.
    pub(super) steps: Vec<Step>,
    pub(super) ancestors: Ancestors,
    /// Whether `#[merge]` applies.
    merges: bool,
    scratch: Vec<Node>,
}

/// What [`Walk::expand`] found.
pub(super) enum Expansion {
    /// It has pushed the steps of the node's one reading, or of the preferred one.
    Pushed,
    /// The node's rivals are to be merged.
    Merged,
    Ambiguous,
}

impl Walk {
    #[inline]
    pub(super) fn expand(
        &mut self,
        nodes: Nodes<'_>,
        node: Node,
        fuel: &mut Fuel,
    ) -> Result<Expansion, Limit> {
        if nodes.arena.has_rivals
            && self.merges
            && nodes.is(node, Traits::MERGED)
            && !nodes.is(node, Traits::HELPER)
            && nodes.has_choice_in_item(node, &mut self.scratch)
        {
            return Ok(Expansion::Merged);
        }
        if !nodes.has_choice(node) {
            nodes.push_only_reading(node, &mut self.steps);
            return Ok(Expansion::Pushed);
        }
        if nodes.is(node, Traits::ORDERED) || nodes.tables.all_ordered {
            let mut readings = Readings::new(nodes, node, fuel)?;
            if readings.advance(nodes, &self.ancestors, fuel)? {
                readings.push_steps(nodes, &mut self.steps);
                return Ok(Expansion::Pushed);
            }
        }
        Ok(Expansion::Ambiguous)
    }
}

impl Building {
    #[inline]
    pub const fn new() -> Building {
        let walk = Walk { steps: Vec::new(), ancestors: Ancestors::new(), merges: true, scratch: Vec::new() };
        Building { walk, replay: Replay::new(), merger: Merger::new() }
    }

    /// Builds the parts of some prefix nodes that have no choice, and gives the offset of each part's first
    /// token, or `usize::MAX` for a part with none.
    pub fn build(
        &mut self,
        tables: &Tables<'_>,
        arena: &mut Arena,
        prefixes: impl DoubleEndedIterator<Item = Node> + Clone,
        builder: &mut dyn Builder,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<&[usize], Halt> {
        self.replay.starts.clear();
        self.replay.reports_derivation = builder.wants_derivation();
        self.replay.end = arena.offset;
        self.walk.merges = !self.replay.reports_derivation;
        self.walk.steps.clear();
        self.walk.ancestors.clear();
        unfold::all(tables, arena, prefixes.clone(), fuel, most_bytes).map_err(|limit| self.halt(limit))?;
        let nodes = Nodes { tables, arena };
        self.walk
            .steps
            .extend(prefixes.rev().flat_map(|prefix| nodes.parts_backwards(prefix)).map(Step::Part));
        self.run(nodes, builder, fuel, most_bytes)?;
        Ok(&self.replay.starts)
    }

    fn run(
        &mut self,
        nodes: Nodes<'_>,
        builder: &mut dyn Builder,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<(), Halt> {
        while let Some(step) = self.walk.steps.pop() {
            fuel.burn(1).map_err(|limit| self.halt(limit))?;
            match step {
                Step::Part(node) => match nodes.arena.leaf(node) {
                    Some(leaf) => self.replay.leaf(nodes.tables, leaf, builder)?,
                    None => match self.walk.expand(nodes, node, fuel).map_err(|limit| self.halt(limit))? {
                        Expansion::Pushed => {}
                        Expansion::Merged => {
                            self.merger.plan(
                                nodes,
                                node,
                                &mut self.walk,
                                self.replay.end,
                                fuel,
                                most_bytes,
                            )?;
                            self.merger.carry_out(nodes.tables, &mut self.replay, builder)?;
                        }
                        Expansion::Ambiguous => return Err(Halt::Ambiguous),
                    },
                },
                Step::Reduce(rule) => self.replay.reduce(nodes.tables, rule, builder)?,
                Step::Enter(_) | Step::Leave(_) => self.walk.ancestors.follow(step),
            }
        }
        Ok(())
    }

    fn halt(&self, limit: Limit) -> Halt {
        Halt::Limit(limit, Span::of_node(self.replay.end, self.replay.end))
    }
}
