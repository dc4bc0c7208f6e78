//! What an error says of its likely cause: item names, notes and help.

use earley::{Error, ErrorKind};

earley::grammar! {
    mod blocks {
        skip r"\s+";
        skip r"/\*[\s\S]*?\*/";
        #[reserved] token Name = "[a-z]+";
        token Str = r#""([^"\\\n]|\\["\\n])*""#;
        pub struct File = Func*;
        struct Func = "fn" Name Block;
        struct Block = "{" Stmt* "}";
        #[name("a statement")]
        enum Stmt { While = "while" Expr Block, Return = "return" Expr? ";", Set = Name "=" Expr ";" }
        #[name("an expression")]
        enum Expr { Name, Str, List, Call = Name "(" Expr ** "," ")", #[left(1)] Add = Expr "+" Expr }
        #[name("a list")]
        struct List = "[" Expr ** "," "]";
    }
}

earley::grammar! {
    mod words {
        skip r"\s+";
        #[reserved] token Name = "[a-z]+";
        pub rule Block { "begin" Line* "end" }
        rule Line { Name ".", Block, "loop" Name "do" Line* "end" }
    }
}

fn error(text: &str) -> Error {
    blocks::File::parse(text).unwrap_err()
}

/// Each note, with the rest of the line on which it starts.
fn notes<'t>(error: &Error, text: &'t str) -> Vec<(&'t str, String)> {
    error.notes().map(|(span, note)| (text[span.start..].split('\n').next().unwrap(), note.into())).collect()
}

#[track_caller]
fn assert_note(text: &str, at: &str, note: &str) {
    assert_eq!(notes(&error(text), text), [(at, note.to_owned())]);
    let recovered = blocks::File::parser().recover(text).1;
    let same = recovered.iter().find(|other| **other == error(text)).expect("`recover` gives the same error");
    assert_eq!(notes(same, text), [(at, note.to_owned())]);
}

