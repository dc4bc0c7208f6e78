//! The reusable parser, and its calls that give a value, a verdict or a forest.

use alloc::vec::Vec;
use core::{fmt, marker::PhantomData, ops::Range};

use earley_runtime::{
    Error,
    builder::Builder,
    engine::Engine,
    inlined::Inlined,
    lexer::{Input, Token},
    limits::Cancel,
    tables::Start,
};

use crate::{
    Forest,
    generated::{Builds, Context, Drive, Extern, Grammar, Reads, Stateful, Stateless, Text},
    lexed::{Extent, Lexed},
};

/// A parser for the entry point `G`, which keeps its limits and, unless they are large, its buffers between calls.
///
/// `G::parser()` makes one. It borrows from no text, so where `G` has a lifetime, the parser's type is
/// written `Parser<G<'static>>`, and it still reads texts of any lifetime.
///
/// Leave out the other two parameters. They follow from the grammar, and select the calls below that suit
/// it: those that take text or `extern` tokens, and those with or without a `state`. In their signatures,
/// `T` is the entry point's value, `S` the `state` and `K` the `extern` token; all are inferred.
///
/// ```
/// earley::grammar! {
///     mod lists {
///         token N: u8 = "[0-9]+";
///         pub struct List = "[" N ** "," "]";
///     }
/// }
///
/// let mut parser: earley::Parser<lists::List> = lists::List::parser().max_memory(1 << 20);
/// for (text, length) in [("[]", 0), ("[1,2,3]", 3)] {
///     assert_eq!(parser.parse(text)?.0.len(), length);
/// }
/// assert!(parser.recognize("[1,").is_err());
/// # Ok::<(), earley::Error>(())
/// ```
pub struct Parser<G: Grammar, I = <G as Grammar>::Input, A = <G as Grammar>::Actions> {
    pub(crate) engine: Engine,
    /// The buffer for `extern` tokens, which is empty between calls.
    pub(crate) tokens: Vec<Token>,
    marker: PhantomData<fn(G, I, A)>,
}

impl<G: Grammar, I, A> Parser<G, I, A> {
    #[doc(hidden)]
    #[inline]
    pub const fn new() -> Self {
        Parser { engine: Engine::new(), tokens: Vec::new(), marker: PhantomData }
    }

    /// Sets how deep a value may nest. The default is 4,096.
    ///
    /// Rust drops, clones and prints a tree by recursion, so a higher limit may need a larger stack. A tree
    /// in an arena is dropped and copied without any.
    #[must_use]
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.engine.limits.depth = levels;
        self
    }

    /// Sets how much memory the chart, the forest and the `extern` tokens of one call may take. The default is 1 GiB.
    #[must_use]
    pub const fn max_memory(mut self, bytes: usize) -> Self {
        (self.engine.limits.memory, self.engine.limits.input_memory) = (bytes, 0);
        self
    }

    /// Sets how much work one call may do, beyond an allowance for each token that no linear parse
    /// exhausts. The default is a few seconds' worth.
    #[must_use]
    pub const fn max_steps(mut self, steps: u64) -> Self {
        self.engine.limits.steps = steps;
        self
    }

    /// Stops a call with [`ErrorKind::Limit`](crate::ErrorKind::Limit) when `is_cancelled` returns true.
    ///
    /// The function is asked at least once in every 65,536 tokens or steps, so a short call may never ask.
    /// Clones of the parser, and the forests and streams that it makes, ask it too.
    ///
    /// ```
    /// use std::time::{Duration, Instant};
    ///
    /// earley::grammar! {
    ///     #[allow(earley::ambiguous)]
    ///     mod slow { pub rule Pairs { Pairs Pairs, "b" } }
    /// }
    ///
    /// let deadline = Instant::now() + Duration::from_millis(10);
    /// let mut parser = slow::Pairs::parser().cancel_when(move || Instant::now() > deadline);
    /// let error = parser.recognize(&"b".repeat(100_000)).unwrap_err();
    /// assert_eq!(error.message(), "cancelled by the function given to `cancel_when`");
    /// ```
    #[must_use]
    pub fn cancel_when(mut self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        self.engine.limits.cancel = Some(Cancel::new(is_cancelled));
        self
    }

    /// Makes one call of the engine, and then frees what a large input has left in it.
    #[inline]
    pub(crate) fn call<R>(&mut self, call: impl FnOnce(&mut Engine) -> R) -> R {
        let outcome = call(&mut self.engine);
        self.engine.release();
        outcome
    }

    #[inline]
    pub(crate) fn parse_text<'i, T, S: ?Sized>(&mut self, text: &'i str, state: &mut S) -> Result<T, Error>
    where
        G: Builds<'i, T, S>,
    {
        let context = Context::new(text, &mut [], state, &self.engine.limits);
        self.call(|engine| G::build(context, Parse { engine, start: G::start(), input: Input::Text(text) }))
    }

    pub(crate) fn parse_lexed<'i, T, S: ?Sized, K>(
        &mut self,
        lexed: &mut Lexed<K>,
        state: &mut S,
    ) -> Result<T, Error>
    where
        G: Builds<'i, T, S, K>,
    {
        let mut values = core::mem::take(&mut lexed.values);
        let context = Context::new("", &mut values, state, &self.engine.limits);
        G::build(context, Parse { engine: &mut self.engine, start: G::start(), input: lexed.input() })
    }
}

