//! Works out the move for each state, finished symbol and next token.
//!
//! Moves name states by their index until [`Rows::finish`], which knows where each was packed.

use std::collections::BTreeMap;

use earley_runtime::tables::{ABSENT, Cell, Move, Row, RuleId, State, Symbol, Target};
use rustc_hash::FxHashMap;

use super::{
    Fork, Item,
    lookahead::Lookaheads,
    states::{Outcome, States},
};
use crate::{
    bits::BitSet,
    lexer::Lexer,
    tables::{analysis::Analysis, graph::Components, numbered::Numbered, writer::narrow},
};

pub(super) struct Rows<'a> {
    grammar: &'a Numbered<'a>,
    analysis: &'a Analysis<'a>,
    states: &'a States,
    lookaheads: &'a Lookaheads<'a>,
    folding: bool,
    /// By nonterminal: higher than that of each one that it derives by a unit rule.
    heights: Vec<usize>,
    /// Each distinct row, with its number. Its header holds the token's action, or `ABSENT`; whether the
    /// symbol is a token, in place of the mode; and the indices of the two states.
    rows: FxHashMap<Vec<u32>, usize>,
    /// The moves of each fork, with its number. The empty list is [`Move::LEAVE`].
    rivals: FxHashMap<Vec<Rival>, usize>,
    forks: BTreeMap<Vec<Vec<Item>>, BitSet>,
}

/// The [`Move::TakeEmpty`] that comes first, or else [`Move::Fail`]; and a move.
pub(super) type Rival = [u32; 2];

/// A move, and the next tokens that allow it.
struct Candidate {
    step: Move,
    tokens: BitSet,
    source: Source,
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Finished(RuleId),
    State(usize),
    /// One of several empty rules that this set allows.
    EmptyRule(Target),
}

impl Candidate {
    fn enters(&self) -> Option<Target> {
        if let Source::EmptyRule(target) = self.source { Some(target) } else { None }
    }

    fn encode(&self) -> Rival {
        [self.enters().map_or(Move::Fail, Move::TakeEmpty), self.step].map(Move::encode)
    }
}

impl<'a> Rows<'a> {
    pub(super) fn new(
        grammar: &'a Numbered<'a>,
        analysis: &'a Analysis<'a>,
        states: &'a States,
        lookaheads: &'a Lookaheads<'a>,
        folding: bool,
    ) -> Self {
        let heights = Components::new(&analysis.edges(|body| if body.len() == 1 { body } else { &[] })).of;
        let rivals = FxHashMap::from_iter([(Vec::new(), 0)]);
        let (rows, forks) = Default::default();
        Rows { grammar, analysis, states, lookaheads, folding, heights, rows, rivals, forks }
    }

    /// The number of words in a row.
    pub(super) fn width(&self) -> usize {
        Row::HEADER + self.grammar.terminals
    }

    /// The number of the row for each symbol that can finish on top of a state.
    pub(super) fn of_state(&mut self, number: usize) -> Vec<(Symbol, usize)> {
        let state = &self.states.all[number];
        let begins = &self.states.predictions[state.prediction].begins;
        let mut symbols: Vec<Symbol> = state.advances.keys().chain(begins.keys()).copied().collect();
        // The head of a unit rule gets its row first, for the rule's part to fold into its own.
        symbols.sort_unstable_by_key(|&it| {
            std::cmp::Reverse((self.grammar.nonterminal(it).map(|at| self.heights[at]), it))
        });
        symbols.dedup();

        let mut rows = BTreeMap::new();
        for symbol in symbols {
            let row = self.row(number, symbol, [state.advances.get(&symbol), begins.get(&symbol)], &rows);
            rows.insert(symbol, row);
        }
        rows.extend(self.row_of_nothing(number).map(|row| (Symbol::NOTHING, row)));
        let share = |(symbol, row)| {
            let new = self.rows.len();
            (symbol, *self.rows.entry(row).or_insert(new))
        };
        rows.into_iter().map(share).collect()
    }

    fn blank_row(&self) -> Vec<u32> {
        let mut row = vec![Move::Fail.encode(); self.width()];
        row[..Row::HEADER].fill(ABSENT);
        row
    }

