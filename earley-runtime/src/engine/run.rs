//! Reads an input, in the lane where it can and in the full loop where it must.

use alloc::boxed::Box;

use super::{Engine, Work};
use crate::{
    builder::Builder,
    deterministic::{
        lane::{self, Fork, Frame, Place},
        rejoin::Rejoiner,
    },
    forest::Halt,
    general::Sets,
    inlined::Inlined,
    lexer::{Source, Token},
    tables::{Start, Symbol},
};

/// What a run is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// Only whether the input is a sentence: no forest is kept.
    Verdict,
    /// The value of its one reading: a forest is kept while there are rivals.
    Value,
    /// The forest of all of it: the lane is not used.
    Forest,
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
    fn from(halt: Halt) -> Stop {
        Stop::Halt(halt)
    }
}

/// The buffers of the full loop. Many inputs never need them, so an engine makes them at its first fork.
#[derive(Debug)]
pub struct FullLoop {
    pub sets: Sets,
    rejoiner: Rejoiner,
}

impl FullLoop {
    pub fn of(buffers: &mut Option<Box<FullLoop>>) -> &mut FullLoop {
        buffers.get_or_insert_with(|| Box::new(FullLoop { sets: Sets::new(), rejoiner: Rejoiner::new() }))
    }
}

impl Engine {
    #[inline]
    pub fn run<I: Inlined>(
        &mut self,
        start: Start<'_>,
        source: &mut impl Source,
        builder: &mut impl Builder,
        goal: Goal,
    ) -> Result<(), Stop> {
        self.work = Work::default();
        self.frames.reset(self.limits.memory);
        let Some(root) = start.tables.lane.root(start.entry).filter(|_| goal != Goal::Forest) else {
            return self.run_full(start, source, builder, goal, None).map(|_| ());
        };
        let top = Frame { state: root, position: 0 };
        let mut place = Place { top, symbol: Symbol::NOTHING, last: Token::BEGIN, next: Token::BEGIN };
        while let Some(fork) = lane::run::<I, _, _>(start.tables, &mut self.frames, source, builder, &place)?
            && let Some(resumed) = self.run_full(start, source, builder, goal, Some(fork))?
        {
            place = resumed;
        }
        Ok(())
    }

    /// Runs the full loop, from a fork or else from the beginning, until the lane can go on (from the
    /// place that it gives) or the input is accepted.
    #[inline(never)]
    fn run_full<S: Source>(
        &mut self,
        start: Start<'_>,
        source: &mut S,
        builder: &mut dyn Builder,
        goal: Goal,
        fork: Option<Fork>,
    ) -> Result<Option<Place>, Stop> {
        let (tables, frames) = (start.tables, &mut self.frames.sets);
        let FullLoop { sets, rejoiner } = FullLoop::of(&mut self.full);
        if self.work.forks == 0 {
            sets.prepare(start, self.limits.clone(), goal != Goal::Verdict);
        }
        let (mut finished, mut last, mut known_next) = match fork {
            Some(Fork { symbol, last, next }) => {
                self.work.forks += 1;
                let finished = sets.take_over(frames, symbol, last);
                (finished.map_err(|limit| Halt::Limit(limit, last.span))?, last, next)
            }
            None => {
                sets.open_root(tables);
                (sets.scan(Token::BEGIN), Token::BEGIN, None)
            }
        };
        rejoiner.reset();
        // The lane would stop at the fork's token again, so at least one more is read here.
        let mut past_fork = false;
        let outcome = loop {
            let next = match sets.step_to_next(tables, source, finished, last, known_next.take()) {
                Ok(Some(next)) => next,
                Ok(None) => break Err(Stop::Stuck { last }),
                Err(limit) => break Err(Halt::Limit(limit, last.span).into()),
            };
            if next.terminal == Symbol::END {
                let built =
                    if goal == Goal::Value { rejoiner.build_accepted(tables, sets, builder) } else { Ok(()) };
                break built.map(|()| None).map_err(Stop::Halt);
            }
            if past_fork
                && next.twin.is_none()
                && source.may_guess(next)
                && let Some(place) = rejoiner.rejoin(tables, sets, frames, builder, last, next).transpose()
            {
                break place.map(Some).map_err(Stop::Halt);
            }
            if let Err(limit) = sets.commit(tables) {
                break Err(Halt::Limit(limit, next.span).into());
            }
            (finished, last, past_fork) = (sets.scan(next), next, fork.is_some());
            self.work.full_tokens += 1;
        };
        self.work.steps = sets.steps();
        outcome
    }
}
