//! The strongly connected components of a graph (Tarjan, 1972), found without recursion.
//!
//! `parse` has no use for them. They are here because the grammar's analysis and the queries on a forest both
//! do, and all is generic or inline, so only those compile it.

use alloc::{vec, vec::Vec};
use core::{iter, ops::Range};

/// The vertices that some roots reach, in strongly connected components.
pub struct Components {
    /// Each component stands after all that it has a path to.
    order: Vec<u32>,
    /// The stretches of `order` that are cycles. Every other vertex is a component by itself.
    cycles: Vec<Range<usize>>,
}

/// One of the [`Components`].
pub struct Component<'a> {
    /// Those that the search found last come first.
    pub members: &'a [u32],
    /// False only for a single vertex with no edge to itself.
    pub is_cycle: bool,
}

impl Components {
    /// The search takes the roots, and each vertex's successors, from the last to the first.
    pub fn new<S: Iterator<Item = u32>>(
        vertices: usize,
        roots: impl IntoIterator<Item = u32>,
        successors: impl Fn(u32) -> S,
    ) -> Components {
        let mut search = Search {
            found: Components { order: Vec::new(), cycles: Vec::new() },
            marks: vec![UNSEEN; vertices],
            open: Vec::new(),
            path: Vec::new(),
            pending: roots.into_iter().collect(),
        };
        loop {
            if search.path.last().is_some_and(|visit| visit.pending == search.pending.len()) {
                search.leave();
            } else if let Some(next) = search.pending.pop() {
                match search.marks[next as usize] {
                    UNSEEN => search.enter(next, successors(next)),
                    mark => search.reach(mark),
                }
            } else {
                return search.found;
            }
        }
    }

    /// All members of all components.
    #[inline]
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    #[inline]
    pub fn has_cycle(&self) -> bool {
        !self.cycles.is_empty()
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Component<'_>> {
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
    /// For a vertex in `open`, one more than its place there.
    marks: Vec<u32>,
    /// The vertices that are seen, and have no component yet.
    open: Vec<u32>,
    path: Vec<Visit>,
    /// The successors of the vertices on the path that are still to be visited.
    pending: Vec<u32>,
}

struct Visit {
    mark: u32,
    /// The lowest mark that it has a path to.
    lowest: u32,
    /// Where its own share of `pending` starts.
    pending: usize,
}

impl Search {
    #[inline]
    fn enter(&mut self, vertex: u32, successors: impl Iterator<Item = u32>) {
        self.open.push(vertex);
        let mark = self.open.len() as u32;
        self.marks[vertex as usize] = mark;
        self.path.push(Visit { mark, lowest: DONE, pending: self.pending.len() });
        for next in successors {
            match self.marks[next as usize] {
                DONE => {}
                UNSEEN => self.pending.push(next),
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
