//! One pass of a stream's lexer and chart over the text that it has not yet read.

use earley_runtime::{
    Span,
    general::Sets,
    inlined::Interpreted,
    lexer::{Cursor, Guesser, Levels, NoToken, Reader, Token},
    limits::Limit,
    tables::{Symbol, Tables},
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
    pub(super) fn take_settled(&mut self, text: &str) -> Result<NoToken, Limit> {
        let mut guesser = Guesser::within(self.tables, text, text.len());
        loop {
            if self.take_guess(&mut guesser)? {
                continue;
            }
            // Each chunk of a long token comes here, and brings no allowance of steps.
            let fuel = self.sets.fuel.left();
            let finished = self.sets.scan(self.progress.last);
            let takes = self.sets.expected(self.tables, finished)?;
            match self.reader.read_settled(&mut self.progress.cursor, self.levels, takes) {
                Ok(token) => {
                    guesser.overrule(token.next_offset());
                    self.take(token)?;
                }
                Err(why) => {
                    self.sets.fuel.set_left(fuel);
                    return Ok(why);
                }
            }
        }
    }

    /// Takes all tokens as if the text ended here. `reader` and `sets.takes()` then tell where that leads.
    pub(super) fn take_all(&mut self) -> Result<(), Limit> {
        self.reader.gather_loose_ends();
        loop {
            let finished = self.sets.scan(self.progress.last);
            let takes = self.sets.expected(self.tables, finished)?;
            let Ok(token) = self.reader.read(&mut self.progress.cursor, self.levels, takes) else {
                return Ok(());
            };
            self.take(token)?;
        }
    }

    /// After `take_all`: takes the tokens that the end of the text gives, and says whether that makes a sentence.
    pub(super) fn take_end(&mut self) -> Result<bool, Limit> {
        while let Some(token) =
            self.reader.read_at_end(&mut self.progress.cursor, self.levels, self.sets.takes())
        {
            if token.terminal == Symbol::END {
                return Ok(true);
            }
            self.take(token)?;
            let finished = self.sets.scan(self.progress.last);
            self.sets.expected(self.tables, finished)?;
        }
        Ok(false)
    }

    #[inline]
    fn take_guess(&mut self, guesser: &mut Guesser<'_, '_>) -> Result<bool, Limit> {
        let Progress { last, cursor } = &mut *self.progress;
        let may_guess = last.twin.is_none() && guesser.is_thrifty(cursor.start);
        let after = cursor.place_to_guess().filter(|_| may_guess);
        let mode = self.tables.mode_after(last.terminal);
        let Some(guess) = after.and_then(|after| guesser.guess::<Interpreted>(self.levels, after, mode))
        else {
            return Ok(false);
        };
        let finished = self.sets.scan(*last);
        if !self.sets.step(self.tables, finished, guess.token.terminal)? {
            return Ok(false);
        }
        cursor.follow(guess.token);
        self.commit(guess.token).map(|()| true)
    }

    /// Takes a token that was read from what `Sets::expected` has just given.
    fn take(&mut self, token: Token) -> Result<(), Limit> {
        // A token with two readings needs the unfiltered set, which is already there.
        if token.twin.is_none() {
            let finished = self.sets.scan(self.progress.last);
            self.sets.step(self.tables, finished, token.terminal)?;
        }
        self.commit(token)
    }

    #[inline]
    fn commit(&mut self, token: Token) -> Result<(), Limit> {
        self.progress.last = Token { span: Span::default(), ..token };
        self.trail.commit(self.tables, self.sets)
    }
}
