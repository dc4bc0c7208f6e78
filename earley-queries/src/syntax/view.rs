//! What a user can ask of a syntax tree.

use alloc::vec::Vec;
use core::{
    fmt,
    hash::{Hash, Hasher},
    iter, ptr,
};

use earley_runtime::{Error, HasSpan, Span};

use super::{
    Node,
    tables::{Kind, SyntaxTables},
};

/// The whole of a text as an untyped tree: every token, and every skip, such as a comment.
///
/// `Parser::syntax` makes one for any text. The root spans the text, each child lies within its parent, and the
/// texts of the [`leaves`](Self::leaves), joined, are the input. It is one flat vector, so it can be walked,
/// cloned, printed and dropped at any depth.
///
/// `Display` draws the tree, with a line for each node.
#[derive(Clone)]
pub struct Syntax<'i> {
    pub(super) tables: SyntaxTables<'i>,
    pub(super) text: &'i str,
    /// In post-order, so their ends never decrease, and the root is the last.
    pub(super) nodes: Vec<Node>,
    pub(super) errors: Vec<Error>,
}

/// A node of a [`Syntax`]. Two are equal if they are the same node of the same tree.
#[derive(Clone, Copy)]
pub struct SyntaxNode<'s, 'i> {
    syntax: &'s Syntax<'i>,
    place: usize,
}

impl<'i> Syntax<'i> {
    /// The entry point's node, which spans the whole text.
    #[inline]
    pub fn root(&self) -> SyntaxNode<'_, 'i> {
        self.at(self.nodes.len() - 1)
    }

    /// The syntax errors, in the order of the text, and any limit that was reached. A sentence has none.
    #[inline]
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The nodes that have no children, in the order of the text. Their texts, joined, are the input.
    #[inline]
    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = SyntaxNode<'_, 'i>> + Clone {
        (0..self.nodes.len()).map(|place| self.at(place)).filter(|node| node.stored().size == 1)
    }

    /// The lowest node that holds all of `span`, or the root if the text does not.
    ///
    /// An empty span between two leaves belongs to the one that starts there, or at the end of the text to
    /// the last.
    #[inline]
    pub fn covering(&self, span: Span) -> SyntaxNode<'_, 'i> {
        let byte = span.start.min(self.text.len().saturating_sub(1));
        let leaf = self.at(self.first_ending_after(byte).min(self.nodes.len() - 1));
        let holds = |node: &SyntaxNode<'_, '_>| span.end <= node.span().end;
        iter::successors(Some(leaf), |node| node.parent()).find(holds).unwrap_or(self.root())
    }

    /// The skips between the token that starts at `offset` and the one before, in the order of the text. At
    /// the end of the text, they are those after the last token.
    #[inline]
    pub fn skips_before(&self, offset: usize) -> impl DoubleEndedIterator<Item = SyntaxNode<'_, 'i>> + Clone {
        let end = self.first_ending_after(offset);
        let is_token = |node: &Node| node.size == 1 && !node.is_empty() && !self.tables.is_skip(node.kind);
        let start = self.nodes[..end].iter().rposition(is_token).map_or(0, |token| token + 1);
        (start..end).map(|place| self.at(place)).filter(|node| node.is_skip())
    }

    /// The place of the leaf that holds the byte at `offset`, or the number of nodes if there is none.
    #[inline]
    fn first_ending_after(&self, offset: usize) -> usize {
        self.nodes.partition_point(|node| node.end as usize <= offset)
    }

    #[inline]
    fn at(&self, place: usize) -> SyntaxNode<'_, 'i> {
        SyntaxNode { syntax: self, place }
    }
}

