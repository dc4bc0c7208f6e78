//! The calls that build values, for a grammar with `#[earley::arena]`. Each takes the arena after the input,
//! and is otherwise the call of the same name for any grammar.

#![allow(clippy::missing_errors_doc, reason = "the calls without an arena say it")]

use alloc::vec::Vec;
use core::{fmt::Debug, iter, ops::Range};

use earley_queries::recovery::Rebuilding;
use earley_queries::trees::Trees;
use earley_runtime::Error;

use crate::{
    Arena, Forest, Parser,
    generated::{Builds, Extern, Grammar, InArena, Reads, Stateful, Stateless, Text, WithArena},
};

/// For a grammar that reads text and has an arena.
impl<G: Grammar> Parser<G, Text, InArena<Stateless>> {
    /// Reads the whole text into its value, whose parts go into `arena`.
    #[inline]
    pub fn parse<'i, T>(&mut self, text: &'i str, arena: &'i Arena) -> Result<T, Error>
    where
        G: Builds<'i, T, WithArena<'static, 'i>>,
    {
        self.parse_text(text, &mut WithArena::stateless(arena))
    }

    /// As without an arena. What was built for a repair that failed stays in `arena` too.
    #[must_use]
    pub fn recover<'i, T>(&mut self, text: &'i str, arena: &'i Arena) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, WithArena<'static, 'i>>,
    {
        self.recover_text(text, &mut WithArena::stateless(arena), Rebuilding::Freely, &mut |_| {})
    }
}

/// For a grammar that reads text, and has an arena and a `state`.
impl<G: Grammar> Parser<G, Text, InArena<Stateful>> {
    /// Reads the whole text into its value, whose parts go into `arena`. Actions see `state`.
    #[inline]
    pub fn parse<'i, 's, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        arena: &'i Arena,
        state: &'s mut S,
    ) -> Result<T, Error>
    where
        G: Builds<'i, T, WithArena<'s, 'i, S>>,
    {
        self.parse_text(text, &mut WithArena { arena, state })
    }

    /// As without an arena.
    #[must_use]
    pub fn recover<'i, 's, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        arena: &'i Arena,
        state: &'s mut S,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, WithArena<'s, 'i, S>>,
    {
        self.recover_text(text, &mut WithArena { arena, state }, Rebuilding::Never, &mut |_| {})
    }

    /// As without an arena. What was built for a repair that failed stays in `arena` too.
    #[must_use]
    pub fn recover_with_undo<'i, 's, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        arena: &'i Arena,
        state: &'s mut S,
        mut undo: impl FnMut(&mut S),
    ) -> (Option<T>, Vec<Error>)
    where
        G: Builds<'i, T, WithArena<'s, 'i, S>>,
    {
        self.recover_text(text, &mut WithArena { arena, state }, Rebuilding::AfterUndo, &mut |lent| {
            undo(lent.state)
        })
    }
}

/// For a grammar that reads `extern` tokens and has an arena.
impl<G: Grammar> Parser<G, Extern, InArena<Stateless>> {
    /// Reads all the tokens into their value, whose parts go into `arena`.
    pub fn parse<'i, T, K, E: Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        arena: &'i Arena,
    ) -> Result<T, Error>
    where
        G: Reads<K> + Builds<'i, T, WithArena<'static, 'i>, K>,
    {
        self.parse_tokens(tokens, &mut WithArena::stateless(arena))
    }

    /// As without an arena.
    #[must_use]
    pub fn recover<'i, T, K, E: Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        arena: &'i Arena,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Reads<K> + Builds<'i, T, WithArena<'static, 'i>, K>,
    {
        self.recover_tokens(tokens, &mut WithArena::stateless(arena))
    }
}

/// For a grammar that reads `extern` tokens, and has an arena and a `state`.
impl<G: Grammar> Parser<G, Extern, InArena<Stateful>> {
    /// Reads all the tokens into their value, whose parts go into `arena`. Actions see `state`.
    pub fn parse<'i, 's, T, S: ?Sized, K, E: Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        arena: &'i Arena,
        state: &'s mut S,
    ) -> Result<T, Error>
    where
        G: Reads<K> + Builds<'i, T, WithArena<'s, 'i, S>, K>,
    {
        self.parse_tokens(tokens, &mut WithArena { arena, state })
    }

    /// As without an arena.
    #[must_use]
    pub fn recover<'i, 's, T, S: ?Sized, K, E: Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        arena: &'i Arena,
        state: &'s mut S,
    ) -> (Option<T>, Vec<Error>)
    where
        G: Reads<K> + Builds<'i, T, WithArena<'s, 'i, S>, K>,
    {
        self.recover_tokens(tokens, &mut WithArena { arena, state })
    }
}

/// For a grammar with an arena.
impl<'i, G: Grammar, K: Clone> Forest<'i, G, K, InArena<Stateless>> {
    /// As without an arena. Every tree goes into `arena`.
    pub fn trees<T>(&self, arena: &'i Arena) -> impl Iterator<Item = Result<T, Error>>
    where
        G: Builds<'i, T, WithArena<'static, 'i>, K>,
    {
        let (mut trees, mut lent) = (Trees::new(&self.graph), WithArena::stateless(arena));
        iter::from_fn(move || self.next_tree(&mut trees, &mut lent))
    }

    /// As without an arena.
    pub fn weighted_trees<T>(&self, arena: &'i Arena) -> impl Iterator<Item = Result<(T, f64), Error>>
    where
        G: Builds<'i, T, WithArena<'static, 'i>, K>,
    {
        let (mut trees, mut lent) = (Trees::new(&self.graph), WithArena::stateless(arena));
        iter::from_fn(move || self.next_weighted(&mut trees, &mut lent))
    }

    /// As without an arena.
    pub fn best<T>(&self, arena: &'i Arena) -> Result<T, Error>
    where
        G: Builds<'i, T, WithArena<'static, 'i>, K>,
    {
        self.build_best(&mut WithArena::stateless(arena))
    }
}

/// For a grammar with an arena and a `state`.
impl<'i, G: Grammar, K: Clone> Forest<'i, G, K, InArena<Stateful>> {
    /// As without an arena. Every tree goes into `arena`.
    pub fn trees<'s, T, S: ?Sized>(
        &self,
        arena: &'i Arena,
        state: &'s mut S,
    ) -> impl Iterator<Item = Result<T, Error>>
    where
        G: Builds<'i, T, WithArena<'s, 'i, S>, K>,
    {
        let (mut trees, mut lent) = (Trees::new(&self.graph), WithArena { arena, state });
        iter::from_fn(move || self.next_tree(&mut trees, &mut lent))
    }

    /// As without an arena.
    pub fn weighted_trees<'s, T, S: ?Sized>(
        &self,
        arena: &'i Arena,
        state: &'s mut S,
    ) -> impl Iterator<Item = Result<(T, f64), Error>>
    where
        G: Builds<'i, T, WithArena<'s, 'i, S>, K>,
    {
        let (mut trees, mut lent) = (Trees::new(&self.graph), WithArena { arena, state });
        iter::from_fn(move || self.next_weighted(&mut trees, &mut lent))
    }

    /// As without an arena.
    pub fn best<'s, T, S: ?Sized>(&self, arena: &'i Arena, state: &'s mut S) -> Result<T, Error>
    where
        G: Builds<'i, T, WithArena<'s, 'i, S>, K>,
    {
        self.build_best(&mut WithArena { arena, state })
    }
}
