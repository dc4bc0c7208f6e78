//! The general loop: Earley's algorithm (Earley, 1970), which follows every derivation at once.
//!
//! A scan is the completion of a terminal, so one [`step`](Sets::step) does both. An item is made only if
//! the next token can follow it. A dot steps over a nullable symbol at once (Aycock and Horspool, 2002), so
//! no completion has its own set as its origin. Each item and finished symbol is made once a step; a
//! second way to reach it only adds a reading to its node (Scott, 2008).

use alloc::vec::Vec;
use core::ops::Range;

use super::{
    chart::{Chart, Item, Slot},
    leo::Link,
    seen::Seen,
};
use crate::{
    forest::{Arena, Node, Pack},
    lexer::{TerminalSet, Token},
    limits::{Fuel, KEPT_BYTES, Limit, Limits, is_near},
    tables::{ABSENT, Conditions, Dot, DotInfo, Lookahead, Start, Symbol, Tables, Traits},
};

/// Each token brings this many steps, and one for each dot up to [`MOST_DOTS_ALLOWED_FOR`].
const ALLOWANCE: usize = 128;
const MOST_DOTS_ALLOWED_FOR: usize = 2048;

/// Memory is checked after each step, and within one that has made more than this.
const MOST_MADE_UNCHECKED: usize = 256;

/// So many more items with one dot are worth [`Sets::add_readings`].
const LEAST_RUN: usize = 3;

/// The chart, and the set that is being made on top of it.
///
/// For each token: [`scan`](Sets::scan) it, [`step`](Sets::step) with the token after it until that
/// gives true, and [`commit`](Sets::commit). The first token is [`Token::BEGIN`]. The input is a sentence
/// when a step to [`Symbol::END`] gives true.
#[derive(Debug)]
pub struct Sets {
    pub chart: Chart,
    pub arena: Arena,
    /// The items of the last step.
    pub fresh: Vec<Item>,
    /// What held in the last step.
    pub conditions: Conditions,
    agenda: Vec<Completion>,
    seen: Seen,
    /// The completion that made the items of the last step, and how many made any.
    source: (Completion, usize),
    /// How often the step has found another derivation of an item.
    revisits: usize,
    pub links: Vec<Link>,
    /// How many links of Leo's have been made.
    pub leo_links: usize,
    /// What [`Sets::expected`] last gave.
    pub takes: TerminalSet,
    /// Whether the input is being read again for its error.
    pub is_explaining: bool,
    /// If so: the latest token that may begin a pair which a test looks for, and what can follow it.
    pub(super) after_pair: Option<(Token, TerminalSet)>,
    pub fuel: Fuel,
    /// All the fuel that this call has had.
    granted: u64,
    pub most_bytes: usize,
}

/// A symbol that has finished on top of the chart; for a soft keyword, two.
#[derive(Clone, Copy, Debug)]
pub struct Finished {
    first: (Symbol, Node),
    twin: Option<(Symbol, Node)>,
    /// The set after which it began, if that is not the top one. Only recovery steps from another.
    pub origin: Option<Slot>,
}

#[derive(Clone, Copy, Debug)]
pub struct Completion {
    pub symbol: Symbol,
    pub origin: Slot,
    pub node: Node,
}

impl Sets {
    /// Makes the set that follows `finished` when `next` comes after it, and says whether the grammar takes
    /// `next` there. The chart does not change, so another token can be tried.
    #[inline]
    pub fn step(&mut self, tables: &Tables<'_>, finished: Finished, next: Lookahead) -> Result<bool, Limit> {
        let lookaheads = &tables.lookaheads;
        let conditions = lookaheads.conditions(next);
        if self.make_set(tables, finished, next, conditions)? {
            return Ok(true);
        }
        let Some(again) = lookaheads.second_try(next) else { return Ok(false) };
        self.make_set(tables, finished, again, lookaheads.conditions(again))
    }

