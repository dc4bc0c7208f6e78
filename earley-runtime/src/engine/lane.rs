//! The Earley loop while there are no rivals.
//!
//! Each set then holds items with one origin, the set below it, and the same children. The tables have a
//! number for every such set, so the chart is a stack of numbers, a completion is one look-up, and since
//! every reading must take the same move, its value is built at once.

use alloc::vec::Vec;

use super::{probe, run::Stop};
use crate::{
    Span,
    builder::Builder,
    forest::Halt,
    input::{Source, Token},
    limits::Limit,
    tables::{Move, State, Symbol, Tables},
};

/// One set of the chart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) state: State,
    /// The offset of the first token after it.
    pub(super) position: usize,
}

/// A moment in the lane: `symbol` has just finished on top of the set `top`, and has its value.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) top: Frame,
    pub(super) symbol: Symbol,
    pub(super) last: Token,
    pub(super) next: Token,
}

pub(super) enum Exit {
    Accepted,
    /// `symbol` has finished on top of the last frame. `next` is unknown if the lexer needs the exact set.
    Fork {
        symbol: Symbol,
        last: Token,
        next: Option<Token>,
    },
}

/// `frames` are the sets below `place.top`.
#[inline(never)]
pub(super) fn run<S: Source, B: Builder>(
    grammar: &Tables<'_>,
    frames: &mut Vec<Frame>,
    most_frames: usize,
    source: &mut S,
    builder: &mut B,
    place: Place,
) -> Result<Exit, Stop> {
    let tables = grammar.lane;
    let Place { mut top, mut symbol, mut last, mut next } = place;
    let mut step = tables.step(tables.row(top.state, symbol), next.terminal);
    loop {
        // Complete, until some set takes the next token.
        loop {
            let action;
            (action, symbol) = match step {
                Move::Advance(state) => break top.state = State(state),
                Move::Begin(state) => {
                    push(frames, top, most_frames, last.span)?;
                    break top.state = State(state);
                }
                Move::Finish { action, head } => {
                    top = frames.pop().expect("a set with items has their origin below it");
                    (action, head)
                }
                Move::Whole { action, head } => (action, head),
                Move::AdvanceToEmpty(state) | Move::BeginToEmpty(state) => {
                    if matches!(step, Move::BeginToEmpty(_)) {
                        push(frames, top, most_frames, last.span)?;
                    }
                    top = Frame { state: State(state), position: next.span.start };
                    (None, Symbol::NOTHING)
                }
                Move::Fork(list) => {
                    if let Some(only) = probe::choose(grammar, frames, top.state, list, source, next) {
                        step = only;
                        continue;
                    }
                    frames.push(top);
                    return Ok(Exit::Fork { symbol, last, next: Some(next) });
                }
                Move::Accept => return Ok(Exit::Accepted),
                Move::Fail => return Err(Stop::Stuck { last }),
            };
            if let Some(action) = action {
                let span = Span::of_node(top.position, last.span.end);
                builder.reduce(action, span).map_err(|failure| Halt::Failed(failure, span))?;
            }
            step = tables.step(tables.row(top.state, symbol), next.terminal);
        }

        // Scan it, and look at the one after.
        (last, symbol, top.position) = (next, next.terminal, next.span.start);
        let row = tables.row(top.state, symbol);
        if let Some(action) = tables.action(row) {
            builder.token(action, last).map_err(|failure| Halt::Failed(failure, last.span))?;
        }
        let Some(guess) = source.guess(last, tables.mode(row)) else { break };
        next = guess.token;
        step = tables.step(row, next.terminal);
        // No action may run on the strength of a token that could yet be read another way.
        if guess.contested
            && !matches!(step, Move::Advance(_) | Move::Begin(_))
            && !probe::confirms(&grammar.lane, frames, top.state, step, next.terminal)
        {
            break;
        }
    }
    frames.push(top);
    Ok(Exit::Fork { symbol, last, next: None })
}

#[inline(always)]
fn push(frames: &mut Vec<Frame>, frame: Frame, most_frames: usize, at: Span) -> Result<(), Halt> {
    if frames.len() >= most_frames {
        return Err(Halt::Limit(Limit::Memory, at));
    }
    frames.push(frame);
    Ok(())
}
