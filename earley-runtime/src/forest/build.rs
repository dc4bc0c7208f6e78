//! Builds the values of the one reading that `parse` allows.

use alloc::vec::Vec;

use super::{
    Arena, Halt, Leaf, Node, Nodes, Prebuilt, Step, ancestors::Ancestors, merge::Merger, readings::Readings,
    replay::Replay, unfold,
};
use crate::{
    Span,
    builder::Builder,
    limits::{Fuel, Limit},
    tables::{Tables, Traits},
};

/// [`Building::build`], as a pointer. The general loop calls it only so, and a program that never makes such a
/// pointer neither compiles nor links the code that builds values from a forest.
pub type Build =
    fn(&mut Building, &Tables<'_>, &mut Arena, Node, &mut dyn Builder, &mut Fuel, usize) -> Result<(), Halt>;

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
    /// The node's derivations are to be merged.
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
        if nodes.arena.is_ambiguous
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

impl Default for Building {
    #[inline]
    fn default() -> Building {
        Building::new()
    }
}

impl Building {
    #[inline]
    pub const fn new() -> Building {
        let walk = Walk { steps: Vec::new(), ancestors: Ancestors::new(), merges: true, scratch: Vec::new() };
        Building { walk, replay: Replay::new(), merger: Merger::new() }
    }

    /// Prepares to build a node whose first symbols have their values on the builder's stacks.
    #[inline]
    pub fn begin(
        &mut self,
        tables: &Tables<'_>,
        prebuilt: impl DoubleEndedIterator<Item = Prebuilt>,
        builder: &mut dyn Builder,
    ) {
        let reports_derivation = builder.wants_derivation();
        (self.replay.reports_derivation, self.walk.merges) = (reports_derivation, !reports_derivation);
        self.replay.prebuilt.clear();
        self.replay.prebuilt.extend(prebuilt.rev().map(|mut prebuilt| {
            let is_moved = |&stack: &_| !reports_derivation && tables.deterministic.is_moved(stack);
            prebuilt.shelf =
                tables.stack(prebuilt.symbol).filter(is_moved).map(|stack| builder.shelve(stack));
            prebuilt
        }));
    }

    /// Builds the value of a symbol node.
    #[inline]
    pub fn build(
        &mut self,
        tables: &Tables<'_>,
        arena: &mut Arena,
        top: Node,
        builder: &mut dyn Builder,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<(), Halt> {
        self.replay.starts.clear();
        self.replay.end = arena.offset;
        self.walk.steps.clear();
        self.walk.ancestors.clear();
        for prebuilt in self.replay.prebuilt.iter().filter(|it| it.is_empty) {
            if !arena.prebuilt_empties.contains(&prebuilt.symbol) {
                arena.prebuilt_empties.push(prebuilt.symbol);
            }
        }
        unfold::all(tables, arena, core::iter::once(top), fuel, most_bytes)
            .map_err(|limit| self.halt(limit))?;
        let nodes = Nodes { tables, arena };
        self.walk.steps.push(Step::Part(top));
        while let Some(step) = self.walk.steps.pop() {
            fuel.burn(1).map_err(|limit| self.halt(limit))?;
            match step {
                Step::Part(node) => self.build_part(nodes, node, builder, fuel, most_bytes)?,
                Step::Reduce(rule) => self.replay.reduce(tables, rule, builder)?,
                Step::Enter(_) | Step::Leave(_) => self.walk.ancestors.follow(step),
            }
        }
        Ok(())
    }

    #[inline]
    fn build_part(
        &mut self,
        nodes: Nodes<'_>,
        node: Node,
        builder: &mut dyn Builder,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<(), Halt> {
        if self.replay.prebuilt.last().is_some_and(|next| next.is(nodes, node)) {
            let prebuilt = self.replay.take_prebuilt(nodes.tables, builder);
            self.replay.starts.extend(prebuilt.map(|it| it.start));
            return Ok(());
        }
        if let Some(Leaf::Token(token)) = nodes.arena.leaf(node) {
            return self.replay.token(nodes.tables, token, builder);
        }
        match self.walk.expand(nodes, node, fuel).map_err(|limit| self.halt(limit))? {
            Expansion::Pushed => Ok(()),
            Expansion::Merged => {
                self.merger.begin(nodes, &mut self.replay, builder);
                self.merger.plan(nodes, node, &mut self.walk, fuel, most_bytes)?;
                self.merger.carry_out(nodes.tables, nodes.symbol(node), &mut self.replay, builder)
            }
            Expansion::Ambiguous => Err(Halt::Ambiguous),
        }
    }

    #[inline]
    fn halt(&self, limit: Limit) -> Halt {
        Halt::Limit(limit, Span::of_node(self.replay.end, self.replay.end))
    }
}
