//! One pass of a stream's lexer and chart over the text that it has not yet read.

use earley_runtime::{
    Span,
    general::Sets,
    lexer::{Cursor, Levels, NoToken, Reader, Token},
    limits::Limit,
    tables::{Lookahead, Symbol, Tables},
};

use super::{settled::Settled, trail::Trail};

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

impl<'a> Pass<'a> {
    /// Takes the tokens of `text` that no further text can change.
    #[inline]
    pub(super) fn take_settled(&mut self, text: &'a str) -> Result<NoToken, Limit> {
        let Pass { tables, sets, trail, progress: Progress { last, cursor }, levels, reader } = self;
        let mut lexer = Settled::new(tables, text, reader, levels, cursor);
        loop {
            let (fuel, finished) = (sets.fuel.left(), sets.scan(*last));
            let Some(token) = sets.step_to_next(tables, &mut lexer, finished, *last, None)? else {
                // Each chunk of a long token comes here, and brings no allowance of steps.
                sets.fuel.set_left(fuel);
                return Ok(lexer.stop());
            };
            lexer.pass(token);
            *last = Token { span: Span::default(), ..token };
            trail.commit(tables, sets)?;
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
