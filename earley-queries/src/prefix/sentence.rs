//! The tokens of a sentence that ends within a text, and the passes over them.

use alloc::vec::Vec;

use earley_runtime::{
    Error, ErrorKind, Span,
    builder::{Builder, Built, Discard},
    engine::{
        Engine,
        run::{Goal, Stop},
    },
    forest::Halt,
    general::{Sets, sets::Finished},
    inlined::Inlined,
    lexer::{Guess, Input, Source, TerminalSet, Token},
    limits::Limit,
    tables::{ActionId, Conditions, Lookahead, Mode, StackId, Start, Symbol, Tables},
};

/// A token in 12 bytes. Its offsets count from the end of the token before the sentence.
#[derive(Clone, Copy, Debug)]
pub(super) struct Noted {
    pub(super) terminal: Symbol,
    pub(super) start: u32,
    pub(super) end: u32,
}

/// The two readings of the token at `start`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Twins {
    pub(super) start: u32,
    pub(super) readings: [Symbol; 2],
}

/// Tokens that the grammar has taken. A token's `index` is its place here, and `BEGIN` is the first.
#[derive(Debug, Default)]
pub struct Sentence {
    pub(super) tokens: Vec<Noted>,
    /// The soft keywords that were read in two ways, in the order of the text. The engine may have taken only
    /// the reading that goes on further, but a shorter sentence may end with the other.
    pub(super) twins: Vec<Twins>,
    /// In a grammar with tests: what they see of each token, and then of the one that really follows.
    pub(super) lookaheads: Vec<Lookahead>,
}

impl Sentence {
    /// The offset at which its last token ends.
    #[inline]
    pub fn end(&self) -> usize {
        self.tokens.last().map_or(0, |last| last.end as usize)
    }

    /// Reports its one reading to `builder`. `text` begins with it, and goes on at least to the next token.
    /// The builder gets the spans of rules moved by `offset`, and an error's is not moved.
    #[inline]
    pub fn build<I: Inlined>(
        &self,
        engine: &mut Engine,
        start: Start<'_>,
        text: &str,
        offset: usize,
        builder: &mut impl Builder,
    ) -> Result<(), Error> {
        let outcome = engine.run::<I>(
            start,
            &mut self.source(start.tables),
            &mut Moved { builder, offset },
            Goal::value(),
        );
        outcome.map_err(|stop| self.explain(engine, start, text, stop).located(Some(text)))
    }

    /// Whether the grammar accepts it.
    #[inline]
    pub(super) fn is_complete(&self, engine: &mut Engine, start: Start<'_>) -> Result<bool, Error> {
        match self.check(engine, start, Goal::Verdict) {
            Err(Stop::Halt(Halt::Limit(limit, span))) => Err(engine.limits.error(limit, span)),
            verdict => Ok(verdict.is_ok()),
        }
    }

    /// Drops tokens from its end until it is complete, and says whether it ever is.
    #[inline]
    pub(super) fn back_up(&mut self, engine: &mut Engine, start: Start<'_>) -> Result<bool, Error> {
        let (tables, mut longest) = (start.tables, None);
        self.at_each_token(engine, start, |sets, finished, index| {
            let end = self.token(self.tokens.len());
            if sets.step_to(tables, finished, end, self.lookahead(index + 1, Symbol::END))? {
                longest = Some(index);
            }
            Ok(())
        })?;
        Ok(longest.map(|last| self.tokens.truncate(last + 1)).is_some())
    }

    /// Whether a test or a fallback can stand after its last token, so that what follows makes a difference.
    #[inline]
    pub(super) fn may_end_in_test(&self, engine: &mut Engine, start: Start<'_>) -> Result<bool, Error> {
        let (tables, mut has_test) = (start.tables, false);
        self.at_each_token(engine, start, |sets, finished, index| {
            if index + 1 == self.tokens.len() {
                sets.make_set(tables, finished, Lookahead::ANY, Conditions::ALL)?;
                let is_tested = |symbol| tables.is_nullable(symbol) && tables.empty(symbol).is_conditional();
                has_test = sets.fresh.iter().any(|item| is_tested(item.awaits));
            }
            Ok(())
        })?;
        Ok(has_test)
    }

    /// Runs the general loop over the tokens, and lets `ask` try steps after each. It gets the token's index.
    fn at_each_token(
        &self,
        engine: &mut Engine,
        start: Start<'_>,
        mut ask: impl FnMut(&mut Sets, Finished, usize) -> Result<(), Limit>,
    ) -> Result<(), Error> {
        let limits = engine.limits.clone();
        let sets = engine.sets();
        sets.begin(start, limits.clone());
        for index in 0..self.tokens.len() {
            let (last, next) = (self.token(index), self.token(index + 1));
            let mut step = || {
                let finished = sets.scan(last);
                ask(sets, finished, index)?;
                if next.terminal != Symbol::END {
                    sets.step_to(start.tables, finished, next, self.lookahead(next.index, next.terminal))?;
                    sets.commit(start.tables)?;
                }
                Ok(())
            };
            step().map_err(|limit| limits.error(limit, Span::of_node(last.span.start, last.span.end)))?;
        }
        Ok(())
    }

