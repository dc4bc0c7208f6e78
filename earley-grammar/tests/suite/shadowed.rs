//! The `shadowed` warning: what is certain or has a text that shows it, and nothing else.

use std::path::Path;

use earley_grammar::{Grammar, diagnostic::Lint};

fn warnings(source: &str) -> Vec<String> {
    let grammar = Grammar::from_file("test.earley", source.as_bytes(), Path::new(""));
    assert!(!grammar.has_errors(), "{:?}", grammar.diagnostics);
    grammar
        .diagnostics
        .into_iter()
        .filter(|it| it.lint == Some(Lint::Shadowed))
        .map(|it| it.message)
        .collect()
}

const WORD_AND_NUM: &str = r#"skip " "; token Word = "[a-z0-9]+"; token Num = "[0-9]+";"#;

#[test]
fn a_token_that_loses_wherever_it_stands() {
    for rules in [
        "pub rule S { Word, Num }",
        r#"pub rule S { A, B } rule A { "(" Word ")" } rule B { "(" Num "]" }"#,
        "pub rule S { Num* Word }",
        r#"pub rule S { "<" (Num | Word), ">" Num? Word }"#,
    ] {
        assert_eq!(
            warnings(&format!("{WORD_AND_NUM} {rules}")),
            ["`Num` is shadowed by `Word`, so it is never read"]
        );
    }
    let shared = r#"token A = "[a-m]"; token B = "[n-z]"; token C = "[a-z]"; pub rule S { A, B, C }"#;
    assert_eq!(warnings(shared), ["`C` is shadowed by `A` or `B`, so it is never read"]);
    let reserved = r#"#[reserved] token If = "if"; pub rule S { "if" "(" If }"#;
    assert_eq!(warnings(reserved), [r#"`If` is shadowed by `"if"`, so it is never read"#]);
}

#[test]
fn a_token_that_wins_somewhere() {
    for rules in [
        r#"pub rule S { Word "=" Num }"#,
        r#"pub rule S { Word, Num, "-" Num }"#,
        "pub rule S { Word, Num } pub rule T { Num }",
    ] {
        assert_eq!(warnings(&format!("{WORD_AND_NUM} {rules}")), [""; 0], "{rules}");
    }
    for source in [
        r#"token Num = "[0-9]+"; token Word = "[a-z0-9]+"; pub rule S { Word, Num }"#,
        r#"#[soft("if")] token If = "if"; pub rule S { "if" "(", If ")" }"#,
        r#"skip " "; #[immediate] token A = "a"; token B = "a"; pub rule S { "(" A, "(" B }"#,
        r#"#[reserved] token A = "[a-z]"; token B = "x"; pub rule S { A, B, "(" "x" }"#,
        r#"token A = "a"; #[allow(earley::shadowed)] token B = "a"; pub rule S { A, B }"#,
    ] {
        assert_eq!(warnings(source), [""; 0], "{source}");
    }
}

#[test]
fn a_token_that_swallows_all_that_can_follow_it() {
    let expected = [r#"`Body` always swallows the `">"` that must follow it in `S`"#];
    assert_eq!(warnings(r#"token Body = ".+"; pub rule S { "<" Body ">", "=" Body }"#), expected);
    assert_eq!(warnings(r#"skip " +"; token Body = ".+"; pub rule S { "<" Body ">" }"#), expected);
    let expected = ["`Name` always swallows the `Name` that must follow it in `S`"];
    assert_eq!(warnings(r#"token Name = "[a-z]+"; pub rule S { Name Name }"#), expected);
}

#[test]
fn a_token_that_can_end() {
    for source in [
        r#"token Body = "[^>]+"; pub rule S { "<" Body ">" }"#,
        r#"token Body = ".+?"; pub rule S { "<" Body ">" }"#,
        r#"token Body = ".+"; pub rule S { "<" Body (">" | "\n") }"#,
        r#"token Body = ".+"; pub rule S { "<" Body ">"? }"#,
        r#"token Body = ".{1,3}"; pub rule S { "<" Body ">" }"#,
        r#"skip " "; token Name = "[a-z]+"; pub rule S { Name Name }"#,
        r#"token Num = r"[0-9]+(\.[0-9]+)?"; pub rule S { Num ".." Num }"#,
    ] {
        assert_eq!(warnings(source), [""; 0], "{source}");
    }
}

#[test]
fn a_tie_that_loses_a_sentence() {
    let digits = r#"token NonZero = "[1-9]"; token Digit = "[0-9]";"#;
    assert_eq!(
        warnings(&format!("{digits} pub rule Int {{ Digit, NonZero Digit+ }}")),
        [r#"`Digit` is shadowed by `NonZero` on "1", so `Int` refuses "1""#]
    );
    let words = r#"skip " "; token Type = "int"; token Name = "[a-z]+"; rule E { Name }"#;
    let statement = r#"pub rule S { "(" E ")", "{" Stmt Stmt "}" } rule Stmt { Type Name ";", E "=" E ";" }"#;
    let [warning] = &warnings(&format!("{words} {statement}"))[..] else { panic!() };
    assert!(warning.starts_with(r#"`Name` is shadowed by `Type` on "int""#) && warning.contains("int = x"));
    let strict = format!(r#"#![earley::strict_lexing] {digits} pub rule S {{ NonZero "." Digit }}"#);
    assert_eq!(warnings(&strict).len(), 1);
}

#[test]
fn a_tie_that_loses_nothing() {
    for source in [
        r#"token NonZero = "[1-9]"; token Digit = "[0-9]"; pub rule Int { Digit, NonZero Digit* }"#,
        r#"token NonZero = "[1-9]"; token Digit = "[0-9]"; pub rule S { NonZero "." Digit }"#,
        r#"#[allow(earley::shadowed)] token A = "[ab]"; token B = "[bc]"; pub rule S { A "(", B ")" }"#,
        r#"token A = "[ab](?=!)"; token B = "[bc]"; pub rule S { A "!", B ")" }"#,
    ] {
        assert_eq!(warnings(source), [""; 0], "{source}");
    }
}

#[test]
fn a_skip_that_outruns_a_token() {
    let expected = ["`Newline` can be shadowed by a `skip`"];
    assert_eq!(warnings(r#"skip r"\s+"; token Newline = r"\n"; pub rule S { ("x" Newline)* }"#), expected);
    assert_eq!(
        warnings(r#"skip "--.*"; pub rule S { "x" "--" }"#),
        [r#"`"--"` can be shadowed by a `skip`"#]
    );
    for source in [
        r#"skip "--.*"; pub rule S { "x" "-" "x" }"#,
        r#"skip "//.*"; token Doc = "///.*"; pub rule S { Doc }"#,
        r#"skip " +"; token Text = "[^<]+"; pub rule S { "<" Text }"#,
        r#"skip r"\s+"; #[immediate] token Newline = r"\n"; pub rule S { "x" Newline }"#,
        r#"skip r"\s"; token Newline = r"\n"; pub rule S { "x" Newline }"#,
    ] {
        assert_eq!(warnings(source), [""; 0], "{source}");
    }
}

#[test]
fn a_skip_that_outruns_one_with_a_function() {
    let with =
        |line: &str| warnings(&format!(r#"skip r"--\[\[" then close; skip r"{line}"; pub rule S {{ "x" }}"#));
    assert_eq!(
        with("--.*"),
        [r#"this skip can outrun the one that opens with "--[[", which is then shadowed"#]
    );
    assert_eq!(with(r"--(\[?([^\[\n].*)?)"), [""; 0]);
}
