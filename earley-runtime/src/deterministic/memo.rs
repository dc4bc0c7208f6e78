//! Remembers how conflicts were settled, so that the same few states and tokens need no second simulation.
//!
//! A simulation depends only on the states that it looked at and the lookaheads that it read. Those are the key.
//! The table is direct-mapped: an entry replaces whatever had its place.

use alloc::vec::Vec;

use super::stack::Stack;
use crate::tables::{Cell, Lookahead, State};

const PLACES: usize = 1024;
/// A text with fewer conflicts than this would spend more on making the table than it saves.
const LEAST_OFFERED: usize = 16;
pub(super) const MOST_TOKENS: usize = 4;
const MOST_STATES: usize = 8;
const MOST_MOVES: usize = 3;

/// A few values, without a heap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Few<T, const N: usize> {
    values: [T; N],
    count: usize,
}

impl<T: Copy, const N: usize> Few<T, N> {
    /// `None` if there are more than `N`. `filler` takes the places that are left.
    fn collect(filler: T, values: impl IntoIterator<Item = T>) -> Option<Self> {
        let mut few = Few { values: [filler; N], count: 0 };
        for value in values {
            *few.values.get_mut(few.count)? = value;
            few.count += 1;
        }
        Some(few)
    }

    #[inline]
    pub(super) fn get(&self) -> &[T] {
        &self.values[..self.count]
    }
}

/// One simulation, and its result.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settlement {
    /// The top state, and those of the frames beneath it.
    states: Few<State, MOST_STATES>,
    /// The first is that of the conflict.
    pub(super) lookaheads: Few<Lookahead, MOST_TOKENS>,
    /// The plan, the next move last. With none, the general loop goes on.
    pub(super) moves: Few<Cell, MOST_MOVES>,
}

impl Settlement {
    /// `None` if it is too long to keep. The simulation has looked at the frames from `lowest` on.
    pub(super) fn new(
        stack: &Stack,
        lowest: usize,
        lookaheads: &[Lookahead],
        moves: impl Iterator<Item = Cell>,
    ) -> Option<Settlement> {
        Some(Settlement {
            states: Few::collect(stack.top, states_of(stack).take(1 + stack.frames.len() - lowest))?,
            lookaheads: Few::collect(Lookahead(0), lookaheads.iter().copied())?,
            moves: Few::collect(Cell(0), moves)?,
        })
    }
}

#[derive(Debug, Default)]
pub(super) struct Memo {
    places: Vec<Option<Settlement>>,
    /// How many settlements have been offered.
    offered: usize,
}

impl Memo {
    /// Forgets everything, because the tables may be others.
    #[inline]
    pub(super) fn clear(&mut self) {
        self.places.clear();
        self.offered = 0;
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// A settlement for this stack whose lookaheads begin with these two, or are the first alone. The caller checks
    /// any later ones.
    #[inline]
    pub(super) fn find(&self, stack: &Stack, lookaheads: &[Lookahead]) -> Option<&Settlement> {
        let known = self.places.get(place(stack, lookaheads))?.as_ref()?;
        let (states, read) = (known.states.get(), known.lookaheads.get());
        let fits = read.iter().take(2).eq(lookaheads)
            && states_of(stack).take(states.len()).eq(states.iter().copied());
        fits.then_some(known)
    }

    pub(super) fn insert(&mut self, stack: &Stack, settlement: Settlement) {
        self.offered += 1;
        if self.offered < LEAST_OFFERED {
            return;
        }
        self.places.resize(PLACES, None);
        self.places[place(stack, settlement.lookaheads.get())] = Some(settlement);
    }
}

/// The top first.
#[inline]
fn states_of(stack: &Stack) -> impl Iterator<Item = State> {
    [stack.top].into_iter().chain(stack.frames.iter().rev().map(|frame| frame.state))
}

#[inline]
fn place(stack: &Stack, lookaheads: &[Lookahead]) -> usize {
    let mix = |hash: u32, number: u32| (hash ^ number).wrapping_mul(0x9E37_79B1).rotate_left(15);
    let hash = states_of(stack).take(3).fold(0, |hash, state| mix(hash, state.0));
    lookaheads.iter().take(2).fold(hash, |hash, lookahead| mix(hash, lookahead.0)) as usize % PLACES
}
