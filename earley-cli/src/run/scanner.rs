//! Cuts an input into tokens, for the formats that do not use the macro's lexer.

use earley_grammar::{cfg::TerminalId, partition::Partition};
use earley_runtime::{Span, lexer::Token, tables::Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::text::is_blank;

/// Added to the code of a character that follows skipped white space.
pub(super) const AFTER_SPACE: u32 = char::MAX as u32 + 1;

#[derive(Debug)]
pub(crate) enum Scanner {
    Lexer,
    Words(FxHashMap<String, TerminalId>),
    Characters {
        alphabet: Partition,
        /// Of the alphabet's sets.
        names: Vec<String>,
        /// Whether white space is skipped.
        spaced: bool,
    },
}

impl Scanner {
    /// `None` if the lexer reads the text.
    pub(super) fn tokens<'a>(&'a self, text: &'a str) -> Option<impl Iterator<Item = Token>> {
        let pieces: Box<dyn Iterator<Item = (Span, Option<TerminalId>)>> = match self {
            Scanner::Lexer => return None,
            Scanner::Words(known) => {
                Box::new(words(text).map(|(span, word)| (span, known.get(word).copied())))
            }
            Scanner::Characters { alphabet, spaced, .. } => Box::new(
                characters(text, *spaced)
                    .map(|(span, code)| (span, alphabet.atom_of(code).map(TerminalId::from_index))),
            ),
        };
        Some(pieces.enumerate().map(|(index, (span, terminal))| Token {
            index,
            ..Token::new(terminal.map_or(Symbol::UNKNOWN, TerminalId::symbol), span)
        }))
    }

    /// A text that is cut into these tokens. The lexer has no part in this.
    pub(crate) fn text_of(&self, tokens: &[Symbol]) -> Option<String> {
        let places = tokens.iter().map(|token| token.index() - Symbol::BUILT_IN);
        match self {
            Scanner::Lexer => None,
            Scanner::Words(known) => {
                let words: FxHashMap<_, _> =
                    known.iter().map(|(word, id)| (id.index(), word.as_str())).collect();
                Some(places.map(|place| words.get(&place).copied()).collect::<Option<Vec<_>>>()?.join(" "))
            }
            Scanner::Characters { alphabet, .. } => {
                let atoms = alphabet.atoms();
                let spell = |place: usize| {
                    let codes = || atoms[place].iter().cloned().flatten();
                    let code = codes().find(|&code| code > u32::from(' ')).or(codes().next())?;
                    let space = if code < AFTER_SPACE { "" } else { " " };
                    Some(format!("{space}{}", char::from_u32(code % AFTER_SPACE)?))
                };
                places.map(spell).collect()
            }
        }
    }

    /// Turns the engine's names for the terminals that it expected into the user's.
    pub(super) fn spell<'a>(&'a self, expected: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
        let Scanner::Characters { alphabet, names, .. } = self else {
            return expected.collect();
        };
        let (atoms, ends): (Vec<_>, Vec<_>) = expected.partition(|name| name.parse::<usize>().is_ok());
        let atoms: FxHashSet<usize> = atoms.iter().filter_map(|name| name.parse().ok()).collect();
        let mut whole: Vec<_> = std::iter::zip(names, &alphabet.members)
            .filter(|(_, members)| members.iter().all(|atom| atoms.contains(atom)))
            .collect();
        // The widest first, so that a class stands for the characters within it.
        whole.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));
        let mut covered = FxHashSet::default();
        whole.retain(|(_, members)| members.iter().filter(|&&atom| covered.insert(atom)).count() > 0);
        let mut spelled: Vec<_> = whole.into_iter().map(|(name, _)| name.as_str()).chain(ends).collect();
        spelled.sort_unstable();
        spelled.dedup();
        spelled
    }
}

/// Python's `str.split`, which also splits at the four ASCII separators.
fn words(text: &str) -> impl Iterator<Item = (Span, &str)> {
    let words = text.split(|c| is_blank(c) || ('\u{1C}'..='\u{1F}').contains(&c));
    words.filter(|word| !word.is_empty()).map(move |word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        (Span { start, end: start + word.len() }, word)
    })
}

fn characters(text: &str, spaced: bool) -> impl Iterator<Item = (Span, u32)> {
    let mut shift = 0;
    text.char_indices().filter_map(move |(start, c)| {
        if spaced && is_blank(c) {
            shift = AFTER_SPACE;
            return None;
        }
        Some((Span { start, end: start + c.len_utf8() }, u32::from(c) + std::mem::take(&mut shift)))
    })
}
