//! Searches the automaton backwards, for the stacks on which a reduction has a given lookahead.
//!
//! LALR(1) merges the lookaheads of all the stacks that end in one state. Two reductions can therefore share
//! a lookahead that no single stack gives to both. Such a conflict is not real: the runtime settles it by a
//! look down the stack, and it is not reported.

use std::{cell::OnceCell, cmp::Reverse, collections::BinaryHeap};

use earley_runtime::tables::{
    State, Symbol,
    cheapest::{Way, cheapest},
};
use rustc_hash::FxHashSet;

use super::{
    Budget,
    automaton::Automaton,
    first::First,
    flow::Passage,
    lalr::Lalr,
    moves::{Candidate, Step},
    productions::{Item, Productions},
};
use crate::bits::BitSet;

pub(super) struct Contexts<'a> {
    productions: &'a Productions,
    automaton: &'a Automaton,
    lalr: &'a Lalr<'a>,
    /// By state that is no variant, those that lead to it.
    predecessors: Vec<Vec<State>>,
    /// Worked out for the first conflict.
    distances: OnceCell<Distances>,
}

/// Lengths in tokens, so that a witness has a shortest text.
struct Distances {
    /// By symbol: that of its shortest text.
    symbols: Vec<u32>,
    /// By state that is no variant: that of the shortest text that leads to it, and the state before it on that way.
    states: Vec<(u32, Option<State>)>,
}

/// A stack on which two moves are possible.
pub(super) struct Witness {
    /// The root beneath it.
    pub(super) root: State,
    /// Its symbols, the lowest first.
    pub(super) symbols: Vec<Symbol>,
}

/// A point of the search: the top of a stack is known down to `state`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    state: State,
    /// For each move, an item of the state whose production the lookahead must follow. `None` once an item has
    /// been found that takes it.
    wanting: [Option<Item>; 2],
}

impl<'a> Contexts<'a> {
    pub(super) fn new(productions: &'a Productions, automaton: &'a Automaton, lalr: &'a Lalr<'a>) -> Self {
        let mut predecessors = vec![Vec::new(); automaton.states.len()];
        for state in automaton.all() {
            for (_, target) in &automaton.state(state).transitions {
                predecessors[target.index()].push(state);
            }
        }
        Contexts { productions, automaton, lalr, predecessors, distances: OnceCell::new() }
    }

    fn before(&self, state: State) -> &[State] {
        &self.predecessors[self.automaton.state(state).original.index()]
    }

    fn is_predicted(&self, item: Item) -> bool {
        self.productions.at(item).first_item == item
    }

    /// A stack with `state` on top on which both moves are possible, if there is one. When the budget is spent,
    /// any stack with that top is taken for one.
    pub(super) fn witness(
        &self,
        state: State,
        moves: [Candidate; 2],
        budget: &mut Budget,
    ) -> Option<Witness> {
        let wanting = moves.map(|it| if let Step::Reduce(item) = it.step { Some(item) } else { None });
        let Distances { symbols, states } = self.distances();
        let from_root = |state: State| states[self.automaton.state(state).original.index()].0;
        // Each point, with the place of the one that it was reached from. The queue is that of A*: the length of the
        // whole text if the search ended there, the later point first, and the length of what has been popped.
        let mut points = vec![(Point { state, wanting }, 0)];
        let mut pending = BinaryHeap::from([(Reverse(0), 0, 0_u32)]);
        let mut seen = FxHashSet::default();
        while let Some((_, at, popped)) = pending.pop() {
            let point = points[at].0;
            if point.wanting == [None, None] {
                return Some(self.stack_through(&points, at));
            } else if !seen.insert(point) {
                continue;
            }
            let steps = self.steps_from(point, moves.map(|it| it.lookahead));
            if budget.spend(1 + steps.len()).is_err() {
                return Some(self.stack_through(&points, 0));
            }
            let top = self.automaton.state(point.state).symbol;
            let popped = popped.saturating_add(if self.pops(point) { symbols[top.index()] } else { 0 });
            for next in steps {
                pending.push((Reverse(popped.saturating_add(from_root(next.state))), points.len(), popped));
                points.push((next, at));
            }
        }
        None
    }

    /// Whether the steps from a point go down the stack.
    fn pops(&self, point: Point) -> bool {
        !point.wanting.into_iter().flatten().any(|item| self.is_predicted(item))
    }

