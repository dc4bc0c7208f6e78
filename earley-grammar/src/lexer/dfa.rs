//! The subset construction, within a budget.
//!
//! A state lists its threads lexeme by lexeme. Those of a lazy pattern stand in order of preference, and a
//! match drops all that it is preferred to; so the last match of any lexeme is the one that counts. Modes
//! are further starts into the same automaton, and share the states where their differences have died.

use std::sync::Arc;

use earley_runtime::tables::Lexeme;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    alphabet::{Alphabet, CharKind},
    history::{History, Matches},
    lexemes::Facts,
    nfa::{FAIL, Nfa, Node, NodeId},
};
use crate::bits::BitSet;

/// An index into [`Dfa::states`].
pub(super) type StateId = usize;

/// The state with no threads.
pub(super) const DEAD: StateId = 0;

#[derive(Debug)]
pub(super) struct State {
    /// The `Step` and `Accept` nodes.
    threads: Arc<[NodeId]>,
    pub(super) history: History,
    pub(super) matches: Matches,
    /// The classes that do not lead to [`DEAD`], in order, and where they do.
    pub(super) steps: Vec<(usize, StateId)>,
}

/// What the construction may still spend.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub(super) states: usize,
    /// Visits to a node.
    pub(super) work: usize,
}

#[derive(Debug)]
pub(super) struct Dfa {
    pub(super) lexemes: Vec<Facts>,
    pub(super) alphabet: Alphabet,
    pub(super) states: Vec<State>,
    pub(super) budget: Budget,
    nfa: Nfa,
    ids: FxHashMap<(Arc<[NodeId]>, History), StateId>,
    /// The states before this one have their steps.
    finished: usize,
    /// For each class, where it takes the threads of the state at hand.
    moves: Vec<Vec<NodeId>>,
    /// For each node, the last closure that reached it.
    visits: Vec<usize>,
    closures: usize,
}

impl Dfa {
    pub(super) fn new(lexemes: Vec<Facts>, nfa: Nfa, budget: Budget, tracks_line_ends: bool) -> Dfa {
        let alphabet = Alphabet::new(&nfa.sets, tracks_line_ends);
        let mut dfa = Dfa {
            moves: vec![Vec::new(); alphabet.samples.len()],
            visits: vec![0; nfa.nodes.len()],
            states: Vec::new(),
            ids: FxHashMap::default(),
            finished: 0,
            closures: 0,
            lexemes,
            alphabet,
            budget,
            nfa,
        };
        dfa.intern(Vec::new(), Matches::default(), History::default());
        dfa
    }

    /// Adds a start for the lexemes that are `wanted`, and all states that it leads to. Once that has failed
    /// for want of budget, it always does.
    pub(super) fn add_start(&mut self, wanted: impl Fn(Lexeme) -> bool) -> Option<StateId> {
        let lexemes = (0..self.lexemes.len()).map(Lexeme::from_index).filter(|&lexeme| wanted(lexeme));
        let seeds: Vec<NodeId> = lexemes.map(|lexeme| self.nfa.starts[lexeme.index()]).collect();
        let threads = self.closure(&seeds);
        let start = self.intern(threads, Matches::default(), History::default());
        while self.finished < self.states.len() && !self.is_spent() {
            self.states[self.finished].steps = self.steps(self.finished)?;
            self.finished += 1;
        }
        (!self.is_spent()).then_some(start)
    }

    pub(super) fn is_spent(&self) -> bool {
        self.budget.states == 0 || self.budget.work == 0
    }

    /// What may follow a match of `lexeme` in `state`, unless anything may: 0 for the end of the text, and one
    /// more than each class.
    pub(super) fn context(&self, state: StateId, lexeme: Lexeme) -> Option<BitSet> {
        let mut allowed = None;
        for &(_, context) in self.states[state].matches.conditions.iter().filter(|it| it.0 == lexeme) {
            let (context, allowed) = (self.nfa.contexts[context], allowed.get_or_insert_with(BitSet::new));
            allowed.extend(context.allows_end.then_some(0));
            allowed.extend(self.alphabet.members[context.set].iter().map(|class| class + 1));
        }
        allowed
    }

    /// The lexemes that more text could make match, or match differently, in order.
    pub(super) fn alive(&self, state: StateId) -> Vec<Lexeme> {
        let steps = self.states[state].threads.iter().filter(|&&node| !self.surely_accepts(node));
        let mut lexemes: Vec<Lexeme> = steps.map(|&node| self.nfa.owner(node)).collect();
        lexemes.dedup();
        lexemes
    }

    /// The lexeme that takes the most forms among the states.
    pub(super) fn most_varied(&self) -> Lexeme {
        let same_owner = |a: &NodeId, b: &NodeId| self.nfa.owner(*a) == self.nfa.owner(*b);
        let forms: FxHashSet<&[NodeId]> =
            self.states.iter().flat_map(|state| state.threads.chunk_by(same_owner)).collect();
        let mut counts = vec![0_usize; self.lexemes.len()];
        for form in forms {
            counts[self.nfa.owner(form[0]).index()] += 1;
        }
        let rank =
            |&lexeme: &usize| (!self.lexemes[lexeme].sort.is_literal() && counts[lexeme] > 0, counts[lexeme]);
        Lexeme::from_index((0..counts.len()).max_by_key(rank).unwrap_or(0))
    }

