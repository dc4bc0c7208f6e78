//! The likely cure for an ambiguity.

use super::Ambiguity;
use crate::{
    bits::BitSet,
    cfg::{Cfg, Matcher, NonterminalId, Role, Rule, Symbol},
    tables::graph,
};

const PRECEDENCES: &str = "`#[left(n)]`, `#[right(n)]` or `#[nonassoc(n)]`";

/// `item` is the name of the item that has the ambiguity.
pub(super) fn cure(cfg: &Cfg, ambiguity: &Ambiguity, item: &str) -> String {
    let settle =
        |effect: &str| format!("add `#[ordered]` to `{item}` {effect}, or `#[merge(f)]` to choose in Rust");
    if ambiguity.is_cycle {
        return format!("remove the cycle, or add `#[ordered]` to `{item}`, which then never takes it");
    }
    let [Some(one), Some(other)] = ambiguity.rules else { return settle("to take the earliest alternative") };
    let (first, second) = (&cfg.rules[one.min(other)], &cfg.rules[one.max(other)]);
    let competes = |left: &Rule, right: &Rule| {
        is_operand(cfg, left, parts(cfg, left).next_back())
            && is_operand(cfg, right, parts(cfg, right).next())
    };
    let are_operators = competes(first, second) || competes(second, first);
    if cfg.nonterminals[ambiguity.nonterminal.index()].role == Role::Repeat {
        format!(
            "separate the elements, or add `#[ordered]` to `{item}` to make each in turn as long as it can be"
        )
    } else if are_operators && first.precedence.and(second.precedence).is_none() {
        let rules = if one == other { vec![first] } else { vec![first, second] };
        missing_precedence(cfg, rules.into_iter().filter(|rule| rule.precedence.is_none()))
    } else if let Some(cure) = dangling(cfg, ambiguity, first, second) {
        cure
    } else if one == other {
        settle(&format!("to make the earlier parts of {} as long as they can be", spell(cfg, first)))
    } else if first.body == second.body {
        let parts = spell_parts(cfg, &first.body);
        format!("two alternatives have the parts `{parts}`; remove one, or make them differ")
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

/// A precedence belongs to a whole alternative, so `E Op E` with one would read `1+2*3` as `(1+2)*3`.
fn missing_precedence<'a>(cfg: &Cfg, rules: impl Iterator<Item = &'a Rule>) -> String {
    let (mut cures, mut plain) = (Vec::new(), Vec::new());
    for rule in rules {
        let mut operators = parts(cfg, rule).filter(|&part| !is_operand(cfg, rule, Some(part)));
        match (operators.next(), operators.next()) {
            (Some(operator), None) if has_several_texts(cfg, operator, &mut BitSet::new()) => cures.push(format!(
                "split {} into an alternative for each level of the operators in `{}`, and mark each {PRECEDENCES}; \
                 under one mark they would all bind alike",
                spell(cfg, rule),
                name(cfg, operator)
            )),
            _ => plain.push(spell(cfg, rule)),
        }
    }
    plain.dedup();
    cures.extend(
        (!plain.is_empty()).then(|| format!("give {} a precedence: {PRECEDENCES}", plain.join(" and "))),
    );
    cures.join(";\n")
}

fn has_several_texts(cfg: &Cfg, symbol: Symbol, seen: &mut BitSet) -> bool {
    match symbol {
        Symbol::Terminal(terminal) => match &cfg.terminals[terminal.index()].matcher {
            Matcher::Pattern(pattern) => !pattern.regex.properties().is_literal(),
            _ => false,
        },
        Symbol::Nonterminal(head) if !seen.put(head.index()) => match rules_of(cfg, head)[..] {
            [only] => only.body.iter().any(|&part| has_several_texts(cfg, part, seen)),
            _ => true,
        },
        _ => false,
    }
}

/// The dangling `else`: a rule that can end in itself, and then has an optional part that either may take.
fn dangling(cfg: &Cfg, ambiguity: &Ambiguity, first: &Rule, second: &Rule) -> Option<String> {
    let (short, long) = if first.body.len() <= second.body.len() { (first, second) } else { (second, first) };
    let test_for = |optional: Symbol| {
        let keyword = first_terminal(cfg, optional)?;
        let Symbol::Terminal(terminal) = keyword else { return None };
        ambiguity
            .tokens
            .contains(&terminal.symbol())
            .then(|| format!("!{}", cfg.terminals[terminal.index()].kind))
    };
    let change = match short.body[..] {
        [.., last]
            if short.head == long.head && long.body.starts_with(&short.body) && short.body != long.body =>
        {
            let test = test_for(long.body[short.body.len()]).filter(|_| can_end_in(cfg, last, short.head))?;
            format!("end {} with `{test}`", spell(cfg, short))
        }
        [.., last, Symbol::Nonterminal(option)]
            if short.body == long.body && can_end_in(cfg, last, short.head) =>
        {
            let [one, other] = rules_of(cfg, option)[..] else { return None };
            let (present, absent) = if other.body.is_empty() { (one, other) } else { (other, one) };
            let test = test_for(*present.body.first()?).filter(|_| absent.body.is_empty())?;
            let option = &cfg.nonterminals[option.index()];
            match option.role {
                Role::Item => {
                    format!("write `{test}` in place of the empty alternative of `{}`", option.name)
                }
                _ => format!(
                    "write `({} | {test})` in place of `{}`",
                    spell_parts(cfg, &present.body),
                    option.name
                ),
            }
        }
        _ => return None,
    };
    Some(format!("{change}, so that the innermost takes it; `#[ordered]` does too, but in quadratic time"))
}

/// The one terminal that begins a symbol, if it plainly has just one.
fn first_terminal(cfg: &Cfg, mut symbol: Symbol) -> Option<Symbol> {
    for _ in 0..cfg.nonterminals.len() {
        let Symbol::Nonterminal(head) = symbol else { return Some(symbol) };
        let rules = rules_of(cfg, head);
        symbol = *rules.first()?.body.first()?;
        if rules.iter().any(|rule| rule.body.first() != Some(&symbol)) {
            return None;
        }
    }
    None
}

/// Whether `symbol` is `wanted`, or has it as a last part at some depth.
fn can_end_in(cfg: &Cfg, symbol: Symbol, wanted: NonterminalId) -> bool {
    let mut last_parts = vec![Vec::new(); cfg.nonterminals.len()];
    for rule in &cfg.rules {
        if let Some(Symbol::Nonterminal(last)) = parts(cfg, rule).next_back() {
            last_parts[rule.head.index()].push(last.index());
        }
    }
    let Symbol::Nonterminal(start) = symbol else { return false };
    graph::reachable(&last_parts, [start.index()]).contains(wanted.index())
}

/// Whether precedence sees `part` as an operand of `rule`.
fn is_operand(cfg: &Cfg, rule: &Rule, part: Option<Symbol>) -> bool {
    let Some(Symbol::Nonterminal(part)) = part else { return false };
    let head = Symbol::Nonterminal(rule.head);
    let holds_only_head = || {
        cfg.nonterminals[part.index()].role != Role::Item
            && rules_of(cfg, part).iter().all(|inner| inner.body.is_empty() || inner.body == [head])
    };
    rule.body.len() > 1
        && cfg.nonterminals[rule.head.index()].role == Role::Item
        && (part == rule.head || (!is_test(cfg, Symbol::Nonterminal(part)) && holds_only_head()))
}

/// A rule's parts but for its tests, which precedence looks past.
fn parts(cfg: &Cfg, rule: &Rule) -> impl DoubleEndedIterator<Item = Symbol> {
    rule.body.iter().copied().filter(|&part| !is_test(cfg, part))
}

fn is_test(cfg: &Cfg, symbol: Symbol) -> bool {
    let Symbol::Nonterminal(head) = symbol else { return false };
    cfg.nonterminals[head.index()].role == Role::Group
        && cfg.rules.iter().any(|rule| rule.head == head && rule.test.is_some())
}

fn rules_of(cfg: &Cfg, head: NonterminalId) -> Vec<&Rule> {
    cfg.rules.iter().filter(|rule| rule.head == head).collect()
}

/// An alternative by its name, or else by its parts.
fn spell(cfg: &Cfg, rule: &Rule) -> String {
    format!("`{}`", rule.name.clone().unwrap_or_else(|| spell_parts(cfg, &rule.body)))
}

fn spell_parts(cfg: &Cfg, parts: &[Symbol]) -> String {
    if parts.is_empty() {
        return "()".to_owned();
    }
    parts.iter().map(|&part| name(cfg, part)).collect::<Vec<_>>().join(" ")
}

fn name(cfg: &Cfg, symbol: Symbol) -> &str {
    match symbol {
        Symbol::Terminal(terminal) => &cfg.terminals[terminal.index()].name,
        Symbol::Nonterminal(nonterminal) => &cfg.nonterminals[nonterminal.index()].name,
        Symbol::Error => "#[error]",
    }
}
