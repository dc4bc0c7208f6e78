//! Unfinished text: what can come next, and a recogniser that is fed in chunks.

use alloc::vec::Vec;
use core::{cell::RefCell, fmt, mem};

use earley_queries::stream::{Checkpoint, Expected, Recognizer, StaleCheckpoint};
use earley_runtime::{Error, general::Sets};

use crate::{
    Parser,
    generated::{Grammar, Text},
};

/// For unfinished text.
impl<G: Grammar, A> Parser<G, Text, A> {
    /// Exactly the tokens that can come after `prefix`, or that its last characters can become, sorted.
    ///
    /// A token that can do both is listed twice, with a different [`start`](Expected::start).
    ///
    /// # Errors
    ///
    /// A syntax error if no sentence begins with `prefix`, or a limit.
    pub fn expected(&mut self, prefix: &str) -> Result<Vec<Expected>, Error> {
        let mut recognizer = self.recognizer();
        let expected = recognizer.feed(prefix).and_then(|()| Expected::all(&mut recognizer));
        self.call(|engine| *engine.sets() = recognizer.into_buffers());
        expected
    }

    /// Starts to recognise a text that comes in chunks.
    ///
    /// The stream takes over the parser's buffers and has its limits, but does not borrow it.
    pub fn stream(&mut self) -> Stream {
        Stream(RefCell::new(self.recognizer()))
    }

    fn recognizer(&mut self) -> Recognizer<'static> {
        Recognizer::with_buffers(
            G::start(),
            self.engine.limits.clone(),
            mem::replace(self.engine.sets(), Sets::new()),
        )
    }
}

/// A recogniser that is fed a text in chunks, cut anywhere. It builds nothing and runs no action.
///
/// The text so far is always *viable*: it is tokens that the grammar can take, then perhaps the start of
/// another. While no [`Checkpoint`] is held, the stream's memory follows the nesting of the text and its
/// longest token, not its length. Offsets, lines and limits count from the start of the whole text.
///
/// ```
/// earley::grammar! {
///     mod lists {
///         token N: u8 = "[0-9]+";
///         pub struct List = "[" N ** "," "]";
///     }
/// }
///
/// let mut stream = lists::List::parser().stream();
/// stream.feed("[1")?;
/// assert!(stream.feed(",]").is_err());
/// stream.feed("2]")?;
/// assert!(stream.is_complete());
/// # Ok::<(), earley::Error>(())
/// ```
pub struct Stream(RefCell<Recognizer<'static>>);

impl Stream {
    /// Adds a chunk to the text.
    ///
    /// # Errors
    ///
    /// [`Unexpected`](crate::ErrorKind::Unexpected) if the text would no longer be viable, or a limit. The
    /// stream is then as it was before, and can be fed something else.
    #[inline]
    pub fn feed(&mut self, chunk: &str) -> Result<(), Error> {
        self.0.get_mut().feed(chunk)
    }

    /// Whether the text so far is a sentence. It is `false` if finding out would pass a limit.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.0.borrow_mut().is_complete().unwrap_or(false)
    }

    /// What [`Parser::expected`] gives for the text so far. It is empty if finding out would pass a limit.
    #[inline]
    pub fn expected(&self) -> Vec<Expected> {
        Expected::all(&mut self.0.borrow_mut()).unwrap_or_default()
    }

    /// Notes the text so far, for [`rollback`](Stream::rollback). It copies neither text nor chart.
    #[inline]
    pub fn checkpoint(&self) -> Checkpoint {
        self.0.borrow_mut().checkpoint()
    }

    /// Drops all that was fed after `checkpoint`, which can be used again. It costs what has changed since.
    ///
    /// # Errors
    ///
    /// If the checkpoint is another stream's, or if a rollback to an earlier one has dropped some of its
    /// text. The stream is then as it was before.
    #[inline]
    pub fn rollback(&mut self, checkpoint: &Checkpoint) -> Result<(), StaleCheckpoint> {
        self.0.get_mut().rollback(checkpoint)
    }
}

impl fmt::Debug for Stream {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("fed", &self.0.borrow().length()).finish_non_exhaustive()
    }
}
