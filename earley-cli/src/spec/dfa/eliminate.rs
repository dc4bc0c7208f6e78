//! From an automaton back to an expression, by eliminating one state after another.

use std::collections::{BTreeMap, BTreeSet};

use super::{Dfa, State, StateId};
use crate::spec::{
    Class, Count, Expr,
    algebra::{concat, merged_union, repeat},
};

/// Bound the result, which can be exponentially larger than the automaton.
const MAX_PARTS: usize = 20_000;
const MAX_DEPTH: usize = 90;

/// States, with an expression on each edge.
struct Graph {
    edges: Vec<BTreeMap<StateId, Expr>>,
    sources: Vec<BTreeSet<StateId>>,
}

impl Dfa {
    /// An expression that matches each text in one way. Texts that match only at the end of the input are in a
    /// last arm, which ends in [`Expr::End`].
    pub(crate) fn to_expr(&self) -> Option<Expr> {
        let anywhere = self.paths_to(|state| state.accepts)?;
        let at_end = self.paths_to(|state| state.accepts_at_end && !state.accepts)?;
        Some(Expr::choice([anywhere, concat([at_end, Expr::End])]))
    }

    /// The same language without the empty text.
    pub(crate) fn without_empty(&self) -> Option<Dfa> {
        self.minus(&Dfa { states: vec![State { accepts: true, accepts_at_end: true, edges: Vec::new() }] })
    }

    fn paths_to(&self, is_goal: impl Fn(&State) -> bool) -> Option<Expr> {
        if !self.states.iter().any(&is_goal) {
            return Some(Expr::NOTHING);
        }
        let [entry, exit] = [self.states.len(), self.states.len() + 1];
        let mut graph =
            Graph { edges: vec![BTreeMap::new(); exit + 1], sources: vec![BTreeSet::new(); exit + 1] };
        graph.link(entry, 0, Expr::EMPTY)?;
        for (id, state) in self.states.iter().enumerate() {
            for edge in &state.edges {
                graph.link(id, edge.target, Expr::class(Class::of_codes(edge.low, edge.high)))?;
            }
            if is_goal(state) {
                graph.link(id, exit, Expr::EMPTY)?;
            }
        }
        let mut left: BTreeSet<StateId> = (0..entry).collect();
        while let Some(&state) = left.iter().rev().min_by_key(|&&state| graph.paths_through(state)) {
            left.remove(&state);
            graph.eliminate(state)?;
        }
        Some(graph.edges[entry].remove(&exit).unwrap_or(Expr::NOTHING))
    }
}

impl Graph {
    fn link(&mut self, from: StateId, to: StateId, expr: Expr) -> Option<()> {
        let joined = merged_union(self.edges[from].remove(&to).into_iter().chain([expr]));
        let fits = joined.descendants().nth(MAX_PARTS).is_none() && joined.depth() <= MAX_DEPTH;
        self.edges[from].insert(to, joined);
        self.sources[to].insert(from);
        fits.then_some(())
    }

    fn paths_through(&self, state: StateId) -> usize {
        let loops = usize::from(self.sources[state].contains(&state));
        (self.sources[state].len() - loops) * (self.edges[state].len() - loops)
    }

    fn eliminate(&mut self, state: StateId) -> Option<()> {
        let mut onward = std::mem::take(&mut self.edges[state]);
        let turns = repeat(onward.remove(&state).unwrap_or(Expr::NOTHING), Count::STAR);
        for &target in onward.keys() {
            self.sources[target].remove(&state);
        }
        for source in std::mem::take(&mut self.sources[state]) {
            let Some(before) = self.edges[source].remove(&state) else { continue };
            for (&target, after) in &onward {
                self.link(source, target, concat([before.clone(), turns.clone(), after.clone()]))?;
            }
        }
        Some(())
    }
}
