//! Finds the next token together with the set that takes it.
//!
//! Only the tokens that the grammar takes compete for the text, and finding those costs an unfiltered step. So the
//! lexer guesses first, and a guess that a step takes is right.

use alloc::vec::Vec;

use super::sets::{Finished, Sets};
use crate::{
    Error,
    lexer::{Diagnose, Source, TerminalSet, Token},
    limits::Limit,
    tables::{Conditions, Lookahead, Mode, Symbol, Tables},
};

/// What [`Sets::step_to_next`] needs of a lexer. Every [`Source`] has it, and so has the lexer of a stream.
pub trait NextToken {
    /// As [`Source::guess`].
    fn guess_after(&mut self, last: Token, mode: Mode) -> Option<Token>;

    /// As [`Source::read`].
    fn read_after(&mut self, last: Token, takes: &TerminalSet) -> Option<Token>;

    /// As [`Source::lookahead`], unless that depends on text that has not come yet.
    fn lookahead_of(&mut self, last: Token, next: Token) -> Option<Lookahead>;
}

impl<S: Source + ?Sized> NextToken for S {
    #[inline(always)]
    fn guess_after(&mut self, last: Token, mode: Mode) -> Option<Token> {
        Some(self.may_guess(last).then(|| self.guess(last, mode))??.token)
    }

    #[inline(always)]
    fn read_after(&mut self, last: Token, takes: &TerminalSet) -> Option<Token> {
        self.read(last, takes)
    }

    #[inline(always)]
    fn lookahead_of(&mut self, last: Token, next: Token) -> Option<Lookahead> {
        Some(self.lookahead(last, next))
    }
}

impl Sets {
    /// Finds the token after `last`, and leaves the set that takes it ready to commit. `guessed` is a guess that
    /// has been made already. If there is no such token, [`Sets::explain`] gives the error.
    #[inline]
    pub fn step_to_next<S: NextToken + ?Sized>(
        &mut self,
        tables: &Tables<'_>,
        source: &mut S,
        finished: Finished,
        last: Token,
        guessed: Option<Token>,
    ) -> Result<Option<Token>, Limit> {
        // What follows a soft keyword is what follows either of its readings, which no mode is made for.
        let guess = guessed.or_else(|| {
            last.twin.is_none().then(|| source.guess_after(last, tables.mode_after(last.terminal)))?
        });
        if let Some(next) = guess
            && let Some(lookahead) = source.lookahead_of(last, next)
            && self.step_to(tables, finished, next, lookahead)?
        {
            return Ok(Some(next));
        }
        self.step_to_exact(tables, source, finished, last)
    }

    /// The same, with no guess.
    #[inline]
    pub fn step_to_exact<S: NextToken + ?Sized>(
        &mut self,
        tables: &Tables<'_>,
        source: &mut S,
        finished: Finished,
        last: Token,
    ) -> Result<Option<Token>, Limit> {
        let Some(next) = source.read_after(last, self.expected(tables, finished)?) else { return Ok(None) };
        let Some(lookahead) = source.lookahead_of(last, next) else { return Ok(None) };
        if self.is_explaining && tables.lookaheads.begins_pair(lookahead) {
            self.after_pair =
                self.expected_after_pair(tables, finished, next, lookahead)?.map(|takes| (next, takes));
        }
        if self.step_to(tables, finished, next, lookahead)? {
            return Ok(Some(next));
        }
        self.takes.refuse(next.terminal);
        Ok(None)
    }

    /// Makes the steps from now on keep what [`Sets::explain`] needs.
    #[inline]
    pub fn begin_explaining(&mut self) {
        (self.is_explaining, self.after_pair) = (true, None);
    }

    /// What the begun rules need after `last`, which is on top of the chart, whatever comes next.
    pub fn awaited(&mut self, tables: &Tables<'_>, last: Token) -> Result<Vec<Symbol>, Limit> {
        let finished = self.scan(last);
        self.make_set(tables, finished, Lookahead::ANY, Conditions::ALL)?;
        Ok(self.fresh.iter().map(|item| item.awaits).collect())
    }

    /// The error where [`Sets::step_to_next`] has found no token after `last`, with no line or column yet.
    pub fn explain<S: Diagnose + ?Sized>(&self, source: &mut S, last: Token) -> Error {
        match &self.after_pair {
            // A pair that a test refuses is at fault only from its second token on.
            Some((first, takes)) if first.span.end >= last.span.end => source.explain(*first, takes),
            _ => source.explain(last, &self.takes),
        }
    }
}
