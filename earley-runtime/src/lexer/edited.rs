//! The tokens of another source, with some left out and others put in.
//!
//! This is how the engine reads a repaired input, and how a suggestion is tried before it is made.

use super::{Guess, Source, TerminalSet, Token, is_line_end};
use crate::{
    deterministic::stack::Frame,
    inlined::Inlined,
    tables::{Lookahead, Mode, Skipped, State, Tables},
};

/// What follows a token of an edited input.
#[derive(Clone, Copy, Debug)]
pub enum Sequel {
    /// Whatever follows this token in the input as it was given.
    After(Token),
    /// This token, which that input does not have.
    Inserted(Token),
    /// Nothing: the parse is to stop.
    Stop,
}

/// Says how an input is edited.
pub trait Script {
    /// What follows a token. Like a source, it must give the same answer each time.
    fn sequel(&mut self, token: Token) -> Sequel;

    /// See [`Source::shifted`].
    fn shifted(&mut self, frames: &[Frame], top: State, last: Token);
}

/// A source that follows a [`Script`].
#[derive(Debug)]
pub struct Edited<'a, S, E> {
    pub tables: &'a Tables<'a>,
    /// Empty if the tokens come with no text.
    pub text: &'a str,
    pub source: &'a mut S,
    pub script: &'a mut E,
}

/// What tests see of a token that is inserted after `last`. It counts as having a gap before it.
#[inline]
pub fn inserted_lookahead(tables: &Tables<'_>, text: &str, last: Token, inserted: Token) -> Lookahead {
    let has_line_end =
        text.get(last.span.end..inserted.span.start).is_some_and(|gap| gap.contains(is_line_end));
    let skipped = if has_line_end { Skipped::LineBreak } else { Skipped::Gap };
    tables.lookaheads.numbering.of(inserted.terminal.index(), skipped)
}

impl<S: Source, E: Script> Source for Edited<'_, S, E> {
    #[inline(always)]
    fn plain(&self, token: Token) -> Token {
        Token { index: token.index, ..self.source.plain(token) }
    }

    fn guess(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        match self.script.sequel(after) {
            Sequel::After(after) => self.source.guess(after, mode),
            Sequel::Inserted(token) => Some(Guess { token, contested: false }),
            Sequel::Stop => None,
        }
    }

    #[inline(always)]
    fn guess_inlined<I: Inlined>(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        match self.script.sequel(after) {
            Sequel::After(after) => self.source.guess_inlined::<I>(after, mode),
            Sequel::Inserted(token) => Some(Guess { token, contested: false }),
            Sequel::Stop => None,
        }
    }

    #[inline(always)]
    fn lookahead(&mut self, last: Token, next: Token) -> Lookahead {
        if !self.tables.lookaheads.has_tests() {
            return Lookahead::plain(next.terminal);
        }
        match self.script.sequel(last) {
            Sequel::After(after) => self.source.lookahead(after, next),
            _ => inserted_lookahead(self.tables, self.text, last, next),
        }
    }

    #[inline(always)]
    fn shifted(&mut self, frames: &[Frame], top: State, last: Token) {
        self.script.shifted(frames, top, last);
    }

    fn may_guess(&self, after: Token) -> bool {
        self.source.may_guess(after)
    }

    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        match self.script.sequel(after) {
            Sequel::After(after) => self.source.read(after, takes),
            Sequel::Inserted(token) => takes.contains(token.terminal).then_some(token),
            Sequel::Stop => None,
        }
    }

    fn read_among(&mut self, after: Token, superset: &TerminalSet) -> Option<Token> {
        match self.script.sequel(after) {
            Sequel::After(after) => self.source.read_among(after, superset),
            _ => self.read(after, superset),
        }
    }
}
