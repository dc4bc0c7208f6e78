//! Text on its way in and out: files as people save them, and messages that cannot be turned against a
//! terminal or a browser.

mod decode;
pub(crate) mod escape;
mod report;
mod source;

pub use report::{Failure, Report};
pub(crate) use report::{Severity, Status, render_all};
pub use source::Source;
pub(crate) use source::{LineCounter, Place, with_unix_line_ends};

/// The signs for the empty text.
pub(crate) const EPSILONS: [char; 3] = ['ε', 'ϵ', '𝜀'];

/// `1 parse`, `2 parses`.
pub(crate) fn counted(number: impl std::fmt::Display, noun: &str) -> String {
    match number.to_string().as_str() {
        "1" => format!("1 {noun}"),
        "infinite" => format!("infinitely many {noun}s"),
        number => format!("{number} {noun}s"),
    }
}

/// White space, and the invisible characters that come along when text is pasted.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// [`is_blank`], as a class in a pattern.
pub(crate) const BLANK: &str = r"[\s\u200B\u2060\uFEFF]";

/// The candidate that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    let name = name.to_lowercase();
    candidates
        .filter(|candidate| name.len().max(candidate.len()) <= LONGEST_COMPARED)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance * 3 <= name.chars().count())
        .min()
        .map(|(_, candidate)| candidate)
}
