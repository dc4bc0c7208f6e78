//! What the checks ask of the automaton: texts that the lexemes match, and where they get in each other's way.

use std::{cell::OnceCell, collections::VecDeque};

use earley_runtime::tables::{Lexeme, Sort};
use rustc_hash::FxHashSet;

use super::{
    Lexer,
    dfa::{DEAD, Dfa, StateId},
};
use crate::bits::BitSet;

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
        let betters = |state: StateId| self.dfa.states[state].matches.all.iter().position(|&it| it == lexeme);
        self.best_text(lexeme, betters)
    }

    /// A short text that `winner` and `loser` both match, whatever follows, and on which `winner` ranks higher.
    pub(crate) fn tie(&self, winner: Lexeme, loser: Lexeme) -> Option<String> {
        self.best_text(loser, |state| {
            let matches = &self.dfa.states[state].matches;
            let mut betters = matches.all.iter().take_while(|&&it| it != loser);
            betters.position(|&it| it == winner).filter(|_| matches.surely_has(winner))
        })
    }

    /// A text that `lexeme` matches, and a longer one that begins with it, which `skip` matches and no token does.
    /// With `whole`, the skip must match the first text too.
    pub(crate) fn outruns(&self, skip: Lexeme, lexeme: Lexeme, whole: bool) -> Option<(String, String)> {
        let states = &self.dfa.states;
        let is_start = |&&state: &&StateId| {
            (!whole || states[state].matches.all.contains(&skip)) && self.is_alive(state, skip)
        };
        let starts: Vec<StateId> = self.matches[lexeme.index()].iter().filter(is_start).copied().collect();
        if starts.is_empty() {
            return None;
        }
        let routes = self.find_routes(&starts);
        let is_won = |&&state: &&StateId| {
            let matches = &states[state].matches.all;
            !matches.contains(&lexeme) && self.dfa.lexemes[matches[0].index()].sort == Sort::Skip
        };
        let ends = self.matches[skip.index()].iter().filter(is_won);
        let (_, end) = ends.filter_map(|&state| Some((routes[state]?.rank, state))).min()?;
        let (start, more) = spell(&routes, end);
        let text = spell(self.routes(), start).1;
        Some((text.clone(), text + &more))
    }

    /// Of the texts of `lexeme` whose state has a `cost`, the cheapest and then the most legible.
    fn best_text(&self, lexeme: Lexeme, cost: impl Fn(StateId) -> Option<usize>) -> Option<String> {
        let routes = self.routes();
        let states = self.matches[lexeme.index()].iter();
        let (_, _, state) = states.filter_map(|&it| Some((cost(it)?, routes[it]?.rank, it))).min()?;
        Some(spell(routes, state).1)
    }

    fn routes(&self) -> &[Option<Route>] {
        self.routes.get_or_init(|| self.find_routes(&[self.start]))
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

    /// For each other state that `starts` lead to, the last step of the best way there.
    fn find_routes(&self, starts: &[StateId]) -> Vec<Option<Route>> {
        let alphabet = &self.dfa.alphabet;
        let mut characters: Vec<_> = alphabet.samples.iter().map(|&sample| (usize::MAX, sample)).collect();
        for (rank, character) in
            LEGIBLE.chars().chain('a'..='z').chain('!'..='~').chain([' ', '\n']).enumerate()
        {
            let best = &mut characters[alphabet.class(character)];
            *best = (rank, character).min(*best);
        }
        let mut routes = vec![None; self.alive.len()];
        let mut pending = VecDeque::from(starts.to_vec());
        let is_start: BitSet = starts.iter().copied().collect();
        let mut rank = 0;
        while let Some(from) = pending.pop_front() {
            let mut steps = self.dfa.states[from].steps.clone();
            steps.retain(|&(_, to)| routes[to].is_none() && !is_start.contains(to));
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

/// The start from which `routes` lead to a state, and the text on the way.
fn spell(routes: &[Option<Route>], mut state: StateId) -> (StateId, String) {
    let mut characters = Vec::new();
    while let Some(route) = routes[state] {
        characters.push(route.character);
        state = route.from;
    }
    (state, characters.into_iter().rev().collect())
}
