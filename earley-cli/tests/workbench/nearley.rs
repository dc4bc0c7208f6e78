use crate::support::{Folder, assert_counts, assert_refused, assert_warns, grammar};

fn set_sizes(folder: &Folder, grammar: &str, input: &str) -> Vec<usize> {
    let found = folder.parse(&format!("{grammar} --chart --json"), input).exits(0).json();
    found["chart"].as_array().unwrap().iter().map(|set| set.as_array().unwrap().len()).collect()
}

#[test]
fn the_textbook_example_has_its_sets() {
    let one_line = r#"P -> S; S -> S "+" M | M; M -> M "*" T | T; T -> "1" | "2" | "3" | "4""#;
    let folder = Folder::with("line.txt", one_line);
    for grammar in ["sums.ne", "line.txt"] {
        assert_eq!(set_sizes(&folder, grammar, "2+3*4"), [9, 6, 7, 6, 5, 6]);
        folder.parse(&format!("{grammar} --count"), "2+3*4").prints("1\n");
    }
}

#[test]
fn classes_that_overlap_all_match_and_leave_no_trace() {
    let rules = r#"S -> [a-z] | [a-f0-9] | "a" | . | [^b] | "A"i"#;
    assert_counts("g.ne", rules, &[("a", 6), ("b", 3), ("0", 3), ("A", 3), ("\n", 1), ("😀", 2)]);
    let folder = Folder::with("g.ne", rules);
    assert_eq!(set_sizes(&folder, "g.ne", "b"), [6, 3]);
    assert_eq!(folder.parse("g.ne --chart --json", "b").json()["chart"][1][0]["reason"], "scan");
    Folder::with("g.ne", r#"S -> [a-z] | "a" | [0-9a]"#)
        .parse("g.ne", "!")
        .says("expected [0-9a] or [a-z], found");
}

#[test]
fn strings_are_matched_letter_by_letter_and_shown_whole() {
    let rules = r#"S -> "a" "bc" | "ab" "c" | "AB"i "\u0063" "" null"#;
    assert_counts("g.ne", rules, &[("abc", 3), ("aBc", 1), ("a bc", 0)]);
    Folder::with("g.ne", rules).parse("g.ne", "abc").prints("3 parses\nS\n├─ \"a\"\n└─ \"bc\"\n");
}

#[test]
fn operators_and_groups_give_nearleys_counts() {
    assert_counts(
        "g.ne",
        r#"S -> "a":* "a":+ ("b" | "b" "c":?):?"#,
        &[("aaa", 3), ("ab", 2), ("abc", 1), ("", 0)],
    );
    assert_counts("g.ne", r#"S -> ("a":?):?"#, &[("", 2), ("a", 1)]);
}

#[test]
fn classes_have_javascripts_escapes() {
    let cases = [("7_ ]", 1), ("-é\tA", 0), ("-a\u{A0}-", 1), ("+a [", 1), ("a_ ]", 0)];
    assert_counts("g.ne", r"S -> [\d+-] [\w] [\s] [\][\x41-\u0043\-]", &cases);
    assert_counts("g.ne", r"S -> [^] [\u0080-\uFFFF]", &[("\né", 1), ("aa", 0)]);
}

#[test]
fn javascript_is_skipped() {
    let rules = "@{% const x = 7 % 2; // -> %}\n@preprocessor esmodule\nS -> \"a\" {% d => d[0] | 1 %} # c\n  | \"#\" {% id %}\n";
    assert_counts("g.txt", rules, &[("a", 1), ("#", 1)]);
}

#[test]
fn macros_builtins_and_includes_are_expanded() {
    let rules = "@builtin \"whitespace.ne\"\n@include \"lib/more.ne\"\nS -> list[int, _ \",\" _]\n";
    let more = "@builtin \"number.ne\"\n@include \"../g.ne\"\nlist[X, S] -> $X ($S $X):*";
    let folder = Folder::with("g.ne", rules).and("lib/more.ne", more);
    folder.pipe("parse g.ne --lines --count", "-1 , 22,3\n1,\n").prints("1\n0\n");
}

#[test]
fn mistakes_are_drawn_on_the_source() {
    assert_refused("g.ne", "@lexer lexer\nS -> %word", "1:2", "`@lexer` cannot run without JavaScript");

    assert_refused("g.ne", "S -> [z-a]", "1:7", "runs backwards");
    assert_refused("g.ne", "S -> (\"a\"\nT -> \"b\"", "2:1", "expected `)`");
    assert_refused("g.ne", "S -> \"a\" {% id", "1:10", "never closed");
    assert_refused("g.ne", "m[X] -> $Y\nS -> m[\"a\"]", "1:9", "`$Y` is no parameter");
    assert_refused("g.ne", "@include \"absent.ne\"", "1:1", "cannot read absent.ne");
}

#[test]
fn a_string_in_backticks_has_no_escapes() {
    let folder = Folder::with("g.ne", r#"main -> `"\n` "!""#).and("open.ne", "main -> `a");
    folder.pipe("parse g.ne --count", r#""\n!"#).prints("1\n");
    folder.run("check open.ne").exits(2).says("never closed");
}

#[test]
fn only_the_builtins_in_use_are_part_of_the_grammar() {
    let converted =
        Folder::with("g.ne", "@builtin \"string.ne\"\nmain -> sqstring").run("convert g.ne").exits(0).out;
    assert!(converted.contains("Sqstring") && !converted.to_lowercase().contains("dqstring"), "{converted}");
    assert!(Folder::with("g.rs", converted).run("check g.rs").exits(0).out.contains("no problems"));
}

#[test]
fn the_corners_read_as_nearley_reads_them() {
    assert_counts(
        "g.ne",
        r"S -> [\u0080-\uFFFF]:+ [\101\cJ] `go`i",
        &[("😀éAGO", 1), ("é\ngo", 1), ("é1go", 0)],
    );
    assert_counts("g.ne", "F[X] -> $X \"a\"\nS -> F[\"b\"]\nF[X] -> $X \"c\"", &[("ba", 1), ("bc", 0)]);
    assert_counts(
        "g.ne",
        "@builtin \"whitespace.ne\"\nS -> \"a\" _ \"b\"\n__ -> \"-\"",
        &[("a b", 1), ("a-b", 0)],
    );
}

#[test]
fn what_cannot_be_run_is_named() {
    assert_warns("g.ne", "S -> \"a\" | T", "`T` has no rules");
    assert_warns("g.ne", "S -> \"a\" {% (d, l, no) => d[0] || no %}", "`reject`");
    assert_warns("g.ne", r"S -> [\uD83D] [\uDE00-\uDE4F]", "UTF-16");
    assert!(grammar("g.ne", "S -> \"a\" {% d => f(d, 1, 2) %}").warnings().is_empty());
}