/// For a grammar that reads text.
impl<G: Grammar> Parser<G, Text, Stateless> {
    /// Reads the whole text into its value.
    ///
    /// # Errors
    ///
    /// A syntax error anywhere wins, then [`Ambiguous`](crate::ErrorKind::Ambiguous), then the first value
    /// that is [`Invalid`](crate::ErrorKind::Invalid) or too deep. The other limits stop the parse at once.
    #[inline]
    pub fn parse<'i, T>(&mut self, text: &'i str) -> Result<T, Error>
    where
        G: Builds<'i, T>,
    {
        self.parse_text(text, &mut ())
    }
}

/// For a grammar that reads text and has a `state`.
impl<G: Grammar> Parser<G, Text, Stateful> {
    /// Reads the whole text into its value. Actions see `state`.
    ///
    /// # Errors
    ///
    /// As without a state. What actions did to `state` before the error is not undone.
    #[inline]
    pub fn parse<'i, T, S: ?Sized>(&mut self, text: &'i str, state: &mut S) -> Result<T, Error>
    where
        G: Builds<'i, T, S>,
    {
        self.parse_text(text, state)
    }
}

/// For a grammar that reads text, with or without a `state`.
impl<G: Grammar, A> Parser<G, Text, A> {
    /// Checks that the text is a sentence. It builds nothing and runs no action.
    ///
    /// # Errors
    ///
    /// A syntax error or a limit. Ambiguous text is fine.
    pub fn recognize(&mut self, text: &str) -> Result<(), Error> {
        self.call(|engine| G::verdict(engine, text))
    }

    /// Finds every reading of the text that precedence allows. It runs no action yet.
    ///
    /// # Errors
    ///
    /// A syntax error or a limit.
    pub fn forest<'i>(&mut self, text: &'i str) -> Result<Forest<'i, G, (), A>, Error> {
        let graph = self.call(|engine| engine.forest(G::start(), Input::Text(text)))?;
        Ok(Forest::new(graph, Some(text), Vec::new(), self.engine.limits.clone()))
    }
}

/// For a grammar that reads `extern` tokens.
impl<G: Grammar> Parser<G, Extern, Stateless> {
    /// Reads all the tokens into their value.
    ///
    /// # Errors
    ///
    /// As for text. An `Err` among the tokens is [`Invalid`](crate::ErrorKind::Invalid), unless a syntax
    /// error comes before it.
    pub fn parse<'i, T, K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Result<T, Error>
    where
        G: Reads<K> + Builds<'i, T, (), K>,
    {
        self.parse_tokens(tokens, &mut ())
    }
}

