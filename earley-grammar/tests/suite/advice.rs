//! What the checks say of ambiguities and of tests, and that their advice cures the grammar.

use std::path::Path;

use earley_grammar::{Grammar, diagnostic::Diagnostic};

fn diagnostics(items: &str) -> Vec<Diagnostic> {
    Grammar::from_file("g", items.as_bytes(), Path::new(".")).diagnostics
}

fn only(items: &str) -> Diagnostic {
    let [only] = diagnostics(items).try_into().unwrap_or_else(|all| panic!("{items}: {all:#?}"));
    only
}

/// The grammar gets one message, whose help begins with `advice`. Replacing `wrong` by `right` ends it.
fn assert_cures(items: &str, advice: &str, [wrong, right]: [&str; 2]) {
    let help = only(items).help.unwrap();
    assert!(help.starts_with(advice), "{help}");
    assert!(diagnostics(&items.replace(wrong, right)).is_empty());
}

#[test]
fn operators_behind_one_name_are_to_be_split_by_level() {
    let split = "split `Bin` into an alternative for each level of the operators in";
    for operators in [r#"enum Op { Add = "+", Mul = "*" }"#, r#"token Op = "[+*]";"#] {
        let help = only(&format!(r#"pub enum E {{ X = "x", Bin = E Op E }} {operators}"#)).help.unwrap();
        assert!(help.starts_with(split) && !help.contains("a precedence"), "{help}");
    }
    let one = r#"pub enum E { X = "x", Bin = E Op E } rule Op { "+" }"#;
    assert_cures(one, "give `Bin` a precedence", ["Bin", "#[left(1)] Bin"]);
}

#[test]
fn a_dangling_else_is_offered_a_test() {
    assert_cures(
        r#"pub enum S { If = "if" S ("else" S)?, Go = "go" }"#,
        r#"write `("else" S | !"else")` in place of `("else" S)?`"#,
        [r#"("else" S)?"#, r#"("else" S | !"else")"#],
    );
    assert_cures(
        r#"pub enum S { If = "if" S, Else = "if" S "else" S, Go = "go" }"#,
        r#"end `If` with `!"else"`"#,
        [r#""if" S,"#, r#""if" S !"else","#],
    );
    assert_cures(
        r#"pub rule S { "if" S Else, "go" } rule Else { "else" S, () }"#,
        r#"write `!"else"` in place of the empty alternative of `Else`"#,
        ["()", r#"!"else""#],
    );
    assert_cures(
        r#"pub rule S { If, "go" } rule If { "if" S Else? } rule Else { "else" S }"#,
        r#"write `(Else | !"else")` in place of `Else?`"#,
        ["Else?", r#"(Else | !"else")"#],
    );
}

#[test]
fn an_example_has_the_gaps_and_lines_that_it_needs() {
    let example = |items: &str| only(&format!(r#"skip r"\s+"; {items}"#)).example.unwrap().text;
    let statements = r#"pub rule P { (E End)+ } rule End { ";", &LineBreak }"#;
    assert_eq!(example(&format!(r#"{statements} rule E {{ "x", "-" "x", "x" "-" "x" }}"#)), "x\n- x");
    assert_eq!(example(r#"pub rule E { "x", E ">" !Gap ">" E }"#), "x >> x >> x");
    assert_eq!(example(r#"pub rule S { "a" (&LineBreak | &"b") "b" }"#), "a\nb");
    let blocks = r#"layout Nl, In, Out; pub rule S { "if" Nl In E Nl Out } rule E { "x", E "+" E }"#;
    assert_eq!(example(blocks), "if\n x + x + x\n");
}

#[test]
fn an_ambiguity_that_a_flag_lets_in_is_found_there() {
    let items = r#"flag F; pub rule S { E, "(" E[+F] ")" } rule E { "x", #[earley::when(F)] E "+" E }"#;
    assert_eq!(only(items).example.unwrap().text, "(x+x+x)");
}

#[test]
fn a_test_that_can_never_hold_is_an_error_on_that_test() {
    for (items, test, note) in [
        (r#"pub rule S { "c" !"a" "b", "d" !"a" "a" }"#, r#"!"a" "a""#, r#"next: "a""#),
        (r#"pub rule S { &"a" &"b" ("a" | "b") }"#, r#"&"a""#, r#"next: "b""#),
        (r#"extern u8 { "a" = 0 } pub rule S { "a" &"a" }"#, r#"&"a""#, "next: the end of the input"),
        (r#"skip " +"; pub rule S { "a" &LineBreak "b" }"#, "&LineBreak", "no `skip` matches a line end"),
        (r#"pub rule S { "a" &Gap "b" }"#, "&Gap", "skips nothing"),
        (r#"pub rule S { A "b", "c" } rule A { "a" &"c" }"#, r#"&"c""#, r#"next: "b""#),
    ] {
        let error = only(items);
        assert!(error.is_error() && error.message.contains("can never hold"), "{error:?}");
        assert!(items[error.location.place.as_ref().unwrap().range.start..].starts_with(test), "{error:?}");
        assert!(error.notes[0].ends_with(note), "{error:?}");
    }
    // At the end of a prefix, a test sees the text that follows.
    assert!(diagnostics(r#"skip r"\s"; pub rule S { "a" !LineBreak, "b" &"a" }"#).is_empty());
    // One instance of a template, or one use of an item, is enough.
    assert!(diagnostics(r#"pub rule S { T<"a"> "a", T<"b"> "b" } rule T<X> { X &"a" }"#).is_empty());
}
