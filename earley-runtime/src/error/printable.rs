//! Makes a stranger's text fit for a terminal: short, and with no character that the terminal would obey.

use alloc::{format, string::String};

/// Whether `c` moves the cursor, starts an escape sequence, or reorders the text around it.
fn is_obeyed(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// For a message: such characters are spelled as in a Rust string.
pub(super) fn escape(text: String) -> String {
    if !text.contains(is_obeyed) {
        return text;
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if is_obeyed(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    escaped
}

/// For a source line: a tab becomes four spaces, and any other such character one picture of it.
pub(super) fn depict(text: &str, into: &mut String) {
    const CONTROL_PICTURES: u32 = 0x2400;
    for c in text.chars() {
        match c {
            '\t' => into.push_str("    "),
            '\0'..' ' => into.extend(char::from_u32(CONTROL_PICTURES + u32::from(c))),
            _ if is_obeyed(c) => into.push(char::REPLACEMENT_CHARACTER),
            _ => into.push(c),
        }
    }
}

/// At most `length` characters of `text`, and a mark if there were more.
pub(super) fn clip(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.into(),
    }
}
