//! Copies of the deterministic mode's stack, from which a part of the input can be read again.

use alloc::vec::Vec;

use super::run::Snapshot;
use crate::{deterministic::stack::Frame, lexer::Token, tables::State};

/// The least distance between two snapshots.
const STRIDE: usize = 512;

/// A deeper stack is not copied, which bounds the memory.
const DEEPEST: usize = 2048;

/// The older snapshots are thinned out when there are this many.
const MOST: usize = 96;

/// Snapshots by their places in the input. They lie densely behind the latest and sparsely further back, so going
/// back costs a small multiple of the distance, and their number is the logarithm of the input's length.
#[derive(Debug, Default)]
pub struct Snapshots {
    taken: Vec<(usize, Snapshot)>,
    /// The next is taken a stride past this place.
    due: usize,
}

impl Snapshots {
    /// Is shown the stack after the token `last`, which ends at `place`.
    #[inline(always)]
    pub fn offer(&mut self, place: usize, frames: &[Frame], top: State, last: Token) {
        if place.saturating_sub(self.due) >= STRIDE {
            self.take(place, frames, top, last);
        }
    }

    #[cold]
    #[inline(never)]
    fn take(&mut self, place: usize, frames: &[Frame], top: State, last: Token) {
        self.due = place.saturating_add(4 * frames.len().saturating_sub(STRIDE / 4));
        if frames.len() > DEEPEST {
            return;
        }
        if self.taken.len() >= MOST {
            let mut kept = 0;
            self.taken.retain(|&(at, _)| {
                let is_apart = at - kept >= (place - at) / 4;
                kept = if is_apart { at } else { kept };
                is_apart
            });
        }
        self.taken.push((place, Snapshot { frames: frames.to_vec(), top, last }));
    }

    /// The latest one before a place.
    pub fn before(&self, place: usize) -> Option<&Snapshot> {
        self.taken.iter().rfind(|&&(at, _)| at < place).map(|(_, snapshot)| snapshot)
    }

    /// Forgets those from a place on, where the input has changed.
    #[inline]
    pub fn forget_from(&mut self, place: usize) {
        while self.taken.pop_if(|(at, _)| *at >= place).is_some() {}
        self.due = self.taken.last().map_or(0, |&(at, _)| at);
    }
}
