//! Sentences that end within a text: the longest that begins it, and records from a reader.
//!
//! Both take two passes, each in the deterministic mode. In the first, a [`scout`] lexes as far as the grammar
//! can read, builds nothing, and notes the tokens. The second builds the value from that [`sentence`], which then
//! ends as any input does. So no action runs for text that is not part of the result, and a value can borrow
//! from a buffer that no longer grows.

mod incoming;
mod records;
mod scout;
mod sentence;

use earley_runtime::{
    Error,
    engine::Engine,
    inlined::Inlined,
    lexer::{Levels, Token},
    tables::Start,
};

use self::scout::Scout;
pub use self::{
    incoming::Fill,
    records::{Record, Splitter},
    sentence::Sentence,
};

/// The longest sentence, in whole tokens, that begins the text.
pub fn longest<I: Inlined>(engine: &mut Engine, start: Start<'_>, mut text: &str) -> Result<Sentence, Error> {
    let (whole, mut levels, mut sentence) = (Some(text), Levels::new(), Sentence::default());
    let mut scout = Scout::new(start.tables, &mut text, &mut levels, &mut sentence, Token::BEGIN);
    let (last, is_accepted) = scout.run::<I>(engine, start).map_err(|error| error.located(whole))?;
    if start.tables.lookaheads.has_tests() {
        scout.note_following(last);
    }
    let mut is_complete =
        || Ok(is_accepted || sentence.is_complete(engine, start)? || sentence.back_up(engine, start)?);
    match is_complete() {
        Ok(true) => Ok(sentence),
        Ok(false) => Err(sentence::syntax_error(engine, start, text, sentence.end()).located(whole)),
        Err::<_, Error>(limit) => Err(limit.located(whole)),
    }
}
