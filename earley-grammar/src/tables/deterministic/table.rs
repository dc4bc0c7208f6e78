//! The action and goto tables, before they are packed.

use earley_runtime::tables::{Action, Choices, ReductionId, State, Symbol};
use rustc_hash::FxHashMap;

use super::productions::ProductionId;
use crate::bits::BitSet;

pub(super) struct Table {
    /// The automaton's, in its order, and then copies of them with other actions.
    pub(super) states: Vec<TableState>,
    /// By state of the automaton.
    pub(super) originals: Vec<Original>,
    /// The first are the productions', in their order.
    pub(super) reductions: Vec<Reduction>,
    /// The moves of each [`Action::Conflict`].
    pub(super) conflicts: Vec<Vec<Action>>,
    conflict_numbers: FxHashMap<Vec<Action>, Choices>,
}

pub(super) struct TableState {
    pub(super) row: Row,
    /// The state of the automaton that it is, or is a copy of.
    pub(super) original: State,
}

/// What the copies of a state share.
pub(super) struct Original {
    /// The symbol that leads to it.
    pub(super) symbol: Symbol,
    /// In the order of their nonterminals.
    pub(super) gotos: Vec<(Symbol, State)>,
    /// If a token leads to it, the terminals that can come next on some stack.
    pub(super) terminals: BitSet,
}

/// The action for each lookahead.
#[derive(Clone)]
pub(super) struct Row {
    /// In the order of their lookaheads.
    pub(super) cells: Vec<(u32, Action)>,
    /// For all other lookaheads. A reduction here may only put an error off: no wrong token is ever shifted.
    pub(super) default: Action,
}

/// A reduction by one production, and perhaps by more that were sure to follow it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Reduction {
    pub(super) production: ProductionId,
    /// If there is one, `production` has one part and no action.
    pub(super) then: Option<ReductionId>,
    /// The production at the end of that chain.
    pub(super) last: ProductionId,
}

impl Row {
    pub(super) fn get(&self, lookahead: u32) -> Action {
        let place = self.cells.binary_search_by_key(&lookahead, |&(lookahead, _)| lookahead);
        place.map_or(self.default, |place| self.cells[place].1)
    }

    /// The default, and the action of each cell.
    pub(super) fn actions(&self) -> impl Iterator<Item = Action> {
        [self.default].into_iter().chain(self.cells.iter().map(|&(_, action)| action))
    }
}

impl Table {
    pub(super) fn new(productions: usize) -> Table {
        let reduction = |id| Reduction { production: id, then: None, last: id };
        Table {
            states: Vec::new(),
            originals: Vec::new(),
            reductions: (0..productions).map(ProductionId::from_index).map(reduction).collect(),
            conflicts: Vec::new(),
            conflict_numbers: FxHashMap::default(),
        }
    }

    /// The action that leaves the choice among `moves` to the runtime. With none, only the general loop goes on.
    pub(super) fn conflict(&mut self, moves: Vec<Action>) -> Action {
        Action::Conflict(*self.conflict_numbers.entry(moves).or_insert_with_key(|moves| {
            self.conflicts.push(moves.clone());
            Choices::from_index(self.conflicts.len() - 1)
        }))
    }

    /// Adds a copy of a state, with other actions.
    pub(super) fn add_copy(&mut self, original: State, row: Row) -> State {
        self.states.push(TableState { row, original });
        State::from_index(self.states.len() - 1)
    }

    /// Some states of the automaton, and their copies.
    pub(super) fn copies_of(&self, originals: &[State]) -> Vec<State> {
        let wanted: BitSet = originals.iter().map(|state| state.index()).collect();
        let copies = (self.originals.len()..self.states.len())
            .filter(|&copy| wanted.contains(self.states[copy].original.index()))
            .map(State::from_index);
        originals.iter().copied().chain(copies).collect()
    }
}
