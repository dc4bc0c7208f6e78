//! Tokens that the caller has already cut.

use alloc::vec::Vec;

use super::{
    Guess, Source, TerminalSet, Token,
    contest::next_terminals,
    wording::{quote, syntax_error},
};
use crate::{
    Error, Span,
    tables::{Mode, Symbol, Tables},
};

/// A list of tokens, and then the end of input.
#[derive(Debug)]
pub struct ListSource<'t, 'i> {
    tables: &'t Tables<'t>,
    tokens: &'i [Token],
    text: Option<&'i str>,
    /// The number of tokens that may be guessed.
    trusted: usize,
}

impl<'t, 'i> ListSource<'t, 'i> {
    pub fn new(tables: &'t Tables<'t>, tokens: &'i [Token], text: Option<&'i str>) -> Self {
        ListSource { tables, tokens, text, trusted: usize::MAX }
    }

    #[inline(always)]
    fn next(&self, after: Token) -> Token {
        let index = index_after(after);
        Token { index, ..self.tokens.get(index).copied().unwrap_or_else(|| self.end()) }
    }

    fn end(&self) -> Token {
        let end = self.text.map_or_else(|| self.tokens.last().map_or(0, |last| last.span.end), str::len);
        Token::new(Symbol::END, Span { start: end, end })
    }
}

#[inline(always)]
fn index_after(token: Token) -> usize {
    if token.terminal == Symbol::BEGIN { 0 } else { token.index + 1 }
}

impl Source for ListSource<'_, '_> {
    #[inline(always)]
    fn guess(&mut self, after: Token, _: Mode) -> Option<Guess> {
        let token = self.next(after);
        (token.twin.is_none() && token.index < self.trusted).then_some(Guess { token, contested: false })
    }

    fn may_guess(&self, _: Token) -> bool {
        true
    }

    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        let token = self.next(after);
        let mut readings = [token.terminal].into_iter().chain(token.twin).filter(|&one| takes.contains(one));
        Some(Token { terminal: readings.next()?, twin: readings.next(), ..token })
    }

    fn stray(&mut self, after: Token, _: &TerminalSet) -> Token {
        self.next(after)
    }

    fn distrust_after(&mut self, last: Token) {
        self.trusted = index_after(last);
    }

    fn continuations(&mut self, after: Token, takes: &TerminalSet) -> Vec<Symbol> {
        takes.iter().filter(|_| self.next(after).terminal == Symbol::END).collect()
    }

    fn explain(&mut self, after: Token, takes: &TerminalSet) -> Error {
        let Token { terminal, span, .. } = self.next(after);
        let spelling =
            self.text.and_then(|text| text.get(span.start..span.end)).filter(|text| !text.is_empty());
        let found = (terminal != Symbol::END).then(|| match spelling {
            Some(spelling) => quote(spelling),
            None if terminal.index() < Symbol::BUILT_IN => "a token that the grammar does not have".into(),
            None => self.tables.name(terminal).into(),
        });
        syntax_error(self.tables, span, next_terminals(&self.tables.lexer, takes, false), found.as_deref())
    }
}
