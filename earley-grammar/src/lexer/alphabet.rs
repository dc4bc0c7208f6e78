//! Splits the characters into classes that no lexeme tells apart.
//!
//! No class mixes ASCII with other characters, or the ASCII characters of a word with the rest; nor, where they
//! matter, line ends with the rest. Classes are numbered by their first character, so those of ASCII
//! come first.

use std::ops::Range;

use earley_runtime::lexer::is_line_end;

use super::nfa::CharSet;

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
        let all = || sets.iter().map(Vec::as_slice).chain([&ASCII[..], &WORD[..], line_ends]);
        let mut cuts: Vec<char> =
            all().flatten().flat_map(|&(first, last)| [first, successor(last).unwrap_or('\0')]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let covers: Vec<Vec<usize>> =
            all().map(|set| set.iter().flat_map(|&range| runs_of(&cuts, range)).collect()).collect();

        let (classes, samples) = renumber(&refine(cuts.len(), &covers), &cuts);
        let members = covers[..sets.len()].iter().map(|cover| {
            cover.iter().filter(|&&run| samples[classes[run]] == cuts[run]).map(|&run| classes[run]).collect()
        });
        Alphabet {
            tracks_line_ends,
            members: members.collect(),
            ascii: samples.partition_point(char::is_ascii),
            runs: cuts.into_iter().zip(classes).collect(),
            samples,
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

fn successor(character: char) -> Option<char> {
    (character..=char::MAX).nth(1)
}

fn runs_of(cuts: &[char], (first, last): (char, char)) -> Range<usize> {
    cuts.partition_point(|&cut| cut < first)..cuts.partition_point(|&cut| cut <= last)
}

/// Labels the runs, so that two have the same label exactly if each cover has both or neither.
fn refine(runs: usize, covers: &[Vec<usize>]) -> Vec<usize> {
    let mut labels = vec![0; runs];
    // For each label, the label that its runs within a cover get. One from an earlier cover is void.
    let mut splits = vec![0];
    for cover in covers {
        let fresh = splits.len();
        for &run in cover {
            let label = labels[run];
            if splits[label] < fresh {
                splits[label] = splits.len();
                splits.push(0);
            }
            labels[run] = splits[label];
        }
    }
    labels
}

/// The class of each run, and the first character of each class.
fn renumber(labels: &[usize], cuts: &[char]) -> (Vec<usize>, Vec<char>) {
    let mut classes = vec![None; labels.iter().max().map_or(0, |max| max + 1)];
    let mut samples = Vec::new();
    let classes = labels.iter().zip(cuts).map(|(&label, &first)| {
        *classes[label].get_or_insert_with(|| {
            samples.push(first);
            samples.len() - 1
        })
    });
    (classes.collect(), samples)
}
