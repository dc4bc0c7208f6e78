//! The Earley sets that can still be completed into, as a stack.
//!
//! An origin is a *slot* of this stack, not a position in the input. After each token, the sets above the
//! latest origin of the new set are popped, so memory follows nesting and not length. Predicted items are
//! never stored: a set has one bitset of predicted nonterminals.

use alloc::vec::Vec;
use core::ops::Range;

use super::{grouping::Grouping, leo::Leo};
use crate::{
    forest::Node,
    limits::grow_gently,
    tables::{Beginning, Conditions, Dot, Empty, Symbol, Tables},
};

crate::index_type! {
    /// A place in the chart's stack.
    pub Slot
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// The part after the dot.
    pub awaits: Symbol,
    pub dot: Dot,
    pub origin: Slot,
    /// The readings of the parts before the dot.
    pub node: Node,
}

/// A set with more items than this is sorted by what they await, and searched by halves.
const MOST_UNSORTED: usize = 12;

#[derive(Debug)]
pub struct Chart {
    pub items: Vec<Item>,
    /// By item, and as long as needed: Leo's shortcut, once it has been looked for.
    pub shortcuts: Vec<Option<Leo>>,
    /// By slot: its stretch of `items`. Those from `height` on mean nothing.
    sets: Vec<Range<usize>>,
    /// By slot: a bit for each nonterminal.
    predicted: Vec<u64>,
    /// By slot: which tests held there, and whether fallbacks were allowed.
    conditions: Vec<Conditions>,
    width: usize,
    height: usize,
    /// No set below this slot has been popped since it was last assigned.
    pub untouched: usize,
    /// What slot 0 predicts.
    root: Symbol,
    grouping: Grouping,
}

impl Chart {
    pub const fn new() -> Chart {
        Chart {
            items: Vec::new(),
            shortcuts: Vec::new(),
            sets: Vec::new(),
            predicted: Vec::new(),
            conditions: Vec::new(),
            width: 0,
            height: 0,
            untouched: 0,
            root: Symbol::NOTHING,
            grouping: Grouping::new(),
        }
    }

    pub fn prepare(&mut self, tables: &Tables<'_>, root: Symbol) {
        (self.root, self.width) = (root, tables.predicted_width());
        self.sets.clear();
        self.predicted.clear();
    }

    /// Makes a set that predicts the start symbol the whole chart.
    pub fn open_root(&mut self, tables: &Tables<'_>) {
        self.rewind(0);
        self.set_height(1);
        self.sets[0] = 0..0;
        let row = &mut self.predicted[..self.width];
        row.fill(0);
        tables.predicts(self.root).or_into(row);
    }

