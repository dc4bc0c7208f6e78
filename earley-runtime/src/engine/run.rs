//! Reads an input, in the deterministic mode where it can and in the general loop where it must.

use alloc::{boxed::Box, vec::Vec};

use super::{Engine, Work};
use crate::{
    Span,
    builder::Builder,
    deterministic::{
        handover::Handover,
        parser::Place,
        stack::{Frame, Stack},
    },
    forest::{Build, Building, Halt},
    general::{Sets, sets::Finished},
    inlined::{Inlined, Interpreted},
    lexer::{Source, Token},
    limits::Limit,
    tables::{Start, State, Symbol, Tables},
};

/// What a run is for.
#[derive(Clone, Copy)]
pub enum Goal {
    /// Only whether the input is a sentence: no forest is kept.
    Verdict,
    /// The value of its one derivation: a forest is kept while there may be several.
    Value(Build),
    /// The forest of all of it: the deterministic mode is not used.
    Forest,
}

impl Goal {
    /// The goal of a parse with any grammar.
    #[inline]
    pub fn value() -> Goal {
        Goal::Value(Building::build)
    }

    /// The same for one grammar. If that has no conflict, the deterministic mode builds every value.
    #[inline]
    pub fn value_for<I: Inlined>() -> Goal {
        if I::NEEDS_GENERAL_LOOP { Goal::value() } else { Goal::Verdict }
    }

    #[inline]
    fn build(self) -> Option<Build> {
        if let Goal::Value(build) = self { Some(build) } else { None }
    }
}

/// Why a run ended early.
pub enum Stop {
    /// No token that the grammar takes comes after this one.
    Stuck {
        last: Token,
    },
    Halt(Halt),
}

impl From<Halt> for Stop {
    #[inline]
    fn from(halt: Halt) -> Stop {
        Stop::Halt(halt)
    }
}

/// The deterministic mode just after a token, as [`Source::shifted`] is shown it.
#[derive(Clone, Debug)]
pub struct Snapshot {
    /// The stack.
    pub frames: Vec<Frame>,
    /// The state after its last frame.
    pub top: State,
    /// The token.
    pub last: Token,
}

/// The buffers of the general loop. Many inputs never need them, so an engine makes them at the first that does.
#[derive(Debug)]
pub struct GeneralLoop {
    pub sets: Sets,
    handover: Handover,
}

impl GeneralLoop {
    pub fn of(buffers: &mut Option<Box<GeneralLoop>>) -> &mut GeneralLoop {
        buffers
            .get_or_insert_with(|| Box::new(GeneralLoop { sets: Sets::new(), handover: Handover::default() }))
    }
}

impl Engine {
    /// Reads the whole input.
    #[inline]
    pub fn run<I: Inlined>(
        &mut self,
        start: Start<'_>,
        source: &mut impl Source,
        builder: &mut impl Builder,
        goal: Goal,
    ) -> Result<(), Stop> {
        let root = I::DETERMINISTIC.unwrap_or(start.tables.deterministic).root(start.entry);
        self.reset::<I>(root.unwrap_or(State(0)));
        if root.is_none() || matches!(goal, Goal::Forest) {
            return self.run_general(start, source, builder, goal, None).map(|_| ());
        }
        self.alternate::<I>(start, source, builder, goal, Place::START)
    }

    /// Reads the input from a snapshot on. The builder's stacks hold the values of its frames.
    #[inline]
    pub fn resume<I: Inlined>(
        &mut self,
        start: Start<'_>,
        source: &mut impl Source,
        builder: &mut impl Builder,
        goal: Goal,
        snapshot: &Snapshot,
    ) -> Result<(), Stop> {
        self.restore(snapshot);
        self.alternate::<I>(start, source, builder, goal, Place { last: snapshot.last, next: None })
    }

    /// Gives [`Engine::sets`] the chart of a snapshot, with no forest. The symbol given has finished on top of it.
    #[inline]
    pub fn take_over(&mut self, start: Start<'_>, snapshot: &Snapshot) -> Result<Finished, Limit> {
        self.restore(snapshot);
        let GeneralLoop { sets, handover } = GeneralLoop::of(&mut self.general);
        sets.prepare(start, self.limits.clone(), false);
        handover.reset();
        handover.take_over(start.tables, sets, &self.parser.stack, snapshot.last)
    }

    /// Frees the buffers that a large input has grown, so that a parser which is kept does not hold on to them.
    #[inline]
    pub fn release(&mut self) {
        self.parser.stack.release();
        if self.general.is_some() || self.parser.resolver.is_some() {
            self.release_slow_paths();
        }
    }

    fn release_slow_paths(&mut self) {
        self.general.take_if(|general| general.sets.is_too_large_to_keep());
        self.parser.resolver.iter_mut().for_each(|resolver| resolver.release());
    }

