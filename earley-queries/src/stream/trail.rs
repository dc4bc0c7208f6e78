//! Lets the chart return to an earlier moment, at the cost of what has changed since.
//!
//! The chart pops its sets as it always does, and the trail keeps a copy of each popped set that was there
//! at the latest mark. So once a mark is given up, nothing that it needed is left in the chart.

use alloc::{collections::VecDeque, vec::Vec};

use earley_runtime::{
    general::{
        Sets,
        chart::{Item, Slot},
    },
    limits::Limit,
    tables::{Conditions, Tables},
};

/// A moment in the life of a chart.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    height: usize,
    /// How many sets the trail had ever kept.
    kept: usize,
    steps_left: u64,
}

/// The sets that were popped, in that order.
#[derive(Debug, Default)]
pub(crate) struct Trail {
    /// The slot of each, its number of items, and its conditions.
    sets: VecDeque<(Slot, usize, Conditions)>,
    items: VecDeque<Item>,
    /// How many sets have been dropped from the front.
    forgotten: usize,
    /// The slots below this have not changed since the latest mark.
    untouched: usize,
}

impl Trail {
    #[inline]
    pub(crate) fn mark(&mut self, sets: &Sets) -> Mark {
        self.untouched = sets.height();
        Mark { height: sets.height(), kept: self.forgotten + self.sets.len(), steps_left: sets.fuel.left() }
    }

    /// [`Sets::commit`], so that it can be undone.
    #[inline]
    pub(crate) fn commit(&mut self, tables: &Tables<'_>, sets: &mut Sets) -> Result<(), Limit> {
        while self.untouched > 1 && sets.fresh.iter().all(|item| item.origin.index() + 1 < self.untouched) {
            self.untouched -= 1;
            let slot = Slot::from_index(self.untouched);
            self.sets.push_back((slot, sets.chart.set(slot).len(), sets.chart.conditions(slot)));
            self.items.extend(sets.chart.set(slot));
        }
        sets.commit(tables)
    }

    /// Returns to a mark that has not been forgotten, nor been undone by a return to an earlier one.
    #[inline]
    pub(crate) fn undo(&mut self, tables: &Tables<'_>, sets: &mut Sets, mark: Mark) {
        let mut items = Vec::new();
        for (slot, count, conditions) in self.sets.drain(mark.kept - self.forgotten..).rev() {
            items.clear();
            items.extend(self.items.drain(self.items.len() - count..));
            sets.chart.replace(tables, slot, &items, conditions);
        }
        sets.chart.truncate(mark.height);
        sets.fuel.set_left(mark.steps_left);
        self.untouched = mark.height;
    }

    /// Gives up all marks that are earlier than this one.
    #[inline]
    pub(crate) fn forget_before(&mut self, mark: Mark) {
        let items = self.sets.drain(..mark.kept - self.forgotten).map(|(_, count, _)| count).sum::<usize>();
        self.items.drain(..items);
        self.forgotten = mark.kept;
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.sets.len() * size_of::<(Slot, usize, Conditions)>() + self.items.len() * size_of::<Item>()
    }
}
