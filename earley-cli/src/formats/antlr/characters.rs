//! Literals and sets of characters, with ANTLR's escapes.

use crate::{
    formats::{cursor::Cursor, reader::range},
    spec::Class,
    text::Report,
};

/// Takes `'text'`, and gives the codes of its characters. A surrogate pair is one.
pub(super) fn literal(cursor: &mut Cursor) -> Result<Vec<u32>, Report> {
    let (start, mut codes) = (cursor.at, Vec::<u32>::new());
    if !cursor.eat("'") {
        return Err(cursor.expected("a 'literal'"));
    }
    while !cursor.eat("'") {
        match (codes.last_mut(), character(cursor).ok_or_else(|| cursor.unclosed(start, "string"))?) {
            (Some(high @ 0xD800..0xDC00), low @ 0xDC00..0xE000) => {
                *high = 0x10000 + ((*high & 0x3FF) << 10 | low & 0x3FF)
            }
            (_, code) => codes.push(code),
        }
    }
    Ok(codes)
}

/// Takes `[a-z\p{L}]`.
pub(super) fn set(cursor: &mut Cursor) -> Result<Class, Report> {
    let (start, mut ranges) = (cursor.at, Vec::new());
    cursor.bump();
    while !cursor.eat("]") {
        let from = cursor.at;
        let member = |cursor: &mut Cursor| character(cursor).ok_or_else(|| cursor.unclosed(start, "set"));
        let class = if cursor.eat_any(&[r"\p{", r"\P{"]) {
            property(cursor, from)?
        } else {
            let low = member(cursor)?;
            let high =
                if !cursor.rest().starts_with("-]") && cursor.eat("-") { member(cursor)? } else { low };
            range(low, high, cursor.since(from))?
        };
        ranges.extend(class.ranges());
    }
    Ok(Class::of(ranges))
}

fn property(cursor: &mut Cursor, start: usize) -> Result<Class, Report> {
    cursor.take_while(|c| !matches!(c, '}' | '\n'));
    cursor.eat("}");
    let place = cursor.since(start);
    Class::parse(place.text()).ok_or_else(|| {
        Report::error("this Unicode property is not known here").at(place).help("write its ranges out")
    })
}

/// `None` at the end of the line.
fn character(cursor: &mut Cursor) -> Option<u32> {
    let is_escaped = cursor.eat("\\");
    if let Some(code) = is_escaped.then(|| cursor.escaped_code()).flatten() {
        return Some(code);
    }
    match cursor.bump().filter(|&c| c != '\n')? {
        'b' if is_escaped => Some(8),
        'f' if is_escaped => Some(12),
        c => Some(c.into()),
    }
}
