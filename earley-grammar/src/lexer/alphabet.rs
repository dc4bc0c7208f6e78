//! Splits the characters into classes that no lexeme tells apart.
//!
//! No class mixes ASCII with other characters, or the ASCII characters of a word with the rest; nor, where they
//! matter, line ends with the rest. Classes are numbered by their first character, so those of ASCII
//! come first.

use earley_runtime::lexer::is_line_end;

use super::nfa::CharSet;
use crate::partition::{Codes, Partition};

const ALL: [(char, char); 1] = [('\0', char::MAX)];
const ASCII: [(char, char); 1] = [('\0', '\x7f')];
const WORD: [(char, char); 4] = [('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')];
const LINE_ENDS: [(char, char); 3] = [('\n', '\n'), ('\r', '\r'), ('\u{2028}', '\u{2029}')];

/// What all characters of a class are known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CharKind {
    /// ASCII letters, digits or `_`.
    Word,
    /// Line ends, in a grammar that tracks them.
    LineEnd,
    Other,
}

#[derive(Debug)]
pub(super) struct Alphabet {
    tracks_line_ends: bool,
    /// All characters in runs: the first of each, and its class.
    pub(super) runs: Vec<(char, usize)>,
    /// The first character of each class.
    pub(super) samples: Vec<char>,
    /// How many classes are ASCII.
    pub(super) ascii: usize,
    /// The classes that make up each set.
    pub(super) members: Vec<Vec<usize>>,
}

impl Alphabet {
    pub(super) fn new(sets: &[CharSet], tracks_line_ends: bool) -> Alphabet {
        let line_ends = if tracks_line_ends { &LINE_ENDS[..] } else { &[] };
        let all = sets.iter().map(Vec::as_slice).chain([&ALL[..], &ASCII[..], &WORD[..], line_ends]);
        let codes =
            |set: &[(char, char)]| set.iter().map(|&(first, last)| code(first)..code(last) + 1).collect();
        let all: Vec<Codes> = all.map(codes).collect();
        let Partition { runs, firsts, members } = Partition::new(&all, usize::MAX).expect("no bound is set");
        let samples: Vec<char> = firsts.into_iter().map(character).collect();
        Alphabet {
            tracks_line_ends,
            runs: runs
                .into_iter()
                .filter_map(|(first, class)| class.map(|it| (character(first), it)))
                .collect(),
            ascii: samples.partition_point(char::is_ascii),
            samples,
            members,
        }
    }

    pub(super) fn class(&self, character: char) -> usize {
        self.runs[self.runs.partition_point(|&(first, _)| first <= character) - 1].1
    }

    pub(super) fn kind(&self, class: usize) -> CharKind {
        match self.samples[class] {
            sample if sample.is_ascii_alphanumeric() || sample == '_' => CharKind::Word,
            sample if self.tracks_line_ends && is_line_end(sample) => CharKind::LineEnd,
            _ => CharKind::Other,
        }
    }
}

/// No character has one of these numbers.
const SURROGATES: std::ops::Range<u32> = 0xD800..0xE000;

/// Numbers the characters with no gap, so that no class can be empty.
fn code(character: char) -> u32 {
    let number = u32::from(character);
    if number < SURROGATES.start { number } else { number - (SURROGATES.end - SURROGATES.start) }
}

fn character(code: u32) -> char {
    let number = if code < SURROGATES.start { code } else { code + (SURROGATES.end - SURROGATES.start) };
    char::from_u32(number).expect("each code is that of a character")
}
