//! Looks for the cheapest repair.
//!
//! An [`Attempt`] reads on from its last edit until it is stuck, and further edits are tried only near there.
//! Round `n` runs attempts of `n` edits, the preferred first, so the first to read a sentence is the cheapest.
//! One that reaches a point where another has been is no better than that one, and ends.
//!
//! The [`Beam`] bounds each round. The attempt that has read furthest can always drop a token, so every round
//! gets further, and the search ends.

use alloc::{vec, vec::Vec};

use earley_runtime::{limits::Limit, map::Map, sorting::Sorting};

use super::{
    attempt::{Attempt, Change, Plan, Stuck},
    beam::{Beam, WIDEST},
    edit::Cost,
    ending::Endings,
    reader::{Next, Point, Reader},
};

/// How many more rounds there are once an attempt has reached the end of the input.
const LAST_ROUNDS: usize = 24;

/// Making and ranking an attempt is about as much work as reading so many tokens.
const ATTEMPT_WORK: usize = 4;

/// An attempt leaves its mark on so many points after its last edit, and then once in so many places.
const CLOSE_MARKS: usize = 2 * WIDEST;
const MARK_STRIDE: usize = 256;

/// An attempt that merges within so many tokens of its edit may still need to drop those tokens.
const MOST_PATCH_TRAIL: usize = 2;

/// Marks only save work, and old ones little, so all are forgotten when they outgrow the cache.
const MOST_MARK_BYTES: usize = 1 << 19;

/// The outcome of a search. What it lacks at the end of the input is not among its changes.
pub(super) struct Repair {
    pub(super) changes: Vec<Change>,
    /// Where the parse is stuck at the end of the input, if that is an error of its own.
    pub(super) last_error: Option<Point>,
}

/// How an attempt's reading ends.
enum Outcome {
    Sentence,
    /// At the last point of its trail.
    Stuck,
    /// Where another attempt has been.
    Merged,
}

/// An attempt that is stuck at the end of the input.
struct Finisher {
    /// Its cost with the cheapest ending, and its errors.
    rank: (Cost, usize),
    attempt: Attempt,
    error: Option<Point>,
}

pub(super) struct Search<'r, 'a> {
    reader: &'r mut Reader<'a>,
    endings: &'r mut Endings,
    /// An attempt that starts at one of these is stuck there.
    vetoes: &'r [Point],
    beam: Beam,
    marks: Map<Point, ()>,
    /// The points that the attempt at hand has passed.
    trail: Vec<Point>,
    best_finisher: Option<Finisher>,
}

impl<'r, 'a> Search<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>, endings: &'r mut Endings, vetoes: &'r [Point]) -> Self {
        Search {
            beam: Beam::new(reader.states.fuel.left()),
            reader,
            endings,
            vetoes,
            marks: Map::new(),
            trail: Vec::new(),
            best_finisher: None,
        }
    }

    pub(super) fn run(mut self, start: Point) -> Result<Repair, Limit> {
        let (mut attempts, mut stuck) = (vec![Attempt::new(start)], Vec::new());
        let mut rounds_left = LAST_ROUNDS;
        while rounds_left > 0 && attempts.first().is_some_and(|best| !self.is_beaten(best)) {
            let (mut work, edits) = (ATTEMPT_WORK * attempts.len(), attempts[0].cost.tokens as usize);
            self.reader.states.spend(4 * work)?;
            self.reader.states.check_memory(2 * edits * size_of::<Change>() + size_of_val(&*attempts))?;
            for attempt in attempts.drain(..) {
                if self.is_beaten(&attempt) {
                    break;
                }
                match self.read_on(&attempt)? {
                    Outcome::Sentence => return Ok(Repair { changes: attempt.changes(), last_error: None }),
                    Outcome::Stuck => stuck.push(self.stuck(attempt)?),
                    Outcome::Merged => {}
                }
                work += self.trail.len();
            }
            rounds_left -= usize::from(self.best_finisher.is_some());
            self.beam.account(work, self.reader.progress);
            self.next_round(&mut stuck, &mut attempts)?;
        }
        let best = self.best_finisher.expect("the furthest attempt goes on to the end of the input");
        Ok(Repair { changes: best.attempt.changes(), last_error: best.error })
    }

    /// On a tie an ending wins, since no repair is later.
    fn is_beaten(&self, attempt: &Attempt) -> bool {
        self.best_finisher.as_ref().is_some_and(|best| best.rank <= (attempt.cost, attempt.errors))
    }

    fn read_on(&mut self, attempt: &Attempt) -> Result<Outcome, Limit> {
        self.trail.clear();
        if self.vetoes.contains(&attempt.start) {
            self.trail.push(attempt.start);
            return Ok(Outcome::Stuck);
        }
        let (mut point, mut before) = (attempt.start, attempt.start.at);
        loop {
            let is_post = point.at / MARK_STRIDE != before / MARK_STRIDE;
            if (is_post || self.trail.len() < CLOSE_MARKS) && !self.marks.insert(point, ()) {
                // Short of its goal or close to its edit, the way that it came may still be the start of a repair.
                let is_short = Some(before) <= attempt.goal || self.trail.len() <= MOST_PATCH_TRAIL;
                return Ok(if is_short && !self.trail.is_empty() { Outcome::Stuck } else { Outcome::Merged });
            }
            if is_post {
                self.reader.states.check_memory(size_of_val(&*self.trail) + self.marks.bytes())?;
            }
            self.trail.push(point);
            match self.reader.next(point)? {
                Next::Token(_, next) => (before, point) = (point.at, next),
                Next::End => return Ok(Outcome::Sentence),
                Next::Stuck => return Ok(Outcome::Stuck),
            }
        }
    }

    /// The attempt that has just left its trail.
    fn stuck(&mut self, attempt: Attempt) -> Result<Stuck, Limit> {
        let stop = self.trail[self.trail.len() - 1];
        let sites = self.beam.sites(&self.reader.states, &self.trail, Some(stop.at) > attempt.goal);
        let stuck = Stuck { attempt, stop, sites };
        if self.reader.stray(stop.at).is_none() {
            let (attempt, error) = (&stuck.attempt, stuck.new_error());
            let cost = attempt.cost + self.endings.cost(&mut self.reader.states, stop.state)?;
            let rank = (cost, attempt.errors + usize::from(error.is_some()));
            if self.best_finisher.as_ref().is_none_or(|best| rank < best.rank) {
                self.best_finisher = Some(Finisher { rank, attempt: attempt.clone(), error });
            }
        }
        Ok(stuck)
    }

    /// Turns `stuck` into the attempts of the next round, the preferred first.
    fn next_round(&mut self, stuck: &mut Vec<Stuck>, attempts: &mut Vec<Attempt>) -> Result<(), Limit> {
        if self.marks.bytes() > MOST_MARK_BYTES {
            self.marks = Map::new();
        }
        let plans = self.beam.plans(stuck);
        for (stuck, plan) in stuck.drain(..).zip(plans).filter(|(_, plan)| *plan != Plan::default()) {
            stuck.extend(self.reader, plan, attempts)?;
        }
        // The sort is stable, so the later repair still comes first among equals.
        attempts.order_by(|attempt| (attempt.cost, attempt.errors));
        Ok(())
    }
}
