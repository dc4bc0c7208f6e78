//! Looks for the cheapest repair.
//!
//! An [`Attempt`] is a list of edits. It reads on from its last edit until it is stuck, and that is the only
//! place near which further edits are tried. Round `n` runs attempts of `n` edits, the preferred first, so
//! the first to read a sentence is the cheapest. An attempt that reaches a point where another has been
//! before is no better than that one, and ends.
//!
//! The search is bounded: each round goes on from only so many attempts, and goes back only so far. The one
//! that has read furthest can always drop a token, so every round gets further, and the search ends.

use alloc::vec::Vec;
use core::{cmp::Reverse, iter::successors};

use super::{
    edit::{Cost, Edit},
    ending::Endings,
    interner::Map,
    reader::{Next, Point, Reader},
    states::State,
};
use crate::{
    limits::Limit,
    tables::{Symbol, is_word},
};

/// The breadth of the search: how many tokens before an error an edit may stand. It narrows while the search
/// has read more than its share, which is a fixed number of tokens and some for each token and each round.
const WIDEST: usize = 64;
const NARROWEST: usize = 4;
const SHARE: Share = Share { fixed: 500_000, per_token: 24, per_round: 200 };

struct Share {
    fixed: usize,
    per_token: usize,
    per_round: usize,
}

/// The most edits in a row that may end in an insertion, unless they are getting further.
const LONGEST_PATCH: usize = 4;

/// How many more rounds there are once an attempt has reached the end of the input.
const LAST_ROUNDS: usize = 24;

/// An attempt leaves its mark on so many points after its last edit, and then once in so many places.
const CLOSE_MARKS: usize = 2 * WIDEST;
const MARK_STRIDE: usize = 256;
const MOST_MARK_BYTES: usize = 1 << 22;

/// An edit in its place.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) edit: Edit,
    pub(super) at: usize,
    /// Where the parse was stuck, if this is the first edit of an error.
    pub(super) error: Option<Point>,
    /// The change before it, as an index into [`Search::changes`].
    previous: Option<usize>,
}

/// The outcome of a search. What it lacks at the end of the input is not among its changes.
pub(super) struct Repair {
    pub(super) changes: Vec<Change>,
    /// Where the parse is stuck at the end of the input, if that is an error of its own.
    pub(super) last_error: Option<Point>,
}

#[derive(Clone, Copy)]
struct Attempt {
    last: Option<Change>,
    /// The point after the last edit.
    start: Point,
    cost: Cost,
    errors: usize,
    /// Where the parse was stuck before the last edit.
    goal: usize,
    /// The end of the last token that was stuck or dropped. To be stuck there again is the same error.
    bad_until: Option<usize>,
    /// How many edits in a row it ends with.
    patch: usize,
    /// Whether it ends with an `#[error]` variant, which covers whatever is dropped next.
    covering: bool,
}

/// An attempt that has read all that it can.
struct Stuck {
    attempt: Attempt,
    stop: Point,
    /// Where the next edit could go, latest first. Empty if it has read long and not passed its goal.
    sites: Vec<Point>,
}

/// Which edits to try at a site.
#[derive(Clone, Copy, Default)]
struct Options {
    drop: bool,
    insert: bool,
}

pub(super) struct Search<'r, 'a> {
    reader: &'r mut Reader<'a>,
    endings: &'r mut Endings,
    changes: Vec<Change>,
    marks: Map<Point, ()>,
    /// The points that the attempt at hand has passed.
    trail: Vec<Point>,
    /// The best attempt that was stuck at the end of the input, by its cost with an ending, and its errors.
    finished: Option<((Cost, usize), Stuck)>,
    breadth: usize,
    tokens_read: usize,
}

