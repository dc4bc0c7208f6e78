//! Runs the tables on imagined stacks, following every move of every conflict and building nothing.
//!
//! This is Tomita's parser with a tree of stacks. Each is a prefix of the real stack and some more states, so a
//! copy costs nothing. Two that become equal have read the same text in two ways, and go on as one.

use alloc::vec::Vec;

use super::{
    decisions::{Choice, Decisions, History},
    stack::Stack,
};
use crate::tables::{Action, Cell, DeterministicTables, Lookahead, Reduction, State, Symbol};

/// Past this many stacks, the general loop is the cheaper way.
const MOST_PATHS: usize = 32;

/// One way to read the tokens so far.
#[derive(Clone, Copy, Debug)]
pub(super) struct Path {
    pub(super) top: State,
    below: Link,
    /// The choices that it rests on. If it stands for several ways, those that they all made.
    pub(super) history: History,
    /// Whether it stands for several ways.
    pub(super) is_merged: bool,
    /// Whether it has taken a fallback before the token at hand.
    fell_back: bool,
}

/// The states beneath a top. The lowest are those of the real stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Link {
    height: usize,
    /// One more than the place of the highest in [`Simulation::pushed`], or 0 if that is a real one.
    pushed: usize,
}

/// There are too many stacks, or the moves allowed are used up.
pub(super) struct GaveUp;

/// A token as one terminal, and what tests see of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub(super) terminal: Symbol,
    pub(super) lookahead: Lookahead,
}

#[derive(Debug, Default)]
pub(super) struct Simulation {
    /// The stacks after the last token that was [kept](Self::keep).
    pub(super) paths: Vec<Path>,
    /// The stacks that have taken the token at hand.
    pub(super) advanced: Vec<Path>,
    /// The stacks that have a move still to follow.
    pending: Vec<(Path, Cell)>,
    pushed: Vec<(State, Link)>,
    pub(super) decisions: Decisions,
    /// The lowest frame of the real stack that has been looked at.
    pub(super) lowest: usize,
    /// The moves made since the input began.
    pub(super) moves: u64,
    pub(super) most_moves: u64,
}

