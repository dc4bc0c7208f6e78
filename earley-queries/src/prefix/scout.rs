//! Finds how far the grammar can read into a text that may still grow, and notes the tokens on the way.

use core::mem;

use earley_runtime::{
    Error, Span,
    builder::Discard,
    engine::{
        Engine,
        run::{Goal, Stop},
    },
    forest::Halt,
    inlined::{Inlined, Interpreted},
    lexer::{
        Cursor, Guess, Guesser, Levels, NoToken, Posts, Reader, Source, TerminalSet, Token, skipped_between,
    },
    limits::Limit,
    tables::{Lexeme, Lookahead, Mode, Skipped, Start, Symbol, Tables},
};

use super::sentence::{Noted, Sentence, Twins};

/// A text of which more may come.
pub(super) trait Growing {
    /// What has come so far, from [`base`](Self::base) on.
    fn text(&self) -> &str;

    /// The offset of `text` in the input.
    fn base(&self) -> usize;

    /// Whether the input ends with `text`.
    fn has_ended(&self) -> bool;

    /// Waits until the text has grown or ended. It is false if that has failed.
    fn grow(&mut self) -> bool;
}

impl Growing for &str {
    #[inline(always)]
    fn text(&self) -> &str {
        self
    }

    #[inline]
    fn base(&self) -> usize {
        0
    }

    #[inline(always)]
    fn has_ended(&self) -> bool {
        true
    }

    #[inline]
    fn grow(&mut self) -> bool {
        true
    }
}

/// A source that waits for more text only where the grammar could take it.
pub(super) struct Scout<'a, T> {
    tables: &'a Tables<'a>,
    text: &'a mut T,
    levels: &'a mut Levels,
    pub(super) sentence: &'a mut Sentence,
    /// The token before the sentence, which the lexer sees in place of `BEGIN`.
    before: Token,
    /// The last token that the end of input was read after.
    last: Token,
    /// The lexer's memory of this text. It cannot borrow the text, which grows.
    guesser: Guesser<'a, 'static>,
    posts: Posts,
    most_tokens: usize,
    /// Why the tokens could not all be noted.
    limit: Option<Limit>,
}

impl<'a, T: Growing> Scout<'a, T> {
    pub(super) fn new(
        tables: &'a Tables<'a>,
        text: &'a mut T,
        levels: &'a mut Levels,
        sentence: &'a mut Sentence,
        before: Token,
    ) -> Self {
        let before = Token { index: 0, twin: None, ..before };
        let (guesser, posts) = (Guesser::new(tables, ""), Posts::new());
        Scout {
            tables,
            text,
            levels,
            sentence,
            before,
            last: before,
            guesser,
            posts,
            most_tokens: 0,
            limit: None,
        }
    }

    /// Reads as far as the grammar can. Gives the last token, and whether the input ends with a sentence there.
    pub(super) fn run<I: Inlined>(
        &mut self,
        engine: &mut Engine,
        start: Start<'_>,
    ) -> Result<(Token, bool), Error> {
        self.sentence.twins.clear();
        self.most_tokens = engine.limits.memory / size_of::<Noted>();
        let (last, is_accepted) = match engine.run::<I>(start, self, &mut Discard, Goal::Verdict) {
            Ok(()) => (self.last, true),
            Err(Stop::Stuck { last }) => (last, false),
            Err(Stop::Halt(Halt::Limit(limit, span))) => return Err(engine.limits.error(limit, span)),
            Err(Stop::Halt(_)) => unreachable!("a verdict builds nothing"),
        };
        let last = self.note(last);
        if let Some(limit) = self.limit {
            return Err(engine.limits.error(limit, Span::new(last.span.end, last.span.end)));
        }
        self.align_layout_tokens();
        Ok((last, is_accepted))
    }

    /// A `Newline` that did not wait for the next line does not start at the next token yet.
    fn align_layout_tokens(&mut self) {
        let (lexer, tokens) = (&self.tables.lexer, &mut self.sentence.tokens);
        for index in (1..tokens.len()).rev().take_while(|_| lexer.layout.is_some()) {
            if lexer.is_layout(tokens[index - 1].terminal) {
                tokens[index - 1].start = tokens[index].start;
            }
        }
    }