    fn distances(&self) -> &Distances {
        self.distances.get_or_init(|| {
            let symbols = self.symbol_lengths();
            let mut states = vec![(u32::MAX, None); self.automaton.states.len()];
            let roots = self.automaton.all().take_while(|&state| self.before(state).is_empty());
            let mut pending: BinaryHeap<_> = roots.map(|root| (Reverse(0), root.index(), 0_u32)).collect();
            pending.iter().for_each(|&(_, root, _)| states[root].0 = 0);
            while let Some((Reverse(length), original, _)) = pending.pop() {
                let original = State::from_index(original);
                for &state in [original].iter().chain(&self.automaton.state(original).variants) {
                    for &(symbol, target) in &self.automaton.state(state).transitions {
                        // Every state is reached, even by a way that is too long to count.
                        let longer = u32::saturating_add(length, symbols[symbol.index()]).min(u32::MAX - 1);
                        if longer < states[target.index()].0 {
                            states[target.index()] = (longer, Some(state));
                            pending.push((Reverse(longer), target.index(), 0));
                        }
                    }
                }
            }
            Distances { symbols, states }
        })
    }

    fn symbol_lengths(&self) -> Vec<u32> {
        let productions = self.productions;
        let terminals = (0..productions.symbols()).take_while(|&symbol| productions.is_terminal(symbol));
        let tokens = terminals.filter(|&terminal| terminal != Symbol::ERROR.index());
        let mut ways: Vec<Way<u32>> = tokens.map(|head| Way { head, cost: 1, parts: Vec::new() }).collect();
        for production in &productions.all {
            ways.push(Way {
                head: production.head.index(),
                cost: 0,
                parts: productions.parts(production).collect(),
            });
        }
        let best = cheapest(productions.symbols(), &ways, u32::saturating_add);
        best.into_iter().map(|best| best.map_or(u32::MAX, |(length, _)| length)).collect()
    }

    /// Moves one predicted item out to those that await its head, or else both items back over their last part.
    fn steps_from(&self, point: Point, lookaheads: [usize; 2]) -> Vec<Point> {
        let Point { state, wanting } = point;
        let predicted = |side: usize| Some((side, wanting[side].filter(|&item| self.is_predicted(item))?));
        let Some((side, item)) = predicted(0).or_else(|| predicted(1)) else {
            let wanting = wanting.map(|item| Some(Item(item?.0 - 1)));
            let can_follow = |state: State, side: usize| {
                wanting[side].is_none_or(|item| self.lalr.after(state, item).contains(lookaheads[side]))
            };
            let states =
                self.before(state).iter().filter(|&&state| can_follow(state, 0) && can_follow(state, 1));
            return states.map(|&state| Point { state, wanting }).collect();
        };
        let step = |parent: Item| {
            let (rest, mut point) = (self.lalr.first.of_rest(parent.advanced()), point);
            let is_taken = rest.first.contains(lookaheads[side]);
            point.wanting[side] = (!is_taken).then_some(parent);
            (is_taken || rest.empty.lets_pass(lookaheads[side])).then_some(point)
        };
        let parents = self.automaton.awaiting(self.productions, state, self.productions.at(item).head);
        parents.filter_map(step).collect()
    }

    /// The stack that takes a shortest way to the point `at`, and goes on to the first point.
    fn stack_through(&self, points: &[(Point, usize)], mut at: usize) -> Witness {
        let (mut root, mut symbols) = (points[at].0.state, Vec::new());
        while let Some(earlier) = self.distances().states[self.automaton.state(root).original.index()].1 {
            symbols.push(self.automaton.state(root).symbol);
            root = earlier;
        }
        symbols.reverse();
        while at > 0 {
            at = points[at].1;
            let above = points[at].0;
            symbols.extend(self.pops(above).then(|| self.automaton.state(above.state).symbol));
        }
        Witness { root, symbols }
    }

    /// Lookaheads that can follow the production that `item` ends, on every stack with `state` on top.
    pub(super) fn always_following(&self, first: &First, state: State, item: Item) -> BitSet {
        let production = self.productions.at(item);
        let mut origins = vec![state];
        for _ in 0..production.length {
            let earlier: BitSet =
                origins.iter().flat_map(|&it| self.before(it)).map(|it| it.index()).collect();
            origins = earlier.ones().map(State::from_index).collect();
        }
        let mut sets = origins.into_iter().map(|origin| self.taken_after(first, origin, production.head));
        let mut common = sets.next().unwrap_or_default();
        sets.for_each(|set| common.intersect_with(&set));
        let mut allowed = BitSet::new();
        first.of_rest(item).empty.let_into(&mut allowed, &common);
        allowed
    }

    /// What the items of one state take after a nonterminal that it predicts, whatever lies beneath.
    fn taken_after(&self, first: &First, state: State, nonterminal: Symbol) -> BitSet {
        let (mut taken, mut seen, mut pending) = (BitSet::new(), BitSet::new(), vec![nonterminal]);
        while let Some(symbol) = pending.pop() {
            for parent in self.automaton.awaiting(self.productions, state, symbol) {
                let (rest, head) = (first.of_rest(parent.advanced()), self.productions.at(parent).head);
                taken.union_with(&rest.first);
                if rest.empty == Passage::Open && self.is_predicted(parent) && !seen.put(head.index()) {
                    pending.push(head);
                }
            }
        }
        taken
    }
}
