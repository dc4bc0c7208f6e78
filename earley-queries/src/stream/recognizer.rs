//! A stream over any tables.
//!
//! The chart holds only tokens that no further text can change; the text after them waits, with the
//! lexer's state, for the next chunk. A question about the text so far reads that rest as if it were the
//! end, and is undone. The text is viable between calls.

use alloc::{collections::VecDeque, string::String, vec::Vec};

use earley_runtime::{
    Error, ErrorKind, Span,
    error::Position,
    general::Sets,
    lexer::{Cursor, Levels, NoToken, Reader, Token},
    limits::{Limit, Limits},
    shared::{Shared, Weak},
    sorting::Sorting,
    tables::{Start, Symbol, Tables},
};

use super::{
    Checkpoint, StaleCheckpoint,
    pass::{Pass, Progress},
};
use crate::stream::trail::{Mark, Trail};

/// Recognises a text that comes in chunks. `Stream` documents its calls.
#[derive(Debug)]
pub struct Recognizer<'t> {
    tables: &'t Tables<'t>,
    limits: Limits,
    sets: Sets,
    trail: Trail,
    /// The input from `base` on: what is unread, now or at some checkpoint, and perhaps more.
    text: String,
    base: usize,
    progress: Progress,
    /// It only grows, so it serves every checkpoint.
    levels: Levels,
    /// Lines are counted up to here, which is no later than the unread text.
    counted: Counted,
    /// Oldest first, each with a longer text than the one before.
    checkpoints: VecDeque<Weak<Moment>>,
}

/// An offset in the input, and its line and column.
#[derive(Clone, Copy, Debug)]
struct Counted {
    offset: usize,
    position: Position,
}

/// All that it takes to return to a stream's earlier state.
#[derive(Debug)]
pub(super) struct Moment {
    mark: Mark,
    /// The length of the input.
    pub(super) length: usize,
    /// What the offsets in `progress` count from.
    base: usize,
    progress: Progress,
    counted: Counted,
}

impl<'t> Recognizer<'t> {
    /// Starts with no text.
    #[inline]
    pub fn new(start: Start<'t>, limits: Limits) -> Self {
        Recognizer::with_buffers(start, limits, Sets::new())
    }

    /// Starts with no text, in the buffers of an earlier call.
    #[inline]
    pub fn with_buffers(start: Start<'t>, limits: Limits, mut sets: Sets) -> Self {
        sets.begin(start, limits.clone());
        Recognizer {
            tables: start.tables,
            limits,
            sets,
            trail: Trail::default(),
            text: String::new(),
            base: 0,
            progress: Progress { last: Token::BEGIN, cursor: Cursor::new() },
            levels: Levels::new(),
            counted: Counted { offset: 0, position: Position::START },
            checkpoints: VecDeque::new(),
        }
    }

    /// Gives up its buffers, for a later call.
    #[inline]
    pub fn into_buffers(self) -> Sets {
        self.sets
    }

    /// Adds a chunk, unless the text is then no longer viable.
    #[inline]
    pub fn feed(&mut self, chunk: &str) -> Result<(), Error> {
        if chunk.is_empty() {
            return Ok(());
        }
        self.forget();
        let before = self.moment();
        self.text.push_str(chunk);
        if let Err(mut error) = self.read() {
            if self.tables.lookaheads.has_tests() && error.kind() != ErrorKind::Limit {
                // What can follow the first token of a pair is known only before that token is taken.
                self.restore(&before);
                self.text.push_str(chunk);
                error = self.check_viable().err().unwrap_or(error);
            }
            let error = self.locate(error);
            self.restore(&before);
            return Err(error);
        }
        self.count_lines();
        Ok(())
    }

    /// Whether the text so far is a sentence.
    #[inline]
    pub fn is_complete(&mut self) -> Result<bool, Error> {
        self.at_the_end(|pass| pass.take_end())
            .and_then(|answer| answer)
            .map_err(|limit| self.locate(self.limit_error(limit)))
    }

    /// The tokens that can come next or finish the text, and their starts, sorted by name and then start.
    #[inline]
    pub fn expected(&mut self) -> Result<Vec<(Symbol, usize)>, Error> {
        let mut tokens = self
            .at_the_end(|pass| pass.reader.expected(&pass.progress.cursor, pass.sets.takes()))
            .map_err(|limit| self.locate(self.limit_error(limit)))?;
        tokens.order_by(|&(token, start)| (self.tables.name(token), start));
        tokens.dedup_by_key(|&mut (token, start)| (self.tables.name(token), start));
        Ok(tokens)
    }

    /// Notes the text so far.
    #[inline]
    pub fn checkpoint(&mut self) -> Checkpoint {
        while let Some(latest) = self.checkpoints.back() {
            match latest.upgrade() {
                Some(latest) if latest.length == self.length() => return Checkpoint(latest),
                Some(_) => break,
                None => self.checkpoints.pop_back(),
            };
        }
        let moment = Shared::new(self.moment());
        self.checkpoints.push_back(Shared::downgrade(&moment));
        Checkpoint(moment)
    }

