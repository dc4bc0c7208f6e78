//! Finds the tests that can never hold, because nothing that they allow can come next.

use earley_runtime::{
    lexer::is_line_end,
    tables::{Skipped, Symbol},
};
use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashSet;

use crate::{
    bits::BitSet,
    cfg::{Cfg, Matcher, Pattern, Spacing, Test, TestArm},
    diagnostic::Diagnostic,
    location::Location,
    model::Model,
    tables::{Compiled, analysis::Analysis, numbered::Numbered},
};

/// A message names no more terminals than this.
const MOST_NAMED: usize = 6;

pub(super) fn check(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    let cfg = &compiled.expanded.cfg;
    let tests: Vec<Option<&Test>> =
        cfg.rules_by_head().iter().map(|rules| cfg.rules[*rules.first()?].test.as_ref()).collect();
    let Some(Ok(grammar)) = tests.iter().any(Option::is_some).then(|| Numbered::new(&compiled.expanded))
    else {
        return;
    };
    let (analysis, possible) = (Analysis::new(&grammar), possible_lookaheads(&grammar));
    // Precedence levels, flags and templates make copies of a test, and one that holds is enough.
    let (mut holding, mut failing) = (FxHashSet::default(), Vec::new());
    for (rule, source) in grammar.rules.iter().zip(&compiled.expanded.rule_sources) {
        for (at, &part) in rule.body.iter().enumerate() {
            let Some(helper) = grammar.nonterminal(part) else { continue };
            let Some(test) = tests[helper] else { continue };
            let Some(location) = source.and_then(|source| locate(model, source, test)) else { continue };
            let after = analysis.lookaheads_at(rule.dot(at + 1)).intersection(&possible);
            // With nothing after it at all, a later test is at fault.
            if after.is_clear()
                || may_see_past_end(model, &grammar, test, &after)
                || !analysis.lookaheads_at(rule.dot(at)).is_disjoint(&possible)
            {
                holding.insert(location.order);
            } else {
                failing.push((location, test, &cfg.nonterminals[helper].name, after));
            }
        }
    }
    for (location, test, name, after) in failing {
        if holding.insert(location.order) {
            let error = Diagnostic::error(location, format!("the test `{name}` can never hold here"));
            diagnostics.push(explain(error, &grammar, test, &after));
        }
    }
}

/// Whether the test can end a sentence, where in `parse_prefix` and `records` it sees the text that follows.
fn may_see_past_end(model: &Model, grammar: &Numbered<'_>, test: &Test, after: &BitSet) -> bool {
    let needs_skip = !test.negated && test.arms.iter().all(|arm| matches!(arm, TestArm::Spacing(_)));
    !needs_skip && model.module.lexer.is_none() && grammar.lookaheads.terminals_of(after)[Symbol::END.index()]
}

/// Where a rule of the source has a test. The helper's own origin is only its first use in the grammar.
fn locate<'a>(model: &'a Model, rule: usize, test: &Test) -> Option<&'a Location> {
    let start = model.origins.rules[rule].location.order;
    let uses = model.origins.tests.iter().filter(|(used, location)| used == test && location.order >= start);
    uses.map(|(_, location)| location).min_by_key(|location| location.order)
}

/// The lookaheads that some input gives, with and without fallbacks.
fn possible_lookaheads(grammar: &Numbered<'_>) -> BitSet {
    let (lookaheads, most) = (&grammar.lookaheads, most_skipped(&grammar.source.cfg));
    let is_possible = |&lookahead: &usize| {
        let (token, skipped) = lookaheads.describe(lookahead);
        match grammar.terminal(token.terminal).map(|terminal| &terminal.matcher) {
            _ if !lookaheads.numbering.tests_gaps => true,
            Some(Matcher::Pattern(Pattern { immediate: true, .. })) => skipped == Skipped::Nothing,
            Some(Matcher::Layout) => skipped == Skipped::LineBreak,
            _ => skipped <= most,
        }
    };
    (0..2 * lookaheads.count()).filter(is_possible).collect()
}

fn most_skipped(cfg: &Cfg) -> Skipped {
    if cfg.skips.iter().any(|skip| !skip.joins && (skip.then.is_some() || may_hold_line_end(&skip.regex))) {
        Skipped::LineBreak
    } else if !cfg.skips.is_empty() || cfg.terminals.iter().any(|it| matches!(it.matcher, Matcher::Given)) {
        Skipped::Gap
    } else {
        Skipped::Nothing
    }
}

fn may_hold_line_end(regex: &Hir) -> bool {
    match regex.kind() {
        HirKind::Literal(text) => String::from_utf8_lossy(&text.0).contains(is_line_end),
        HirKind::Class(Class::Unicode(class)) => class
            .iter()
            .any(|range| "\n\r\u{2028}\u{2029}".contains(|end| (range.start()..=range.end()).contains(&end))),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|range| b"\n\r".iter().any(|end| (range.start()..=range.end()).contains(end)))
        }
        kind => kind.subs().iter().any(may_hold_line_end),
    }
}

/// Says what can come after the test, which is `after`, and what to change.
fn explain(error: Diagnostic, grammar: &Numbered<'_>, test: &Test, after: &BitSet) -> Diagnostic {
    let wants = |spacing| !test.negated && test.arms.contains(&TestArm::Spacing(spacing));
    let most = most_skipped(&grammar.source.cfg);
    if wants(Spacing::LineBreak) && most < Skipped::LineBreak {
        return error.note("no `skip` matches a line end").help("add `skip r\"\\s+\";`");
    }
    if wants(Spacing::Gap) && most < Skipped::Gap {
        return error.note("the grammar skips nothing").help("add `skip r\"\\s+\";`");
    }
    let terminals = grammar.lookaheads.terminals_of(after);
    let name = |terminal| match Symbol::from_index(terminal) {
        Symbol::END => Some("the end of the input"),
        terminal => Some(grammar.terminal(terminal)?.name.as_str()),
    };
    let mut names: Vec<_> = terminals.ones().filter_map(name).collect();
    if names.len() > MOST_NAMED {
        names.splice(MOST_NAMED.., ["others"]);
    }
    error
        .note(format!("it allows nothing of what can come next: {}", names.join(", ")))
        .help("a test takes no text, so what it looks for must also be a part after it; change the test, or remove it")
}
