//! The choices that simulated stacks have made, as a tree in which each points to the one before it.

use alloc::vec::Vec;

use crate::tables::{Cell, Symbol};

/// One way to go on where the tables leave several.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    /// A move of a conflict.
    Move(Cell),
    /// A reading of a soft keyword, which is the input's token of this number.
    Reading { token: u64, terminal: Symbol },
}

/// A sequence of choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct History {
    length: u32,
    /// The place of its last choice, if it has any.
    last: u32,
}

impl History {
    pub(super) const NONE: History = History { length: 0, last: 0 };
}

#[derive(Debug, Default)]
pub(super) struct Decisions(Vec<(Choice, History)>);

impl Decisions {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    /// `history`, and then `choice`.
    #[inline]
    pub(super) fn extend(&mut self, history: History, choice: Choice) -> History {
        self.0.push((choice, history));
        History { length: history.length + 1, last: self.0.len() as u32 - 1 }
    }

    /// The last choice of a history, and those before it.
    #[inline]
    pub(super) fn split_last(&self, history: History) -> Option<(Choice, History)> {
        (history.length > 0).then(|| self.0[history.last as usize])
    }

    /// The longest history with which both begin. The work that this takes is added to `moves`.
    pub(super) fn common(&self, mut one: History, mut other: History, moves: &mut u64) -> History {
        while one != other {
            let longer = if one.length > other.length { &mut one } else { &mut other };
            *longer = self.0[longer.last as usize].1;
            *moves += 1;
        }
        one
    }
}