impl Simulation {
    /// Makes the real stack the only one.
    pub(super) fn start(&mut self, stack: &Stack) {
        let below = Link { height: stack.frames.len(), pushed: 0 };
        self.paths.clear();
        self.paths.push(Path {
            top: stack.top,
            below,
            history: History::NONE,
            is_merged: false,
            fell_back: false,
        });
        self.pushed.clear();
        self.lowest = below.height;
        self.decisions.clear();
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.pushed[..]) + self.decisions.bytes()
    }

    #[inline]
    pub(super) fn capacity_bytes(&self) -> usize {
        self.pushed.capacity() * size_of::<(State, Link)>()
    }

    /// Whether any stack takes a token. Those that do are then in `advanced`.
    pub(super) fn takes(
        &mut self,
        tables: &DeterministicTables<'_>,
        stack: &Stack,
        reading: Reading,
    ) -> Result<bool, GaveUp> {
        self.advanced.clear();
        self.advance(tables, stack, reading, None)?;
        Ok(!self.advanced.is_empty())
    }

    /// Adds to `advanced` what becomes of each stack when it makes `choice`, if there is one, and takes a token.
    pub(super) fn advance(
        &mut self,
        tables: &DeterministicTables<'_>,
        stack: &Stack,
        reading: Reading,
        choice: Option<Choice>,
    ) -> Result<(), GaveUp> {
        self.pending.clear();
        for at in 0..self.paths.len() {
            let path = self.paths[at];
            let path = choice.map_or(path, |choice| self.choosing(path, choice));
            let mut next = Some((path, tables.action(path.top, reading.terminal)));
            while let Some((path, cell)) = next {
                self.follow(tables, stack, path, cell, reading)?;
                next = self.pending.pop();
            }
        }
        Ok(())
    }

    /// Follows one stack until it shifts, fails or meets a conflict, whose moves are then pending.
    #[inline(always)]
    fn follow(
        &mut self,
        tables: &DeterministicTables<'_>,
        stack: &Stack,
        mut path: Path,
        mut cell: Cell,
        reading: Reading,
    ) -> Result<(), GaveUp> {
        loop {
            self.moves += 1;
            if self.moves > self.most_moves {
                return Err(GaveUp);
            }
            match tables.decode(cell) {
                Action::Reduce(reduction) => {
                    self.reduce(tables, stack, &mut path, tables.reduction(reduction))
                }
                Action::Shift(target) => {
                    (path.below, path.top) = (self.push(&path), target);
                    return self.arrive(path);
                }
                Action::Refine(variant) => path.top = variant,
                Action::Defer(common) => {
                    cell = tables.action(common, reading.terminal);
                    continue;
                }
                Action::Test(tested) => {
                    cell = tables.tested_action(tested, reading.lookahead);
                    continue;
                }
                Action::Conflict(choices) => {
                    let moves = tables.moves(choices);
                    // A left recursion behind an empty symbol forks for ever, and reads nothing.
                    if moves.len() == 0 || self.pending.len() > MOST_PATHS {
                        return Err(GaveUp);
                    }
                    for cell in moves {
                        let path = self.choosing(path, Choice::Move(cell));
                        self.pending.push((path, cell));
                    }
                    return Ok(());
                }
                Action::Accept => return self.arrive(path),
                Action::Fail => return Ok(()),
            }
            cell = tables.action(path.top, reading.terminal);
        }
    }

    #[inline(always)]
    fn reduce(
        &mut self,
        tables: &DeterministicTables<'_>,
        stack: &Stack,
        path: &mut Path,
        reduction: Reduction<'_>,
    ) {
        if reduction.length() == 0 {
            path.below = self.push(path);
            path.fell_back |= tables.is(reduction, Reduction::FALLBACK);
        }
        for _ in 1..reduction.length() {
            path.below = self.highest(stack, path.below).1;
        }
        path.top = tables.goto(self.highest(stack, path.below).0, reduction);
    }

    #[inline(always)]
    fn arrive(&mut self, path: Path) -> Result<(), GaveUp> {
        self.advanced.push(path);
        if self.advanced.len() > MOST_PATHS { Err(GaveUp) } else { Ok(()) }
    }

    #[inline(always)]
    fn choosing(&mut self, path: Path, choice: Choice) -> Path {
        if path.is_merged {
            path
        } else {
            Path { history: self.decisions.extend(path.history, choice), ..path }
        }
    }

    /// All the states of a stack, to go beneath a new top.
    #[inline(always)]
    fn push(&mut self, path: &Path) -> Link {
        self.pushed.push((path.top, path.below));
        Link { height: path.below.height + 1, pushed: self.pushed.len() }
    }

    /// The highest of some states, and the others.
    #[inline(always)]
    fn highest(&mut self, stack: &Stack, link: Link) -> (State, Link) {
        match link.pushed.checked_sub(1) {
            Some(place) => self.pushed[place],
            None => {
                let height = link.height - 1;
                self.lowest = self.lowest.min(height);
                (stack.frames[height].state, Link { height, pushed: 0 })
            }
        }
    }

    /// Goes on with the stacks in `advanced`. Those that needed a fallback are dropped if any needed none.
    pub(super) fn keep(&mut self, stack: &Stack) {
        let allows_fallback = self.advanced.iter().all(|path| path.fell_back);
        self.paths.clear();
        for at in 0..self.advanced.len() {
            let path = self.advanced[at];
            if path.fell_back && !allows_fallback {
                continue;
            }
            match (0..self.paths.len()).find(|&known| self.are_equal(stack, self.paths[known], path)) {
                Some(known) => {
                    let history =
                        self.decisions.common(self.paths[known].history, path.history, &mut self.moves);
                    self.paths[known] = Path { history, is_merged: true, ..self.paths[known] };
                }
                None => self.paths.push(Path { fell_back: false, ..path }),
            }
        }
    }

    #[inline(always)]
    fn are_equal(&mut self, stack: &Stack, one: Path, other: Path) -> bool {
        let (mut one, mut other) = ((one.top, one.below), (other.top, other.below));
        while one.0 == other.0 && one.1.height == other.1.height {
            if one.1 == other.1 {
                return true;
            }
            (one, other) = (self.highest(stack, one.1), self.highest(stack, other.1));
            self.moves += 1;
        }
        false
    }
}
