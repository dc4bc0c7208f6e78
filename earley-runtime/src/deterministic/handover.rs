//! Passes the stack from the deterministic mode to the general loop, and back.
//!
//! **There.** The general loop reads the symbols on the stack as if they were tokens, and so has Earley's sets for
//! the place of the conflict. It keeps those sets afterwards, and the next handover reads only the symbols that
//! are new. So a conflict costs nothing for the depth at which it arises.
//!
//! **Back.** Once every derivation that is still alive ends with the same symbol, begun at one of those sets, the
//! conflict lies within that symbol. Its value is built from the forest, and it goes on the stack as if it had been
//! reduced.

use alloc::vec::Vec;

use super::{lexing::ordinary_lookahead, stack::Stack};
use crate::{
    builder::Builder,
    forest::{ArenaMark, Build, Building, Halt, Node, Prebuilt, is_settled},
    general::{
        Sets,
        chart::Slot,
        sets::{Completion, Finished},
    },
    lexer::{Source, Token},
    limits::Limit,
    tables::{State, Symbol, Tables, Traits},
};

/// The work on the chart's depth that each token pays for. The general loop goes on until such work is paid off,
/// since the next handover would do it again.
const PAID_PER_TOKEN: usize = 16;

/// The sets that the general loop has for the stack, and the buffers that build from its forest.
#[derive(Debug, Default)]
pub struct Handover {
    /// By slot of the chart. Each is the set before a frame that is not empty.
    slots: Vec<Boundary>,
    building: Building,
    spent: usize,
    paid: usize,
}

#[derive(Clone, Copy, Debug)]
struct Boundary {
    frame: usize,
    /// The forest as it was when the set was made.
    forest: ArenaMark,
}

impl Handover {
    /// Forgets the last input.
    #[inline]
    pub fn reset(&mut self) {
        self.slots.clear();
    }

    /// Gives `sets` the chart of `stack`, whose last token is `last`. The symbol given has finished on top of it.
    ///
    /// Empty symbols are left out: the general loop steps over those by itself.
    pub fn take_over(
        &mut self,
        tables: &Tables<'_>,
        sets: &mut Sets,
        stack: &Stack,
        last: Token,
    ) -> Result<Finished, Limit> {
        self.slots.truncate(sets.chart.untouched);
        while self.slots.pop_if(|slot| slot.frame >= stack.kept).is_some() {}
        if self.slots.is_empty() {
            sets.open_root(tables);
            self.slots.push(Boundary { frame: 0, forest: sets.arena.empty_mark() });
        }
        let Boundary { mut frame, forest } = self.slots[self.slots.len() - 1];
        sets.chart.rewind(self.slots.len());
        sets.arena.rewind(forest, last.span.end);
        (self.spent, self.paid) = (0, 0);
        loop {
            let finished = sets.built(stack.symbol(&tables.deterministic, frame));
            let Some(next) = (frame + 1..stack.frames.len()).find(|&it| !stack.frames[it].is_empty()) else {
                (sets.chart.untouched, sets.leo_links) = (self.slots.len(), 0);
                return Ok(finished);
            };
            let goes_on = sets.step(tables, finished, stack.frames[next].first)?;
            assert!(goes_on, "what is on the stack begins a sentence");
            sets.commit_at(tables, Slot::from_index(self.slots.len()))?;
            self.slots.push(Boundary { frame: next, forest: sets.arena.mark() });
            frame = next;
        }
    }

    /// Whether the deterministic mode can read `next`, which the last step was for.
    pub fn can_resume_at(tables: &Tables<'_>, source: &mut dyn Source, last: Token, next: Token) -> bool {
        next.twin.is_none()
            && source.may_guess(next)
            && ordinary_lookahead(tables, source, last, next).is_some()
    }

    /// Notes that the general loop has read a token.
    #[inline]
    pub fn count_token(&mut self, stack: &mut Stack) {
        self.paid += PAID_PER_TOKEN;
        stack.tokens += 1;
    }

    /// The symbol that holds the conflict, if the last step has ended it.
    #[inline]
    pub fn settled_symbol(&self, tables: &Tables<'_>, sets: &Sets) -> Option<Completion> {
        // A cyclic symbol could derive itself once more, and only the forest would notice.
        sets.sole_source().filter(|done| {
            done.origin.index() < sets.chart.untouched
                && !tables.is(done.symbol, Traits::CYCLIC)
                && self.spent + sets.leo_links <= self.paid
        })
    }

    /// Builds a [settled symbol](Self::settled_symbol) and puts it on the stack, if that can be done.
    pub fn hand_back(
        &mut self,
        tables: &Tables<'_>,
        sets: &mut Sets,
        done: Completion,
        stack: &mut Stack,
        values: Option<(Build, &mut dyn Builder)>,
    ) -> Result<bool, Halt> {
        let Some((first, top)) = place_of(tables, stack, self.slots[done.origin.index()].frame, done.symbol)
        else {
            return Ok(false);
        };
        if let Some(values) = values {
            if !is_settled(tables, &mut sets.arena, done.node, &mut self.spent) {
                return Ok(false);
            }
            self.build(tables, sets, stack, first, done.node, values)?;
        }
        stack.inherit_first_token(first);
        stack.join(&tables.deterministic, first);
        stack.top = top;
        stack.kept = if tables.deterministic.needs_general_loop { first + 1 } else { 0 };
        Ok(true)
    }

    /// Builds the value of `node`, whose first symbols are those of the frames from `first` on.
    pub fn build(
        &mut self,
        tables: &Tables<'_>,
        sets: &mut Sets,
        stack: &Stack,
        first: usize,
        node: Node,
        (build, builder): (Build, &mut dyn Builder),
    ) -> Result<(), Halt> {
        let prebuilt = stack.frames.iter().enumerate().skip(first).map(|(at, frame)| {
            Prebuilt::new(stack.symbol(&tables.deterministic, at), frame.start, frame.is_empty())
        });
        self.building.begin(tables, prebuilt, builder);
        build(&mut self.building, tables, &mut sets.arena, node, builder, &mut sets.fuel, sets.most_bytes)
    }
}

/// The frame at which a symbol begins whose first token is that of `frame`, and the state after the symbol.
///
/// It may begin with some of the empty frames before. If the states allow that in several ways, there is no answer.
/// Nor is there for a group, which is no symbol to them.
fn place_of(tables: &Tables<'_>, stack: &Stack, frame: usize, symbol: Symbol) -> Option<(usize, State)> {
    let empty = stack.frames[..frame].iter().rev().take_while(|frame| frame.is_empty()).count();
    let mut places = (frame - empty..=frame)
        .filter_map(|first| Some((first, tables.deterministic.try_goto(stack.frames[first].state, symbol)?)));
    places.next().filter(|_| places.next().is_none())
}
