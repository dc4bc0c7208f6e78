//! Why a text gave no value.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;

use crate::{Span, builder::Cause};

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
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    span: Span,
    line: usize,
    column: usize,
    message: String,
    expected: Vec<String>,
    cause: Option<Cause>,
}

impl Error {
    /// An error with no line or column yet: see [`Error::located`].
    pub(crate) fn new(kind: ErrorKind, span: Span, message: String) -> Error {
        Error(Box::new(Details {
            kind,
            span,
            line: 0,
            column: 0,
            message,
            expected: Vec::new(),
            cause: None,
        }))
    }

    /// `found` is spelled as the message shows it: `"}"` with its quotes, or `end of input`.
    pub(crate) fn syntax(kind: ErrorKind, span: Span, mut expected: Vec<String>, found: &str) -> Error {
        expected.sort_unstable();
        expected.dedup();
        let message = match expected.split_last() {
            None => alloc::format!("unexpected {found}"),
            Some((only, [])) => alloc::format!("expected {only}, found {found}"),
            Some((last, rest)) => alloc::format!("expected {} or {last}, found {found}", rest.join(", ")),
        };
        let mut error = Error::new(kind, span, message);
        error.0.expected = expected;
        error
    }

    pub(crate) fn invalid(span: Span, cause: Cause) -> Error {
        let mut error = Error::new(ErrorKind::Invalid, span, alloc::format!("{cause}"));
        error.0.cause = Some(cause);
        error
    }

    /// Fills in the line and column, where there is a text to count them in.
    pub(crate) fn located(mut self, text: Option<&str>) -> Error {
        if let Some(before) = text.and_then(|text| text.get(..self.0.span.start)) {
            let line_start = before.rfind(['\n', '\r']).map_or(0, |at| at + 1);
            self.0.line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
            self.0.column = 1 + before[line_start..].chars().count();
        }
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The text at fault.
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

    /// Exactly the tokens that could have stood here, sorted.
    pub fn expected(&self) -> impl Iterator<Item = &str> {
        self.0.expected.iter().map(String::as_str)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.line {
            0 => write!(f, "byte {}: {}", self.0.span.start, self.0.message),
            line => write!(f, "{line}:{}: {}", self.0.column, self.0.message),
        }
    }
}

impl core::error::Error for Error {
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}
