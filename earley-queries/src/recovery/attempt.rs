//! Repairs in the making, and the edits that can extend one.

use alloc::{rc::Rc, vec::Vec};
use core::iter::successors;

use earley_runtime::{
    limits::Limit,
    tables::{Symbol, is_word},
};

use super::{
    edit::{Cost, Edit},
    reader::{Point, Reader},
    states::State,
};

/// An edit in its place.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) edit: Edit,
    pub(super) at: usize,
    /// Where the parse was stuck, if this is the first edit of an error.
    pub(super) error: Option<Point>,
}

/// A list of changes, the latest first. Attempts share what they have in common.
#[derive(Clone, Default)]
struct History(Option<Rc<(Change, History)>>);

/// A list as long as the input must not be dropped by recursion.
impl Drop for History {
    fn drop(&mut self) {
        while let Some((_, mut earlier)) = self.0.take().and_then(Rc::into_inner) {
            self.0 = earlier.0.take();
        }
    }
}

/// Some edits, and what they lead to.
#[derive(Clone)]
pub(super) struct Attempt {
    /// Most attempts fail at once, so the last change joins the history only when another is made.
    last: Option<Change>,
    earlier: History,
    /// The point after the last edit.
    pub(super) start: Point,
    pub(super) cost: Cost,
    pub(super) errors: usize,
    /// The furthest place where the parse was stuck before the last edit.
    pub(super) goal: Option<usize>,
    /// The end of the last token that was stuck or dropped. To be stuck there again is the same error.
    bad_until: Option<usize>,
    /// How many edits in a row it ends with.
    pub(super) patch: usize,
    /// Whether it ends with an `#[error]` variant, which covers whatever is dropped next.
    pub(super) covering: bool,
}

/// An attempt that has read all that it can.
pub(super) struct Stuck {
    pub(super) attempt: Attempt,
    pub(super) stop: Point,
    /// Where its next edit could go, the latest first.
    pub(super) sites: Vec<Point>,
}

/// Which edits to try at a point.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Moves {
    pub(super) drop: bool,
    pub(super) insert: bool,
}

/// How to go on from a [`Stuck`] attempt.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Plan {
    /// At so many of its sites, with every edit.
    pub(super) sites: usize,
    /// Right after its last edit.
    pub(super) patch: Moves,
}

impl Attempt {
    /// The attempt with no edits.
    pub(super) fn new(start: Point) -> Attempt {
        Attempt {
            last: None,
            earlier: History(None),
            start,
            cost: Cost::FREE,
            errors: 0,
            goal: None,
            bad_until: None,
            patch: 0,
            covering: false,
        }
    }

    pub(super) fn last_edit(&self) -> Option<Edit> {
        Some(self.last?.edit)
    }

    /// In the order of the input.
    pub(super) fn changes(&self) -> Vec<Change> {
        let earlier = successors(self.earlier.0.as_deref(), |(_, earlier)| earlier.0.as_deref());
        let mut changes: Vec<Change> =
            self.last.into_iter().chain(earlier.map(|&(change, _)| change)).collect();
        changes.reverse();
        changes
    }

    /// Adds itself with each edit that can be made at its start, the preferred first.
    fn branch(
        &self,
        reader: &mut Reader<'_>,
        moves: Moves,
        error: Option<Point>,
        attempts: &mut Vec<Attempt>,
    ) -> Result<(), Limit> {
        let (tables, site, first) = (reader.states.tables, self.start, attempts.len());
        let with = |edit, start: Point, cost| Attempt {
            last: Some(Change { edit, at: site.at, error }),
            start,
            cost: self.cost + cost,
            bad_until: self.bad_until.max(Some(start.at)),
            patch: self.patch + 1,
            covering: cost == Cost::COVERED,
            ..self.clone()
        };
        if moves.insert {
            for terminal in reader.takes(site.state).iter().collect::<Vec<_>>() {
                let cost = Cost::of_inserting(tables, terminal);
                if cost != Cost::NEVER {
                    let state = reader.states.advance(site.state, terminal)?;
                    attempts.push(with(Edit::Insert(terminal), Point { state, ..site }, cost));
                }
            }
        }
        if moves.drop
            && let Some((token, at)) = reader.skip(site)?
        {
            let cost = if self.covering { Cost::COVERED } else { Cost::PLAIN };
            // Where dropping and inserting would both do, a stray sign goes, but a word or a value is kept.
            let is_sign = tables.lexer.literal(token.terminal).is_some_and(|text| !text.ends_with(is_word));
            attempts.insert(
                if is_sign { first } else { attempts.len() },
                with(Edit::Drop, Point { at, ..site }, cost),
            );
            let state = reader.states.advance(site.state, Symbol::ERROR)?;
            if state != State::DEAD {
                attempts.insert(first, with(Edit::Cover, Point { at, state }, Cost::COVERED));
            }
        }
        Ok(())
    }
}

impl Stuck {
    /// Where it is stuck, unless that belongs to its last error.
    pub(super) fn new_error(&self) -> Option<Point> {
        (self.attempt.bad_until < Some(self.stop.at)).then_some(self.stop)
    }

    /// Adds the attempts that have one more edit, the latest edit first.
    pub(super) fn extend(
        self,
        reader: &mut Reader<'_>,
        plan: Plan,
        attempts: &mut Vec<Attempt>,
    ) -> Result<(), Limit> {
        let (error, mut base) = (self.new_error(), self.attempt);
        if let Some(last) = base.last.take() {
            base.earlier = History(Some(Rc::new((last, base.earlier))));
        }
        if plan.sites > 0 {
            let stuck_until = reader.stray(self.stop.at).map_or(usize::MAX, |(_, end)| end);
            let mut anew = Attempt {
                errors: base.errors + usize::from(error.is_some()),
                goal: base.goal.max(Some(self.stop.at)),
                bad_until: base.bad_until.max(Some(stuck_until)),
                patch: 0,
                covering: false,
                ..base.clone()
            };
            for &site in &self.sites[..plan.sites] {
                anew.start = site;
                anew.branch(reader, Moves { drop: true, insert: true }, error, attempts)?;
            }
        }
        base.branch(reader, plan.patch, None, attempts)
    }
}
