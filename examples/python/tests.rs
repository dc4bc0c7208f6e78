#[path = "../support/mistakes.rs"]
mod mistakes;

use earley::{Arena, ErrorKind};

use crate::ast::visit::{self, Visit};
use crate::ast::{Expr, Module, Stmt};

fn error(text: &str) -> Option<(ErrorKind, usize)> {
    Module::parse(text, &Arena::new()).err().map(|error| (error.kind(), error.span().start))
}

/// The text of every expression, outermost first.
fn expressions(text: &str) -> Vec<&str> {
    struct Texts<'i>(&'i str, Vec<&'i str>);

    impl<'a, 'i> Visit<'a, 'i> for Texts<'_> {
        fn visit_expr(&mut self, expr: &'a Expr<'i>) {
            self.1.push(&self.0[earley::HasSpan::span(expr)]);
            visit::visit_expr(self, expr);
        }
    }

    let mut texts = Texts(text, Vec::new());
    texts.visit_module(&Module::parse(text, &Arena::new()).unwrap());
    texts.1
}

#[test]
fn reads_the_sample() {
    assert_eq!(error(include_str!("sample.txt")), None);
}

#[test]
fn operators_bind_as_in_the_reference() {
    assert_eq!(expressions("not a == -b ** c")[1..4], ["a == -b ** c", "a", "-b ** c"]);
    assert_eq!(expressions("lambda: a if b else c")[1], "a if b else c");
    assert_eq!(expressions("await a.b ** c")[1], "await a.b");
    for (text, at) in [
        ("a + not b", 4),
        ("a or lambda: b", 5),
        ("await -a", 6),
        ("[*a or b]", 4),
        ("[a for a in b if c else d]", 19),
    ] {
        assert_eq!(error(text), Some((ErrorKind::Unexpected, at)), "{text}");
    }
}

#[test]
fn soft_keywords_are_names_too() {
    let arena = Arena::new();
    let is_match = |text| matches!(Module::parse(text, &arena).unwrap().0, [Stmt::Match { .. }]);
    assert!(is_match("match (a, b):\n  case case: type\n"));
    assert!(is_match("match -match:\n  case _: type type = _\n"));
    assert!(!is_match("match (a, b).c: int"));
    assert!(!is_match("match -match"));
}

#[test]
fn an_f_string_is_read_into_its_expressions() {
    assert_eq!(expressions(r#"f"{{ # {a["b"]!r:>{c}} \N{EM DASH}""#)[1..], [r#"a["b"]"#, "a", r#""b""#, "c"]);
    assert_eq!(expressions(r"rf'''\N{a} '' {f'{b:=3}'}'''")[1..], ["a", "f'{b:=3}'", "b"]);
    assert_eq!(error("f'{a!x}'"), Some((ErrorKind::Unexpected, 5)));
}

#[test]
fn what_looks_like_an_expression_is_checked() {
    assert_eq!(error("(a, [b.c, *d[0]]) = e"), None);
    for text in
        ["a, f() = b", "del (*a,)", "(a, b) += c", "f(a=1, b)", "def f(a=1, b): 0", "lambda *: 0", "b'é'"]
    {
        assert_eq!(error(text).map(|(kind, _)| kind), Some(ErrorKind::Invalid), "{text}");
    }
}

#[test]
fn an_unfinished_block_is_incomplete() {
    for text in ["if a:\n", "a = (1,\n", "a = '''\n", "try:\n  a\n"] {
        assert_eq!(error(text), Some((ErrorKind::Incomplete, text.len())), "{text}");
    }
}

#[test]
fn the_linter_draws_each_import_that_nothing_uses() {
    let text = r#"from __future__ import annotations
import os.path, sys as system, json
from a import (
    exported, quoted, Point, unused as alias,
)
__all__ = ["exported"]
def f(x: "list[quoted]"):
    "json is only mentioned"
    match x:
        case Point(): return f"{os.sep}{x.system}"
"#;
    let arena = Arena::new();
    let unused = crate::lint::unused_imports(&Module::parse(text, &arena).unwrap());
    let expected = "\
t.py:2:24: `system` is imported but never used
    2 | import os.path, sys as system, json
      |                        ^^^^^^
t.py:2:32: `json` is imported but never used
    2 | import os.path, sys as system, json
      |                                ^^^^
t.py:4:40: `alias` is imported but never used
    3 | from a import (
    4 |     exported, quoted, Point, unused as alias,
      |                                        ^^^^^
";
    assert_eq!(unused.iter().map(|import| import.render("t.py", text)).collect::<String>(), expected);
}

#[test]
fn everyday_mistakes_are_explained() {
    mistakes::check("examples/python/mistakes.txt", "main.py", |text| {
        Module::parse(text, &Arena::new()).err()
    });
}
