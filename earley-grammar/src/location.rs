//! Where a piece of a grammar was written.
//!
//! The compiler knows the position of the macro's own tokens, but not of tokens read from a file. So those
//! carry their place in the file, and the span of the `include` that brought them in.

use std::{fmt, ops::Range, rc::Rc};

use proc_macro2::Span;

/// In bytes.
const MAX_EXCERPT: usize = 200;

/// The place of a token, or of a run of them.
#[derive(Clone, Debug)]
pub struct Location {
    /// Its first token, for the compiler to draw a message at.
    pub span: Span,
    /// Its last token. On stable Rust, two spans cannot be joined.
    pub last: Span,
    /// Its place in a grammar file, if it was read from one.
    pub place: Option<Place>,
    /// Grows as the grammar is read, and tells tokens apart, which spans cannot.
    pub(crate) order: usize,
}

/// A piece of a grammar file. Displays as `name:line:column`.
#[derive(Clone, Debug)]
pub struct Place {
    /// The file.
    pub file: Rc<File>,
    /// Bytes of [`File::text`].
    pub range: Range<usize>,
}

/// A grammar file.
pub struct File {
    /// As the user spelled it.
    pub name: String,
    /// With no byte-order mark, and every line ended by LF.
    pub text: String,
    line_starts: Vec<usize>,
}

impl From<Span> for Location {
    fn from(span: Span) -> Location {
        Location::new(span, None, 0)
    }
}

impl Location {
    pub(crate) fn new(span: Span, place: Option<Place>, order: usize) -> Location {
        Location { span, last: span, place, order }
    }

    /// From here to the end of a later location in the same file.
    pub(crate) fn to(&self, end: &Location) -> Location {
        let mut joined = Location { last: end.last, ..self.clone() };
        if let (Some(place), Some(end)) = (&mut joined.place, &end.place) {
            place.range.end = place.range.end.max(end.range.end);
        }
        joined
    }
}

impl File {
    /// Takes a text as any editor may have saved it.
    pub fn new(name: &str, text: &str) -> File {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        File { name: name.to_owned(), text, line_starts }
    }
}

impl Place {
    /// The line where it starts, from 1.
    pub fn line(&self) -> usize {
        self.file.line_starts.partition_point(|&start| start <= self.range.start)
    }

    /// The column where it starts, in characters from 1.
    pub fn column(&self) -> usize {
        let line_start = self.file.line_starts[self.line() - 1];
        self.file.text[line_start..self.range.start].chars().count() + 1
    }

    /// Its first line with itself underlined, unless that is too long to help.
    pub(crate) fn excerpt(&self) -> Option<String> {
        let line = self.file.text[self.file.line_starts[self.line() - 1]..].lines().next()?;
        if line.len() > MAX_EXCERPT {
            return None;
        }
        let width = self.file.text[self.range.clone()].chars().take_while(|&next| next != '\n').count();
        let (number, indent) = (self.line().to_string(), " ".repeat(self.column() - 1));
        let (line, margin) = (line.replace(char::is_control, " "), " ".repeat(number.len()));
        Some(format!("{number} | {line}\n{margin} | {indent}{}", "^".repeat(width.max(1))))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file.name, self.line(), self.column())
    }
}

impl fmt::Debug for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