    /// Notes for tests the token that really follows `last`, as far as they can tell tokens apart.
    pub(super) fn note_following(&mut self, last: Token) {
        let (lexer, lookaheads) = (&self.tables.lexer, &self.tables.lookaheads);
        let conditions = |terminal: Symbol, skipped| {
            lookaheads.conditions(lookaheads.numbering.of(terminal.index(), skipped))
        };
        let next = self.peek(last, |terminal| {
            terminal == Symbol::END
                || lexer.is_layout(terminal)
                || lexer.literal(terminal).is_some()
                || Skipped::ALL.iter().any(|&it| conditions(terminal, it) != conditions(Symbol::UNKNOWN, it))
        });
        let lookahead = self.lookahead(last, next);
        self.sentence.lookaheads.push(lookahead);
    }

    /// Whether all of the token after `last` has come, as far as a guess can tell.
    pub(super) fn has_following(&mut self, last: Token) -> bool {
        self.text.has_ended() || self.guess_any(last).is_some()
    }

    /// Waits for the token after `last`, and says whether it is the end of input.
    pub(super) fn wait_for_following(&mut self, last: Token) -> bool {
        let ends = self.peek(last, |terminal| terminal == Symbol::END).terminal == Symbol::END;
        let lexer = &self.tables.lexer;
        self.peek(last, |terminal| !lexer.is_immediate(Lexeme(terminal.0)));
        ends
    }

    /// The token after `last` among the `candidates`, or else an empty `UNKNOWN` after the skipped text.
    fn peek(&mut self, last: Token, candidates: impl Fn(Symbol) -> bool) -> Token {
        let mut takes = TerminalSet::new();
        takes.reset(self.tables.terminals());
        let terminals = [Symbol::END]
            .into_iter()
            .chain((Symbol::BUILT_IN..self.tables.terminals()).map(Symbol::from_index));
        terminals.filter(|&terminal| candidates(terminal)).for_each(|terminal| takes.insert(terminal));
        self.read_settled(last, &takes, true)
            .unwrap_or_else(|at| Token::new(Symbol::UNKNOWN, Span::new(at, at)))
    }

    /// Notes a token that the engine reads on from, and gives it as the lexer knows it.
    ///
    /// The engine may also read on from a token that it only tries. But it then comes back with the one that it
    /// has taken, so each token replaces all that were noted from its place on.
    #[inline(always)]
    fn note(&mut self, token: Token) -> Token {
        let Token { index, terminal, .. } = token;
        let (token, origin) = (self.as_lexed(token), self.before.span.end);
        let (start, end) = (token.span.start.saturating_sub(origin), token.span.end - origin);
        if index >= self.most_tokens || start.max(end) > u32::MAX as usize {
            self.limit = Some(if index >= self.most_tokens { Limit::Memory } else { Limit::Size });
        }
        self.sentence.tokens.truncate(index);
        self.sentence.tokens.push(Noted { terminal, start: start as u32, end: end as u32 });
        if self.tables.lookaheads.has_tests() {
            self.note_lookahead(token);
        }
        token
    }

    /// Notes what tests see of the token that was noted last.
    fn note_lookahead(&mut self, token: Token) {
        let lookahead = token.index.checked_sub(1).map_or(Lookahead::plain(Symbol::BEGIN), |index| {
            let Token { terminal, span, .. } = self.sentence.token(index);
            let span = Span::new(span.start + self.before.span.end, span.end + self.before.span.end);
            let last = Token { index, ..Token::new(terminal, span) };
            self.lookahead(last, Token { terminal: self.sentence.token(token.index).terminal, ..token })
        });
        self.sentence.lookaheads.truncate(token.index);
        self.sentence.lookaheads.push(lookahead);
    }

    fn note_twins(&mut self, token: Token, twin: Symbol) {
        let (start, twins) = ((token.span.start - self.before.span.end) as u32, &mut self.sentence.twins);
        if let Err(place) = twins.binary_search_by_key(&start, |twins| twins.start) {
            twins.insert(place, Twins { start, readings: [token.terminal, twin] });
        }
    }

    /// The token itself, or for `BEGIN`, the one before the sentence.
    #[inline(always)]
    fn as_lexed(&self, token: Token) -> Token {
        if token.index == 0 { self.before } else { token }
    }

    /// Numbers the token that was read after `after`.
    #[inline(always)]
    fn number(&mut self, after: Token, token: Token) -> Option<Token> {
        if token.terminal == Symbol::END {
            self.last = after;
        }
        self.limit.is_none().then_some(Token { index: after.index + 1, ..token })
    }