    fn row(
        &mut self,
        state: usize,
        symbol: Symbol,
        outcomes: [Option<&Outcome>; 2],
        above: &BTreeMap<Symbol, Vec<u32>>,
    ) -> Vec<u32> {
        let mut row = self.blank_row();
        if symbol.index() < self.grammar.terminals {
            row[Row::ACTION] =
                self.grammar.terminal(symbol).and_then(|it| it.action).map_or(ABSENT, |action| action.0);
            row[Row::MODE] = 0;
        }
        [row[Row::ADVANCED], row[Row::BEGUN]] =
            outcomes.map(|it| it.and_then(|it| it.state).map_or(ABSENT, narrow));

        let candidates = self.candidates(state, outcomes);
        let (mut allowed, mut contested) = (self.analysis.no_terminals(), self.analysis.no_terminals());
        let cells = &mut row[Row::HEADER..];
        for candidate in &candidates {
            contested.union_with(&allowed.intersection(&candidate.tokens));
            allowed.union_with(&candidate.tokens);
            if candidate.step == Move::LEAVE {
                contested.union_with(&candidate.tokens);
            }
            let own = candidate.step.encode();
            if let Move::Finish { action: None, head, pops: false } = candidate.step
                && let Some(above) = above.get(&head).filter(|_| self.folding)
            {
                for token in candidate.tokens.ones() {
                    // The chain stops below a fork, so that the full loop need not climb it again.
                    let further = above[Row::HEADER + token];
                    cells[token] =
                        if matches!(Cell(further).decode(), Move::Fork(_)) { own } else { further };
                }
            } else {
                candidate.tokens.ones().for_each(|token| cells[token] = own);
            }
        }
        self.add_forks(&candidates, contested, cells);
        row
    }

