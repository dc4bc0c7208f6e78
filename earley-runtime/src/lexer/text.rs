//! Tokens from a whole text: guessed where that is enough, and read by the full rules where it is not.

use alloc::{boxed::Box, vec::Vec};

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
pub struct TextSource<'t, 'i> {
    tables: &'t Tables<'t>,
    text: &'i str,
    guesser: Guesser<'t, 'i>,
    /// Made when a guess first fails, so that a short text does not pay for it.
    exact: Option<Box<(Reader<'t, 'i>, Cursor)>>,
}

impl<'t, 'i> TextSource<'t, 'i> {
    #[inline]
    pub fn new(tables: &'t Tables<'t>, text: &'i str) -> Self {
        TextSource { tables, text, guesser: Guesser::new(tables, text), exact: None }
    }

    fn exact(&mut self) -> &mut (Reader<'t, 'i>, Cursor) {
        self.exact.get_or_insert_with(|| Box::new((Reader::new(self.tables, self.text, 0), Cursor::new())))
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
        let end = Token::new(Symbol::END, Span { start: self.text.len(), end: self.text.len() });
        let (reader, cursor) = self.exact();
        cursor.follow(after.span.end);
        let token = reader.read(cursor, takes).ok();
        let token =
            token.or_else(|| (reader.is_at_end(cursor) && takes.contains(Symbol::END)).then_some(end))?;
        self.guesser.overrule(token.span.end);
        Some(token)
    }

    fn stray(&mut self, after: Token, anything: &TerminalSet) -> Token {
        self.read(after, anything).unwrap_or_else(|| {
            let (reader, cursor) = self.exact();
            let start = cursor.start;
            Token::new(Symbol::UNKNOWN, Span { start, end: reader.pass_unreadable(cursor) })
        })
    }

    fn distrust_after(&mut self, last: Token) {
        self.guesser = Guesser::within(self.tables, self.text, last.span.end);
        self.exact().0.gather_loose_ends();
    }

    fn continuations(&mut self, after: Token, takes: &TerminalSet) -> Vec<Symbol> {
        self.exact().0.gather_loose_ends();
        self.read(after, takes);
        let lexer = &self.tables.lexer;
        let (reader, cursor) = self.exact();
        let unfinished = reader.finishers(cursor, takes);
        if !reader.is_at_end(cursor) {
            return unfinished;
        }
        next_terminals(lexer, takes, cursor.skipped).collect()
    }

    fn explain(&mut self, after: Token, takes: &TerminalSet) -> Error {
        self.exact().0.gather_loose_ends();
        self.read(after, takes);
        let (reader, cursor) = self.exact();
        reader.error(cursor, takes)
    }
}
