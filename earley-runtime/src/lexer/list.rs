//! Tokens that the caller has already cut.

use alloc::vec::Vec;

use super::{
    Diagnose, Guess, Source, TerminalSet, Token,
    contest::is_in_text,
    lookahead::skipped_between,
    wording::{quote, syntax_error},
};
use crate::{
    Error, Span,
    tables::{Lookahead, Mode, Skipped, Symbol, Tables, Variant},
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
    #[inline]
    pub fn new(tables: &'t Tables<'t>, tokens: &'i [Token], text: Option<&'i str>) -> Self {
        ListSource { tables, tokens, text, trusted: usize::MAX }
    }

    #[inline(always)]
    fn next(&self, after: Token) -> Token {
        let index = index_after(after);
        Token { index, ..self.tokens.get(index).copied().unwrap_or_else(|| self.end()) }
    }

    /// A gap goes by the tokens' ranges. It is a line break only if there is a text to show that.
    fn skipped(&self, last: Token, next: Token) -> Skipped {
        match self.text.map(|text| skipped_between(self.tables, text, last, next)) {
            Some(skipped) => skipped,
            None if last.span.end < next.span.start => Skipped::Gap,
            None => Skipped::Nothing,
        }
    }

    #[inline(never)]
    fn tested_lookahead(&self, last: Token, next: Token) -> Lookahead {
        // `next` has only the readings that the grammar takes, and a soft keyword's first is its literal.
        let (literal, following) = (self.next(last).terminal, self.next(next));
        let second = Some((following.terminal, self.skipped(next, following)));
        let variant = Variant { terminal: next.terminal, literal, second };
        self.tables.lookaheads.lookahead(variant, self.skipped(last, next))
    }

    #[inline]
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
        let index = index_after(after);
        let (terminal, span) = match self.tokens.get(index) {
            _ if index >= self.trusted => return None,
            Some(token) if token.twin.is_some() => return None,
            Some(token) => (token.terminal, token.span),
            None => (Symbol::END, self.end().span),
        };
        Some(Guess { token: Token { index, ..Token::new(terminal, span) }, contested: false })
    }

    #[inline(always)]
    fn plain(&self, token: Token) -> Token {
        Token { index: token.index, ..Token::new(token.terminal, token.span) }
    }

    #[inline(always)]
    fn lookahead(&mut self, last: Token, next: Token) -> Lookahead {
        if self.tables.lookaheads.has_tests() {
            self.tested_lookahead(last, next)
        } else {
            Lookahead::plain(next.terminal)
        }
    }

    fn may_guess(&self, _: Token) -> bool {
        true
    }

    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        let token = self.next(after);
        let skipped =
            if self.tables.lookaheads.has_tests() { self.skipped(after, token) } else { Skipped::Nothing };
        let is_taken =
            |&one: &Symbol| takes.contains_after(one, skipped) && !takes.forbids(token.terminal, skipped);
        let mut readings = [token.terminal].into_iter().chain(token.twin).filter(is_taken);
        Some(Token { terminal: readings.next()?, twin: readings.next(), ..token })
    }
}

impl Diagnose for ListSource<'_, '_> {
    fn stray(&mut self, after: Token, _: &TerminalSet) -> Token {
        self.next(after)
    }

    fn removed(&mut self, after: Token, span: Span) -> Token {
        let within = self.tokens.iter().enumerate().skip(index_after(after));
        let last = within.take_while(|(_, token)| token.span.start < span.end).last();
        last.map_or(after, |(index, _)| Token { index, ..Token::new(Symbol::UNKNOWN, span) })
    }

    fn distrust_after(&mut self, last: Token) {
        // `last` itself is read exactly, as it is in a text.
        self.trusted = index_after(last).saturating_sub(1);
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
        let skipped = self.skipped(after, self.next(after));
        let expected = takes.iter().filter(|&it| is_in_text(it) && takes.contains_after(it, skipped));
        syntax_error(self.tables, span, expected, found.as_deref())
    }
}
