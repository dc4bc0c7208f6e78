//! Solves equations of the form "this set of lookaheads includes that one, as far as some tests allow".

use crate::{bits::BitSet, tables::graph::Components};

/// The lookaheads before which some parts can be empty. Without tests, that is none or all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Passage {
    Closed,
    Open,
    Only(BitSet),
}

impl Passage {
    /// What passes both this and `other`.
    pub(super) fn and(&self, other: &Passage) -> Passage {
        match (self, other) {
            (Passage::Closed, _) | (_, Passage::Closed) => Passage::Closed,
            (Passage::Open, only) | (only, Passage::Open) => only.clone(),
            (Passage::Only(one), Passage::Only(other)) => Passage::Only(one.intersection(other)),
        }
    }

    /// What passes this or `other`.
    pub(super) fn or(&self, other: &Passage) -> Passage {
        match (self, other) {
            (Passage::Open, _) | (_, Passage::Open) => Passage::Open,
            (Passage::Closed, only) | (only, Passage::Closed) => only.clone(),
            (Passage::Only(one), Passage::Only(other)) => {
                let mut both = one.clone();
                both.union_with(other);
                Passage::Only(both)
            }
        }
    }

    pub(super) fn lets_pass(&self, lookahead: usize) -> bool {
        match self {
            Passage::Closed => false,
            Passage::Open => true,
            Passage::Only(allowed) => allowed.contains(lookahead),
        }
    }

    /// Adds to `set` those of `lookaheads` that pass.
    pub(super) fn let_into(&self, set: &mut BitSet, lookaheads: &BitSet) {
        match self {
            Passage::Closed => {}
            Passage::Open => set.union_with(lookaheads),
            Passage::Only(allowed) => set.union_with(&lookaheads.intersection(allowed)),
        }
    }
}

/// Sets, and which of them each includes.
pub(super) struct Flow {
    pub(super) sets: Vec<BitSet>,
    sources: Vec<Vec<usize>>,
    /// By set, as far as needed: the sources that are included only in part, and that part.
    filtered: Vec<Vec<(usize, BitSet)>>,
}

impl Flow {
    pub(super) fn new(count: usize) -> Flow {
        Flow { sets: vec![BitSet::new(); count], sources: vec![Vec::new(); count], filtered: Vec::new() }
    }

    /// Makes `set` include all of `source`.
    pub(super) fn include(&mut self, set: usize, source: usize) {
        self.sources[set].push(source);
    }

    /// Makes `set` include what passes of `source`.
    pub(super) fn include_through(&mut self, set: usize, source: usize, passage: &Passage) {
        match passage {
            Passage::Closed => {}
            Passage::Open => self.include(set, source),
            Passage::Only(allowed) => {
                self.filtered.resize(self.sets.len(), Vec::new());
                self.filtered[set].push((source, allowed.clone()));
            }
        }
    }

    /// The least sets that solve the equations.
    pub(super) fn solve(self) -> Vec<BitSet> {
        let Flow { mut sets, mut sources, filtered } = self;
        if filtered.is_empty() {
            crate::tables::graph::close(&sources, &mut sets);
            return sets;
        }
        let whole: Vec<usize> = sources.iter().map(Vec::len).collect();
        for (sources, filtered) in sources.iter_mut().zip(&filtered) {
            sources.extend(filtered.iter().map(|(source, _)| source));
        }
        // A filter makes the members of a component differ, so they are updated until none changes.
        for members in Components::new(&sources).members {
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for &member in members.iter().rev() {
                    let mut set = std::mem::take(&mut sets[member]);
                    for &source in &sources[member][..whole[member]] {
                        has_changed |= set.absorb(&sets[source]);
                    }
                    for (source, allowed) in &filtered[member] {
                        has_changed |= set.absorb(&sets[*source].intersection(allowed));
                    }
                    sets[member] = set;
                }
                has_changed &= members.len() > 1;
            }
        }
        sets
    }
}
