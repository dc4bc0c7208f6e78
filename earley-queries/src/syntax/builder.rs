//! Turns a derivation into the nodes of a syntax tree, in one pass.
//!
//! Nodes are appended in post-order, so a subtree is a run of the vector that ends with its root. The nodes of
//! a gap are appended with the token that follows it. The first rule that holds both that token and an earlier
//! one then finds them among its parts, and that is the lowest node from which they can hang.

use alloc::vec::Vec;
use core::marker::PhantomData;

use earley_runtime::{
    Span,
    builder::{Builder, Built},
    inlined::Inlined,
    lexer::Token,
    tables::{ActionId, Lexeme, RuleId, StackId, Symbol, Tables},
};

use super::{
    Node,
    gaps::Gaps,
    tables::{Kind, Label, RuleShape, SyntaxTables},
};

/// The start of a symbol that has no text.
const NO_TEXT: u32 = u32::MAX;

/// A symbol that no rule has taken yet. Its nodes reach up to the next symbol's.
#[derive(Clone, Copy)]
struct Part {
    first_node: u32,
    /// The offset of its first token that has text.
    start: u32,
}

/// `I` is the grammar's code for its lexer. The text must be shorter than [`NO_TEXT`].
pub(super) struct TreeBuilder<'a, I> {
    tables: SyntaxTables<'a>,
    gaps: Gaps<'a>,
    nodes: Vec<Node>,
    parts: Vec<Part>,
    /// Where the last leaf ends.
    end: usize,
    lexer_code: PhantomData<I>,
}

impl<'a, I: Inlined> TreeBuilder<'a, I> {
    pub(super) fn new(grammar: &'a Tables<'a>, tables: SyntaxTables<'a>, text: &'a str) -> Self {
        let (gaps, nodes, parts) = (Gaps::new(grammar, tables, text), Vec::new(), Vec::new());
        TreeBuilder { tables, gaps, nodes, parts, end: 0, lexer_code: PhantomData }
    }

    /// The nodes, with the root stretched over the whole text, which is `length` bytes long.
    pub(super) fn finish(mut self, length: usize) -> Vec<Node> {
        let root = self.nodes.pop().expect("the entry point has a node");
        // The empty nodes that begin the root have moved past the first gap, which now lies within it too.
        let gap = self.nodes.len() + 1 - root.size as usize;
        let empties = self.nodes[gap..].iter().take_while(|node| node.is_empty()).count();
        let own = (gap..gap + empties).rfind(|&at| at + self.nodes[at].parent as usize == self.nodes.len());
        let own = own.map_or(0, |last| last + 1 - gap);
        self.nodes[..gap + own].rotate_right(own);
        self.nodes[..own].iter_mut().for_each(|node| (node.start, node.end) = (0, 0));

        self.gaps.fill::<I>(&mut self.nodes, Span::new(self.end, length));
        Node::push_parent(&mut self.nodes, 0, root.kind, Span::new(0, length));
        self.nodes
    }

    /// Adds the node of an item, whose parts begin at `base`.
    #[inline(always)]
    fn item(&mut self, kind: Kind, rule: RuleShape, base: usize) {
        let mut whole = self.join(base, self.parts.len());
        if whole.start != NO_TEXT && self.nodes[whole.first_node as usize].start != whole.start {
            whole.first_node = self.leave_out_gap(base, whole);
        }
        let (first, tables, parts) = (whole.first_node as usize, &self.tables, &self.parts[base..]);
        let mut part = parts.len();
        let span = Span::of_node(whole.start as usize, self.end);
        Node::push_labelling_parent(&mut self.nodes, first, kind, span, |place, child| {
            while parts.get(part).is_none_or(|part| part.first_node as usize > place) {
                part -= 1;
            }
            child.label = if tables.is_in_gap(child.kind) { Label::NONE } else { tables.label(rule, part) };
        });
        self.parts.truncate(base);
        self.parts.push(whole);
    }

    /// The one part that those from `base` up to `top` amount to.
    #[inline(always)]
    fn join(&self, base: usize, top: usize) -> Part {
        let first_node = self.parts.get(base).map_or(self.nodes.len() as u32, |part| part.first_node);
        let start = self.parts[base..top].iter().map(|part| part.start).find(|&start| start != NO_TEXT);
        Part { first_node, start: start.unwrap_or(NO_TEXT) }
    }

    /// An item that begins with empty parts has the gap before its first token among its nodes. This moves
    /// the empty nodes past that gap, and gives the item's first node.
    fn leave_out_gap(&mut self, base: usize, whole: Part) -> u32 {
        let nodes = &mut self.nodes[whole.first_node as usize..];
        let empties = nodes.iter().take_while(|node| node.is_empty()).count();
        let gap = nodes[empties..].iter().take_while(|node| node.start < whole.start).count();
        nodes[..empties].iter_mut().for_each(|node| (node.start, node.end) = (whole.start, whole.start));
        nodes[..empties + gap].rotate_right(gap);
        let moved = |part: &&mut Part| part.first_node <= whole.first_node + empties as u32;
        self.parts[base..].iter_mut().take_while(moved).for_each(|part| part.first_node += gap as u32);
        whole.first_node + gap as u32
    }
}

impl<I: Inlined> Builder for TreeBuilder<'_, I> {
    #[inline(always)]
    fn wants_derivation(&self) -> bool {
        true
    }

    #[inline(always)]
    fn leaf(&mut self, token: Token) {
        // A token that is inserted, or is one of `layout`, has no text.
        let has_text = token.span.start < token.span.end;
        let span = if has_text { token.span } else { Span::new(self.end, self.end) };
        if self.end < span.start {
            self.gaps.fill::<I>(&mut self.nodes, Span::new(self.end, span.start));
        }
        self.end = span.end;
        let start = if has_text { span.start as u32 } else { NO_TEXT };
        self.parts.push(Part { first_node: self.nodes.len() as u32, start });
        if let Some(kind) = self.tables.lexeme_kind(Lexeme(token.terminal.0)) {
            self.nodes.push(Node::leaf(kind, span));
        } else if token.terminal == Symbol::ERROR {
            self.gaps.cover(&mut self.nodes, span);
        }
    }

    #[inline(always)]
    fn rule(&mut self, rule: RuleId, later: usize) {
        let rule = self.tables.rule(rule);
        let top = self.parts.len() - later;
        let base = top - rule.parts;
        match (rule.kind, rule.parts) {
            (Some(kind), _) => self.item(kind, rule, base),
            (None, 0) => self.parts.insert(base, self.join(base, top)),
            (None, 1) => {}
            (None, _) => {
                self.parts[base] = self.join(base, top);
                self.parts.drain(base + 1..top);
            }
        }
    }

    fn token(&mut self, _: ActionId, _: Token) -> Built {
        Ok(())
    }

    fn reduce(&mut self, _: ActionId, _: Span) -> Built {
        Ok(())
    }

    fn merge(&mut self, _: ActionId, _: usize) -> Built {
        Ok(())
    }

    fn shelve(&mut self, _: StackId) -> usize {
        0
    }

    fn unshelve(&mut self, _: StackId, _: usize, _: bool) {}
}
