//! The driver, which gives an input to the two ways of parsing.
//!
//! Earley's sets that hold no choice are numbered in advance, and the [`deterministic`](crate::deterministic) mode
//! runs them like LR states. Where a text may have several derivations, the [`general`](crate::general) loop goes on
//! from the same stack and records them in a forest. [`run`] alternates between the two.
//!
//! Neither gathers anything for errors. A call that fails reads the input again to word its error, which
//! therefore does not depend on the way that the first reading took.

mod explain;
pub mod run;
pub mod snapshots;

use alloc::{boxed::Box, vec::Vec};

use self::run::{GeneralLoop, Goal, Stop};
use crate::{
    Error, Span,
    builder::{Builder, Discard},
    deterministic::{
        parser::Parser,
        resolver::{Encounter, Resolver},
    },
    forest::{Graph, Halt},
    general::Sets,
    inlined::{Inlined, Interpreted},
    lexer::{Diagnose, Input, ListSource, Source, TextSource},
    limits::{Limit, Limits},
    tables::{Start, Tables},
};

/// Runs any grammar, and keeps its buffers between calls.
#[derive(Debug)]
pub struct Engine {
    /// What one call may use.
    pub limits: Limits,
    parser: Parser,
    general: Option<Box<GeneralLoop>>,
    work: Work,
}

/// What a call did, for tests and benchmarks that count instead of timing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// The steps of reading ahead at conflicts, of the general loop, and of building from its forest.
    pub steps: u64,
    /// The tokens that the general loop read.
    pub general_tokens: u64,
    /// How often the deterministic mode handed over to the general loop.
    pub handovers: u64,
}

/// Calls `run` with the right kind of source for the input.
fn with_source<T>(tables: &Tables<'_>, input: Input<'_>, run: impl FnOnce(&mut dyn Diagnose) -> T) -> T {
    match input {
        Input::Text(text) => run(&mut TextSource::new(tables, text)),
        Input::Tokens { tokens, text } => run(&mut ListSource::new(tables, tokens, text)),
    }
}

impl Default for Engine {
    fn default() -> Engine {
        Engine::new()
    }
}

impl Engine {
    /// An engine with the default limits. It allocates nothing yet.
    #[inline]
    pub const fn new() -> Engine {
        Engine {
            limits: Limits::DEFAULT,
            parser: Parser::new(),
            general: None,
            work: Work { steps: 0, general_tokens: 0, handovers: 0 },
        }
    }

    /// What the last call did, up to its first error.
    #[inline]
    pub fn work(&self) -> Work {
        let simulated = self.parser.resolver.as_ref().map_or(0, |resolver| resolver.steps());
        Work { steps: self.work.steps + simulated, ..self.work }
    }

    /// Checks that the input is a sentence, and lists the conflicts that it met up to its first error.
    #[inline]
    pub fn profile(&mut self, start: Start<'_>, input: Input<'_>) -> Vec<Encounter> {
        Resolver::of(&mut self.parser.resolver).profile = Some(Vec::new());
        _ = self.run_unspecialised(start, input, &mut Discard, Goal::Verdict);
        Resolver::of(&mut self.parser.resolver).profile.take().unwrap_or_default()
    }

    pub fn sets(&mut self) -> &mut Sets {
        &mut GeneralLoop::of(&mut self.general).sets
    }

    /// Builds the one reading of the input. Its value is then on top of the builder's stack.
    #[inline]
    pub fn parse(
        &mut self,
        start: Start<'_>,
        input: Input<'_>,
        builder: &mut dyn Builder,
    ) -> Result<(), Error> {
        self.run_unspecialised(start, input, builder, Goal::value())
            .map_err(|stop| self.explain(start, input, stop))
    }

    /// The same, in a copy of the deterministic mode that is compiled for this grammar and builder.
    #[inline]
    pub fn parse_inlined<I: Inlined>(
        &mut self,
        start: Start<'_>,
        input: Input<'_>,
        builder: &mut impl Builder,
    ) -> Result<(), Error> {
        let outcome = match input {
            Input::Text(text) if I::HAS_LEXER => self.run::<I>(
                start,
                &mut TextSource::new(start.tables, text),
                builder,
                Goal::value_for::<I>(),
            ),
            Input::Tokens { tokens, text } if !I::HAS_LEXER => check_size(input).and_then(|()| {
                self.run::<I>(
                    start,
                    &mut ListSource::new(start.tables, tokens, text),
                    builder,
                    Goal::value_for::<I>(),
                )
            }),
            _ => unreachable!("a grammar reads either text or tokens"),
        };
        outcome.map_err(|stop| match stop {
            Stop::Halt(Halt::Failed(failure, span)) if !I::NEEDS_GENERAL_LOOP => {
                let work = self.work();
                let error = self.recognize(start, input).err();
                self.restore_work(work);
                error.unwrap_or_else(|| failure.at(span, &self.limits).located(input.text()))
            }
            stop if !I::NEEDS_GENERAL_LOOP => self.explain_verdict(start, input, stop),
            stop => self.explain(start, input, stop),
        })
    }

    /// Checks that the input is a sentence.
    pub fn recognize(&mut self, start: Start<'_>, input: Input<'_>) -> Result<(), Error> {
        self.run_unspecialised(start, input, &mut Discard, Goal::Verdict)
            .map_err(|stop| self.explain_verdict(start, input, stop))
    }

