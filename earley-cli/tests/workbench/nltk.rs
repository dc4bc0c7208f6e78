use crate::support::{Folder, assert_counts, assert_refused};

#[test]
fn input_is_split_into_words() {
    let cases = [("a b", 1), (" a\t\nb ", 1), ("ab", 1), ("a.", 0), ("a .", 1), ("a c", 0)];
    assert_counts("g.cfg", "S -> 'a' \"b\" | 'ab' | 'a' '.'", &cases);
}

#[test]
fn directives_continuations_and_odd_names_are_read() {
    let rules = "# c\nX -> 'x'\n% start S/NP\nS/NP -> VP^<S>-1 \\  \n  X | \"it's\" '#'\nVP^<S>-1 -> | X\n";
    assert_counts("g.cfg", rules, &[("x", 1), ("x x", 1), ("it's #", 1), ("", 0)]);
    assert_counts("g.cfg", "S->A A\nA → 'a' | ε # none", &[("a", 2)]);
    assert_counts("g.cfg", "S -> ε\nε -> 'e'", &[("e", 1), ("", 0)]);
}

#[test]
fn a_rule_written_twice_gives_one_parse() {
    assert_counts("g.cfg", "S -> 'a' | 'a'\nS -> 'a'", &[("a", 1)]);
    let folder = Folder::with("g.pcfg", "S -> 'a' [0.25] | 'a' [0.75]");
    assert_eq!(folder.parse("g.pcfg --best --json", "a").json()["best"]["weight"], 0.75);
}

#[test]
fn what_can_never_match_is_a_warning() {
    let folder = Folder::with("g.cfg", "S -> 'a' | Missing | 'new york'");
    folder.parse("g.cfg", "a").exits(0).says("warning: `Missing` has no rules").says("is not one word");
    folder.parse("g.cfg", "new york").exits(1);
}

#[test]
fn probabilities_are_checked() {
    Folder::with("g.pcfg", "S -> 'a' [0.5]").parse("g.pcfg", "a").exits(0).says("sum to 0.500");
    assert_refused("g.pcfg", "S -> 'a' [1.5]", "1:10", "a probability from 0 to 1");
    assert_refused("g.pcfg", "S -> 'a' [0,5]", "1:10", "a probability from 0 to 1");
}

#[test]
fn an_unknown_word_is_named() {
    let run = Folder::new().parse("english.pcfg", "I saw teh man").exits(1);
    run.says("<input>:1:7").says(r#"the grammar has no word "teh"; did you mean "the"?"#);
}

#[test]
fn every_bad_line_is_reported() {
    let folder = Folder::with("g.cfg", "S -> 'a\nS 'b'\n%begin S\nS -> +\n");
    folder
        .run("check g.cfg")
        .exits(2)
        .says("g.cfg:1:6")
        .says("g.cfg:2:3")
        .says("g.cfg:3:2")
        .says("g.cfg:4:6");
}

#[test]
fn words_without_quotes_are_explained_in_this_format() {
    let folder = Folder::with("g.cfg", "S -> NP VP\nNP -> john\nVP -> 'runs'");
    folder.run("check g.cfg").says("`john`").says("quotes");
}
