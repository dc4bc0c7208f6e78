//! Overlaps sparse rows in one column of cells (Tarjan and Yao, 1979).
//!
//! A row's entry for column `c` lies at its *base* plus `c`, and holds `c` in its low bits. No two rows have the
//! same base, so a cell that holds the right column belongs to the row that looks at it.

use earley_runtime::sorting::Sorting;
use rustc_hash::FxHashMap;

use super::TooLarge;
use crate::writer::narrow;

/// Columns and their values, in order.
pub(super) type SparseRow = Vec<(u32, u32)>;

/// How many of the latest bases the search for a gap goes back over. More would pack tighter, and take longer.
const MOST_REVISITED: usize = 16;

pub(super) struct Packing {
    /// How many low bits of a cell hold its column.
    pub(super) column_bits: u32,
    pub(super) cells: Vec<u32>,
    /// By row. Equal rows have the same.
    pub(super) bases: Vec<u32>,
}

pub(super) fn pack(rows: &[SparseRow], columns: usize) -> Result<Packing, TooLarge> {
    // A free cell has all these bits set, which no column has.
    let column_bits = columns.ilog2() + 1;
    let free = (1 << column_bits) - 1;
    let mut order: Vec<usize> = (0..rows.len()).filter(|&row| !rows[row].is_empty()).collect();
    order.order_by(|&row| std::cmp::Reverse(rows[row].len()));

    // Base 0 is that of the empty rows.
    let (mut cells, mut is_base) = (vec![free; columns + 1], vec![true, false]);
    let (mut bases, mut latest) = (vec![0; rows.len()], Vec::new());
    let mut known: FxHashMap<&SparseRow, usize> = FxHashMap::default();
    let (mut floor, mut longest) = (1, usize::MAX);
    for index in order {
        let row = &rows[index];
        if let Some(&base) = known.get(row) {
            bases[index] = narrow(base);
            continue;
        }
        // Rows that are much shorter than those before may fit in their gaps.
        if row.len() <= longest / 2 {
            (floor, longest) = (1, row.len());
            latest.clear();
        }
        floor = floor.max(latest.len().checked_sub(MOST_REVISITED).map_or(0, |at| latest[at]));
        let base = first_fit(row, floor, &cells, &is_base, free);
        is_base.resize(is_base.len().max(base + 1), false);
        cells.resize(cells.len().max(base + columns), free);
        is_base[base] = true;
        for &(column, value) in row {
            if value.leading_zeros() < column_bits {
                return Err(TooLarge);
            }
            cells[base + column as usize] = value << column_bits | column;
        }
        latest.push(base);
        known.insert(row, base);
        bases[index] = narrow(base);
    }
    Ok(Packing { column_bits, cells, bases })
}

/// A row with all its cells: its own, and `defaults` for the others.
pub(super) fn spread(row: &SparseRow, mut defaults: Vec<u32>) -> Vec<u32> {
    row.iter().for_each(|&(column, value)| defaults[column as usize] = value);
    defaults
}

/// The lowest unused base from `base` on at which all cells of `row` are free. It uses no iterators, which
/// would be most of its time in an unoptimised macro.
fn first_fit(row: &[(u32, u32)], mut base: usize, cells: &[u32], is_base: &[bool], free: u32) -> usize {
    // The entry that clashed last is likely to clash again, so each try starts there.
    let (mut entry, mut fitted) = (0, 0);
    while fitted < row.len() {
        let cell = base + row[entry].0 as usize;
        if (cell < cells.len() && cells[cell] != free) || (base < is_base.len() && is_base[base]) {
            (base, fitted) = (base + 1, 0);
        } else {
            (entry, fitted) = (if entry + 1 < row.len() { entry + 1 } else { 0 }, fitted + 1);
        }
    }
    base
}
