//! Gives equal slices one number, so that they are stored once and compared at once.

use alloc::{vec, vec::Vec};
use core::hash::Hash;

use earley_runtime::map::{Index, hash};

/// Numbers distinct slices from 0, in the order in which they come.
pub(super) struct Interner<T> {
    items: Vec<T>,
    /// Slice `n` is `items[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    index: Index,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The empty slice has the number 0.
    pub(super) fn new() -> Self {
        let mut interner = Interner { items: Vec::new(), bounds: vec![0], index: Index::new() };
        interner.intern(&[]);
        interner
    }

    #[inline]
    pub(super) fn get(&self, number: u32) -> &[T] {
        &self.items[self.bounds[number as usize]..self.bounds[number as usize + 1]]
    }

    pub(super) fn intern(&mut self, slice: &[T]) -> u32 {
        let hash = hash(slice);
        self.index.find(hash, |number| self.get(number) == slice).unwrap_or_else(|| {
            self.items.extend_from_slice(slice);
            self.bounds.push(self.items.len());
            self.index.add(hash)
        })
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.items) + size_of_val(&*self.bounds) + self.index.bytes()
    }
}
