//! Lines and columns. LF, CRLF and CR each end a line, and a leading byte-order mark takes no column.

pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// The line and column after some text, which may come in pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
    /// The last byte so far, since a CRLF can be cut in two.
    last: Option<u8>,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1, last: None };

    /// The position of any offset, even one outside the text.
    pub fn of(text: &str, offset: usize) -> Position {
        Position::START.within(text, offset)
    }

    /// The position of an offset into the `text` that starts here.
    pub fn within(self, text: &str, offset: usize) -> Position {
        self.after(&text[..settle(text, offset)])
    }

    /// The position once `piece` has followed.
    pub fn after(mut self, piece: &str) -> Position {
        let counted = match self.last {
            None => piece.strip_prefix(BYTE_ORDER_MARK),
            Some(b'\r') => piece.strip_prefix('\n'),
            Some(_) => None,
        };
        let counted = counted.unwrap_or(piece);
        let (lines, last_line) = counted.split_at(line_start(counted));
        if !lines.is_empty() {
            let ends = lines.bytes().filter(|byte| matches!(byte, b'\n' | b'\r')).count();
            // Looking for one character is much faster, and most texts have no CR.
            self.line += ends - if lines.contains('\r') { lines.matches("\r\n").count() } else { 0 };
            self.column = 1;
        }
        self.column += last_line.chars().count();
        self.last = piece.bytes().next_back().or(self.last);
        self
    }
}

/// The nearest offset up to `offset` that lies in the text, and cuts neither a character nor a CRLF.
pub(super) fn settle(text: &str, offset: usize) -> usize {
    let offset = (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
    offset - usize::from(text[..offset].ends_with('\r') && text[offset..].starts_with('\n'))
}

/// Where the last line of `text` starts.
pub(super) fn line_start(text: &str) -> usize {
    text.bytes().rposition(|byte| matches!(byte, b'\n' | b'\r')).map_or(0, |at| at + 1)
}
