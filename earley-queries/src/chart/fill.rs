//! Predict, scan and complete, with nothing left out (Earley, 1970).
//!
//! The algorithm works on *states*, which are items of the compiled grammar. Several states, one for each
//! precedence level, may be shown as one item. The states of start rules and transparent rules are not
//! shown: each stands for the item that led to it.

use alloc::{string::String, vec, vec::Vec};
use core::{iter, mem};

use earley_runtime::{
    Error, Span,
    engine::Engine,
    general::Sets,
    lexer::{Input, ListSource, Source, TextSource, Token, wording::quote},
    limits::{Fuel, Limit},
    map::Map,
    sorting::Sorting,
    tables::{ABSENT, Conditions, Dot, Lookahead, RuleId, Start, Symbol, Tables},
};

use super::{Chart, Item, Production, Set, Step};

/// The fuel for offering a state to a set.
const STATE_COST: usize = 32;

/// The textbook state sets, also of an input that is rejected. An error is a limit.
#[inline]
pub fn fill(engine: &mut Engine, start: Start<'_>, input: Input<'_>) -> Result<Chart, Error> {
    let mut filler = Filler::new(start.tables, Fuel::new(&engine.limits), engine.limits.memory);
    let source: &mut dyn Source = match input {
        Input::Text(text) => &mut TextSource::new(start.tables, text),
        Input::Tokens { tokens, text } => &mut ListSource::new(start.tables, tokens, text),
    };
    let limits = engine.limits.clone();
    engine.sets().begin(start, limits);
    let accepted = filler
        .read(start, engine.sets(), source, input.text())
        .map_err(|limit| engine.limits.error(limit, filler.last.span).located(input.text()))?;
    let rejection = if accepted { None } else { engine.recognize(start, input).err() };
    Ok(Chart { sets: filler.sets, productions: filler.productions, rejection })
}

#[derive(Clone, Copy)]
struct State {
    dot: Dot,
    origin: u32,
    /// The index of the item that shows it, or `ABSENT` for a start rule.
    item: u32,
}

/// What is known of the set that is being made.
#[derive(Default)]
struct Open {
    states: Vec<State>,
    seen: Map<(Dot, u32), ()>,
    /// By rule, dot and origin.
    shown: Map<(u32, u32, u32), u32>,
    items: Vec<Item>,
    /// The states that have had their turn, by what they await. A nonterminal that is here has been predicted.
    waiting: Vec<(Symbol, Vec<State>)>,
    /// Where each symbol is in `waiting`.
    places: Map<Symbol, usize>,
    /// By symbol and origin: the first item that finished it.
    finished: Map<(Symbol, u32), u32>,
}

impl Open {
    #[inline]
    fn awaiting(&mut self, symbol: Symbol) -> &mut Vec<State> {
        let place = self.places.get_or_make(symbol, || {
            self.waiting.push((symbol, Vec::new()));
            self.waiting.len() - 1
        });
        &mut self.waiting[place].1
    }
}

struct Filler<'t> {
    tables: &'t Tables<'t>,
    /// By symbol.
    rules_of: Vec<Vec<RuleId>>,
    open: Open,
    sets: Vec<Set>,
    /// By set, and sorted by what they await.
    waiting: Vec<Vec<(Symbol, State)>>,
    productions: Vec<Option<Production>>,
    last: Token,
    /// Which tests hold in the open set, and whether fallbacks are allowed.
    conditions: Conditions,
    fuel: Fuel,
    bytes_left: usize,
}

impl<'t> Filler<'t> {
    #[inline]
    fn new(tables: &'t Tables<'t>, fuel: Fuel, bytes_left: usize) -> Self {
        let mut rules_of = vec![Vec::new(); tables.symbols()];
        for rule in (0..tables.rules()).map(RuleId::from_index) {
            // Only recovery reads an `#[error]` variant.
            if tables.body(rule).all(|part| part != Symbol::ERROR) {
                rules_of[tables.head(rule).index()].push(rule);
            }
        }
        let (open, sets, waiting, productions) = Default::default();
        Filler {
            tables,
            rules_of,
            open,
            sets,
            waiting,
            productions,
            last: Token::BEGIN,
            conditions: Conditions::ALL,
            fuel,
            bytes_left,
        }
    }

    /// Makes a set for each token that can be read, and says whether the input is a sentence. The engine's
    /// own `sets` choose the tokens, so that they are those of a parse.
    #[inline]
    fn read(
        &mut self,
        start: Start<'_>,
        sets: &mut Sets,
        source: &mut dyn Source,
        text: Option<&str>,
    ) -> Result<bool, Limit> {
        let before_begin = self.tables.rule(self.rules_of[start.symbol().index()][0]).first_dot;
        self.add(Dot(before_begin.0 + 1), 0, Step::Start)?;
        loop {
            let finished = sets.scan(self.last);
            let next = sets.step_to_next(self.tables, source, finished, self.last, None)?;
            let stray = self.tables.lookaheads.conditions(Lookahead::plain(Symbol::UNKNOWN));
            self.conditions = if next.is_some() { sets.conditions } else { stray };
            self.close()?;
            self.push_set(text)?;
            match next {
                None => return Ok(false),
                Some(token) if token.terminal == Symbol::END => return Ok(true),
                Some(token) => {
                    sets.commit(self.tables)?;
                    self.scan(token)?;
                }
            }
        }
    }

