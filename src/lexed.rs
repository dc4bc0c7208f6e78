//! The output of the user's own lexer, as the engine reads it.

use alloc::vec::Vec;
use core::{fmt::Debug, ops::Range};

use earley_runtime::{
    Error, ErrorKind,
    lexer::{Input, Token},
    tables::Symbol,
};

use crate::generated::{Reads, convert::invalid_token};

/// `extern` tokens. A lexer's error stands among them as a token that no rule takes, so the engine finds
/// any syntax error that comes before it.
pub(crate) struct Lexed<K> {
    pub(crate) tokens: Vec<Token>,
    /// The user's token for each of `tokens`, if it was no error.
    pub(crate) values: Vec<Option<K>>,
    /// In the order of the input.
    pub(crate) errors: Vec<Error>,
}

impl<K> Lexed<K> {
    /// Reads up to the first item that no parse can pass.
    pub(crate) fn read<G: Reads<K>, E: Debug>(
        items: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Self {
        let mut lexed = Lexed::new();
        for item in items {
            if lexed.push::<G, E>(item) == Symbol::UNKNOWN {
                break;
            }
        }
        lexed
    }

    /// Reads every item, for a call that goes on after errors.
    pub(crate) fn read_all<G: Reads<K>, E: Debug>(
        items: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Self {
        let mut lexed = Lexed::new();
        items.into_iter().for_each(|item| _ = lexed.push::<G, E>(item));
        lexed
    }

    fn new() -> Self {
        Lexed { tokens: Vec::new(), values: Vec::new(), errors: Vec::new() }
    }

    /// Adds an item, and gives the terminal that it was read as.
    fn push<G: Reads<K>, E: Debug>(&mut self, item: (Result<K, E>, Range<usize>)) -> Symbol {
        let span = item.1.into();
        let value =
            item.0.map_err(|error| self.errors.push(Error::invalid(span, invalid_token(&error)))).ok();
        let terminal = value.as_ref().map_or(Symbol::UNKNOWN, G::terminal);
        self.tokens.push(Token { index: self.tokens.len(), ..Token::new(terminal, span) });
        self.values.push(value);
        terminal
    }

    pub(crate) fn input(&self) -> Input<'_> {
        Input::Tokens { tokens: &self.tokens, text: None }
    }

    /// The lexer's own error, if that is what the engine stopped at.
    pub(crate) fn explain(&self, error: Error) -> Error {
        match self.errors.binary_search_by_key(&error.span(), Error::span) {
            Ok(place) if error.kind() == ErrorKind::Unexpected => self.errors[place].clone(),
            _ => error,
        }
    }
}
