//! One literal, token or skip, matched on its own by `regex-automata`.

use std::collections::BTreeSet;

use earley_grammar::cfg::{Lookahead, Pattern};
use regex_automata::{
    Anchored, MatchKind,
    dfa::{Automaton, StartKind, dense},
    nfa::thompson,
    util::{primitives::StateID, start},
};
use regex_syntax::hir::Hir;

use super::language::{CHARACTERS, is_lazy};

pub struct Lexeme<'g> {
    branches: Vec<Branch<'g>>,
    pub pattern: Option<&'g Pattern>,
    /// The lower wins a tie.
    pub rank: usize,
}

impl<'g> Lexeme<'g> {
    pub fn literal(regex: &Hir, rank: usize) -> Self {
        Lexeme { branches: vec![Branch::new(regex, None)], pattern: None, rank }
    }

    pub fn pattern(pattern: &'g Pattern, rank: usize) -> Self {
        let mut branches: Vec<_> =
            pattern.branches.iter().map(|it| Branch::new(&it.regex, it.lookahead.as_ref())).collect();
        if branches.is_empty() {
            branches.push(Branch::new(&pattern.regex, None));
        }
        Lexeme { branches, pattern: Some(pattern), rank }
    }

    pub fn textless() -> Self {
        Lexeme { branches: Vec::new(), pattern: None, rank: usize::MAX }
    }

    pub fn is_immediate(&self) -> bool {
        self.pattern.is_some_and(|token| token.immediate)
    }

    /// Where its matches at the start of `text` end.
    pub fn ends(&self, text: &str) -> Vec<usize> {
        self.branches.iter().flat_map(|branch| branch.ends(text)).collect()
    }

    pub fn length(&self, text: &str) -> Option<usize> {
        self.ends(text).into_iter().max()
    }

    /// Whether some longer text has a match that reaches past this one, or one that ends with it on a condition.
    pub fn goes_on(&self, text: &str) -> bool {
        self.branches.iter().any(|branch| branch.goes_on(text))
    }
}

struct Branch<'g> {
    dfa: dense::DFA<Vec<u32>>,
    lookahead: Option<&'g Lookahead>,
}

impl<'g> Branch<'g> {
    fn new(regex: &Hir, lookahead: Option<&'g Lookahead>) -> Self {
        let kind = if is_lazy(regex) { MatchKind::LeftmostFirst } else { MatchKind::All };
        let config = dense::Config::new().match_kind(kind).start_kind(StartKind::Anchored).accelerate(false);
        let nfa = thompson::Compiler::new().build_from_hir(regex).unwrap();
        Branch { dfa: dense::Builder::new().configure(config).build_from_nfa(&nfa).unwrap(), lookahead }
    }

    /// The state after each character, for as long as one is alive, and where that is.
    fn states(&self, text: &str) -> impl Iterator<Item = (usize, StateID)> {
        let mut state = self.dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).unwrap();
        text.char_indices().map_while(move |(at, character)| {
            state = self.step(state, character);
            (!self.dfa.is_dead_state(state)).then_some((at + character.len_utf8(), state))
        })
    }

    fn step(&self, state: StateID, character: char) -> StateID {
        character.encode_utf8(&mut [0; 4]).bytes().fold(state, |state, byte| self.dfa.next_state(state, byte))
    }

    fn accepts(&self, state: StateID) -> bool {
        self.dfa.is_match_state(self.dfa.next_eoi_state(state))
    }

    fn ends(&self, text: &str) -> impl Iterator<Item = usize> {
        let is_followed_well = |&end: &usize| {
            self.lookahead.is_none_or(|Lookahead { negated, class }| {
                let is_in_class =
                    |next| class.iter().any(|range| (range.start()..=range.end()).contains(&next));
                text[end..].starts_with(is_in_class) != *negated
            })
        };
        self.states(text)
            .filter(|&(_, state)| self.accepts(state))
            .map(|(end, _)| end)
            .filter(is_followed_well)
    }

    fn goes_on(&self, text: &str) -> bool {
        let mut pending: Vec<_> =
            self.states(text).filter(|&(end, _)| end == text.len()).map(|end| end.1).collect();
        if self.lookahead.is_some() && pending.iter().any(|&state| self.accepts(state)) {
            return true;
        }
        let mut seen = BTreeSet::new();
        while let Some(state) = pending.pop() {
            for next in CHARACTERS.map(|character| self.step(state, character)) {
                if self.accepts(next) {
                    return true;
                }
                pending.extend(seen.insert(next).then_some(next));
            }
        }
        false
    }
}
