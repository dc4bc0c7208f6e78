//! Numbers the sets of items that have one origin and the same children.

use std::collections::BTreeMap;

use earley_runtime::tables::{Dot, RuleId, Symbol};
use rustc_hash::FxHashMap;

use crate::{bits::BitSet, tables::numbered::Numbered};

/// Bounds the cells of all rows before equal ones are shared, and so the time that the lane takes to build.
const MOST_CELLS: usize = 48 << 20;
/// The work of one row, in cells, beyond the cells themselves.
const ROW_OVERHEAD: usize = 64;
const MOST_NONTERMINALS: usize = 4096;

pub(super) struct States {
    /// The first are the entries' roots, which have no items and predict their start symbol.
    pub(super) all: Vec<State>,
    pub(super) predictions: Vec<Prediction>,
    /// By nonterminal: itself and those that can begin it. Unlike the full loop, the lane predicts nothing
    /// behind an empty part: it takes the empty rule first, as a move.
    pub(super) corners: Vec<BitSet>,
    numbers: FxHashMap<Vec<Dot>, usize>,
    prediction_numbers: FxHashMap<BitSet, usize>,
}

pub(super) struct State {
    /// None is at the start or the end of its rule.
    pub(super) items: Vec<Dot>,
    /// An index into `predictions`.
    pub(super) prediction: usize,
    pub(super) advances: BTreeMap<Symbol, Outcome>,
}

/// The rules that a state predicts. Many states predict the same.
pub(super) struct Prediction {
    pub(super) begins: BTreeMap<Symbol, Outcome>,
    pub(super) empty_rules: Vec<RuleId>,
}

/// What becomes of some items when their dots pass a symbol.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) finished: Vec<RuleId>,
    /// The state of those that go on.
    pub(super) state: Option<usize>,
}

impl States {
    pub(super) fn new(grammar: &Numbered<'_>, corners: impl FnOnce() -> Vec<BitSet>) -> Option<States> {
        if grammar.nonterminals > MOST_NONTERMINALS {
            return None;
        }
        let root = |_| State { items: Vec::new(), prediction: 0, advances: BTreeMap::new() };
        let mut states = States {
            all: grammar.starts().map(root).collect(),
            predictions: Vec::new(),
            corners: corners(),
            numbers: FxHashMap::default(),
            prediction_numbers: FxHashMap::default(),
        };
        let (mut done, mut cells) = (0, 0);
        while done < states.all.len() {
            cells += states.explore(grammar, done) * (grammar.terminals + ROW_OVERHEAD);
            if cells > MOST_CELLS {
                return None;
            }
            done += 1;
        }
        Some(states)
    }

    /// Fills in a state, adds those that it leads to, and says how many rows it has at most.
    fn explore(&mut self, grammar: &Numbered<'_>, state: usize) -> usize {
        let items = self.all[state].items.clone();
        let awaited = items.iter().filter_map(|&dot| grammar.nonterminal(grammar.next(dot)?));
        let mut predicted = BitSet::with_capacity(grammar.nonterminals);
        for nonterminal in awaited.chain(grammar.starts().nth(state)) {
            predicted.union_with(&self.corners[nonterminal]);
        }
        let prediction = self.prediction(grammar, predicted);
        let advances = self.outcomes(grammar, &items);
        let rows = items.len() + self.predictions[prediction].begins.len();
        self.all[state] = State { items, prediction, advances };
        rows
    }

    fn prediction(&mut self, grammar: &Numbered<'_>, predicted: BitSet) -> usize {
        if let Some(&known) = self.prediction_numbers.get(&predicted) {
            return known;
        }
        let rules: Vec<RuleId> = predicted.ones().flat_map(|head| &grammar.rules_of[head]).copied().collect();
        let dots: Vec<Dot> = rules.iter().map(|rule| grammar.rules[rule.index()].dot(0)).collect();
        let begins = self.outcomes(grammar, &dots);
        let empty_rules =
            rules.into_iter().filter(|rule| grammar.rules[rule.index()].body.is_empty()).collect();
        self.predictions.push(Prediction { begins, empty_rules });
        self.prediction_numbers.insert(predicted, self.predictions.len() - 1);
        self.predictions.len() - 1
    }

    fn outcomes(&mut self, grammar: &Numbered<'_>, dots: &[Dot]) -> BTreeMap<Symbol, Outcome> {
        let mut moved: Vec<(Symbol, Dot)> =
            dots.iter().filter_map(|&dot| Some((grammar.next(dot)?, Dot(dot.0 + 1)))).collect();
        moved.sort_unstable();
        let outcome = |group: &[(Symbol, Dot)]| {
            let (finished, going): (Vec<Dot>, Vec<Dot>) =
                group.iter().map(|&(_, dot)| dot).partition(|&dot| grammar.next(dot).is_none());
            let finished = finished.into_iter().map(|dot| grammar.locate(dot).0).collect();
            (group[0].0, Outcome { finished, state: (!going.is_empty()).then(|| self.number(going)) })
        };
        moved.chunk_by(|a, b| a.0 == b.0).map(outcome).collect()
    }

    fn number(&mut self, items: Vec<Dot>) -> usize {
        *self.numbers.entry(items).or_insert_with_key(|items| {
            self.all.push(State { items: items.clone(), prediction: 0, advances: BTreeMap::new() });
            self.all.len() - 1
        })
    }
}
