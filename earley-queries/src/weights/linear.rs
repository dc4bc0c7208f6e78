//! The least solution of `x = A x + b`, by Gaussian elimination on sparse rows.
//!
//! Nothing is negative and a pivot is a geometric series, so there is no cancellation to guard against.

use alloc::{collections::BTreeMap, vec::Vec};

use earley_runtime::limits::{Fuel, Limit};

use super::Weight;

/// The fuel for adding to one coefficient.
const ENTRY_COST: usize = 16;

/// One equation: the coefficient of each unknown, and a constant.
pub(super) struct Row {
    coefficients: BTreeMap<usize, Weight>,
    constant: Weight,
}

impl Row {
    #[inline]
    pub(super) fn new(constant: Weight) -> Row {
        Row { coefficients: BTreeMap::new(), constant }
    }

    #[inline]
    pub(super) fn add(&mut self, unknown: usize, coefficient: Weight) {
        *self.coefficients.entry(unknown).or_insert(Weight::ZERO) += coefficient;
    }
}

pub(super) fn solve(rows: impl Iterator<Item = Row>, fuel: &mut Fuel) -> Result<Vec<Weight>, Limit> {
    // Each unknown in terms of later ones only.
    let mut reduced: Vec<Vec<(usize, Weight)>> = Vec::new();
    let mut values: Vec<Weight> = Vec::new();
    for (unknown, mut row) in rows.enumerate() {
        while let Some(first) = row.coefficients.first_entry().filter(|first| *first.key() < unknown) {
            let (earlier, factor) = first.remove_entry();
            fuel.burn(ENTRY_COST * (1 + reduced[earlier].len()))?;
            reduced[earlier].iter().for_each(|&(later, coefficient)| row.add(later, factor * coefficient));
            row.constant += factor * values[earlier];
        }
        let rounds = row.coefficients.remove(&unknown).unwrap_or(Weight::ZERO).star();
        reduced.push(row.coefficients.into_iter().map(|(later, it)| (later, rounds * it)).collect());
        values.push(rounds * row.constant);
    }
    for (unknown, row) in reduced.iter().enumerate().rev() {
        let rest: Weight = row.iter().map(|&(later, coefficient)| coefficient * values[later]).sum();
        values[unknown] += rest;
    }
    Ok(values)
}