    fn read_lookahead(&mut self, token: Token, skipped: Skipped, is_whole: bool) -> Option<Lookahead> {
        Reader::new(self.tables, self.text.text(), self.text.base()).lookahead(
            self.levels,
            token,
            skipped,
            is_whole,
        )
    }

    /// A guess among all tokens. Where a sentence ends, the next token is often in no narrower mode.
    #[cold]
    fn guess_any(&mut self, after: Token) -> Option<Guess> {
        self.may_guess(after).then(|| self.guess_settled::<Interpreted>(after, Mode::ALL))?
    }

    fn read_taken(&mut self, after: Token, takes: &TerminalSet, may_wait: bool) -> Option<Token> {
        let after = self.note(after);
        // Where nothing could continue the sentence, it does not wait for what comes next.
        takes.iter().find(|terminal| terminal.index() >= Symbol::BUILT_IN)?;
        let token = self.read_settled(after, takes, may_wait).ok()?;
        self.guesser.overrule(token.next_offset());
        if let Some(twin) = token.twin {
            self.note_twins(token, twin);
        }
        self.number(after, token)
    }

    #[inline(always)]
    fn guess_settled<I: Inlined>(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        let (text, has_ended) = (self.text.text(), self.text.has_ended());
        let mut guesser = self.guesser.over(text, has_ended);
        let guess = guesser.guess::<I>(self.levels, after, mode);
        self.guesser = guesser.over("", false);
        guess.filter(|guess| guess.token.span.end < text.len() || has_ended)
    }

    /// The next token, once no further text can change it. If there is none, this gives where it would start.
    fn read_settled(&mut self, after: Token, takes: &TerminalSet, may_wait: bool) -> Result<Token, usize> {
        let mut cursor = Cursor::new();
        cursor.follow(after);
        loop {
            let mut reader = Reader::new(self.tables, self.text.text(), self.text.base());
            mem::swap(&mut reader.posts, &mut self.posts);
            let outcome = if self.text.has_ended() {
                let token = reader.read(&mut cursor, self.levels, takes).ok();
                Some(token.or_else(|| reader.read_at_end(&mut cursor, self.levels, takes)))
            } else {
                match reader.read_settled(&mut cursor, self.levels, takes) {
                    Ok(token) => Some(Some(token)),
                    Err(NoToken::Ends) => None,
                    // What would be a token if the text ended here may still become one.
                    Err(NoToken::Stuck) => (reader.read(&mut cursor.clone(), self.levels, takes)
                        == Err(NoToken::Stuck))
                    .then_some(None),
                }
            };
            if let Some(token) = outcome {
                self.posts = reader.posts;
                return token.ok_or(cursor.start);
            }
            if !(may_wait && self.text.grow()) {
                return Err(cursor.start);
            }
        }
    }
}

impl<T: Growing> Source for Scout<'_, T> {
    fn guess(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        self.guess_inlined::<Interpreted>(after, mode)
    }

    #[inline(always)]
    fn guess_inlined<I: Inlined>(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        let after = self.note(after);
        let guess = self.guess_settled::<I>(after, mode).or_else(|| self.guess_any(after))?;
        Some(Guess { token: self.number(after, guess.token)?, ..guess })
    }

    #[inline]
    fn lookahead(&mut self, last: Token, next: Token) -> Lookahead {
        let tables = &self.tables.lookaheads;
        if !tables.has_tests() {
            return Lookahead::plain(next.terminal);
        }
        let skipped = skipped_between(self.tables, self.text.text(), self.as_lexed(last), next);
        self.read_lookahead(next, skipped, self.text.has_ended()).unwrap_or_else(|| {
            // The token may begin a pair that a test looks for.
            self.wait_for_following(next);
            self.read_lookahead(next, skipped, true).expect("a whole text leaves no doubt")
        })
    }

    #[inline]
    fn may_guess(&self, after: Token) -> bool {
        self.guesser.over(self.text.text(), false).is_thrifty(after.span.end)
    }

    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        self.read_taken(after, takes, true)
    }

    fn read_among(&mut self, after: Token, superset: &TerminalSet) -> Option<Token> {
        self.read_taken(after, superset, false).inspect(|&token| self.guesser.note_guess(token))
    }
}
