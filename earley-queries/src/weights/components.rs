//! The order in which equations can be solved (Tarjan, 1972), found without recursion.

use alloc::{vec, vec::Vec};
use core::{iter, ops::Range};

use super::{Equations, Term};

/// The unknowns that some roots depend on, in strongly connected components.
pub(crate) struct Components {
    /// Each component stands after all that it depends on.
    order: Vec<u32>,
    /// The stretches of `order` that are cycles. Every other unknown is a component by itself.
    cycles: Vec<Range<usize>>,
}

pub(crate) struct Component<'a> {
    /// Those that the search found last come first.
    pub(crate) members: &'a [u32],
    pub(crate) is_cycle: bool,
}

impl Components {
    pub(crate) fn new(
        equations: &(impl Equations + ?Sized),
        roots: impl IntoIterator<Item = u32>,
    ) -> Components {
        let mut search = Search {
            found: Components { order: Vec::new(), cycles: Vec::new() },
            marks: vec![UNSEEN; equations.unknowns()],
            open: Vec::new(),
            path: Vec::new(),
            pending: roots.into_iter().collect(),
        };
        loop {
            if search.path.last().is_some_and(|visit| visit.pending == search.pending.len()) {
                search.leave();
            } else if let Some(next) = search.pending.pop() {
                match search.marks[next as usize] {
                    UNSEEN => search.enter(next, equations.terms(next)),
                    mark => search.reach(mark),
                }
            } else {
                return search.found;
            }
        }
    }

    /// All members of all components.
    pub(crate) fn order(&self) -> &[u32] {
        &self.order
    }

    pub(crate) fn has_cycle(&self) -> bool {
        !self.cycles.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Component<'_>> {
        let mut cycles = self.cycles.iter().peekable();
        let mut next = 0;
        iter::from_fn(move || {
            let cycle = cycles.next_if(|cycle| cycle.start == next);
            let members = self.order.get(cycle.cloned().unwrap_or(next..next + 1))?;
            next += members.len();
            Some(Component { members, is_cycle: cycle.is_some() })
        })
    }
}

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

struct Search {
    found: Components,
    /// For an unknown in `open`, one more than its place there.
    marks: Vec<u32>,
    /// The unknowns that are seen, and have no component yet.
    open: Vec<u32>,
    path: Vec<Visit>,
    /// What the unknowns on the path depend on, and is still to be looked at.
    pending: Vec<u32>,
}

struct Visit {
    mark: u32,
    /// The lowest mark that it depends on.
    lowest: u32,
    /// Where its own share of `pending` starts.
    pending: usize,
}

impl Search {
    #[inline]
    fn enter(&mut self, unknown: u32, terms: impl Iterator<Item = Term>) {
        self.open.push(unknown);
        let mark = self.open.len() as u32;
        self.marks[unknown as usize] = mark;
        self.path.push(Visit { mark, lowest: DONE, pending: self.pending.len() });
        for factor in terms.flat_map(Term::unknowns) {
            match self.marks[factor as usize] {
                DONE => {}
                UNSEEN => self.pending.push(factor),
                mark => self.reach(mark),
            }
        }
    }

    #[inline]
    fn reach(&mut self, mark: u32) {
        if let Some(visit) = self.path.last_mut() {
            visit.lowest = visit.lowest.min(mark);
        }
    }

    #[inline]
    fn leave(&mut self) {
        let Some(Visit { mark, lowest, .. }) = self.path.pop() else { return };
        if lowest < mark {
            return self.reach(lowest);
        }
        let start = self.found.order.len();
        for member in self.open.drain(mark as usize - 1..).rev() {
            self.marks[member as usize] = DONE;
            self.found.order.push(member);
        }
        if lowest == mark {
            self.found.cycles.push(start..self.found.order.len());
        }
    }
}