#[test]
fn the_outermost_name_stands_for_its_first_tokens() {
    assert_eq!(error("fn f { a = ; }").message(), r#"expected an expression, found ";""#);
    assert_eq!(error("fn f { a = ; }").expected().collect::<Vec<_>>(), [r#""[""#, "Name", "Str"]);
    assert_eq!(error("fn f { return = }").message(), r#"expected ";" or an expression, found "=""#);
    assert_eq!(error("fn f { + }").message(), r#"expected "}" or a statement, found "+""#);
    assert_eq!(error("fn f { a = b + ; }").message(), r#"expected an expression, found ";""#);
    assert_eq!(error("fn f { a = [] = }").message(), r#"expected "+" or ";", found "=""#);

    let mut stream = blocks::File::parser().stream();
    assert_eq!(stream.feed("fn f { a = ; }").unwrap_err(), error("fn f { a = ; }"));
}

#[test]
fn the_indentation_shows_which_bracket_is_open() {
    let text = "fn a {\n  while b { /* 1 */\n    while c {\n      d = e;\n    }\n  f = g;\n}\nfn h {}\n";
    assert_note(text, "{ /* 1 */", r#"going by the indentation, this "{" is never closed"#);
    assert_note("fn a { /* 1 */\n  b = c;\nfn d {}\n", "{ /* 1 */", r#"this "{" is still open"#);
    assert_note("fn a { b = c(d, [e]; }", "(d, [e]; }", r#"this "(" is still open"#);
    assert_note("fn a { b = [c); }", "[c); }", r#"this "[" is still open"#);
    let text = "fn a {\n  b = c;\n  } /* 1 */\n  d = e;\n}";
    assert_note(text, "} /* 1 */", "this is indented more than the bracket that it closes");
    assert_eq!(error("fn a {\n  b = [c d];\n}").notes().len(), 0);

    let text = "begin\n  loop a do\n    b.\n  c.\nend\n";
    let note = r#"going by the indentation, this "do" is never closed"#;
    assert_eq!(notes(&words::Block::parse(text).unwrap_err(), text), [("do", note.into())]);
}

#[test]
fn a_line_that_lacks_its_last_sign_is_marked() {
    assert_note("fn a {\n  b = c /* 1 */\n  d = e;\n}", " /* 1 */", r#"";" is probably missing here"#);
    assert_note("fn a { b = [c /* 1 */\n d]; }", " /* 1 */", r#""," is probably missing here"#);
    assert_note("fn a {\n  return /* 1 */\n  d = e;\n}", " /* 1 */", r#"";" is probably missing here"#);
}

#[test]
fn a_keyword_is_suggested_only_if_the_text_then_parses_further() {
    for (text, written, meant) in [
        ("fn a { whlie b {} }", "whlie", "while"),
        ("fn a { retun b; }", "retun", "return"),
        ("FN a {}", "FN", "fn"),
    ] {
        let help = format!("did you mean {meant:?} in place of {written:?}?");
        assert_eq!(error(text).help(), Some(&*help));
        assert_eq!(blocks::File::parser().recover(text).1[0].help(), Some(&*help));
    }
    for text in ["fn a { b c; }", "fn a { b = whlie c; }", "fn a { whlie = b c; }"] {
        assert_eq!(error(text).help(), None, "{text}");
    }
}

#[test]
fn hints_are_the_same_deep_in_a_long_text() {
    let sound = "fn a {\n  b = c;\n}\n".repeat(2000);
    let text = format!("{sound}fn a {{ /* 1 */\n  b = c;\n{sound}");
    assert_note(&text, "{ /* 1 */", r#"this "{" is still open"#);
    assert!(error(&format!("{sound}fn a {{ whlie b {{}} }}{sound}")).help().is_some());
}

earley::grammar! {
    mod tight {
        token Name = "[a-z]+";
        pub struct Set = Name "=" Name;
    }
}

#[test]
fn white_space_that_nothing_skips_is_blamed_on_the_grammar() {
    let help = r#"remove the white space: the grammar has no `skip` that matches " ""#;
    assert_eq!(tight::Set::parse("a = b").unwrap_err().help(), Some(help));
    assert_eq!(tight::Set::parse("a b").unwrap_err().help(), None);
}

#[test]
fn a_broken_token_shows_where_it_began_and_where_it_failed() {
    assert_note("fn a {}\n/* forgotten\nfn b {}\n", "/* forgotten", "what begins here never ends");
    assert_note("fn a { b = \"c;\n}", "\"c;", "what begins here is not closed on its line");
    let text = r#"fn a { b = "c \q d"; }"#;
    assert_note(text, r#"q d"; }"#, r#"Str cannot go on with "q""#);
    assert_eq!(&text[error(text).span()], r#""c \q"#);
}

earley::grammar! {
    mod raw {
        skip r"\s+";
        #[reserved] token Key = "[a-z]+";
        token Raw = "[^<>]+";
        pub rule Config { ("set" Key "<" Raw ">")* }
    }
}

#[test]
fn what_was_found_is_shown_as_far_as_it_helps() {
    let text = "set a = 1\nset b <2>";
    assert_eq!(&text[raw::Config::parse(text).unwrap_err().span()], "= 1");

    let error = raw::Config::parse("set set").unwrap_err();
    let message = r#"expected Key, found the reserved word "set" at the end of input"#;
    assert_eq!((error.kind(), error.message()), (ErrorKind::Incomplete, message));
}

#[test]
fn notes_and_help_are_drawn() {
    let text = "fn a {\n  while b {\n    c = d;\n  return e;\n}\nfn f {}\n";
    let lines = [
        r#"error: expected "}" or a statement, found "fn""#,
        " --> f:6:1",
        "  |",
        "2 |   while b {",
        r#"  |           - going by the indentation, this "{" is never closed"#,
        "...",
        "6 | fn f {}",
        "  | ^^",
    ];
    assert_eq!(error(text).render("f", text), lines.join("\n"));

    let text = "fn a { whlie b {} }";
    assert!(
        error(text).render("f", text).ends_with("^\n  = help: did you mean \"while\" in place of \"whlie\"?")
    );
}
