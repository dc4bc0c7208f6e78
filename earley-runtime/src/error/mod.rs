//! Why a text gave no value.

#[cfg(feature = "miette")]
mod miette;
mod position;
mod printable;
mod render;

use alloc::{
    boxed::Box,
    format,
    string::{String, ToString},
    sync::Arc,
    vec::Vec,
};
use core::fmt;

pub use position::Position;
use printable::{clip, escape};

use crate::{Span, builder::Cause, sorting::Sorting};

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token stands where no sentence allows it.
    Unexpected,
    /// The text could go on to be a sentence, but ends first.
    Incomplete,
    /// The text has several readings, and nothing in the grammar chooses between them.
    Ambiguous,
    /// A token's conversion or a `=>?` action failed.
    Invalid,
    /// A limit on depth, memory or steps was reached.
    Limit,
}

/// Why a text gave no value, and where.
///
/// `Display` gives the place and the message, as in `3:7: expected "," or "]", found "}"`, and
/// [`render`](Error::render) draws the source line as well. Neither lets a control character of the input
/// through. Two errors are equal if they have the same kind, place and message.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    span: Span,
    line: usize,
    column: usize,
    /// One printable line, as is each note.
    message: String,
    notes: Vec<String>,
    expected: Vec<String>,
    source: Source,
}

/// The user's error. The message repeats its text, so it plays no part in equality.
#[derive(Clone)]
struct Source(Option<Arc<dyn core::error::Error + Send + Sync>>);

impl PartialEq for Source {
    fn eq(&self, _: &Source) -> bool {
        true
    }
}

impl Eq for Source {}

/// How many characters of a token, and of the user's error, a message quotes.
const FOUND_LENGTH: usize = 80;
const CAUSE_LENGTH: usize = 500;

impl Error {
    /// An error with no line or column yet: see [`Error::located`].
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, span: Span, message: String) -> Error {
        Error(Box::new(Details {
            kind,
            span,
            line: 0,
            column: 0,
            message: escape(message),
            notes: Vec::new(),
            expected: Vec::new(),
            source: Source(None),
        }))
    }

    /// `found` is spelled as the message shows it: `"}"` with its quotes, or `end of input`.
    #[doc(hidden)]
    pub fn syntax(kind: ErrorKind, span: Span, mut expected: Vec<String>, found: &str) -> Error {
        expected.order(Ord::cmp);
        expected.dedup();
        let found = clip(found, FOUND_LENGTH);
        let message = match expected.split_last() {
            None => format!("unexpected {found}"),
            Some((only, [])) => format!("expected {only}, found {found}"),
            Some((last, rest)) => format!("expected {} or {last}, found {found}", rest.join(", ")),
        };
        let mut error = Error::new(kind, span, message);
        error.0.expected = expected;
        error
    }

    #[doc(hidden)]
    pub fn invalid(span: Span, cause: Cause) -> Error {
        let mut error = Error::new(ErrorKind::Invalid, span, clip(&cause.to_string(), CAUSE_LENGTH));
        error.0.source = Source(Some(cause.into()));
        error
    }

    /// Adds a line below the message.
    #[doc(hidden)]
    pub fn with_note(mut self, note: String) -> Error {
        self.0.notes.push(escape(note));
        self
    }

    /// Fills in the line and column, where there is a text to count them in.
    #[doc(hidden)]
    pub fn located(self, text: Option<&str>) -> Error {
        match text {
            Some(text) => {
                let position = Position::of(text, self.0.span.start);
                self.at(position)
            }
            None => self,
        }
    }

    /// Fills in the line and column, for a caller that has kept count.
    #[doc(hidden)]
    pub fn at(mut self, position: Position) -> Error {
        (self.0.line, self.0.column) = (position.line, position.column);
        self
    }

    /// What `Display` says on its first line, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The text at fault: the first token that no sentence allows, the end of an incomplete text, the
    /// smallest ambiguous piece, or the token or alternative whose value failed.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The line on which the span starts, from 1. It is 0 for `extern` tokens, which come with no text.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column at which the span starts, in characters from 1. It is 0 for `extern` tokens.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// Exactly the tokens that could have stood here, sorted: `"+"` with its quotes, `Num`,
    /// `end of input`. There are none unless this is a syntax error.
    pub fn expected(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.0.expected.iter().map(String::as_str)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.line {
            0 => write!(f, "byte {}: {}", self.0.span.start, self.0.message)?,
            line => write!(f, "{line}:{}: {}", self.0.column, self.0.message)?,
        }
        self.0.notes.iter().try_for_each(|note| write!(f, "\n  {note}"))
    }
}

/// What `unwrap` and a failing `main` print, so the message stands in it unescaped.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Span { start, end } = self.0.span;
        write!(f, "Error({:?} at {start}..{end}, {self})", self.0.kind)
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.0.as_deref().map(|cause| cause as _)
    }
}
