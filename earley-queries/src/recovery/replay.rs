//! Reads the input once more with a repair's edits, for its tokens and its errors.

use alloc::vec::Vec;

use earley_runtime::{Error, ErrorKind, Span, lexer::Token, limits::Limit, tables::Symbol};

use super::{
    attempt::Change,
    edit::{Cost, Edit},
    ending::Endings,
    reader::{Next, Point, Reader},
    search::Repair,
    states::State,
};

/// About what an error takes, with its lists of words.
const ERROR_BYTES: usize = 512;

/// An input after its repair.
pub(super) struct Repaired {
    /// A sentence, if one was found. A token from a list keeps its index there, and an inserted one has none
    /// that is in range.
    pub(super) tokens: Option<Vec<Token>>,
    /// They have no line or column yet.
    pub(super) errors: Vec<Error>,
    /// How many tokens it drops, inserts or covers.
    pub(super) cost: usize,
    /// For each error that has edits, the point after the last of them.
    mended: Vec<Point>,
}

impl Repaired {
    /// If an action has failed on the repaired text, the point after the edits that are nearest to it.
    pub(super) fn to_blame_for(&self, failure: &Error) -> Option<Point> {
        let Span { start, end } = failure.span();
        let nearest = self.mended.iter().min_by_key(|point| point.at.abs_diff(point.at.max(start).min(end)));
        nearest.copied().filter(|_| failure.kind() == ErrorKind::Invalid)
    }
}

pub(super) struct Replay<'r, 'a> {
    reader: &'r mut Reader<'a>,
    point: Point,
    tokens: Vec<Token>,
    /// The state before each token.
    states: Vec<State>,
    errors: Vec<Error>,
    /// Whether the last token is an `#[error]` variant that grows by what is dropped next.
    covering: bool,
}

impl<'r, 'a> Replay<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>, point: Point) -> Self {
        Replay { reader, point, tokens: Vec::new(), states: Vec::new(), errors: Vec::new(), covering: false }
    }

    pub(super) fn run(mut self, repair: &Repair, endings: &mut Endings) -> Result<Repaired, Limit> {
        let mut mended = Vec::new();
        for &change in &repair.changes {
            self.read_to(change.at)?;
            self.errors.extend(change.error.map(|stop| self.reader.explain(stop)));
            self.apply(change)?;
            mended.truncate(self.errors.len().saturating_sub(1));
            mended.push(self.point);
        }
        self.read_to(usize::MAX)?;
        self.errors.extend(repair.last_error.map(|stop| self.reader.explain(stop)));
        let ending = self.finish(endings)?;
        let cost = repair.changes.len().saturating_add(ending.tokens as usize);
        Ok(Repaired {
            tokens: (ending != Cost::NEVER).then_some(self.tokens),
            errors: self.errors,
            cost,
            mended,
        })
    }

    fn read_to(&mut self, at: usize) -> Result<(), Limit> {
        while self.point.at < at
            && let Next::Token(token, next) = self.reader.next(self.point)?
        {
            self.push(token, next)?;
        }
        Ok(())
    }

    fn apply(&mut self, Change { edit, .. }: Change) -> Result<(), Limit> {
        if let Edit::Insert(terminal) = edit {
            return self.insert(terminal, self.gap(), self.point.at);
        }
        let (token, at) = self.reader.skip(self.point)?.expect("the search has read this token");
        if edit == Edit::Cover {
            return self.insert(Symbol::ERROR, token.span, at);
        }
        if let Some(cover) = self.tokens.last_mut().filter(|_| self.covering) {
            cover.span.end = token.span.end;
        }
        self.point.at = at;
        Ok(())
    }

    /// Ends the sentence, after dropping as many of its last tokens as make that cheapest. Gives that cost.
    fn finish(&mut self, endings: &mut Endings) -> Result<Cost, Limit> {
        self.states.push(self.point.state);
        let (mut least, mut kept, mut dropped) = (Cost::NEVER, 0, Cost::FREE);
        for (count, &state) in self.states.iter().enumerate().rev() {
            if dropped >= least {
                break;
            }
            let cost = dropped + endings.cost(&mut self.reader.states, state)?;
            if cost < least {
                (least, kept) = (cost, count);
            }
            dropped = dropped + Cost::PLAIN;
        }
        if least == Cost::NEVER {
            return Ok(least);
        }
        self.tokens.truncate(kept);
        // A small grammar can have a shortest sentence that is very long.
        self.reader.states.check_memory((kept + least.tokens as usize).saturating_mul(size_of::<Token>()))?;
        let gap = self.gap();
        let ending = endings.terminals(self.reader.states.tables, self.states[kept]);
        self.tokens.extend(ending.map(|terminal| inserted(terminal, gap)));
        Ok(least)
    }

    fn insert(&mut self, terminal: Symbol, span: Span, at: usize) -> Result<(), Limit> {
        let state = self.reader.states.advance(self.point.state, terminal)?;
        self.push(inserted(terminal, span), Point { at, state })
    }

    fn push(&mut self, token: Token, next: Point) -> Result<(), Limit> {
        self.tokens.push(token);
        self.states.push(self.point.state);
        (self.point, self.covering) = (next, token.terminal == Symbol::ERROR);
        if self.tokens.len().is_multiple_of(256) {
            let held =
                size_of_val(&*self.tokens) + size_of_val(&*self.states) + self.errors.len() * ERROR_BYTES;
            self.reader.states.check_memory(held)?;
        }
        Ok(())
    }

    /// Where an inserted token lies: at the end of the one before.
    fn gap(&self) -> Span {
        let end = self.tokens.last().map_or(0, |last| last.span.end);
        Span { start: end, end }
    }
}

fn inserted(terminal: Symbol, span: Span) -> Token {
    Token { index: usize::MAX, ..Token::new(terminal, span) }
}
