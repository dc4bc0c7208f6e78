//! How a syntax tree is stored.

use alloc::vec::Vec;

use earley_runtime::Span;

use super::tables::{Kind, Label};

/// One node of a vector that is in post-order.
///
/// Links are distances within the vector, so a subtree can move as a whole. The last child stands right before
/// its parent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) label: Label,
    pub(super) start: u32,
    pub(super) end: u32,
    /// The number of nodes in its subtree, itself too.
    pub(super) size: u32,
    /// How far after it its parent stands. It is 0 for the root.
    pub(super) parent: u32,
    /// How far after it its next sibling stands. For the last child, how far *before* it the first one does.
    pub(super) sibling: u32,
}

impl Node {
    /// A node with no children, and no parent yet. An offset beyond 32 bits becomes `u32::MAX`.
    #[inline(always)]
    pub(super) fn leaf(kind: Kind, span: Span) -> Node {
        let (start, end) = (span.start as u32, span.end.min(u32::MAX as usize) as u32);
        Node { kind, label: Label::NONE, start, end, size: 1, parent: 0, sibling: 0 }
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// Appends a node whose children are the subtrees from `first` on.
    #[inline]
    pub(super) fn push_parent(nodes: &mut Vec<Node>, first: usize, kind: Kind, span: Span) {
        Node::push_labelling_parent(nodes, first, kind, span, |_, _| {});
    }

    /// The same, and gives `label` each child with its place, from the last to the first.
    #[inline(always)]
    pub(super) fn push_labelling_parent(
        nodes: &mut Vec<Node>,
        first: usize,
        kind: Kind,
        span: Span,
        mut label: impl FnMut(usize, &mut Node),
    ) {
        let parent = nodes.len();
        let (mut end, mut next) = (parent, parent);
        while end > first {
            let (place, child) = (end - 1, &mut nodes[end - 1]);
            (child.parent, child.sibling) = ((parent - place) as u32, (next - place) as u32);
            label(place, child);
            (end, next) = (end - child.size as usize, place);
        }
        if let Some(last) = nodes[first..].last_mut() {
            last.sibling = (parent - 1 - next) as u32;
        }
        nodes.push(Node { size: (parent + 1 - first) as u32, ..Node::leaf(kind, span) });
    }
}
