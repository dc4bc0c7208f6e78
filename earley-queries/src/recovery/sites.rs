//! Chooses the places at which a repair may begin, and what it costs to begin there.
//!
//! The mistake is most often at the error, but may lie before it: on the same line, at the end of the line
//! before, where something began that is still open, or where the indentation shows a bracket to end.

use alloc::vec::Vec;

use earley_runtime::{hints::Brackets, lexer::Diagnose, tables::Usage};

use super::{
    cost::{self, Cost},
    explorer::{Explorer, Point},
};

/// How many tokens before an error any place is a site, and how many of those are near.
const WIDEST: usize = 64;
const NEAR: usize = 16;

/// How many of the places before those are sites because something began there.
const MOST_OPENINGS: usize = 12;

/// How many tokens before the apparent end of a bracket are sites too.
const BEFORE_HINT: usize = 2;

/// How many tokens before an error a token of several lines is suspected of lacking its closing quote.
const RUNAWAY: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) point: Point,
    pub(super) cost: Cost,
    /// Whether any number of tokens may be dropped and inserted here. Otherwise it is one of each.
    pub(super) is_near: bool,
    /// Whether a string or a comment begins here that may have run on past its line.
    pub(super) runs_on: bool,
    /// How many tokens it lies before the error, or before a line end that is as likely a place.
    pub(super) distance: u32,
}

/// The sites along `trail`, which ends at the error, the latest first. `unclosed` is the offset of a token that
/// the lexer has found never to end.
pub(super) fn choose<S: Diagnose>(
    explorer: &Explorer<'_, S>,
    trail: &[Point],
    brackets: &Brackets,
    unclosed: Option<usize>,
) -> Vec<Site> {
    let Some((&stop, earlier)) = trail.split_last() else { return Vec::new() };
    let apparent_ends = [brackets.innermost(), brackets.suspect()].map(|bracket| bracket?.apparent_end);
    let runs_on = unclosed.is_some_and(|start| start >= stop.after.span.end);
    let mut sites = alloc::vec![Site { point: stop, cost: 0, is_near: true, runs_on, distance: 0 }];
    let (mut least_depth, mut lines, mut openings, mut hint) = (u32::MAX, 0, 0, None);
    for (back, (&point, next)) in (1..).zip(earlier.iter().zip(&trail[1..]).rev()) {
        let depth = explorer.depth(next.set);
        let is_opening = depth < least_depth;
        least_depth = least_depth.min(depth);
        let has_text = point.last.span.start < point.last.span.end;
        if has_text && apparent_ends.contains(&Some(point.last.span.end)) {
            sites.iter_mut().for_each(|site| site.cost += cost::LATE_EDIT);
            hint = Some(back);
        }
        let past_hint = hint.map(|hint| back - hint).filter(|&past| past <= BEFORE_HINT);
        let is_hinted = past_hint.is_some();
        openings += usize::from(is_opening && back > WIDEST);
        if back > WIDEST && !is_hinted && !(is_opening && openings <= MOST_OPENINGS) {
            continue;
        }
        let is_line_end = has_text && explorer.has_line_end(point.last, next.last);
        let is_last_line_end = is_line_end && lines == 0;
        let distance = past_hint.unwrap_or(if is_last_line_end { 0 } else { back }).max(1) as u32;
        let cost = match (past_hint, is_last_line_end) {
            (Some(past), _) => past as Cost,
            (_, true) => 1,
            _ => (back.min(2) + back.min(WIDEST) / NEAR + 2 * lines.min(2)) as Cost,
        };
        let is_near = back <= NEAR || is_hinted || (back <= WIDEST && (is_opening || is_last_line_end));
        lines += usize::from(is_line_end);

        let long = if back <= RUNAWAY { explorer.line_ends(next.last.span) } else { 0 };
        if long > 0
            && explorer.usage(next.last).has(Usage::WIDE)
            && stop.after.span.end == explorer.text.len()
        {
            // The text ends within running text. To leave that as it is would swallow its lines.
            let swallowed = cost::LOST_LINE.saturating_mul(long.min(1000) as Cost);
            sites.iter_mut().for_each(|site| site.cost += swallowed);
        }
        let runs_on = long > 0 || (unclosed == Some(next.last.span.start) && !next.last.span.is_empty());
        sites.push(Site { point, cost: if runs_on { 0 } else { cost }, is_near, runs_on, distance });
    }
    sites
}
