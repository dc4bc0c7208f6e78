//! What generated code implements, and what it builds values with.
//!
//! Generated code implements [`Grammar`] and [`Builds`] for each entry point, and [`Reads`] if its tokens
//! are `extern`. The user's types are parameters of these traits, never associated types, since Rust would
//! then demand that they be as public as the entry point. Each trait has one impl for an entry point, so
//! the parameters are always inferred.
//!
//! A call's signature depends on whether the grammar reads [`Text`] or [`Extern`] tokens, and on whether it
//! is [`Stateless`] or [`Stateful`]. These markers are defaulted parameters of `Parser` and `Forest`, so
//! that each signature has an inherent impl of its own.

#[cfg(feature = "arena")]
mod arena;
mod context;
pub mod convert;
mod stack;

#[cfg(feature = "arena")]
pub use arena::{InArena, List, Lists, WithArena};
pub use context::{Context, too_deep};
pub use stack::{Depth, Shelf, Stack, deeper};

use earley_runtime::{
    Error,
    builder::Builder,
    engine::Engine,
    inlined::Inlined,
    tables::{Start, Symbol},
};

/// An entry point of a grammar.
pub trait Grammar {
    /// [`Text`] or [`Extern`].
    type Input;
    /// [`Stateless`] or [`Stateful`], within `InArena` if the grammar has an arena.
    type Actions;

    /// Its tables, and its place in them.
    fn start() -> Start<'static>;

    /// The kinds and labels of its syntax trees.
    fn syntax_tables() -> &'static [u8];

    /// Makes a call with the grammar's own code, whose type is private.
    fn specialise<C: Specialise>(call: C) -> C::Output;

    /// Checks that the text is a sentence.
    #[inline]
    fn verdict(engine: &mut Engine, text: &str) -> Result<(), Error> {
        Self::specialise(Recognize { engine, start: Self::start(), text })
    }
}

/// A closure that is generic in the code that was generated for a grammar.
pub trait Specialise {
    /// What it gives.
    type Output;

    /// Calls it.
    fn call<I: Inlined>(self) -> Self::Output;
}

struct Recognize<'a> {
    engine: &'a mut Engine,
    start: Start<'static>,
    text: &'a str,
}

impl Specialise for Recognize<'_> {
    type Output = Result<(), Error>;

    #[inline]
    fn call<I: Inlined>(self) -> Self::Output {
        self.engine.recognize_inlined::<I>(self.start, self.text)
    }
}

/// An entry point whose value is `T` for a text of lifetime `'i`, given the state `S` and `extern` tokens
/// of type `K`.
pub trait Builds<'i, T, S: ?Sized = (), K = ()>: Grammar {
    /// Hands a new builder to `drive`, and takes the value that this leaves on top of it.
    fn build<E>(context: Context<'_, 'i, S, K>, drive: impl Drive<E>) -> Result<T, E>;
}

/// An entry point that reads `extern` tokens of type `K`.
pub trait Reads<K>: Grammar {
    /// The first terminal whose pattern matches, or [`Symbol::UNKNOWN`].
    fn terminal(token: &K) -> Symbol;
}

/// Reports one tree to a builder: a closure that is generic in the builder's type.
pub trait Drive<E> {
    /// On success, the tree's value is on top of `builder`.
    fn drive<I: Inlined>(self, builder: &mut impl Builder) -> Result<(), E>;
}

impl<E, F: FnOnce(&mut dyn Builder) -> Result<(), E>> Drive<E> for F {
    fn drive<I: Inlined>(self, builder: &mut impl Builder) -> Result<(), E> {
        self(builder)
    }
}

/// Marks a grammar that cuts a text into tokens itself.
#[derive(Debug)]
pub enum Text {}

/// Marks a grammar with an `extern` block.
#[derive(Debug)]
pub enum Extern {}

/// Marks a grammar with no `state` item.
#[derive(Debug)]
pub enum Stateless {}

/// Marks a grammar with a `state` item.
#[derive(Debug)]
pub enum Stateful {}
