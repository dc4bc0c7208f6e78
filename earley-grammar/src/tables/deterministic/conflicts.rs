//! Gathers the conflicts in the terms of the rules as they are written.
//!
//! One mistake in a grammar shows in many states, in each precedence level and each copy for flags. It is one
//! conflict here.

use earley_runtime::{
    sorting::Sorting,
    tables::{RuleId, State, Symbol},
};
use rustc_hash::FxHashMap;

use super::{
    Budget, Place,
    contexts::Witness,
    moves::{Candidate, Moves, Step},
};

/// Bounds the searches for the stacks on which conflicts arise.
const MOST_SEARCH_STEPS: usize = 400_000;

/// A place where one token of lookahead leaves the parser several moves, or a soft keyword two readings.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The entry point, by its place among the entries, from which `prefix` leads there.
    pub entry: usize,
    /// Symbols of the expanded grammar that lead there.
    pub prefix: Vec<Symbol>,
    /// The terminals that can come next. The first does so after `prefix`.
    pub lookaheads: Vec<Symbol>,
    /// If the lookaheads are soft keywords, the token that they are read as too.
    pub soft: Option<Symbol>,
    /// Two or more. The first two are possible after `prefix`.
    pub moves: Vec<Move>,
    /// The states of the tables in which it arises.
    pub states: Vec<State>,
}

/// One way to go on at a conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Move {
    /// The next token is read, for the parts that follow these places.
    Shift(Vec<Place>),
    /// This rule ends before the next token.
    Reduce(RuleId),
}

pub(super) struct Conflicts<'a> {
    moves: &'a Moves<'a>,
    pub(super) all: Vec<Conflict>,
    /// By [`Conflicts::key`].
    numbers: FxHashMap<Vec<usize>, usize>,
    budget: Budget,
}

impl<'a> Conflicts<'a> {
    pub(super) fn new(moves: &'a Moves<'a>) -> Self {
        Conflicts { moves, all: Vec::new(), numbers: FxHashMap::default(), budget: Budget(MOST_SEARCH_STEPS) }
    }

    /// Notes that `candidates` compete in `state`, unless no stack allows two of them.
    pub(super) fn add(&mut self, state: State, mut candidates: Vec<Candidate>, soft: Option<Symbol>) {
        let terminal = self.moves.grammar.lookaheads.terminal(candidates[0].lookahead);
        let key = self.key(state, &candidates, soft);
        let number = match self.numbers.get(&key) {
            Some(&known) => known,
            None => {
                let Some(witness) = self.witness(state, &mut candidates) else { return };
                let moves = candidates.iter().map(|&candidate| self.describe(state, candidate)).collect();
                let (entry, prefix) = (witness.root.index(), self.without_tails(&witness.symbols[1..]));
                self.all.push(Conflict {
                    entry,
                    prefix,
                    lookaheads: Vec::new(),
                    soft,
                    moves,
                    states: Vec::new(),
                });
                self.numbers.insert(key, self.all.len() - 1);
                self.all.len() - 1
            }
        };
        let conflict = &mut self.all[number];
        conflict.lookaheads.extend((!conflict.lookaheads.contains(&terminal)).then_some(terminal));
        conflict.states.extend((conflict.states.last() != Some(&state)).then_some(state));
    }

    /// Finds a stack for two of the candidates, and moves those to the front.
    fn witness(&mut self, state: State, candidates: &mut [Candidate]) -> Option<Witness> {
        for second in 1..candidates.len() {
            for first in 0..second {
                let pair = [candidates[first], candidates[second]];
                let search = || self.moves.contexts.witness(state, pair, &mut self.budget);
                if let Some(witness) = (pair[0].step != pair[1].step).then(search).flatten() {
                    candidates.swap(0, first);
                    candidates.swap(1, second);
                    return Some(witness);
                }
            }
        }
        None
    }

    fn describe(&self, state: State, candidate: Candidate) -> Move {
        let productions = self.moves.productions;
        if let Step::Reduce(item) = candidate.step {
            return Move::Reduce(productions.at(item).rule);
        }
        let kernel = self.moves.automaton.state(self.moves.variant(state, candidate.lookahead)).kernel.iter();
        let leading =
            kernel.filter(|&&item| self.moves.first.of_rest(item).first.contains(candidate.lookahead));
        let mut places: Vec<Place> = leading.map(|&item| productions.place(item)).collect();
        places.dedup();
        Move::Shift(places)
    }

    /// The same for conflicts whose moves are in the same rules of the source.
    fn key(&self, state: State, candidates: &[Candidate], soft: Option<Symbol>) -> Vec<usize> {
        let grammar = self.moves.grammar;
        // A rule with no source leads from one precedence level to the next, or is an entry's.
        let number = |rule: RuleId, passed: usize| {
            let head = grammar.head(&grammar.rules[rule.index()]);
            let head = grammar.source.nonterminal_sources.get(head).map_or(head, |source| source.index());
            let source = grammar.source.rule_sources.get(rule.index()).copied().flatten();
            [head, source.unwrap_or(usize::MAX), passed]
        };
        let mut places = Vec::new();
        for &candidate in candidates {
            match self.describe(state, candidate) {
                Move::Reduce(rule) => places.push(number(rule, usize::MAX)),
                Move::Shift(shifting) => places.extend(shifting.iter().map(|it| number(it.rule, it.passed))),
            }
        }
        places.order(Ord::cmp);
        places.dedup();
        places.into_iter().flatten().chain(soft.map(Symbol::index)).collect()
    }

    fn without_tails(&self, symbols: &[Symbol]) -> Vec<Symbol> {
        let parts =
            |symbol: &Symbol| self.moves.productions.tail(*symbol).map_or(vec![*symbol], <[Symbol]>::to_vec);
        symbols.iter().flat_map(|symbol| parts(symbol).into_iter().rev()).collect()
    }
}
