//! The subset construction, within a budget.
//!
//! A state lists its threads lexeme by lexeme. Those of a lazy pattern stand in order of preference, and a
//! match drops all that it is preferred to; so the last match of any lexeme is the one that counts. Modes
//! are further starts into the same automaton, and share the states where their differences have died.

use std::sync::Arc;

use earley_runtime::tables::Lexeme;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    alphabet::Alphabet,
    lexemes::Facts,
    nfa::{FAIL, Nfa, Node, NodeId},
    past::Past,
};

/// An index into [`Dfa::states`].
pub(super) type StateId = usize;

/// The state with no threads.
pub(super) const DEAD: StateId = 0;

#[derive(Debug)]
pub(super) struct State {
    /// The `Step` and `Accept` nodes.
    threads: Arc<[NodeId]>,
    pub(super) past: Past,
    /// The lexemes with a match that ends here, best first.
    pub(super) matched: Vec<Lexeme>,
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
    ids: FxHashMap<(Arc<[NodeId]>, Past), StateId>,
    /// The states before this one have their steps.
    finished: usize,
    /// For each class, where it takes the threads of the state at hand.
    moves: Vec<Vec<NodeId>>,
    /// For each node, the last closure that reached it.
    visits: Vec<usize>,
    closures: usize,
}

impl Dfa {
    pub(super) fn new(lexemes: Vec<Facts>, nfa: Nfa, budget: Budget) -> Dfa {
        let alphabet = Alphabet::new(&nfa.sets);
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
        dfa.intern(Vec::new(), Vec::new(), Past::default());
        dfa
    }

    /// Adds a start for the lexemes that are `wanted`, and all states that it leads to. Once that has failed
    /// for want of budget, it always does.
    pub(super) fn add_start(&mut self, wanted: impl Fn(Lexeme) -> bool) -> Option<StateId> {
        let lexemes = (0..self.lexemes.len()).map(Lexeme::from_index).filter(|&lexeme| wanted(lexeme));
        let seeds: Vec<NodeId> = lexemes.map(|lexeme| self.nfa.starts[lexeme.index()]).collect();
        let threads = self.closure(&seeds);
        let start = self.intern(threads, Vec::new(), Past::default());
        while self.finished < self.states.len() && !self.is_spent() {
            self.states[self.finished].steps = self.steps(self.finished)?;
            self.finished += 1;
        }
        (!self.is_spent()).then_some(start)
    }

    pub(super) fn is_spent(&self) -> bool {
        self.budget.states == 0 || self.budget.work == 0
    }

    /// The lexemes that more text could make match, in order.
    pub(super) fn alive(&self, state: StateId) -> Vec<Lexeme> {
        let steps = self.states[state].threads.iter().filter(|&&node| !self.accepts(node));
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
        let mut distinct: Vec<(&[NodeId], bool, StateId)> = Vec::new();
        for &class in &classes {
            let (seeds, on_word) = (moves[class].as_slice(), self.alphabet.is_word(class));
            let known =
                distinct.iter().find(|other| other.1 == on_word && other.0 == seeds).map(|other| other.2);
            let target = known.unwrap_or_else(|| {
                let target = self.target(state, seeds, on_word);
                distinct.push((seeds, on_word, target));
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
        for &node in self.states[state].threads.iter() {
            let Node::Step { set, next } = self.nfa.nodes[node as usize] else { continue };
            self.budget.work = self.budget.work.saturating_sub(self.alphabet.members[set].len());
            if self.budget.work == 0 {
                return None;
            }
            for &class in &self.alphabet.members[set] {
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

    fn target(&mut self, from: StateId, seeds: &[NodeId], on_word: bool) -> StateId {
        let threads = self.closure(seeds);
        let mut matched: Vec<Lexeme> =
            threads.iter().filter(|&&node| self.accepts(node)).map(|&node| self.nfa.owner(node)).collect();
        matched.sort_by_key(|lexeme| self.lexemes[lexeme.index()].sort);
        let from = &self.states[from];
        let past = from.past.step(&self.lexemes, &from.matched, on_word, &matched);
        self.intern(threads, matched, past)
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
            if let Node::Fork(first, second) = self.nfa.nodes[node as usize] {
                pending.push(second);
                pending.push(first);
                continue;
            }
            threads.push(node);
            if self.nfa.lazy[owner.index()] && self.accepts(node) {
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

    fn accepts(&self, node: NodeId) -> bool {
        matches!(self.nfa.nodes[node as usize], Node::Accept)
    }

    fn intern(&mut self, threads: Vec<NodeId>, matched: Vec<Lexeme>, past: Past) -> StateId {
        *self.ids.entry((threads.into(), past)).or_insert_with_key(|(threads, _)| {
            self.budget.states = self.budget.states.saturating_sub(1);
            self.states.push(State { threads: Arc::clone(threads), past, matched, steps: Vec::new() });
            self.states.len() - 1
        })
    }
}
