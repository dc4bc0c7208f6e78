//! Builds the value of an ambiguous `#[merge]` item.
//!
//! Its derivations share parts, so their values form a graph and not a tree. A first pass lists each value once,
//! with the number of its uses. The second builds each when it is first needed and shelves it, to be cloned
//! for all of its uses but the last. No value is ever left on a stack, so a derivation that fails is simply left
//! out, and none of its later actions runs.

mod carry_out;
mod plan;

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::{Node, Prebuilt, Step, derivations::Derivations};
use crate::{
    Span,
    builder::Failure,
    lexer::Token,
    tables::{RuleId, Symbol},
};

#[derive(Debug)]
pub(super) struct Merger {
    values: Vec<Value>,
    /// The operands of all values, as indices of `values`.
    operands: Vec<u32>,
    /// The tokens that have a value.
    tokens: Vec<Token>,
    /// The values that no rule has taken yet.
    loose: Vec<usize>,
    /// By node: one more than the index of its value, or 0.
    known: Vec<u32>,
    /// The nodes that have an entry in `known`.
    noted: Vec<Node>,
    /// What to do when the walk's steps are down to a given number again.
    marks: Vec<(usize, Mark)>,
    /// The symbols that were built before the general loop took over. Their values are the first.
    prebuilt: Vec<Prebuilt>,
    /// How far the reading being planned has come.
    progress: Progress,
    /// The steps of the derivation that is being planned.
    derivation: Vec<Step>,
    failures: Vec<(Box<Failure>, Span)>,
    /// The values that are being built, each with those of its operands that are still to be.
    open: Vec<(usize, Range<usize>)>,
}

/// A text can have quadratically many, so the indices have 32 bits. The plan checks that they fit.
#[derive(Debug)]
struct Value {
    making: Making,
    symbol: Symbol,
    operands: Range<u32>,
    start: usize,
    /// How far a reading has come after it.
    end: usize,
    prebuilt: u32,
    uses: u32,
    outcome: Outcome,
}

impl Value {
    fn operands(&self) -> Range<usize> {
        self.operands.start as usize..self.operands.end as usize
    }

    fn after(&self) -> Progress {
        Progress { end: self.end, prebuilt: self.prebuilt as usize }
    }
}

#[derive(Clone, Copy, Debug)]
struct Progress {
    /// The end of the last token.
    end: usize,
    /// How many of the prebuilt symbols have been passed.
    prebuilt: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Waiting,
    /// With its place on the shelf.
    Shelved(u32),
    /// With an index of `failures`.
    Failed(u32),
}

#[derive(Clone, Copy, Debug)]
enum Making {
    /// The deterministic mode has built it.
    Built,
    /// With an index of `tokens`.
    Token(u32),
    Reduce(RuleId),
    Merge,
}

#[derive(Debug)]
enum Mark {
    /// The last loose value is this node's.
    Note(Node),
    /// Plan the next derivation of a node, or else merge the loose values from `first` on.
    Derivations { derivations: Derivations, symbol: Symbol, first: usize, before: Progress },
}

impl Merger {
    #[inline]
    pub(super) const fn new() -> Merger {
        Merger {
            values: Vec::new(),
            operands: Vec::new(),
            tokens: Vec::new(),
            loose: Vec::new(),
            known: Vec::new(),
            noted: Vec::new(),
            marks: Vec::new(),
            prebuilt: Vec::new(),
            progress: Progress { end: 0, prebuilt: 0 },
            derivation: Vec::new(),
            failures: Vec::new(),
            open: Vec::new(),
        }
    }
}
