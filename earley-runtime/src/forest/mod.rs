//! The shared packed parse forest that the general loop records, and the values that `parse` builds from it.
//!
//! [`arena`] holds it. [`readings`] orders the readings of a node, and [`derivations`] those of a subtree.
//! [`build`] gives `parse` its value.

mod ambiguity;
pub mod ancestors;
mod arena;
mod build;
pub mod derivations;
mod merge;
mod nodes;
mod prebuilt;
mod readings;
pub mod replay;
pub mod unfold;

use alloc::boxed::Box;
use core::ops::Range;

pub use self::{
    ambiguity::Ambiguity,
    arena::{Arena, ArenaMark, Leaf, Node, Pack},
    nodes::{Nodes, Step},
};
pub use self::{
    build::{Build, Building},
    nodes::is_settled,
    prebuilt::Prebuilt,
};
use crate::{
    Error, Span,
    builder::Failure,
    limits::{Fuel, Limit, Limits},
    tables::Tables,
};

/// The steps that a query may take for each pack, beyond the limit: more than any single pass needs.
const ALLOWANCE_PER_PACK: usize = 32;

/// Why no value was built.
#[derive(Debug)]
pub enum Halt {
    /// Several readings remain.
    Ambiguous,
    /// The builder failed on this text.
    Failed(Box<Failure>, Span),
    /// The engine's own limit was reached at this text.
    Limit(Limit, Span),
}

/// Every reading of one input.
#[derive(Clone, Debug)]
pub struct Graph<'t> {
    pub tables: &'t Tables<'t>,
    pub arena: Arena,
    pub root: Node,
    /// Those of the parser that made it. They hold for each query too.
    pub limits: Limits,
}

/// A node, and the tokens that it covers. The first token of the input is number 1, after `BEGIN`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Placed {
    /// An empty node stands in many places; any other, in one.
    pub node: Node,
    /// Places among the arena's tokens.
    pub tokens: Range<usize>,
}

impl<'t> Graph<'t> {
    #[inline]
    pub fn new(tables: &'t Tables<'t>, arena: Arena, root: Node, limits: Limits) -> Result<Self, Error> {
        let mut graph = Graph { tables, arena, root, limits };
        let mut fuel = graph.fuel();
        match unfold::all(tables, &mut graph.arena, core::iter::once(root), &mut fuel, graph.limits.memory) {
            Ok(()) => Ok(graph),
            Err(limit) => Err(graph.limit_error(limit)),
        }
    }

    /// The nodes. Only those that the root reaches mean anything.
    #[inline]
    pub fn nodes(&self) -> Nodes<'_> {
        Nodes { tables: self.tables, arena: &self.arena }
    }

    /// The entry point's node, over the whole input.
    #[inline]
    pub fn root(&self) -> Placed {
        Placed { node: self.root, tokens: 1..self.arena.tokens() }
    }

    /// Places `node`, which is the first thing in the tokens `within` of one of their readings.
    #[inline]
    pub fn first_of(&self, node: Node, within: &Range<usize>) -> Placed {
        let end = if self.arena.is_empty(node) { within.start } else { self.arena.tokens_before(node) };
        Placed { node, tokens: within.start..end }
    }

    /// The left and the right child of a pack of a node over `tokens`. Either may be `NONE`.
    #[inline]
    pub fn children(&self, pack: Pack, tokens: &Range<usize>) -> [Placed; 2] {
        let left = self.first_of(pack.left, tokens);
        let right = Placed { node: pack.right, tokens: left.tokens.end..tokens.end };
        [left, right]
    }

    /// The text of some tokens.
    #[inline]
    pub fn span(&self, tokens: &Range<usize>) -> Span {
        let end = self.arena.token(tokens.end - 1).1.end;
        Span::of_node(if tokens.is_empty() { end } else { self.arena.token(tokens.start).1.start }, end)
    }

    /// The steps that one query may take.
    #[inline]
    pub fn fuel(&self) -> Fuel {
        let mut fuel = Fuel::new(&self.limits);
        fuel.refill(self.arena.size().saturating_mul(ALLOWANCE_PER_PACK));
        fuel
    }

    #[inline]
    pub fn limit_error(&self, limit: Limit) -> Error {
        self.limits.error(limit, self.span(&self.root().tokens))
    }
}
