//! The general loop: Earley's algorithm (Earley, 1970), which follows every derivation at once.
//!
//! This file is the whole algorithm. The textbook's three operations are here as follows.
//!
//! - **Scan.** A token is a terminal that has finished, so a scan is a completion like any other.
//! - **Complete.** A symbol that has finished advances the items that await it in the set where it began. A rule
//!   whose dot reaches its end finishes its own symbol, which joins the agenda.
//! - **Predict.** Predicted items are never stored. The [`Chart`] keeps a bitset of each set's predicted
//!   nonterminals, and a completion makes a predicted item when it advances one.
//!
//! An item is made only if the lookahead can follow it. A dot steps over a nullable symbol at once (Aycock and
//! Horspool, 2002), so no completion has its own set as its origin. Each item and finished symbol is made once a
//! step; a second derivation of it only adds a pack to its node in the forest (Scott, 2008).

mod setup;
mod speedups;
mod tokens;

use alloc::vec::Vec;

use self::speedups::LEAST_RUN;
use super::{
    chart::{Chart, Item, Slot},
    leo::Link,
    seen::Seen,
};
use crate::{
    forest::{Arena, Node, Pack},
    lexer::{TerminalSet, Token},
    limits::{Fuel, Limit},
    tables::{ABSENT, Conditions, Dot, Lookahead, Symbol, Tables, Traits},
};

/// Memory is checked after each step, and within one that has made more than this.
const MOST_MADE_UNCHECKED: usize = 256;

/// The chart, and the set that is being made on top of it.
///
/// For each token: [`scan`](Sets::scan) it, [`step`](Sets::step) with the token after it until that
/// gives true, and [`commit`](Sets::commit). The first token is [`Token::BEGIN`]. The input is a sentence
/// when a step to [`Symbol::END`] gives true.
#[derive(Debug)]
pub struct Sets {
    /// The earlier sets.
    pub chart: Chart,
    /// The forest.
    pub arena: Arena,
    /// The items of the last step.
    pub fresh: Vec<Item>,
    /// Which tests held in the last step, and whether fallbacks were allowed.
    pub conditions: Conditions,
    /// The symbols that have finished in this step, and have not been completed yet.
    agenda: Vec<Completion>,
    /// The items and finished symbols of this step.
    seen: Seen,
    /// The completion that made the items of the last step, and how many made any.
    source: (Completion, usize),
    /// How often the step has found another derivation of an item.
    revisits: usize,
    /// Scratch space for the chain that a shortcut of Leo's skips.
    pub links: Vec<Link>,
    /// How many links of Leo's have been made.
    pub leo_links: usize,
    /// What [`Sets::expected`] last gave.
    pub takes: TerminalSet,
    /// Whether the input is being read again for its error.
    pub is_explaining: bool,
    /// If so: the latest token that may begin a pair which a test looks for, and what can follow it.
    pub(super) after_pair: Option<(Token, TerminalSet)>,
    /// The steps that are left.
    pub fuel: Fuel,
    /// All the fuel that this call has had.
    granted: u64,
    /// The limit on memory.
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

/// A symbol that has finished, the set where it began, and its derivations.
#[derive(Clone, Copy, Debug)]
pub struct Completion {
    pub symbol: Symbol,
    pub origin: Slot,
    pub node: Node,
}

impl Sets {
    /// Scans a token: it is the symbol that finishes next.
    #[inline]
    pub fn scan(&mut self, token: Token) -> Finished {
        let node = self.arena.add_token(token);
        Finished {
            first: (token.terminal, node),
            twin: token.twin.map(|twin| (twin, self.arena.add_twin(node, twin))),
            origin: None,
        }
    }

    /// Makes the set that follows `finished` when `next` comes after it, and says whether the grammar takes
    /// `next` there. The chart does not change, so another token can be tried.
    ///
    /// Fallbacks are allowed only in a second try, when no derivation takes `next` without one.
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

    /// Advances every item that awaits a finished symbol, stored or predicted.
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
        // The stored items.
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
        // The predicted ones: the rules that the symbol can begin, if the set predicts their heads.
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
            // An item before a nullable part is kept only if that part can begin with the lookahead.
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

    /// Notes a derivation of a whole rule. The first for its symbol and origin puts that on the agenda.
    #[inline(always)]
    fn finish(&mut self, tables: &Tables<'_>, symbol: Symbol, origin: Slot, pack: Pack) {
        if let Some(node) = self.add(tables.dots() as u32 + symbol.0, origin, pack) {
            self.agenda.push(Completion { symbol, origin, node });
        }
    }

    /// Records a derivation, and gives its node if it is the first. `what` is a dot, or a symbol numbered after the dots.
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