    /// The same for a token, which as a soft keyword may be read as two terminals.
    #[inline]
    pub fn step_to(
        &mut self,
        tables: &Tables<'_>,
        finished: Finished,
        token: Token,
        next: Lookahead,
    ) -> Result<bool, Limit> {
        let lookaheads = &tables.lookaheads;
        if token.terminal == Symbol::END && lookaheads.has_tests() {
            return self.step_to_end(tables, finished, next);
        }
        let Some(twin) = token.twin else { return self.step(tables, finished, next) };
        let readings = [next, lookaheads.read_as(next, twin)];
        for next in
            readings.into_iter().chain(readings.into_iter().filter_map(|it| lookaheads.second_try(it)))
        {
            // Both readings pass the same tests, so one unfiltered set serves them.
            if self.make_set(tables, finished, next, lookaheads.conditions(next))? {
                return self.make_set(tables, finished, Lookahead::ANY, self.conditions);
            }
        }
        Ok(false)
    }

    /// Ends the sentence where tests see `following`. That is the end of the input, unless the sentence is
    /// only a prefix of the text.
    fn step_to_end(
        &mut self,
        tables: &Tables<'_>,
        finished: Finished,
        following: Lookahead,
    ) -> Result<bool, Limit> {
        let lookaheads = &tables.lookaheads;
        let end = lookaheads.numbering.exempt(Symbol::END);
        for tested in [following].into_iter().chain(lookaheads.second_try(following)) {
            if self.make_set(tables, finished, end, lookaheads.conditions(tested))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Makes those items of the set after `finished` that `next` can follow, and says whether there are any.
    pub fn make_set(
        &mut self,
        tables: &Tables<'_>,
        finished: Finished,
        next: Lookahead,
        conditions: Conditions,
    ) -> Result<bool, Limit> {
        self.conditions = conditions;
        self.fresh.clear();
        self.agenda.clear();
        self.seen.clear();
        (self.source.1, self.revisits) = (0, 0);
        let origin = finished.origin.unwrap_or(self.chart.top());
        let completion = |(symbol, node)| Completion { symbol, origin, node };
        self.agenda.extend(finished.twin.map(completion));
        let mut done = completion(finished.first);
        loop {
            let made = self.fresh.len() + self.revisits;
            self.complete(tables, done, next)?;
            if self.fresh.len() + self.revisits > made {
                self.source = (done, self.source.1 + 1);
            }
            match self.agenda.pop() {
                Some(another) => done = another,
                None => return Ok(!self.fresh.is_empty()),
            }
        }
    }

    #[inline(always)]
    fn complete(&mut self, tables: &Tables<'_>, done: Completion, next: Lookahead) -> Result<(), Limit> {
        let Completion { symbol, origin, node } = done;
        if self.seen.len() > MOST_MADE_UNCHECKED {
            self.check_memory()?;
        }
        if tables.is(symbol, Traits::LEO)
            && let Some(leo) = self.shortcut(tables, origin, symbol)?
        {
            self.finish(tables, leo.symbol, leo.origin, Pack::shortcut(leo.link, node));
            return Ok(());
        }

        let (mut waiting, beginnings) = (self.chart.awaiting(origin, symbol), tables.beginnings(symbol));
        self.fuel.burn(1 + self.chart.search_steps(origin) + waiting.len() + beginnings.len() / 4)?;
        self.arena.check_room(self.most_bytes)?;
        while let Some(at) = waiting.next() {
            let item = self.chart.items[at];
            let dot = Dot(item.dot.0 + 1);
            if item.awaits == symbol && tables.allows(tables.dot(dot).ahead, next) {
                self.advance(tables, item.origin, Pack::new(dot, item.node, node), next);
                if waiting.len() >= LEAST_RUN && self.chart.items[at + LEAST_RUN].dot == item.dot {
                    waiting.start += self.add_readings(tables, dot, waiting.clone(), node);
                }
            }
        }
        let climbs = tables.is(symbol, Traits::CLIMBS);
        for begun in beginnings {
            if tables.allows(begun.ahead, next)
                && let Some(before) = self.chart.predicted_prefix(tables, origin, begun)
            {
                let dot = if climbs { self.climb(tables, origin, begun.dot, next) } else { Some(begun.dot) };
                if let Some(dot) = dot {
                    self.advance(tables, origin, Pack::new(dot, before, node), next);
                }
            }
        }
        Ok(())
    }

    /// Advances a run of items to `dot`, for as long as the step has made the result already, and says how
    /// many that was. Only this is cubic on ambiguous text, so it has a loop of its own.
    #[inline(never)]
    fn add_readings(&mut self, tables: &Tables<'_>, dot: Dot, items: Range<usize>, right: Node) -> usize {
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
    fn climb(&self, tables: &Tables<'_>, origin: Slot, mut dot: Dot, next: Lookahead) -> Option<Dot> {
        while let Some(above) = tables.level_above(dot, next)
            && !self.chart.awaits(origin, tables.dot(dot).head)
        {
            dot = above;
        }
        let DotInfo { head, ahead, .. } = tables.dot(dot);
        (tables.allows(ahead, next) && self.chart.predicts(origin, head.index() - tables.terminals()))
            .then_some(dot)
    }

    /// Adds the item at `pack`'s dot, which `next` can follow, and those past the nullable parts after it.
    #[inline(always)]
    fn advance(&mut self, tables: &Tables<'_>, origin: Slot, mut pack: Pack, next: Lookahead) {
        loop {
            let dot = pack.dot;
            let info = tables.dot(dot);
            let Some(awaits) = info.next else { return self.finish(tables, info.head, origin, pack) };
            let Some(node) = self.add(dot.0, origin, pack) else {
                self.revisits += 1;
                return;
            };
            let nullable = tables.is_nullable(awaits);
            if !nullable || tables.first(awaits).has(next.index()) {
                self.fresh.push(Item { awaits, dot, origin, node });
            }
            let past = Dot(dot.0 + 1);
            if !nullable || !tables.allows(tables.dot(past).ahead, next) {
                return;
            }
            let Some(empty) = tables.lookaheads.node(tables.empty(awaits), self.conditions) else { return };
            pack = Pack::new(past, node, Node(empty));
        }
    }

    #[inline(always)]
    fn finish(&mut self, tables: &Tables<'_>, symbol: Symbol, origin: Slot, pack: Pack) {
        if let Some(node) = self.add(tables.dots() as u32 + symbol.0, origin, pack) {
            self.agenda.push(Completion { symbol, origin, node });
        }
    }

    /// Records a reading, and gives its node if it is the first.
    #[inline(always)]
    fn add(&mut self, what: u32, origin: Slot, pack: Pack) -> Option<Node> {
        match self.seen.get_or_insert(what, origin, self.arena.next_node()) {
            None => Some(self.arena.add_node(pack)),
            Some(node) => {
                self.arena.add_reading(node, pack);
                None
            }
        }
    }

    /// Pops the sets that the items of the last step cannot complete into, and pushes those as a new set.
    pub fn commit(&mut self, tables: &Tables<'_>) -> Result<(), Limit> {
        let needed = self.fresh.iter().map(|item| item.origin.index() + 1).max().unwrap_or(0);
        self.commit_at(tables, Slot::from_index(needed))
    }

    /// Puts the set that the last step made in a slot, in place of all from there on.
    #[inline]
    pub fn commit_at(&mut self, tables: &Tables<'_>, slot: Slot) -> Result<(), Limit> {
        self.chart.replace(tables, slot, &self.fresh, self.conditions);
        self.earn_allowance(tables);
        self.fuel.burn(self.fresh.len())?;
        if self.chart.height() >= ABSENT as usize {
            return Err(Limit::Size);
        }
        self.check_memory()
    }
}

/// Setting up, and what surrounds the loop.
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

    /// A token, as the symbol that finishes next.
    #[inline]
    pub fn scan(&mut self, token: Token) -> Finished {
        let node = self.arena.add_token(token);
        Finished {
            first: (token.terminal, node),
            twin: token.twin.map(|twin| (twin, self.arena.add_twin(node, twin))),
            origin: None,
        }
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
    fn earn_allowance(&mut self, tables: &Tables<'_>) {
        let allowance = ALLOWANCE + tables.dots().min(MOST_DOTS_ALLOWED_FOR);
        self.fuel.refill(allowance);
        self.granted = self.granted.saturating_add(allowance as u64);
    }

    #[inline]
    fn check_memory(&mut self) -> Result<(), Limit> {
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
