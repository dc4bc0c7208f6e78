//! Which tokens can come next in each state.
//!
//! Within a state this is exact. What follows the state's own rules depends on the states below it, and
//! is taken from FOLLOW; the runtime looks down the stack where that leaves a choice.

use std::collections::BTreeMap;

use earley_runtime::tables::{Dot, RuleId, Symbol};

use super::states::{Prediction, State, States};
use crate::{
    bits::BitSet,
    tables::{
        analysis::{Analysis, closure},
        numbered::Numbered,
    },
};

pub(super) struct Lookaheads<'a> {
    grammar: &'a Numbered<'a>,
    analysis: &'a Analysis<'a>,
    states: &'a States,
    /// By nonterminal: itself, and those that can begin it with only nullable parts after them.
    fillers: Vec<BitSet>,
    /// By prediction: what the predicted rules themselves let follow each nonterminal.
    predicted: Vec<BTreeMap<usize, BitSet>>,
    /// By state: the nonterminals that its items await, each with what can follow it.
    awaited: Vec<Vec<(usize, BitSet)>>,
    /// By state.
    pub(super) entering: Vec<Entering>,
}

/// The tokens with which the lane can go on in a state.
pub(super) struct Entering {
    /// The state takes them as they are.
    pub(super) direct: BitSet,
    /// An empty rule comes first.
    pub(super) empty_rules: Vec<(RuleId, BitSet)>,
}

impl<'a> Lookaheads<'a> {
    pub(super) fn new(grammar: &'a Numbered<'a>, analysis: &'a Analysis<'a>, states: &'a States) -> Self {
        let fillers = closure(&analysis.edges(|body| match body {
            [_, rest @ ..] if rest.iter().all(|&part| analysis.is_nullable(part)) => &body[..1],
            _ => &[],
        }));
        let (predicted, awaited, entering) = (Vec::new(), Vec::new(), Vec::new());
        let mut lookaheads = Lookaheads { grammar, analysis, states, fillers, predicted, awaited, entering };
        lookaheads.predicted = states.predictions.iter().map(|it| lookaheads.of_prediction(it)).collect();
        lookaheads.awaited = states.all.iter().map(|state| lookaheads.of_items(state)).collect();
        lookaheads.entering = (0..states.all.len()).map(|state| lookaheads.on_entering(state)).collect();
        lookaheads
    }

    /// What can follow a nonterminal that finishes on top of a state.
    pub(super) fn after(&self, state: usize, nonterminal: usize) -> BitSet {
        let predicted = self.predicted[self.states.all[state].prediction].get(&nonterminal);
        let mut set = predicted.cloned().unwrap_or_else(|| self.analysis.no_terminals());
        for (awaited, ahead) in &self.awaited[state] {
            if self.fillers[*awaited].contains(nonterminal) {
                set.union_with(ahead);
            }
        }
        set
    }

    fn of_prediction(&self, prediction: &Prediction) -> BTreeMap<usize, BitSet> {
        let mut sets = BTreeMap::new();
        for (&symbol, outcome) in &prediction.begins {
            let (Some(begun), Some(state)) = (self.grammar.nonterminal(symbol), outcome.state) else {
                continue;
            };
            let mut first = self.analysis.no_terminals();
            for &dot in &self.states.all[state].items {
                let (rule, passed) = self.grammar.locate(dot);
                self.analysis.add_first(&self.grammar.rules[rule.index()].body[passed..], &mut first);
            }
            for filler in self.fillers[begun].ones() {
                sets.entry(filler).or_insert_with(|| self.analysis.no_terminals()).union_with(&first);
            }
        }
        sets
    }

    fn of_items(&self, state: &State) -> Vec<(usize, BitSet)> {
        let awaited = |&dot: &Dot| {
            let nonterminal = self.grammar.nonterminal(self.grammar.next(dot)?)?;
            Some((nonterminal, self.analysis.ahead(Dot(dot.0 + 1))))
        };
        state.items.iter().filter_map(awaited).collect()
    }

    fn on_entering(&self, number: usize) -> Entering {
        let state = &self.states.all[number];
        let prediction = &self.states.predictions[state.prediction];
        let taken =
            state.advances.keys().chain(prediction.begins.keys()).map(|&symbol: &Symbol| symbol.index());
        let mut direct = self.analysis.no_terminals();
        direct.extend(taken.filter(|&symbol| symbol < self.grammar.terminals));
        let after =
            |&rule: &RuleId| (rule, self.after(number, self.grammar.head(&self.grammar.rules[rule.index()])));
        Entering { direct, empty_rules: prediction.empty_rules.iter().map(after).collect() }
    }
}
