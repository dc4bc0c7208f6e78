//! Minimal deterministic automata, for questions about regular expressions: do two overlap, what is their
//! difference, where does a lazy repeat stop.
//!
//! Each automaton is for one expression, and can be turned back into one. Inputs are never lexed with them.
//! Every construction gives `None` past [`MAX_STATES`].

mod eliminate;
mod subsets;

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::subsets::Laziness;

const MAX_STATES: usize = 2_000;

/// An index into [`Dfa::states`]. The start is 0.
pub(crate) type StateId = usize;

/// Every state but the start can reach one that accepts. Equal languages have equal automata.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Dfa {
    states: Vec<State>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    accepts: bool,
    /// Whether it accepts where the input ends. It does if it `accepts`.
    accepts_at_end: bool,
    /// In order, and disjoint.
    edges: Vec<Edge>,
}

/// The character codes from `low` to `high` lead to `target`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Edge {
    low: u32,
    high: u32,
    target: StateId,
}

impl Dfa {
    pub(crate) fn accepts(&self, state: StateId) -> bool {
        self.states[state].accepts
    }

    pub(crate) fn can_go_on(&self, state: StateId) -> bool {
        !self.states[state].edges.is_empty()
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        text.chars()
            .try_fold(0, |state, c| self.states[state].target(c.into()))
            .is_some_and(|state| self.accepts(state))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.states[0] == State::default()
    }

    /// The pairs of states to which one character leads from `state` here and from `theirs` in `other`.
    pub(crate) fn common_steps(
        &self,
        state: StateId,
        other: &Dfa,
        theirs: StateId,
    ) -> Vec<(StateId, StateId)> {
        let (mut ours, mut theirs) = (&self.states[state].edges[..], &other.states[theirs].edges[..]);
        let mut steps = Vec::new();
        while let ([a, ..], [b, ..]) = (ours, theirs) {
            if a.low <= b.high && b.low <= a.high {
                steps.push((a.target, b.target));
            }
            if a.high < b.high { ours = &ours[1..] } else { theirs = &theirs[1..] }
        }
        steps
    }

    /// The pairs of states to which one text, not empty, leads here and in `other`.
    pub(crate) fn common_states(&self, other: &Dfa) -> FxHashSet<(StateId, StateId)> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(0, 0)]);
        while let Some((ours, theirs)) = pending.pop() {
            pending
                .extend(self.common_steps(ours, other, theirs).into_iter().filter(|&pair| seen.insert(pair)));
        }
        seen
    }

    /// Whether both match some text that is not empty.
    pub(crate) fn overlaps(&self, other: &Dfa) -> bool {
        let both_accept =
            |&(a, b): &(StateId, StateId)| self.states[a].accepts_at_end && other.states[b].accepts_at_end;
        self.common_states(other).iter().any(both_accept)
    }

    /// Whether each text, not empty, that leads from `state` to acceptance is a whole match too.
    pub(crate) fn matches_each_rest(&self, state: StateId) -> bool {
        self.difference(state, self).is_some_and(|left| left.states[0].edges.is_empty())
    }

    pub(crate) fn minus(&self, other: &Dfa) -> Option<Dfa> {
        self.difference(0, other)
    }

    fn difference(&self, from: StateId, other: &Dfa) -> Option<Dfa> {
        let dead = State::default();
        Dfa::explore((from, Some(0)), |&(ours, theirs)| {
            let (ours, theirs) = (&self.states[ours], theirs.map_or(&dead, |state| &other.states[state]));
            let ranges = ours.edges.iter().chain(&theirs.edges).map(|edge| (edge.low, edge.high));
            let step = |(low, high)| Some((low, high, (ours.target(low)?, theirs.target(low))));
            let accepts_at_end = ours.accepts_at_end && !theirs.accepts_at_end;
            (
                [ours.accepts && !theirs.accepts, accepts_at_end],
                stretches(ranges).into_iter().filter_map(step).collect(),
            )
        })
    }

    /// The minimal automaton of a state graph. `describe` gives a state's two kinds of acceptance, and its edges.
    fn explore<Key: Clone + Eq + Hash>(
        start: Key,
        describe: impl FnMut(&Key) -> ([bool; 2], Vec<(u32, u32, Key)>),
    ) -> Option<Dfa> {
        let states = number_states(start, describe)?;
        let blocks = equivalent_states(&states);
        let members: FxHashMap<_, _> = blocks.iter().zip(&states).collect();
        let describe = |block: &Option<usize>| match members.get(block).filter(|_| block.is_some()) {
            Some(state) => {
                let edges = state.edges.iter().map(|edge| (edge.low, edge.high, blocks[edge.target]));
                ([state.accepts, state.accepts_at_end], edges.filter(|edge| edge.2.is_some()).collect())
            }
            None => ([false; 2], Vec::new()),
        };
        Some(Dfa { states: number_states(blocks[0], describe)? })
    }
}

