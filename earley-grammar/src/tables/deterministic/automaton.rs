//! The LR(0) automaton: every set of items that the parser can be in, numbered in advance.
//!
//! A state is an Earley set without the origins. Its *kernel* is the items that have read something, and its
//! *prediction* the productions that those await.
//!
//! Where a test stands before a part, the set depends on the next token. The state then has a *variant* for
//! each class of lookaheads that some tests refuse, without the items at those tests. The parser moves to the
//! variant before it does anything else, so the stack remembers what the tests said.

use std::ops::Range;

use earley_runtime::{
    sorting::Sorting,
    tables::{State, Symbol},
};
use rustc_hash::FxHashMap;

use super::{
    Budget, TooLarge,
    first::First,
    productions::{Item, Productions},
};
use crate::{bits::BitSet, tables::numbered::Numbered};

pub(super) struct Automaton {
    /// The first are the entries' roots. Each state comes after the one that it was first reached from.
    pub(super) states: Vec<StateInfo>,
    pub(super) predictions: Vec<Prediction>,
}

pub(super) struct StateInfo {
    /// In order. A variant has some of its original's.
    pub(super) kernel: Vec<Item>,
    /// An index into [`Automaton::predictions`].
    pub(super) prediction: usize,
    /// The symbol that leads to it.
    pub(super) symbol: Symbol,
    /// In the order of their symbols. They lead to no variants.
    pub(super) transitions: Vec<(Symbol, State)>,
    /// The state that it is a variant of, or else itself.
    pub(super) original: State,
    pub(super) variants: Vec<State>,
    /// The lookaheads that it is for, if it is a variant or has some.
    pub(super) class: Option<BitSet>,
    /// The items that tests have ended in it.
    ended: Vec<Item>,
}

/// The productions that a state predicts. Many states predict the same.
pub(super) struct Prediction {
    /// In order.
    pub(super) nonterminals: Vec<Symbol>,
    /// The first items of the productions that have parts, in the order of their first parts.
    pub(super) items: Vec<Item>,
    /// The items of the empty productions.
    pub(super) empty: Vec<Item>,
    /// Those of `items` that have a test at the dot.
    guarded: Vec<Item>,
    beginnings: Vec<Beginning>,
}

/// The predicted productions that begin with one symbol.
struct Beginning {
    symbol: Symbol,
    items: Range<usize>,
    /// Where they lead if no kernel item awaits the symbol too, once that is known.
    target: Option<State>,
}

impl Automaton {
    pub(super) fn new(
        grammar: &Numbered<'_>,
        productions: &Productions,
        first: &First,
        budget: &mut Budget,
    ) -> Result<Automaton, TooLarge> {
        let mut builder = Builder {
            grammar,
            productions,
            first,
            automaton: Automaton { states: Vec::new(), predictions: Vec::new() },
            by_kernel: FxHashMap::default(),
            by_awaited: FxHashMap::default(),
        };
        for start in grammar.starts().map(|start| grammar.symbol(start)) {
            let rules = productions.of_symbol[start.index()].iter();
            let kernel = rules.map(|rule| productions.all[rule.index()].first_item).collect();
            builder.add_state(kernel, start);
        }
        let mut done = 0;
        while done < builder.automaton.states.len() {
            budget.spend(builder.explore(State::from_index(done)))?;
            done += 1;
        }
        Ok(builder.automaton)
    }

    pub(super) fn state(&self, state: State) -> &StateInfo {
        &self.states[state.index()]
    }

    pub(super) fn prediction(&self, state: State) -> &Prediction {
        &self.predictions[self.state(state).prediction]
    }

    pub(super) fn all(&self) -> impl Iterator<Item = State> + use<> {
        (0..self.states.len()).map(State::from_index)
    }

