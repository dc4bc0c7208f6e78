//! The Earley loop.
//!
//! The chart is a stack of sets. While each set holds items with one origin and the same children, the
//! [`lane`](crate::deterministic::lane) runs: a set is one number, and values are built at once. At a fork, the full loop in [`general`](crate::general)
//! goes on from the same stack and records rival readings in a forest. When the rivals have died,
//! [`rejoin`](crate::deterministic::rejoin) builds the values that are owed and hands back. [`run`] alternates between the two.
//!
//! Neither gathers anything for errors. A call that fails reads the input again to word its error, which
//! therefore does not depend on the way that the first reading took.

pub mod run;

use alloc::boxed::Box;

use self::run::{FullLoop, Goal, Stop};
use crate::{
    Error, Span,
    builder::{Builder, Discard},
    deterministic::lane::Frames,
    forest::{Graph, Halt},
    general::Sets,
    inlined::{Inlined, Interpreted},
    lexer::{Input, ListSource, Source, TextSource},
    limits::{Limit, Limits},
    tables::Start,
};

/// Runs any grammar, and keeps its buffers between calls.
#[derive(Debug)]
pub struct Engine {
    /// What one call may use.
    pub limits: Limits,
    frames: Frames,
    full: Option<Box<FullLoop>>,
    work: Work,
}

/// What a call did, for tests and benchmarks that count instead of timing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// The steps of the full loop and of building from its forest. The lane takes none.
    pub steps: u64,
    /// The tokens that the full loop read. The lane read the others.
    pub full_tokens: u64,
    /// How often the lane handed over to the full loop.
    pub forks: u64,
}

/// Calls a generic method of the engine with the right kind of source for the input.
macro_rules! with_source {
    ($tables:expr, $input:expr, |$source:ident| $call:expr) => {
        match $input {
            Input::Text(text) => {
                let $source = &mut TextSource::new($tables, text);
                $call
            }
            Input::Tokens { tokens, text } => {
                let $source = &mut ListSource::new($tables, tokens, text);
                $call
            }
        }
    };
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
            frames: Frames::new(),
            full: None,
            work: Work { steps: 0, full_tokens: 0, forks: 0 },
        }
    }

    /// What the last call did, up to its first error.
    pub fn work(&self) -> Work {
        self.work
    }

    pub fn sets(&mut self) -> &mut Sets {
        &mut FullLoop::of(&mut self.full).sets
    }

    /// Builds the one reading of the input. Its value is then on top of the builder's stack.
    pub fn parse(
        &mut self,
        start: Start<'_>,
        input: Input<'_>,
        mut builder: &mut dyn Builder,
    ) -> Result<(), Error> {
        self.parse_inlined::<Interpreted>(start, input, &mut builder)
    }

    /// The same, in a copy of the lane that is compiled for this grammar and builder.
    #[inline]
    pub fn parse_inlined<I: Inlined>(
        &mut self,
        start: Start<'_>,
        input: Input<'_>,
        builder: &mut impl Builder,
    ) -> Result<(), Error> {
        let outcome = match input {
            Input::Text(text) => {
                self.run::<I>(start, &mut TextSource::new(start.tables, text), builder, Goal::Value)
            }
            Input::Tokens { .. } => self.run_unspecialised(start, input, builder, Goal::Value),
        };
        outcome.map_err(|stop| self.explain(start, input, stop))
    }

    /// Checks that the input is a sentence.
    pub fn recognize(&mut self, start: Start<'_>, input: Input<'_>) -> Result<(), Error> {
        with_source!(start.tables, input, |source| self.run::<Interpreted>(
            start,
            source,
            &mut Discard,
            Goal::Verdict
        ))
        .map_err(|stop| self.explain(start, input, stop))
    }

    /// The same for a text, in a copy of the lane that is compiled for this grammar.
    pub fn recognize_inlined<I: Inlined>(&mut self, start: Start<'_>, text: &str) -> Result<(), Error> {
        self.run::<I>(start, &mut TextSource::new(start.tables, text), &mut Discard, Goal::Verdict)
            .map_err(|stop| self.explain(start, Input::Text(text), stop))
    }

    /// Finds every reading of the input.
    pub fn forest<'t>(&mut self, start: Start<'t>, input: Input<'_>) -> Result<Graph<'t>, Error> {
        self.run_unspecialised(start, input, &mut Discard, Goal::Forest)
            .map_err(|stop| self.explain(start, input, stop))?;
        self.take_forest(start, input)
    }

    /// The same, but a syntax error is `None`, which spares the second reading that would word it.
    pub fn forest_if_any<'t>(
        &mut self,
        start: Start<'t>,
        input: Input<'_>,
    ) -> Result<Option<Graph<'t>>, Error> {
        match self.run_unspecialised(start, input, &mut Discard, Goal::Forest) {
            Ok(()) => self.take_forest(start, input).map(Some),
            Err(Stop::Stuck { .. }) => Ok(None),
            Err(stop) => Err(self.explain(start, input, stop)),
        }
    }

    fn take_forest<'t>(&mut self, start: Start<'t>, input: Input<'_>) -> Result<Graph<'t>, Error> {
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
        mut builder: &mut dyn Builder,
        goal: Goal,
    ) -> Result<(), Stop> {
        check_size(input)?;
        with_source!(start.tables, input, |source| self.run::<Interpreted>(start, source, &mut builder, goal))
    }

    /// A syntax error anywhere wins, then an ambiguity, then the first value that was not built.
    #[cold]
    pub fn explain(&mut self, start: Start<'_>, input: Input<'_>, stop: Stop) -> Error {
        let work = self.work;
        let error = match stop {
            Stop::Stuck { last } => with_source!(start.tables, input, |source| {
                source.distrust_after(last);
                self.sets().is_explaining = true;
                match self.run::<Interpreted>(start, source, &mut Discard, Goal::Verdict) {
                    Err(Stop::Stuck { last }) => self.sets().explain(source, last),
                    Err(Stop::Halt(Halt::Limit(limit, span))) => self.limits.error(limit, span),
                    _ => unreachable!("a second reading of the same input is stuck too"),
                }
            }),
            Stop::Halt(Halt::Limit(limit, span)) => self.limits.error(limit, span),
            Stop::Halt(Halt::Ambiguous) => self.explain_ambiguity(start, input),
            Stop::Halt(Halt::Failed(failure, span)) => {
                match self.run_unspecialised(start, input, &mut Discard, Goal::Value) {
                    Ok(()) => failure.at(span, &self.limits),
                    Err(graver) => self.explain(start, input, graver),
                }
            }
        };
        self.work = work;
        self.sets().is_explaining = false;
        error.located(input.text())
    }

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
