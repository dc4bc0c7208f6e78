//! The values that the deterministic mode had built when the general loop took over.
//!
//! They are the first symbols of every derivation in the forest, in the order of the stack. One with tokens is a
//! leaf there. An empty one is not: the forest has its ordinary empty node, which a walk must not build again.

use super::{Leaf, Node, Nodes};
use crate::tables::Symbol;

/// One symbol of the stack.
#[derive(Clone, Copy, Debug)]
pub struct Prebuilt {
    pub(super) symbol: Symbol,
    /// The offset of its first token, or of the next one.
    pub(super) start: usize,
    pub(super) is_empty: bool,
    /// Where its value waits, if the action of a group before it could otherwise take it for its own.
    pub(super) shelf: Option<usize>,
}

impl Prebuilt {
    /// A symbol whose value is on its stack.
    #[inline]
    pub fn new(symbol: Symbol, start: usize, is_empty: bool) -> Prebuilt {
        Prebuilt { symbol, start, is_empty, shelf: None }
    }

    /// Whether this is what `node` stands for, given that a walk has passed the symbols before it.
    #[inline]
    pub(super) fn is(&self, nodes: Nodes<'_>, node: Node) -> bool {
        if self.is_empty {
            nodes.arena.is_empty(node) && nodes.symbol(node) == self.symbol
        } else {
            matches!(nodes.arena.leaf(node), Some(Leaf::Built(_)))
        }
    }
}
