//! Any source behind a pointer, so that one slow copy of the parser serves them all.

use alloc::vec::Vec;

use super::{Guess, Source, TerminalSet, Token};
use crate::{
    Error,
    deterministic::stack::Frame,
    tables::{Lookahead, Mode, State, Symbol},
};

impl Source for &mut dyn Source {
    #[inline]
    fn guess(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        (**self).guess(after, mode)
    }

    #[inline]
    fn lookahead(&mut self, last: Token, next: Token) -> Lookahead {
        (**self).lookahead(last, next)
    }

    #[inline]
    fn shifted(&mut self, frames: &[Frame], top: State, last: Token) {
        (**self).shifted(frames, top, last)
    }

    #[inline]
    fn may_guess(&self, after: Token) -> bool {
        (**self).may_guess(after)
    }

    #[inline]
    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        (**self).read(after, takes)
    }

    #[inline]
    fn read_among(&mut self, after: Token, superset: &TerminalSet) -> Option<Token> {
        (**self).read_among(after, superset)
    }

    #[inline]
    fn stray(&mut self, after: Token, anything: &TerminalSet) -> Token {
        (**self).stray(after, anything)
    }

    #[inline]
    fn inserted(&mut self, after: Token, terminal: Symbol) -> Token {
        (**self).inserted(after, terminal)
    }

    #[inline]
    fn dropped(&mut self, before: Token, token: Token) -> Token {
        (**self).dropped(before, token)
    }

    #[inline]
    fn distrust_after(&mut self, last: Token) {
        (**self).distrust_after(last)
    }

    #[inline]
    fn gather_loose_ends(&mut self) {
        (**self).gather_loose_ends()
    }

    #[inline]
    fn continuations(&mut self, after: Token, takes: &TerminalSet) -> Vec<Symbol> {
        (**self).continuations(after, takes)
    }

    #[inline]
    fn explain(&mut self, after: Token, takes: &TerminalSet) -> Error {
        (**self).explain(after, takes)
    }
}
