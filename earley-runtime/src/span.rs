//! Places in the input.

use core::{
    fmt,
    ops::{Index, Range},
};

use crate::error::Position;

/// A stretch of the input, in bytes. `&text[span]` is its text.
///
/// ```
/// let (text, span) = ("let x\n= 1", earley::Span::new(6, 9));
/// assert_eq!(&text[span], "= 1");
/// assert_eq!(span.locate(text), (2, 1));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    /// The offset of the first byte.
    pub start: usize,
    /// The offset after the last byte.
    pub end: usize,
}

impl Span {
    /// The span from `start` up to `end`.
    pub const fn new(start: usize, end: usize) -> Span {
        Span { start, end }
    }

    /// Where `part` lies in `text`, if it is a slice of it, as the value of a token is.
    ///
    /// It compares addresses, not contents: an equal string elsewhere gives `None`.
    #[inline]
    pub fn of(part: &str, text: &str) -> Option<Span> {
        let start = part.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
        let span = Span { start, end: start + part.len() };
        (span.end <= text.len()).then_some(span)
    }

    /// The line and column of its start in `text`, as errors count them: from 1, and the column in
    /// characters. It takes time for the text before the span.
    #[inline]
    pub fn locate(self, text: &str) -> (usize, usize) {
        let position = Position::of(text, self.start);
        (position.line, position.column)
    }

    /// Its length in bytes.
    pub const fn len(self) -> usize {
        self.end.saturating_sub(self.start)
    }

    /// Whether it covers no text.
    pub const fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The same bytes, as a range.
    pub const fn range(self) -> Range<usize> {
        self.start..self.end
    }

    /// The span of a node whose first token starts at `start` and whose last ends at `end`. A node with
    /// no token has `start >= end`, and lies at the end of the token before it.
    #[inline(always)]
    pub fn of_node(start: usize, end: usize) -> Span {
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

impl Index<Span> for str {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        &self[span.range()]
    }
}

impl Index<Span> for alloc::string::String {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        &self[span.range()]
    }
}

/// As a range is written: `3..7`.
impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.start, self.end)
    }
}

/// A value and the text that it was read from: the value of the part `Spanned<X>`.
///
/// ```
/// earley::grammar! {
///     mod tags {
///         token Name = "[a-z]+";
///         pub struct Tag = "#" name:Spanned<Name>;
///     }
/// }
///
/// let name = tags::Tag::parse("#rust")?.name;
/// assert_eq!((name.node, name.span.range()), ("rust", 1..5));
/// # Ok::<(), earley::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Spanned<T> {
    /// The value.
    pub node: T,
    /// From its first token to its last.
    pub span: Span,
}

/// A node that knows where it was read from. `#[earley::spans]` implements it for generated types.
///
/// ```
/// use earley::HasSpan;
///
/// earley::grammar! {
///     #[earley::spans]
///     mod signs {
///         skip " +";
///         pub enum Sign { Plus = "+", Minus = "-" }
///     }
/// }
///
/// assert_eq!(signs::Sign::parse("  -")?.span().range(), 2..3);
/// # Ok::<(), earley::Error>(())
/// ```
pub trait HasSpan {
    /// From the start of its first token to the end of its last.
    fn span(&self) -> Span;
}

impl<T> HasSpan for Spanned<T> {
    fn span(&self) -> Span {
        self.span
    }
}

impl<T> Spanned<T> {
    /// Another value for the same text.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Spanned<U> {
        Spanned { node: change(self.node), span: self.span }
    }
}
