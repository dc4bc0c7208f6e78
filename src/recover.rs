//! The parser's calls for input that may be no sentence.

use alloc::{string::String, vec, vec::Vec};
use core::{fmt, mem, ops::Range};

use earley_queries::recovery::{self, Insertions, Rebuilding, Recovery};
use earley_runtime::{
    Error, Span,
    builder::Builder,
    engine::Engine,
    inlined::Inlined,
    lexer::{Diagnose, Input},
};

use crate::{
    Parser,
    generated::{Builds, Context, Drive, Extern, Grammar, Reads, Stateful, Stateless, Text},
    lexed::{Extent, Lexed},
};

/// For a grammar that reads text.
impl<G: Grammar> Parser<G, Text, Stateless> {
    /// Reads the text, whatever mistakes it has. Gives the value of the likeliest repair, and every error.
    ///
    /// A repair drops tokens, inserts literals and `#[error]` tokens, and puts what cannot be read into `#[error]`
    /// alternatives. So does a value that is [`Invalid`](crate::ErrorKind::Invalid), unless another repair of about
    /// the same cost avoids it. The errors come in the order of the text, and the one that `parse` gives is among
    /// them; there is none exactly if `parse` succeeds.
    ///
    /// There is no value if no repair can finish the text, if a limit is reached, if an invalid value lies within
    /// no item that has an `#[error]` alternative, or if a text that needs no repair is ambiguous.
    #[must_use]
    pub fn recover<'i, T>(&mut self, text: &'i str) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T>,
    {
        self.recover_text(text, &mut (), Rebuilding::Freely, &mut |()| {})
    }
}

/// For a grammar that reads text and has a `state`.
impl<G: Grammar> Parser<G, Text, Stateful> {
    /// As without a state. The text is checked before any action runs, so `state` sees only the actions of
    /// the repaired text, and each once. For that reason no second repair is tried if one of them fails:
    /// see [`recover_with_undo`](Self::recover_with_undo).
    #[must_use]
    pub fn recover<'i, T, S: ?Sized>(&mut self, text: &'i str, state: &mut S) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, S>,
    {
        self.recover_text(text, state, Rebuilding::Never, &mut |_| {})
    }

    /// As `recover`, but if an action fails on the repaired text, a few other repairs of about the same cost are tried.
    /// Before each, `undo` must put `state` back as it was at the call.
    ///
    /// This finds the better repair where actions refuse what the grammar allows, as by a symbol table.
    #[must_use]
    pub fn recover_with_undo<'i, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        state: &mut S,
        mut undo: impl FnMut(&mut S),
    ) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, S>,
    {
        self.recover_text(text, state, Rebuilding::AfterUndo, &mut undo)
    }
}

/// For a grammar that reads text, with or without a `state`.
impl<G: Grammar, A> Parser<G, Text, A> {
    /// Covers the text with the fewest complete items and stray tokens, and gives the name and span of each.
    ///
    /// A token is named as errors spell it, and text that is no token by itself, in quotes. Where several
    /// items have the same text, the name is the entry point's, or else that of the first declared.
    ///
    /// # Errors
    ///
    /// Only a limit.
    pub fn fragments(&mut self, text: &str) -> Result<Vec<(String, Span)>, Error> {
        recovery::fragments(&mut self.engine, G::start(), Input::Text(text))
    }

    /// Calls `undo` before each tree but the first.
    pub(crate) fn recover_text<'i, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        state: &mut S,
        rebuilding: Rebuilding,
        undo: &mut dyn FnMut(&mut S),
    ) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, S>,
    {
        let mut recovery = Recovery::of_text(G::start(), text, Insertions::Textless, rebuilding);
        loop {
            let context = Context::new(text, &mut [], state, &self.engine.limits);
            let value = G::build(context, Recover { engine: &mut self.engine, recovery: &mut recovery }).ok();
            if !recovery.wants_another() {
                return (value, recovery.into_errors());
            }
            drop(value);
            undo(state);
        }
    }
}

/// For a grammar that reads `extern` tokens.
impl<G: Grammar> Parser<G, Extern, Stateless> {
    /// As for text. A repair inserts only tokens that have no value. An `Err` among the tokens is dropped, and
    /// is an [`Invalid`](crate::ErrorKind::Invalid) error.
    #[must_use]
    pub fn recover<'i, T, K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Reads<K> + Builds<'i, T, (), K>,
    {
        self.recover_tokens(tokens, &mut ())
    }
}

/// For a grammar that reads `extern` tokens and has a `state`.
impl<G: Grammar> Parser<G, Extern, Stateful> {
    /// As without a state, which sees only the actions of the repaired input, and each once.
    #[must_use]
    pub fn recover<'i, T, S: ?Sized, K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        state: &mut S,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Reads<K> + Builds<'i, T, S, K>,
    {
        self.recover_tokens(tokens, state)
    }
}

/// For a grammar that reads `extern` tokens, with or without a `state`.
impl<G: Grammar, A> Parser<G, Extern, A> {
    /// As for text. An `Err` among the tokens is a stray token.
    ///
    /// # Errors
    ///
    /// Only a limit.
    pub fn fragments<K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Result<Vec<(String, Span)>, Error>
    where
        G: Reads<K>,
    {
        self.with_tokens(tokens, Extent::Whole, |parser, lexed| {
            recovery::fragments(&mut parser.engine, G::start(), lexed.input())
        })
    }

    pub(crate) fn recover_tokens<'i, T, S: ?Sized, K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        state: &mut S,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Reads<K> + Builds<'i, T, S, K>,
    {
        self.with_tokens(tokens, Extent::Whole, |parser, lexed| Ok(parser.recover_lexed(lexed, state)))
            .unwrap_or_else(|limit| (None, vec![limit]))
    }

    fn recover_lexed<'i, T, S: ?Sized, K>(
        &mut self,
        lexed: &mut Lexed<K>,
        state: &mut S,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, S, K>,
    {
        let mut values = mem::take(&mut lexed.values);
        // The tokens' values move into the tree, so only one is built.
        let mut recovery = Recovery::of_tokens(G::start(), &lexed.tokens, None);
        let context = Context::new("", &mut values, state, &self.engine.limits);
        let value = G::build(context, Recover { engine: &mut self.engine, recovery: &mut recovery }).ok();
        (value, recovery.into_errors().into_iter().map(|error| lexed.explain(error)).collect())
    }
}

/// Builds one tree of a recovery, with a builder of known type, so that its actions inline into the loop.
struct Recover<'r, 'a, S> {
    engine: &'r mut Engine,
    recovery: &'r mut Recovery<'a, S>,
}

impl<S: Diagnose> Drive<()> for Recover<'_, '_, S> {
    fn drive<I: Inlined>(self, builder: &mut impl Builder) -> Result<(), ()> {
        self.recovery.build::<I>(self.engine, builder).then_some(()).ok_or(())
    }
}
