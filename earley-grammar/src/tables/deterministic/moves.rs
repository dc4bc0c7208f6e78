//! The moves that a state allows before a lookahead, and which of them fallbacks leave standing.
//!
//! A fallback applies only where nothing takes the next token without one. So a reduction that can reach the
//! token only by way of a fallback is dropped beside a move that surely takes it.

use earley_runtime::tables::{State, Symbol};

use super::{
    automaton::Automaton,
    contexts::Contexts,
    first::First,
    flow::Passage,
    lalr::Lalr,
    productions::{Item, Productions},
};
use crate::{
    bits::BitSet,
    tables::{graph, numbered::Numbered},
};

/// One thing that a state can do before a lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Candidate {
    pub(super) lookahead: usize,
    pub(super) step: Step,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Shift(State),
    /// By the production that this item ends.
    Reduce(Item),
}

/// An item that ends its production, in one state.
pub(super) struct Reducible {
    pub(super) item: Item,
    pub(super) lookaheads: BitSet,
    /// Those of them that can follow only by way of a fallback.
    needing_fallback: BitSet,
    /// Those of them that follow without a fallback, whatever lies on the stack.
    sure: BitSet,
}

pub(super) struct Moves<'a> {
    pub(super) grammar: &'a Numbered<'a>,
    pub(super) productions: &'a Productions,
    pub(super) automaton: &'a Automaton,
    pub(super) first: &'a First,
    pub(super) contexts: Contexts<'a>,
    /// By state.
    pub(super) reducible: Vec<Vec<Reducible>>,
    /// The symbols that can end with a fallback.
    end_in_fallback: BitSet,
}

impl<'a> Moves<'a> {
    /// `strict` has the lookaheads without fallbacks, if the grammar has any.
    pub(super) fn new(
        grammar: &'a Numbered<'a>,
        productions: &'a Productions,
        automaton: &'a Automaton,
        lalr: &'a Lalr<'a>,
        strict: Option<&Lalr<'_>>,
    ) -> Self {
        let contexts = Contexts::new(productions, automaton, lalr);
        let reducible_in = |state: State| {
            let ended =
                automaton.state(state).kernel.iter().filter(|&&item| productions.next(item).is_none());
            let plain = |&item: &Item| {
                let (needing_fallback, sure) = Default::default();
                Reducible { item, lookaheads: lalr.reducing(state, item), needing_fallback, sure }
            };
            let mut all: Vec<Reducible> =
                ended.chain(&automaton.prediction(state).empty).map(plain).collect();
            let has_several = all.len() > 1;
            for (reducible, strict) in all.iter_mut().zip(strict.into_iter().cycle()) {
                reducible.needing_fallback = reducible.lookaheads.clone();
                reducible.needing_fallback.difference_with(&strict.reducing(state, reducible.item));
                if has_several {
                    reducible.sure = contexts.always_following(strict.first, state, reducible.item);
                }
            }
            all
        };
        let reducible = automaton.all().map(reducible_in).collect();
        let end_in_fallback = end_in_fallback(grammar, productions, lalr);
        Moves { grammar, productions, automaton, first: lalr.first, contexts, reducible, end_in_fallback }
    }

    /// The state itself, or its variant for `lookahead`.
    pub(super) fn variant(&self, state: State, lookahead: usize) -> State {
        let has = |&variant: &State| {
            self.automaton.state(variant).class.as_ref().is_some_and(|class| class.contains(lookahead))
        };
        self.automaton.state(state).variants.iter().copied().find(has).unwrap_or(state)
    }

    /// All that a state can do before a lookahead of its class, the shift first.
    pub(super) fn candidates(&self, state: State, lookahead: usize) -> Vec<Candidate> {
        let (transitions, terminal) =
            (&self.automaton.state(state).transitions, self.grammar.lookaheads.terminal(lookahead));
        let shift = transitions.binary_search_by_key(&terminal, |&(symbol, _)| symbol).ok();
        let reducible = self.reducible[state.index()].iter().filter(|it| it.lookaheads.contains(lookahead));
        let steps = shift.map(|at| Step::Shift(transitions[at].1)).into_iter();
        steps
            .chain(reducible.map(|it| Step::Reduce(it.item)))
            .map(|step| Candidate { lookahead, step })
            .collect()
    }

    /// Drops the candidates that need a fallback, if another surely needs none. That holds only until a fallback
    /// has been taken before this token, so where one can lead to the state, all stay and this gives false.
    pub(super) fn drop_needless_fallbacks(&self, state: State, candidates: &mut Vec<Candidate>) -> bool {
        let reducible = |candidate: &Candidate| {
            let all = &self.reducible[self.variant(state, candidate.lookahead).index()];
            all.iter().find(|it| candidate.step == Step::Reduce(it.item))
        };
        let needs_one =
            |it: &Candidate| reducible(it).is_some_and(|r| r.needing_fallback.contains(it.lookahead));
        let is_sure = |it: &Candidate| reducible(it).is_none_or(|r| r.sure.contains(it.lookahead));
        if !candidates.iter().any(needs_one) {
            return true;
        }
        let may_follow_one = self.end_in_fallback.contains(self.automaton.state(state).symbol.index());
        if !may_follow_one && candidates.iter().any(is_sure) {
            candidates.retain(|it| !needs_one(it));
        }
        !may_follow_one
    }

    /// The terminals that can come next in a state or its variants.
    pub(super) fn terminals(&self, state: State) -> BitSet {
        let (mut lookaheads, mut shifted) = (BitSet::new(), BitSet::new());
        for &state in [state].iter().chain(&self.automaton.state(state).variants) {
            self.reducible[state.index()].iter().for_each(|it| lookaheads.union_with(&it.lookaheads));
            shifted.extend(self.shifts(state).iter().map(|(terminal, _)| terminal.index()));
        }
        shifted.union_with(&self.grammar.lookaheads.terminals_of(&lookaheads));
        shifted
    }

    /// A state's transitions on terminals.
    pub(super) fn shifts(&self, state: State) -> &'a [(Symbol, State)] {
        let transitions = &self.automaton.state(state).transitions;
        &transitions[..transitions.partition_point(|(symbol, _)| symbol.index() < self.grammar.terminals)]
    }
}

fn end_in_fallback(grammar: &Numbered<'_>, productions: &Productions, lalr: &Lalr<'_>) -> BitSet {
    let mut ends = vec![Vec::new(); productions.symbols()];
    for (item, info) in productions.items.iter().enumerate() {
        let item = Item::from_index(item);
        if let Some(part) = info.next.filter(|_| lalr.first.of_rest(item.advanced()).empty != Passage::Closed)
        {
            ends[part.index()].push(productions.at(item).head.index());
        }
    }
    let fallbacks = productions.all.iter().filter(|it| grammar.rules[it.rule.index()].fallback);
    graph::reachable(&ends, fallbacks.map(|production| production.head.index()))
}
