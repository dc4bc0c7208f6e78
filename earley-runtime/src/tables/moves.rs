//! The lane's moves, and how each is packed into a word.

use super::{ActionId, State, Symbol};

/// What to do with a symbol that has finished on top of the chart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// It leads to a set that takes the next token.
    Take(Target),
    /// It leads to a set in which an empty rule comes before the next token.
    TakeEmpty(Target),
    /// It is the last part of a rule.
    Finish {
        /// The rule's.
        action: Option<ActionId>,
        /// The symbol that is finished now.
        head: Symbol,
        /// Whether the rule was an item of the top set, which is popped. If not, it was only predicted.
        pops: bool,
    },
    /// The next token allows all the moves of this list.
    Fork(u32),
    /// It is the whole text.
    Accept,
    /// The next token cannot stand here.
    Fail,
}

/// The set that a move leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    /// Its items.
    pub state: State,
    /// Whether they are rules that the top set predicts, and so go on top of it. If not, they are its own
    /// items, advanced, and take its place.
    pub pushes: bool,
}

/// One way on from a fork.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rival {
    /// The set to enter first, where the rivals are several empty rules of that set.
    pub enters: Option<Target>,
    pub step: Cell,
}

/// A [`Move`] as the tables hold it. The common kinds have a bit each, so the loop tells them by one test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub u32);

const FLAG: u32 = 1;
const TAKE: u32 = 2;
const FINISH: u32 = 4;
const TAKE_EMPTY: u32 = 8;
const KIND_BITS: u32 = 4;
const HEAD_BITS: u32 = 14;
const NO_ACTION: u32 = u32::MAX >> (KIND_BITS + HEAD_BITS);

impl Move {
    /// The fork with no list: only the full loop can go on.
    pub const LEAVE: Move = Move::Fork(0);

    /// Whether the moves of a grammar fit in a word each.
    pub fn can_encode(symbols: usize, highest_action: Option<ActionId>) -> bool {
        symbols <= 1 << HEAD_BITS && highest_action < Some(ActionId(NO_ACTION))
    }

    /// The move as a word.
    pub fn encode(self) -> u32 {
        let (kind, flag, payload) = match self {
            Move::Take(target) => (TAKE, target.pushes, target.state.0),
            Move::TakeEmpty(target) => (TAKE_EMPTY, target.pushes, target.state.0),
            Move::Finish { action, head, pops } => {
                (FINISH, pops, action.map_or(NO_ACTION, |action| action.0) << HEAD_BITS | head.0)
            }
            Move::Fork(list) => (0, true, list),
            Move::Accept => (0, false, 1),
            Move::Fail => (0, false, 0),
        };
        payload << KIND_BITS | kind | u32::from(flag)
    }

    /// The same move, with its state renamed.
    pub fn map_state(mut self, rename: impl FnOnce(State) -> State) -> Move {
        if let Move::Take(target) | Move::TakeEmpty(target) = &mut self {
            target.state = rename(target.state);
        }
        self
    }
}

impl Cell {
    /// Whether it is a [`Move::Take`].
    #[inline(always)]
    pub const fn takes(self) -> bool {
        self.0 & TAKE != 0
    }

    /// The move that it stands for.
    #[inline(always)]
    pub const fn decode(self) -> Move {
        let (flag, payload) = (self.0 & FLAG != 0, self.0 >> KIND_BITS);
        if self.takes() {
            Move::Take(Target { state: State(payload), pushes: flag })
        } else if self.0 & FINISH != 0 {
            let action = payload >> HEAD_BITS;
            let action = if action == NO_ACTION { None } else { Some(ActionId(action)) };
            Move::Finish { action, head: Symbol(payload % (1 << HEAD_BITS)), pops: flag }
        } else if self.0 & TAKE_EMPTY != 0 {
            Move::TakeEmpty(Target { state: State(payload), pushes: flag })
        } else if flag {
            Move::Fork(payload)
        } else if payload == 0 {
            Move::Fail
        } else {
            Move::Accept
        }
    }
}
