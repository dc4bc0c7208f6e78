//! Counts and weights over all trees, those with cycles included.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::{Node, Reference};

/// What summing ever taller trees came to.
#[derive(Clone, Copy, Debug)]
pub enum Sum {
    /// It stopped changing, or passed all bounds and is infinite.
    Is(f64),
    /// It was still creeping up.
    AtLeast(f64),
}

/// For each node, the weight of each split and the places of its nonterminals. The root is last.
type Equations = Vec<Vec<(f64, Vec<usize>)>>;

impl Reference<'_> {
    /// `None` is infinite.
    pub fn count(&self) -> Option<BigUint> {
        let mut counts: Vec<BigUint> = Vec::new();
        for splits in self.equations() {
            // A part that is not counted yet closes a cycle.
            let product =
                |parts: &[usize]| parts.iter().map(|&part| counts.get(part)).product::<Option<BigUint>>();
            counts.push(splits.iter().map(|(_, parts)| product(parts)).sum::<Option<BigUint>>()?);
        }
        counts.pop()
    }

    pub fn total_weight(&self) -> Sum {
        let equations = self.equations();
        let mut weights = vec![0.0; equations.len()];
        let digits = self.most_digits();
        let settled =
            (0..5 * digits).any(|_| improve(&equations, &mut weights, digits, |a, b| a + b).is_empty());
        match weights[weights.len() - 1] {
            total if settled || total.is_infinite() => Sum::Is(total),
            total => Sum::AtLeast(total),
        }
    }

    /// Infinite if going round a cycle gains weight.
    pub fn best_weight(&self) -> f64 {
        let equations = self.equations();
        let mut weights = vec![0.0; equations.len()];
        for round in 0.. {
            let changed = improve(&equations, &mut weights, self.most_digits(), f64::max);
            if changed.is_empty() {
                break;
            } else if round > equations.len() {
                // Every cycle-free tree has had its turn.
                changed.into_iter().for_each(|node| weights[node] = f64::INFINITY);
            }
        }
        weights[weights.len() - 1]
    }

    /// A weight with more digits is taken to be infinite. Finite ones gain some with each token.
    fn most_digits(&self) -> i32 {
        (10 * self.input.len() as i32).clamp(60, 300)
    }

    fn equations(&self) -> Equations {
        let nodes = self.nodes();
        let places: BTreeMap<Node, usize> = nodes.iter().copied().zip(0..).collect();
        let equation = |&node: &Node| {
            let places = |parts: &[Node]| parts.iter().filter_map(|part| places.get(part).copied()).collect();
            self.splits(node).iter().map(|it| (self.cfg.rules[it.rule].weight, places(&it.parts))).collect()
        };
        nodes.iter().map(equation).collect()
    }
}

/// Works each node out once more, and gives those that changed.
fn improve(equations: &Equations, weights: &mut [f64], digits: i32, join: fn(f64, f64) -> f64) -> Vec<usize> {
    let bound = 10f64.powi(digits);
    let mut changed = Vec::new();
    for (node, splits) in equations.iter().enumerate() {
        let mut joined = 0.0;
        for (weight, parts) in splits {
            let mut product = *weight;
            for &part in parts {
                product = if product == 0.0 || weights[part] == 0.0 { 0.0 } else { product * weights[part] };
            }
            joined = join(joined, product);
        }
        if joined > weights[node] * (1.0 + 1e-13) {
            weights[node] = if joined > bound { f64::INFINITY } else { joined };
            changed.push(node);
        }
    }
    changed
}
