//! Works out what the grammar's tests see of a token in a text.
//!
//! The lexer's fast path tracks none of this. It is found from the text, and only where the parser asks.

use super::{
    Cursor, Levels, Reader, TerminalSet, Token,
    contest::extent,
    layout::is_line_end,
    reader::{BYTE_ORDER_MARK, Ending},
    scan::{Posts, Scan},
};
use crate::tables::{Lookahead, Mode, Skipped, Sort, Symbol, Tables, Variant};

/// What the skipped text between two tokens amounts to. Beside a layout token, it is a line break.
#[inline]
pub fn skipped_between(tables: &Tables<'_>, text: &str, last: Token, next: Token) -> Skipped {
    if tables.lexer.is_layout(last.terminal) || tables.lexer.is_layout(next.terminal) {
        return Skipped::LineBreak;
    }
    let has_mark = last.terminal == Symbol::BEGIN && text.starts_with(BYTE_ORDER_MARK);
    let start = if has_mark { BYTE_ORDER_MARK.len_utf8() } else { last.span.end };
    match text.get(start..next.span.start) {
        None | Some("") => Skipped::Nothing,
        Some(gap) if !gap.contains(is_line_end) => Skipped::Gap,
        Some(_) if tables.lookaheads.has_joins && joins_all_lines(tables, text, start, next.span.start) => {
            Skipped::Gap
        }
        Some(_) => Skipped::LineBreak,
    }
}

/// Whether every line end from `start` to `end` lies in a skip that joins.
#[inline(never)]
fn joins_all_lines(tables: &Tables<'_>, text: &str, mut start: usize, end: usize) -> bool {
    let (lexer, mut scan, mut posts) = (&tables.lexer, Scan::new(), Posts::new());
    while start < end {
        scan.restart(lexer, start);
        scan.run(lexer, text, &mut posts);
        let skips = scan.matches.iter().filter(|found| lexer.sort(found.lexeme) == Sort::Skip);
        let skips = skips.filter_map(|&found| Some((extent(tables, text, start, found).ok()?, found.lexeme)));
        // Only the text that recovery has dropped is no skip.
        let Some((after, skip)) = skips.min_by_key(|&(after, skip)| (usize::MAX - after, skip)) else {
            return false;
        };
        if !lexer.joins(skip) && text[start..after].contains(is_line_end) {
            return false;
        }
        start = after;
    }
    true
}

/// The soft keyword that a token spells, if some test asks about it, and otherwise the token's own terminal.
pub(super) fn literal_of(tables: &Tables<'_>, text: &str, token: Token) -> Symbol {
    let (lexer, spelling) = (&tables.lexer, text.get(token.span.start..token.span.end).unwrap_or_default());
    let state = spelling.chars().fold(lexer.start(Mode::ALL, false), |state, next| lexer.step(state, next));
    let is_tested = |&literal: &Symbol| {
        literal != token.terminal
            && tables
                .lookaheads
                .variants()
                .any(|(_, it)| (it.terminal, it.literal) == (token.terminal, literal))
    };
    lexer.matched(state, None).map(|lexeme| lexeme.symbol()).find(is_tested).unwrap_or(token.terminal)
}

impl Reader<'_, '_> {
    /// The lookahead of a token of this text. If the text is not `whole`, there is none while more of it could
    /// change the answer.
    ///
    /// Where a test looks for a pair of literals, the second is read before the parser has taken the first. So all
    /// that can follow the first, anywhere in the grammar, competes for its text.
    pub fn lookahead(
        &self,
        levels: &mut Levels,
        token: Token,
        skipped: Skipped,
        whole: bool,
    ) -> Option<Lookahead> {
        let (tables, terminal) = (self.tables, token.terminal);
        if !tables.lookaheads.has_variants(terminal) {
            return Some(tables.lookaheads.numbering.of(terminal.index(), skipped));
        }
        let (literal, mut second) = (literal_of(tables, self.text, token), None);
        if let Some(followers) = tables.lookaheads.followers(literal) {
            let (mut reader, mut cursor) = (Reader::new(tables, self.text, self.base), Cursor::new());
            let mut takes = TerminalSet::new();
            takes.reset(tables.terminals());
            takes.insert_all(followers);
            cursor.follow(token);
            match reader.next_token(
                &mut cursor,
                levels,
                &takes,
                if whole { Ending::Final } else { Ending::Open },
            ) {
                Ok(next) => second = Some((next.terminal, reader.skipped)),
                Err(_) if whole => {}
                Err(_) => return None,
            }
        }
        Some(tables.lookaheads.lookahead(Variant { terminal, literal, second }, skipped))
    }
}
