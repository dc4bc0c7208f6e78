//! Which repair `recover` chooses: the one that undoes what a person is likely to have done.

use std::fmt::Debug;

use earley::{Error, ErrorKind};

earley::grammar! {
    mod script {
        skip r"\s+|/\*[\s\S]*?\*/";
        token Name = "[a-z]+";
        token Num: u8 = "[0-9]+";
        token Str = r#""([^"\\\n]|\\n)*""#;
        #[immediate] token Text = "[^`$]+";
        token Raw = "[^<>]+";
        pub struct File = Stmt*;
        enum Stmt { Use = "use" Name ";", Let = "let" Name "=" Expr ";", Do = Call ";", If = "if" Expr "{" Stmt* "}" }
        enum Expr { Name, Num, Str, Call, Template = "`" Part* "`", Raw = "<" Raw ">" }
        struct Call = Name "(" Expr ** "," ")";
        enum Part { Text, Hole = "${" Expr "}" }
    }
}

/// The tree must be that of `repaired`, and there must be one error.
#[track_caller]
fn assert_repair(text: &str, repaired: &str) {
    let (tree, errors) = script::File::parser().recover(text);
    assert_eq!(tree, Some(script::File::parse(repaired).unwrap()), "{errors:?}");
    assert_eq!(errors, [script::File::parse(text).unwrap_err()]);
}

#[test]
fn no_keyword_or_quote_is_invented() {
    assert_repair("let x = ;\nlet y = 2;", "let y = 2;");
    assert_repair("= 1;\nlet y = 2;", "let y = 2;");
    assert_repair(
        "let a = 1 2 3 4 5 6 7 8 9;\nlet b = 2;\nlet c = <3>;",
        "let a = 1; let b = 2; let c = <3>;",
    );
    assert_repair("let a = ? ? ? ? ? ?;\nlet b = `c`;", "let b = `c`;");
    assert_repair("use a;\nlet b =", "use a;");
}

#[test]
fn a_keyword_is_not_read_anew_as_a_name() {
    assert_repair("use ;\nuse a;", "use a;");
    assert_repair("f(a use);", "f(a);");
}

#[test]
fn a_misspelled_keyword_is_mended() {
    assert_repair("lte a = 1;", "let a = 1;");
    assert_repair("use a;\nfi b { c(); }", "use a; if b { c(); }");
}

#[test]
fn what_is_open_is_closed_where_the_indentation_shows() {
    assert_repair("if a {\n  f(g(h(1,\n}", "if a { f(g(h(1))); }");
    assert_repair("f(a,\ng(b);\n", "f(a); g(b);");
    assert_repair("if a {\n  if b {\n    c();\n  d();\n}\ne();\n", "if a { if b { c(); } d(); } e();");
    let rest = "use z;\n".repeat(300);
    assert_repair(&format!("{rest}if a {{\n  b();\n{rest}"), &format!("{rest}if a {{ b(); }}{rest}"));
}

#[test]
fn a_token_that_lacks_its_end_takes_only_its_line() {
    assert_repair("f(a, \"big wide world);\nuse b;", "f(a); use b;");
    assert_repair("f(a, \"big \\q world\", c);", "f(a, c);");
    assert_repair("let a = `big world;\nuse b;\nuse c;", "let a = `big world`; use b; use c;");
    assert_repair("let a = <big world;\nuse b;\nuse c;", "let a = <big world>; use b; use c;");
    assert_repair("use a; /* to do:\n  mend this, too\nuse b;\nuse c;", "use a; use b; use c;");
}

earley::grammar! {
    mod lines {
        skip " +";
        #[error] token Newline = r"\r?\n";
        #[reserved] #[error] token Name = "[a-z]+";
        pub struct File = Line*;
        struct Line = "fn" Name "(" Name ** "," ")" Newline;
    }
}

fn shown<T: Debug>((tree, errors): (Option<T>, Vec<Error>)) -> (String, Vec<(ErrorKind, usize)>) {
    let tree = tree.map_or("no tree".into(), |tree| format!("{tree:?}"));
    let tree = tree.replace("Span { start: ", "").replace(", end: ", "..").replace(" })", ")");
    (tree, errors.iter().map(|error| (error.kind(), error.span().start)).collect())
}

