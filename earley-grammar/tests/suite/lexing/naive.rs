//! The rules of lexing as the manual states them, each lexeme tried on its own by `regex-automata`.

use std::collections::BTreeSet;

use earley_grammar::cfg::{Cfg, Matcher, NonterminalId, Pattern, Symbol};
use earley_runtime::{ErrorKind, Span};
use regex_automata::{
    Anchored, MatchKind,
    dfa::{Automaton, StartKind, dense},
    nfa::thompson,
    util::{primitives::StateID, start},
};
use regex_syntax::hir::{Hir, HirKind};

use super::language::{CHARACTERS, character, to_slash};
use crate::support::random::Random;

const END: &str = "end of input";

/// An ambiguous grammar can double the stacks with each token, so no text is drawn that leads to more.
const MOST_STACKS: usize = 2000;

/// What there is to know of a text.
#[derive(Debug, Default)]
pub struct Reading {
    /// Each with the terminals that it was read as.
    pub tokens: Vec<(Vec<usize>, Span)>,
    /// The kind, the offset, and what was expected.
    pub error: Option<(ErrorKind, usize, Vec<String>)>,
    /// The name and start of each token that can come next or finish the text.
    pub expected: BTreeSet<(String, usize)>,
}

impl Reading {
    pub fn is_viable(&self) -> bool {
        !matches!(self.error, Some((ErrorKind::Unexpected, ..)))
    }
}

/// The stacks of nonterminals that are still to be read, top last.
type Stacks = BTreeSet<Vec<NonterminalId>>;

pub struct Naive<'g> {
    cfg: &'g Cfg,
    /// The terminals, then the skips.
    lexemes: Vec<Lexeme<'g>>,
}

impl<'g> Naive<'g> {
    pub fn new(cfg: &'g Cfg) -> Self {
        let terminals = cfg.terminals.iter().map(|terminal| match &terminal.matcher {
            Matcher::Literal { text, ignore_case } => {
                let source =
                    format!("(?{}i){}", if *ignore_case { "" } else { "-" }, regex_syntax::escape(text));
                Lexeme::new(&regex_syntax::parse(&source).unwrap(), None, usize::from(*ignore_case))
            }
            Matcher::Pattern(token) => Lexeme::new(&token.regex, Some(token), 2),
            Matcher::Given | Matcher::Layout => unreachable!("all terminals are lexed"),
        });
        let skips = cfg.skips.iter().map(|skip| Lexeme::new(&skip.regex, Some(skip), 3));
        Naive { cfg, lexemes: terminals.chain(skips).collect() }
    }

    /// A text that is viable up to its last few characters, if that far.
    pub fn text(&self, random: &mut Random) -> String {
        let mut text = String::new();
        let most = random.pick(&[4, 8, 12, 12, 24]);
        for _ in 0..random.between(0, most) {
            let repeats = if random.one_in(60) { 70 } else { 1 };
            let mut longer = (0..6).map(|_| text.clone() + &character(random).to_string().repeat(repeats));
            let is_viable =
                |text: &String| self.read_within(text, MOST_STACKS).is_some_and(|it| it.is_viable());
            text = longer.find(is_viable).unwrap_or(text);
        }
        text.extend((0..random.pick(&[0, 0, 1, 2])).map(|_| character(random)));
        text
    }

    pub fn read(&self, text: &str) -> Reading {
        self.read_within(text, usize::MAX).expect("there is no bound")
    }

