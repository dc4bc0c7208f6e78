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
    vec::Vec,
};
use core::fmt;

pub use position::Position;
use printable::{clip, escape};

use crate::{Span, shared::Shared, sorting::Sorting};

/// The error of a user's conversion or action.
pub type Cause = Box<dyn core::error::Error + Send + Sync>;

/// The kinds of [`Error`].
///
/// ```
/// use earley::ErrorKind;
///
/// earley::grammar! {
///     mod lists {
///         token N: u8 = "[0-9]+";
///         pub struct List = "[" N ** "," "]";
///     }
/// }
///
/// let kind = |text| lists::List::parse(text).unwrap_err().kind();
/// assert_eq!(kind("[,"), ErrorKind::Unexpected);
/// assert_eq!(kind("[1,"), ErrorKind::Incomplete);
/// assert_eq!(kind("[256]"), ErrorKind::Invalid);
/// ```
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
    /// A read failed, or its bytes are not UTF-8.
    Io,
}

/// Why a text gave no value, and where.
///
/// `Display` gives the place and the message, as in `3:7: expected "," or "]", found "}"`.
/// [`render`](Error::render) draws the source as well, with the [`notes`](Error::notes) and the
/// [`help`](Error::help). Neither lets a control character of the input through. Two errors are equal if they
/// have the same kind, place and message.
///
/// ```
/// earley::grammar! {
///     mod lists {
///         token N: u8 = "[0-9]+";
///         pub struct List = "[" N ** "," "]";
///     }
/// }
///
/// let error = lists::List::parse("[1;2]").unwrap_err();
/// assert_eq!((error.line(), error.column(), error.span().range()), (1, 3, 2..3));
/// assert!(error.expected().eq([r#"",""#, r#""]""#]));
/// eprintln!("{}", error.render("list.txt", "[1;2]"));
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    span: Span,
    line: usize,
    column: usize,
    /// One printable line, as is each of the other texts.
    message: String,
    /// The lines that `Display` shows below the message.
    further_lines: Vec<String>,
    expected: Vec<String>,
    /// What a syntax error's message says was expected, and what it says was there.
    listed: Vec<String>,
    found: String,
    notes: Vec<(Span, String)>,
    help: Option<String>,
    /// The user's error. The message repeats its text.
    source: Option<Shared<dyn core::error::Error + Send + Sync>>,
}

impl PartialEq for Error {
    fn eq(&self, other: &Error) -> bool {
        let (one, other) = (&self.0, &other.0);
        (one.kind, one.span, one.line, one.column) == (other.kind, other.span, other.line, other.column)
            && one.message == other.message
            && one.further_lines == other.further_lines
    }
}

impl Eq for Error {}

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
            further_lines: Vec::new(),
            expected: Vec::new(),
            listed: Vec::new(),
            found: String::new(),
            notes: Vec::new(),
            help: None,
            source: None,
        }))
    }

    /// `found` is spelled as the message shows it: `"}"` with its quotes, or `end of input`.
    #[doc(hidden)]
    pub fn syntax(kind: ErrorKind, span: Span, expected: Vec<String>, found: &str) -> Error {
        let mut error = Error::new(kind, span, String::new());
        error.0.found = clip(found, FOUND_LENGTH);
        error.say_expected(expected);
        error.0.expected = error.0.listed.clone();
        error
    }

    /// Sorts `names`, and words a syntax error's message with them. [`Error::expected`] does not change.
    pub(crate) fn say_expected(&mut self, mut names: Vec<String>) {
        names.order(Ord::cmp);
        names.dedup();
        let found = &self.0.found;
        self.0.message = escape(match names.split_last() {
            None => format!("unexpected {found}"),
            Some((only, [])) => format!("expected {only}, found {found}"),
            Some((last, [first, rest @ ..])) => {
                let list = rest.iter().fold(first.clone(), |list, name| list + ", " + name);
                format!("expected {list} or {last}, found {found}")
            }
        });
        self.0.listed = names;
    }

    #[doc(hidden)]
    pub fn invalid(span: Span, cause: Cause) -> Error {
        Error::caused(ErrorKind::Invalid, span, cause)
    }

    /// An error whose message and `source` are `cause`.
    #[doc(hidden)]
    pub fn caused(kind: ErrorKind, span: Span, cause: Cause) -> Error {
        let mut error = Error::new(kind, span, clip(&cause.to_string(), CAUSE_LENGTH));
        error.0.source = Some(cause.into());
        error
    }

    /// The same error in an input that has so many more bytes before it.
    #[doc(hidden)]
    #[inline]
    pub fn moved(mut self, by: usize) -> Error {
        let Details { span, notes, .. } = &mut *self.0;
        for span in notes.iter_mut().map(|(span, _)| span).chain([span]) {
            *span = Span::new(span.start + by, span.end + by);
        }
        self
    }

    /// Adds a line below the message.
    #[doc(hidden)]
    pub fn with_note(mut self, line: String) -> Error {
        self.0.further_lines.push(escape(line));
        self
    }

    /// Points to another place that bears on the error.
    #[doc(hidden)]
    pub fn add_note(&mut self, span: Span, note: String) {
        self.0.notes.push((span, escape(note)));
    }

    /// Says how the error can probably be mended, unless that has been said.
    #[doc(hidden)]
    pub fn offer_help(&mut self, help: String) {
        self.0.help.get_or_insert(escape(help));
    }

    /// What a syntax error's message says was expected.
    #[doc(hidden)]
    #[inline]
    pub fn listed(&self) -> impl Iterator<Item = &str> {
        self.0.listed.iter().map(String::as_str)
    }

    /// What a syntax error's message says was there.
    #[doc(hidden)]
    pub fn found(&self) -> &str {
        &self.0.found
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

    /// Other places that bear on a syntax error, each with what to say of it: a bracket that is still open, the
    /// start of an unclosed string or comment, the end of a line that lacks its `;`.
    pub fn notes(&self) -> impl DoubleEndedIterator<Item = (Span, &str)> + ExactSizeIterator + Clone {
        self.0.notes.iter().map(|(span, note)| (*span, note.as_str()))
    }

    /// The likely cure, such as the keyword that was probably meant. A change to the text is suggested only if
    /// the text then parses further.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.line {
            0 => write!(f, "byte {}: {}", self.0.span.start, self.0.message)?,
            line => write!(f, "{line}:{}: {}", self.0.column, self.0.message)?,
        }
        self.0.further_lines.iter().try_for_each(|line| write!(f, "\n  {line}"))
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
        self.0.source.as_deref().map(|cause| cause as _)
    }
}
