//! The heaviest derivations within one cycle, as Bellman and Ford find shortest paths.

use alloc::{vec, vec::Vec};

use earley_runtime::limits::{Fuel, Limit};

use super::{Term, Weight, round_cost};

/// A derivation that repeats no unknown is no taller than there are unknowns. What still gains weight
/// after that many rounds gains it by going round the cycle, and can do so without end.
#[inline]
pub(super) fn solve(cycle: &[Vec<Term>], fuel: &mut Fuel) -> Result<Vec<Weight>, Limit> {
    let mut values = vec![Weight::ZERO; cycle.len()];
    for round in 0.. {
        fuel.burn(round_cost(cycle))?;
        let mut changed = false;
        for (unknown, terms) in cycle.iter().enumerate() {
            let heaviest = terms.iter().map(|term| term.value(&values)).fold(Weight::ZERO, Weight::max);
            if heaviest.outweighs(values[unknown]) {
                values[unknown] = if round < cycle.len() { heaviest } else { Weight::INFINITE };
                changed = true;
            }
        }
        if !changed {
            break;
        }
    }
    Ok(values)
}