    fn read_within(&self, text: &str, most_stacks: usize) -> Option<Reading> {
        let mut reading = Reading::default();
        let mut stacks = self.close(Stacks::from([vec![self.cfg.entries[0]]]));
        let mut after_skips = Vec::new();
        let (mut at, mut skipped) = (0, false);
        while at < text.len() {
            if stacks.len() > most_stacks {
                return None;
            }
            let place = Place { naive: self, stacks: &stacks, rest: &text[at..], skipped };
            let winner = place.winner();
            let length = winner.and_then(|(winner, opened)| place.whole(winner, opened));
            let open = winner.filter(|_| length.is_none()).map(|(winner, _)| winner);
            for lexeme in place.unfinished().into_iter().chain(open) {
                match self.cfg.terminals.get(lexeme) {
                    Some(terminal) => _ = reading.expected.insert((terminal.name.clone(), at)),
                    None => after_skips.push(self.next_names(&stacks, true)),
                }
            }
            match (winner, length) {
                (None, _) if at == 0 && text.starts_with('\u{feff}') => at = 3,
                (Some((winner, _)), Some(length)) if self.is_skip(winner) => {
                    (at, skipped) = (at + length, true)
                }
                (Some((winner, opened)), Some(length)) => {
                    let terminals: Vec<_> = [winner].into_iter().chain(place.twin(winner, opened)).collect();
                    stacks = terminals.iter().flat_map(|&terminal| self.take(&stacks, terminal)).collect();
                    reading.tokens.push((terminals, Span { start: at, end: at + length }));
                    (at, skipped) = (at + length, false);
                }
                _ => break,
            }
        }
        let next = self.next_names(&stacks, skipped);
        if at == text.len() {
            reading.expected.extend(next.iter().map(|name| (name.clone(), at)));
            reading.error =
                (!next.iter().any(|name| name == END)).then_some((ErrorKind::Incomplete, at, next));
        } else if reading.expected.is_empty() && after_skips.is_empty() {
            reading.error = Some((ErrorKind::Unexpected, at, next));
        } else {
            let after_skips = after_skips.into_iter().flatten().filter(|name| name != END);
            reading.expected.extend(after_skips.map(|name| (name, text.len())));
            let names: BTreeSet<_> = reading.expected.iter().map(|(name, _)| name.clone()).collect();
            reading.error = Some((ErrorKind::Incomplete, text.len(), names.into_iter().collect()));
        }
        Some(reading)
    }

    fn is_skip(&self, lexeme: usize) -> bool {
        lexeme >= self.cfg.terminals.len()
    }

    fn bodies(&self, stack: &[NonterminalId]) -> impl Iterator<Item = &[Symbol]> {
        self.cfg.rules.iter().filter(move |rule| Some(&rule.head) == stack.last()).map(|rule| &rule.body[..])
    }

    /// Adds the stacks that are left when the top matches nothing.
    fn close(&self, stacks: Stacks) -> Stacks {
        let pop =
            |stack: &Vec<_>| self.bodies(stack).any(<[_]>::is_empty).then(|| stack[..stack.len() - 1].into());
        stacks.into_iter().flat_map(|stack| std::iter::successors(Some(stack), pop)).collect()
    }

    fn take(&self, stacks: &Stacks, terminal: usize) -> Stacks {
        let mut next = Stacks::new();
        for stack in stacks {
            for body in self.bodies(stack).filter(|body| begins_with(body, terminal)) {
                let rest = body.iter().rev().filter_map(|part| match part {
                    Symbol::Nonterminal(nonterminal) => Some(nonterminal),
                    _ => None,
                });
                next.insert(stack[..stack.len() - 1].iter().chain(rest).copied().collect());
            }
        }
        self.close(next)
    }

    fn takes(&self, stacks: &Stacks, terminal: usize, skipped: bool) -> bool {
        !(skipped && self.lexemes[terminal].is_immediate())
            && stacks.iter().any(|stack| self.bodies(stack).any(|body| begins_with(body, terminal)))
    }

    fn next_names(&self, stacks: &Stacks, skipped: bool) -> Vec<String> {
        let terminals =
            (0..self.cfg.terminals.len()).filter(|&terminal| self.takes(stacks, terminal, skipped));
        let mut names: Vec<_> = terminals.map(|terminal| self.cfg.terminals[terminal].name.clone()).collect();
        names.extend(stacks.contains(&vec![]).then(|| END.into()));
        names.sort();
        names
    }
}

fn begins_with(body: &[Symbol], terminal: usize) -> bool {
    matches!(body, [Symbol::Terminal(first), ..] if first.index() == terminal)
}

/// Where a token is due.
struct Place<'a> {
    naive: &'a Naive<'a>,
    stacks: &'a Stacks,
    rest: &'a str,
    skipped: bool,
}