/// For a grammar that reads `extern` tokens and has a `state`.
impl<G: Grammar> Parser<G, Extern, Stateful> {
    /// Reads all the tokens into their value. Actions see `state`.
    ///
    /// # Errors
    ///
    /// As without a state. What actions did to `state` before the error is not undone.
    pub fn parse<'i, T, S: ?Sized, K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        state: &mut S,
    ) -> Result<T, Error>
    where
        G: Reads<K> + Builds<'i, T, S, K>,
    {
        self.parse_tokens(tokens, state)
    }
}

/// For a grammar that reads `extern` tokens, with or without a `state`.
impl<G: Grammar, A> Parser<G, Extern, A> {
    /// Collects the tokens in the parser's buffer, and makes a call on them.
    #[inline]
    pub(crate) fn with_tokens<K, E: fmt::Debug, R>(
        &mut self,
        items: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        extent: Extent,
        call: impl FnOnce(&mut Self, &mut Lexed<K>) -> Result<R, Error>,
    ) -> Result<R, Error>
    where
        G: Reads<K>,
    {
        let mut lexed = Lexed::new(core::mem::take(&mut self.tokens));
        let outcome = lexed
            .collect::<G, E>(items, extent, &mut self.engine.limits)
            .and_then(|()| call(self, &mut lexed).map_err(|error| lexed.explain(error)));
        self.tokens = lexed.into_buffer();
        self.engine.release();
        outcome
    }

    #[inline]
    pub(crate) fn parse_tokens<'i, T, S: ?Sized, K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
        state: &mut S,
    ) -> Result<T, Error>
    where
        G: Reads<K> + Builds<'i, T, S, K>,
    {
        self.with_tokens(tokens, Extent::ToFirstError, |parser, lexed| parser.parse_lexed(lexed, state))
    }

    /// Checks that the tokens are a sentence. It builds nothing and runs no action.
    ///
    /// # Errors
    ///
    /// A syntax error, an `Err` among the tokens, or a limit. Ambiguous input is fine.
    pub fn recognize<K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Result<(), Error>
    where
        G: Reads<K>,
    {
        self.with_tokens(tokens, Extent::ToFirstError, |parser, lexed| {
            parser.engine.recognize(G::start(), lexed.input())
        })
    }

    /// Finds every reading of the tokens that precedence allows. It runs no action yet.
    ///
    /// # Errors
    ///
    /// A syntax error, an `Err` among the tokens, or a limit.
    pub fn forest<'i, K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Result<Forest<'i, G, K, A>, Error>
    where
        G: Reads<K>,
    {
        self.with_tokens(tokens, Extent::ToFirstError, |parser, lexed| {
            let graph = parser.engine.forest(G::start(), lexed.input())?;
            Ok(Forest::new(graph, None, core::mem::take(&mut lexed.values), parser.engine.limits.clone()))
        })
    }
}

impl<G: Grammar, I, A> Default for Parser<G, I, A> {
    fn default() -> Self {
        Parser::new()
    }
}

/// The clone has the same limits, and buffers of its own.
impl<G: Grammar, I, A> Clone for Parser<G, I, A> {
    fn clone(&self) -> Self {
        let mut parser = Parser::new();
        parser.engine.limits = self.engine.limits.clone();
        parser
    }
}

impl<G: Grammar, I, A> fmt::Debug for Parser<G, I, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limits = &self.engine.limits;
        f.debug_struct("Parser")
            .field("max_depth", &limits.depth)
            .field("max_memory", &limits.max_memory())
            .field("max_steps", &limits.steps)
            .finish_non_exhaustive()
    }
}

/// Runs the engine on a builder of known type, so that its actions inline into the loop.
struct Parse<'a> {
    engine: &'a mut Engine,
    start: Start<'static>,
    input: Input<'a>,
}

impl Drive<Error> for Parse<'_> {
    #[inline]
    fn drive<I: Inlined>(self, builder: &mut impl Builder) -> Result<(), Error> {
        self.engine.parse_inlined::<I>(self.start, self.input, builder)
    }
}
