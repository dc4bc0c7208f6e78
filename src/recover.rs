//! The parser's calls for input that may be no sentence.

use alloc::{string::String, vec, vec::Vec};
use core::{fmt, mem, ops::Range};

use earley_queries::recovery::{self, MOST_TRIES};
use earley_runtime::{Error, Span, builder::Builder, lexer::Input};

use crate::{
    Parser,
    generated::{Builds, Context, Extern, Grammar, Reads, Stateful, Stateless, Text},
    lexed::{Extent, Lexed},
};

/// For a grammar that reads text.
impl<G: Grammar> Parser<G, Text, Stateless> {
    /// Reads the text, whatever mistakes it has. Gives the value of the cheapest repair, and every error.
    ///
    /// A repair drops tokens, inserts literals, and puts what cannot be read into `#[error]` variants. Each
    /// token that it touches costs 1. Each error stands where parsing stopped, and the first is the one that
    /// `parse` gives; there is none exactly if `parse` succeeds.
    ///
    /// If an action fails on the repaired text, a few other repairs of the same cost are tried.
    ///
    /// There is no value if no repair can finish the text, if a limit is reached, or if the last error is
    /// [`Invalid`](crate::ErrorKind::Invalid) or [`Ambiguous`](crate::ErrorKind::Ambiguous).
    #[must_use]
    pub fn recover<'i, T>(&mut self, text: &'i str) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T>,
    {
        match self.parse(text) {
            Ok(value) => (Some(value), Vec::new()),
            Err(error) => self.repair_text(text, &mut (), error, Some(&mut |()| {})),
        }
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
        self.recover_text(text, state, None)
    }

    /// As `recover`, but if an action fails on the repaired text, a few other repairs of the same cost are tried.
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
        self.recover_text(text, state, Some(&mut undo))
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

    /// Checks the text before any action runs.
    pub(crate) fn recover_text<'i, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        state: &mut S,
        undo: Option<&mut dyn FnMut(&mut S)>,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, S>,
    {
        match self.recognize(text) {
            Ok(()) => unrepaired(self.parse_text(text, state)),
            Err(error) => self.repair_text(text, state, error, undo),
        }
    }

    #[cold]
    fn repair_text<'i, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        state: &mut S,
        error: Error,
        mut undo: Option<&mut dyn FnMut(&mut S)>,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, S>,
    {
        let (mut value, mut has_run, tries) = (None, false, if undo.is_some() { MOST_TRIES } else { 1 });
        let (_, errors) = recovery::repair(
            &mut self.engine,
            G::start(),
            Input::Text(text),
            error,
            tries,
            &mut |engine, tokens| {
                if mem::replace(&mut has_run, true)
                    && let Some(undo) = &mut undo
                {
                    undo(state);
                }
                let context = Context::new(text, &mut [], state, &engine.limits);
                value = Some(G::build(context, |builder: &mut dyn Builder| {
                    recovery::parse_repaired(engine, G::start(), tokens, Some(text), builder)
                })?);
                Ok(())
            },
        );
        (value, errors)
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
        let Err(error) = self.engine.recognize(G::start(), lexed.input()) else {
            return unrepaired(self.parse_lexed(lexed, state));
        };
        let (mut value, mut given) = (None, mem::take(&mut lexed.values));
        // The tokens' values move into the tree, so there is only one try.
        let (_, errors) =
            recovery::repair(&mut self.engine, G::start(), lexed.input(), error, 1, &mut |engine, tokens| {
                let mut values: Vec<_> =
                    tokens.iter().map(|token| given.get_mut(token.index)?.take()).collect();
                let context = Context::new("", &mut values, state, &engine.limits);
                value = Some(G::build(context, |builder: &mut dyn Builder| {
                    recovery::parse_repaired(engine, G::start(), tokens, None, builder)
                })?);
                Ok(())
            });
        (value, errors.into_iter().map(|error| lexed.explain(error)).collect())
    }
}

fn unrepaired<T>(parsed: Result<T, Error>) -> (Option<T>, Vec<Error>) {
    parsed.map_or_else(|error| (None, vec![error]), |value| (Some(value), Vec::new()))
}
