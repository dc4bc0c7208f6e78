//! Says what each word with no brackets or quotes is: a name, the empty text, or a terminal.

use rustc_hash::FxHashSet;

use super::{
    scan::{Kind, Piece, Rule},
    signs::is_whole_alternative,
};
use crate::{
    formats::reader::warn_once,
    spec::Spec,
    text::{EPSILONS, Report, nearest},
};

/// As a whole alternative, each of these is the empty text.
const EMPTY_SIGNS: [&str; 4] = ["λ", "Λ", "ɛ", "Ɛ"];
/// So is each of these, though it could be a keyword.
const EMPTY_WORDS: [&str; 4] = ["empty", "epsilon", "eps", "lambda"];
/// These are more often keywords.
const DOUBTFUL_WORDS: [&str; 3] = ["null", "nil", "e"];
/// Of the names that a terminal is compared with, to find a misspelling.
const MOST_COMPARED: usize = 500;

struct Words<'a> {
    spec: &'a mut Spec,
    heads: FxHashSet<String>,
    has_brackets: bool,
    has_quotes: bool,
    /// Whether all names are like `S`, `A1` and `E'`, so that `aSb` is three symbols.
    has_letter_names: bool,
}

/// Afterwards a [`Kind::Word`] is a terminal, and no rule has a mark at its end.
pub(super) fn resolve(rules: &mut [Rule], spec: &mut Spec, has_brackets: bool, has_quotes: bool) {
    drop_punctuation(rules, spec, has_quotes);
    let heads: FxHashSet<String> = rules.iter().map(|rule| rule.name.clone()).collect();
    let has_letter_names =
        !has_brackets && !has_quotes && heads.iter().all(|head| letter_name(head) == Some(head.len()));
    let mut words = Words { spec, heads, has_brackets, has_quotes, has_letter_names };
    for rule in rules {
        rule.body = (0..rule.body.len()).flat_map(|at| words.resolve(rule, at)).collect();
    }
}

/// Takes away the `;` or `.` that ends each rule, and in a file with quotes the commas between parts.
fn drop_punctuation(rules: &mut [Rule], spec: &mut Spec, has_quotes: bool) {
    for mark in [';', '.'].map(Kind::Sign) {
        let ends_in_mark = |rule: &Rule| rule.body.last().is_some_and(|last| last.kind == mark);
        let marked = rules.iter().filter(|rule| ends_in_mark(rule)).count();
        if marked == rules.len() && (has_quotes || marked > 1) || has_quotes && marked * 2 > rules.len() {
            let marks: Vec<_> =
                rules.iter_mut().filter_map(|rule| rule.body.pop_if(|last| last.kind == mark)).collect();
            if let Some(Piece { place, .. }) = marks.first().filter(|_| !has_quotes) {
                let warning = Report::warning(format!(
                    "`{}` is taken as the end of each rule, not as text",
                    place.text()
                ));
                spec.reports.push(warning.at(place.clone()).help("if it is text, put it in quotes"));
            }
        }
    }
    let pieces = || rules.iter().flat_map(|rule| &rule.body);
    let is_comma = |piece: &Piece| piece.kind == Kind::Sign(',');
    let is_operand = |piece: &Piece| matches!(piece.kind, Kind::Name(_) | Kind::Word | Kind::Quoted(_));
    let needs_no_commas =
        rules.iter().any(|rule| rule.body.windows(2).any(|pair| pair.iter().all(is_operand)));
    if has_quotes && !needs_no_commas && pieces().any(|piece| piece.kind == Kind::Quoted(",".into())) {
        rules.iter_mut().for_each(|rule| rule.body.retain(|piece| !is_comma(piece)));
    }
}