impl<'r, 'a> Search<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>, endings: &'r mut Endings) -> Self {
        let (changes, trail) = (Vec::new(), Vec::new());
        Search {
            reader,
            endings,
            changes,
            marks: Map::new(),
            trail,
            finished: None,
            breadth: WIDEST,
            tokens_read: 0,
        }
    }

    pub(super) fn run(mut self, start: Point) -> Result<Repair, Limit> {
        let (cost, bad_until) = (Cost::FREE, None);
        let first =
            Attempt { last: None, start, cost, errors: 0, goal: 0, bad_until, patch: 0, covering: false };
        let (mut attempts, mut round, mut rounds_left) = (alloc::vec![first], 0, LAST_ROUNDS);
        while !attempts.is_empty() && rounds_left > 0 && !self.is_beaten(&attempts[0]) {
            let mut stuck = Vec::new();
            for attempt in attempts {
                if !self.is_beaten(&attempt) && self.read_on(attempt, &mut stuck)? {
                    return Ok(self.repair(attempt.last, None));
                }
            }
            round += 1;
            rounds_left -= usize::from(self.finished.is_some());
            self.adjust_breadth(round)?;
            attempts = self.successors(&stuck)?;
        }
        let (_, best) = self.finished.take().expect("the furthest attempt goes on to the end of the input");
        Ok(self.repair(best.attempt.last, best.is_new_error().then_some(best.stop)))
    }

    /// On a tie an ending wins, since no repair is later.
    fn is_beaten(&self, attempt: &Attempt) -> bool {
        self.finished.as_ref().is_some_and(|(best, _)| *best <= (attempt.cost, attempt.errors))
    }

    fn repair(&self, last: Option<Change>, last_error: Option<Point>) -> Repair {
        let mut changes: Vec<_> = successors(last, |change| Some(self.changes[change.previous?])).collect();
        changes.reverse();
        Repair { changes, last_error }
    }

    fn adjust_breadth(&mut self, round: usize) -> Result<(), Limit> {
        let share = SHARE.fixed + SHARE.per_token * self.reader.progress + SHARE.per_round * round;
        self.breadth = if self.tokens_read > share { self.breadth / 2 } else { self.breadth + 1 }
            .clamp(NARROWEST, WIDEST);
        if self.marks.bytes() > MOST_MARK_BYTES {
            self.marks = Map::new();
        }
        self.reader.states.check_memory(size_of_val(&*self.changes) + self.marks.bytes())
    }

    /// Runs an attempt, and says whether it has read a sentence. If it gets stuck, it is added to `stuck`.
    fn read_on(&mut self, attempt: Attempt, stuck: &mut Vec<Stuck>) -> Result<bool, Limit> {
        self.trail.clear();
        let (mut point, mut before) = (attempt.start, 0);
        loop {
            let is_post = point.at / MARK_STRIDE != before / MARK_STRIDE;
            if (is_post || self.trail.len() < CLOSE_MARKS) && !self.marks.insert(point, ()) {
                // Short of its goal, the way that it came may still be the start of a repair.
                let Some(&last) = self.trail.last().filter(|last| last.at <= attempt.goal) else {
                    return Ok(false);
                };
                point = last;
                break;
            }
            if is_post {
                self.reader.states.check_memory(size_of_val(&*self.trail))?;
            }
            self.trail.push(point);
            self.tokens_read += 1;
            match self.reader.next(point)? {
                Next::Token(_, next) => (before, point) = (point.at, next),
                Next::End => return Ok(true),
                Next::Stuck => break,
            }
        }
        stuck.push(self.get_stuck(attempt, point)?);
        Ok(false)
    }

    fn get_stuck(&mut self, attempt: Attempt, stop: Point) -> Result<Stuck, Limit> {
        let is_promising =
            stop.at > attempt.goal || self.trail.len() <= self.breadth / 8 || attempt.last.is_none();
        let sites = if is_promising { self.sites() } else { Vec::new() };
        let stuck = Stuck { attempt, stop, sites };
        if self.reader.stray(stop.at).is_none() {
            let cost = attempt.cost + self.endings.cost(&mut self.reader.states, stop.state)?;
            let rank = (cost, attempt.errors + usize::from(stuck.is_new_error()));
            if self.finished.as_ref().is_none_or(|(best, _)| rank < *best) {
                self.finished = Some((rank, Stuck { sites: Vec::new(), ..stuck }));
            }
        }
        Ok(stuck)
    }

    /// The last points of the trail, and before those, the points where the rules that are still open began.
    fn sites(&mut self) -> Vec<Point> {
        let (far, near) = self.trail.split_at(self.trail.len().saturating_sub(self.breadth));
        let depth = |point: &Point| self.reader.states.depth(point.state);
        let mut least = depth(&near[0]);
        let openings = far.iter().rev().filter(|point| {
            let is_outer = depth(point) < least;
            least = least.min(depth(point));
            is_outer
        });
        near.iter().rev().chain(openings.take(self.breadth / 4)).copied().collect()
    }

    /// The attempts of the next round, the preferred first.
    fn successors(&mut self, stuck: &[Stuck]) -> Result<Vec<Attempt>, Limit> {
        let mut attempts = Vec::new();
        for (stuck, (sites, patch)) in stuck.iter().zip(self.allot(stuck)) {
            if sites == 0 && !patch.drop && !patch.insert {
                continue;
            }
            let previous = stuck.attempt.last.map(|change| {
                self.changes.push(change);
                self.changes.len() - 1
            });
            if sites > 0 {
                let error = stuck.is_new_error().then_some(stuck.stop);
                let bad_until = self.reader.stray(stuck.stop.at).map_or(usize::MAX, |(_, end)| end);
                let base = Attempt {
                    errors: stuck.attempt.errors + usize::from(error.is_some()),
                    goal: stuck.stop.at.max(stuck.attempt.goal),
                    bad_until: stuck.attempt.bad_until.max(Some(bad_until)),
                    patch: 0,
                    covering: false,
                    ..stuck.attempt
                };
                for &start in &stuck.sites[..sites] {
                    let all = Options { drop: true, insert: true };
                    self.edit(Attempt { start, ..base }, all, previous, error, &mut attempts)?;
                }
            }
            self.edit(stuck.attempt, patch, previous, None, &mut attempts)?;
        }
        // The sort is stable, so the later repair still comes first among equals.
        attempts.sort_by_key(|attempt| (attempt.cost, attempt.errors));
        Ok(attempts)
    }

    /// For each attempt, how many of its sites to try, and how to go on with its last edit.
    fn allot(&self, stuck: &[Stuck]) -> Vec<(usize, Options)> {
        let mut shares = alloc::vec![(0, Options::default()); stuck.len()];
        let mut order: Vec<usize> = (0..stuck.len()).collect();
        order.sort_by_key(|&it| Reverse(stuck[it].stop.at));
        let leaders = order.iter().filter(|&&it| !stuck[it].sites.is_empty()).take(self.breadth / 2);
        for (rank, &it) in leaders.enumerate() {
            shares[it].0 = stuck[it].sites.len().min(2 * self.breadth / (rank + 1));
        }
        let has_inserted =
            |it: &usize| matches!(stuck[*it].attempt.last, Some(Change { edit: Edit::Insert(_), .. }));
        order.retain(|&it| stuck[it].attempt.last.is_some());
        order.sort_by_key(|&it| Reverse(stuck[it].attempt.start.at));
        let (mut inserters, mut droppers): (Vec<usize>, Vec<usize>) =
            order.into_iter().partition(has_inserted);
        droppers.iter().take(4 * self.breadth).for_each(|&it| shares[it].1.drop = true);
        for patches in [&mut inserters, &mut droppers] {
            patches.retain(|&it| stuck[it].attempt.patch < LONGEST_PATCH || stuck[it].attempt.covering);
            patches.sort_by_key(|&it| stuck[it].attempt.patch.min(LONGEST_PATCH));
            patches.iter().take(2 * self.breadth).for_each(|&it| shares[it].1.insert = true);
        }
        shares
    }

    /// Adds `base` with each edit that can be made at its start.
    fn edit(
        &mut self,
        base: Attempt,
        options: Options,
        previous: Option<usize>,
        error: Option<Point>,
        attempts: &mut Vec<Attempt>,
    ) -> Result<(), Limit> {
        let (tables, site) = (self.reader.states.tables, base.start);
        let with = |edit, start: Point, cost| Attempt {
            last: Some(Change { edit, at: site.at, error, previous }),
            start,
            cost: base.cost + cost,
            bad_until: base.bad_until.max(Some(start.at)),
            patch: base.patch + 1,
            covering: cost == Cost::COVERED,
            ..base
        };
        let first = attempts.len();
        if options.insert {
            for terminal in self.reader.takes(site.state).iter().collect::<Vec<_>>() {
                let cost = Cost::of_inserting(tables, terminal);
                if cost != Cost::NEVER {
                    let state = self.reader.states.advance(site.state, terminal)?;
                    attempts.push(with(Edit::Insert(terminal), Point { state, ..site }, cost));
                }
            }
        }
        if options.drop
            && let Some((token, at)) = self.reader.skip(site)?
        {
            let dropped = with(
                Edit::Drop,
                Point { at, ..site },
                if base.covering { Cost::COVERED } else { Cost::PLAIN },
            );
            // Where either would do, a stray sign goes, but a word or a value is kept.
            let is_sign = tables.lexer.literal(token.terminal).is_some_and(|text| !text.ends_with(is_word));
            attempts.insert(if is_sign { first } else { attempts.len() }, dropped);
            let state = self.reader.states.advance(site.state, Symbol::ERROR)?;
            if state != State::DEAD {
                attempts.insert(first, with(Edit::Cover, Point { at, state }, Cost::COVERED));
            }
        }
        Ok(())
    }
}

impl Stuck {
    fn is_new_error(&self) -> bool {
        self.attempt.bad_until < Some(self.stop.at)
    }
}
