//! Grammars and inputs that are built to hurt get an answer or a clear message.

use crate::support::{Folder, assert_counts, assert_refused};

#[test]
fn deep_brackets_are_refused() {
    let deep = |open: &str, close: &str| format!("{}\"a\"{}", open.repeat(100_000), close.repeat(100_000));
    for (name, rules) in [
        ("g.ne", format!("S -> {}", deep("(", ")"))),
        ("g.ne", format!("S -> {}", deep("", ":?"))),
        ("g.ne", format!("m[X] -> $X\nS -> {}", deep("m[", "]"))),
        ("g.bnf", format!("S ::= {}", deep("(", ")"))),
        ("g.bnf", format!("S ::= {}", deep("", "?"))),
        ("g.abnf", format!("S = {}", deep("1#[", "]"))),
        ("g.ebnf", format!("S ::= {}", deep("(", ")"))),
        ("g.ebnf", format!("S = 'a', {};", deep("{", "}"))),
        ("g.g4", format!("s: {};", deep("~(", ")").replace('"', "'"))),
        ("g.g4", format!("s: {};", deep("", "*").replace('"', "'"))),
        ("g.earley", format!("pub rule S {{ {} }}", deep("(", ")"))),
        ("g.rs", format!("grammar! {{ mod g {{ pub rule S {{ {} }} }} }}", deep("(", ")"))),
    ] {
        let run = Folder::with(name, rules).parse(name, "a").exits(2).says("deep");
        assert!(run.err.len() < 2000, "{}", run.err);
    }
}

#[test]
fn brackets_and_operators_cannot_multiply_their_depths() {
    let rules = (0..60).fold("\"a\"".to_owned(), |inner, depth| format!("({inner}){}", ":?".repeat(depth)));
    Folder::with("g.ne", format!("S -> {rules}")).run("diagram g.ne").exits(2).says("deep");
}

#[test]
fn macros_that_never_end_are_refused() {
    assert_refused("g.ne", "m[X] -> m[$X]\nS -> m[\"a\"]", "1:11", "deep");
    let doubling: String = (0..40).map(|n| format!("m{n}[X] -> m{0}[$X] m{0}[$X]\n", n + 1)).collect();
    let folder = Folder::with("g.ne", format!("S -> m0[\"a\"]\n{doubling}m40[X] -> $X"));
    folder.parse("g.ne", "a").exits(2).says("the macros expand to more than");
}

#[test]
fn counts_and_tokens_that_multiply_are_refused() {
    let doubling: String = (0..60).map(|n| format!("fragment F{n}: F{0} F{0};", n + 1)).collect();
    let chain: String = (0..5_000).map(|n| format!("fragment F{n}: 'a' F{};", n + 1)).collect();
    for (name, rules, message) in [
        ("g.abnf", "s = 99999999999\"a\"".into(), "counted repeats"),
        ("g.ebnf", "s = 'a', 4000000000 * 'a' - 'a';".into(), "not too large"),
        ("g.ebnf", format!("s ::= [ab]* - ([ab]* 'a'{})", " [ab]".repeat(40)), "not too large"),
        ("g.g4", format!("s: T; T: F0; {doubling} fragment F60: 'a';"), "too large"),
        ("g.g4", format!("s: T; T: F0; {chain} fragment F5000: 'a';"), "too deep"),
    ] {
        Folder::with(name, rules).parse(name, "a").exits(2).says(message);
    }
}

#[test]
fn a_long_chain_of_rules_is_converted() {
    let chain: String = (0..200).map(|n| format!("n{n} = \"(\" [n{}]\n", n + 1)).collect();
    Folder::with("g.abnf", chain + "n200 = \")\"").run("convert g.abnf").exits(0);
}

#[test]
fn a_pattern_that_explodes_is_refused() {
    let folder = Folder::with("g.earley", "token T = \"[ab]*a[ab]{40}\";\npub rule S { T }");
    folder.parse("g.earley", "a").exits(2).says("g.earley:1:");
    folder.run("check g.earley").exits(2).says("g.earley:1:");
}

#[test]
fn classes_that_all_overlap_are_refused() {
    let classes: String = (0x1000..0x2000).map(|code| format!("| [^\\u{code:x}]")).collect();
    Folder::with("g.ne", format!("S -> \"a\" {classes}"))
        .parse("g.ne", "a")
        .exits(2)
        .says("too many character classes");
}

#[test]
fn a_hundred_thousand_rules_run_or_are_refused() {
    let lexicon: String = (0..100_000).map(|n| format!("W -> 'a{}' 'b{}'\n", n / 1000, n % 1000)).collect();
    assert_counts("g.cfg", &format!("S -> W W\n{lexicon}"), &[("a0 b0 a99 b999", 1)]);
    let chain: String = (0..100_000).map(|n| format!("N{n} -> N{} 'w{n}'\n", n + 1)).collect();
    Folder::with("g.cfg", chain + "N100000 -> 'a'")
        .parse("g.cfg", "a")
        .exits(2)
        .says("the grammar is too large");
}

#[test]
fn a_flood_of_mistakes_is_cut_short() {
    let run = Folder::with("g.cfg", "S ? 'a'\n".repeat(50_000))
        .run("check g.cfg")
        .exits(2)
        .says("and 49950 more messages");
    assert!(run.err.len() < 20_000);
}

#[test]
fn a_deep_tree_is_printed_in_linear_space() {
    let input = format!("{}a{}", "(".repeat(30_000), ")".repeat(30_000));
    for flags in ["", "--json", "--best", "--dot -"] {
        let run = Folder::new().pipe(&format!("parse sums.jerly {flags}"), &input).exits(0);
        assert!(run.out.len() < 400 * input.len(), "{flags}: {} bytes", run.out.len());
    }
}

#[test]
fn a_vast_tree_of_nothing_meets_a_limit() {
    let doubling: String = (0..60).map(|n| format!("N{n} -> N{0} N{0}\n", n + 1)).collect();
    let folder = Folder::with("g.cfg", doubling + "N60 -> \nX -> 'x'");
    folder.parse("g.cfg --count", "").prints("1\n");
    folder.parse("g.cfg --max-memory 1M", "").exits(3).says("raises this limit");
    folder.run("generate g.cfg -n 1").prints("\n");
}

#[test]
fn an_error_on_a_long_line_is_drawn_short() {
    let line = format!("{}\u{1B}{}", " ".repeat(5_000_000), "1+".repeat(2_500_000));
    let run = Folder::new().pipe("parse sums.bnf", line).exits(1).says("<stdin>:1:5000001");
    assert!(run.err.len() < 1000 && !run.err.contains('\u{1B}'), "{}", run.err);
}

#[test]
#[cfg(unix)]
fn a_file_with_no_end_is_refused() {
    Folder::new().run("check /dev/zero").exits(2).says("too large for a grammar");
    Folder::new().run("parse sums.ne /dev/zero --max-memory 1M").exits(3).says("`--max-memory`");
}