    fn steps(&mut self, state: StateId) -> Option<Vec<(usize, StateId)>> {
        let classes = self.spread_threads(state)?;
        let mut moves = std::mem::take(&mut self.moves);
        let mut steps = Vec::with_capacity(classes.len());
        // Most classes do as another does: all the letters of a name, say.
        let mut distinct: Vec<(&[NodeId], CharKind, StateId)> = Vec::new();
        for &class in &classes {
            let (seeds, kind) = (moves[class].as_slice(), self.alphabet.kind(class));
            let known =
                distinct.iter().find(|other| other.1 == kind && other.0 == seeds).map(|other| other.2);
            let target = known.unwrap_or_else(|| {
                let target = self.target(state, seeds, kind);
                distinct.push((seeds, kind, target));
                target
            });
            steps.push((class, target));
        }
        for class in classes {
            moves[class].clear();
        }
        self.moves = moves;
        Some(steps)
    }

    /// Fills `moves`, and gives the classes that have any.
    fn spread_threads(&mut self, state: StateId) -> Option<Vec<usize>> {
        let mut classes = Vec::new();
        // In a lazy pattern, a match whose trailing context holds stops the threads that it is preferred to.
        let mut stopped: Vec<(Lexeme, &[usize])> = Vec::new();
        for &node in self.states[state].threads.iter() {
            let owner = self.nfa.owner(node);
            let (set, next) = match self.nfa.nodes[node as usize] {
                Node::Step { set, next } => (set, next),
                Node::Accept(Some(context)) if self.nfa.lazy[owner.index()] => {
                    stopped.push((owner, &self.alphabet.members[self.nfa.contexts[context].set]));
                    continue;
                }
                _ => continue,
            };
            self.budget.work = self.budget.work.saturating_sub(self.alphabet.members[set].len());
            if self.budget.work == 0 {
                return None;
            }
            for &class in &self.alphabet.members[set] {
                if !stopped.is_empty() && stopped.iter().any(|it| it.0 == owner && it.1.contains(&class)) {
                    continue;
                }
                let seeds = &mut self.moves[class];
                if seeds.is_empty() {
                    classes.push(class);
                }
                seeds.push(next);
            }
        }
        classes.sort_unstable();
        Some(classes)
    }

    fn target(&mut self, from: StateId, seeds: &[NodeId], kind: CharKind) -> StateId {
        let threads = self.closure(seeds);
        let (from, matches) = (&self.states[from], self.matches(&threads));
        let mut history = from.history.step(&self.lexemes, &from.matches, kind, &matches);
        history.line_end = history.line_end
            && threads.iter().any(|&node| self.lexemes[self.nfa.owner(node).index()].counts_line_ends());
        self.intern(threads, matches, history)
    }

    fn matches(&self, threads: &[NodeId]) -> Matches {
        let mut matches = Matches::default();
        for &node in threads {
            let Node::Accept(context) = self.nfa.nodes[node as usize] else { continue };
            matches.all.push(self.nfa.owner(node));
            matches.conditions.extend(context.map(|context| (self.nfa.owner(node), context)));
        }
        // Another branch of the same pattern may need no context.
        let is_sure =
            |lexeme| threads.iter().any(|&it| self.nfa.owner(it) == lexeme && self.surely_accepts(it));
        matches.conditions.retain(|&(lexeme, _)| !is_sure(lexeme));
        matches.all.dedup();
        matches.all.sort_by_key(|lexeme| self.lexemes[lexeme.index()].sort);
        matches
    }

    fn closure(&mut self, seeds: &[NodeId]) -> Vec<NodeId> {
        self.closures += 1;
        let mut threads = Vec::new();
        let mut pending: Vec<NodeId> = seeds.iter().rev().copied().collect();
        let mut settled = None;
        while let Some(node) = pending.pop() {
            self.budget.work = self.budget.work.saturating_sub(1);
            let owner = self.nfa.owner(node);
            if node == FAIL || self.visits[node as usize] == self.closures || settled == Some(owner) {
                continue;
            }
            self.visits[node as usize] = self.closures;
            if let Node::Split(first, second) = self.nfa.nodes[node as usize] {
                pending.push(second);
                pending.push(first);
                continue;
            }
            threads.push(node);
            if self.nfa.lazy[owner.index()] && self.surely_accepts(node) {
                settled = Some(owner);
            }
        }
        for group in threads.chunk_by_mut(|&a, &b| self.nfa.owner(a) == self.nfa.owner(b)) {
            if !self.nfa.lazy[self.nfa.owner(group[0]).index()] {
                group.sort_unstable();
            }
        }
        threads
    }

    fn surely_accepts(&self, node: NodeId) -> bool {
        matches!(self.nfa.nodes[node as usize], Node::Accept(None))
    }

    fn intern(&mut self, threads: Vec<NodeId>, matches: Matches, history: History) -> StateId {
        *self.ids.entry((threads.into(), history)).or_insert_with_key(|(threads, _)| {
            self.budget.states = self.budget.states.saturating_sub(1);
            self.states.push(State { threads: Arc::clone(threads), history, matches, steps: Vec::new() });
            self.states.len() - 1
        })
    }
}
