//! Merges the nonterminals that have the same trees, as one minimises an automaton.
//!
//! Two symbols for the same thing are two readings until the parser can tell them apart, and so a conflict.

use std::hash::Hash;

use earley_runtime::tables::{ActionId, StackId};
use rustc_hash::FxHashMap;

use super::Expanded;
use crate::cfg::{Cfg, Choice, NonterminalId, Role, Symbol, Test};

/// What two nonterminals must have in common to be one, apart from the nonterminals in their rules.
#[derive(PartialEq, Eq, Hash)]
enum Outline<'g> {
    /// An item or an entry equals only its own copies: those that have the same rules of the source.
    Item(NonterminalId, Vec<Option<usize>>),
    /// A helper may equal any other: `X[+A]*` is `X*` where `A` is on already.
    Helper(Role, Choice, Option<StackId>, Vec<RuleOutline<'g>>),
}

/// A rule's action, its weight as bits, its test, and its parts with a gap for each nonterminal.
type RuleOutline<'g> = (Option<ActionId>, u64, &'g Option<Test>, Vec<Option<Symbol>>);

/// Of each class of equal nonterminals the first stays, and the others lose their rules and their uses.
pub(super) fn merge_equal_nonterminals(grammar: &mut Expanded) {
    let rules_of = grammar.cfg.rules_by_head();
    let mut first_of = first_equal((0..rules_of.len()).map(|id| outline(grammar, id, &rules_of[id])));
    loop {
        let refined = first_equal(rules_of.iter().zip(&first_of).map(|(rules, &first)| {
            let parts = rules.iter().flat_map(|&rule| &grammar.cfg.rules[rule].body);
            (first, parts.map(|&part| renamed(part, &first_of)).collect::<Vec<_>>())
        }));
        if refined == first_of {
            break;
        }
        first_of = refined;
    }
    for part in grammar.cfg.rules.iter_mut().flat_map(|rule| &mut rule.body) {
        *part = renamed(*part, &first_of);
    }
    let stays: Vec<bool> =
        grammar.cfg.rules.iter().map(|rule| first_of[rule.head.index()] == rule.head).collect();
    grammar.retain_rules(|rule| stays[rule]);
}

/// The grammar in which repeats that differ only in `#[ordered]` or `#[merge]` are one, if it has such repeats.
///
/// It means the same only if it has no conflict: then no text has two readings for these attributes to settle.
pub(super) fn with_repeats_shared(grammar: &Expanded) -> Option<Expanded> {
    let repeats = || grammar.cfg.nonterminals.iter().filter(|it| it.role == Role::Repeat);
    let first = repeats().next()?;
    if repeats().all(|repeat| repeat.choice == first.choice) {
        return None;
    }
    let mut shared = grammar.clone();
    for helper in shared.cfg.nonterminals.iter_mut().filter(|it| it.role != Role::Item) {
        helper.choice = Choice::Unsettled;
    }
    merge_equal_nonterminals(&mut shared);
    let rules_of_repeats = |cfg: &Cfg| {
        cfg.rules.iter().filter(|rule| cfg.nonterminals[rule.head.index()].role == Role::Repeat).count()
    };
    (rules_of_repeats(&shared.cfg) < rules_of_repeats(&grammar.cfg)).then_some(shared)
}

fn outline<'g>(grammar: &'g Expanded, id: usize, rules: &[usize]) -> Outline<'g> {
    let (nonterminal, source) = (&grammar.cfg.nonterminals[id], grammar.nonterminal_sources[id]);
    if nonterminal.role == Role::Item || grammar.cfg.entries.contains(&source) {
        return Outline::Item(source, rules.iter().map(|&rule| grammar.rule_sources[rule]).collect());
    }
    let rule_outline = |&index: &usize| {
        let rule = &grammar.cfg.rules[index];
        let parts = rule.body.iter().map(|&part| (!matches!(part, Symbol::Nonterminal(_))).then_some(part));
        (rule.action, rule.weight.to_bits(), &rule.test, parts.collect())
    };
    Outline::Helper(
        nonterminal.role,
        nonterminal.choice,
        nonterminal.stack,
        rules.iter().map(rule_outline).collect(),
    )
}

fn renamed(part: Symbol, first_of: &[NonterminalId]) -> Symbol {
    if let Symbol::Nonterminal(id) = part { Symbol::Nonterminal(first_of[id.index()]) } else { part }
}

/// For each nonterminal, the first one that has the same key.
fn first_equal<K: Eq + Hash>(keys: impl Iterator<Item = K>) -> Vec<NonterminalId> {
    let mut firsts = FxHashMap::default();
    keys.enumerate().map(|(id, key)| *firsts.entry(key).or_insert(NonterminalId::from_index(id))).collect()
}
