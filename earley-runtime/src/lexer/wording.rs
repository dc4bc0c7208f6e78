//! The words of a syntax error.

use alloc::string::String;

use crate::{
    Error, ErrorKind, Span,
    tables::{Symbol, Tables},
};

/// The most characters of the text that a message shows.
const SHOWN: usize = 40;

/// `Unexpected` if something was `found`, and `Incomplete` if the input ended.
pub fn syntax_error(
    tables: &Tables<'_>,
    span: Span,
    expected: impl Iterator<Item = Symbol>,
    found: Option<&str>,
) -> Error {
    let expected = expected.map(|terminal| tables.name(terminal).into()).collect();
    match found {
        Some(found) => Error::syntax(ErrorKind::Unexpected, span, expected, found),
        None => Error::syntax(ErrorKind::Incomplete, span, expected, tables.name(Symbol::END)),
    }
}

/// A piece of the text as a message shows it: in quotes, on one line, and not too long.
pub fn quote(text: &str) -> String {
    let shown = text.char_indices().nth(SHOWN).map_or(text, |(end, _)| &text[..end]);
    alloc::format!("{shown:?}{}", if shown.len() < text.len() { "..." } else { "" })
}
