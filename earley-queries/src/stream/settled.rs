//! A stream's lexer: it gives only tokens that no further text can change.

use earley_runtime::{
    Span,
    general::NextToken,
    inlined::Interpreted,
    lexer::{Cursor, Guesser, Levels, NoToken, Reader, TerminalSet, Token, skipped_between},
    tables::{Lookahead, Mode, Symbol, Tables},
};

/// The lexer of one pass. It reads on from its cursor, and so ignores the token that it is told to follow.
pub(super) struct Settled<'p, 'a> {
    tables: &'a Tables<'a>,
    text: &'a str,
    guesser: Guesser<'a, 'a>,
    reader: &'p mut Reader<'a, 'a>,
    levels: &'p mut Levels,
    cursor: &'p mut Cursor,
    /// Whether the last token was read exactly, which moves the cursor. A guess does not.
    has_read: bool,
    /// The cursor before that, in a grammar whose tests may yet refuse the token.
    before: Option<Cursor>,
    why_none: NoToken,
}

impl<'p, 'a> Settled<'p, 'a> {
    #[inline]
    pub(super) fn new(
        tables: &'a Tables<'a>,
        text: &'a str,
        reader: &'p mut Reader<'a, 'a>,
        levels: &'p mut Levels,
        cursor: &'p mut Cursor,
    ) -> Self {
        let guesser = Guesser::within(tables, text, text.len());
        Settled {
            tables,
            text,
            guesser,
            reader,
            levels,
            cursor,
            has_read: false,
            before: None,
            why_none: NoToken::Stuck,
        }
    }

    /// Moves past the last token, which the grammar has taken.
    #[inline]
    pub(super) fn pass(&mut self, token: Token) {
        if self.has_read {
            self.guesser.overrule(token.next_offset());
        } else {
            self.cursor.follow(token);
        }
        (self.has_read, self.before) = (false, None);
    }

    /// Stays before the last token, if there was one, and says why no token was taken.
    #[inline]
    pub(super) fn stop(self) -> NoToken {
        if let Some(before) = self.before {
            *self.cursor = before;
        }
        self.why_none
    }
}

impl NextToken for Settled<'_, '_> {
    #[inline]
    fn guess_after(&mut self, _: Token, mode: Mode) -> Option<Token> {
        let after = self.cursor.place_to_guess().filter(|_| self.guesser.is_thrifty(self.cursor.start))?;
        self.guesser.guess::<Interpreted>(self.levels, after, mode).map(|guess| guess.token)
    }

    #[inline]
    fn read_after(&mut self, _: Token, takes: &TerminalSet) -> Option<Token> {
        let before = self.tables.lookaheads.has_tests().then(|| self.cursor.clone());
        let token = self
            .reader
            .read_settled(self.cursor, self.levels, takes)
            .map_err(|why| self.why_none = why)
            .ok()?;
        (self.has_read, self.before) = (true, before);
        Some(token)
    }

    /// The first token of a pair waits for the second.
    #[inline]
    fn lookahead_of(&mut self, _: Token, next: Token) -> Option<Lookahead> {
        let mut skipped = if self.has_read { self.reader.skipped } else { self.cursor.skipped };
        if !self.has_read && self.tables.lookaheads.has_tests() {
            let here = Token::new(Symbol::UNKNOWN, Span { start: self.cursor.start, end: self.cursor.start });
            skipped = skipped.max(skipped_between(self.tables, self.text, here, next));
        }
        self.reader.lookahead(self.levels, next, skipped, false)
    }
}
