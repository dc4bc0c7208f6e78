//! Random tokens, a random grammar over them, and texts for both, drawn from so few characters that the
//! tokens overlap in every way.

use earley_grammar::cfg::{
    Branch, Cfg, Layout, Lookahead, Matcher, NonterminalId, Pattern, Role, Symbol, TerminalId,
};
use earley_runtime::tables::ActionId;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::support::random::Random;

/// Every class of characters that a pattern can tell apart has one here.
pub const CHARACTERS: [char; 17] = [
    'a', 'b', 'A', 'B', '1', ' ', '-', '/', 'é', '語', '\u{feff}', MARK, '\n', '\r', '\u{2028}', '\t', '\x0c',
];
/// A combining mark.
pub const MARK: char = '\u{301}';
const COMMON: [char; 8] = ['a', 'a', 'a', 'b', 'b', '-', ' ', 'é'];
/// What a text with `layout` needs more of.
const SPACING: [&str; 8] = ["\n", "\n", "\n ", "\n ", "\n  ", "\n\t", "\r\n", "-\n"];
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
    // Most random rules would refuse the first line end.
    for terminal in layout_terminals(&cfg) {
        for &head in &heads {
            if !random.one_in(4) {
                cfg.add_rule(
                    head,
                    vec![Symbol::Terminal(terminal), Symbol::Nonterminal(random.pick(&heads))],
                );
            }
        }
    }
    cfg.entries.push(NonterminalId(0));
    cfg
}

fn layout_terminals(cfg: &Cfg) -> Vec<TerminalId> {
    let terminals = (0..cfg.terminals.len()).map(TerminalId::from_index);
    terminals.filter(|id| matches!(cfg.terminals[id.index()].matcher, Matcher::Layout)).collect()
}

fn add_layout(cfg: &mut Cfg, literals: &[TerminalId], random: &mut Random) {
    let mut add = |name| cfg.add_terminal(name, Matcher::Layout);
    let newline = add("Newline");
    let indentation = (!random.one_in(4)).then(|| (add("Indent"), add("Dedent")));
    let brackets = literals.first_chunk().filter(|_| random.one_in(2));
    let except = brackets.map(|&[open, close]| (open, close)).into_iter().collect();
    cfg.layout = Some(Layout { newline, indentation, except });
    let skip = |source| Pattern::new(regex_syntax::parse(source).unwrap());
    cfg.skips.push(skip(random.pick(&[r"\s+", r"\s+", r"\s", r"[\r\n]\t*"])));
    if random.one_in(2) {
        cfg.skips.push(Pattern { joins: true, ..skip(r"-\r?\n") });
    }
}

fn lexemes(random: &mut Random) -> Cfg {
    let mut cfg = Cfg { strict_lexing: random.one_in(6), ..Cfg::default() };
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
    if random.one_in(2) {
        add_layout(&mut cfg, &literals, random);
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
    let then = random.one_in(12).then_some(0);
    if !random.one_in(4) {
        return Pattern { then, ..Pattern::new(solid_regex(random)) };
    }
    let branches: Vec<_> = (0..random.between(1, 2)).map(|index| branch(random, index == 0)).collect();
    let regex = Hir::alternation(branches.iter().map(|branch| branch.regex.clone()).collect());
    Pattern { then, branches, ..Pattern::new(regex) }
}

/// It has no lazy repeat, whose stops the reference cannot weigh against trailing context.
fn branch(random: &mut Random, has_context: bool) -> Branch {
    let regex = std::iter::repeat_with(|| solid_regex(random)).find(|regex| !is_lazy(regex)).unwrap();
    let lookahead = (has_context || random.one_in(2)).then(|| {
        let HirKind::Class(Class::Unicode(class)) =
            regex_syntax::parse(random.pick(&CLASSES)).unwrap().into_kind()
        else {
            unreachable!("each is a class")
        };
        Lookahead { negated: !random.one_in(3), class }
    });
    Branch { regex, lookahead }
}

pub fn is_lazy(regex: &Hir) -> bool {
    matches!(regex.kind(), HirKind::Repetition(repeat) if !repeat.greedy)
        || regex.kind().subs().iter().any(is_lazy)
}

/// It does not match empty text.
fn solid_regex(random: &mut Random) -> Hir {
    loop {
        let source = if random.one_in(4) { format!("{}+", random.pick(&CLASSES)) } else { regex(random, 2) };
        let regex = regex_syntax::parse(&source).unwrap();
        if regex.properties().minimum_len() != Some(0) {
            return regex;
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

/// A character or two, to add to a text.
pub fn piece(cfg: &Cfg, random: &mut Random) -> String {
    if cfg.layout.is_some() && random.one_in(3) {
        random.pick(&SPACING).into()
    } else {
        character(random).into()
    }
}

/// The grammar, for the message of a failure.
pub fn show(cfg: &Cfg) -> String {
    let pattern = |Pattern { regex, branches, reserved, immediate, soft, then, joins, .. }: &Pattern| {
        let branches: Vec<_> =
            branches.iter().map(|it| format!("/{}/ {:?}", it.regex, it.lookahead)).collect();
        let regex = regex.to_string();
        format!(
            "{regex:?} {branches:?} reserved: {reserved}, immediate: {immediate}, soft: {soft:?}, then: {then:?}, joins: {joins}\n"
        )
    };
    let options = format!("strict: {}, {:?}\n", cfg.strict_lexing, cfg.layout);
    let tokens = cfg.terminals.iter().map(|terminal| match &terminal.matcher {
        Matcher::Pattern(token) => format!("token {} = {}", terminal.name, pattern(token)),
        _ => format!("literal {}\n", terminal.name),
    });
    let skips = cfg.skips.iter().map(|skip| format!("skip {}", pattern(skip)));
    tokens.chain(skips).chain([options, crate::support::written::show(cfg)]).collect()
}
