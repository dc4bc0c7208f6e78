//! The cheapest way to finish a sentence by inserting tokens, however much is open.
//!
//! At the end of the input that is a repair. Elsewhere its first tokens are a good guess at what a half-typed line
//! lacks (Röhrich, "Methods for the automatic construction of error correcting parsers", 1980).
//!
//! Tests are taken to hold, so an ending must be tried before it is trusted.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::{cmp::Reverse, iter::successors};

use earley_runtime::{
    Span,
    general::chart::Slot,
    lexer::{Diagnose, Token},
    limits::Limit,
    map::Map,
    tables::{
        Dot, RuleId, Symbol, Tables, Usage,
        cheapest::{Way, cheapest},
    },
};

use super::{
    cost::{self, Cost, Insertions, NEVER},
    explorer::{Explorer, Next, Point},
};

/// How often an ending may leave the cheapest way because a test rules that out.
const MOST_DETOURS: usize = 16;

/// A symbol that has finished, and the set after which it began.
type State = (Slot, Symbol);

/// Stands for the end of the sentence.
const ACCEPTED: State = (Slot(0), Symbol::END);

/// Finishing a rule from a dot on, and the state that this leads to.
type Leg = (Dot, State);

pub(super) struct Endings {
    /// By symbol: what its cheapest text costs, and for a nonterminal, the first dot of that text's rule.
    symbols: Vec<(Cost, Dot)>,
    /// For some states, the cost of the cheapest ending and its first leg.
    known: Map<State, (Cost, Option<Leg>)>,
}

impl Endings {
    #[inline]
    pub(super) fn new(tables: &Tables<'_>, insertions: Insertions) -> Endings {
        let terminal = |head: usize| {
            let cost = cost::of_following_up(tables, insertions, Symbol::from_index(head));
            Way { head, cost: if head == Symbol::END.index() { 0 } else { cost }, parts: Vec::new() }
        };
        let rule = |rule: RuleId| Way {
            head: tables.head(rule).index(),
            cost: if is_invention(tables, rule) { cost::INVENTION } else { 0 },
            parts: tables.body(rule).map(Symbol::index).collect(),
        };
        let rules = (0..tables.rules()).map(RuleId::from_index).map(rule);
        let ways: Vec<_> = (0..tables.terminals()).map(terminal).chain(rules).collect();
        let first_dot = |way: usize| {
            way.checked_sub(tables.terminals())
                .map_or(Dot(0), |rule| tables.rule(RuleId::from_index(rule)).first_dot)
        };
        let best = cheapest(tables.symbols(), &ways, Cost::saturating_add).into_iter();
        let symbols = best.map(|best| best.map_or((NEVER, Dot(0)), |(cost, way)| (cost, first_dot(way))));
        Endings { symbols: symbols.collect(), known: Map::new() }
    }

    /// Must follow each restart of the explorer.
    #[inline]
    pub(super) fn forget(&mut self) {
        self.known = Map::new();
    }

    /// What it costs to end the sentence from a point: Dijkstra's search, as far as a state that is known.
    pub(super) fn cost<S: Diagnose>(
        &mut self,
        explorer: &mut Explorer<'_, S>,
        point: Point,
    ) -> Result<Cost, Limit> {
        self.known.insert(ACCEPTED, (0, None));
        let tables = explorer.tables;
        let mut reached: Map<State, Option<Leg>> = Map::new();
        let mut queue = BinaryHeap::from([Reverse((0, (point.set, point.last.terminal), None))]);
        let (mut best, mut visited): (Option<(Cost, State)>, _) = (None, Vec::new());
        while let Some(Reverse((cost, state, back))) = queue.pop() {
            if best.is_some_and(|(least, _)| least <= cost) || !reached.insert(state, back) {
                continue;
            }
            if let Some((rest, _)) = self.known.get(state) {
                let total = rest.saturating_add(cost);
                best = best.into_iter().chain((total != NEVER).then_some((total, state))).min();
                continue;
            }
            visited.push(state);
            let items = explorer.items(state.0, Token::new(state.1, Span::default()))?;
            for item in items {
                let (cost, head) =
                    (self.rest(tables, item.dot).saturating_add(cost), tables.dot(item.dot).head);
                let next = if tables.source(head).is_some() { (item.origin, head) } else { ACCEPTED };
                queue.extend((cost != NEVER).then_some(Reverse((cost, next, Some((item.dot, state))))));
            }
            let work = 4 * items.len();
            explorer.spend(work)?;
        }
        let Some((total, mut last)) = best else {
            visited.into_iter().for_each(|state| _ = self.known.insert(state, (NEVER, None)));
            return Ok(NEVER);
        };
        while let Some(Some((dot, before))) = reached.get(last) {
            let rest = self.known.get(last).map_or(NEVER, |(rest, _)| rest);
            self.known.insert(before, (self.rest(tables, dot).saturating_add(rest), Some((dot, last))));
            last = before;
        }
        Ok(total)
    }

