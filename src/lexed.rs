//! The output of the user's own lexer, as the engine reads it.
//!
//! The tokens are collected before they are parsed, since the engine reads its input again to word an error.
//! They count against `max_memory`.

use alloc::vec::Vec;
use core::{fmt::Debug, ops::Range};

use earley_runtime::{
    Error, ErrorKind, Span,
    lexer::{Input, Token},
    limits::{KEPT_BYTES, Limit, Limits},
    tables::Symbol,
};

use crate::generated::{Reads, convert::invalid_token};

/// Tokens are charged to `max_memory` in whole blocks of this size, so a short input is charged nothing.
const BLOCK_BYTES: usize = 1 << 16;

/// About what an [`Error`] takes beside its message.
const ERROR_BYTES: usize = 256;

/// The tokens between two checks for cancellation.
const BATCH: usize = 1 << 15;

/// How much of the lexer's output a call needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Up to the first item that no parse can pass.
    ToFirstError,
    /// Every item, for a call that goes on after errors.
    Whole,
}

/// `extern` tokens. A lexer's error stands among them as a token that no rule takes, so the engine finds
/// any syntax error that comes before it.
pub(crate) struct Lexed<K> {
    pub(crate) tokens: Vec<Token>,
    /// By place in `tokens`, the user's tokens that have a value to build. It ends with the last of them.
    pub(crate) values: Vec<Option<K>>,
    /// In the order of the input.
    errors: Vec<Error>,
    error_bytes: usize,
}

impl<K> Lexed<K> {
    const TOKEN_BYTES: usize = size_of::<Token>() + size_of::<Option<K>>();

    /// Starts with no tokens, in an empty buffer.
    #[inline]
    pub(crate) fn new(tokens: Vec<Token>) -> Self {
        Lexed { tokens, values: Vec::new(), errors: Vec::new(), error_bytes: 0 }
    }

    /// The buffer, emptied for the next call, unless it is too large to keep.
    #[inline]
    pub(crate) fn into_buffer(mut self) -> Vec<Token> {
        self.tokens.clear();
        if self.tokens.capacity() <= KEPT_BYTES / size_of::<Token>() { self.tokens } else { Vec::new() }
    }

    /// Reads the items, and deducts their memory from what the engine may use.
    #[inline]
    pub(crate) fn collect<G: Reads<K>, E: Debug>(
        &mut self,
        items: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        extent: Extent,
        limits: &mut Limits,
    ) -> Result<(), Error> {
        // The limits are checked only when there are this many tokens.
        let mut room = self.tokens.capacity().min(BLOCK_BYTES / Self::TOKEN_BYTES);
        for (item, range) in items {
            let (index, span) = (self.tokens.len(), Span::from(range));
            if index >= room {
                room = self.make_room(limits).map_err(|limit| limits.error(limit, span))?;
            }
            let terminal = item.as_ref().map_or(Symbol::UNKNOWN, G::terminal);
            self.tokens.push(Token { index, ..Token::new(terminal, span) });
            match item {
                Ok(value) if G::start().tables.action(terminal).is_some() => self.keep(index, value),
                Ok(_) => {}
                Err(error) => {
                    self.refuse(span, &error);
                    room = 0;
                }
            }
            if terminal == Symbol::UNKNOWN && extent == Extent::ToFirstError {
                break;
            }
        }
        let charged = self.bytes() / BLOCK_BYTES * BLOCK_BYTES;
        if charged > KEPT_BYTES {
            self.tokens.shrink_to_fit();
            self.values.shrink_to_fit();
        }
        limits.charge_input(charged);
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.tokens.len() * Self::TOKEN_BYTES + self.error_bytes
    }

    /// Grows the buffer, though never past the limit, and says how many tokens may be read before the next call.
    #[cold]
    fn make_room(&mut self, limits: &Limits) -> Result<usize, Limit> {
        let count = self.tokens.len();
        if count >= BATCH {
            limits.check_cancel()?;
        }
        let spare = limits.max_memory().saturating_add(BLOCK_BYTES).saturating_sub(self.bytes());
        let allowed = spare / Self::TOKEN_BYTES;
        if allowed == 0 {
            return Err(Limit::Memory);
        }
        if count == self.tokens.capacity() {
            self.tokens.reserve_exact(count.max(16).min(allowed));
        }
        Ok(self.tokens.capacity().min(count + allowed.min(BATCH)))
    }

    #[inline]
    fn keep(&mut self, index: usize, value: K) {
        if index >= self.values.capacity() {
            let wanted = (2 * index).max(32).min(self.tokens.capacity());
            self.values.reserve_exact(wanted - self.values.len());
        }
        self.values.resize_with(index, || None);
        self.values.push(Some(value));
    }

    #[cold]
    fn refuse(&mut self, span: Span, error: &dyn Debug) {
        let error = Error::invalid(span, invalid_token(error));
        self.error_bytes += ERROR_BYTES + 2 * error.message().len();
        self.errors.push(error);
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
