//! Cuts the text of a reader into one sentence after another.

use earley_runtime::{
    Error, ErrorKind, Span,
    builder::Builder,
    engine::Engine,
    inlined::Inlined,
    lexer::{Levels, Token},
    tables::Start,
};

use super::{
    incoming::{Fill, Incoming},
    scout::{Growing, Scout},
    sentence::{Sentence, syntax_error},
};

/// Finds records.
///
/// The lexer runs through the whole input as through one text: each record begins after the last token of the one
/// before, with the state of `layout` that follows that token.
pub struct Splitter<R> {
    incoming: Incoming<R>,
    levels: Levels,
    sentence: Sentence,
    /// The last token of the last record that was given.
    before: Token,
}

/// The tokens up to one that cannot continue them, which may yet turn out to be no sentence.
pub struct Record<'r, R> {
    incoming: &'r Incoming<R>,
    sentence: &'r Sentence,
    before: &'r mut Token,
    last: Token,
}

impl<R: Fill> Splitter<R> {
    /// Stands before the first record.
    pub fn new(reader: R) -> Self {
        let (incoming, sentence) = (Incoming::new(reader), Sentence::default());
        Splitter { incoming, levels: Levels::new(), sentence, before: Token::BEGIN }
    }

    /// The next record, unless only skipped text is left. It stays the next until it is built.
    pub fn find<I: Inlined>(
        &mut self,
        engine: &mut Engine,
        start: Start<'_>,
    ) -> Result<Option<Record<'_, R>>, Error> {
        self.forget_earlier_records();
        self.incoming.most_bytes = engine.limits.memory.saturating_add(self.before.span.end);
        let last = self.find_last_token::<I>(engine, start);
        self.incoming.check(&engine.limits)?;
        let Splitter { incoming, sentence, before, .. } = self;
        Ok(last?.map(|last| Record { incoming, sentence, before, last }))
    }

    /// The text that stays is moved, so at least as much must go.
    fn forget_earlier_records(&mut self) {
        let Span { start, end } = self.before.span;
        if end > 0 && end >= self.incoming.text().len() / 2 {
            self.incoming.forget(end);
            self.before.span = Span::new(start.saturating_sub(end), 0);
        }
    }

    fn find_last_token<I: Inlined>(
        &mut self,
        engine: &mut Engine,
        start: Start<'_>,
    ) -> Result<Option<Token>, Error> {
        let Splitter { incoming, levels, sentence, before } = self;
        let origin = before.span.end;
        let mut scout = Scout::new(start.tables, incoming, levels, sentence, *before);
        let (last, is_accepted) = match scout.run::<I>(engine, start) {
            Ok(found) => found,
            Err(limit) => return Err(incoming.place(limit, 0)),
        };
        let outcome = if last.index == 0 {
            if is_accepted || scout.wait_for_following(last) {
                return Ok(None);
            }
            Err(syntax_error(engine, start, &incoming.text()[origin..], 0))
        } else {
            look_past(&mut scout, engine, start, last)
        };
        outcome.map(|()| Some(last)).map_err(|error| incoming.place(error, origin))
    }
}

/// Waits for the token after `last` only if it is needed: by a test, or for the message of a syntax error.
fn look_past<R: Fill>(
    scout: &mut Scout<'_, Incoming<R>>,
    engine: &mut Engine,
    start: Start<'_>,
    last: Token,
) -> Result<(), Error> {
    let has_following = scout.has_following(last);
    if start.tables.lookaheads.has_tests()
        && (has_following || scout.sentence.may_end_in_test(engine, start)?)
    {
        scout.note_following(last);
    }
    if !has_following && !scout.sentence.is_complete(engine, start)? {
        scout.wait_for_following(last);
    }
    Ok(())
}

impl<'r, R: Fill> Record<'r, R> {
    /// The text that the spans of its tokens count in.
    pub fn text(&self) -> &'r str {
        &self.incoming.text()[self.before.span.end..]
    }

    /// Reports its reading to `builder`. Unless it is no sentence, the splitter then stands after it.
    #[inline]
    pub fn build<I: Inlined>(
        self,
        engine: &mut Engine,
        start: Start<'_>,
        builder: &mut impl Builder,
    ) -> Result<(), Error> {
        let origin = self.before.span.end;
        let built =
            self.sentence.build::<I>(engine, start, self.text(), self.incoming.base() + origin, builder);
        if !built
            .as_ref()
            .is_err_and(|error| matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete))
        {
            *self.before = self.last;
        }
        built.map_err(|error| self.incoming.place(error, origin))
    }
}