    /// Whether the input is a sentence. It spares the second reading that would word a syntax error.
    #[inline]
    pub fn accepts(&mut self, start: Start<'_>, input: Input<'_>) -> Result<bool, Error> {
        match self.run_unspecialised(start, input, &mut Discard, Goal::Verdict) {
            Ok(()) => Ok(true),
            Err(Stop::Stuck { .. }) => Ok(false),
            Err(stop) => Err(self.explain_verdict(start, input, stop)),
        }
    }

    /// [`Engine::recognize`] for a text, in a copy of the deterministic mode that is compiled for this grammar.
    pub fn recognize_inlined<I: Inlined>(&mut self, start: Start<'_>, text: &str) -> Result<(), Error> {
        self.run::<I>(start, &mut TextSource::new(start.tables, text), &mut Discard, Goal::Verdict)
            .map_err(|stop| self.explain_verdict(start, Input::Text(text), stop))
    }

    /// Finds every reading of the input.
    #[inline]
    pub fn forest<'t>(&mut self, start: Start<'t>, input: Input<'_>) -> Result<Graph<'t>, Error> {
        self.run_unspecialised(start, input, &mut Discard, Goal::Forest)
            .map_err(|stop| self.explain_verdict(start, input, stop))?;
        self.take_forest(start, input)
    }

    /// The same, but a syntax error is `None`, which spares the second reading that would word it.
    #[inline]
    pub fn forest_if_any<'t>(
        &mut self,
        start: Start<'t>,
        input: Input<'_>,
    ) -> Result<Option<Graph<'t>>, Error> {
        match self.run_unspecialised(start, input, &mut Discard, Goal::Forest) {
            Ok(()) => self.take_forest(start, input).map(Some),
            Err(Stop::Stuck { .. }) => Ok(None),
            Err(stop) => Err(self.explain_verdict(start, input, stop)),
        }
    }

    /// The forest of a run for [`Goal::Forest`] that has succeeded.
    #[inline]
    pub fn take_forest<'t>(&mut self, start: Start<'t>, input: Input<'_>) -> Result<Graph<'t>, Error> {
        let root = self.sets().accepted_node();
        let arena = core::mem::take(&mut self.sets().arena);
        Graph::new(start.tables, arena, root, self.limits.clone())
            .map_err(|error| error.located(input.text()))
    }

    /// One copy of the loop serves every builder here, so that a grammar pays for only its fast one.
    fn run_unspecialised(
        &mut self,
        start: Start<'_>,
        input: Input<'_>,
        builder: &mut dyn Builder,
        goal: Goal,
    ) -> Result<(), Stop> {
        check_size(input)?;
        with_source(start.tables, input, |source| self.run_dynamic(start, source, builder, goal))
    }

    /// The same for any source.
    pub fn run_dynamic(
        &mut self,
        start: Start<'_>,
        mut source: &mut dyn Source,
        mut builder: &mut dyn Builder,
        goal: Goal,
    ) -> Result<(), Stop> {
        self.run::<Interpreted>(start, &mut source, &mut builder, goal)
    }

    /// A syntax error anywhere wins, then an ambiguity, then the first value that was not built.
    #[cold]
    #[inline]
    pub fn explain(&mut self, start: Start<'_>, input: Input<'_>, stop: Stop) -> Error {
        let work = self.work();
        let error = match stop {
            Stop::Halt(Halt::Ambiguous) => self.explain_ambiguity(start, input),
            Stop::Halt(Halt::Failed(failure, span)) => {
                match self.run_unspecialised(start, input, &mut Discard, Goal::value()) {
                    Ok(()) => failure.at(span, &self.limits),
                    Err(graver) => self.explain(start, input, graver),
                }
            }
            stop => return self.explain_verdict(start, input, stop),
        };
        self.restore_work(work);
        error.located(input.text())
    }

    /// The same for a syntax error or a limit, which needs no forest.
    #[cold]
    fn explain_verdict(&mut self, start: Start<'_>, input: Input<'_>, stop: Stop) -> Error {
        let work = self.work();
        let error = match stop {
            Stop::Stuck { last } => with_source(start.tables, input, |source| {
                self.explain_stuck(start, source, input.text().unwrap_or(""), last)
            }),
            Stop::Halt(Halt::Limit(limit, span)) => self.limits.error(limit, span),
            Stop::Halt(Halt::Ambiguous | Halt::Failed(..)) => unreachable!("only building a value halts so"),
        };
        self.restore_work(work);
        error.located(input.text())
    }

    /// Forgets the work of reading an input again.
    fn restore_work(&mut self, work: Work) {
        self.work = work;
        self.parser.resolver.iter_mut().for_each(|resolver| resolver.reset());
    }

    #[inline]
    fn explain_ambiguity(&mut self, start: Start<'_>, input: Input<'_>) -> Error {
        // A syntax error further on is found without the memory that a forest takes.
        let graph = self.recognize(start, input).and_then(|()| self.forest(start, input));
        graph.map_or_else(|error| error, |graph| graph.ambiguous_error(input.text()))
    }
}

/// A forest keeps a token's place in its list in 32 bits.
fn check_size(input: Input<'_>) -> Result<(), Stop> {
    match input {
        Input::Tokens { tokens, .. } if u32::try_from(tokens.len()).is_err() => {
            Err(Halt::Limit(Limit::Size, Span::default()).into())
        }
        _ => Ok(()),
    }
}
