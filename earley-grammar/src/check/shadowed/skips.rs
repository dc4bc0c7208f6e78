//! A skip that outruns a token, or another skip whose end a function finds.

use earley_runtime::{
    lexer::is_line_end,
    tables::{Lexeme, Symbol},
};

use super::{Lexemes, lexeme, lint_both};
use crate::{
    bits::BitSet,
    cfg::{self, Cfg},
    diagnostic::{Diagnostic, Lint},
};

/// `pruned` has only the rules that are part of some sentence.
pub(super) fn check(lexemes: Lexemes<'_>, pruned: &Cfg, diagnostics: &mut Vec<Diagnostic>) {
    let model = lexemes.model;
    let skips: Vec<_> =
        lexemes.survey.skips().zip(model.cfg.skips.iter().zip(&model.origins.skips)).collect();
    let mut used = BitSet::new();
    for part in pruned.rules.iter().flat_map(|rule| &rule.body) {
        if let cfg::Symbol::Terminal(terminal) = part {
            used.insert(terminal.symbol().index());
        }
    }
    for token in lexemes.terminals().filter(|token| used.contains(token.index())) {
        let outrun =
            skips.iter().find_map(|&(skip, (_, origin))| Some((outrun_token(lexemes, skip, token)?, origin)));
        diagnostics.extend(outrun.and_then(|(it, skip)| lint_both(it, lexemes.origin(token), skip)));
    }
    for &(skip, (_, origin)) in skips.iter().filter(|(_, (pattern, _))| pattern.then.is_none()) {
        let mut opened = skips.iter().filter(|(_, (pattern, _))| pattern.then.is_some());
        let Some((opener, longer)) =
            opened.find_map(|&(other, _)| lexemes.survey.outruns(skip, other, false))
        else {
            continue;
        };
        let message =
            format!("this skip can outrun the one that opens with {opener:?}, which is then shadowed");
        let diagnostic = Diagnostic::error(&origin.location, message)
            .note(format!(
                "it matches {longer:?} too, and wins wherever it runs past the end that the other's function finds"
            ))
            .help(format!("change this pattern so that it cannot begin with {opener:?}"));
        diagnostics.extend(diagnostic.lint(Lint::Shadowed, origin.levels));
    }
}

fn outrun_token(lexemes: Lexemes<'_>, skip: Lexeme, token: Symbol) -> Option<Diagnostic> {
    // Nothing is skipped where an immediate token matches, and a `then` token may be the longer.
    if lexemes.pattern(token).is_some_and(|pattern| pattern.immediate || pattern.then.is_some()) {
        return None;
    }
    let (text, longer) = lexemes.survey.outruns(skip, lexeme(token), true)?;
    let name = lexemes.name(token);
    let help = if text.chars().all(is_line_end) {
        "to make lines count, let the skip match line ends and declare `layout Newline;` in place of this token".into()
    } else {
        format!("change the patterns so that the skip does not match {text:?}, or the token does not")
    };
    let diagnostic =
        Diagnostic::error(&lexemes.origin(token).location, format!("{name} can be shadowed by a `skip`"))
            .note(format!(
                "{text:?} is {name}, but the skip matches all of {longer:?}, and the longest match wins"
            ));
    Some(diagnostic.help(help))
}
