//! Searches the automaton backwards, for the stacks on which a reduction has a given lookahead.
//!
//! LALR(1) merges the lookaheads of all the stacks that end in one state. Two reductions can therefore share
//! a lookahead that no single stack gives to both. Such a conflict is not real: the runtime settles it by a
//! look down the stack, and it is not reported.

use std::collections::VecDeque;

use earley_runtime::tables::{State, Symbol};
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
    /// By state that is no variant, those that lead to it. The first is on a shortest way from a root.
    predecessors: Vec<Vec<State>>,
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
        Contexts { productions, automaton, lalr, predecessors }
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
        // Each point, with the place of the one that it was reached from.
        let mut points = vec![(Point { state, wanting }, 0)];
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([0]);
        while let Some(at) = pending.pop_front() {
            let point = points[at].0;
            if point.wanting == [None, None] {
                return Some(self.stack_through(&points, at));
            }
            let steps = self.steps_from(point, moves.map(|it| it.lookahead));
            if budget.spend(1 + steps.len()).is_err() {
                return Some(self.stack_through(&points, 0));
            }
            for next in steps.into_iter().filter(|&next| seen.insert(next)) {
                // A step that pops nothing goes first, so that the stack found is a low one.
                if next.state == point.state {
                    pending.push_front(points.len());
                } else {
                    pending.push_back(points.len());
                }
                points.push((next, at));
            }
        }
        None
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
        while let Some(&earlier) = self.before(root).first() {
            symbols.push(self.automaton.state(root).symbol);
            root = earlier;
        }
        symbols.reverse();
        while at > 0 {
            let (below, above) = (points[at].0, points[points[at].1].0);
            let is_pop = !above.wanting.into_iter().flatten().any(|item| self.is_predicted(item));
            symbols.extend(
                (is_pop || below.state != above.state).then(|| self.automaton.state(above.state).symbol),
            );
            at = points[at].1;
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
