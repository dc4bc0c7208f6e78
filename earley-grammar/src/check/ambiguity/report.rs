//! Words an ambiguity for the grammar's author, with the likely cure.

use std::ops::Range;

use earley_runtime::tables::Symbol as Terminal;
use rustc_hash::FxHashSet;

use super::{Ambiguity, find};
use crate::{
    cfg::{Cfg, NonterminalId, Role, Rule, Symbol},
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
    let whole = 0..ambiguity.text.as_ref().map_or(ambiguity.tokens.len(), String::len);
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
    diagnostic.help(cure(cfg, ambiguity, item))
}

/// A stretch of the input: bytes of its text, or else places among its tokens.
fn show(cfg: &Cfg, ambiguity: &Ambiguity, range: Range<usize>) -> String {
    let name = |terminal: &Terminal| cfg.terminals[terminal.index() - Terminal::BUILT_IN].name.as_str();
    match ambiguity.text.as_ref().map(|text| &text[range.clone()]) {
        _ if range.is_empty() => "the empty text".to_owned(),
        Some(text) if text.trim() != text || text.contains(|it: char| it.is_control() || it == '`') => {
            format!("{text:?}")
        }
        Some(text) => format!("`{text}`"),
        None => {
            format!("the tokens `{}`", ambiguity.tokens[range].iter().map(name).collect::<Vec<_>>().join(" "))
        }
    }
}

fn cure(cfg: &Cfg, ambiguity: &Ambiguity, item: &str) -> String {
    let settle =
        |effect: &str| format!("add `#[ordered]` to `{item}` {effect}, or `#[merge(f)]` to choose in Rust");
    if ambiguity.is_cycle {
        return format!("remove the cycle, or add `#[ordered]` to `{item}`, which then never takes it");
    }
    let [Some(one), Some(other)] = ambiguity.rules else { return settle("to take the earliest alternative") };
    let (first, second) = (&cfg.rules[one.min(other)], &cfg.rules[one.max(other)]);
    let competes = |left: &Rule, right: &Rule| {
        is_operand(cfg, left, left.body.last()) && is_operand(cfg, right, right.body.first())
    };
    let are_operators = competes(first, second) || competes(second, first);
    if cfg.nonterminals[ambiguity.nonterminal.index()].role == Role::Repeat {
        format!(
            "separate the elements, or add `#[ordered]` to `{item}` to make each in turn as long as it can be"
        )
    } else if are_operators && first.precedence.and(second.precedence).is_none() {
        let mut bare: Vec<_> = [first, second]
            .iter()
            .filter(|rule| rule.precedence.is_none())
            .map(|rule| spell(cfg, rule))
            .collect();
        bare.dedup();
        format!("give {} a precedence: `#[left(n)]`, `#[right(n)]` or `#[nonassoc(n)]`", bare.join(" and "))
    } else if one == other {
        settle(&format!("to make the earlier parts of {} as long as they can be", spell(cfg, first)))
    } else if first.body == second.body {
        format!(
            "two alternatives have the parts {}; remove one, or make them differ",
            spell_parts(cfg, first)
        )
    } else if are_operators {
        // `#[ordered]` would choose by the outermost operator, and so group longer texts against the levels.
        format!(
            "precedence cannot settle this: give {} or {} an operand that is narrower than `{item}`, so that only one \
             of them can read the text",
            spell(cfg, first),
            spell(cfg, second)
        )
    } else {
        settle(&format!("to prefer {} over {}", spell(cfg, first), spell(cfg, second)))
    }
}

/// Whether precedence sees `part` as an operand of `rule`.
fn is_operand(cfg: &Cfg, rule: &Rule, part: Option<&Symbol>) -> bool {
    let Some(&Symbol::Nonterminal(part)) = part else { return false };
    let wraps_head = |inner: &Rule| inner.head == part && inner.body == [Symbol::Nonterminal(rule.head)];
    rule.body.len() > 1
        && cfg.nonterminals[rule.head.index()].role == Role::Item
        && (part == rule.head
            || cfg.nonterminals[part.index()].role == Role::Wrapper && cfg.rules.iter().any(wraps_head))
}

/// An alternative by its name, or else by its parts.
fn spell(cfg: &Cfg, rule: &Rule) -> String {
    rule.name.as_ref().map_or_else(|| spell_parts(cfg, rule), |name| format!("`{name}`"))
}

fn spell_parts(cfg: &Cfg, rule: &Rule) -> String {
    let parts = rule.body.iter().map(|part| match *part {
        Symbol::Terminal(terminal) => cfg.terminals[terminal.index()].name.as_str(),
        Symbol::Nonterminal(nonterminal) => &cfg.nonterminals[nonterminal.index()].name,
        Symbol::Error => "#[error]",
    });
    if rule.body.is_empty() {
        "`()`".to_owned()
    } else {
        format!("`{}`", parts.collect::<Vec<_>>().join(" "))
    }
}
