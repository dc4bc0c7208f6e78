//! One sentence after another from a reader.

#![allow(clippy::should_implement_trait, reason = "a value borrows from `Records`, so it is no iterator")]

use core::{fmt, marker::PhantomData, mem};
use std::io::{self, Read};

use earley_queries::prefix::{Fill, Record, Splitter};
use earley_runtime::{
    Error, builder::Builder, engine::Engine, error::Cause, inlined::Inlined, tables::Start,
};

#[cfg(feature = "arena")]
use crate::{
    Arena,
    generated::{InArena, WithArena},
};
use crate::{
    Parser,
    generated::{Builds, Context, Drive, Grammar, Specialise, Stateful, Stateless, Text},
};

/// One sentence after another from a reader, in memory that follows the longest of them.
///
/// [`Parser::records`] makes it, and needs the feature `std`. It takes over the parser's buffers, has its limits for each record, and
/// buffers the reader itself. Leave out the last parameter of its type: it selects the `next` that suits the
/// grammar.
///
/// It never backs up. A record ends where the next token cannot continue it, and must be complete there. It is
/// returned as soon as nothing could continue it, so a line from a terminal or a message from a socket does not
/// wait for the next. Spans and errors count from the start of the input.
///
/// ```
/// earley::grammar! {
///     mod log {
///         skip r"\s+";
///         token Word = "[a-z]+";
///         pub struct Entry = "(" Word* ")";
///     }
/// }
///
/// let mut records = log::Entry::parser().records("(one)\n(two\n three)".as_bytes());
/// let mut lengths = Vec::new();
/// while let Some(entry) = records.next()? {
///     lengths.push(entry.0.len());
/// }
/// assert_eq!(lengths, [1, 2]);
/// # Ok::<(), earley::Error>(())
/// ```
pub struct Records<G: Grammar, R, A = <G as Grammar>::Actions> {
    engine: Engine,
    splitter: Splitter<Reader<R>>,
    marker: PhantomData<fn(G, A)>,
}

/// For a grammar that reads text, with or without a `state`.
impl<G: Grammar, A> Parser<G, Text, A> {
    /// Reads one sentence after another from `reader`: see [`Records`]. It needs the feature `std`.
    pub fn records<R: Read>(&mut self, reader: R) -> Records<G, R, A> {
        let fresh = self.clone();
        let engine = mem::replace(self, fresh).engine;
        Records { engine, splitter: Splitter::new(Reader(reader)), marker: PhantomData }
    }
}

/// For a grammar with no `state`.
impl<G: Grammar, R: Read> Records<G, R, Stateless> {
    /// The value of the next record, or `None` if only skipped text is left.
    ///
    /// # Errors
    ///
    /// Those of `parse`, where an empty record is a syntax error; and [`Io`](crate::ErrorKind::Io) for a failed
    /// read or bytes that are not UTF-8.
    ///
    /// After a record that is whole but ambiguous, invalid or too deep, the next call goes on with the one that
    /// follows. After any other error it tries the same record again, which helps only if a read had failed.
    pub fn next<'i, T>(&'i mut self) -> Result<Option<T>, Error>
    where
        G: Builds<'i, T>,
    {
        self.build_next(&mut ())
    }
}

/// For a grammar with a `state`.
impl<G: Grammar, R: Read> Records<G, R, Stateful> {
    /// As without a state. Actions see `state`.
    ///
    /// # Errors
    ///
    /// As without a state.
    pub fn next<'i, T, S: ?Sized>(&'i mut self, state: &mut S) -> Result<Option<T>, Error>
    where
        G: Builds<'i, T, S>,
    {
        self.build_next(state)
    }
}

/// For a grammar with an arena.
#[cfg(feature = "arena")]
impl<G: Grammar, R: Read> Records<G, R, InArena<Stateless>> {
    /// As without an arena. Reset the arena between records, or it grows with the input.
    ///
    /// # Errors
    ///
    /// As without an arena.
    pub fn next<'i, T>(&'i mut self, arena: &'i Arena) -> Result<Option<T>, Error>
    where
        G: Builds<'i, T, WithArena<'static, 'i>>,
    {
        self.build_next(&mut WithArena::stateless(arena))
    }
}

/// For a grammar with an arena and a `state`.
#[cfg(feature = "arena")]
impl<G: Grammar, R: Read> Records<G, R, InArena<Stateful>> {
    /// As without a state. Actions see `state`.
    ///
    /// # Errors
    ///
    /// As without an arena.
    pub fn next<'i, 's, T, S: ?Sized>(
        &'i mut self,
        arena: &'i Arena,
        state: &'s mut S,
    ) -> Result<Option<T>, Error>
    where
        G: Builds<'i, T, WithArena<'s, 'i, S>>,
    {
        self.build_next(&mut WithArena { arena, state })
    }
}

impl<G: Grammar, R: Read, A> Records<G, R, A> {
    fn build_next<'i, T, S: ?Sized>(&'i mut self, state: &mut S) -> Result<Option<T>, Error>
    where
        G: Builds<'i, T, S>,
    {
        let (Records { engine, splitter, .. }, start) = (self, G::start());
        let Some(record) = G::specialise(FindRecord { engine, start, splitter })? else { return Ok(None) };
        let context = Context::new(record.text(), &mut [], state, &engine.limits);
        G::build(context, BuildRecord { engine, start, record }).map(Some)
    }
}

impl<G: Grammar, R, A> fmt::Debug for Records<G, R, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").finish_non_exhaustive()
    }
}

struct Reader<R>(R);

impl<R: Read> Fill for Reader<R> {
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Cause> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return Ok(outcome?),
            }
        }
    }
}

struct FindRecord<'e, 'r, R> {
    engine: &'e mut Engine,
    start: Start<'static>,
    splitter: &'r mut Splitter<R>,
}

impl<'r, R: Fill> Specialise for FindRecord<'_, 'r, R> {
    type Output = Result<Option<Record<'r, R>>, Error>;

    fn call<I: Inlined>(self) -> Self::Output {
        self.splitter.find::<I>(self.engine, self.start)
    }
}

struct BuildRecord<'a, R> {
    engine: &'a mut Engine,
    start: Start<'static>,
    record: Record<'a, R>,
}

impl<R: Fill> Drive<Error> for BuildRecord<'_, R> {
    fn drive<I: Inlined>(self, builder: &mut impl Builder) -> Result<(), Error> {
        self.record.build::<I>(self.engine, self.start, builder)
    }
}