    #[inline]
    fn reset<I: Inlined>(&mut self, top: State) {
        self.work = Work::default();
        self.parser.stack.reset(top, self.limits.memory);
        if let Some(resolver) = &mut self.parser.resolver {
            resolver.reset();
            // Only an engine that runs generated code is sure to have the same tables as before.
            if I::DETERMINISTIC.is_none() {
                resolver.forget();
            }
        }
    }

    #[inline]
    fn restore(&mut self, snapshot: &Snapshot) {
        self.reset::<Interpreted>(snapshot.top);
        self.parser.stack.frames.extend_from_slice(&snapshot.frames);
        self.parser.stack.tokens = snapshot.frames.len() as u64;
    }

    #[inline]
    fn alternate<I: Inlined>(
        &mut self,
        start: Start<'_>,
        source: &mut impl Source,
        builder: &mut impl Builder,
        goal: Goal,
        mut place: Place,
    ) -> Result<(), Stop> {
        while let Some(stopped) =
            self.parser.run::<I, _, _>(start.tables, &self.limits, source, builder, &place)?
        {
            if !I::NEEDS_GENERAL_LOOP {
                // In such a grammar, only running out of steps makes the resolver give up.
                return Err(Halt::Limit(Limit::Steps, stopped.last.span).into());
            }
            let Some(resumed) = self.run_general(start, source, builder, goal, Some(stopped))? else { break };
            place = resumed;
        }
        Ok(())
    }

    /// Runs the general loop, from where the deterministic mode has stopped or else from the beginning, until the
    /// input is accepted or that mode can go on from the place given.
    fn run_general(
        &mut self,
        start: Start<'_>,
        source: &mut dyn Source,
        builder: &mut dyn Builder,
        goal: Goal,
        from: Option<Place>,
    ) -> Result<Option<Place>, Stop> {
        let general = GeneralLoop::of(&mut self.general);
        if self.work.handovers == 0 {
            general.sets.prepare(start, self.limits.clone(), !matches!(goal, Goal::Verdict));
            general.handover.reset();
        }
        self.parser.resolver.iter_mut().for_each(|resolver| resolver.release());
        let stack = &mut self.parser.stack;
        general.sets.most_bytes = self.limits.memory.saturating_sub(size_of_val(&stack.frames[..]));
        let tokens_before = stack.tokens;
        let outcome = general.read(start.tables, source, builder, goal, stack, from);
        let (steps, tokens) = (general.sets.steps() - self.work.steps, stack.tokens - tokens_before);
        self.work.steps += steps;
        self.work.general_tokens += tokens;
        self.work.handovers += u64::from(from.is_some());
        if let Some(resolver) = &mut self.parser.resolver {
            resolver.note_general_loop(steps, tokens);
        }
        outcome
    }
}

impl GeneralLoop {
    fn read(
        &mut self,
        tables: &Tables<'_>,
        source: &mut dyn Source,
        builder: &mut dyn Builder,
        goal: Goal,
        stack: &mut Stack,
        from: Option<Place>,
    ) -> Result<Option<Place>, Stop> {
        let GeneralLoop { sets, handover } = self;
        let at =
            |token: Token| move |limit| Halt::Limit(limit, Span::of_node(token.span.start, token.span.end));
        let Place { mut last, next: mut guessed } = from.unwrap_or(Place { next: None, ..Place::START });
        let mut finished = if from.is_some() {
            handover.take_over(tables, sets, stack, last).map_err(at(last))?
        } else {
            sets.open_root(tables);
            sets.scan(last)
        };
        // The deterministic mode would stop at the same token again, so at least one is read here.
        let mut may_hand_back = false;
        loop {
            let next = sets.step_to_next(tables, source, finished, last, guessed.take()).map_err(at(last))?;
            let Some(next) = next else { return Err(Stop::Stuck { last }) };
            if next.terminal == Symbol::END {
                if let Some(build) = goal.build() {
                    handover.build(tables, sets, stack, 1, sets.accepted_node(), (build, builder))?;
                }
                return Ok(None);
            }
            if may_hand_back
                && let Some(done) = handover.settled_symbol(tables, sets)
                && Handover::can_resume_at(tables, source, last, next)
                && handover.hand_back(
                    tables,
                    sets,
                    done,
                    stack,
                    goal.build().map(|build| (build, &mut *builder as _)),
                )?
            {
                return Ok(Some(Place { last, next: Some(next) }));
            }
            sets.commit(tables).map_err(at(next))?;
            (finished, last, may_hand_back) = (sets.scan(next), next, from.is_some());
            handover.count_token(stack);
        }
    }
}
