//! A named text, and places in it.

use std::{
    borrow::Cow,
    fs::File,
    io::Read,
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use encoding_rs::Encoding;

use super::{Failure, Report, decode::decode};

/// A grammar or an input, decoded.
#[derive(Debug)]
pub struct Source {
    /// As the user gave it. Its extension hints at the format, and messages show it.
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    /// Whether it was read as Windows-1252 for want of a better guess.
    pub(crate) guessed_encoding: bool,
}

/// A stretch of a [`Source`], on character boundaries.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub(crate) source: Arc<Source>,
    pub(crate) range: Range<usize>,
}

impl Source {
    /// A text that is known by this name.
    pub fn new(name: impl Into<PathBuf>, text: impl Into<String>) -> Source {
        Source { path: name.into(), text: text.into(), guessed_encoding: false }
    }

    /// Decodes UTF-8, UTF-16, Latin-1 or Windows-1252, or else the `encoding` given.
    pub fn decode(
        name: impl Into<PathBuf>,
        bytes: Vec<u8>,
        encoding: Option<&'static Encoding>,
    ) -> Result<Source, Failure> {
        match decode(bytes, encoding) {
            Ok(read) => Ok(Source { path: name.into(), text: read.text, guessed_encoding: read.guessed }),
            Err(fault) => {
                let end = fault.before.len();
                let place = Place::new(&Arc::new(Source::new(name, fault.before)), end..end);
                Err(Report::error(fault.message).at(place).into())
            }
        }
    }

    /// Reads a file, or gives `None` if it has more than `most` bytes.
    pub(crate) fn open(
        path: &Path,
        encoding: Option<&'static Encoding>,
        most: usize,
    ) -> Result<Option<Source>, Failure> {
        let file = File::open(path).map_err(|error| Failure::io("read", path, &error))?;
        Source::read(path, file, encoding, most)
    }

    pub(crate) fn open_grammar(path: &Path, encoding: Option<&'static Encoding>) -> Result<Source, Failure> {
        const MAX_MEGABYTES: usize = 16;
        Source::open(path, encoding, MAX_MEGABYTES << 20)?.ok_or_else(|| {
            Report::error(format!("{} is too large for a grammar: over {MAX_MEGABYTES} MiB", path.display()))
                .into()
        })
    }

    /// Reads a stream to its end, or gives `None` if it has more than `most` bytes.
    pub(crate) fn read(
        name: &Path,
        stream: impl Read,
        encoding: Option<&'static Encoding>,
        most: usize,
    ) -> Result<Option<Source>, Failure> {
        let mut bytes = Vec::new();
        let read = stream.take((most as u64).saturating_add(1)).read_to_end(&mut bytes);
        read.map_err(|error| Failure::io("read", name, &error))?;
        (bytes.len() <= most).then(|| Source::decode(name, bytes, encoding)).transpose()
    }

    /// The same file with another spelling of its text.
    pub(crate) fn respelled(&self, text: String) -> Source {
        Source { path: self.path.clone(), text, guessed_encoding: self.guessed_encoding }
    }

    /// As a grammar is read: with LF line ends, and without the mark at which DOS ended a file.
    pub(crate) fn tidied(&self) -> Arc<Source> {
        Arc::new(self.respelled(with_unix_line_ends(self.text.trim_end_matches('\u{1A}'))))
    }

    pub(crate) fn name(&self) -> Cow<'_, str> {
        self.path.to_string_lossy()
    }

    /// The name without its folders.
    pub(crate) fn file_name(&self) -> Cow<'_, str> {
        self.path.file_name().map_or_else(|| self.name(), |name| name.to_string_lossy())
    }

    /// What to tell a user whose file may have been misread.
    pub(crate) fn encoding_note(&self) -> Option<String> {
        let note = "is not UTF-8 and was read as Windows-1252; `--encoding` names another";
        self.guessed_encoding.then(|| format!("{} {note}", self.name()))
    }
}

impl Place {
    /// The range is moved onto character boundaries within the text.
    pub(crate) fn new(source: &Arc<Source>, range: Range<usize>) -> Place {
        let settle = |at: usize| {
            (0..=at.min(source.text.len())).rfind(|&at| source.text.is_char_boundary(at)).unwrap_or(0)
        };
        let start = settle(range.start);
        Place { source: source.clone(), range: start..settle(range.end).max(start) }
    }

    pub(crate) fn whole(source: &Arc<Source>) -> Place {
        Place::new(source, 0..source.text.len())
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// A stretch of this one, by offsets from its start.
    pub(crate) fn part(&self, range: impl Into<Range<usize>>) -> Place {
        let Range { start, end } = range.into();
        Place::new(&self.source, self.range.start + start..self.range.start + end)
    }

    /// Without the characters at both ends that `unwanted` picks.
    pub(crate) fn trimmed(&self, unwanted: impl Fn(char) -> bool) -> Place {
        let kept = self.text().trim_end_matches(&unwanted);
        self.part(kept.len() - kept.trim_start_matches(&unwanted).len()..kept.len())
    }

    /// Its lines, without their ends. LF, CRLF and CR each end one, and a final one begins no other.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Place> {
        let (text, mut start) = (self.text(), 0);
        std::iter::from_fn(move || {
            let rest = text.get(start..).filter(|rest| !rest.is_empty())?;
            let length = rest.find(['\n', '\r']).unwrap_or(rest.len());
            let line = self.part(start..start + length);
            start += length + if rest[length..].starts_with("\r\n") { 2 } else { 1 };
            Some(line)
        })
    }

    /// Where it starts, from 1, with the column in characters.
    pub(crate) fn line_and_column(&self) -> (usize, usize) {
        LineCounter::default().locate(self)
    }
}

/// Finds the lines and columns of places in one source, in linear time if they come in order.
#[derive(Default)]
pub(crate) struct LineCounter {
    offset: usize,
    line: usize,
    column: usize,
}

impl LineCounter {
    pub(crate) fn locate(&mut self, place: &Place) -> (usize, usize) {
        if place.range.start < self.offset {
            *self = LineCounter::default();
        }
        let text = &place.source.text;
        for (at, c) in text[self.offset..place.range.start].char_indices() {
            match c {
                '\n' if text[..self.offset + at].ends_with('\r') => {}
                '\n' | '\r' => (self.line, self.column) = (self.line + 1, 0),
                _ => self.column += 1,
            }
        }
        self.offset = place.range.start;
        (self.line + 1, self.column + 1)
    }
}

/// Turns CRLF and CR into LF, which keeps every line and column.
pub(crate) fn with_unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
