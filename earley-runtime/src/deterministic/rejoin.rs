//! Returns from the full loop to the lane.
//!
//! That is possible when the items of the new set have one origin and the same children, and so have the
//! items below that can take what they derive, down to a set that is still the lane's. Every reading then
//! holds those children, so their values are built, and each such *layer* of items becomes a frame.

use alloc::vec::Vec;

use super::lane::{Frame, Place};
use crate::{
    builder::Builder,
    forest::{Building, Halt, Node, is_settled_prefix},
    general::{
        chart::{Chart, Item, Slot},
        sets::Sets,
    },
    lexer::Token,
    tables::{Dot, Symbol, Tables, Traits},
};

/// The work on the chart's depth that each token pays for. Thawing, and looking for a way back in vain, are
/// paid off before the next look, so that neither makes a deep stack quadratic.
const PAID_PER_TOKEN: usize = 16;

#[derive(Debug)]
pub struct Rejoiner {
    /// One item of each layer, the top first.
    layers: Vec<Item>,
    /// What the items of the lowest layer so far derive, as places among the nonterminals.
    heads: Vec<usize>,
    takers: Vec<Item>,
    building: Building,
    spent: usize,
    paid: usize,
}

impl Rejoiner {
    #[inline]
    pub const fn new() -> Rejoiner {
        Rejoiner {
            layers: Vec::new(),
            heads: Vec::new(),
            takers: Vec::new(),
            building: Building::new(),
            spent: 0,
            paid: 0,
        }
    }

    pub fn reset(&mut self) {
        (self.spent, self.paid) = (0, 0);
    }

    /// Builds what is owed once the whole input is accepted.
    pub fn build_accepted(
        &mut self,
        tables: &Tables<'_>,
        sets: &mut Sets,
        builder: &mut dyn Builder,
    ) -> Result<(), Halt> {
        let roots = core::iter::once(sets.fresh[0].node);
        self.building
            .build(tables, &mut sets.arena, roots, builder, &mut sets.fuel, sets.most_bytes)
            .map(|_| ())
    }

    /// If the lane can go on after the last step, gives it its `frames` back and says where.
    pub fn rejoin(
        &mut self,
        tables: &Tables<'_>,
        sets: &mut Sets,
        frames: &mut Vec<Frame>,
        builder: &mut dyn Builder,
        last: Token,
        next: Token,
    ) -> Result<Option<Place>, Halt> {
        self.paid += PAID_PER_TOKEN;
        let thawed = sets.chart.frames.len() - sets.chart.frozen;
        if self.spent + thawed > self.paid || !self.find_layers(tables, &sets.chart, &sets.fresh) {
            return Ok(None);
        }
        let Some(symbol) = last_child(tables, self.layers[0].dot) else { return Ok(None) };
        let mut starts: &[usize] = &[];
        if sets.arena.is_recording() {
            let nodes = self.layers.iter().rev().map(|item| item.node);
            if !nodes.clone().all(|node| is_settled_prefix(tables, &mut sets.arena, node, &mut self.spent)) {
                return Ok(None);
            }
            starts = self.building.build(
                tables,
                &mut sets.arena,
                nodes,
                builder,
                &mut sets.fuel,
                sets.most_bytes,
            )?;
        }
        core::mem::swap(frames, &mut sets.chart.frames);
        let top = rebuild_frames(tables, frames, &self.layers, starts, next.span.start);
        Ok(Some(Place { top, symbol, last, next }))
    }

    fn find_layers(&mut self, tables: &Tables<'_>, chart: &Chart, fresh: &[Item]) -> bool {
        self.layers.clear();
        let mut layer = fresh;
        loop {
            let sample = layer[0];
            if !layer
                .iter()
                .all(|item| item.origin == sample.origin && tables.same_prefix(item.dot, sample.dot))
            {
                self.spent += self.layers.len();
                return false;
            }
            self.layers.push(sample);
            if !chart.predicts_hidden(sample.origin) {
                return true;
            }
            self.heads.clear();
            self.heads
                .extend(layer.iter().map(|item| tables.dot(item.dot).head.index() - tables.terminals()));
            find_takers(tables, chart, sample.origin, &self.heads, &mut self.takers);
            layer = &self.takers;
        }
    }
}

/// The part before a dot, which the lane will take again. There is none if that could lead round a cycle
/// that the values already hold: through it, or through a part that only empty ones follow.
fn last_child(tables: &Tables<'_>, dot: Dot) -> Option<Symbol> {
    let nullable = tables.passed(dot).rev().take_while(|&part| tables.is_nullable(part)).count();
    let may_cycle = tables.passed(dot).rev().take(nullable + 1).any(|part| tables.is(part, Traits::CYCLIC));
    tables.passed(dot).next_back().filter(|_| !may_cycle)
}

/// The items of a set, stored or behind empty parts, whose next part can begin with one of `heads`.
fn find_takers(tables: &Tables<'_>, chart: &Chart, slot: Slot, heads: &[usize], takers: &mut Vec<Item>) {
    let takes = |awaits: Symbol| {
        let corners = awaits.index().checked_sub(tables.terminals()).map(|it| tables.lane.corners(it));
        corners.is_some_and(|corners| heads.iter().any(|&head| corners.has(head)))
    };
    takers.clear();
    takers.extend(chart.set(slot).iter().filter(|item| takes(item.awaits)));
    for (dot, head) in tables.lane.hidden() {
        if chart.predicts(slot, head)
            && let Some(awaits) = tables.dot(dot).next.filter(|&it| takes(it))
            && let Some(begun) = tables.beginnings(awaits).find(|begun| begun.dot.0 == dot.0 + 1)
        {
            takers.push(Item { awaits, dot, origin: slot, node: Node(begun.prefix.0) });
        }
    }
}

/// Pushes a frame for each layer, and gives the set on top of which the last child finished. `starts` has
/// the offset of each child's first token, and is empty if there are no values to give spans to.
fn rebuild_frames(
    tables: &Tables<'_>,
    frames: &mut Vec<Frame>,
    layers: &[Item],
    starts: &[usize],
    next: usize,
) -> Frame {
    let position =
        |child: usize| starts.iter().skip(child).copied().find(|&start| start != usize::MAX).unwrap_or(next);
    let base = layers[layers.len() - 1].origin.index();
    let mut top = Frame { position: position(0), ..frames[base] };
    frames.truncate(base);
    let mut children = 0;
    for (depth, layer) in layers.iter().enumerate().rev() {
        let passed = tables.passed(layer.dot);
        let count = passed.len() - usize::from(depth == 0);
        if let Some(state) = tables.lane.state_after(top.state, passed.take(count)) {
            children += count;
            frames.push(core::mem::replace(&mut top, Frame { state, position: position(children) }));
        }
    }
    top
}
