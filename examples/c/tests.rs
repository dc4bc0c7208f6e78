#[path = "../support/mistakes.rs"]
mod mistakes;

use earley::ErrorKind;

use crate::syntax::ast::{BlockItem, Expr, External, Statement};
use crate::syntax::parse;

/// The items of the last function in `text`, before which `T` is a type.
fn with_body<R>(text: &str, read: impl FnOnce(&[BlockItem<'_>]) -> R) -> R {
    let text = format!("typedef int T; {text}");
    let unit = parse(&text).unwrap_or_else(|error| panic!("{}", error.render("test.c", &text)));
    let Some(External::Function(function)) = unit.0.last() else { panic!("{text} ends in no function") };
    read(&function.body)
}

/// Whether the last item of the last function, or of the blocks that it ends in, is a declaration.
fn declares(text: &str) -> bool {
    fn last_declares(items: &[BlockItem<'_>]) -> bool {
        match items.last().unwrap() {
            BlockItem::Statement(Statement::Block(inner)) => last_declares(inner),
            item => matches!(item, BlockItem::Declaration(_)),
        }
    }
    with_body(text, last_declares)
}

/// An expression, with its structure spelled out in parentheses.
fn grouped(expression: &str) -> String {
    fn show(expr: &Expr<'_>) -> String {
        match expr {
            Expr::Name(text) | Expr::Number(text) => (*text).to_owned(),
            Expr::Assign(left, operator, right)
            | Expr::Additive(left, operator, right)
            | Expr::Multiplicative(left, operator, right) => {
                format!("({} {operator} {})", show(left), show(right))
            }
            Expr::BitAnd(left, right) => format!("({} & {})", show(left), show(right)),
            Expr::And(left, right) => format!("({} && {})", show(left), show(right)),
            Expr::Prefix(operator, operand) | Expr::Measure(operator, operand) => {
                format!("({operator} {})", show(operand))
            }
            Expr::Postfix(operand, operator) => format!("({} {operator})", show(operand)),
            Expr::Cast(_, operand) => format!("(cast {})", show(operand)),
            Expr::Call(callee, _) => format!("(call {})", show(callee)),
            Expr::MeasureType(..) => "size".to_owned(),
            other => panic!("{other:?}"),
        }
    }
    with_body(&format!("int f() {{ return {expression}; }}"), |body| match body {
        [BlockItem::Statement(Statement::Return(Some(value)))] => show(&value.first),
        other => panic!("{other:?}"),
    })
}

fn tree(text: &str) -> String {
    format!("{:?}", parse(text).unwrap_or_else(|error| panic!("{}", error.render("test.c", text))))
}

#[test]
fn a_typedef_makes_a_declaration() {
    for rest in ["* x;", "(x);", "(x)[2];", "(*x)(y);", "* x = 0, * y;", ";"] {
        assert!(declares(&format!("void f() {{ T {rest} }}")), "T {rest}");
        assert!(!declares(&format!("void f() {{ a {rest} }}")), "a {rest}");
    }
}

#[test]
fn a_call_that_looks_like_a_declaration_declares_nothing() {
    assert!(!declares("void f(int x) { typedef int U; g(x); x * y; }"));
}

#[test]
fn a_typedef_makes_a_cast() {
    assert_eq!(grouped("(T)(x)"), "(cast x)");
    assert_eq!(grouped("(a)(x)"), "(call a)");
    assert_eq!(grouped("2 * (T) - x"), "(2 * (cast (- x)))");
    assert_eq!(grouped("2 * (a) - x"), "((2 * a) - x)");
    assert_eq!(grouped("(T) & (a) & (T) * x"), "((cast (& a)) & (cast (* x)))");
    assert_eq!(grouped("(a) && x"), "(a && x)");
}

#[test]
fn sizeof_takes_no_cast() {
    assert_eq!(grouped("sizeof (a)"), "(sizeof a)");
    assert_eq!(grouped("sizeof (T) * n"), "(size * n)");
    assert_eq!(grouped("a + sizeof (int) - n * 2"), "((a + size) - (n * 2))");
    assert_eq!(grouped("a / sizeof (T) * n"), "((a / size) * n)");
    assert_eq!(grouped("-sizeof (T) & n"), "((- size) & n)");
    assert_eq!(grouped("sizeof ((T) * n)"), "(sizeof (cast (* n)))");
}

#[test]
fn operators_group_as_in_c() {
    assert_eq!(grouped("a = b += c - d - *p++"), "(a = (b += ((c - d) - (* (p ++)))))");
    assert_eq!(grouped("a+++b"), "((a ++) + b)");
}

#[test]
fn values_shadow_a_type() {
    assert!(!declares("void f() { int T; T * x; }"));
    assert!(!declares("void f() { T T; { T * x; } }"));
    assert!(!declares("void f() { T (T); T * x; }"));
    assert!(!declares("void f() { enum { T }; T * x; }"));
    assert!(!declares("void f(int T) { T * x; }"));
    assert!(!declares("int (*f(T T))(int a) { T * x; }"));
    assert!(declares("void f() { int T; { typedef int T; T * x; } }"));
}

#[test]
fn shadows_end_with_their_scope() {
    assert!(declares("void f() { { int T; } T * x; }"));
    assert!(declares("void f() { for (int T = 0; T * 2; ) T * x; T * x; }"));
    assert!(declares("void f() { if (sizeof (enum { T })) T * x; T * x; }"));
    assert!(declares("void f() { a = ({ int T; T * x; }); T * x; }"));
    assert!(declares("void g(int T, int a[T]); void f() { T * x; }"));
    assert!(declares("void g(int T) {} void f() { T * x; }"));
    assert!(declares("int (*f(int a))(int T) { T * x; }"));
    assert!(!declares("void f() { { typedef int U; } U * x; }"));
}

#[test]
fn members_tags_and_labels_shadow_nothing() {
    assert!(declares("struct T { T T; unsigned T : 1; }; void f() { T: goto T; s.T = p->T; T * x; }"));
}

#[test]
fn a_name_is_in_scope_from_the_end_of_its_declarator() {
    assert!(tree("typedef int T; void f() { int T[sizeof (T)]; }").contains("MeasureType"));
    assert!(!tree("typedef int T; void f() { int T = sizeof (T); }").contains("MeasureType"));
    assert!(tree("int typedef T, U[sizeof (T)];").contains("MeasureType"));
    assert!(declares("void f() { typedef int U[({ int n = 1; n; })]; U * x; }"));
}

#[test]
fn a_parameter_in_parentheses_is_a_type_if_it_can_be() {
    assert!(declares("void f(int (T), T t) { T * x; }"));
    assert!(!tree("void f(int (a));").contains("Unnamed"));
}

#[test]
fn else_goes_to_the_nearest_if() {
    let tree = tree("void f() { if (a) while (b) if (c) break; else continue; }");
    assert!(tree.contains("then: Break, otherwise: Some(Continue)"), "{tree}");
}

#[test]
fn lists_the_functions_of_gnu_c() {
    let unit = parse(include_str!("sample.i")).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(unit.functions().collect::<Vec<_>>(), ["old_style", "handler", "sum", "dispatch", "main"]);
}

#[test]
fn errors_point_at_the_mistake() {
    let error = |text| parse(text).map(drop).map_err(|error| (error.kind(), error.column()));
    assert_eq!(error("int f() { return 1 }"), Err((ErrorKind::Unexpected, 20)));
    assert_eq!(error("int while;"), Err((ErrorKind::Unexpected, 5)));
    assert_eq!(error("int f() { size_t n; }"), Err((ErrorKind::Invalid, 11)));
    assert_eq!(error("typedef int T; int n = T;"), Err((ErrorKind::Invalid, 24)));
}

#[test]
fn everyday_mistakes_are_explained() {
    mistakes::check("examples/c/mistakes.txt", "main.c", |text| parse(text).err());
}
