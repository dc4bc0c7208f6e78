//! Overlaps the states' sparse lists of rows in one column (Tarjan and Yao, 1979).
//!
//! The lane only asks for a symbol that can finish on top of the state, so no entry needs to say whose
//! it is, and equal entries may share a place.

use earley_runtime::tables::{ABSENT, Symbol};

use crate::tables::writer::narrow;

/// Gives each state's base, and the column: at `base + symbol` the offset of a row, and at
/// `base + symbols` the state's own index.
pub(super) fn pack(
    states: &[Vec<(Symbol, usize)>],
    symbols: usize,
    row_width: usize,
) -> (Vec<u32>, Vec<u32>) {
    let mut column = Vec::new();
    let mut bases = vec![0; states.len()];
    let mut order: Vec<usize> = (0..states.len()).collect();
    order.sort_by_key(|&state| std::cmp::Reverse(states[state].len()));
    // Searching only onwards from the last base keeps this linear, at the price of some holes.
    let mut base = 0;
    for state in order {
        let rows = states[state].iter().map(|&(symbol, row)| (symbol.index(), narrow(row * row_width)));
        let entries: Vec<(usize, u32)> = rows.chain([(symbols, narrow(state))]).collect();
        let clashes = |base: usize, &(at, value): &(usize, u32)| {
            column.get(base + at).is_some_and(|&held| held != ABSENT && held != value)
        };
        while entries.iter().any(|entry| clashes(base, entry)) {
            base += 1;
        }
        column.resize(base + symbols + 1, ABSENT);
        entries.iter().for_each(|&(at, value)| column[base + at] = value);
        bases[state] = narrow(base);
    }
    (bases, column)
}
