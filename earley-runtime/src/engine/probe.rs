//! Looks down the lane's stack, building nothing, to see whether a move leads to taking the next token.
//!
//! The tables allow a rule to finish if the next token can follow it anywhere. A probe asks whether it can
//! here, which settles most forks (`if c then s` before an `else`) and most contested tokens (`>>`).

use super::lane::Frame;
use crate::tables::{LaneTables, Move, State, Symbol};

/// A probe gives up after this many moves, so that the lane stays linear on a deep stack.
const MOST_MOVES: u32 = 48;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Answer {
    No,
    Unknown,
    Yes,
}

/// The stack as it would be after some moves: a prefix of the real frames, perhaps one more set, and the top.
#[derive(Clone, Copy)]
struct Stack {
    real: usize,
    pushed: Option<State>,
    top: State,
}

pub(super) struct Probe<'a> {
    tables: &'a LaneTables<'a>,
    frames: &'a [Frame],
    next: Symbol,
    moves_left: u32,
}

impl<'a> Probe<'a> {
    #[inline(always)]
    pub(super) fn new(tables: &'a LaneTables<'a>, frames: &'a [Frame], next: Symbol) -> Self {
        Probe { tables, frames, next, moves_left: MOST_MOVES }
    }

    /// Whether the next token is sure to be taken after this move.
    #[inline(always)]
    pub(super) fn confirms(mut self, top: State, step: Move) -> bool {
        matches!(step, Move::Advance(_) | Move::Begin(_)) || self.follow(self.stack(top), step) == Answer::Yes
    }

    /// The only move of a fork that may lead to taking the next token, if the others surely do not.
    #[inline(never)]
    pub(super) fn choose(mut self, top: State, list: u32) -> Option<Move> {
        let stack = self.stack(top);
        let mut open = self.tables.rivals(list).filter(|&step| self.follow(stack, step) != Answer::No);
        open.next().filter(|_| open.next().is_none())
    }

    #[inline(always)]
    fn stack(&self, top: State) -> Stack {
        Stack { real: self.frames.len(), pushed: None, top }
    }

    /// Recurses on forks, but no deeper than it has moves left.
    #[inline(never)]
    fn follow(&mut self, mut stack: Stack, mut step: Move) -> Answer {
        loop {
            let symbol = match step {
                Move::Advance(_) | Move::Begin(_) | Move::Accept => return Answer::Yes,
                Move::Fail => return Answer::No,
                _ if self.moves_left == 0 => return Answer::Unknown,
                Move::Whole { head, .. } => head,
                Move::Finish { head, .. } => {
                    stack.top = stack.pushed.take().unwrap_or_else(|| {
                        stack.real -= 1;
                        self.frames[stack.real].state
                    });
                    head
                }
                Move::AdvanceToEmpty(state) => {
                    stack.top = State(state);
                    Symbol::NOTHING
                }
                Move::BeginToEmpty(_) if stack.pushed.is_some() => return Answer::Unknown,
                Move::BeginToEmpty(state) => {
                    (stack.pushed, stack.top) = (Some(stack.top), State(state));
                    Symbol::NOTHING
                }
                Move::Fork(list) => {
                    self.moves_left -= 1;
                    let answers = self.tables.rivals(list).map(|rival| self.follow(stack, rival));
                    return answers.max().unwrap_or(Answer::Unknown);
                }
            };
            self.moves_left -= 1;
            step = self.tables.step(self.tables.row(stack.top, symbol), self.next);
        }
    }
}
