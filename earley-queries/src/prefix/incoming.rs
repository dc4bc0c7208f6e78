//! The text that a reader has given, and that is still needed.

use alloc::{format, string::String, vec, vec::Vec};

use earley_runtime::{
    Error, ErrorKind, Span,
    error::{Cause, Position},
    limits::{Limit, Limits},
};

use super::scout::Growing;

/// The most bytes that one read asks for.
const CHUNK: usize = 64 * 1024;

/// `io::Read`, for a crate without `std`.
pub trait Fill {
    /// Waits for some bytes, puts them at the start of `buffer`, and gives their number. It is 0 at the end.
    fn fill(&mut self, buffer: &mut [u8]) -> Result<usize, Cause>;
}

/// Why the text did not grow.
enum Failure {
    Read(Cause),
    NotUtf8,
    TooLong,
}

/// A reader, and its text from the current record on.
pub(super) struct Incoming<R> {
    reader: R,
    text: String,
    /// The offset and the position in the input at which `text` starts.
    base: usize,
    position: Position,
    /// Its first `undecoded` bytes follow `text`, and do not begin with a whole character.
    chunk: Vec<u8>,
    undecoded: usize,
    has_ended: bool,
    /// The length of `text` past which it does not grow.
    pub(super) most_bytes: usize,
    failure: Option<Failure>,
}

impl<R: Fill> Incoming<R> {
    pub(super) fn new(reader: R) -> Self {
        Incoming {
            reader,
            text: String::new(),
            base: 0,
            position: Position::START,
            chunk: vec![0; CHUNK],
            undecoded: 0,
            has_ended: false,
            most_bytes: 0,
            failure: None,
        }
    }

    /// Drops the first bytes of the text.
    pub(super) fn forget(&mut self, bytes: usize) {
        (self.base, self.position) = (self.base + bytes, self.position.after(&self.text[..bytes]));
        self.text.drain(..bytes);
    }

    /// Makes an error whose spans count from `origin` in the text count from the start of the input.
    pub(super) fn place(&self, error: Error, origin: usize) -> Error {
        let position = self.position.within(&self.text, origin + error.span().start);
        error.moved(self.base + origin).at(position)
    }

    /// The error of the last attempt to grow, if that failed. It stands at the end of the text.
    pub(super) fn check(&mut self, limits: &Limits) -> Result<(), Error> {
        let end = Span::new(self.text.len(), self.text.len());
        let error = match self.failure.take() {
            None => return Ok(()),
            Some(Failure::Read(cause)) => Error::caused(ErrorKind::Io, end, cause),
            Some(Failure::NotUtf8) => Error::new(
                ErrorKind::Io,
                end,
                format!("the input is not UTF-8 at the byte {:#04x}", self.chunk[0]),
            ),
            Some(Failure::TooLong) => limits.error(Limit::Memory, end),
        };
        Err(self.place(error, 0))
    }

    /// Bytes that are not UTF-8 stay undecoded, so they are an error only when the text before them is used up.
    fn read_chunk(&mut self) -> Result<(), Failure> {
        if str::from_utf8(&self.chunk[..self.undecoded]).is_err_and(|error| error.error_len().is_some()) {
            return Err(Failure::NotUtf8);
        }
        if self.text.len() > self.most_bytes {
            return Err(Failure::TooLong);
        }
        let count = self.reader.fill(&mut self.chunk[self.undecoded..]).map_err(Failure::Read)?;
        if count == 0 {
            self.has_ended = self.undecoded == 0;
            return if self.has_ended { Ok(()) } else { Err(Failure::NotUtf8) };
        }
        let bytes = &self.chunk[..self.undecoded + count];
        let valid = str::from_utf8(bytes).or_else(|error| str::from_utf8(&bytes[..error.valid_up_to()]));
        let valid = valid.unwrap_or_default();
        self.text.push_str(valid);
        let rest = valid.len()..bytes.len();
        self.undecoded = rest.len();
        self.chunk.copy_within(rest, 0);
        Ok(())
    }
}

impl<R: Fill> Growing for Incoming<R> {
    #[inline(always)]
    fn text(&self) -> &str {
        &self.text
    }

    fn base(&self) -> usize {
        self.base
    }

    #[inline(always)]
    fn has_ended(&self) -> bool {
        self.has_ended
    }

    fn grow(&mut self) -> bool {
        if self.failure.is_none() {
            self.failure = self.read_chunk().err();
        }
        self.failure.is_none()
    }
}
