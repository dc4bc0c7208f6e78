//! Counts the bytes that the automaton reads, for the tests that lexing is linear.

extern crate std;

use core::cell::Cell;

std::thread_local! {
    /// The bytes that this thread has read.
    pub static STEPS: Cell<usize> = const { Cell::new(0) };
}

pub(crate) fn count(steps: usize) {
    STEPS.set(STEPS.get() + steps);
}