impl State {
    fn target(&self, code: u32) -> Option<StateId> {
        let edge = self.edges.get(self.edges.partition_point(|edge| edge.high < code))?;
        (edge.low <= code).then_some(edge.target)
    }

    /// Adds an edge after the others, or lengthens the last.
    fn add_edge(&mut self, edge: Edge) {
        match self.edges.last_mut() {
            Some(last) if last.target == edge.target && last.high + 1 == edge.low => last.high = edge.high,
            _ => self.edges.push(edge),
        }
    }
}

/// The stretches of codes between the ends of these ranges, in order.
fn stretches(ranges: impl Iterator<Item = (u32, u32)>) -> Vec<(u32, u32)> {
    const SURROGATES: [u32; 2] = [0xD800, 0xE000];
    let mut bounds: Vec<u32> = ranges.flat_map(|(low, high)| [low, high + 1]).chain(SURROGATES).collect();
    bounds.sort_unstable();
    bounds.dedup();
    bounds.windows(2).filter(|pair| *pair != SURROGATES).map(|pair| (pair[0], pair[1] - 1)).collect()
}

/// Numbers the states breadth first.
fn number_states<Key: Clone + Eq + Hash>(
    start: Key,
    mut describe: impl FnMut(&Key) -> ([bool; 2], Vec<(u32, u32, Key)>),
) -> Option<Vec<State>> {
    let mut numbers = FxHashMap::from_iter([(start.clone(), 0)]);
    let (mut keys, mut states) = (vec![start], Vec::new());
    while let Some(key) = keys.get(states.len()) {
        let ([accepts, accepts_at_end], edges) = describe(key);
        let mut state = State { accepts, accepts_at_end: accepts || accepts_at_end, edges: Vec::new() };
        for (low, high, key) in edges {
            let target = *numbers.entry(key).or_insert_with_key(|key| {
                keys.push(key.clone());
                keys.len() - 1
            });
            state.add_edge(Edge { low, high, target });
        }
        states.push(state);
        if keys.len() > MAX_STATES {
            return None;
        }
    }
    Some(states)
}

/// Moore's refinement. States that accept the same texts get the same block, and those that accept none get none.
fn equivalent_states(states: &[State]) -> Vec<Option<usize>> {
    let mut sources = vec![Vec::new(); states.len()];
    for (source, state) in states.iter().enumerate() {
        state.edges.iter().for_each(|edge| sources[edge.target].push(source));
    }
    let accepting = (0..states.len()).filter(|&state| states[state].accepts_at_end);
    let is_live = earley_grammar::tables::graph::reachable(&sources, accepting);
    let mut blocks: Vec<_> = (0..states.len()).map(|state| is_live[state].then_some(0)).collect();
    loop {
        let mut numbers = FxHashMap::default();
        let refine = |(state, block): (&State, &Option<usize>)| {
            let mut signature = State { edges: Vec::new(), ..*state };
            for edge in &state.edges {
                blocks[edge.target]
                    .into_iter()
                    .for_each(|target| signature.add_edge(Edge { target, ..*edge }));
            }
            let next = numbers.len();
            block.map(|_| *numbers.entry(signature).or_insert(next))
        };
        let refined: Vec<_> = states.iter().zip(&blocks).map(refine).collect();
        if refined == blocks {
            return blocks;
        }
        blocks = refined;
    }
}
