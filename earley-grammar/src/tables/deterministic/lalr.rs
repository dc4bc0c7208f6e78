//! The LALR(1) lookaheads: for each item of each state, the tokens that can follow its production.
//!
//! An item's lookaheads flow to the item that it becomes in the next state, and to the nonterminal that it
//! awaits if the parts after that can be empty (DeRemer and Pennello, 1982).

use earley_runtime::tables::{State, Symbol};

use super::{
    automaton::Automaton,
    first::First,
    flow::Flow,
    productions::{Item, Productions},
};
use crate::bits::BitSet;

pub(super) struct Lalr<'a> {
    pub(super) first: &'a First,
    places: Places<'a>,
    sets: Vec<BitSet>,
}

/// Where each set is. A state has one for each kernel item, which its variants share, and one for each
/// nonterminal that it predicts.
struct Places<'a> {
    productions: &'a Productions,
    automaton: &'a Automaton,
    /// By state.
    kernels: Vec<usize>,
    predictions: Vec<usize>,
}

impl<'a> Lalr<'a> {
    pub(super) fn new(productions: &'a Productions, automaton: &'a Automaton, first: &'a First) -> Self {
        let (places, count) = Places::new(productions, automaton);
        let mut flow = Flow::new(count);
        // By symbol, for the state at hand: its transition, and the set of what follows it.
        let mut targets = vec![None; productions.symbols()];
        let mut follows = vec![None; productions.symbols()];
        for state in automaton.all() {
            let (info, prediction) = (automaton.state(state), automaton.prediction(state));
            info.transitions.iter().for_each(|&(symbol, target)| targets[symbol.index()] = Some(target));
            for (place, nonterminal) in (places.predictions[state.index()]..).zip(&prediction.nonterminals) {
                follows[nonterminal.index()] = Some(place);
            }
            let mut connect = |item: Item, set: usize| {
                let Some(next) = productions.next(item) else { return };
                let Some(target) = targets[next.index()] else { return };
                flow.include(places.of_kernel_item(target, item.advanced()), set);
                if let Some(follow) = follows[next.index()] {
                    let rest = first.of_rest(item.advanced());
                    flow.sets[follow].union_with(&rest.first);
                    flow.include_through(follow, set, &rest.empty);
                }
            };
            info.kernel.iter().for_each(|&item| connect(item, places.of_kernel_item(state, item)));
            for &item in &prediction.items {
                let head = productions.at(item).head;
                connect(item, follows[head.index()].expect("a predicted item's head is predicted"));
            }
            info.transitions.iter().for_each(|(symbol, _)| targets[symbol.index()] = None);
        }
        Lalr { first, places, sets: flow.solve() }
    }

    /// What can follow the production of an item of `state`.
    pub(super) fn after(&self, state: State, item: Item) -> &BitSet {
        &self.sets[self.places.of_item(state, item)]
    }

    /// The lookaheads on which `state` reduces by the production that `item` ends.
    pub(super) fn reducing(&self, state: State, item: Item) -> BitSet {
        let mut lookaheads = BitSet::new();
        self.first.of_rest(item).empty.let_into(&mut lookaheads, self.after(state, item));
        if let Some(class) = &self.places.automaton.state(state).class {
            lookaheads.intersect_with(class);
        }
        lookaheads
    }
}

impl<'a> Places<'a> {
    fn new(productions: &'a Productions, automaton: &'a Automaton) -> (Self, usize) {
        let (mut kernels, mut predictions, mut count) = (Vec::new(), Vec::new(), 0);
        for state in automaton.all() {
            kernels.push(count);
            count += automaton.state(state).kernel.len();
            predictions.push(count);
            count += automaton.prediction(state).nonterminals.len();
        }
        (Places { productions, automaton, kernels, predictions }, count)
    }

    fn of_kernel_item(&self, state: State, item: Item) -> usize {
        let original = self.automaton.states[state.index()].original.index();
        let place = match &self.automaton.states[original].kernel[..] {
            [_] => 0,
            kernel => kernel.binary_search(&item).expect("the item is in the kernel"),
        };
        self.kernels[original] + place
    }

    fn of_nonterminal(&self, state: State, nonterminal: Symbol) -> Option<usize> {
        let place = self.automaton.prediction(state).nonterminals.binary_search(&nonterminal).ok()?;
        Some(self.predictions[state.index()] + place)
    }

    fn of_item(&self, state: State, item: Item) -> usize {
        let production = self.productions.at(item);
        let predicted = self.of_nonterminal(state, production.head).filter(|_| item == production.first_item);
        predicted.unwrap_or_else(|| self.of_kernel_item(state, item))
    }
}