impl Place<'_> {
    fn all(&self) -> impl Iterator<Item = (usize, &Lexeme<'_>)> {
        self.naive.lexemes.iter().enumerate()
    }

    fn admits(&self, lexeme: usize) -> bool {
        if !self.naive.is_skip(lexeme) {
            return self.naive.takes(self.stacks, lexeme, self.skipped);
        }
        !self.naive.next_names(self.stacks, true).is_empty()
            && !self.all().any(|(index, token)| token.is_immediate() && self.length(index).is_some())
    }

    /// The length of the lexeme's match, if it competes.
    fn length(&self, index: usize) -> Option<usize> {
        let lexeme = &self.naive.lexemes[index];
        let length = lexeme.length(self.rest).filter(|_| self.admits(index))?;
        let is_barred = match lexeme.pattern {
            None => self.cuts_a_word(length),
            Some(token) => {
                let is_literal =
                    |other: &Lexeme| other.pattern.is_none() && other.length(self.rest) == Some(length);
                let literals: Vec<_> =
                    self.all().filter(|(_, other)| is_literal(other)).map(|(at, _)| at).collect();
                token.reserved
                    && !literals.is_empty()
                    && !token.soft.iter().any(|soft| literals.contains(&soft.index()))
            }
        };
        (!is_barred).then_some(length)
    }

    fn cuts_a_word(&self, length: usize) -> bool {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        self.rest[..length].ends_with(is_word)
            && self.rest[length..].starts_with(is_word)
            && self.all().any(|(_, token)| token.rank == 2 && token.length(self.rest) > Some(length))
    }

    fn winner(&self) -> Option<(usize, usize)> {
        let matches = self.all().filter_map(|(index, _)| Some((index, self.length(index)?)));
        let shortness = |index, opened| usize::MAX - self.whole(index, opened).unwrap_or(usize::MAX);
        matches.min_by_key(|&(index, opened)| (shortness(index, opened), self.naive.lexemes[index].rank))
    }

    fn whole(&self, lexeme: usize, opened: usize) -> Option<usize> {
        match self.naive.lexemes[lexeme].pattern {
            Some(Pattern { then: Some(_), .. }) => to_slash(self.rest, opened),
            _ => Some(opened),
        }
    }

    fn twin(&self, winner: usize, length: usize) -> Option<usize> {
        let is_soft = |token: &Pattern| token.soft.iter().any(|literal| literal.index() == winner);
        let mut tokens =
            self.all().filter(|(_, token)| token.pattern.is_some_and(is_soft)).map(|(index, _)| index);
        tokens.find(|&token| self.length(token).and_then(|opened| self.whole(token, opened)) == Some(length))
    }

    fn unfinished(&self) -> Vec<usize> {
        let unfinished =
            self.all().filter(|(index, lexeme)| lexeme.goes_on(self.rest) && self.admits(*index));
        unfinished.map(|(index, _)| index).collect()
    }
}

struct Lexeme<'g> {
    dfa: dense::DFA<Vec<u32>>,
    pattern: Option<&'g Pattern>,
    /// The lower wins a tie.
    rank: usize,
}

impl<'g> Lexeme<'g> {
    fn new(regex: &Hir, pattern: Option<&'g Pattern>, rank: usize) -> Self {
        let kind = if is_lazy(regex) { MatchKind::LeftmostFirst } else { MatchKind::All };
        let config = dense::Config::new().match_kind(kind).start_kind(StartKind::Anchored).accelerate(false);
        let nfa = thompson::Compiler::new().build_from_hir(regex).unwrap();
        Lexeme { dfa: dense::Builder::new().configure(config).build_from_nfa(&nfa).unwrap(), pattern, rank }
    }

    fn is_immediate(&self) -> bool {
        self.pattern.is_some_and(|token| token.immediate)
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

    fn length(&self, text: &str) -> Option<usize> {
        self.states(text).filter(|&(_, state)| self.accepts(state)).map(|(end, _)| end).last()
    }

    /// Whether some longer text has a match that reaches past this one.
    fn goes_on(&self, text: &str) -> bool {
        let mut pending: Vec<_> =
            self.states(text).filter(|&(end, _)| end == text.len()).map(|end| end.1).collect();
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

fn is_lazy(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Repetition(repeat) if !repeat.greedy)
        || regex.kind().subs().iter().any(is_lazy)
}
