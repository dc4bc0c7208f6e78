//! Which terminals the grammar is sure to take wherever it takes a given one.
//!
//! Wherever a terminal can stand, some LR(0) state reads it, and all items of that state hold there too.

use std::{cell::OnceCell, collections::BTreeMap};

use earley_runtime::tables::{Dot, Symbol};
use rustc_hash::FxHashSet;

use crate::{
    bits::BitSet,
    check::dots::{Dots, advanced},
    tables::graph,
};

/// Bounds the items of all states together.
const MOST_ITEMS: usize = 300_000;

pub(super) struct Competition<'a> {
    dots: &'a Dots<'a>,
    /// The items of each state, unless there are too many. Few grammars ever need them.
    states: OnceCell<Option<Vec<Vec<Dot>>>>,
}

impl<'a> Competition<'a> {
    pub(super) fn new(dots: &'a Dots<'a>) -> Self {
        Competition { dots, states: OnceCell::new() }
    }

    /// Whether it is certain that one of `others` can stand wherever `token` can.
    pub(super) fn always_has(&self, token: Symbol, others: &[Symbol]) -> bool {
        let dots = self.dots;
        if others.is_empty() {
            return false;
        }
        let Some(states) = self.states.get_or_init(|| states(dots)) else { return false };
        let alone = self.ends_without(others);
        let leads_to_other = |&dot: &Dot| {
            self.begins_with(dot, others) || (dots.can_end(dot) && !alone[dots.head(dot).index()])
        };
        let mut readers =
            states.iter().filter(|items| items.iter().any(|&dot| dots.next(dot) == Some(token)));
        readers.all(|items| items.iter().any(leads_to_other))
    }

    /// By symbol, whether it has a use that none of `others` can follow.
    fn ends_without(&self, others: &[Symbol]) -> BitSet {
        let dots = self.dots;
        let mut last_parts = vec![Vec::new(); dots.grammar.symbols()];
        let mut alone: Vec<usize> =
            dots.grammar.starts().map(|start| dots.grammar.symbol(start).index()).collect();
        // Wherever a list ends, it can also go on.
        let goes_on = |symbol: Symbol| {
            let is_own = |dot: Dot| dots.head(dot) == symbol && dots.before(dot).len() == 1;
            dots.uses(symbol).iter().any(|&dot| is_own(dot) && self.begins_with(dot, others))
        };
        for symbol in dots.symbols().filter(|&symbol| !goes_on(symbol)) {
            for &dot in dots.uses(symbol).iter().filter(|&&dot| !self.begins_with(dot, others)) {
                if dots.can_end(dot) { &mut last_parts[dots.head(dot).index()] } else { &mut alone }
                    .push(symbol.index());
            }
        }
        graph::reachable(&last_parts, alone)
    }

    fn begins_with(&self, dot: Dot, others: &[Symbol]) -> bool {
        let leading = self.dots.analysis.leading(self.dots.after(dot));
        leading.iter().any(|&part| others.iter().any(|other| self.dots.corners(part).contains(other.index())))
    }
}

fn states(dots: &Dots<'_>) -> Option<Vec<Vec<Dot>>> {
    let starts = dots.grammar.starts().map(|start| dots.rules_of(dots.grammar.symbol(start)).collect());
    let mut kernels: Vec<Vec<Dot>> = starts.collect();
    let mut seen = FxHashSet::default();
    let mut states = Vec::new();
    let mut room = MOST_ITEMS;
    while let Some(mut items) = kernels.pop() {
        let mut successors: BTreeMap<Symbol, Vec<Dot>> = BTreeMap::new();
        let mut done = 0;
        while let Some(&dot) = items.get(done) {
            if let Some(next) = dots.next(dot) {
                let predict = || {
                    items.extend(dots.rules_of(next));
                    Vec::new()
                };
                successors.entry(next).or_insert_with(predict).push(advanced(dot));
            }
            done += 1;
        }
        for mut kernel in successors.into_values() {
            kernel.sort_unstable();
            if seen.insert(kernel.clone()) {
                kernels.push(kernel);
            }
        }
        room = room.checked_sub(items.len())?;
        states.push(items);
    }
    Some(states)
}
