//! One pass of a stream's lexer and chart over the text that it has not yet read.

use earley_runtime::{
    Span,
    general::Sets,
    inlined::Interpreted,
    lexer::{Cursor, Guesser, Levels, NoToken, Reader, Token, skipped_between},
    limits::Limit,
    tables::{Lookahead, Symbol, Tables},
};

use crate::stream::trail::Trail;

/// How far a stream has read.
#[derive(Clone, Debug)]
pub(super) struct Progress {
    /// The last token that was read. The chart has the sets before it. Its span means nothing.
    pub(super) last: Token,
    pub(super) cursor: Cursor,
}

pub(super) struct Pass<'a> {
    pub(super) tables: &'a Tables<'a>,
    pub(super) sets: &'a mut Sets,
    pub(super) trail: &'a mut Trail,
    pub(super) progress: &'a mut Progress,
    pub(super) levels: &'a mut Levels,
    pub(super) reader: Reader<'a, 'a>,
}

impl Pass<'_> {
    /// Takes the tokens of `text` that no further text can change.
    #[inline]
    pub(super) fn take_settled(&mut self, text: &str) -> Result<NoToken, Limit> {
        let mut guesser = Guesser::within(self.tables, text, text.len());
        loop {
            if self.take_guess(&mut guesser, text)? {
                continue;
            }
            // Each chunk of a long token comes here, and brings no allowance of steps.
            let fuel = self.sets.fuel.left();
            let finished = self.sets.scan(self.progress.last);
            let takes = self.sets.expected(self.tables, finished)?;
            let before = self.tables.lookaheads.has_tests().then(|| self.progress.cursor.clone());
            match self.reader.read_settled(&mut self.progress.cursor, self.levels, takes) {
                Ok(token) => {
                    guesser.overrule(token.next_offset());
                    // The first token of a pair waits for the second.
                    let lookahead = self.reader.lookahead(self.levels, token, self.reader.skipped, false);
                    if !lookahead.map_or(Ok(false), |lookahead| self.take(token, lookahead))? {
                        self.progress.cursor = before.expect("only a test refuses a token that was expected");
                        self.sets.fuel.set_left(fuel);
                        return Ok(NoToken::Stuck);
                    }
                }
                Err(why) => {
                    self.sets.fuel.set_left(fuel);
                    return Ok(why);
                }
            }
        }
    }

    /// Takes all tokens as if the text ended here. `reader` and `sets.takes` then tell where that leads.
    #[inline]
    pub(super) fn take_all(&mut self) -> Result<(), Limit> {
        self.reader.gather_loose_ends();
        let (tables, mut after_pair) = (self.tables, None);
        loop {
            let finished = self.sets.scan(self.progress.last);
            match after_pair.take() {
                Some(takes) => self.sets.takes = takes,
                None => _ = self.sets.expected(tables, finished)?,
            }
            let before = tables.lookaheads.has_tests().then(|| self.progress.cursor.clone());
            let Ok(token) = self.read() else { return Ok(()) };
            let lookahead = self.last_lookahead(token);
            if tables.lookaheads.begins_pair(lookahead) {
                after_pair = self.sets.expected_after_pair(tables, finished, token, lookahead)?;
            }
            if self.take(token, lookahead)? {
                continue;
            }
            // A test has refused the token, or the pair that it begins. Reading again stops at the one at fault.
            match after_pair {
                Some(takes) => self.sets.takes = takes,
                None => {
                    self.progress.cursor = before.expect("only a test refuses a token that was expected");
                    self.sets.takes.refuse(token.terminal);
                }
            }
            _ = self.read();
            return Ok(());
        }
    }

    #[inline]
    fn read(&mut self) -> Result<Token, NoToken> {
        self.reader.read(&mut self.progress.cursor, self.levels, &self.sets.takes)
    }

    /// The lookahead of the token that `reader` has just given, if the text ends where it does.
    #[inline]
    fn last_lookahead(&mut self, token: Token) -> Lookahead {
        self.reader.lookahead(self.levels, token, self.reader.skipped, true).expect("the text is whole")
    }

    /// After `take_all`: takes the tokens that the end of the text gives, and says whether that makes a sentence.
    #[inline]
    pub(super) fn take_end(&mut self) -> Result<bool, Limit> {
        while let Some(token) =
            self.reader.read_at_end(&mut self.progress.cursor, self.levels, self.sets.takes())
        {
            if token.terminal == Symbol::END {
                return Ok(true);
            }
            let lookahead = self.last_lookahead(token);
            self.take(token, lookahead)?;
            let finished = self.sets.scan(self.progress.last);
            self.sets.expected(self.tables, finished)?;
        }
        Ok(false)
    }

    #[inline]
    fn take_guess(&mut self, guesser: &mut Guesser<'_, '_>, text: &str) -> Result<bool, Limit> {
        let Progress { last, cursor } = &mut *self.progress;
        let may_guess = last.twin.is_none() && guesser.is_thrifty(cursor.start);
        let after = cursor.place_to_guess().filter(|_| may_guess);
        let mode = self.tables.mode_after(last.terminal);
        let Some(guess) = after.and_then(|after| guesser.guess::<Interpreted>(self.levels, after, mode))
        else {
            return Ok(false);
        };
        let mut skipped = cursor.skipped;
        if self.tables.lookaheads.has_tests() {
            let here = Token::new(Symbol::UNKNOWN, Span { start: cursor.start, end: cursor.start });
            skipped = skipped.max(skipped_between(self.tables, text, here, guess.token));
        }
        let Some(lookahead) = self.reader.lookahead(self.levels, guess.token, skipped, false) else {
            return Ok(false);
        };
        let is_taken = self.take(guess.token, lookahead)?;
        if is_taken {
            self.progress.cursor.follow(guess.token);
        }
        Ok(is_taken)
    }

    /// Takes a token, if the grammar does.
    #[inline]
    fn take(&mut self, token: Token, lookahead: Lookahead) -> Result<bool, Limit> {
        let finished = self.sets.scan(self.progress.last);
        if !self.sets.step_to(self.tables, finished, token, lookahead)? {
            return Ok(false);
        }
        self.progress.last = Token { span: Span::default(), ..token };
        self.trail.commit(self.tables, self.sets).map(|()| true)
    }
}
