//! Tokens from a whole text: guessed where that is enough, and read by the full rules where it is not.

use alloc::vec::Vec;

use super::{
    Guess, Source, TerminalSet, Token,
    contest::next_terminals,
    guess::Guesser,
    reader::{Cursor, Reader},
};
use crate::{
    Error, Span,
    inlined::{Inlined, Interpreted},
    tables::{Mode, Symbol, Tables},
};

/// The grammar's own lexer, on one text.
#[derive(Debug)]
pub(crate) struct TextSource<'t, 'i> {
    tables: &'t Tables<'t>,
    text: &'i str,
    guesser: Guesser<'t, 'i>,
    reader: Reader<'t, 'i>,
    cursor: Cursor,
}

impl<'t, 'i> TextSource<'t, 'i> {
    #[inline]
    pub(crate) fn new(tables: &'t Tables<'t>, text: &'i str) -> Self {
        let (guesser, reader) = (Guesser::new(tables, text), Reader::new(tables, text, 0));
        TextSource { tables, text, guesser, reader, cursor: Cursor::new() }
    }
}

impl Source for TextSource<'_, '_> {
    #[inline(always)]
    fn plain(&self, token: Token) -> Token {
        Token::new(token.terminal, token.span)
    }

    fn guess(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        self.guess_inlined::<Interpreted>(after, mode)
    }

    #[inline(always)]
    fn guess_inlined<I: Inlined>(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        self.guesser.guess::<I>(after.span.end, mode)
    }

    #[inline]
    fn may_guess(&self, after: Token) -> bool {
        self.guesser.is_thrifty(after.span.end)
    }

    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        self.cursor.follow(after.span.end);
        let token = self.reader.read(&mut self.cursor, takes).ok().or_else(|| {
            let end = Token::new(Symbol::END, Span { start: self.text.len(), end: self.text.len() });
            (self.reader.is_at_end(&self.cursor) && takes.contains(Symbol::END)).then_some(end)
        })?;
        self.guesser.overrule(token.span.end);
        Some(token)
    }

    fn stray(&mut self, after: Token, anything: &TerminalSet) -> Token {
        self.read(after, anything).unwrap_or_else(|| {
            let start = self.cursor.start;
            Token::new(Symbol::UNKNOWN, Span { start, end: self.reader.pass_unreadable(&mut self.cursor) })
        })
    }

    fn distrust_after(&mut self, last: Token) {
        self.guesser = Guesser::within(self.tables, self.text, last.span.end);
        self.reader.gather_loose_ends();
    }

    fn continuations(&mut self, after: Token, takes: &TerminalSet) -> Vec<Symbol> {
        self.reader.gather_loose_ends();
        self.read(after, takes);
        let unfinished = self.reader.finishers(&self.cursor, takes);
        if !self.reader.is_at_end(&self.cursor) {
            return unfinished;
        }
        next_terminals(&self.tables.lexer, takes, self.cursor.skipped).collect()
    }

    fn explain(&mut self, after: Token, takes: &TerminalSet) -> Error {
        self.reader.gather_loose_ends();
        self.read(after, takes);
        self.reader.error(&self.cursor, takes)
    }
}
