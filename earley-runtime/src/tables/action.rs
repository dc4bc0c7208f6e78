//! The actions of the deterministic mode, and how each is packed into a word.

use super::{ActionId, StackId};

crate::index_type! {
    /// A state of the LR automaton: an Earley set without its origins.
    pub State
}

crate::index_type! {
    /// A way to replace the top of the stack with a nonterminal.
    pub ReductionId
}

crate::index_type! {
    /// The list of moves of a conflict.
    pub Choices
}

/// What a state does before a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// Reads the token, and goes to this state.
    Shift(State),
    /// Ends a rule.
    Reduce(ReductionId),
    /// Tests refuse the token for some of the state's items. This state, which lacks those, takes its place.
    Refine(State),
    /// Tests look at more than the token's terminal. This state's action for the whole lookahead applies.
    Test(State),
    /// This state's action applies. Many states can share its long row.
    Defer(State),
    /// Any of these moves may be right. If there are none, only the general loop can go on.
    Conflict(Choices),
    /// The input is a sentence, and ends here.
    Accept,
    /// The token cannot stand here.
    Fail,
}

/// An [`Action`] as the tables hold it. Shifts and reductions have a bit each, so the loop tells them by one test.
/// Any other action is the index of a record that describes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub u32);

const REDUCE: u32 = 1;
const SHIFT: u32 = 2;
const KIND_BITS: u32 = 2;

impl Action {
    /// The action as a word. `number` gives the index of a rare action's record.
    #[inline]
    pub fn encode(self, number: impl FnOnce([u32; 2]) -> u32) -> u32 {
        let record = match self {
            Action::Shift(state) => return state.0 << KIND_BITS | SHIFT,
            Action::Reduce(reduction) => return reduction.0 << 1 | REDUCE,
            Action::Refine(state) => [0, state.0],
            Action::Test(state) => [1, state.0],
            Action::Conflict(choices) => [2, choices.0],
            Action::Accept => [3, 0],
            Action::Defer(state) => [4, state.0],
            Action::Fail => [5, 0],
        };
        number(record) << KIND_BITS
    }
}

impl Cell {
    /// Whether it is an [`Action::Shift`].
    #[inline(always)]
    pub const fn shifts(self) -> bool {
        self.0 & (SHIFT | REDUCE) == SHIFT
    }

    /// The action that it stands for. `record` gives a rare action's.
    #[inline(always)]
    pub(super) fn decode(self, record: impl FnOnce(usize) -> [u32; 2]) -> Action {
        if self.0 & REDUCE != 0 {
            return Action::Reduce(ReductionId(self.0 >> 1));
        }
        if self.0 & SHIFT != 0 {
            return Action::Shift(State(self.0 >> KIND_BITS));
        }
        match record((self.0 >> KIND_BITS) as usize) {
            [0, state] => Action::Refine(State(state)),
            [1, state] => Action::Test(State(state)),
            [2, choices] => Action::Conflict(Choices(choices)),
            [3, _] => Action::Accept,
            [4, state] => Action::Defer(State(state)),
            _ => Action::Fail,
        }
    }
}

/// One step in building the values of a rule's groups, which waits until the whole rule has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LateStep {
    /// Moves the value of a later part out of the way.
    Shelve(StackId),
    /// Runs the action of a group.
    Reduce(ActionId),
    /// Puts the value back that was shelved last.
    Unshelve(StackId),
}

impl LateStep {
    /// The step as a word.
    #[inline]
    pub fn encode(self) -> u32 {
        match self {
            LateStep::Reduce(action) => action.0 << KIND_BITS,
            LateStep::Shelve(stack) => stack.0 << KIND_BITS | 1,
            LateStep::Unshelve(stack) => stack.0 << KIND_BITS | 2,
        }
    }

    #[inline(always)]
    pub(super) fn decode(word: u32) -> LateStep {
        match word % (1 << KIND_BITS) {
            0 => LateStep::Reduce(ActionId(word >> KIND_BITS)),
            1 => LateStep::Shelve(StackId(word >> KIND_BITS)),
            _ => LateStep::Unshelve(StackId(word >> KIND_BITS)),
        }
    }
}
