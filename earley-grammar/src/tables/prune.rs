//! Drops the rules that derive no text or that no entry reaches.

use super::{Expanded, graph};
use crate::cfg::{Rule, Symbol};

pub(super) fn drop_useless_rules(grammar: &mut Expanded) {
    let cfg = &grammar.cfg;
    let clauses: Vec<_> = cfg.rules.iter().map(|rule| (rule.head.index(), callees(rule).collect())).collect();
    let productive = graph::provable(cfg.nonterminals.len(), &clauses);
    let finishes = |rule: &Rule| callees(rule).all(|callee| productive[callee]);

    let mut calls = vec![Vec::new(); cfg.nonterminals.len()];
    for rule in cfg.rules.iter().filter(|rule| finishes(rule)) {
        calls[rule.head.index()].extend(callees(rule));
    }
    let reached = graph::reachable(&calls, cfg.entries.iter().map(|entry| entry.index()));

    let useful: Vec<bool> =
        cfg.rules.iter().map(|rule| reached[rule.head.index()] && finishes(rule)).collect();
    grammar.retain_rules(|rule| useful[rule]);
}

fn callees(rule: &Rule) -> impl Iterator<Item = usize> {
    rule.body.iter().filter_map(|symbol| match symbol {
        Symbol::Nonterminal(callee) => Some(callee.index()),
        Symbol::Terminal(_) | Symbol::Error => None,
    })
}
