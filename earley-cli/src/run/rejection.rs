//! Words the engine's errors for the workbench, with the likely cause where a file is to blame.

use earley_grammar::cfg::Matcher;
use earley_runtime::{Error, ErrorKind};

use super::{Program, scanner::Scanner};
use crate::{
    grammar::Grammar,
    text::{
        Failure, Place, Report,
        escape::{clipped, quoted},
        nearest,
    },
};

const MOST_EXPECTED: usize = 12;

/// Characters that print alike. A textbook has the later ones where a keyboard has the first.
const LOOK_ALIKES: [&str; 7] = ["x×✕", "*×∗⋅·", "-−–—‑", "'‘’′", "\"“”„", "/÷∕", " \u{A0}\u{202F}"];

/// A place where the input stops being a sentence.
#[derive(Debug)]
pub(crate) struct Rejection {
    pub(crate) place: Place,
    pub(crate) message: String,
    pub(crate) expected: Vec<String>,
    /// Other places that bear on it.
    pub(crate) notes: Vec<(Place, String)>,
    pub(crate) help: Option<String>,
}

impl Rejection {
    /// Any error but one of syntax is a limit.
    pub(super) fn new(error: &Error, input: &Place, program: &Program) -> Result<Rejection, Failure> {
        if !matches!(error.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete) {
            return Err(limit(error, input));
        }
        let place = input.part(error.span());
        let scanner = &program.runnable.scanner;
        let found = match place.text() {
            "" if error.kind() == ErrorKind::Incomplete => "end of input".into(),
            // A token of `layout` has only a name.
            "" => error.found().into(),
            text => quoted(&clipped(text, 40)),
        };
        let message = match &scanner.spell(error.listed())[..] {
            _ if error.found().is_empty() => error.message().into(),
            [] => format!("unexpected {found}"),
            [only] => format!("expected {only}, found {found}"),
            [first @ .., last] if first.len() < MOST_EXPECTED => {
                format!("expected {} or {last}, found {found}", first.join(", "))
            }
            many => {
                let (first, others) = many.split_at(MOST_EXPECTED - 2);
                format!("expected {} or one of {} others, found {found}", first.join(", "), others.len())
            }
        };
        let expected = scanner.spell(error.expected()).into_iter().map(String::from).collect();
        // Sets of characters have no names that a note could use.
        let notes = error.notes().filter(|_| !matches!(scanner, Scanner::Characters { .. }));
        let notes = notes.map(|(span, note)| (input.part(span), note.into())).collect();
        Ok(Rejection { place, message, expected, notes, help: error.help().map(String::from) })
    }

    pub(crate) fn report(&self, program: &Program) -> Report {
        let (grammar, found) = (program.grammar, self.place.text());
        let cause = look_alike(grammar, found).or_else(|| unknown_word(&program.runnable.scanner, found));
        let cause = combining_mark(grammar, found).or(cause).or_else(|| grammar.white_space_note(found));
        let encodings = [&grammar.source, &self.place.source].map(|source| source.encoding_note());
        let mut report = Report::error(&self.message).at(self.place.clone());
        report.help = self.help.clone().filter(|_| cause.is_none());
        report.notes.extend(self.notes.iter().map(|(place, note)| {
            let (line, column) = place.line_and_column();
            format!("line {line}, column {column}: {note}")
        }));
        let mut report = report.note(cause).note(grammar.format_note());
        report.notes.extend(encodings.into_iter().flatten().filter(|_| !found.is_ascii()));
        report
    }
}

/// The engine names the call that raises a limit; here it is a flag.
pub(super) fn limit(error: &Error, input: &Place) -> Failure {
    Failure::limit(Report::error(error.message().replace("`max_", "`--max-")).at(input.part(error.span())))
}

fn unknown_word(scanner: &Scanner, found: &str) -> Option<String> {
    let Scanner::Words(known) = scanner else { return None };
    (!found.is_empty() && !known.contains_key(found)).then(|| {
        let near = nearest(found, known.keys().map(String::as_str));
        let suggestion = near.map(|near| format!("; did you mean {}?", quoted(near))).unwrap_or_default();
        format!("the grammar has no word {}{suggestion}", quoted(&clipped(found, 40)))
    })
}

/// An accent can be part of its letter or a character of its own, and the two print alike.
fn combining_mark(grammar: &Grammar, found: &str) -> Option<String> {
    let mark = |text: &str| text.chars().find(|c| ('\u{300}'..='\u{36F}').contains(c));
    let in_grammar = || grammar.cfg().terminals.iter().find_map(|terminal| mark(&terminal.name));
    let (owner, other, mark) = match (mark(found), in_grammar().filter(|_| !found.is_ascii())) {
        (Some(mark), None) => ("input", "grammar", mark),
        (None, Some(mark)) => ("grammar", "input", mark),
        _ => return None,
    };
    Some(format!(
        "the {owner} has the combining mark U+{:04X}, where the {other} may have a letter with its accent",
        u32::from(mark)
    ))
}

fn look_alike(grammar: &Grammar, found: &str) -> Option<String> {
    let terminals = grammar.cfg().terminals.iter().zip(&grammar.written.places.terminals);
    let mut literals = terminals.filter_map(|(terminal, place)| match &terminal.matcher {
        Matcher::Literal { text, .. } => Some((text, place)),
        _ => None,
    });
    if literals.clone().any(|(text, _)| text == found) {
        return None;
    }
    let alike =
        |(a, b): (char, char)| a == b || LOOK_ALIKES.iter().any(|set| set.contains(a) && set.contains(b));
    let (text, place) = literals.find(|(text, _)| {
        text.chars().count() == found.chars().count() && text.chars().zip(found.chars()).all(alike)
    })?;
    let (theirs, ours) = text.chars().zip(found.chars()).find(|(a, b)| a != b)?;
    Some(format!(
        "the input has `{ours}` (U+{:04X}) where line {} of {} has the look-alike `{theirs}` (U+{:04X})",
        u32::from(ours),
        place.line_and_column().0,
        place.source.name(),
        u32::from(theirs),
    ))
}
