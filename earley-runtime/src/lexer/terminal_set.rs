//! The set of terminals that the grammar can take at one place.

use alloc::vec::Vec;

use crate::tables::{BitRow, Symbol};

/// A set of terminals, as bits.
#[derive(Clone, Debug, Default)]
pub struct TerminalSet {
    words: Vec<u64>,
}

impl TerminalSet {
    pub const fn new() -> TerminalSet {
        TerminalSet { words: Vec::new() }
    }

    /// Empties the set, and makes room for the symbols below `terminals`.
    pub fn reset(&mut self, terminals: usize) {
        self.words.clear();
        self.words.resize(terminals.div_ceil(64), 0);
    }

    /// Adds a terminal that there is room for.
    pub fn insert(&mut self, terminal: Symbol) {
        self.words[terminal.index() / 64] |= 1 << (terminal.index() % 64);
    }

    pub fn remove(&mut self, terminal: Symbol) {
        self.words[terminal.index() / 64] &= !(1 << (terminal.index() % 64));
    }

    pub fn insert_all(&mut self, row: BitRow<'_>) {
        row.or_into(&mut self.words);
    }

    pub fn keep_only(&mut self, others: &TerminalSet) {
        self.words.iter_mut().zip(&others.words).for_each(|(word, other)| *word &= other);
    }

    /// Whether `terminal` is in the set.
    #[inline]
    pub fn contains(&self, terminal: Symbol) -> bool {
        self.words.get(terminal.index() / 64).is_some_and(|word| word >> (terminal.index() % 64) & 1 != 0)
    }

    /// The members, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = Symbol> {
        self.words.iter().enumerate().flat_map(|(place, &word)| {
            core::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| Symbol::from_index(place * 64 + rest.trailing_zeros() as usize))
        })
    }
}
