//! The characters of a grammar that is matched one character at a time. Its classes are cut into atoms, so that an
//! input character is exactly one token, however many classes hold it.

use earley_grammar::{
    cfg::Matcher,
    partition::{Codes, Partition},
};
use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use crate::{spec, text::Report};

/// Bounds the work of cutting, and the rules that are made of its result.
const MAX_OVERLAPS: usize = 2_000_000;

/// The atoms of some classes.
pub(crate) fn cut(classes: &[Codes]) -> Result<Partition, Report> {
    Partition::new(classes, MAX_OVERLAPS)
        .ok_or_else(|| Report::error("the grammar has too many character classes that overlap"))
}

/// What each character of a literal or a class can be.
pub(crate) fn spelling(matcher: &Matcher) -> Vec<Codes> {
    let letters = |text: &str, ignore_case| {
        text.chars().map(|c| codes(&spec::Class::letter(c, ignore_case).into())).collect()
    };
    match matcher {
        Matcher::Literal { text, ignore_case } => letters(text, *ignore_case),
        Matcher::Pattern(pattern) => match pattern.regex.kind() {
            HirKind::Literal(only) => letters(&String::from_utf8_lossy(&only.0), false),
            HirKind::Class(Class::Unicode(class)) => vec![codes(class)],
            _ => vec![Codes::new()],
        },
        Matcher::Given | Matcher::Layout => vec![Codes::new()],
    }
}

fn codes(class: &ClassUnicode) -> Codes {
    class.iter().map(|range| u32::from(range.start())..u32::from(range.end()) + 1).collect()
}