    /// As for `parse`, a syntax error wins, then an ambiguity, then the first value that was not built.
    #[cold]
    #[inline]
    fn explain(&self, engine: &mut Engine, start: Start<'_>, text: &str, stop: Stop) -> Error {
        let stop = match stop {
            Stop::Halt(Halt::Failed(..)) => self.check(engine, start, Goal::value()).err().unwrap_or(stop),
            _ => stop,
        };
        let stop = match stop {
            Stop::Halt(Halt::Ambiguous) => self.check(engine, start, Goal::Verdict).err().unwrap_or(stop),
            _ => stop,
        };
        match stop {
            Stop::Stuck { .. } => syntax_error(engine, start, text, self.end()),
            Stop::Halt(Halt::Limit(limit, span)) => engine.limits.error(limit, span),
            Stop::Halt(Halt::Failed(failure, span)) => failure.at(span, &engine.limits),
            Stop::Halt(Halt::Ambiguous) => match self.check(engine, start, Goal::Forest) {
                Ok(()) => {
                    let forest = engine.take_forest(start, Input::Text(text));
                    forest.map_or_else(|error| error, |forest| forest.ambiguous_error(Some(text)))
                }
                Err(stop) => self.explain(engine, start, text, stop),
            },
        }
    }

    #[inline]
    fn check(&self, engine: &mut Engine, start: Start<'_>, goal: Goal) -> Result<(), Stop> {
        engine.run_dynamic(start, &mut self.source(start.tables), &mut Discard, goal)
    }

    #[inline]
    fn source<'s>(&'s self, tables: &'s Tables<'s>) -> Replay<'s> {
        let guessable = self.tokens.len() + usize::from(!tables.lookaheads.has_tests());
        Replay { tables, sentence: self, guessable }
    }

    /// The token with this index, or after the last, the end of input.
    #[inline(always)]
    pub(super) fn token(&self, index: usize) -> Token {
        let Some(&Noted { terminal, start, end }) = self.tokens.get(index) else {
            return Token { index, ..Token::new(Symbol::END, Span::new(self.end(), self.end())) };
        };
        let token = Token { index, ..Token::new(terminal, Span::new(start as usize, end as usize)) };
        match self
            .twins
            .binary_search_by_key(&start, |twins| twins.start)
            .map(|place| self.twins[place].readings)
        {
            Ok([first, second]) if terminal == first || terminal == second => {
                Token { terminal: first, twin: Some(second), ..token }
            }
            _ => token,
        }
    }

    #[inline(always)]
    fn lookahead(&self, index: usize, terminal: Symbol) -> Lookahead {
        self.lookaheads.get(index).copied().unwrap_or(Lookahead::plain(terminal))
    }
}

/// The error of a text that does not begin with a sentence, and whose tokens the grammar takes up to `end`.
#[cold]
#[inline]
pub(super) fn syntax_error(engine: &mut Engine, start: Start<'_>, text: &str, end: usize) -> Error {
    // A record can be refused for what precedes it, such as an indentation, and yet be a sentence alone.
    engine.recognize(start, Input::Text(text)).err().unwrap_or_else(|| {
        let message = "no sentence can begin or end here".into();
        Error::new(ErrorKind::Unexpected, Span::new(end, end), message)
    })
}

/// A sentence's tokens, and then the end of input. Tests see there the token that really follows.
struct Replay<'s> {
    tables: &'s Tables<'s>,
    sentence: &'s Sentence,
    /// How many tokens may be guessed. Only the general loop can test one token and take another.
    guessable: usize,
}

impl Source for Replay<'_> {
    #[inline(always)]
    fn guess(&mut self, after: Token, _: Mode) -> Option<Guess> {
        let token = self.sentence.token(after.index + 1);
        (token.twin.is_none() && token.index < self.guessable).then_some(Guess { token, contested: false })
    }

    #[inline(always)]
    fn lookahead(&mut self, _: Token, next: Token) -> Lookahead {
        let lookahead = self.sentence.lookahead(next.index, next.terminal);
        let is_second_reading = self.sentence.token(next.index).twin == Some(next.terminal);
        if is_second_reading { self.tables.lookaheads.read_as(lookahead, next.terminal) } else { lookahead }
    }

    #[inline]
    fn may_guess(&self, _: Token) -> bool {
        true
    }

    #[inline]
    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        let token = self.sentence.token(after.index + 1);
        Some(match token.twin {
            Some(twin) if !takes.contains(twin) => Token { twin: None, ..token },
            Some(twin) if !takes.contains(token.terminal) => Token { terminal: twin, twin: None, ..token },
            _ => token,
        })
    }
}

/// Moves the spans of rules, so that they count from the start of the input. A token's span serves only to
/// find its text.
struct Moved<'b, B> {
    builder: &'b mut B,
    offset: usize,
}

impl<B: Builder> Builder for Moved<'_, B> {
    #[inline(always)]
    fn token(&mut self, action: ActionId, token: Token) -> Built {
        self.builder.token(action, token)
    }

    #[inline(always)]
    fn reduce(&mut self, action: ActionId, span: Span) -> Built {
        self.builder.reduce(action, Span::new(span.start + self.offset, span.end + self.offset))
    }

    fn merge(&mut self, action: ActionId, readings: usize) -> Built {
        self.builder.merge(action, readings)
    }

    fn shelve(&mut self, stack: StackId) -> usize {
        self.builder.shelve(stack)
    }

    fn unshelve(&mut self, stack: StackId, place: usize, last: bool) {
        self.builder.unshelve(stack, place, last);
    }

    fn discard(&mut self, stack: StackId, place: usize) {
        self.builder.discard(stack, place);
    }
}
