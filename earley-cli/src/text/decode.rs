//! From bytes to text. A byte-order mark decides; then valid UTF-8; then the encoding that the user named.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Decoded {
    pub(super) text: String,
    /// Whether some of it was read as Windows-1252 for want of a better guess.
    pub(super) guessed: bool,
}

/// Why bytes are not text.
#[derive(Debug)]
pub(super) struct Undecodable {
    pub(super) message: String,
    /// The text up to the fault.
    pub(super) before: String,
}

pub(super) fn decode(bytes: Vec<u8>, named: Option<&'static Encoding>) -> Result<Decoded, Undecodable> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        let message = "this file is in UTF-32; save it as UTF-8".into();
        return Err(Undecodable { message, before: String::new() });
    }
    // One flag serves the grammar and the input, and often only one of them is in a code page.
    let named = named.filter(|named| !named.is_ascii_compatible() || str::from_utf8(&bytes).is_err());
    let known = Encoding::for_bom(&bytes).or(named.or_else(|| bare_utf16(&bytes)).map(|found| (found, 0)));
    let mut decoded = match known {
        Some((encoding, mark)) => Decoded { text: strictly(&bytes[mark..], encoding)?, guessed: false },
        None => match String::from_utf8(bytes) {
            Ok(text) => Decoded { text, guessed: false },
            Err(error) => Decoded { text: line_by_line(error.as_bytes()), guessed: true },
        },
    };
    // Saving twice can leave a second mark.
    let marks = decoded.text.len() - decoded.text.trim_start_matches('\u{FEFF}').len();
    decoded.text.drain(..marks);
    Ok(decoded)
}

/// UTF-16 with no mark shows in the zero halves of its ASCII characters, which all fall on one side.
fn bare_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |side: usize| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly_zero = |side: usize| zeros(side) * 4 > sample.len() && zeros(1 - side) * 8 < zeros(side);
    let encoding = [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly_zero(side))?.1;
    bytes.len().is_multiple_of(2).then_some(encoding)
}

fn strictly(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Undecodable> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0);
    let mut text = String::with_capacity(room);
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => {
            Err(Undecodable { message: format!("the bytes here are not {}", encoding.name()), before: text })
        }
    }
}

/// Keeps the lines that are UTF-8, since a file that two editors have touched holds both kinds.
fn line_by_line(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    lines
        .map(|line| {
            UTF_8
                .decode_without_bom_handling_and_without_replacement(line)
                .unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(line).0)
        })
        .collect()
}
