//! Finds the longest match of every lexeme at one place, in time linear over a whole text.
//!
//! A scan may run far past the token that wins (`a+b` beside `a`), and the next scan would cover the same
//! ground. So long scans leave what they found at evenly spaced posts, and a scan that reaches a post in
//! the same state as an earlier one takes over its findings (after Reps, "Maximal-munch tokenization in
//! linear time"). What the grammar takes plays no part, so the findings hold for every later scan.

use alloc::{collections::BTreeMap, sync::Arc, vec::Vec};

use crate::tables::{LexState, Lexeme, LexerTables, Mode};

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
}

impl Scan {
    pub const fn new() -> Scan {
        Scan { state: LexState::DEAD, at: 0, matches: Vec::new() }
    }

    pub fn restart(&mut self, lexer: &LexerTables<'_>, start: usize) {
        self.state = lexer.start(Mode::ALL, false);
        self.at = start;
        self.matches.clear();
    }

    /// Reads until nothing can match or the text ends. `posts` must know only of this text.
    pub fn run(&mut self, lexer: &LexerTables<'_>, text: &str, posts: &mut Posts) {
        if self.state == LexState::DEAD {
            return;
        }
        let mut passed = Vec::new();
        // Most tokens are short, and should not pay for a post that happens to stand within them.
        let mut post = (self.at + STRIDE / 2).next_multiple_of(STRIDE);
        while self.run_to(lexer, text, post) && self.at < text.len() {
            if let Some(earlier) = posts.0.get(&(self.at, self.state)) {
                self.take_over(earlier);
                break;
            }
            passed.push((self.at, self.state));
            post += STRIDE;
        }
        if !passed.is_empty() {
            let findings = Arc::new(self.clone());
            posts.0.extend(passed.into_iter().map(|post| (post, Arc::clone(&findings))));
        }
    }

    /// Reads the characters that start before `limit`, and says whether anything may still match.
    fn run_to(&mut self, lexer: &LexerTables<'_>, text: &str, limit: usize) -> bool {
        let text = &text[..(limit..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len())];
        while let Some(character) = text[self.at..].chars().next() {
            self.state = lexer.step(self.state, character);
            if self.state == LexState::DEAD {
                return false;
            }
            self.at = lexer.pass_loop(self.state, text.as_bytes(), self.at + character.len_utf8());
            for lexeme in lexer.matched(self.state) {
                self.note(Match { lexeme, end: self.at });
            }
        }
        true
    }

    fn take_over(&mut self, earlier: &Scan) {
        for &found in &earlier.matches {
            if found.end > self.at {
                self.note(found);
            }
        }
        (self.state, self.at) = (earlier.state, earlier.at);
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
pub struct Posts(BTreeMap<(usize, LexState), Arc<Scan>>);

impl Posts {
    pub const fn new() -> Posts {
        Posts(BTreeMap::new())
    }

    pub fn forget_before(&mut self, at: usize) {
        while let Some(post) = self.0.first_entry().filter(|post| post.key().0 < at) {
            post.remove();
        }
    }
}
