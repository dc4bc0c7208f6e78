//! Tries the lane's moves on a copy of its top, building nothing, to see which of them can go on.
//!
//! The tables allow a rule to finish if the next token can follow it anywhere. A probe asks whether it can
//! here, which settles most contested tokens (`>>`) and many forks (`if c then s` before an `else`). Most
//! other forks die within a few tokens, so a probe reads that far before the full loop is called in.

use super::lane::Frame;
use crate::{
    lexer::{Source, Token},
    tables::{Cell, LaneTables, Move, Rival, State, Symbol, Tables, Target},
};

// These bounds keep the lane linear. Past any of them, the full loop decides.
const MOST_MOVES_PER_TOKEN: u32 = 64;
const MOST_TOKENS: usize = 6;
const MOST_PUSHED: usize = 6;
const MOST_TRIALS: usize = 6;

/// The stack as it would be after some moves: a prefix of the real frames, a few more sets, and the top.
#[derive(Clone, Copy)]
struct Stack {
    real: usize,
    pushed: [State; MOST_PUSHED],
    height: u32,
    top: State,
}

impl Stack {
    #[inline(always)]
    fn new(frames: &[Frame], top: State) -> Stack {
        Stack { real: frames.len(), pushed: [State(0); MOST_PUSHED], height: 0, top }
    }

    #[inline(always)]
    fn enter(&mut self, target: Target) -> Option<()> {
        if target.pushes {
            *self.pushed.get_mut(self.height as usize)? = self.top;
            self.height += 1;
        }
        self.top = target.state;
        Some(())
    }

    #[inline(always)]
    fn pop(&mut self, frames: &[Frame]) {
        if self.height > 0 {
            self.height -= 1;
            self.top = self.pushed[self.height as usize];
        } else {
            self.real -= 1;
            self.top = frames[self.real].state;
        }
    }
}

/// Follows moves until they take one token, or fail to.
struct Probe<'a> {
    tables: &'a LaneTables<'a>,
    frames: &'a [Frame],
    next: Symbol,
    moves_left: u32,
}

impl Probe<'_> {
    /// Gives `taken` each stack whose top takes the next token. `None` means that there may be more.
    /// It recurses on forks, but no deeper than it has moves left.
    fn follow(
        &mut self,
        mut stack: Stack,
        mut step: Cell,
        taken: &mut impl FnMut(&Stack) -> Option<()>,
    ) -> Option<()> {
        loop {
            self.moves_left = self.moves_left.checked_sub(1)?;
            let symbol = match step.decode() {
                Move::Take(target) => return stack.enter(target).and_then(|()| taken(&stack)),
                Move::TakeEmpty(target) => stack.enter(target).map(|()| Symbol::NOTHING)?,
                Move::Finish { head, pops, .. } => {
                    if pops {
                        stack.pop(self.frames);
                    }
                    head
                }
                Move::LEAVE => return None,
                Move::Fork(list) => {
                    return self
                        .tables
                        .rivals(list)
                        .try_for_each(|rival| self.follow_rival(stack, rival, taken));
                }
                Move::Accept => return taken(&stack),
                Move::Fail => return Some(()),
            };
            step = self.tables.step(self.tables.row(stack.top, symbol), self.next);
        }
    }

    #[inline(always)]
    fn follow_rival(
        &mut self,
        mut stack: Stack,
        rival: Rival,
        taken: &mut impl FnMut(&Stack) -> Option<()>,
    ) -> Option<()> {
        if let Some(target) = rival.enters {
            stack.enter(target)?;
        }
        self.follow(stack, rival.step, taken)
    }
}

/// Whether `next` is sure to be taken after this move.
#[inline(never)]
pub fn confirms(tables: &LaneTables<'_>, frames: &[Frame], top: State, step: Cell, next: Symbol) -> bool {
    let mut is_taken = false;
    let mut probe = Probe { tables, frames, next, moves_left: MOST_MOVES_PER_TOKEN };
    probe.follow(Stack::new(frames, top), step, &mut |_| {
        is_taken = true;
        None
    });
    is_taken
}

/// The stacks that take one token, each with the place of the rival that it started from.
struct Trials {
    all: [(Stack, usize); MOST_TRIALS],
    count: usize,
}

impl Trials {
    fn add(&mut self, stack: &Stack, rival: usize) -> Option<()> {
        *self.all.get_mut(self.count)? = (*stack, rival);
        self.count += 1;
        Some(())
    }

    fn alive(&self) -> &[(Stack, usize)] {
        &self.all[..self.count]
    }
}

/// The one rival of a fork that is still alive after the next few tokens, if the others surely die.
#[inline(never)]
pub fn choose(
    tables: &Tables<'_>,
    frames: &[Frame],
    top: State,
    list: u32,
    source: &mut impl Source,
    mut next: Token,
) -> Option<Rival> {
    let (lane, stack) = (&tables.lane, Stack::new(frames, top));
    let blank = || Trials { all: [(stack, 0); MOST_TRIALS], count: 0 };
    let (mut trials, mut later) = (&mut blank(), &mut blank());
    let mut probe = Probe { tables: lane, frames, next: next.terminal, moves_left: MOST_MOVES_PER_TOKEN };
    for (place, rival) in lane.rivals(list).enumerate() {
        probe.follow_rival(stack, rival, &mut |stack| trials.add(stack, place))?;
    }
    for read in 1.. {
        // A guess that no trial takes may not be the true token.
        let &(_, first) = trials.alive().first()?;
        if trials.alive().iter().all(|&(_, rival)| rival == first) {
            return lane.rivals(list).nth(first);
        }
        let last = Some(next).filter(|last| last.terminal != Symbol::END && read < MOST_TOKENS)?;
        next = source.guess(last, tables.mode_after(last.terminal))?.token;
        (probe.next, probe.moves_left, later.count) = (next.terminal, MOST_MOVES_PER_TOKEN, 0);
        for &(stack, rival) in trials.alive() {
            let step = lane.step(lane.row(stack.top, last.terminal), next.terminal);
            probe.follow(stack, step, &mut |stack| later.add(stack, rival))?;
        }
        core::mem::swap(&mut trials, &mut later);
    }
    None
}
