//! Strings and character classes, with JavaScript's escapes.

use crate::{
    formats::{
        cursor::{Cursor, closing_quotes},
        reader::range,
    },
    spec::Class,
    text::{Place, Report},
};

const DIGITS: &[(char, char)] = &[('0', '9')];
const WORD: &[(char, char)] = &[('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')];
const LINE_ENDS: &[(char, char)] = &[('\n', '\n'), ('\r', '\r'), ('\u{2028}', '\u{2029}')];
const SPACES: &[(char, char)] = &[
    ('\t', '\r'),
    (' ', ' '),
    ('\u{A0}', '\u{A0}'),
    ('\u{1680}', '\u{1680}'),
    ('\u{2000}', '\u{200A}'),
    ('\u{2028}', '\u{2029}'),
    ('\u{202F}', '\u{202F}'),
    ('\u{205F}', '\u{205F}'),
    ('\u{3000}', '\u{3000}'),
    ('\u{FEFF}', '\u{FEFF}'),
];

/// What stands between the brackets of a class.
enum Member {
    /// Perhaps half of a surrogate pair, which no character matches.
    Code(u32),
    Class(Class),
}

pub(super) fn string(cursor: &mut Cursor) -> Result<String, Report> {
    let start = cursor.at;
    let closing = cursor.peek().and_then(closing_quotes).ok_or_else(|| cursor.expected("a string"))?;
    cursor.bump();
    let mut units = Vec::new();
    loop {
        match cursor.bump() {
            None | Some('\n') => return Err(cursor.unclosed(start, "string")),
            Some(c) if closing.contains(&c) => break,
            Some('\\') => units.push(string_escape(cursor)?),
            Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
        }
    }
    String::from_utf16(&units)
        .map_err(|_| Report::error("this string holds half of a surrogate pair").at(cursor.since(start)))
}

fn string_escape(cursor: &mut Cursor) -> Result<u16, Report> {
    let before = *cursor;
    let unit = match cursor.bump() {
        Some('u') => hex(cursor, 4),
        Some(c @ ('"' | '\\' | '/')) => Some(c as u16),
        other => other.and_then(control).map(u16::from),
    };
    unit.ok_or_else(|| before.expected(r#"an escape such as `\n`, `\"` or `\u00e9`"#))
}

fn control(letter: char) -> Option<u8> {
    let controls = [('0', 0), ('b', 8), ('t', b'\t'), ('n', b'\n'), ('v', 11), ('f', 12), ('r', b'\r')];
    controls.into_iter().find(|&(known, _)| known == letter).map(|(_, code)| code)
}

fn hex(cursor: &mut Cursor, length: usize) -> Option<u16> {
    let digits =
        cursor.rest().get(..length).filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
    cursor.at += length;
    u16::from_str_radix(digits, 16).ok()
}

/// Reads `.` or `[..]`. `other_code` takes any other way that the notation has to write a character.
pub(in crate::formats) fn class(
    cursor: &mut Cursor,
    other_code: fn(&mut Cursor) -> Option<u32>,
) -> Result<Class, Report> {
    let start = cursor.at;
    if cursor.bump() == Some('.') {
        return Ok(class_of(LINE_ENDS, true));
    }
    let negated = cursor.eat("^");
    let mut ranges = Vec::new();
    while !cursor.eat("]") {
        let from = cursor.at;
        let first = member(cursor, other_code).ok_or_else(|| cursor.unclosed(start, "class"))?;
        let class = match (first, range_end(cursor, other_code)) {
            (Member::Code(low), Some((high, after))) => {
                let place = std::mem::replace(cursor, after).since(from);
                // JavaScript reads a character beyond U+FFFF as two surrogates.
                ranges.extend((low <= 0xD800 && high >= 0xDFFF).then_some(('\u{10000}', char::MAX)));
                range(low, high, place)?
            }
            (Member::Code(code), None) => Class::of_codes(code, code),
            (Member::Class(class), _) => class,
        };
        ranges.extend(class.ranges());
    }
    Ok(class_of(&ranges, negated))
}

/// The warning for a class that names some surrogates, which are no characters here.
pub(super) fn doubt_surrogates(class: Place) -> Option<Report> {
    let is_surrogate = |rest: &str| {
        rest.get(..4)
            .and_then(|code| u32::from_str_radix(code, 16).ok())
            .is_some_and(|code| (0xD800..0xE000).contains(&code))
    };
    let warning = Report::warning(
        "a character is a code point here and not a unit of UTF-16, so a surrogate alone never matches",
    );
    class.text().split(r"\u").skip(1).any(is_surrogate).then(|| warning.at(class.clone()))
}

/// The `-z` of a range, and the cursor after it.
fn range_end<'s>(
    cursor: &Cursor<'s>,
    other_code: fn(&mut Cursor) -> Option<u32>,
) -> Option<(u32, Cursor<'s>)> {
    let mut ahead = *cursor;
    if !ahead.eat("-") || ahead.peek() == Some(']') {
        return None;
    }
    if let Member::Code(code) = member(&mut ahead, other_code)? { Some((code, ahead)) } else { None }
}

/// `None` at the end of the line.
fn member(cursor: &mut Cursor, other_code: fn(&mut Cursor) -> Option<u32>) -> Option<Member> {
    let escaped = cursor.eat("\\");
    let octal_digits = if cursor.rest().starts_with(['0', '1', '2', '3']) { 3 } else { 2 };
    if let Some(code) = if escaped { cursor.number(8, octal_digits) } else { other_code(cursor) } {
        return Some(Member::Code(code));
    }
    let c = cursor.bump().filter(|&c| c != '\n')?;
    let code = match c {
        _ if !escaped => None,
        'd' | 'D' => return Some(Member::Class(class_of(DIGITS, c == 'D'))),
        'w' | 'W' => return Some(Member::Class(class_of(WORD, c == 'W'))),
        's' | 'S' => return Some(Member::Class(class_of(SPACES, c == 'S'))),
        'c' if cursor.peek().is_some_and(|c| c.is_ascii_alphabetic()) => cursor.bump().map(|c| c as u16 % 32),
        'x' => hex(cursor, 2),
        'u' => hex(cursor, 4),
        _ => control(c).map(u16::from),
    };
    Some(Member::Code(code.map_or(c.into(), u32::from)))
}

fn class_of(ranges: &[(char, char)], negated: bool) -> Class {
    let class = Class::of(ranges.iter().copied());
    if negated { class.negated() } else { class }
}
