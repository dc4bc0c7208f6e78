//! Reads an input, in the lane where it can and in the full loop where it must.

use super::{
    Engine, Work,
    lane::{self, Exit, Frame, Place},
    sets::Finished,
};
use crate::{
    builder::Builder,
    forest::Halt,
    input::{Source, Token},
    limits::Limit,
    tables::{Start, Symbol},
};

/// What a run is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Only whether the input is a sentence: no forest is kept.
    Verdict,
    /// The value of its one reading: a forest is kept while there are rivals.
    Value,
    /// The forest of all of it: the lane is not used.
    Forest,
}

/// Why a run ended early.
pub(super) enum Stop {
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

impl Engine {
    #[inline]
    pub(super) fn run<S: Source, B: Builder>(
        &mut self,
        start: Start<'_>,
        source: &mut S,
        builder: &mut B,
        goal: Goal,
    ) -> Result<(), Stop> {
        self.work = Work::default();
        self.frames.clear();
        let Some(root) = start.tables.lane.root(start.entry).filter(|_| goal != Goal::Forest) else {
            return self.run_full(start, source, builder, goal, None).map(|_| ());
        };
        let mut place = Place {
            top: Frame { state: root, position: 0 },
            symbol: Symbol::NOTHING,
            last: Token::BEGIN,
            next: Token::BEGIN,
        };
        loop {
            let most_frames = self.limits.memory / size_of::<Frame>();
            match lane::run(start.tables, &mut self.frames, most_frames, source, builder, place)? {
                Exit::Accepted => return Ok(()),
                Exit::Fork { symbol, last, next } => {
                    match self.run_full(start, source, builder, goal, Some((symbol, last, next)))? {
                        Some(resumed) => place = resumed,
                        None => return Ok(()),
                    }
                }
            }
        }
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
        fork: Option<(Symbol, Token, Option<Token>)>,
    ) -> Result<Option<Place>, Stop> {
        let tables = start.tables;
        if self.work.forks == 0 {
            self.sets.prepare(start, self.limits, goal != Goal::Verdict);
        }
        let (mut finished, mut last, mut known_next) = match fork {
            Some((symbol, last, next)) => {
                self.work.forks += 1;
                (self.sets.take_over(&mut self.frames, symbol, last), last, next)
            }
            None => {
                self.sets.open_root(tables);
                (self.sets.scan(Token::BEGIN), Token::BEGIN, None)
            }
        };
        self.rejoiner.reset();
        // The lane stops at the fork's token again, so at least one more is read here.
        let mut past_fork = false;
        let outcome = loop {
            let next = match self.step_to_next(start, source, finished, last, known_next.take()) {
                Ok(Some(next)) => next,
                Ok(None) => break Err(Stop::Stuck { last }),
                Err(limit) => break Err(Halt::Limit(limit, last.span).into()),
            };
            if next.terminal == Symbol::END {
                let built = if goal == Goal::Value {
                    self.rejoiner.build_accepted(tables, &mut self.sets, builder)
                } else {
                    Ok(())
                };
                break built.map(|()| None).map_err(Stop::Halt);
            }
            if past_fork
                && next.twin.is_none()
                && source.may_guess(next)
                && let Some(place) = self
                    .rejoiner
                    .rejoin(tables, &mut self.sets, &mut self.frames, builder, last, next)
                    .transpose()
            {
                break place.map(Some).map_err(Stop::Halt);
            }
            if let Err(limit) = self.sets.commit(tables) {
                break Err(Halt::Limit(limit, next.span).into());
            }
            (finished, last, past_fork) = (self.sets.scan(next), next, fork.is_some());
            self.work.full_tokens += 1;
        };
        self.work.steps = self.sets.steps();
        outcome
    }

    /// Finds the token after `last`, and leaves the set that takes it ready to commit.
    #[inline]
    pub(super) fn step_to_next<S: Source>(
        &mut self,
        start: Start<'_>,
        source: &mut S,
        finished: Finished,
        last: Token,
        known: Option<Token>,
    ) -> Result<Option<Token>, Limit> {
        let tables = start.tables;
        // A token with a twin is followed by what follows either, which no mode is made for.
        let may_guess = last.twin.is_none() && source.may_guess(last);
        let guess = known.or_else(|| {
            Some(may_guess.then(|| source.guess(last, tables.mode_after(last.terminal)))??.token)
        });
        if let Some(next) = guess
            && self.sets.step(tables, finished, next.terminal)?
        {
            return Ok(Some(next));
        }
        let Some(next) = source.read(last, self.sets.expected(tables, finished)?) else { return Ok(None) };
        // For a token with two readings, the unfiltered set that `expected` has left is the one to keep.
        if next.twin.is_none() {
            self.sets.step(tables, finished, next.terminal)?;
        }
        Ok(Some(next))
    }
}