    /// Drops the text that came after a checkpoint.
    #[inline]
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), StaleCheckpoint> {
        let place = self.checkpoints.iter().rposition(|held| held.as_ptr() == Shared::as_ptr(&checkpoint.0));
        self.checkpoints.truncate(place.ok_or(StaleCheckpoint)? + 1);
        self.restore(&checkpoint.0);
        Ok(())
    }

    /// The memory that it holds for its chart, its checkpoints and text.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.sets.bytes() + self.trail.bytes() + self.levels.bytes() + self.text.len()
    }

    /// How many bytes have been fed.
    #[inline]
    pub fn length(&self) -> usize {
        self.base + self.text.len()
    }

    #[inline]
    pub(super) fn tables(&self) -> &'t Tables<'t> {
        self.tables
    }

    /// Reads the new text.
    #[inline]
    fn read(&mut self) -> Result<(), Error> {
        let (mut pass, text) = self.pass();
        if pass.take_settled(text).map_err(|limit| self.limit_error(limit))? == NoToken::Stuck {
            self.check_viable()?;
        }
        let needed = self
            .oldest()
            .map_or(self.base + self.progress.cursor.first_needed(), |oldest| oldest.counted.offset);
        let bytes = self.sets.bytes() + self.trail.bytes() + self.levels.bytes() + (self.length() - needed);
        if bytes > self.limits.memory { Err(self.limit_error(Limit::Memory)) } else { Ok(()) }
    }

    /// Fails unless more text could make a sentence.
    #[inline]
    fn check_viable(&mut self) -> Result<(), Error> {
        let verdict = self.at_the_end(|pass| {
            let cursor = &pass.progress.cursor;
            if pass.reader.is_viable(cursor) {
                return Ok(());
            }
            let mut error = pass.reader.error(cursor, pass.sets.takes());
            if let Ok(awaited) = pass.sets.awaited(pass.tables, pass.progress.last) {
                earley_runtime::hints::use_item_names(&mut error, pass.tables, &awaited);
            }
            Err(error)
        });
        verdict.map_err(|limit| self.limit_error(limit))?
    }

    /// Asks a question of the state that the stream would reach if the input ended here.
    fn at_the_end<T>(&mut self, ask: impl FnOnce(&mut Pass<'_>) -> T) -> Result<T, Limit> {
        let now = self.moment();
        self.sets.fuel.set_left(self.sets.fuel.left().max(self.limits.steps));
        let (mut pass, _) = self.pass();
        let answer = pass.take_all().map(|()| ask(&mut pass));
        self.restore(&now);
        answer
    }

    #[inline]
    fn pass(&mut self) -> (Pass<'_>, &str) {
        let Recognizer { tables, sets, trail, progress, levels, text, base, .. } = self;
        (Pass { tables, sets, trail, progress, levels, reader: Reader::new(tables, text, *base) }, text)
    }

    #[inline]
    fn moment(&mut self) -> Moment {
        let (mark, progress) = (self.trail.mark(&self.sets), self.progress.clone());
        Moment { mark, length: self.length(), base: self.base, progress, counted: self.counted }
    }

    #[inline]
    fn restore(&mut self, moment: &Moment) {
        self.trail.undo(self.tables, &mut self.sets, moment.mark);
        self.text.truncate(moment.length - self.base);
        self.progress.clone_from(&moment.progress);
        self.progress.cursor.shift(self.base - moment.base);
        self.counted = moment.counted;
    }

    /// The oldest checkpoint that is still held.
    #[inline]
    fn oldest(&mut self) -> Option<Shared<Moment>> {
        loop {
            match self.checkpoints.front()?.upgrade() {
                None => self.checkpoints.pop_front(),
                oldest => return oldest,
            };
        }
    }

    /// Drops the sets and the text that no checkpoint needs.
    #[inline]
    fn forget(&mut self) {
        let (mark, counted) = match self.oldest() {
            Some(oldest) => (oldest.mark, oldest.counted),
            None => (self.trail.mark(&self.sets), self.counted),
        };
        self.trail.forget_before(mark);
        let spare = counted.offset - self.base;
        // The text that stays is moved, so at least as much must go.
        if spare >= self.text.len() / 2 {
            self.text.drain(..spare);
            self.base += spare;
            self.progress.cursor.shift(spare);
        }
    }

    #[inline]
    fn count_lines(&mut self) {
        let read = &self.text[self.counted.offset - self.base..self.progress.cursor.first_needed()];
        // An error at the LF of a CRLF stands on the line of the CR.
        let read = read.strip_suffix('\r').unwrap_or(read);
        self.counted =
            Counted { offset: self.counted.offset + read.len(), position: self.counted.position.after(read) };
    }

    #[inline]
    fn locate(&self, error: Error) -> Error {
        let Counted { offset, position } = self.counted;
        let position = position.within(&self.text[offset - self.base..], error.span().start - offset);
        error.at(position)
    }

    #[inline]
    fn limit_error(&self, limit: Limit) -> Error {
        let offset = self.base + self.progress.cursor.start;
        self.limits.error(limit, Span { start: offset, end: offset })
    }
}
