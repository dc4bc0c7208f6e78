//! The nodes for text that the derivation does not hold: skips, and what a repair has dropped or covered.
//!
//! The parser does not report skips, so each gap between two tokens is lexed again. A skip that was the longest
//! match among the tokens that could stand there is also the longest among the skips alone, so that needs no
//! knowledge of the grammar's state.

use alloc::vec::Vec;
use core::cmp::Reverse;

use earley_runtime::{
    Span,
    inlined::Inlined,
    lexer::{BYTE_ORDER_MARK, Guesser, Posts, Scan, extent},
    tables::{Lexeme, Sort, Tables},
};

use super::{
    Node,
    tables::{Kind, SyntaxTables},
};

pub(super) struct Gaps<'a> {
    grammar: &'a Tables<'a>,
    tables: SyntaxTables<'a>,
    text: &'a str,
    guesser: Guesser<'a, 'a>,
    scan: Scan,
    posts: Posts,
}

impl<'a> Gaps<'a> {
    #[inline]
    pub(super) fn new(grammar: &'a Tables<'a>, tables: SyntaxTables<'a>, text: &'a str) -> Self {
        let guesser = Guesser::new(grammar, text);
        Gaps { grammar, tables, text, guesser, scan: Scan::new(), posts: Posts::new() }
    }

    /// Appends the nodes of a gap: its skips, and one error node from the first thing that is no skip to the last.
    #[inline]
    pub(super) fn fill<I: Inlined>(&mut self, nodes: &mut Vec<Node>, mut gap: Span) {
        while !gap.is_empty() {
            let Some((skip, end)) = self.guesser.skip::<I>(gap.start).filter(|&(_, end)| end <= gap.end)
            else {
                return self.fill_exactly(nodes, gap);
            };
            nodes.push(Node::leaf(self.kind(skip), Span::new(gap.start, end)));
            gap.start = end;
        }
    }

    /// Appends the error node of the text that an `#[error]` variant covers.
    #[inline]
    pub(super) fn cover(&mut self, nodes: &mut Vec<Node>, span: Span) {
        let first = nodes.len();
        self.push_leaves(nodes, span);
        Node::push_parent(nodes, first, Kind::ERROR, span);
    }

    #[cold]
    #[inline]
    fn fill_exactly(&mut self, nodes: &mut Vec<Node>, gap: Span) {
        let before = nodes.len();
        self.push_leaves(nodes, gap);
        let mut dropped = (before..nodes.len()).filter(|&place| !self.tables.is_skip(nodes[place].kind));
        let Some(first) = dropped.next() else { return };
        let last = dropped.next_back().unwrap_or(first);
        let span = Span::new(nodes[first].start as usize, nodes[last].end as usize);
        let later_skips = nodes.split_off(last + 1);
        Node::push_parent(nodes, first, Kind::ERROR, span);
        nodes.extend(later_skips);
    }

    /// Cuts any text into leaves. Characters in a row that begin no lexeme are one leaf.
    #[inline]
    fn push_leaves(&mut self, nodes: &mut Vec<Node>, mut rest: Span) {
        let first = nodes.len();
        while let Some(character) = self.text[rest].chars().next() {
            let is_mark = rest.start == 0 && character == BYTE_ORDER_MARK;
            let alone =
                (if is_mark { Kind::SKIP } else { Kind::UNREADABLE }, rest.start + character.len_utf8());
            let (kind, end) = self.longest_match(rest).unwrap_or(alone);
            match nodes[first..].last_mut() {
                Some(last) if last.kind == Kind::UNREADABLE && kind == Kind::UNREADABLE => {
                    last.end = end as u32
                }
                _ => nodes.push(Node::leaf(kind, Span::new(rest.start, end))),
            }
            rest.start = end;
        }
    }

    /// The kind and the end of the longest skip that begins `within` and ends there too, or else of such a
    /// token. An immediate token, such as the inside of a string, means nothing out of its place.
    #[inline]
    fn longest_match(&mut self, within: Span) -> Option<(Kind, usize)> {
        let lexer = &self.grammar.lexer;
        self.posts.forget_before(within.start);
        self.scan.restart(lexer, within.start);
        self.scan.run(lexer, self.text, &mut self.posts);
        let matches = self.scan.matches.iter().filter(|found| !lexer.is_immediate(found.lexeme));
        let ends = matches.filter_map(|&found| {
            // A lexeme that is never closed takes all that is left.
            let end = extent(self.grammar, self.text, within.start, found).ok();
            let is_skip = end.is_some() && lexer.sort(found.lexeme) == Sort::Skip;
            end.is_none_or(|end| end <= within.end).then_some((found.lexeme, is_skip, end))
        });
        let (lexeme, _, end) = ends.min_by_key(|&(lexeme, is_skip, end)| {
            (!is_skip, Reverse(end.unwrap_or(within.end)), lexer.sort(lexeme), lexeme)
        })?;
        Some(end.map_or((Kind::UNREADABLE, within.end), |end| (self.kind(lexeme), end)))
    }

    #[inline(always)]
    fn kind(&self, lexeme: Lexeme) -> Kind {
        self.tables.lexeme_kind(lexeme).unwrap_or(Kind::UNREADABLE)
    }
}
