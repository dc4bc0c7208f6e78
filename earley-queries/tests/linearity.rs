//! Counts the bytes that the automaton reads, on the patterns that make a plain lexer quadratic.

use earley_grammar::{
    cfg::{Cfg, Matcher, Pattern, Role, Symbol},
    tables::{Options, compile_with},
};
use earley_queries::stream::Recognizer;
use earley_runtime::{engine::Engine, lexer::Input, limits::Limits, step_counter::STEPS, tables::Tables};

/// Any number of the `taken` tokens. The `others` can stand only after the whole list and a `!`.
fn grammar(taken: &[&str], others: &[&str], skips: &[&str]) -> Cfg {
    let pattern = |source: &str| Pattern::new(regex_syntax::parse(source).unwrap());
    let mut cfg = Cfg { skips: skips.iter().map(|skip| pattern(skip)).collect(), ..Cfg::default() };
    let list = cfg.add_nonterminal("List", Role::Item);
    cfg.entries.push(list);
    cfg.add_rule(list, vec![]);
    let mut token =
        |source: &str| Symbol::Terminal(cfg.add_terminal(source, Matcher::Pattern(pattern(source))));
    let mut bodies: Vec<_> = taken.iter().map(|source| vec![token(source)]).collect();
    bodies.extend(others.iter().map(|source| vec![token("!"), token(source)]));
    for body in bodies {
        cfg.add_rule(list, [vec![Symbol::Nonterminal(list)], body].concat());
    }
    cfg
}

/// Four times the text must take about four times the steps, in every way of reading it.
fn assert_linear(cfg: &Cfg, text: impl Fn(usize) -> String) {
    let whole =
        |tables: &Tables<'_>, text: &str| _ = Engine::new().recognize(tables.start(0), Input::Text(text));
    let streamed = |tables: &Tables<'_>, text: &str| {
        let mut stream = Recognizer::new(tables.start(0), Limits::DEFAULT);
        _ = text.split_inclusive(|_| true).try_for_each(|character| stream.feed(character));
        stream.is_complete().unwrap();
    };
    for (deterministic, read) in [(true, whole as fn(&Tables<'_>, &str)), (false, whole), (true, streamed)] {
        let compiled = compile_with(cfg, Options { deterministic, ..Options::default() }).unwrap();
        let [short, long] = [1_000, 4_000].map(|size| {
            STEPS.set(0);
            read(&Tables::new(&compiled.bytes), &text(size));
            STEPS.get()
        });
        assert!((1_000..short * 5).contains(&long), "{short} steps, then {long}");
    }
}

#[test]
fn a_long_token_that_never_ends() {
    let cfg = grammar(&["a+b", "a"], &[], &[]);
    assert_linear(&cfg, |size| "a".repeat(size));
    assert_linear(&cfg, |size| "a".repeat(size) + "?");
    assert_linear(&grammar(&["(ééé)+b", "é"], &[], &[]), |size| "é".repeat(size));
}

#[test]
fn a_long_token_that_the_grammar_does_not_take() {
    assert_linear(&grammar(&["a"], &["a+"], &[]), |size| "a".repeat(size));
}

#[test]
fn a_long_token_that_the_lookahead_allows_and_the_stack_refuses() {
    let mut cfg = grammar(&["a"], &[], &[]);
    let long = cfg.add_terminal("Long", Matcher::Pattern(Pattern::new(regex_syntax::parse("a+").unwrap())));
    let elsewhere = cfg.add_nonterminal("Elsewhere", Role::Item);
    cfg.add_rule(elsewhere, vec![Symbol::Nonterminal(cfg.entries[0]), Symbol::Terminal(long)]);
    cfg.entries.push(elsewhere);
    assert_linear(&cfg, |size| "a".repeat(size));
}

#[test]
fn a_comment_that_never_ends() {
    assert_linear(&grammar(&["/", r"\*"], &[], &[" ", r"/\*[\s\S]*?\*/"]), |size| "/* ".repeat(size));
    assert_linear(&grammar(&["x"], &[], &[" ", " +#"]), |size| " ".repeat(size) + "x");
}

#[test]
fn one_long_token() {
    assert_linear(&grammar(&["<[^>]*>"], &[], &[]), |size| format!("<{}>", "é".repeat(size)));
}
