//! Unfinished text: what can come next, and a recogniser that is fed in chunks.

mod expected;
mod pass;
mod recognizer;
mod settled;
mod trail;

use core::fmt;

use earley_runtime::shared::Shared;

use self::recognizer::Moment;
pub use self::{expected::Expected, recognizer::Recognizer};

/// A moment that a `Stream` can return to. The stream keeps what that takes until the last clone is dropped.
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
/// let open = stream.checkpoint();
/// stream.feed("]")?;
/// stream.rollback(&open)?;
/// assert!(!stream.is_complete());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use = "a stream forgets a checkpoint that is dropped"]
pub struct Checkpoint(Shared<Moment>);

impl fmt::Debug for Checkpoint {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checkpoint").field("fed", &self.0.length).finish_non_exhaustive()
    }
}

/// The error of `Stream::rollback`: the stream's text does not go back to that checkpoint.
///
/// ```
/// earley::grammar! {
///     mod lists {
///         token N: u8 = "[0-9]+";
///         pub struct List = "[" N ** "," "]";
///     }
/// }
///
/// let mut parser = lists::List::parser();
/// let (mut one, other) = (parser.stream(), parser.stream());
/// assert_eq!(one.rollback(&other.checkpoint()), Err(earley::StaleCheckpoint));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StaleCheckpoint;

impl fmt::Display for StaleCheckpoint {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the checkpoint is from another stream, or from text that has been rolled back")
    }
}

impl core::error::Error for StaleCheckpoint {}
