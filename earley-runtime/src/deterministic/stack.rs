//! The stack of the deterministic mode.

use alloc::vec::Vec;

use crate::{
    limits::{KEPT_BYTES, Limit},
    tables::{ABSENT, DeterministicTables, Lookahead, State, Symbol},
};

/// One symbol on the stack. The symbol itself is the one that leads to the next state.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// The state before it.
    pub state: State,
    /// The lookahead that its first token was, or [`Frame::EMPTY`]. The general loop needs it to take over.
    pub first: Lookahead,
    /// The offset of its first token, or if it has none, of the next.
    pub start: usize,
}

impl Frame {
    /// In place of the first token of a symbol that has none.
    pub const EMPTY: Lookahead = Lookahead(ABSENT);

    /// Whether the symbol has no token.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.first == Frame::EMPTY
    }
}

/// The symbols that have been read and not yet reduced, each with its value on the builder's stacks.
#[derive(Clone, Debug)]
pub struct Stack {
    /// The first is that of `BEGIN`.
    pub frames: Vec<Frame>,
    /// The state after the last frame. The loop keeps it in a local, and stores it before it calls out.
    pub top: State,
    /// How many tokens have been read.
    pub tokens: u64,
    /// How many of the frames have stayed on the stack since the general loop last saw them. It stays 0 in a
    /// grammar where only an error calls that loop in.
    pub(super) kept: usize,
    most_bytes: usize,
}

impl Default for Stack {
    #[inline]
    fn default() -> Stack {
        Stack::new()
    }
}

impl Stack {
    /// Allocates nothing yet.
    #[inline]
    pub const fn new() -> Stack {
        Stack { frames: Vec::new(), top: State(0), tokens: 0, kept: 0, most_bytes: 0 }
    }

    /// Empties the stack, and makes `top` its state.
    #[inline]
    pub fn reset(&mut self, top: State, most_bytes: usize) {
        // The limit is checked only when the stack grows, so room that a higher limit gave is given up.
        self.shrink_to(most_bytes);
        self.frames.clear();
        (self.top, self.tokens, self.kept, self.most_bytes) = (top, 0, 0, most_bytes);
    }

    /// Frees the frames after a call that needed very many.
    #[inline]
    pub fn release(&mut self) {
        self.shrink_to(KEPT_BYTES);
    }

    #[inline]
    fn shrink_to(&mut self, bytes: usize) {
        if self.frames.capacity() > bytes / size_of::<Frame>() {
            self.frames = Vec::new();
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, frame: Frame) -> Result<(), Limit> {
        // Written as a loop, this lets the compiler see that the push needs no check of its own.
        while self.frames.len() == self.frames.capacity() {
            self.grow()?;
        }
        self.frames.push(frame);
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) -> Result<(), Limit> {
        let room = (self.most_bytes / size_of::<Frame>()).saturating_sub(self.frames.len());
        self.frames.reserve_exact(room.min(self.frames.len().max(32)));
        if room > 0 { Ok(()) } else { Err(Limit::Memory) }
    }

    /// Makes the frames from `first` on one, for a nonterminal with those parts, and gives it. The first of them is
    /// not empty, or else has [inherited](Self::inherit_first_token).
    #[inline(always)]
    pub(super) fn join(&mut self, tables: &DeterministicTables<'_>, first: usize) -> Frame {
        let frame = self.frames[first];
        self.frames.truncate(first + 1);
        if tables.needs_general_loop && first + 1 < self.kept {
            self.keep_only(first + 1);
        }
        frame
    }

    #[cold]
    #[inline]
    fn keep_only(&mut self, frames: usize) {
        self.kept = frames;
    }

    /// Gives a frame the first token that it or any above it has.
    #[inline]
    pub(super) fn inherit_first_token(&mut self, frame: usize) {
        let filled = self.frames[frame..].iter().find(|frame| !frame.is_empty());
        self.frames[frame].first = filled.map_or(Frame::EMPTY, |frame| frame.first);
    }

    /// The symbol of a frame.
    #[inline]
    pub fn symbol(&self, tables: &DeterministicTables<'_>, frame: usize) -> Symbol {
        tables.symbol(self.frames.get(frame + 1).map_or(self.top, |next| next.state))
    }
}
