#[path = "../support/mistakes.rs"]
mod mistakes;

use earley::Arena;

use crate::{module::Module, script::Script};

fn tree(text: &str) -> String {
    format!(
        "{:?}",
        Script::parse(text, &Arena::new()).unwrap_or_else(|error| panic!("{text}: {error}")).items
    )
}

#[track_caller]
fn assert_same_tree(pairs: &[(&str, &str)]) {
    for (text, explicit) in pairs {
        assert_eq!(tree(text), tree(explicit), "{text}");
    }
}

#[track_caller]
fn assert_refused(texts: &[&str]) {
    for text in texts {
        assert!(Script::recognize(text).is_err(), "{text}");
    }
}

#[test]
fn the_sample_is_a_script_and_a_module() {
    let (text, arena) = (include_str!("sample.js"), Arena::new());
    assert_eq!(Script::parse(text, &arena).unwrap().items.len(), 5);
    assert_eq!(Module::parse(text, &arena).unwrap().items.len(), 5);
}

#[test]
fn a_semicolon_is_inserted_only_where_nothing_else_fits() {
    assert_same_tree(&[
        ("a\nb", "a; b;"),
        ("a\n(b)\n[c]\n`d`", "a(b)[c]`d`;"),
        ("a\n++\nb", "a; ++b;"),
        ("{ a } b", "{ a; } b;"),
        ("do a; while (b) c", "do a; while (b); c;"),
        ("function f() { return\na }", "function f() { return; a; }"),
        ("async\nfunction f() {}", "async; function f() {}"),
        ("class A { a\n*b() {} get\nc() {} }", "class A { a; *b() {} get c() {} }"),
    ]);
    assert_refused(&["a b", "for (a\nb\n) ;", "if (a)\nelse b", "throw\na", "a\n=> b"]);
}

#[test]
fn a_slash_divides_where_it_can() {
    assert_same_tree(&[
        ("a\n/b/g", "a / b / g;"),
        ("var a\n/b/g", "var a; /b/g;"),
        ("a++\n/b/g", "a++ / b / g;"),
    ]);
    assert!(tree("if (a) /b/.c").contains("Regex"));
    assert!(tree("function f() {} /b/g").contains("Regex"));
    assert!(!tree("(function () {} /b/g)").contains("Regex"));
}

#[test]
fn a_template_nests_and_keeps_its_blanks() {
    let tree = tree("` $${ `${a}` } // b$`");
    assert!(tree.contains(r#"head: Some(" $")"#) && tree.contains(r#"text: Some(" // b$")"#), "{tree}");
}

#[test]
fn some_words_are_keywords_only_in_places() {
    tree("var yield, await, let, of, async; for (of of of) let\nasync(get => set, a.if, { static, get: 1 })");
    assert!(tree("function* f() { yield /a/g }").contains("Regex"));
    assert!(!tree("function f() { yield /a/g }").contains("Regex"));
    assert_refused(&["var if", "function* f() { var yield }", "await a", "return", "for (async of a) ;"]);
}

#[test]
fn some_operators_need_brackets() {
    tree("(-a) ** -b; (a || b) ?? c | d; for (var a = (b in c);;) ; new new a()().b; new (a())");
    assert_refused(&[
        "-a ** b",
        "a ?? b || c",
        "a && b ?? c",
        "a + b = c",
        "a + b => c",
        "for (a in b;;) ;",
        "new a?.b",
        "a++ ++b",
        "()",
    ]);
}

#[test]
fn a_number_ends_cleanly() {
    tree("1..a; 1.5.a; 0x1n.a; 010.a; a?.5:1_000");
    assert_refused(&["1.a", "3in a", "0b12", "1_", "1.5n"]);
}

#[test]
fn only_a_script_has_html_comments_and_only_a_module_imports() {
    assert_same_tree(&[("--> a\nb <!-- c\n /* d */ --> e\nf", "b; f;")]);
    assert!(Module::recognize("<!-- a").is_err());
    let imports = "import a, { 'b' as c } from 'd'; export default await a <!--c";
    assert!(Module::recognize(imports).is_ok() && Script::recognize(imports).is_err());
}

#[test]
fn everyday_mistakes_are_explained() {
    mistakes::check("examples/javascript/mistakes.txt", "main.js", |text| {
        Script::parse(text, &Arena::new()).err()
    });
}
