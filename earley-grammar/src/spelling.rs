//! Words for messages: the name that was probably meant, and lists of names.

pub(crate) use earley_runtime::hints::spelling::distance;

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
    fn only_plausible_names_are_suggested() {
        let names = ["A", "Number", "Expr", "Exprs"];
        let suggestions = ["Numbr", "Num", "exprs", "a", "B", "Statement"].map(|word| nearest(word, names));
        assert_eq!(suggestions, [Some("Number"), Some("Number"), Some("Exprs"), Some("A"), None, None]);
    }
}
