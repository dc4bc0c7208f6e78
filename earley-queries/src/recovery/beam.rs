//! Bounds the search: which attempts go on, and where they may make their next edit.
//!
//! All bounds follow one *breadth*, which narrows as the search uses up its credit. Each token and each round
//! earns some, so a few errors get the full breadth, and any number take linear time.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use earley_runtime::sorting::Sorting;

use super::{
    attempt::{Plan, Stuck},
    edit::Edit,
    reader::Point,
    states::States,
};

/// How many tokens before an error an edit may stand.
pub(super) const WIDEST: usize = 64;
const NARROWEST: usize = 3;

/// Credit is counted in tokens read.
const CREDIT_PER_BREADTH: usize = 4096;
const FIRST_CREDIT: usize = 2 * WIDEST * CREDIT_PER_BREADTH;
const CREDIT_PER_TOKEN: usize = 8;
const CREDIT_PER_ROUND: usize = 64;

/// Spending one credit takes fewer steps than this. So a low limit on steps narrows the search, and does not end it.
const STEPS_PER_CREDIT: u64 = 64;

/// The most edits in a row that may end in an insertion, for an attempt that is not among the furthest.
const LONGEST_PATCH: usize = 4;

/// An attempt is given up once the furthest has got past so many more errors for the same cost.
const MOST_ERRORS_BEHIND: usize = 4;

pub(super) struct Beam {
    breadth: usize,
    credit: usize,
    /// The tokens that have earned their credit.
    tokens: usize,
}

impl Beam {
    /// For a call that has so many `steps` left.
    pub(super) fn new(steps: u64) -> Beam {
        let credit = (steps / STEPS_PER_CREDIT).min(FIRST_CREDIT as u64) as usize;
        Beam { breadth: WIDEST, credit, tokens: 0 }
    }

    /// Settles a round that did so much `work`, after which the search has seen so many `tokens`.
    pub(super) fn account(&mut self, work: usize, tokens: usize) {
        let earned = CREDIT_PER_ROUND + CREDIT_PER_TOKEN * (tokens - self.tokens);
        (self.credit, self.tokens) = (self.credit.saturating_add(earned).saturating_sub(work), tokens);
        self.breadth = (self.credit / CREDIT_PER_BREADTH).clamp(NARROWEST, WIDEST);
    }

    /// Where an attempt that has come along `trail` could make an edit: at the last points, and before those,
    /// where the rules that are still open began.
    pub(super) fn sites(&self, states: &States<'_>, trail: &[Point], has_progressed: bool) -> Vec<Point> {
        if !has_progressed && trail.len() > self.breadth / 8 {
            return Vec::new();
        }
        let (far, near) = trail.split_at(trail.len().saturating_sub(self.breadth));
        let mut least = states.depth(near[0].state);
        let openings = far.iter().rev().filter(|point| {
            let is_outer = states.depth(point.state) < least;
            least = least.min(states.depth(point.state));
            is_outer
        });
        near.iter().rev().chain(openings.take(self.breadth.div_ceil(4))).copied().collect()
    }

    /// A plan for each of `stuck`, which all cost the same. The one that has read furthest always goes on.
    pub(super) fn plans(&self, stuck: &[Stuck]) -> Vec<Plan> {
        let mut plans = vec![Plan::default(); stuck.len()];
        let mut order: Vec<usize> = (0..stuck.len()).collect();
        order.order_by(|&it| Reverse(stuck[it].stop.at));
        let errors = order.first().map_or(0, |&furthest| stuck[furthest].attempt.errors);
        order.retain(|&it| stuck[it].attempt.errors + MOST_ERRORS_BEHIND > errors);

        let leaders = order.iter().filter(|&&it| !stuck[it].sites.is_empty()).take(self.breadth.div_ceil(2));
        for (rank, &it) in (1..).zip(leaders) {
            plans[it].sites = stuck[it].sites.len().min(2 * self.breadth / rank);
        }

        // A patch of several edits gets nowhere until its last, so patches go on however little they have read.
        // Each drops first and inserts then, since the other order would give the same.
        let attempt = |it: usize| &stuck[it].attempt;
        order.retain(|&it| attempt(it).patch > 0);
        order.order_by(|&it| Reverse(attempt(it).start.at));
        let (mut inserting, mut dropping): (Vec<usize>, Vec<usize>) =
            order.iter().partition(|&&it| matches!(attempt(it).last_edit(), Some(Edit::Insert(_))));
        dropping.iter().take(2 * self.breadth).for_each(|&it| plans[it].patch.drop = true);
        for patches in [&mut inserting, &mut dropping] {
            patches.retain(|&it| attempt(it).patch < LONGEST_PATCH || attempt(it).covering);
            patches.order_by(|&it| attempt(it).patch.min(LONGEST_PATCH));
            patches
                .iter()
                .take(self.breadth + self.breadth / 4)
                .for_each(|&it| plans[it].patch.insert = true);
        }
        plans
    }
}
