//! Parses the regex of a token or a skip, and refuses what a lexer cannot run.

mod extensions;
mod named;

use regex_syntax::{
    Error,
    ast::{self, Ast},
    hir::{Hir, Look, translate::TranslatorBuilder},
};

use self::extensions::BadLookahead;
pub(crate) use self::named::NamedPatterns;
use crate::{cfg::Pattern, diagnostic::Diagnostic, syntax::tree::Quoted};

/// The characters that are shown on each side of a mistake.
const CONTEXT: usize = 50;

/// `owner` is how messages call the token or skip. After a mistake, the pattern matches nothing.
pub(crate) fn parse(
    written: &Quoted,
    owner: &str,
    named: &mut NamedPatterns<'_>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Pattern {
    let regex =
        named.write_out(written, diagnostics).and_then(|it| translate(&it.tree, written, diagnostics));
    match regex.map(|regex| extensions::branches(&regex)) {
        Some(Ok(mut branches)) => {
            let regex = Hir::alternation(branches.iter().map(|branch| branch.regex.clone()).collect());
            if branches.iter().all(|branch| branch.lookahead.is_none()) {
                branches.clear();
            }
            match fault(&regex, written, owner) {
                Some(error) => diagnostics.push(error),
                None => return Pattern { branches, ..Pattern::new(regex) },
            }
        }
        Some(Err(error)) => diagnostics.push(bad_lookahead(&error, written)),
        None => {}
    }
    Pattern::new(Hir::fail())
}

fn translate(tree: &Ast, written: &Quoted, diagnostics: &mut Vec<Diagnostic>) -> Option<Hir> {
    let mut translator = TranslatorBuilder::new().case_insensitive(written.ignore_case).build();
    let regex = translator.translate(&written.text, tree);
    regex.map_err(|error| diagnostics.push(bad_syntax(&error.into(), written))).ok()
}

fn bad_lookahead(error: &BadLookahead, pattern: &Quoted) -> Diagnostic {
    let (message, help) = match error {
        BadLookahead::NotAtTheEnd => (
            "a lookahead must end the pattern, or an alternative of it",
            "move it to the end, and join two into one: `(?![ab])`;\n\
             `[^x]` excludes a character within the token, and `#[reserved]` excludes keywords",
        ),
        BadLookahead::NotOneCharacter => (
            "a lookahead in a pattern must match one character",
            "write a character or a class, as in `(?![.a-z])`; a rule can test the next token: `Name !\"(\"`",
        ),
    };
    Diagnostic::error(&pattern.location, message).help(help)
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
            "at the end of the pattern, write `(?!\\w)`; at its start, remove it",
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
        Error::Parse(error) if *error.kind() == ast::ErrorKind::UnsupportedLookAround => {
            ("this look-around is not supported".to_owned(), *error.span(), cure(error.kind(), pattern))
        }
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
        UnsupportedLookAround => {
            "a pattern cannot look behind: a token competes only where the grammar can take it,\n\
                                  and `#[immediate]` makes it touch the token before"
                .to_owned()
        }
        UnsupportedBackreference => {
            "match the opening, and let a function find the end: `\"regex\" then f`".to_owned()
        }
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