    fn candidates(&self, state: usize, [advanced, begun]: [Option<&Outcome>; 2]) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (outcome, begins) in [(advanced, false), (begun, true)] {
            let Some(outcome) = outcome else { continue };
            candidates.extend(outcome.finished.iter().map(|&rule| self.finishing(state, rule, !begins)));
            if let Some(target) = outcome.state {
                self.add_entering(target, begins, &mut candidates);
            }
        }
        candidates
    }

    fn finishing(&self, state: usize, id: RuleId, pops: bool) -> Candidate {
        let rule = &self.grammar.rules[id.index()];
        let (action, head, nonterminal) = (rule.action, rule.head, self.grammar.head(rule));
        let tokens = if pops {
            self.analysis.follow[nonterminal].clone()
        } else {
            self.lookaheads.after(state, nonterminal)
        };
        // Only the forest can tell that a reading has gone round a cycle.
        let step =
            if self.analysis.cyclic[nonterminal] { Move::LEAVE } else { Move::Finish { action, head, pops } };
        Candidate { step, tokens, source: Source::Finished(id) }
    }

    fn add_entering(&self, target: usize, pushes: bool, candidates: &mut Vec<Candidate>) {
        let entering = &self.lookaheads.entering[target];
        let source = Source::State(target);
        let target = Target { state: State::from_index(target), pushes };
        let step =
            if entering.direct.contains(Symbol::END.index()) { Move::Accept } else { Move::Take(target) };
        candidates.push(Candidate { step, tokens: entering.direct.clone(), source });
        if entering.empty_rules.is_empty() {
            return;
        }

        // The lane cannot leave between entering a state and taking its empty rule. So a choice among such
        // rules is made before it enters, and none may lead back here for ever.
        let [mut tokens, mut shared, mut looping] = [(); 3].map(|()| self.analysis.no_terminals());
        for (rule, allowing) in &entering.empty_rules {
            let head = self.grammar.head(&self.grammar.rules[rule.index()]);
            if self.analysis.cyclic[head] || self.analysis.hides_recursion[head] {
                looping.union_with(allowing);
            }
            shared.union_with(&tokens.intersection(allowing));
            tokens.union_with(allowing);
        }
        shared.difference_with(&looping);
        tokens.difference_with(&shared);
        tokens.difference_with(&looping);
        candidates.push(Candidate { step: Move::TakeEmpty(target), tokens, source });
        candidates.push(Candidate { step: Move::LEAVE, tokens: looping, source });
        for (rule, allowing) in entering.empty_rules.iter().filter(|(_, it)| !it.is_disjoint(&shared)) {
            let (step, source) = (self.finishing_empty(*rule), Source::EmptyRule(target));
            candidates.push(Candidate { step, tokens: shared.intersection(allowing), source });
        }
    }

    fn finishing_empty(&self, rule: RuleId) -> Move {
        let rule = &self.grammar.rules[rule.index()];
        Move::Finish { action: rule.action, head: rule.head, pops: false }
    }

    /// The row that takes a state's empty rules. A root's leads to the `BEGIN` token instead.
    fn row_of_nothing(&self, state: usize) -> Option<Vec<u32>> {
        let empty_rules = &self.lookaheads.entering[state].empty_rules;
        let is_root = self.states.all[state].items.is_empty();
        if empty_rules.is_empty() && !is_root {
            return None;
        }
        let mut row = self.blank_row();
        if is_root {
            row[Row::HEADER + Symbol::BEGIN.index()] =
                Move::Take(Target { state: State::from_index(state), pushes: false }).encode();
        }
        for (rule, tokens) in empty_rules {
            let step = self.finishing_empty(*rule).encode();
            tokens.ones().for_each(|token| row[Row::HEADER + token] = step);
        }
        Some(row)
    }

    fn add_forks(&mut self, candidates: &[Candidate], mut contested: BitSet, cells: &mut [u32]) {
        while let Some(token) = contested.ones().next() {
            let (mut rivals, others): (Vec<&Candidate>, Vec<_>) =
                candidates.iter().partition(|it| it.tokens.contains(token));
            let mut alike = contested.clone();
            rivals.iter().for_each(|rival| alike.intersect_with(&rival.tokens));
            others.iter().for_each(|other| alike.difference_with(&other.tokens));
            contested.difference_with(&alike);

            let mut moves: Vec<Rival> = rivals.iter().map(|rival| rival.encode()).collect();
            moves.sort_unstable();
            // No probe tells apart two alternatives with the same parts and no actions.
            if moves.windows(2).any(|pair| pair[0] == pair[1])
                || rivals.iter().any(|it| it.step == Move::LEAVE)
            {
                moves.clear();
            }
            let new = self.rivals.len();
            let list = *self.rivals.entry(moves).or_insert(new);
            alike.ones().for_each(|token| cells[token] = Move::Fork(narrow(list)).encode());
            rivals.dedup_by(|a, b| a.source == b.source && a.enters().is_some());
            let items = rivals.iter().map(|rival| self.items(rival.source)).collect();
            self.forks.entry(items).or_default().union_with(&alike);
        }
    }

    fn items(&self, source: Source) -> Vec<Item> {
        let item = |(rule, passed): (RuleId, usize)| Item { rule: rule.index(), passed };
        match source {
            Source::Finished(rule) => vec![item((rule, self.grammar.rules[rule.index()].body.len()))],
            Source::EmptyRule(set) => self.items(Source::State(set.state.index())),
            Source::State(state) => {
                self.states.all[state].items.iter().map(|&dot| item(self.grammar.locate(dot))).collect()
            }
        }
    }

    /// The cells of all rows and the moves of each fork, with states named by their bases; and the forks.
    pub(super) fn finish(self, bases: &[u32], lexer: &mut Lexer) -> (Vec<u32>, Vec<Vec<Rival>>, Vec<Fork>) {
        let rename = |cell: u32| Cell(cell).decode().map_state(|state| State(bases[state.index()])).encode();
        let fail = Move::Fail.encode();
        let mut cells = Vec::with_capacity(self.rows.len() * self.width());
        for mut row in in_order(self.rows) {
            let mut allowed = self.analysis.no_terminals();
            for (token, cell) in row[Row::HEADER..].iter_mut().enumerate().filter(|(_, cell)| **cell != fail)
            {
                allowed.insert(token);
                *cell = rename(*cell);
            }
            if row[Row::MODE] != ABSENT {
                row[Row::MODE] = lexer.mode(&allowed).0;
            }
            for field in [Row::ADVANCED, Row::BEGUN] {
                row[field] = bases.get(row[field] as usize).copied().unwrap_or(ABSENT);
            }
            cells.extend_from_slice(&row);
        }
        let rivals =
            in_order(self.rivals).map(|moves| moves.into_iter().map(|rival| rival.map(rename)).collect());
        let fork = |(rivals, tokens): (_, BitSet)| Fork {
            rivals,
            lookaheads: tokens.ones().map(Symbol::from_index).collect(),
        };
        (cells, rivals.collect(), self.forks.into_iter().map(fork).collect())
    }
}

fn in_order<T>(numbered: FxHashMap<T, usize>) -> impl Iterator<Item = T> {
    let mut entries: Vec<_> = numbered.into_iter().collect();
    entries.sort_unstable_by_key(|(_, number)| *number);
    entries.into_iter().map(|(key, _)| key)
}
