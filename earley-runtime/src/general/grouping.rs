//! Sorts a long set by what its items await, by counting. Comparisons would take a quarter of the time of a
//! natural-language grammar.

use alloc::vec::Vec;

use super::chart::Item;

/// Buffers, which are blank between sorts.
#[derive(Debug)]
pub(super) struct Grouping {
    /// By symbol: how many items await it, and then where the next of them goes.
    places: Vec<usize>,
    /// A bit for each symbol that is awaited.
    awaited: Vec<u64>,
    unsorted: Vec<Item>,
}

impl Grouping {
    pub(super) const fn new() -> Grouping {
        Grouping { places: Vec::new(), awaited: Vec::new(), unsorted: Vec::new() }
    }

    /// The sort is stable, so items that were advanced together stay together.
    pub(super) fn sort(&mut self, items: &mut [Item], symbols: usize) {
        self.places.resize(symbols, 0);
        self.awaited.resize(symbols.div_ceil(64), 0);
        for symbol in items.iter().map(|item| item.awaits.index()) {
            self.places[symbol] += 1;
            self.awaited[symbol / 64] |= 1 << (symbol % 64);
        }
        let mut place = 0;
        for (index, word) in self.awaited.iter_mut().enumerate() {
            while *word != 0 {
                place +=
                    core::mem::replace(&mut self.places[index * 64 + word.trailing_zeros() as usize], place);
                *word &= *word - 1;
            }
        }
        self.unsorted.extend_from_slice(items);
        for item in self.unsorted.drain(..) {
            let place = &mut self.places[item.awaits.index()];
            items[*place] = item;
            *place += 1;
        }
        items.iter().for_each(|item| self.places[item.awaits.index()] = 0);
    }
}
