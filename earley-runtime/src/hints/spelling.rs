//! How alike two words are, to tell what a misspelled one was meant to be.
//!
//! `strsim` has this distance too, but needs `std`, and added 0.5 s of CPU time to a cold debug build.

use alloc::vec::Vec;

use crate::tables::{Symbol, Tables, Usage, is_word};

/// Longer words are not compared, since that takes quadratic time.
const LONGEST: usize = 64;

/// The fewest insertions, deletions, changes and swaps of neighbours that make two words equal, ASCII case aside.
pub fn distance(one: &str, other: &str) -> usize {
    if one.len().max(other.len()) > LONGEST {
        return usize::MAX;
    }
    let letters = |word: &str| word.chars().map(|letter| letter.to_ascii_lowercase()).collect::<Vec<_>>();
    let (one, other) = (letters(one), letters(other));
    let width = other.len() + 1;
    let mut edits: Vec<usize> = (0..width).collect();
    for (row, letter) in one.iter().enumerate() {
        edits.push(row + 1);
        for (column, other_letter) in other.iter().enumerate() {
            let here = edits.len();
            let changed = edits[here - width - 1] + usize::from(letter != other_letter);
            let mut fewest = changed.min(edits[here - 1] + 1).min(edits[here - width] + 1);
            if row > 0 && column > 0 && *letter == other[column - 1] && one[row - 1] == *other_letter {
                fewest = fewest.min(edits[here - 2 * width - 2] + 1);
            }
            edits.push(fewest);
        }
    }
    edits[edits.len() - 1]
}

/// The word with which `text` begins. It is empty if there is none, or if that is too long to be a keyword.
pub fn first_word(text: &str) -> &str {
    let mut ends = text.char_indices().chain([(text.len(), ' ')]).take(LONGEST);
    &text[..ends.find(|&(_, letter)| !is_word(letter)).map_or(0, |(end, _)| end)]
}

/// The keywords that `word` could be a misspelling of, each with its distance. A keyword is a misspelling of none.
pub fn meant_keywords(tables: &Tables<'_>, word: &str) -> Vec<(usize, Symbol)> {
    let mut meant = Vec::new();
    for terminal in (0..tables.terminals()).map(Symbol::from_index) {
        let keyword =
            tables.lexer.literal(terminal).filter(|_| tables.usage.of(terminal).has(Usage::KEYWORD));
        let Some(keyword) = keyword else { continue };
        if keyword == word {
            return Vec::new();
        }
        let allowed = (word.len().max(keyword.len()) / 3).clamp(1, 2);
        if word.len() > 1 && word.len().abs_diff(keyword.len()) <= allowed {
            // Most short names are one letter from a short keyword, so those must have the same letters.
            let is_likely = word.len() > 2
                || keyword.len() > 2
                || word.bytes().all(|letter| keyword.bytes().any(|it| it.eq_ignore_ascii_case(&letter)));
            let edits = distance(word, keyword);
            meant.extend((is_likely && edits <= allowed).then_some((edits, terminal)));
        }
    }
    meant
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_swap_is_one_edit_and_case_is_none() {
        assert_eq!(distance("Exrp", "expr"), 1);
        assert_eq!(distance("kitten", "sitting"), 3);
        assert_eq!(distance("", "abc"), 3);
    }
}
