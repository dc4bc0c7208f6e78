//! Random tokens, a random grammar over them, and texts for both, drawn from so few characters that the
//! tokens overlap in every way.

use earley_grammar::cfg::{Cfg, Matcher, NonterminalId, Pattern, Role, Symbol, TerminalId};
use earley_runtime::tables::ActionId;

use crate::support::random::Random;

/// Every class of characters that a pattern can tell apart has one here.
pub const CHARACTERS: [char; 11] = ['a', 'b', 'A', 'B', '1', ' ', '-', '/', 'é', '語', '\u{feff}'];
const COMMON: [char; 8] = ['a', 'a', 'a', 'b', 'b', '-', ' ', 'é'];
const CLASSES: [&str; 8] = ["[ab]", "[ab]", "[abé]", "[ab1]", "[^a]", "[^ -]", "[ -]", "."];
const REPEATS: [&str; 10] = ["+", "+", "+", "*", "*", "?", "{1,3}", "*?", "+?", "??"];

/// The `then` function of every pattern that has one: up to and with the next `/`.
pub fn to_slash(rest: &str, opened: usize) -> Option<usize> {
    rest[opened..].find('/').map(|slash| opened + slash + 1)
}

/// Each rule is empty, or a terminal and then up to two nonterminals. All nonterminals derive some text.
pub fn grammar(random: &mut Random) -> Cfg {
    let mut cfg = lexemes(random);
    let count = random.between(1, 4);
    let heads: Vec<_> =
        (0..count).map(|index| cfg.add_nonterminal(format!("N{index}"), Role::Item)).collect();
    for &head in &heads {
        let mut terminals: Vec<_> = (0..cfg.terminals.len()).map(TerminalId::from_index).collect();
        random.shuffle(&mut terminals);
        let mut terminals = terminals.into_iter().map(Symbol::Terminal);
        let last = if random.one_in(2) { terminals.next() } else { None };
        cfg.add_rule(head, last.into_iter().collect());
        for terminal in terminals.take(random.between(1, 4)) {
            let rest = (0..random.pick(&[1, 1, 1, 2])).map(|_| Symbol::Nonterminal(random.pick(&heads)));
            cfg.add_rule(head, [terminal].into_iter().chain(rest).collect());
        }
    }
    cfg.entries.push(NonterminalId(0));
    cfg
}

fn lexemes(random: &mut Random) -> Cfg {
    let mut cfg = Cfg::default();
    let mut literals = Vec::new();
    for _ in 0..random.between(1, 4) {
        let text: String = (0..random.between(1, 3)).map(|_| character(random)).collect();
        let ignore_case = random.one_in(8);
        let name = format!("{text:?}{}", if ignore_case { "i" } else { "" });
        if cfg.terminals.iter().all(|terminal| terminal.name != name) {
            literals.push(cfg.add_terminal(name, Matcher::Literal { text, ignore_case }));
        }
    }
    for index in 0..random.below(4) {
        let token = Pattern {
            reserved: random.one_in(3),
            immediate: random.one_in(5),
            soft: literals.iter().copied().filter(|_| random.one_in(5)).collect(),
            ..pattern(random)
        };
        cfg.add_terminal(format!("T{index}"), Matcher::Pattern(token));
    }
    for (index, terminal) in cfg.terminals.iter_mut().enumerate() {
        terminal.action = Some(ActionId::from_index(index));
    }
    if !random.one_in(4) {
        cfg.skips.push(Pattern::new(regex_syntax::parse(" +").unwrap()));
    }
    if random.one_in(3) {
        cfg.skips.push(pattern(random));
    }
    cfg
}

fn pattern(random: &mut Random) -> Pattern {
    loop {
        let source = if random.one_in(4) { format!("{}+", random.pick(&CLASSES)) } else { regex(random, 2) };
        let regex = regex_syntax::parse(&source).unwrap();
        if regex.properties().minimum_len() != Some(0) {
            return Pattern { then: random.one_in(12).then_some(0), ..Pattern::new(regex) };
        }
    }
}

fn regex(random: &mut Random, depth: usize) -> String {
    let parts = (0..random.between(1, 3)).map(|_| {
        let atom = match random.below(5) {
            0 if depth > 0 => format!("({}|{})", regex(random, depth - 1), regex(random, depth - 1)),
            1 | 2 => random.pick(&CLASSES).into(),
            _ => character(random).into(),
        };
        atom + if random.one_in(2) { random.pick(&REPEATS) } else { "" }
    });
    parts.collect()
}

pub fn character(random: &mut Random) -> char {
    if random.one_in(5) { random.pick(&CHARACTERS) } else { random.pick(&COMMON) }
}

/// The grammar, for the message of a failure.
pub fn show(cfg: &Cfg) -> String {
    let pattern = |Pattern { regex, reserved, immediate, soft, then, .. }: &Pattern| {
        format!("/{regex}/ reserved: {reserved}, immediate: {immediate}, soft: {soft:?}, then: {then:?}\n")
    };
    let tokens = cfg.terminals.iter().map(|terminal| match &terminal.matcher {
        Matcher::Pattern(token) => format!("token {} = {}", terminal.name, pattern(token)),
        _ => format!("literal {}\n", terminal.name),
    });
    let skips = cfg.skips.iter().map(|skip| format!("skip {}", pattern(skip)));
    tokens.chain(skips).chain([crate::support::written::show(cfg)]).collect()
}
