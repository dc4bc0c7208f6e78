//! The macro's warnings, for the formats that the macro does not read.

use earley_grammar::{
    cfg::{Choice, NonterminalId, Symbol},
    check::ambiguity,
    diagnostic::{Example, Lint},
    tables::{
        self,
        graph::{self, Components},
    },
};

use crate::{
    conflicts::ConflictList,
    grammar::Grammar,
    run::Runnable,
    shortest::{Shortest, nonterminals_in},
    text::{Failure, Report, escape::quoted},
    verdict::Judgement,
};

pub(crate) fn find(
    grammar: &Grammar,
    conflicts: &mut ConflictList,
) -> Result<(Vec<Report>, Judgement), Failure> {
    let shortest = Shortest::new(grammar.cfg(), |_| true);
    let mut reports = endless(grammar, &shortest);
    reports.extend(unused(grammar));
    reports.extend(cycles(grammar, &shortest));
    let (ambiguities, judgement) = ambiguities(grammar, conflicts)?;
    reports.extend(ambiguities);
    Ok((reports, judgement))
}

fn lint(lint: Lint, grammar: &Grammar, id: NonterminalId, message: &str) -> Report {
    let report = Report::warning(format!("`{}` {message}", grammar.name(id))).at(grammar.place(id));
    Report { lint: Some(lint), ..report }
}

/// Other tools run a grammar that has such rules, so they are errors only at the start.
fn endless(grammar: &Grammar, shortest: &Shortest) -> Vec<Report> {
    let report = |item| match item == grammar.start() {
        true => grammar.no_sentences(),
        false => Report::warning(format!("`{}` derives no text", grammar.name(item))).at(grammar.place(item)),
    };
    grammar.items().filter(|&item| shortest.rule_of(item).is_none()).map(report).collect()
}

/// What an included file offers need not all be used.
fn unused(grammar: &Grammar) -> Vec<Report> {
    let cfg = grammar.cfg();
    let mut calls = vec![Vec::new(); cfg.nonterminals.len()];
    for rule in &cfg.rules {
        calls[rule.head.index()].extend(nonterminals_in(&rule.body).map(NonterminalId::index));
    }
    let reached = graph::reachable(&calls, [grammar.start().index()]);
    let is_own = |item| grammar.place(item).source.path == grammar.source.path;
    let message = format!("is never reached from `{}`", grammar.name(grammar.start()));
    let unreached = grammar.items().filter(|&item| !reached[item.index()] && is_own(item));
    unreached.map(|item| lint(Lint::Unused, grammar, item, &message)).collect()
}

fn cycles(grammar: &Grammar, shortest: &Shortest) -> Vec<Report> {
    let cfg = grammar.cfg();
    // An edge leads to each part that can be all of a rule's text.
    let mut edges = vec![Vec::new(); cfg.nonterminals.len()];
    for rule in &cfg.rules {
        let solid: Vec<Symbol> =
            rule.body.iter().copied().filter(|&part| shortest.of(part) != Some(0)).collect();
        if solid.len() <= 1 {
            let whole = if solid.is_empty() { &rule.body } else { &solid };
            edges[rule.head.index()].extend(nonterminals_in(whole).map(NonterminalId::index));
        }
    }
    let components = Components::new(&edges);
    let report = |members: &Vec<usize>| {
        let mut members = members.clone();
        members.sort_unstable();
        let others = members[1..].iter().map(|&other| format!("`{}`", cfg.nonterminals[other].name));
        let through =
            (members.len() > 1).then(|| format!("through {}", others.collect::<Vec<_>>().join(", ")));
        let message = "derives itself, so its texts have infinitely many parses";
        lint(Lint::Cycle, grammar, NonterminalId::from_index(members[0]), message).note(through)
    };
    components.members.iter().filter(|members| components.on_cycle(&edges, members[0])).map(report).collect()
}

fn ambiguities(grammar: &Grammar, conflicts: &mut ConflictList) -> Result<(Vec<Report>, Judgement), Report> {
    let mut runnable = Runnable::new(grammar)?;
    runnable.cfg.nonterminals.iter_mut().for_each(|nonterminal| nonterminal.choice = Choice::Unsettled);
    let compiled = tables::compile(&runnable.cfg).map_err(|error| grammar.uncompilable(&error))?;
    conflicts.add(&runnable.cfg, &compiled, |found| {
        // Moves in terms of atoms would tell the user nothing.
        if runnable.added_names().next().is_some() {
            let name = &runnable.cfg.nonterminals[found.nonterminal.index()].name;
            found.message = format!("in `{name}`, the next character does not always decide what to do");
            (found.notes, found.help) = (Vec::new(), None);
        }
        runnable.added(found.nonterminal).is_none().then(|| grammar.place(found.nonterminal))
    });
    let report = |found: ambiguity::Ambiguity| {
        let text = found.text.or_else(|| runnable.scanner.text_of(&found.tokens))?;
        let message = format!("is ambiguous: {} has more than one parse", quoted(&text));
        let mut report = lint(Lint::Ambiguous, grammar, found.nonterminal, &message);
        report.example = Some(Box::new(Example { entry: grammar.name(grammar.start()).into(), text }));
        // Readings in terms of atoms would tell the user nothing.
        if runnable.added_names().next().is_none() {
            report.notes.extend(
                found.piece.readings().zip(["as", "or"]).map(|(tree, word)| format!("{word} {tree}")),
            );
        }
        Some(report.help("`earley parse --all 2` draws both for that input"))
    };
    let found = ambiguity::find(&compiled, |id| runnable.added(id).is_none());
    let reports: Vec<_> = found.into_iter().filter_map(report).collect();
    let judgement = Judgement::of(&compiled, &reports);
    Ok((reports, judgement))
}
