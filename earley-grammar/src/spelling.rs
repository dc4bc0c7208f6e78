//! Words for messages: the name that was probably meant, and lists of names.

/// Longer names are not compared, since that takes quadratic time.
const MAX_LENGTH: usize = 64;

/// The closest candidate that is a plausible misspelling of `word`; of equals, the first.
pub(crate) fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let allowed = word.chars().count().max(3) / 3;
    let closeness = |candidate: &str| {
        let gap = candidate.len().abs_diff(word.len());
        let edits = (gap <= allowed).then(|| distance(word, candidate)).filter(|&edits| edits <= allowed);
        // Any two letters are one edit apart.
        edits
            .filter(|&edits| edits < word.len().max(candidate.len()))
            .or_else(|| abbreviates(word, candidate).then_some(allowed + gap))
    };
    let scored = candidates.into_iter().filter_map(|candidate| Some((closeness(candidate)?, candidate)));
    scored.min_by_key(|&(closeness, _)| closeness).map(|(_, candidate)| candidate)
}

/// As `Num` and `Number` do, either way round.
fn abbreviates(one: &str, other: &str) -> bool {
    let shared = one.len().min(other.len());
    shared >= 3 && one.as_bytes()[..shared].eq_ignore_ascii_case(&other.as_bytes()[..shared])
}

/// The fewest insertions, deletions, changes and swaps of neighbours that make two words equal, case aside.
pub(crate) fn distance(one: &str, other: &str) -> usize {
    if one.len().max(other.len()) > MAX_LENGTH {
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

/// `` `a`, `b` and `c` ``.
pub(crate) fn list<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    let mut quoted: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    let last = quoted.pop().unwrap_or_default();
    if quoted.is_empty() { last } else { format!("{} and {last}", quoted.join(", ")) }
}

/// `1 value`, `2 values`, `no values`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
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

    #[test]
    fn only_plausible_names_are_suggested() {
        let names = ["A", "Number", "Expr", "Exprs"];
        let suggestions = ["Numbr", "Num", "exprs", "a", "B", "Statement"].map(|word| nearest(word, names));
        assert_eq!(suggestions, [Some("Number"), Some("Number"), Some("Exprs"), Some("A"), None, None]);
    }
}
