//! Small grammars as text: to write one in a test, and to show a random one that failed.

use std::fmt::Write;

use earley_grammar::cfg::{Cfg, Matcher, NonterminalId, Pattern, Role, Symbol, TerminalId};
use earley_runtime::tables::{ActionId, StackId};
use regex_syntax::hir::Hir;

/// Reads `S = a S @0.5 | ; T = ..`. A word with a capital is a nonterminal, `@` gives a weight, and any
/// other word is a literal. The first nonterminal is the entry. Everything has a value and an action.
pub fn read(source: &str) -> Cfg {
    let mut cfg = spaced();
    let items: Vec<_> = source.split(';').map(|item| item.split_once('=').expect("a name and `=`")).collect();
    for (name, _) in &items {
        cfg.add_nonterminal(name.trim(), Role::Item);
    }
    for (head, (_, alternatives)) in items.iter().enumerate() {
        for alternative in alternatives.split('|') {
            let (parts, weight) = alternative.split_once('@').unwrap_or((alternative, "1"));
            let body = parts.split_whitespace().map(|word| symbol(&mut cfg, word)).collect();
            cfg.add_rule(NonterminalId::from_index(head), body).weight =
                weight.trim().parse().expect("a weight");
        }
    }
    cfg.entries.push(NonterminalId(0));
    give_all_values(&mut cfg);
    cfg
}

fn symbol(cfg: &mut Cfg, word: &str) -> Symbol {
    if word.starts_with(char::is_uppercase) {
        let place = cfg.nonterminals.iter().position(|nonterminal| nonterminal.name == word);
        Symbol::Nonterminal(NonterminalId::from_index(place.expect("a defined name")))
    } else {
        Symbol::Terminal(find_literal(cfg, word).unwrap_or_else(|| add_literal(cfg, word)))
    }
}

/// The terminals for words between spaces.
pub fn sentence(cfg: &Cfg, words: &str) -> Vec<TerminalId> {
    words.split_whitespace().map(|word| find_literal(cfg, word).expect("a literal of the grammar")).collect()
}

/// A grammar that skips spaces and has nothing else yet.
pub fn spaced() -> Cfg {
    Cfg { skips: vec![Pattern::new(Hir::literal(*b" "))], ..Cfg::default() }
}

pub fn add_literal(cfg: &mut Cfg, text: &str) -> TerminalId {
    cfg.add_terminal(format!("{text:?}"), Matcher::Literal { text: text.into(), ignore_case: false })
}

fn find_literal(cfg: &Cfg, text: &str) -> Option<TerminalId> {
    (0..cfg.terminals.len()).map(TerminalId::from_index).find(|&terminal| literal(cfg, terminal) == text)
}

pub fn literal(cfg: &Cfg, terminal: TerminalId) -> &str {
    match &cfg.terminals[terminal.index()].matcher {
        Matcher::Literal { text, .. } => text,
        _ => &cfg.terminals[terminal.index()].name,
    }
}

pub fn give_all_values(cfg: &mut Cfg) {
    for (index, terminal) in cfg.terminals.iter_mut().enumerate() {
        (terminal.stack, terminal.action) = (Some(StackId(0)), Some(ActionId::from_index(index)));
    }
    for nonterminal in &mut cfg.nonterminals {
        nonterminal.stack = Some(StackId(0));
    }
    for (index, rule) in cfg.rules.iter_mut().enumerate() {
        rule.action = Some(ActionId::from_index(index));
    }
}

/// A line for each nonterminal that the entry reaches. `#3` is an action.
pub fn show(cfg: &Cfg) -> String {
    let mut shown = String::new();
    let mut reached = cfg.entries.clone();
    let mut done = 0;
    while let Some(&head) = reached.get(done) {
        let nonterminal = &cfg.nonterminals[head.index()];
        write!(shown, "{:?} {:?} {}", nonterminal.role, nonterminal.choice, nonterminal.name).unwrap();
        for (place, rule) in cfg.rules.iter().filter(|rule| rule.head == head).enumerate() {
            shown += if place == 0 { " =" } else { " |" };
            for &part in &rule.body {
                write!(shown, " {}", name(cfg, part)).unwrap();
                match part {
                    Symbol::Nonterminal(part) if !reached.contains(&part) => reached.push(part),
                    _ => {}
                }
            }
            shown.extend(rule.test.as_ref().map(|test| format!(" {test:?}")));
            shown.extend(rule.fallback.then_some(" <fallback>"));
            shown.extend((rule.weight != 1.0).then(|| format!(" @{}", rule.weight)));
            shown.extend(rule.action.map(|action| format!(" #{}", action.0)));
            shown.extend(rule.precedence.map(|it| format!(" {:?}({})", it.associativity, it.level)));
        }
        shown.push('\n');
        done += 1;
    }
    shown
}

pub fn name(cfg: &Cfg, symbol: Symbol) -> &str {
    match symbol {
        Symbol::Terminal(terminal) => literal(cfg, terminal),
        Symbol::Nonterminal(nonterminal) => &cfg.nonterminals[nonterminal.index()].name,
        Symbol::Error => "<error>",
    }
}