    /// The terminals of the cheapest ending from a point whose cost was asked.
    #[inline]
    pub(super) fn terminals(&self, tables: &Tables<'_>, point: Point) -> impl Iterator<Item = Symbol> {
        let leg = |state| self.known.get(state)?.1;
        let mut legs = successors(leg((point.set, point.last.terminal)), move |&(_, next)| leg(next));
        let mut pending: Vec<Dot> = Vec::new();
        core::iter::from_fn(move || {
            loop {
                let dot = pending.pop().or_else(|| Some(legs.next()?.0))?;
                let Some(next) = tables.dot(dot).next else { continue };
                pending.push(Dot(dot.0 + 1));
                match self.symbols[next.index()] {
                    (0, _) => {}
                    _ if next.index() < tables.terminals() => return Some(next),
                    (_, rule) => pending.push(rule),
                }
            }
        })
    }

    /// The tokens of a cheap ending that the grammar really takes, from a point at the end of the input.
    pub(super) fn tokens<S: Diagnose>(
        &mut self,
        explorer: &mut Explorer<'_, S>,
        mut point: Point,
    ) -> Result<Option<Vec<Token>>, Limit> {
        let (end, mut tokens) = (point.last.span.end, Vec::new());
        let token = |terminal| Token::new(terminal, Span::new(end, end));
        for _ in 0..=MOST_DETOURS {
            if self.cost(explorer, point)? == NEVER {
                break;
            }
            for terminal in self.terminals(explorer.tables, point) {
                let Some(next) = explorer.insert(point, token(terminal))? else { break };
                point = next;
                tokens.push(point.last);
                // A small grammar can have a shortest sentence that is very long.
                explorer.check_memory(size_of_val(&*tokens))?;
            }
            if matches!(explorer.read(point)?, Next::End) {
                return Ok(Some(tokens));
            }
            // A test has ruled that way out, so the best of the terminals that the grammar takes comes next.
            let (mut least, mut best) = (NEVER, None);
            for terminal in explorer.takes(point)?.iter().filter(|&it| it != Symbol::END).collect::<Vec<_>>()
            {
                let Some(next) = explorer.insert(point, token(terminal))? else { continue };
                let cost = self.cost(explorer, next)?.saturating_add(self.symbols[terminal.index()].0);
                if cost < least {
                    (least, best) = (cost, Some(next));
                }
            }
            let Some(next) = best else { break };
            point = next;
            tokens.push(point.last);
        }
        Ok(None)
    }

    /// What it costs to insert all after `dot`.
    #[inline]
    fn rest(&self, tables: &Tables<'_>, dot: Dot) -> Cost {
        let parts = (dot.0..).map_while(|dot| tables.dot(Dot(dot)).next);
        parts.fold(0, |cost: Cost, part| cost.saturating_add(self.symbols[part.index()].0))
    }
}

/// Whether a rule begins with a keyword or a quote that begins a construct.
#[inline]
fn is_invention(tables: &Tables<'_>, rule: RuleId) -> bool {
    let usage =
        |part: Symbol| if part.index() < tables.terminals() { tables.usage.of(part) } else { Usage(0) };
    let mut parts = tables.body(rule).skip_while(|&part| tables.is_nullable(part));
    let first = parts.next().map_or(Usage(0), usage);
    if !first.has(Usage::LEADER) {
        return false;
    }
    let mut terminals = (0..tables.terminals()).map(Symbol::from_index);
    let is_quote = parts.next().is_some_and(|second| {
        first.has(Usage::CLOSER)
            || terminals.any(|it| usage(it).has(Usage::WIDE) && tables.can_begin(second, it))
    });
    first.has(Usage::KEYWORD) || is_quote
}
