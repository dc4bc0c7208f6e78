//! Sums and maxima over all trees, also where there are infinitely many.
//!
//! A forest is a system of equations: a node's weight is the sum, over its readings, of the product of
//! their parts. The weight of all trees is the least solution. It is found one strongly connected
//! component at a time, parts first, so a forest with no cycle costs one pass. No result is NaN: a sum
//! that diverges is infinite, and a tree of weight zero adds nothing even then.

mod forest;
mod heaviest;
mod linear;
mod prefix;
mod sum;
mod weight;

use alloc::{vec, vec::Vec};

pub(crate) use self::weight::Weight;
pub use self::{
    forest::{best_log_weight, build_best, total_log_weight, tree_log_weight},
    prefix::prefix_log_weight,
};
use earley_runtime::{
    components::Components,
    limits::{Fuel, Limit},
    map::Map,
    sorting::Sorting,
    tables::ABSENT,
};

/// For each unknown, the terms whose sum or maximum it is.
pub(crate) trait Equations {
    fn unknowns(&self) -> usize;

    fn terms(&self, unknown: u32) -> impl Iterator<Item = Term>;

    /// The unknowns that `roots` depend on, in the order in which they can be solved.
    fn components(&self, roots: impl IntoIterator<Item = u32>) -> Components {
        Components::new(self.unknowns(), roots, |unknown| self.terms(unknown).flat_map(Term::unknowns))
    }
}

impl Equations for [Vec<Term>] {
    #[inline]
    fn unknowns(&self) -> usize {
        self.len()
    }

    #[inline]
    fn terms(&self, unknown: u32) -> impl Iterator<Item = Term> {
        self[unknown as usize].iter().copied()
    }
}

/// A weight times up to two unknowns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub(crate) weight: Weight,
    /// [`ABSENT`] stands for 1.
    pub(crate) factors: [u32; 2],
}

impl Term {
    #[inline]
    pub(crate) fn unknowns(self) -> impl Iterator<Item = u32> {
        self.factors.into_iter().filter(|&factor| factor != ABSENT)
    }

    #[inline]
    pub(crate) fn value(self, values: &[Weight]) -> Weight {
        self.unknowns().fold(self.weight, |product, factor| product * values[factor as usize])
    }
}

/// How the terms of an equation combine.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Join {
    Sum,
    Heaviest,
}

/// The least solution. An unknown that none of `roots` depends on is left zero. Only cycles burn fuel.
pub(crate) fn solve(
    equations: &(impl Equations + ?Sized),
    roots: impl IntoIterator<Item = u32>,
    join: Join,
    fuel: &mut Fuel,
) -> Result<Vec<Weight>, Limit> {
    let mut values = vec![Weight::ZERO; equations.unknowns()];
    for component in equations.components(roots).iter() {
        if component.is_cycle {
            // Eliminating the unknowns that are mere products first keeps the other equations short.
            let mut members = component.members.to_vec();
            members.order_by(|&member| equations.terms(member).nth(1).is_some());
            let cycle = isolate(equations, &members, &values);
            let solution = match join {
                Join::Sum => sum::solve(&cycle, fuel)?,
                Join::Heaviest => heaviest::solve(&cycle, fuel)?,
            };
            members.iter().zip(solution).for_each(|(&member, value)| values[member as usize] = value);
        } else {
            let unknown = component.members[0];
            let terms = equations.terms(unknown).map(|term| term.value(&values));
            values[unknown as usize] = match join {
                Join::Sum => terms.sum(),
                Join::Heaviest => terms.fold(Weight::ZERO, Weight::max),
            };
        }
    }
    Ok(values)
}

/// The equations of one component, numbered from 0, with the values of all other unknowns filled in.
fn isolate(equations: &(impl Equations + ?Sized), members: &[u32], values: &[Weight]) -> Vec<Vec<Term>> {
    let mut places = Map::new();
    for (&member, place) in members.iter().zip(0..) {
        places.insert(member, place);
    }
    let fill_in = |mut term: Term| {
        for factor in term.factors.iter_mut().filter(|factor| **factor != ABSENT) {
            *factor = places.get(*factor).unwrap_or_else(|| {
                term.weight = term.weight * values[*factor as usize];
                ABSENT
            });
        }
        term
    };
    members.iter().map(|&member| equations.terms(member).map(fill_in).collect()).collect()
}

/// The fuel for working out every term of a cycle once.
#[inline]
fn round_cost(cycle: &[Vec<Term>]) -> usize {
    4 * cycle.iter().map(Vec::len).sum::<usize>()
}
