//! Places in the input.

use core::ops::Range;

/// A stretch of the input, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The span of a node whose first token starts at `start` and whose last ends at `end`. A node with
    /// no token has `start >= end`, and lies at the end of the token before it.
    #[inline(always)]
    pub(crate) fn of_node(start: usize, end: usize) -> Span {
        Span { start: if start < end { start } else { end }, end }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span { start: range.start, end: range.end }
    }
}

impl From<Span> for Range<usize> {
    fn from(span: Span) -> Range<usize> {
        span.start..span.end
    }
}

/// A value and the text that it was read from: the value of the part `Spanned<X>`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Spanned<T> {
    /// The value.
    pub node: T,
    /// From its first token to its last.
    pub span: Span,
}
