//! Any source behind a pointer, so that one slow copy of the parser serves them all.

use super::{Guess, Source, TerminalSet, Token};
use crate::{
    deterministic::stack::Frame,
    tables::{Lookahead, Mode, State},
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
}
