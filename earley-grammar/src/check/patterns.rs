//! Parses the regex of a token or a skip, and refuses what a lexer cannot run.

use regex_syntax::{
    Error, ParserBuilder, ast,
    hir::{Hir, Look},
};

use crate::{diagnostic::Diagnostic, syntax::tree::Quoted};

/// The characters that are shown on each side of a mistake.
const CONTEXT: usize = 50;

/// `owner` is how messages call the token or skip. After a mistake, the regex matches nothing.
pub(crate) fn parse(pattern: &Quoted, owner: &str, diagnostics: &mut Vec<Diagnostic>) -> Hir {
    let error = match ParserBuilder::new().case_insensitive(pattern.ignore_case).build().parse(&pattern.text)
    {
        Ok(regex) => match fault(&regex, pattern, owner) {
            None => return regex,
            Some(error) => error,
        },
        Err(error) => bad_syntax(&error, pattern),
    };
    diagnostics.push(error);
    Hir::fail()
}

fn fault(regex: &Hir, pattern: &Quoted, owner: &str) -> Option<Diagnostic> {
    let error = |message: String, help: &str| Some(Diagnostic::error(&pattern.location, message).help(help));
    let properties = regex.properties();
    match (properties.look_set().iter().next(), properties.minimum_len()) {
        (Some(Look::Start | Look::StartLF | Look::StartCRLF), _) => error(
            "a pattern cannot use `^`".into(),
            "remove it: a token starts where the last one ended; `\\^` matches the character",
        ),
        (Some(Look::End | Look::EndLF | Look::EndCRLF), _) => error(
            "a pattern cannot use `$`".into(),
            "remove it: `.*` stops at the end of a line; `\\$` matches the character",
        ),
        (Some(_), _) => error(
            "a pattern cannot test for a word boundary".into(),
            "remove `\\b` or its like: the longest match wins, and a literal is never cut out of a word",
        ),
        (None, Some(0)) => error(
            format!("{owner} matches empty text"),
            "make it take at least one character, as `x+` does where `x*` does not; a rule can make a token optional",
        ),
        (None, None) => {
            error(format!("{owner} has a class that no character is in"), "correct the class, or remove it")
        }
        (None, Some(_)) => None,
    }
}

fn bad_syntax(error: &Error, pattern: &Quoted) -> Diagnostic {
    let (reason, span, help) = match error {
        Error::Parse(error) => (error.kind().to_string(), *error.span(), cure(error.kind(), pattern)),
        Error::Translate(error) => (error.kind().to_string(), *error.span(), None),
        other => return Diagnostic::error(&pattern.location, format!("bad regex: {other}")),
    };
    Diagnostic::error(&pattern.location, format!("bad regex: {reason}"))
        .note(underlined(&pattern.text, span))
        .help(help.unwrap_or_else(|| "patterns have the syntax of the `regex` crate".to_owned()))
}

/// The stretch of a pattern's line that is around `span`, with marks below.
fn underlined(pattern: &str, span: ast::Span) -> String {
    let line = pattern.split('\n').nth(span.start.line - 1).unwrap_or_default();
    let width = if span.is_one_line() { span.end.column.saturating_sub(span.start.column) } else { 1 };
    let indent = (span.start.column - 1).min(CONTEXT);
    let stretch = line.chars().skip(span.start.column - 1 - indent).take(2 * CONTEXT);
    let shown: String =
        stretch.map(|character| if character.is_control() { '·' } else { character }).collect();
    format!("{shown}\n{}{}", " ".repeat(indent), "^".repeat(width.clamp(1, CONTEXT)))
}

fn cure(kind: &ast::ErrorKind, pattern: &Quoted) -> Option<String> {
    use ast::ErrorKind::{
        ClassUnclosed, GroupUnclosed, GroupUnopened, UnsupportedBackreference, UnsupportedLookAround,
    };
    let is_all_marks = pattern.text.chars().all(|character| character.is_ascii_punctuation());
    Some(match kind {
        UnsupportedLookAround => "remove it: the longest match wins, and only among tokens that can stand there;\n\
                                  `#[reserved]` excludes keywords, and `\"regex\" then f` lets a function find the end"
            .to_owned(),
        UnsupportedBackreference => "match the opening, and let a function find the end: `\"regex\" then f`".to_owned(),
        _ if is_all_marks && pattern.text.len() <= 3 => format!(
            "write `r\"{}\"`, or use the literal `{:?}` in the rules, which needs no `token`",
            regex_syntax::escape(&pattern.text),
            pattern.text
        ),
        ClassUnclosed => "add `]`, or write `\\[` for the character".to_owned(),
        GroupUnclosed => "add `)`, or write `\\(` for the character".to_owned(),
        GroupUnopened => "remove it, or write `\\)` for the character".to_owned(),
        _ => return None,
    })
}
