//! The sum of all derivations within one cycle, by Newton's method.
//!
//! Over a stretch of text, only one part of a rule can be as long as the rule, so a cycle is linear and
//! one step solves it. Over the empty text, `S = S S` makes it quadratic. From zero, the steps rise to
//! the least solution, or to infinity if there is none.

use alloc::{vec, vec::Vec};

use earley_runtime::{
    limits::{Fuel, Limit},
    tables::ABSENT,
};

use super::{
    Term, Weight,
    linear::{self, Row},
    round_cost,
};

/// The last step is the one from values that meet their equations this closely.
const CLOSE: f64 = 1.0 - 1e-11;

#[inline]
pub(super) fn solve(cycle: &[Vec<Term>], fuel: &mut Fuel) -> Result<Vec<Weight>, Limit> {
    let is_linear = cycle.iter().flatten().all(|term| term.factors.contains(&ABSENT));
    let mut values = vec![Weight::ZERO; cycle.len()];
    let mut previous = values.clone();
    loop {
        fuel.burn(2 * round_cost(cycle))?;
        let sums: Vec<Weight> =
            cycle.iter().map(|terms| terms.iter().map(|it| it.value(&values)).sum()).collect();
        let is_last = values.iter().zip(&sums).all(|(&value, &sum)| value >= sum * Weight::new(CLOSE));
        let rows = cycle
            .iter()
            .zip(sums)
            .zip(&values)
            .map(|((terms, sum), &value)| tangent(terms, &values, sum.saturating_sub(value)));
        let steps = linear::solve(rows, fuel)?;
        for ((value, &step), &previous) in values.iter_mut().zip(&steps).zip(&previous) {
            *value = if is_last { finish(*value, step, previous) } else { *value + step };
        }
        if is_linear || is_last {
            return Ok(values);
        }
        previous = steps;
    }
}

/// The equation for one unknown's step: what it falls short by, and its slope in each unknown.
#[inline]
fn tangent(terms: &[Term], values: &[Weight], shortfall: Weight) -> Row {
    let mut row = Row::new(shortfall);
    for &Term { weight, factors: [left, right] } in terms {
        for (factor, other) in [(left, right), (right, left)].into_iter().filter(|pair| pair.0 != ABSENT) {
            row.add(factor as usize, Term { weight, factors: [other, ABSENT] }.value(values));
        }
    }
    row
}

/// Steps that only halve are nearing a double root, as in `x = x² / 2 + 1 / 2`, and those to come add up
/// to one more. Such a root is on the edge of diverging, so what depends on it magnifies any error. The
/// one that grammars of probabilities have is 1, and that is made exact.
#[inline]
fn finish(value: Weight, step: Weight, previous: Weight) -> Weight {
    let halves = previous * Weight::new(0.45) < step && step < previous * Weight::new(0.55);
    let root = value + step + step;
    match halves {
        true if Weight::new(1.0 - 1e-8) < root && root < Weight::new(1.0 + 1e-8) => Weight::ONE,
        true => root,
        false => value + step,
    }
}