impl Words<'_> {
    fn resolve(&mut self, rule: &Rule, at: usize) -> Vec<Piece> {
        let piece = &rule.body[at];
        let (word, with) = (piece.place.text(), |kind| vec![Piece { kind, ..piece.clone() }]);
        let is_whole = is_whole_alternative(&rule.body, at, at);
        let is_among = |words: &[&str]| is_whole && words.contains(&&*word.to_lowercase());
        if piece.kind != Kind::Word {
            return vec![piece.clone()];
        } else if self.heads.contains(word) && (!self.has_brackets || self.has_quotes) {
            return with(Kind::Name(word.into()));
        } else if word.trim_matches(EPSILONS).is_empty()
            || is_whole && EMPTY_SIGNS.contains(&word) && !is_alphabet(rule)
        {
            return with(Kind::Quoted(String::new()));
        } else if is_among(&EMPTY_WORDS) {
            self.warn(
                piece,
                format!("`{word}` is taken as the empty text here"),
                "if it is a terminal, put it in quotes",
            );
            return with(Kind::Quoted(String::new()));
        } else if self.has_quotes && !self.has_brackets && !word.starts_with(char::is_numeric) {
            return with(Kind::Name(word.into()));
        } else if let Some(pieces) = self.has_letter_names.then(|| self.split(piece)).flatten() {
            return pieces;
        }
        let is_recursive = || {
            rule.body
                .iter()
                .any(|it| it.kind == Kind::Name(rule.name.clone()) || it.place.text() == rule.name)
        };
        if is_among(&DOUBTFUL_WORDS) && at + 1 == rule.body.len() && is_recursive() {
            self.warn(piece, format!("`{word}` is taken as a terminal here"), "write `ε` for the empty text");
        } else if !self.has_brackets && self.is_like_a_name(word) {
            self.warn(
                piece,
                format!("`{word}` has no rules, and is taken as a terminal"),
                "give it a rule, or put it in quotes",
            );
        }
        vec![piece.clone()]
    }

    fn is_like_a_name(&self, word: &str) -> bool {
        let is_capital = |word: &str| word.starts_with(char::is_uppercase);
        let heads = || self.heads.iter().map(String::as_str).take(MOST_COMPARED);
        is_capital(word) && heads().all(is_capital)
            || word.len() > 3 && self.heads.len() <= MOST_COMPARED && nearest(word, heads()).is_some()
    }

    /// Cuts `aSb` into its symbols, if each capital in it begins a name.
    fn split(&self, piece: &Piece) -> Option<Vec<Piece>> {
        let (word, mut pieces, mut at) = (piece.place.text(), Vec::new(), 0);
        while let Some(c) = word[at..].chars().next() {
            let mut lengths = (1..=letter_name(&word[at..]).unwrap_or(0).min(8)).rev();
            let name = lengths
                .find_map(|length| word.get(at..at + length).filter(|&name| self.heads.contains(name)));
            let (kind, length) = match name {
                Some(name) => (Kind::Name(name.into()), name.len()),
                None if c.is_uppercase() => return None,
                None => (Kind::Word, c.len_utf8()),
            };
            let (is_tight, begins_line) = (piece.is_tight || at > 0, piece.begins_line && at == 0);
            pieces.push(Piece { kind, place: piece.place.part(at..at + length), is_tight, begins_line });
            at += length;
        }
        pieces.iter().any(|piece| piece.kind != Kind::Word).then_some(pieces)
    }

    fn warn(&mut self, piece: &Piece, message: String, help: &str) {
        warn_once(self.spec, Report::warning(message).at(piece.place.clone()).help(help));
    }
}

/// In a list of Greek letters, `λ` is one of them.
fn is_alphabet(rule: &Rule) -> bool {
    rule.body.iter().take(MOST_COMPARED).any(|piece| ["κ", "μ", "Κ", "Μ"].contains(&piece.place.text()))
}

/// The length of the capital letter that begins a text, with the digits and primes after it.
fn letter_name(text: &str) -> Option<usize> {
    let rest = text.strip_prefix(char::is_uppercase)?;
    Some(text.len() - rest.trim_start_matches(|c: char| c.is_numeric() || "_'′’".contains(c)).len())
}
