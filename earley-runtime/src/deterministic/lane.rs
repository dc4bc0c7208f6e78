//! The Earley loop while there are no rivals.
//!
//! Each set then holds items with one origin, the set below it, and the same children. The tables have a
//! number for every such set, so the chart is a stack of numbers, a completion is one look-up, and since
//! every reading must take the same move, its value is built at once.

use alloc::vec::Vec;

use super::probe;
use crate::{
    Span,
    builder::Builder,
    engine::run::Stop,
    forest::Halt,
    inlined::Inlined,
    lexer::{Source, Token},
    limits::Limit,
    tables::{Move, State, Symbol, Tables, Target},
};

/// One set of the chart.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub state: State,
    /// The offset of the first token after it.
    pub position: usize,
}

/// A moment in the lane: `symbol` has just finished on top of the set `top`, and has its value.
#[derive(Clone, Copy)]
pub struct Place {
    pub top: Frame,
    pub symbol: Symbol,
    pub last: Token,
    pub next: Token,
}

/// Where the lane has stopped for the full loop: `symbol` has finished on top of the last frame.
#[derive(Clone, Copy)]
pub struct Fork {
    pub symbol: Symbol,
    pub last: Token,
    /// Unknown if the lexer needs the exact set of terminals that can come.
    pub next: Option<Token>,
}

/// The sets below the top one.
#[derive(Debug)]
pub struct Frames {
    pub sets: Vec<Frame>,
    most_bytes: usize,
}

impl Frames {
    pub const fn new() -> Frames {
        Frames { sets: Vec::new(), most_bytes: 0 }
    }

    /// The limit is checked only when the stack grows, so room that a higher limit gave is given up.
    #[inline]
    pub fn reset(&mut self, most_bytes: usize) {
        self.sets.clear();
        if most_bytes < core::mem::replace(&mut self.most_bytes, most_bytes) {
            self.sets = Vec::new();
        }
    }

    /// Makes `target` the top set.
    #[inline(always)]
    fn enter(&mut self, top: &mut Frame, target: Target, position: usize) -> Result<(), Halt> {
        if target.pushes {
            if self.sets.len() == self.sets.capacity() {
                self.grow(position)?;
            }
            self.sets.push(*top);
        }
        *top = Frame { state: target.state, position };
        Ok(())
    }

    #[cold]
    fn grow(&mut self, position: usize) -> Result<(), Halt> {
        let room = (self.most_bytes / size_of::<Frame>()).saturating_sub(self.sets.len());
        self.sets.reserve_exact(room.min(self.sets.len().max(16)));
        if room > 0 { Ok(()) } else { Err(Halt::Limit(Limit::Memory, Span::of_node(position, position))) }
    }
}

/// Reads on from `place` until the input is accepted, or there is a fork.
#[inline(never)]
pub fn run<I: Inlined, S: Source, B: Builder>(
    grammar: &Tables<'_>,
    frames: &mut Frames,
    source: &mut S,
    builder: &mut B,
    place: &Place,
) -> Result<Option<Fork>, Stop> {
    let tables = I::LANE.unwrap_or(grammar.lane);
    let (mut top, mut symbol) = (place.top, place.symbol);
    let (mut last, mut next) = (source.plain(place.last), source.plain(place.next));
    let mut step = tables.step(tables.row(top.state, symbol), next.terminal);
    let next = loop {
        match step.decode() {
            // Scan the next token, and look at the one after it.
            Move::Take(target) => {
                frames.enter(&mut top, target, next.span.start)?;
                (last, symbol) = (next, next.terminal);
                let row = tables.row(top.state, symbol);
                let (action, mode) = tables.scanning(row);
                if let Some(action) = action {
                    builder.token(action, last).map_err(|failure| Halt::Failed(failure, last.span))?;
                }
                let Some(guess) = source.guess_inlined::<I>(last, mode) else { break None };
                next = guess.token;
                step = tables.step(row, next.terminal);
                // No action may run on the strength of a token that could yet be read another way.
                if guess.contested
                    && !step.takes()
                    && !probe::confirms(&grammar.lane, &frames.sets, top.state, step, next.terminal)
                {
                    break None;
                }
            }
            // Complete.
            Move::Finish { action, head, pops } => {
                if pops {
                    top = frames.sets.pop().expect("a set with items has their origin below it");
                }
                symbol = head;
                step = tables.step(tables.row(top.state, symbol), next.terminal);
                if let Some(action) = action {
                    let span = Span::of_node(top.position, last.span.end);
                    builder.reduce(action, span).map_err(|failure| Halt::Failed(failure, span))?;
                }
            }
            Move::TakeEmpty(target) => {
                frames.enter(&mut top, target, next.span.start)?;
                step = tables.step(tables.row(top.state, Symbol::NOTHING), next.terminal);
            }
            Move::Fork(list) => {
                let only = probe::choose(grammar, &frames.sets, top.state, list, source, next);
                let Some(only) = only else { break Some(next) };
                if let Some(target) = only.enters {
                    frames.enter(&mut top, target, next.span.start)?;
                }
                step = only.step;
            }
            Move::Accept => return Ok(None),
            Move::Fail => return Err(Stop::Stuck { last }),
        }
    };
    frames.sets.push(top);
    Ok(Some(Fork { symbol, last, next }))
}