#[test]
fn an_error_token_is_inserted_with_empty_text() {
    let (tree, errors) = shown(lines::File::parser().recover("fn (p, q)\nfn g()"));
    assert_eq!(tree, r#"File([Line("", ["p", "q"], "\n"), Line("g", [], "")])"#);
    assert_eq!(errors, [(ErrorKind::Unexpected, 3), (ErrorKind::Incomplete, 16)]);
}

earley::grammar! {
    mod values {
        state Vec<u8>;
        skip r"\s+";
        token Byte: u8 = "[0-9]+";
        pub struct File = Entry*;
        enum Entry { Pair = "(" (Logged ";")? Logged ** "," ":" Value? ")", Checked = "!" Odd, Sum = "=" Sum, #[error] Bad }
        rule Logged: u8 { "#" byte:Byte => { state.push(byte); byte } }
        rule Value: u8 { Byte, #[error] => 0 }
        rule Odd { byte:Byte =>? if byte % 2 == 1 { Ok(()) } else { Err("even") } }
        #[merge(|mut sums: Vec<u8>, _: &mut Vec<u8>| sums.remove(0))]
        rule Sum: u8 { Byte, a:Sum "-" b:Sum =>? a.checked_sub(b).ok_or("negative") }
    }
}

#[test]
fn an_invalid_value_becomes_the_nearest_error_node() {
    use ErrorKind::{Invalid, Unexpected};
    let recover = |text| {
        let mut log = Vec::new();
        let (tree, errors) = shown(values::File::parser().recover(text, &mut log));
        (tree, errors, log)
    };
    assert_eq!(recover("(: 300)"), ("File([Pair(None, [], Some(0))])".into(), vec![(Invalid, 3)], vec![]));
    let tree = "File([Bad(0..22), Pair(Some(4), [5], None)])";
    assert_eq!(
        recover("(#1;#2, #300, #3 : 7 ) (#4;#5:)"),
        (tree.into(), vec![(Invalid, 9)], vec![1, 2, 3, 4, 5])
    );
    assert_eq!(
        recover("!1 !2 !3"),
        ("File([Checked, Bad(3..5), Checked])".into(), vec![(Invalid, 4)], vec![])
    );
    // One reading of the first sum fails, which is no error. Both of the second do.
    let (tree, errors, _) = recover("=3-4-2 =1-5-2");
    assert_eq!((&*tree, errors.len()), ("File([Sum(1), Bad(7..13)])", 1));
    let tree = "File([Bad(0..2), Checked, Bad(6..11), Checked])";
    assert_eq!(recover("!2 !1 ab cd !1"), (tree.into(), vec![(Invalid, 1), (Unexpected, 6)], vec![]));
}

earley::grammar! {
    mod offside {
        layout Newline, Indent, Dedent except "(" ")";
        skip r"\s+";
        #[reserved] token Name = "[a-z]+";
        pub struct File = Stmt*;
        enum Stmt { Call = Name "(" Name ** "," ")" Newline, If = "if" Name ":" Newline Indent Stmt+ Dedent }
    }
}

#[test]
fn lines_and_indentation_are_repaired_like_brackets() {
    for (text, repaired) in [
        ("if a\n  b()\nc()\n", "if a:\n  b()\nc()\n"),
        ("if a:\n  b(c\n  d()\ne()\n", "if a:\n  b(c)\n  d()\ne()\n"),
        ("if a:\n  b()\n    c()\n    d()\n  e()\n", "if a:\n  b()\n  c()\n  d()\n  e()\n"),
        ("if a:\n    b()\n  c()\nd()\n", "if a:\n  b()\n  c()\nd()\n"),
        ("a() b()\n", "a()\nb()\n"),
        ("if a:\n  b(c", "if a:\n  b(c)"),
    ] {
        let (tree, errors) = offside::File::parser().recover(text);
        assert_eq!(tree, Some(offside::File::parse(repaired).unwrap()), "{text}");
        assert_eq!(errors, [offside::File::parse(text).unwrap_err()], "{text}");
    }
}

#[test]
fn memory_does_not_follow_the_length_of_the_text() {
    let sound = "use a;\n".repeat(30_000);
    let text = format!("{sound}use b\n{sound}use ? c;\n{sound}");
    let (tree, errors) = script::File::parser().max_memory(200_000).max_steps(100_000).recover(&text);
    assert_eq!((tree.unwrap().0.len(), errors.len()), (90_002, 2));
}
