//! What surrounds the loop: starting a call, what others ask of the last step, and the limits.

use alloc::vec::Vec;

use super::{Completion, Finished, Sets};
use crate::{
    forest::{Arena, Node},
    general::{
        chart::{Chart, Slot},
        seen::Seen,
    },
    lexer::TerminalSet,
    limits::{Fuel, KEPT_BYTES, Limit, Limits, is_near},
    tables::{Conditions, Start, Symbol, Tables},
};

/// Each token brings this many steps, and one for each dot up to [`MOST_DOTS_ALLOWED_FOR`].
const ALLOWANCE: usize = 128;
const MOST_DOTS_ALLOWED_FOR: usize = 2048;

impl Sets {
    /// Allocates nothing yet.
    #[inline]
    pub const fn new() -> Sets {
        Sets {
            chart: Chart::new(),
            arena: Arena::new(),
            fresh: Vec::new(),
            conditions: Conditions::ALL,
            agenda: Vec::new(),
            seen: Seen::new(),
            source: (Completion { symbol: Symbol::NOTHING, origin: Slot(0), node: Node::NONE }, 0),
            revisits: 0,
            links: Vec::new(),
            leo_links: 0,
            takes: TerminalSet::new(),
            is_explaining: false,
            after_pair: None,
            fuel: Fuel::EMPTY,
            granted: 0,
            most_bytes: 0,
        }
    }

    /// Starts to recognise an input, keeping no forest.
    pub fn begin(&mut self, start: Start<'_>, limits: Limits) {
        self.prepare(start, limits, false);
        self.open_root(start.tables);
    }

    pub fn prepare(&mut self, start: Start<'_>, limits: Limits, keeps_forest: bool) {
        self.chart.prepare(start.tables, start.symbol());
        self.arena.prepare(start.tables, keeps_forest);
        self.after_pair = None;
        (self.fuel, self.granted, self.most_bytes) = (Fuel::new(&limits), limits.steps, limits.memory);
        self.earn_allowance(start.tables);
    }

    pub fn open_root(&mut self, tables: &Tables<'_>) {
        self.chart.open_root(tables);
    }

    /// A symbol that the deterministic mode has read, as the one that finishes next.
    #[inline]
    pub fn built(&mut self, symbol: Symbol) -> Finished {
        Finished { first: (symbol, self.arena.add_built(symbol)), twin: None, origin: None }
    }

    /// The completion with which every derivation of every item of the last step ends, if there is one.
    #[inline]
    pub fn sole_source(&self) -> Option<Completion> {
        (self.source.1 == 1).then_some(self.source.0)
    }

    /// What `expected` last gave.
    pub fn takes(&self) -> &TerminalSet {
        &self.takes
    }

    /// The node of the entry point, after a step to the end of the input.
    pub fn accepted_node(&self) -> Node {
        self.arena.pack(self.fresh[0].node).right
    }

    #[inline]
    pub(super) fn earn_allowance(&mut self, tables: &Tables<'_>) {
        let allowance = ALLOWANCE + tables.dots().min(MOST_DOTS_ALLOWED_FOR);
        self.fuel.refill(allowance);
        self.granted = self.granted.saturating_add(allowance as u64);
    }

    #[inline]
    pub(super) fn check_memory(&mut self) -> Result<(), Limit> {
        if is_near(self.bytes(), self.most_bytes) { self.approach_limit() } else { Ok(()) }
    }

    #[cold]
    fn approach_limit(&mut self) -> Result<(), Limit> {
        if self.bytes() > self.most_bytes {
            return Err(Limit::Memory);
        }
        self.chart.grow_gently();
        self.arena.grow_gently();
        Ok(())
    }

    /// Whether its buffers, or those that have built from its forest, may be too large to keep for another call.
    /// The latter grow by a few bytes for each step.
    pub fn is_too_large_to_keep(&self) -> bool {
        self.chart.capacity_bytes() + self.arena.capacity_bytes() > KEPT_BYTES
            || self.steps() > KEPT_BYTES as u64 / 8
    }

    /// The steps taken since the call began.
    pub fn steps(&self) -> u64 {
        self.granted - self.fuel.left()
    }

    /// The memory that counts against the limit.
    pub fn bytes(&self) -> usize {
        self.chart.bytes() + self.arena.bytes() + self.seen.bytes()
    }

    /// How many sets the chart has.
    pub fn height(&self) -> usize {
        self.chart.height()
    }
}
