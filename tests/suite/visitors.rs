//! `#[earley::visit]`.

#![deny(warnings, missing_docs, clippy::pedantic)]

use g::{
    Expr, SourceFile,
    visit::{self, Visit},
    visit_mut::{self, VisitMut},
};

earley::grammar! {
    #[earley::visit]
    #[earley::spans]
    mod g {
        skip " +";
        #[reserved] token Name = "[a-z]+";
        pub struct SourceFile = Stmt*;
        enum Stmt {
            Do = Spanned<Expr> ";",
            If = "if" test:Expr "{" body:Stmt* "}" other:("else" "{" Stmt* "}")?,
            Boxed = "box" Boxed ";",
            Lists = "lists" Parenthesised<Expr*>+ ";",
            Header = HTTPHeader,
        }
        enum Expr { Name, Table = "[" (Expr ":" Expr) ** "," "]", Maybe = "<" Expr? ">", Not = "!" Spanned<Expr> }
        struct HTTPHeader = "get";
        rule Boxed: Box<Expr> { inner:Expr => Box::new(inner) }
        rule Parenthesised<X>: X { "(" X ")" }
        // A `pub rule` puts the types in an inner module.
        pub rule Nothing { "nothing" }
    }
}

const TEXT: &str = "a; if [b: !c] { <d>; <>; } else { box e; get } lists (f g) () (h);";

#[derive(Default)]
struct Names<'a>(Vec<&'a str>);

impl<'a, 'i> Visit<'a, 'i> for Names<'a> {
    fn visit_expr(&mut self, node: &'a Expr<'i>) {
        if let Expr::Name(name, _) = node {
            self.0.push(name);
        }
        visit::visit_expr(self, node);
    }

    fn visit_http_header(&mut self, _: &'a g::HTTPHeader) {
        self.0.push("/");
    }
}

fn names(file: &SourceFile<'_>) -> String {
    let mut names = Names::default();
    (&mut names as &mut dyn Visit<'_, '_>).visit_source_file(file);
    names.0.concat()
}

#[test]
fn children_are_visited_in_the_order_of_the_text() {
    assert_eq!(names(&SourceFile::parse(TEXT).unwrap()), "abcde/fgh");
}

#[test]
fn a_mutable_visitor_reaches_the_same_nodes() {
    struct Blank;
    impl<'i> VisitMut<'i> for Blank {
        fn visit_expr_mut(&mut self, node: &mut Expr<'i>) {
            if let Expr::Name(name, _) = node {
                *name = "_";
            }
            visit_mut::visit_expr_mut(self, node);
        }
    }
    let mut file = SourceFile::parse(TEXT).unwrap();
    Blank.visit_source_file_mut(&mut file);
    assert_eq!(names(&file), "_____/___");
}