    #[inline]
    fn scan(&mut self, token: Token) -> Result<(), Limit> {
        self.last = token;
        self.fuel.refill(STATE_COST * self.tables.dots().min(256));
        let previous = self.sets.len() as u32 - 1;
        for terminal in iter::once(token.terminal).chain(token.twin) {
            for state in self.awaiting(previous, terminal) {
                self.add(Dot(state.dot.0 + 1), state.origin, Step::Scan { from: state.item })?;
            }
        }
        Ok(())
    }

    /// Gives each state of the open set its turn.
    #[inline]
    fn close(&mut self) -> Result<(), Limit> {
        let here = self.sets.len() as u32;
        let mut turn = 0;
        while let Some(&state) = self.open.states.get(turn) {
            turn += 1;
            let info = self.tables.dot(state.dot);
            if let Some(next) = info.next {
                self.predict(next, state)?;
                self.open.awaiting(next).push(state);
                // An empty symbol may have finished before this state came to await it.
                if let Some(finished) = self.open.finished.get((next, here)) {
                    self.complete(finished, here, state)?;
                }
            } else if self.open.finished.insert((info.head, state.origin), state.item) {
                for waiting in self.awaiting(state.origin, info.head) {
                    self.complete(state.item, state.origin, waiting)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the rules of a symbol and of its further precedence levels, in the order of the grammar.
    #[inline]
    fn predict(&mut self, symbol: Symbol, from: State) -> Result<(), Limit> {
        let tables = self.tables;
        let mut rules = Vec::new();
        let mut level = Some(symbol);
        while let Some(symbol) = level.filter(|&symbol| self.open.places.get(symbol).is_none()) {
            self.open.awaiting(symbol);
            let own = &self.rules_of[symbol.index()];
            let applying = own.iter().filter(|&&rule| tables.lookaheads.applies(rule, self.conditions));
            rules.extend(applying.map(|&rule| tables.rule(rule)));
            let transparent = own.iter().find(|&&rule| tables.rule(rule).source.is_none());
            level = transparent.and_then(|&rule| tables.body(rule).next());
        }
        rules.order_by(|rule| rule.source);
        let step = if from.item == ABSENT { Step::Start } else { Step::Predict { from: from.item } };
        rules.iter().try_for_each(|rule| self.add(rule.first_dot, self.sets.len() as u32, step))
    }

    #[inline]
    fn complete(&mut self, finished: u32, set: u32, waiting: State) -> Result<(), Limit> {
        self.add(
            Dot(waiting.dot.0 + 1),
            waiting.origin,
            Step::Complete { finished, set, waiting: waiting.item },
        )
    }

    #[inline]
    fn awaiting(&self, set: u32, symbol: Symbol) -> Vec<State> {
        let Some(waiting) = self.waiting.get(set as usize) else {
            return self.open.places.get(symbol).map_or_else(Vec::new, |at| self.open.waiting[at].1.clone());
        };
        let first = waiting.partition_point(|&(awaits, _)| awaits < symbol);
        waiting[first..]
            .iter()
            .take_while(|&&(awaits, _)| awaits == symbol)
            .map(|&(_, state)| state)
            .collect()
    }

    #[inline]
    fn add(&mut self, dot: Dot, origin: u32, step: Step) -> Result<(), Limit> {
        self.fuel.burn(STATE_COST)?;
        if self.open.seen.insert((dot, origin), ()) {
            self.reserve(size_of::<Item>() + size_of::<(Symbol, State)>())?;
            let item = self.show(dot, origin, step);
            self.open.states.push(State { dot, origin, item });
        }
        Ok(())
    }

    /// The item that shows a new state.
    #[inline]
    fn show(&mut self, dot: Dot, origin: u32, step: Step) -> u32 {
        let tables = self.tables;
        let id = tables.dot(dot).rule;
        let Some(rule) = tables.rule(id).source else {
            return match step {
                Step::Start => ABSENT,
                Step::Predict { from } | Step::Scan { from } | Step::Complete { finished: from, .. } => from,
            };
        };
        let dot = tables.passed(dot).len() as u32;
        self.open.shown.get_or_make((rule, dot, origin), || {
            self.productions.resize(self.productions.len().max(rule as usize + 1), None);
            self.productions[rule as usize].get_or_insert_with(|| Production {
                head: tables.name(tables.head(id)).into(),
                parts: tables.body(id).map(|part| tables.name(part).into()).collect(),
            });
            self.open.items.push(Item { rule, dot, origin, step });
            self.open.items.len() as u32 - 1
        })
    }

    #[inline]
    fn push_set(&mut self, text: Option<&str>) -> Result<(), Limit> {
        let Token { terminal, span, .. } = self.last;
        // The span of a layout token is inverted.
        let span = Span::of_node(span.start, span.end);
        let token = match text.and_then(|text| text.get(span.start..span.end)) {
            _ if terminal == Symbol::BEGIN => String::new(),
            Some(spelling) if !spelling.is_empty() => quote(spelling),
            _ => self.tables.name(terminal).into(),
        };
        self.reserve(2 * size_of::<Set>() + token.len())?;
        let Open { mut items, mut waiting, .. } = mem::take(&mut self.open);
        items.shrink_to_fit();
        self.sets.push(Set { span, token, items });
        waiting.order_by(|&(awaits, _)| awaits);
        let waiting = waiting.into_iter().flat_map(|(awaits, states)| iter::repeat(awaits).zip(states));
        self.waiting.push(waiting.collect());
        if self.sets.len() < ABSENT as usize { Ok(()) } else { Err(Limit::Size) }
    }

    #[inline]
    fn reserve(&mut self, bytes: usize) -> Result<(), Limit> {
        self.bytes_left = self.bytes_left.checked_sub(bytes).ok_or(Limit::Memory)?;
        Ok(())
    }
}
