//! The parser's call for a sentence that only begins the text.

use earley_queries::prefix::{self, Sentence};
use earley_runtime::{Error, builder::Builder, engine::Engine, inlined::Inlined, tables::Start};

#[cfg(feature = "arena")]
use crate::{
    Arena,
    generated::{InArena, WithArena},
};
use crate::{
    Parser,
    generated::{Builds, Context, Drive, Grammar, Specialise, Stateful, Stateless, Text},
};

/// For a grammar that reads text.
impl<G: Grammar> Parser<G, Text, Stateless> {
    /// The value of the longest sentence, in whole tokens, that begins the text, and the offset of its end.
    ///
    /// Tests, fallbacks and layout see the text that follows it. No action runs for that text.
    ///
    /// ```
    /// earley::grammar! {
    ///     mod sums {
    ///         skip " +";
    ///         token Number: u32 = "[0-9]+";
    ///         pub rule Sum: u32 { Number, sum:Sum "+" number:Number => sum + number }
    ///     }
    /// }
    ///
    /// let text = "1 + 2 + }} and the rest";
    /// let (sum, end) = sums::Sum::parser().parse_prefix(text)?;
    /// assert_eq!((sum, &text[end..]), (3, " + }} and the rest"));
    /// # Ok::<(), earley::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no sentence begins the text, the error that `parse` gives. Otherwise those of `parse` for the longest
    /// sentence: a shorter one is not tried because that is ambiguous or invalid.
    pub fn parse_prefix<'i, T>(&mut self, text: &'i str) -> Result<(T, usize), Error>
    where
        G: Builds<'i, T>,
    {
        self.build_prefix(text, &mut ())
    }
}

/// For a grammar that reads text and has a `state`.
impl<G: Grammar> Parser<G, Text, Stateful> {
    /// As without a state, which sees only the actions of the sentence.
    ///
    /// # Errors
    ///
    /// As without a state.
    pub fn parse_prefix<'i, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        state: &mut S,
    ) -> Result<(T, usize), Error>
    where
        G: Builds<'i, T, S>,
    {
        self.build_prefix(text, state)
    }
}

/// For a grammar that reads text and has an arena.
#[cfg(feature = "arena")]
impl<G: Grammar> Parser<G, Text, InArena<Stateless>> {
    /// As without an arena.
    ///
    /// # Errors
    ///
    /// As without an arena.
    pub fn parse_prefix<'i, T>(&mut self, text: &'i str, arena: &'i Arena) -> Result<(T, usize), Error>
    where
        G: Builds<'i, T, WithArena<'static, 'i>>,
    {
        self.build_prefix(text, &mut WithArena::stateless(arena))
    }
}

/// For a grammar that reads text, and has an arena and a `state`.
#[cfg(feature = "arena")]
impl<G: Grammar> Parser<G, Text, InArena<Stateful>> {
    /// As without an arena.
    ///
    /// # Errors
    ///
    /// As without an arena.
    pub fn parse_prefix<'i, 's, T, S: ?Sized>(
        &mut self,
        text: &'i str,
        arena: &'i Arena,
        state: &'s mut S,
    ) -> Result<(T, usize), Error>
    where
        G: Builds<'i, T, WithArena<'s, 'i, S>>,
    {
        self.build_prefix(text, &mut WithArena { arena, state })
    }
}

impl<G: Grammar, A> Parser<G, Text, A> {
    fn build_prefix<'i, T, S: ?Sized>(&mut self, text: &'i str, state: &mut S) -> Result<(T, usize), Error>
    where
        G: Builds<'i, T, S>,
    {
        let (engine, start) = (&mut self.engine, G::start());
        let sentence = G::specialise(FindPrefix { engine, start, text })?;
        let context = Context::new(text, &mut [], state, &engine.limits);
        Ok((G::build(context, BuildPrefix { engine, start, text, sentence: &sentence })?, sentence.end()))
    }
}

struct FindPrefix<'a> {
    engine: &'a mut Engine,
    start: Start<'static>,
    text: &'a str,
}

impl Specialise for FindPrefix<'_> {
    type Output = Result<Sentence, Error>;

    fn call<I: Inlined>(self) -> Self::Output {
        prefix::longest::<I>(self.engine, self.start, self.text)
    }
}

struct BuildPrefix<'a> {
    engine: &'a mut Engine,
    start: Start<'static>,
    text: &'a str,
    sentence: &'a Sentence,
}

impl Drive<Error> for BuildPrefix<'_> {
    fn drive<I: Inlined>(self, builder: &mut impl Builder) -> Result<(), Error> {
        self.sentence.build::<I>(self.engine, self.start, self.text, 0, builder)
    }
}
