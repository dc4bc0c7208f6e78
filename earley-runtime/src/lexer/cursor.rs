//! A place in a text from which the exact lexer goes on.

use super::{
    TerminalSet, Token,
    contest::next_terminals,
    layout::{Layout, Phase},
    scan::Scan,
};
use crate::{
    Span,
    tables::{LexerTables, Skipped, Symbol},
};

/// A place where a token or a skip is due, and what has been seen from there. A stream keeps it between chunks.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub start: usize,
    /// What stands between the last token and `start`. Without tests, a line break may count as a mere gap.
    pub skipped: Skipped,
    /// Means nothing until it has gone past `start`.
    pub(super) scan: Scan,
    pub(super) layout: Layout,
    /// The end of the last token that has text.
    pub(super) last_end: usize,
    /// Where the current line begins. Known only in [`Phase::LineStart`].
    pub(super) line: usize,
}

impl Cursor {
    /// At the start of a text.
    pub const fn new() -> Cursor {
        Cursor {
            start: 0,
            skipped: Skipped::Nothing,
            scan: Scan::new(),
            layout: Layout::START,
            last_end: 0,
            line: 0,
        }
    }

    /// Moves to just after a token.
    pub fn follow(&mut self, token: Token) {
        self.move_to(token.next_offset());
        let is_layout = token.terminal != Symbol::BEGIN && !matches!(token.layout.phase, Phase::InLine(_));
        self.skipped = if is_layout { Skipped::LineBreak } else { Skipped::Nothing };
        (self.layout, self.last_end, self.line) = (token.layout, token.span.end, self.start);
    }

    pub(super) fn move_to(&mut self, start: usize) {
        (self.start, self.scan.at) = (start, start);
    }

    /// A token after which a guess would read what comes next here, unless reading has already gone past that.
    pub fn place_to_guess(&self) -> Option<Token> {
        let is_fresh = self.scan.at == self.start
            && (self.skipped == Skipped::Nothing || self.layout.is_at_first_token());
        is_fresh.then(|| self.layout_token(Symbol::UNKNOWN, self.layout))
    }

    /// A token with no text that stands here.
    pub(super) fn layout_token(&self, terminal: Symbol, layout: Layout) -> Token {
        Token { layout, ..Token::new(terminal, Span { start: self.start, end: self.last_end }) }
    }

    /// Those of `takes` that a text can go on with from here, or after a further skip that amounts to
    /// at least `after_a_skip`.
    pub(super) fn next_terminals<'a>(
        &self,
        lexer: &'a LexerTables<'_>,
        takes: &'a TerminalSet,
        after_a_skip: Option<Skipped>,
    ) -> impl Iterator<Item = Symbol> {
        let layout = self.layout;
        let (least, most) =
            after_a_skip.map_or((self.skipped, self.skipped), |least| (least, Skipped::LineBreak));
        next_terminals(lexer, takes, least, most)
            .filter(move |&terminal| lexer.layout.is_none_or(|tables| layout.allows(&tables, terminal)))
    }

    /// The first offset whose text may still be read.
    pub fn first_needed(&self) -> usize {
        if self.layout.phase == Phase::LineStart { self.line } else { self.start }
    }

    /// Adjusts to a text that has lost its first `bytes`, none of which is needed.
    pub fn shift(&mut self, bytes: usize) {
        if self.scan.at == self.start {
            self.scan = Scan::new();
            self.scan.at = self.start;
        }
        self.scan.shift(bytes);
        self.start -= bytes;
        self.last_end = self.last_end.saturating_sub(bytes);
        self.line = self.line.saturating_sub(bytes);
    }
}

impl Default for Cursor {
    fn default() -> Cursor {
        Cursor::new()
    }
}
