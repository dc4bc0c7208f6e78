//! What the checks ask of the automaton: texts that the lexemes match, and where they get in each other's way.

use std::{cell::OnceCell, collections::VecDeque, iter::successors};

use earley_runtime::tables::{Lexeme, Sort};
use rustc_hash::FxHashSet;

use super::{
    Lexer,
    dfa::{DEAD, Dfa, StateId},
};

/// The characters that read best in an example, best first. Other visible ones follow.
const LEGIBLE: &str = "xaX1";

/// Bounds the pairs of states that one [`Survey::swallows`] visits.
const MOST_PAIRS: usize = 20_000;

/// The automaton as it is when every lexeme competes.
pub(crate) struct Survey<'a> {
    dfa: &'a Dfa,
    start: StateId,
    /// By lexeme, the states in which it matches.
    matches: Vec<Vec<StateId>>,
    /// By state.
    alive: Vec<OnceCell<Vec<Lexeme>>>,
    routes: OnceCell<Vec<Option<Route>>>,
}

/// The end of the shortest text that leads to a state.
#[derive(Clone, Copy)]
struct Route {
    /// Texts that are shorter or read better have lower ranks.
    rank: usize,
    from: StateId,
    character: char,
}

impl Lexer {
    pub(crate) fn survey(&self) -> Survey<'_> {
        let mut matches = vec![Vec::new(); self.dfa.lexemes.len()];
        for (id, state) in self.dfa.states[..self.states_of_all].iter().enumerate() {
            state.matches.all.iter().for_each(|lexeme| matches[lexeme.index()].push(id));
        }
        let alive = vec![OnceCell::new(); self.states_of_all];
        Survey { dfa: &self.dfa, start: self.starts[0][0], matches, alive, routes: OnceCell::new() }
    }
}

impl Survey<'_> {
    pub(crate) fn skips(&self) -> impl Iterator<Item = Lexeme> {
        (0..self.matches.len())
            .map(Lexeme::from_index)
            .filter(|skip| self.dfa.lexemes[skip.index()].sort == Sort::Skip)
    }

    /// For the texts that `lexeme` matches, itself and all that surely match them too, best first.
    pub(crate) fn ties(&self, lexeme: Lexeme) -> impl Iterator<Item = Vec<Lexeme>> {
        self.matches[lexeme.index()].iter().map(move |&state| {
            let matches = &self.dfa.states[state].matches;
            matches.all.iter().copied().filter(|&it| it == lexeme || matches.surely_has(it)).collect()
        })
    }

    /// A short and legible text of `lexeme`, with as few competitors as any has.
    pub(crate) fn sample(&self, lexeme: Lexeme) -> Option<String> {
        let facts = &self.dfa.lexemes[lexeme.index()];
        if facts.sort.is_literal() {
            return Some(facts.text.clone());
        }
        let routes = self.routes.get_or_init(|| self.find_routes());
        let betters =
            |state: StateId| self.dfa.states[state].matches.all.iter().position(|&other| other == lexeme);
        let reached = self.matches[lexeme.index()]
            .iter()
            .filter_map(|&state| Some((betters(state), routes[state]?.rank, state)));
        let steps = successors(routes[reached.min()?.2], |route| routes[route.from]);
        Some(steps.map(|route| route.character).collect::<Vec<_>>().into_iter().rev().collect())
    }

    /// Whether a skip matches one space.
    pub(crate) fn skips_space(&self) -> bool {
        let matched = &self.dfa.states[self.step(self.start, self.dfa.alphabet.class(' '))].matches.all;
        self.skips().any(|skip| matched.contains(&skip))
    }

    /// Whether it is certain that any text of `token`, followed by any text of `next`, starts with a longer
    /// text of `token`.
    pub(crate) fn swallows(&self, token: Lexeme, next: Lexeme) -> bool {
        let matches = |state: StateId, lexeme| self.dfa.states[state].matches.all.contains(&lexeme);
        let surely_matches = |state: StateId| self.dfa.states[state].matches.surely_has(token);
        let mut pending: Vec<_> =
            self.matches[token.index()].iter().map(|&state| (state, self.start)).collect();
        let mut seen = FxHashSet::default();
        while let Some((in_token, in_next)) = pending.pop() {
            for &(class, in_next) in &self.dfa.states[in_next].steps {
                let in_token = self.step(in_token, class);
                if surely_matches(in_token) || !(matches(in_next, next) || self.is_alive(in_next, next)) {
                    continue;
                }
                if matches(in_next, next) || !self.is_alive(in_token, token) || seen.len() > MOST_PAIRS {
                    return false;
                }
                if seen.insert((in_token, in_next)) {
                    pending.push((in_token, in_next));
                }
            }
        }
        true
    }

    fn is_alive(&self, state: StateId, lexeme: Lexeme) -> bool {
        self.alive[state].get_or_init(|| self.dfa.alive(state)).binary_search(&lexeme).is_ok()
    }

    fn step(&self, state: StateId, class: usize) -> StateId {
        let steps = &self.dfa.states[state].steps;
        steps.binary_search_by_key(&class, |step| step.0).map_or(DEAD, |place| steps[place].1)
    }

    fn find_routes(&self) -> Vec<Option<Route>> {
        let alphabet = &self.dfa.alphabet;
        let mut characters: Vec<_> = alphabet.samples.iter().map(|&sample| (usize::MAX, sample)).collect();
        for (rank, character) in
            LEGIBLE.chars().chain('a'..='z').chain('!'..='~').chain([' ', '\n']).enumerate()
        {
            let best = &mut characters[alphabet.class(character)];
            *best = (rank, character).min(*best);
        }
        let mut routes = vec![None; self.alive.len()];
        let mut pending = VecDeque::from([self.start]);
        let mut rank = 0;
        while let Some(from) = pending.pop_front() {
            let mut steps = self.dfa.states[from].steps.clone();
            steps.retain(|&(_, to)| routes[to].is_none() && to != self.start);
            steps.sort_unstable_by_key(|&(class, _)| characters[class]);
            for (class, to) in steps {
                routes[to].get_or_insert_with(|| {
                    pending.push_back(to);
                    rank += 1;
                    Route { rank, from, character: characters[class].1 }
                });
            }
        }
        routes
    }
}
