//! The Earley sets that can still be completed into, as a stack.
//!
//! An origin is a *slot* of this stack, not a position in the input. After each token, the sets above the
//! latest origin of the new set are popped, so memory follows nesting and not length. Predicted items are
//! never stored: a set has one bitset of predicted nonterminals.
//!
//! After a fork, the lowest slots are the lane's frames. One is *thawed* into items when a completion
//! first reaches it, so a fork costs nothing for the depth at which it happens.

use alloc::vec::Vec;
use core::ops::Range;

use super::{grouping::Grouping, leo::Leo};
use crate::{
    deterministic::lane::Frame,
    forest::{Arena, Node},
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
    /// By slot: its stretch of `items`. Those from `height` on, and below `frozen`, mean nothing.
    sets: Vec<Range<usize>>,
    /// By slot: a bit for each nonterminal.
    predicted: Vec<u64>,
    /// By slot: which tests held there, and whether fallbacks were allowed.
    conditions: Vec<Conditions>,
    width: usize,
    height: usize,
    /// The lane's stack at the fork.
    pub frames: Vec<Frame>,
    /// The slots below this are still the lane's.
    pub floor: usize,
    /// The slots below this are not thawed yet.
    pub frozen: usize,
    /// A thawed set lies among the items of higher ones, so no item below this is dropped.
    kept_items: usize,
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
            frames: Vec::new(),
            floor: 0,
            frozen: 0,
            kept_items: 0,
            root: Symbol::NOTHING,
            grouping: Grouping::new(),
        }
    }

    pub fn prepare(&mut self, tables: &Tables<'_>, root: Symbol) {
        (self.root, self.width) = (root, tables.predicted_width());
        self.frames.clear();
        self.sets.clear();
        self.predicted.clear();
    }

    /// Makes `frames` the whole chart.
    pub fn restart(&mut self) {
        self.items.clear();
        self.shortcuts.clear();
        (self.floor, self.frozen) = (self.frames.len(), self.frames.len());
        self.kept_items = 0;
        self.set_height(self.frames.len());
    }

    /// Makes a set that predicts the start symbol the whole chart.
    pub fn open_root(&mut self, tables: &Tables<'_>) {
        self.restart();
        self.set_height(1);
        self.sets[0] = 0..0;
        self.predict_root(tables);
    }

    fn predict_root(&mut self, tables: &Tables<'_>) {
        let root = self.root;
        tables.predicts(root).or_into(self.blank_predicted(Slot(0)));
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

    fn blank_predicted(&mut self, slot: Slot) -> &mut [u64] {
        let row = &mut self.predicted[slot.index() * self.width..][..self.width];
        row.fill(0);
        row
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
        tables
            .lookaheads
            .node(begun.prefix, self.conditions(slot))
            .filter(|_| self.predicts_hidden(slot))
            .map(Node)
    }

    /// Which tests held where a set was made, and whether fallbacks were allowed.
    #[inline(always)]
    pub fn conditions(&self, slot: Slot) -> Conditions {
        self.conditions[slot.index()]
    }

    /// Whether a set predicts the rules whose first parts are empty. One of the lane's does not: where
    /// such a rule was possible, the lane has made a set for it.
    #[inline(always)]
    pub fn predicts_hidden(&self, slot: Slot) -> bool {
        slot.index() >= self.floor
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

    /// Turns the highest frame that is still frozen into items.
    pub fn thaw_next(&mut self, tables: &Tables<'_>, arena: &mut Arena) {
        self.frozen -= 1;
        let slot = Slot::from_index(self.frozen);
        let start = self.items.len();
        let Some(below) = self.frozen.checked_sub(1) else {
            self.sets[0] = 0..0;
            return self.predict_root(tables);
        };
        let mut dots = tables.lane.items(self.frames[slot.index()].state).peekable();
        let position = self.frames[below].position;
        let node = dots.peek().map_or(Node::NONE, |&dot| arena.add_built_prefix(dot, position));
        let origin = Slot::from_index(below);
        self.items
            .extend(dots.filter_map(|dot| Some(Item { awaits: tables.dot(dot).next?, dot, origin, node })));
        self.kept_items = self.items.len();
        self.close(tables, slot, start, |symbol| tables.lane.corners(symbol.index() - tables.terminals()));
    }

    /// Pops the sets that none of `items` can complete into, and pushes them as a new set.
    pub fn push(&mut self, tables: &Tables<'_>, items: &[Item], conditions: Conditions) {
        let needed = items.iter().map(|item| item.origin.index() + 1).max().unwrap_or(0);
        self.replace(tables, Slot::from_index(needed), items, conditions);
    }

    /// Pops the sets from `slot` on, and pushes `items` as a new set there.
    #[inline]
    pub fn replace(&mut self, tables: &Tables<'_>, slot: Slot, items: &[Item], conditions: Conditions) {
        self.truncate(slot.index());
        let start = self.items.len();
        self.set_height(self.height + 1);
        self.items.extend_from_slice(items);
        self.close(tables, slot, start, |symbol| tables.predicts(symbol));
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
        self.floor = self.floor.min(height);
        self.frozen = self.frozen.min(height);
        let used = if height > self.floor { self.sets[height - 1].end } else { 0 };
        self.items.truncate(used.max(self.kept_items));
        self.shortcuts.truncate(self.items.len());
    }

    /// Makes the items from `start` on a set.
    #[inline]
    fn close<'t>(
        &mut self,
        tables: &Tables<'_>,
        slot: Slot,
        start: usize,
        predicts: impl Fn(Symbol) -> crate::tables::BitRow<'t>,
    ) {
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
                predicts(item.awaits).or_into(row);
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..])
            + size_of_val(&self.shortcuts[..])
            + size_of_val(&self.frames[..])
            + self.height * self.bytes_per_slot()
    }

    /// What each of the lane's frames takes after a fork, frozen or not.
    pub fn bytes_per_frame(&self) -> usize {
        size_of::<Frame>() + self.bytes_per_slot()
    }

    fn bytes_per_slot(&self) -> usize {
        size_of::<Range<usize>>() + size_of::<Conditions>() + self.width * size_of::<u64>()
    }
}
