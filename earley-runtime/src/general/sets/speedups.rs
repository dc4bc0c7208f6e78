//! Two ways in which a completion saves work. No result depends on them.

use core::ops::Range;

use super::Sets;
use crate::{
    forest::{Node, Pack},
    general::chart::Slot,
    tables::{Dot, DotInfo, Lookahead, Tables},
};

/// So many more items with one dot are worth [`Sets::add_readings`].
pub(super) const LEAST_RUN: usize = 3;

impl Sets {
    /// Advances a run of items to `dot`, for as long as the step has made the result already, and says how
    /// many that was. Only this is cubic on ambiguous text, so it has a loop of its own.
    #[inline(never)]
    pub(super) fn add_readings(
        &mut self,
        tables: &Tables<'_>,
        dot: Dot,
        items: Range<usize>,
        right: Node,
    ) -> usize {
        let info = tables.dot(dot);
        let made =
            self.seen.all(if info.next.is_some() { dot.0 } else { tables.dots() as u32 + info.head.0 });
        let readings = self.chart.items[items].iter().map_while(|item| {
            let node = made(item.origin).filter(|_| item.dot.0 + 1 == dot.0)?;
            Some((node, Pack::new(dot, item.node, right)))
        });
        self.arena.add_readings(readings)
    }

    /// Passes over the precedence levels that nothing takes, so that an operand costs one node and not one
    /// for each level. Gives the end of the rule that leads to the first level that matters, if any does.
    #[inline]
    pub(super) fn climb(
        &self,
        tables: &Tables<'_>,
        origin: Slot,
        mut dot: Dot,
        next: Lookahead,
    ) -> Option<Dot> {
        while let Some(above) = tables.level_above(dot, next)
            && !self.chart.awaits(origin, tables.dot(dot).head)
        {
            dot = above;
        }
        let DotInfo { head, ahead, .. } = tables.dot(dot);
        (tables.allows(ahead, next) && self.chart.predicts(origin, head.index() - tables.terminals()))
            .then_some(dot)
    }
}
