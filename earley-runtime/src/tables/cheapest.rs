//! The cheapest derivation of every symbol of a grammar, by Knuth's generalisation of Dijkstra's algorithm (1977).
//!
//! `parse` does not need it, but recovery, the compile-time checks and the workbench all do, and this is the one
//! crate beneath them all. It is generic, so a program that never calls it does not compile it.

use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

/// One way to derive a symbol. A terminal is a symbol whose one way has no parts.
#[derive(Clone, Debug)]
pub struct Way<C> {
    /// What it derives.
    pub head: usize,
    /// What it costs beyond its parts.
    pub cost: C,
    /// The symbols that it needs.
    pub parts: Vec<usize>,
}

/// For each symbol that has a derivation: the least cost, and the index of the way that begins it. Following
/// those ways always comes to an end. `add` never gives less than either of its operands.
pub fn cheapest<C: Copy + Ord>(
    symbols: usize,
    ways: &[Way<C>],
    add: impl Fn(C, C) -> C,
) -> Vec<Option<(C, usize)>> {
    let mut users = vec![Vec::new(); symbols];
    let mut ready = BinaryHeap::new();
    // By way: its cost so far, and how many of its parts have no cost yet.
    let mut progress = Vec::with_capacity(ways.len());
    for (index, way) in ways.iter().enumerate() {
        way.parts.iter().for_each(|&part| users[part].push(index));
        ready.extend(way.parts.is_empty().then_some(Reverse((way.cost, index))));
        progress.push((way.cost, way.parts.len()));
    }
    let mut best = vec![None; symbols];
    while let Some(Reverse((cost, index))) = ready.pop() {
        let head = ways[index].head;
        if best[head].is_some() {
            continue;
        }
        best[head] = Some((cost, index));
        for &user in &users[head] {
            let (sum, missing) = &mut progress[user];
            (*sum, *missing) = (add(*sum, cost), *missing - 1);
            ready.extend((*missing == 0).then_some(Reverse((*sum, user))));
        }
    }
    best
}
