//! JSON's string escapes, in both directions.

use std::{
    borrow::Cow,
    error::Error,
    fmt::{self, Write},
};

/// The text of a `Str` token, whose pattern has checked the form of each escape. It is borrowed from the
/// input unless it has one.
pub fn unescape(token: &str) -> Result<Cow<'_, str>, Box<dyn Error + Send + Sync>> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains('\\') {
        return Ok(Cow::Borrowed(rest));
    }
    let mut text = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        if rest.starts_with("\\u") {
            rest = push_utf16(rest, &mut text)?;
        } else {
            text.push(match rest.as_bytes()[1] {
                b'b' => '\u{8}',
                b'f' => '\u{c}',
                b'n' => '\n',
                b'r' => '\r',
                b't' => '\t',
                itself => itself.into(),
            });
            rest = &rest[2..];
        }
    }
    Ok(Cow::Owned(text + rest))
}

/// Decodes a run of `\uXXXX` together, since one character may take two, and gives what follows it.
fn push_utf16<'t>(mut rest: &'t str, text: &mut String) -> Result<&'t str, Box<dyn Error + Send + Sync>> {
    let mut units = Vec::new();
    while let Some(digits) = rest.strip_prefix("\\u") {
        units.push(u16::from_str_radix(&digits[..4], 16)?);
        rest = &digits[4..];
    }
    for decoded in char::decode_utf16(units) {
        text.push(decoded?);
    }
    Ok(rest)
}

/// Displays as a JSON string.
pub struct Quoted<'t>(pub &'t str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for c in self.0.chars() {
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", c.escape_default())?,
                _ if c.is_control() => write!(f, "\\u{:04x}", u32::from(c))?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}