    /// Pops the sets from this height on, and forgets Leo's shortcuts, whose links may be gone from the forest.
    pub fn rewind(&mut self, height: usize) {
        self.truncate(height);
        self.shortcuts.clear();
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn top(&self) -> Slot {
        Slot::from_index(self.height - 1)
    }

    fn set_height(&mut self, height: usize) {
        self.height = height;
        if self.sets.len() < height {
            self.sets.resize(height, 0..0);
            self.conditions.resize(height, Conditions::ALL);
            self.predicted.resize(height * self.width, 0);
        }
    }

    #[inline(always)]
    pub fn predicts(&self, slot: Slot, nonterminal: usize) -> bool {
        self.predicted[slot.index() * self.width + nonterminal / 64] >> (nonterminal % 64) & 1 != 0
    }

    /// If a set predicts a rule as far as its beginning symbol: the node of the empty parts before that.
    #[inline(always)]
    pub fn predicted_prefix(&self, tables: &Tables<'_>, slot: Slot, begun: Beginning) -> Option<Node> {
        if !self.predicts(slot, begun.nonterminal) {
            return None;
        }
        if begun.prefix == Empty::NO_PARTS {
            return Some(Node::NONE);
        }
        tables.lookaheads.node(begun.prefix, self.conditions(slot)).map(Node)
    }

    /// Which tests held where a set was made, and whether fallbacks were allowed.
    #[inline(always)]
    pub fn conditions(&self, slot: Slot) -> Conditions {
        self.conditions[slot.index()]
    }

    pub fn set(&self, slot: Slot) -> &[Item] {
        &self.items[self.sets[slot.index()].clone()]
    }

    /// A stretch of `items` that holds all those of a set that await `symbol`, and perhaps a few others.
    #[inline(always)]
    pub fn awaiting(&self, slot: Slot, symbol: Symbol) -> Range<usize> {
        let Range { start, end } = self.sets[slot.index()];
        if end - start <= MOST_UNSORTED {
            return start..end;
        }
        let first = start + self.items[start..end].partition_point(|item| item.awaits < symbol);
        first..first + self.items[first..end].partition_point(|item| item.awaits == symbol)
    }

    #[inline(always)]
    pub fn awaits(&self, slot: Slot, symbol: Symbol) -> bool {
        self.items[self.awaiting(slot, symbol)].iter().any(|item| item.awaits == symbol)
    }

    /// What [`awaiting`](Chart::awaiting) costs. In a long set, most of its halvings miss the cache.
    #[inline(always)]
    pub fn search_steps(&self, slot: Slot) -> usize {
        16 * (self.sets[slot.index()].len() / 128).max(1).ilog2() as usize
    }

    /// Pops the sets from `slot` on, and pushes `items` as a new set there.
    #[inline]
    pub fn replace(&mut self, tables: &Tables<'_>, slot: Slot, items: &[Item], conditions: Conditions) {
        self.truncate(slot.index());
        let start = self.items.len();
        self.set_height(self.height + 1);
        self.items.extend_from_slice(items);
        self.close(tables, slot, start);
        self.conditions[slot.index()] = conditions;
        if tables.lookaheads.has_tests() {
            self.predict_past_tests(tables, slot);
        }
    }

    /// Adds the predictions that pass a test or a fallback that applies in this set.
    #[inline(never)]
    fn predict_past_tests(&mut self, tables: &Tables<'_>, slot: Slot) {
        let mut has_grown = true;
        while core::mem::take(&mut has_grown) {
            for (head, before, symbol) in tables.lookaheads.conditional_predictions() {
                if self.predicts(slot, head)
                    && !self.predicts(slot, symbol.index() - tables.terminals())
                    && tables.lookaheads.node(before, self.conditions(slot)).is_some()
                {
                    tables.predicts(symbol).or_into(&mut self.predicted[slot.index() * self.width..]);
                    has_grown = true;
                }
            }
        }
    }

    /// Pops the sets from this height on.
    pub fn truncate(&mut self, height: usize) {
        self.height = height;
        self.untouched = self.untouched.min(height);
        self.items.truncate(height.checked_sub(1).map_or(0, |top| self.sets[top].end));
        self.shortcuts.truncate(self.items.len());
    }

    /// Makes the items from `start` on a set.
    #[inline]
    fn close(&mut self, tables: &Tables<'_>, slot: Slot, start: usize) {
        self.sets[slot.index()] = start..self.items.len();
        let items = &mut self.items[start..];
        if items.len() > MOST_UNSORTED {
            self.grouping.sort(items, tables.symbols());
        }
        let row = &mut self.predicted[slot.index() * self.width..][..self.width];
        row.fill(0);
        for item in items {
            // Whatever a predicted nonterminal predicts is there already.
            if let Some(nonterminal) = item.awaits.index().checked_sub(tables.terminals())
                && row[nonterminal / 64] >> (nonterminal % 64) & 1 == 0
            {
                tables.predicts(item.awaits).or_into(row);
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.shortcuts[..]) + self.height * self.bytes_per_slot()
    }

    /// About the memory that it keeps when it is empty.
    pub fn capacity_bytes(&self) -> usize {
        self.items.capacity() * size_of::<Item>() + self.sets.capacity() * self.bytes_per_slot()
    }

    pub(super) fn grow_gently(&mut self) {
        grow_gently(&mut self.items);
        grow_gently(&mut self.shortcuts);
        grow_gently(&mut self.sets);
        grow_gently(&mut self.predicted);
        grow_gently(&mut self.conditions);
    }

    fn bytes_per_slot(&self) -> usize {
        size_of::<Range<usize>>() + size_of::<Conditions>() + self.width * size_of::<u64>()
    }
}
