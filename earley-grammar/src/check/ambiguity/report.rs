//! Words an ambiguity for the grammar's author, with the likely cure.

use std::ops::Range;

use earley_runtime::tables::Symbol as Terminal;
use rustc_hash::FxHashSet;

use super::{Ambiguity, cure::cure, find};
use crate::{
    cfg::{Cfg, NonterminalId, Role},
    check::spelling::TOKEN_WIDTH,
    diagnostic::{Diagnostic, Level, Lint},
    model::Model,
    tables::Compiled,
};

/// Adds one diagnostic for each ambiguous item, about its shortest input.
pub(in crate::check) fn check(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    let origin = |nonterminal: NonterminalId| &model.origins.nonterminals[nonterminal.index()];
    let mut found =
        find(compiled, |nonterminal| origin(nonterminal).levels.get(Lint::Ambiguous) != Level::Allow);
    found.sort_by_key(|it| (origin(it.nonterminal).item, it.tokens.len()));
    let mut reported = FxHashSet::default();
    for ambiguity in found.iter().filter(|it| reported.insert(origin(it.nonterminal).item)) {
        diagnostics
            .extend(describe(model, ambiguity).lint(Lint::Ambiguous, origin(ambiguity.nonterminal).levels));
    }
}

fn describe(model: &Model, ambiguity: &Ambiguity) -> Diagnostic {
    let (cfg, origin) = (&model.cfg, &model.origins.nonterminals[ambiguity.nonterminal.index()]);
    let name = ambiguity.piece.name();
    let item = origin.item.map_or(name, |item| &model.items[item.index()].name);
    let subject = match cfg.nonterminals[ambiguity.nonterminal.index()].role {
        Role::Item => format!("`{name}`"),
        // Its name has a `+` also where the user wrote a `*`.
        Role::Repeat => format!("this repeat in `{item}`"),
        _ => format!("`{name}` in `{item}`"),
    };
    let whole = 0..ambiguity.text.as_ref().map_or(TOKEN_WIDTH * ambiguity.tokens.len(), String::len);
    let (piece, input) = (show(cfg, ambiguity, ambiguity.piece.span().into()), show(cfg, ambiguity, whole));
    let mut diagnostic =
        Diagnostic::error(&origin.location, format!("{subject} is ambiguous: it reads {piece} in two ways"));
    for (reading, word) in ambiguity.piece.readings().zip(["as", "or"]) {
        diagnostic = diagnostic.note(format!("{word} {reading}"));
    }
    let entry = &cfg.nonterminals[cfg.entries[ambiguity.entry].index()].name;
    if piece != input || entry != name {
        diagnostic = diagnostic.note(format!("so `{entry}::parse` fails on {input}"));
    }
    if let Some(text) = &ambiguity.text {
        diagnostic = diagnostic.example(entry, text);
    }
    diagnostic.help(cure(cfg, ambiguity, item))
}

/// A stretch of the input: bytes of its text, or else offsets within the spans of its tokens.
fn show(cfg: &Cfg, ambiguity: &Ambiguity, range: Range<usize>) -> String {
    let name = |terminal: &Terminal| cfg.terminals[terminal.index() - Terminal::BUILT_IN].name.as_str();
    match ambiguity.text.as_ref().map(|text| &text[range.clone()]) {
        _ if range.is_empty() => "the empty text".to_owned(),
        Some(text) if text.trim() != text || text.contains(|it: char| it.is_control() || it == '`') => {
            format!("{text:?}")
        }
        Some(text) => format!("`{text}`"),
        None => {
            let tokens = &ambiguity.tokens[range.start / TOKEN_WIDTH..range.end / TOKEN_WIDTH];
            format!("the tokens `{}`", tokens.iter().map(name).collect::<Vec<_>>().join(" "))
        }
    }
}