    /// The items of a state that have `symbol` after the dot.
    pub(super) fn awaiting<'a>(
        &'a self,
        productions: &'a Productions,
        state: State,
        symbol: Symbol,
    ) -> impl Iterator<Item = Item> + 'a {
        let Prediction { items, beginnings, .. } = self.prediction(state);
        let begun = beginnings.binary_search_by_key(&symbol, |beginning| beginning.symbol);
        let predicted = begun.map_or(&[][..], |at| &items[beginnings[at].items.clone()]);
        let kernel = self.state(state).kernel.iter();
        kernel.filter(move |&&item| productions.next(item) == Some(symbol)).chain(predicted).copied()
    }
}

struct Builder<'a> {
    grammar: &'a Numbered<'a>,
    productions: &'a Productions,
    first: &'a First,
    automaton: Automaton,
    by_kernel: FxHashMap<Vec<Item>, State>,
    /// The predictions, by the nonterminals that are awaited and the items that tests have ended.
    by_awaited: FxHashMap<(Vec<Symbol>, Vec<Item>), usize>,
}

impl Builder<'_> {
    /// Fills in a state, adds those that it leads to, and says about how much work that was.
    fn explore(&mut self, state: State) -> usize {
        let known = self.automaton.predictions.len();
        let prediction = self.predict(state);
        self.automaton.states[state.index()].prediction = prediction;
        if self.automaton.state(state).original == state {
            self.add_variants(state);
        }
        let transitions = self.transitions(state);
        let info = &mut self.automaton.states[state.index()];
        info.transitions = transitions;
        let predicted = self.automaton.predictions[prediction].items.len();
        info.kernel.len() + predicted * if prediction < known { 1 } else { 2 }
    }

    fn add_state(&mut self, kernel: Vec<Item>, symbol: Symbol) -> State {
        let state = State::from_index(self.automaton.states.len());
        self.automaton.states.push(StateInfo {
            kernel,
            prediction: 0,
            symbol,
            transitions: Vec::new(),
            original: state,
            variants: Vec::new(),
            class: None,
            ended: Vec::new(),
        });
        state
    }

    /// The state of some items once their dots have passed `symbol`.
    fn state_after(&mut self, items: impl Iterator<Item = Item>, symbol: Symbol) -> State {
        let mut kernel: Vec<Item> = items.map(Item::advanced).collect();
        kernel.order(Ord::cmp);
        if let Some(&known) = self.by_kernel.get(&kernel) {
            return known;
        }
        let state = self.add_state(kernel.clone(), symbol);
        self.by_kernel.insert(kernel, state);
        state
    }

    fn predict(&mut self, state: State) -> usize {
        let StateInfo { kernel, ended, .. } = self.automaton.state(state);
        let parts = kernel.iter().filter_map(|&item| self.productions.next(item));
        let mut awaited: Vec<Symbol> = parts.filter(|part| part.index() >= self.grammar.terminals).collect();
        awaited.order(Ord::cmp);
        awaited.dedup();
        let key = (awaited, ended.clone());
        if let Some(&known) = self.by_awaited.get(&key) {
            return known;
        }
        self.automaton.predictions.push(self.closure(&key.0, &key.1));
        self.by_awaited.insert(key, self.automaton.predictions.len() - 1);
        self.automaton.predictions.len() - 1
    }

    fn closure(&self, awaited: &[Symbol], ended: &[Item]) -> Prediction {
        let productions = self.productions;
        let (mut begun, mut empty, mut pending) = (Vec::new(), Vec::new(), awaited.to_vec());
        let mut predicted: BitSet = awaited.iter().map(|symbol| symbol.index()).collect();
        while let Some(nonterminal) = pending.pop() {
            for production in &productions.of_symbol[nonterminal.index()] {
                let item = productions.all[production.index()].first_item;
                match productions.next(item) {
                    None => empty.push(item),
                    Some(_) if ended.contains(&item) => {}
                    Some(part) => {
                        begun.push((part, item));
                        if part.index() >= self.grammar.terminals && !predicted.put(part.index()) {
                            pending.push(part);
                        }
                    }
                }
            }
        }
        begun.order(Ord::cmp);
        empty.order(Ord::cmp);
        let mut beginnings: Vec<Beginning> = Vec::new();
        for group in begun.chunk_by(|one, other| one.0 == other.0) {
            let start = beginnings.last().map_or(0, |earlier| earlier.items.end);
            beginnings.push(Beginning {
                symbol: group[0].0,
                items: start..start + group.len(),
                target: None,
            });
        }
        let items: Vec<Item> = begun.into_iter().map(|(_, item)| item).collect();
        let guarded = items.iter().copied().filter(|&item| self.first.refused_by(item).is_some()).collect();
        let nonterminals = predicted.ones().map(Symbol::from_index).collect();
        Prediction { nonterminals, items, empty, guarded, beginnings }
    }

    /// Splits the lookaheads by the tests that refuse them. The state keeps those that none refuses.
    fn add_variants(&mut self, state: State) {
        let info = self.automaton.state(state);
        let items = info.kernel.iter().chain(&self.automaton.prediction(state).guarded);
        let mut tests = items.filter_map(|&item| Some((item, self.first.refused_by(item)?))).peekable();
        if tests.peek().is_none() {
            return;
        }
        let mut classes = vec![(BitSet::full(self.grammar.lookaheads.count()), Vec::new())];
        for (item, refused) in tests {
            for at in 0..classes.len() {
                let (class, ended) = &mut classes[at];
                if !class.is_disjoint(refused) {
                    let split = (class.intersection(refused), [&ended[..], &[item]].concat());
                    class.difference_with(refused);
                    classes.push(split);
                }
            }
        }
        let (kernel, symbol) = (info.kernel.clone(), info.symbol);
        self.automaton.states[state.index()].class = Some(classes.remove(0).0);
        for (class, ended) in classes.into_iter().filter(|(class, _)| !class.is_clear()) {
            let kernel = kernel.iter().copied().filter(|item| !ended.contains(item)).collect();
            let variant = self.add_state(kernel, symbol);
            let info = &mut self.automaton.states[variant.index()];
            (info.original, info.class, info.ended) = (state, Some(class), ended);
            self.automaton.states[state.index()].variants.push(variant);
        }
    }

    fn transitions(&mut self, state: State) -> Vec<(Symbol, State)> {
        let (productions, first) = (self.productions, self.first);
        let StateInfo { kernel, prediction, class, .. } = self.automaton.state(state);
        let (prediction, class) = (*prediction, class.clone());
        // A symbol that cannot begin with a lookahead of the class would only bring false conflicts.
        let can_come = |symbol| class.as_ref().is_none_or(|class| first.of_symbol(symbol).meets(class));
        let mut awaited: Vec<Symbol> = kernel.iter().filter_map(|&item| productions.next(item)).collect();
        awaited.order(Ord::cmp);
        awaited.dedup();

        let mut transitions = Vec::new();
        let mut awaited = awaited.into_iter().filter(|&symbol| can_come(symbol)).peekable();
        for at in 0..self.automaton.predictions[prediction].beginnings.len() {
            let Beginning { symbol, target, .. } = self.automaton.predictions[prediction].beginnings[at];
            while let Some(earlier) = awaited.next_if(|&awaited| awaited < symbol) {
                transitions.push((earlier, self.target(state, earlier)));
            }
            if awaited.peek() != Some(&symbol) && can_come(symbol) {
                let target = target.unwrap_or_else(|| self.target(state, symbol));
                self.automaton.predictions[prediction].beginnings[at].target = Some(target);
                transitions.push((symbol, target));
            }
        }
        transitions.extend(awaited.map(|symbol| (symbol, self.target(state, symbol))));
        transitions
    }

    fn target(&mut self, state: State, symbol: Symbol) -> State {
        let items: Vec<Item> = self.automaton.awaiting(self.productions, state, symbol).collect();
        self.state_after(items.into_iter(), symbol)
    }
}
