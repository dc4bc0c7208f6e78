//! Reads the input from any place, in any state.
//!
//! A place is the end of a token in a text, and an index in a list of tokens.

use alloc::{vec, vec::Vec};

use earley_runtime::{
    Error, Span,
    lexer::{Guess, Input, ListSource, Source, TerminalSet, TextSource, Token},
    limits::{Limit, Limits},
    tables::{Lexeme, Mode, Symbol, Tables},
};

use super::states::{State, States};

/// A search reads the same few tokens again and again, so this many are remembered.
const REMEMBERED: usize = 512;

/// A place in the input, and the state there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Point {
    pub(super) at: usize,
    pub(super) state: State,
}

/// What comes after a point.
pub(super) enum Next {
    Token(Token, Point),
    /// The end of a sentence.
    End,
    /// Nothing that the grammar takes.
    Stuck,
}

pub(super) struct Reader<'a> {
    pub(super) states: States<'a>,
    source: &'a mut dyn Source,
    input: Input<'a>,
    /// Every terminal that means something out of its place.
    anything: TerminalSet,
    takes: TerminalSet,
    guesses: Vec<Option<(usize, Option<Guess>)>>,
    strays: Vec<Option<(usize, Token)>>,
    /// The furthest token so far: where it ends, and its span.
    furthest: (usize, Span),
    /// How many tokens have been the furthest.
    pub(super) progress: usize,
}

/// Calls `work` with a reader of `input`, and words the limit that it reaches.
pub(super) fn with_reader<T>(
    tables: &Tables<'_>,
    input: Input<'_>,
    limits: &Limits,
    work: impl FnOnce(&mut Reader<'_>) -> Result<T, Limit>,
) -> Result<T, Error> {
    let source: &mut dyn Source = match input {
        Input::Text(text) => &mut TextSource::new(tables, text),
        Input::Tokens { tokens, text } => &mut ListSource::new(tables, tokens, text),
    };
    let mut anything = TerminalSet::default();
    anything.reset(tables.terminals());
    let terminals = (0..tables.terminals()).map(Symbol::from_index);
    terminals
        .filter(|terminal| !tables.lexer.is_immediate(Lexeme(terminal.0)))
        .for_each(|it| anything.insert(it));
    let mut reader = Reader {
        states: States::new(tables, limits),
        source,
        input,
        anything,
        takes: TerminalSet::default(),
        guesses: vec![None; REMEMBERED],
        strays: vec![None; REMEMBERED],
        furthest: (0, Span::default()),
        progress: 0,
    };
    work(&mut reader).map_err(|limit| limits.error(limit, reader.furthest.1).located(input.text()))
}

impl Reader<'_> {
    /// Reads one token, just as a parse would.
    #[inline]
    pub(super) fn next(&mut self, point: Point) -> Result<Next, Limit> {
        if let Some(Guess { token, contested }) = self.guess(point.at) {
            match self.take(point, token)? {
                Next::Stuck if contested => {}
                next => return Ok(next),
            }
        }
        self.states.takes(point.state, &mut self.takes);
        self.states.spend(8)?;
        self.source
            .read(self.before(point.at), &self.takes)
            .map_or(Ok(Next::Stuck), |token| self.take(point, token))
    }

    /// The tokens that can be read at a point by the whole state or by a part of it, each winning over those
    /// after it. None is one that only means something right after another.
    pub(super) fn candidates(&mut self, point: Point) -> Vec<Token> {
        self.states.takes(point.state, &mut self.takes);
        self.takes.keep_only(&self.anything);
        self.takes.remove(Symbol::END);
        let mut tokens = Vec::new();
        while let Some(token) = self.source.read(self.before(point.at), &self.takes) {
            self.takes.remove(token.terminal);
            tokens.push(token);
        }
        tokens
    }

    #[inline]
    pub(super) fn take(&mut self, point: Point, token: Token) -> Result<Next, Limit> {
        if token.terminal == Symbol::END {
            return Ok(if self.takes(point.state).contains(Symbol::END) { Next::End } else { Next::Stuck });
        }
        let state = self.states.read(point.state, token)?;
        Ok(if state == State::DEAD {
            Next::Stuck
        } else {
            Next::Token(token, Point { at: self.pass(token), state })
        })
    }

    #[inline]
    fn guess(&mut self, at: usize) -> Option<Guess> {
        let before = self.before(at);
        match &mut self.guesses[at % REMEMBERED] {
            Some((place, guess)) if *place == at => *guess,
            slot => {
                let guess =
                    self.source.may_guess(before).then(|| self.source.guess(before, Mode::ALL)).flatten();
                slot.insert((at, guess)).1
            }
        }
    }

    /// The token after a point, whether or not the grammar takes it, and the place after that.
    pub(super) fn skip(&mut self, point: Point) -> Result<Option<(Token, usize)>, Limit> {
        Ok(match self.next(point)? {
            Next::Token(token, next) => Some((token, next.at)),
            Next::End | Next::Stuck => self.stray(point.at),
        })
    }

    /// The token after a place, read without regard to the grammar, and the place after that.
    pub(super) fn stray(&mut self, at: usize) -> Option<(Token, usize)> {
        let before = self.before(at);
        let token = match &mut self.strays[at % REMEMBERED] {
            Some((place, token)) if *place == at => *token,
            slot => slot.insert((at, self.source.stray(before, &self.anything))).1,
        };
        (token.terminal != Symbol::END).then(|| (token, self.pass(token)))
    }

    /// The error of a parse that is stuck at `point`, with no line or column yet.
    pub(super) fn explain(&mut self, point: Point) -> Error {
        self.states.takes(point.state, &mut self.takes);
        self.source.explain(self.before(point.at), &self.takes)
    }

    /// The terminals that the grammar takes in `state`.
    pub(super) fn takes(&mut self, state: State) -> &TerminalSet {
        self.states.takes(state, &mut self.takes);
        &self.takes
    }

    /// A token that ends at a place, as far as a source cares.
    #[inline]
    fn before(&self, at: usize) -> Token {
        match (self.input, at.checked_sub(1)) {
            (_, None) => Token::BEGIN,
            (Input::Text(_), _) => Token::new(Symbol::UNKNOWN, Span { start: at, end: at }),
            (Input::Tokens { tokens, .. }, Some(index)) => Token { index, ..tokens[index] },
        }
    }

    /// The place after `token`.
    #[inline]
    fn pass(&mut self, token: Token) -> usize {
        let at = if matches!(self.input, Input::Text(_)) { token.span.end } else { token.index + 1 };
        if at > self.furthest.0 {
            self.furthest = (at, token.span);
            self.progress += 1;
            self.states.earn(1);
        }
        at
    }
}
