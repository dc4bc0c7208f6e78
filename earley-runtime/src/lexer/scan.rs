//! Finds the longest match of every lexeme at one place, in time linear over a whole text.
//!
//! A scan may run far past the token that wins (`a+b` beside `a`), and the next scan would cover the same
//! ground. So long scans leave what they found at evenly spaced posts, and a scan that reaches a post in
//! the same state as an earlier one takes over its findings (after Reps, "Maximal-munch tokenization in
//! linear time"). What the grammar takes plays no part, so the findings hold for every later scan.

use alloc::{collections::VecDeque, vec::Vec};

use crate::{
    shared::Shared,
    tables::{LexState, Lexeme, LexerTables, Mode, Verdict},
};

/// The bytes between posts.
const STRIDE: usize = 64;

/// The longest match of one lexeme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Match {
    pub lexeme: Lexeme,
    pub end: usize,
}

/// One run of the automaton. It can go on when the text has grown.
#[derive(Clone, Debug)]
pub struct Scan {
    /// Dead, unless the scan has reached the end of the text.
    pub state: LexState,
    /// How far it has read.
    pub at: usize,
    /// At most one for each lexeme.
    pub matches: Vec<Match>,
    /// If some of `matches` hold only because the text ends: the matches without those.
    certain: Option<Vec<Match>>,
}

impl Scan {
    pub const fn new() -> Scan {
        Scan { state: LexState::DEAD, at: 0, matches: Vec::new(), certain: None }
    }

    pub fn restart(&mut self, lexer: &LexerTables<'_>, start: usize) {
        self.state = lexer.start(Mode::ALL, false);
        self.at = start;
        self.matches.clear();
        self.certain = None;
    }

    /// Adjusts to a text that has lost its first `bytes`.
    pub fn shift(&mut self, bytes: usize) {
        self.at -= bytes;
        self.matches.iter_mut().chain(self.certain.iter_mut().flatten()).for_each(|found| found.end -= bytes);
    }

    /// Reads until nothing can match or the text ends. `posts` must know only of this text.
    pub fn run(&mut self, lexer: &LexerTables<'_>, text: &str, posts: &mut Posts) {
        if self.state == LexState::DEAD {
            return;
        }
        if let Some(certain) = self.certain.take() {
            self.matches = certain;
        }
        let mut passed = Vec::new();
        // Most tokens are short, and should not pay for a post that happens to stand within them.
        let mut post = (self.at + STRIDE / 2).next_multiple_of(STRIDE);
        while self.run_to(lexer, text, post) && self.at < text.len() {
            if let Some(earlier) = posts.get(self.at, self.state) {
                self.take_over(earlier);
                break;
            }
            passed.push((self.at, self.state));
            post += STRIDE;
        }
        if !passed.is_empty() {
            let findings = Shared::new(self.clone());
            for (at, state) in passed {
                posts.insert(Visit { at, state, scan: Shared::clone(&findings) });
            }
        }
        if lexer.verdict(self.state).has(Verdict::CONTEXT) {
            self.certain = Some(self.matches.clone());
            self.note_matches(lexer, None);
        }
    }

    /// Reads the characters that start before `limit`, and says whether anything may still match.
    fn run_to(&mut self, lexer: &LexerTables<'_>, text: &str, limit: usize) -> bool {
        let text = &text[..(limit..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())];
        while let Some(character) = text[self.at..].chars().next() {
            // Matches that depend on the next character are noted when it comes, and may end anywhere in a loop.
            if lexer.verdict(self.state).has(Verdict::CONTEXT) {
                self.note_matches(lexer, Some(character));
            }
            self.state = lexer.step(self.state, character);
            if self.state == LexState::DEAD {
                return false;
            }
            self.at += character.len_utf8();
            if !lexer.verdict(self.state).has(Verdict::CONTEXT) {
                self.at = lexer.pass_loop(self.state, text.as_bytes(), self.at);
                self.note_matches(lexer, None);
            }
        }
        true
    }

    fn take_over(&mut self, earlier: &Scan) {
        for &found in &earlier.matches {
            if found.end >= self.at {
                self.note(found);
            }
        }
        (self.state, self.at) = (earlier.state, earlier.at);
    }

    fn note_matches(&mut self, lexer: &LexerTables<'_>, next: Option<char>) {
        lexer.matched(self.state, next).for_each(|lexeme| self.note(Match { lexeme, end: self.at }));
    }

    fn note(&mut self, found: Match) {
        match self.matches.iter_mut().find(|shorter| shorter.lexeme == found.lexeme) {
            Some(shorter) => *shorter = found,
            None => self.matches.push(found),
        }
    }
}

/// For a place and a state, a finished scan that passed there.
#[derive(Debug, Default)]
pub struct Posts {
    /// For each post from `first` on, the scans that passed it, each in another state.
    visits: VecDeque<Vec<Visit>>,
    first: usize,
}

#[derive(Debug)]
struct Visit {
    /// The first character boundary from the post on.
    at: usize,
    state: LexState,
    scan: Shared<Scan>,
}

impl Posts {
    #[inline]
    pub const fn new() -> Posts {
        Posts { visits: VecDeque::new(), first: 0 }
    }

    pub fn forget_before(&mut self, at: usize) {
        while self.first < at / STRIDE && self.visits.pop_front().is_some() {
            self.first += 1;
        }
    }

    fn get(&self, at: usize, state: LexState) -> Option<&Scan> {
        let visits = self.visits.get((at / STRIDE).checked_sub(self.first)?)?;
        visits.iter().find(|visit| visit.at == at && visit.state == state).map(|visit| &*visit.scan)
    }

    fn insert(&mut self, visit: Visit) {
        let post = visit.at / STRIDE;
        if self.visits.is_empty() {
            self.first = post;
        }
        while post < self.first {
            self.visits.push_front(Vec::new());
            self.first -= 1;
        }
        while self.first + self.visits.len() <= post {
            self.visits.push_back(Vec::new());
        }
        self.visits[post - self.first].push(visit);
    }
}