impl<'s, 'i> SyntaxNode<'s, 'i> {
    /// `Expr::Add` for a variant, and `Expr` for `_`; the name of a struct, rule, token or skip; or a literal
    /// with its quotes.
    ///
    /// A skip with no name and a byte-order mark are `skip`. An [error node](Self::is_error) is `error`, and
    /// text within it that is no token is `unreadable`.
    #[inline]
    pub fn kind(self) -> &'s str {
        self.syntax.tables.kind_name(self.stored().kind)
    }

    /// The label of the part that it is, or of the group, option or repeat that it stands in.
    #[inline]
    pub fn label(self) -> Option<&'s str> {
        self.syntax.tables.label_name(self.stored().label)
    }

    /// From the start of its first token to the end of its last.
    #[inline]
    pub fn span(self) -> Span {
        let Node { start, end, .. } = *self.stored();
        // Only a text that is too long for a tree has such an end.
        Span::new(start as usize, if end == u32::MAX { self.syntax.text.len() } else { end as usize })
    }

    /// The text of its span.
    #[inline]
    pub fn text(self) -> &'i str {
        &self.syntax.text[self.span()]
    }

    /// The node that it is a child of, unless it is the root.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        let distance = self.stored().parent as usize;
        (distance > 0).then(|| self.syntax.at(self.place + distance))
    }

    /// Its children in the order of the text, skips among them.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        iter::successors(self.first_child(), |child| child.next_sibling())
    }

    /// Itself and all below it, each node before its children.
    #[inline]
    pub fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        self.with_depths().map(|(node, _)| node)
    }

    /// Whether it is skipped text, such as white space or a comment.
    #[inline]
    pub fn is_skip(self) -> bool {
        self.syntax.tables.is_skip(self.stored().kind)
    }

    /// Whether it holds text that the grammar could not place. Its children are that text's tokens.
    #[inline]
    pub fn is_error(self) -> bool {
        self.stored().kind == Kind::ERROR
    }

    /// Whether it is a token that the text lacks, and that a repair has inserted. It is empty.
    #[inline]
    pub fn is_missing(self) -> bool {
        self.stored().is_empty() && self.syntax.tables.is_token(self.stored().kind)
    }

    #[inline]
    fn stored(self) -> &'s Node {
        &self.syntax.nodes[self.place]
    }

    #[inline]
    fn first_child(self) -> Option<Self> {
        let last = (self.stored().size > 1).then(|| self.syntax.at(self.place - 1))?;
        Some(self.syntax.at(last.place - last.stored().sibling as usize))
    }

    #[inline]
    fn next_sibling(self) -> Option<Self> {
        (self.stored().parent > 1).then(|| self.syntax.at(self.place + self.stored().sibling as usize))
    }

    /// The descendants, each with its distance from this node.
    #[inline]
    fn with_depths(self) -> impl Iterator<Item = (Self, usize)> + Clone {
        iter::successors(Some((self, 0)), |&(mut node, mut depth)| {
            if let Some(child) = node.first_child() {
                return Some((child, depth + 1));
            }
            while depth > 0 {
                if let Some(sibling) = node.next_sibling() {
                    return Some((sibling, depth));
                }
                (node, depth) = (node.parent()?, depth - 1);
            }
            None
        })
    }
}

impl HasSpan for SyntaxNode<'_, '_> {
    #[inline]
    fn span(&self) -> Span {
        SyntaxNode::span(*self)
    }
}

impl PartialEq for SyntaxNode<'_, '_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.stored(), other.stored())
    }
}

impl Eq for SyntaxNode<'_, '_> {}

impl Hash for SyntaxNode<'_, '_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.place.hash(state);
    }
}

/// One line: the label, the kind, the span, and for a leaf whose kind does not say it, the text.
impl fmt::Debug for SyntaxNode<'_, '_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.label().map_or(Ok(()), |label| write!(f, "{label}: "))?;
        write!(f, "{} {}", self.kind(), SyntaxNode::span(*self))?;
        let literal = self.kind().strip_prefix('"').and_then(|kind| kind.strip_suffix('"'));
        if self.is_missing() {
            f.write_str(" missing")
        } else if self.stored().size == 1 && !self.stored().is_empty() && literal != Some(self.text()) {
            write!(f, " {:?}", self.text())
        } else {
            Ok(())
        }
    }
}

/// Past this depth, a line states its depth and is indented no further, so that the output stays linear.
const DEEPEST_INDENTED: usize = 100;

impl fmt::Display for Syntax<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().with_depths().try_for_each(|(node, depth)| {
            write!(f, "{:1$}", "", 2 * depth.min(DEEPEST_INDENTED))?;
            if depth > DEEPEST_INDENTED {
                write!(f, "[{depth}] ")?;
            }
            writeln!(f, "{node:?}")
        })
    }
}

/// The tree as `Display` draws it, and then the errors.
impl fmt::Debug for Syntax<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")?;
        self.errors.iter().try_for_each(|error| writeln!(f, "{error:?}"))
    }
}
