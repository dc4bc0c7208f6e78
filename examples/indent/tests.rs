use earley::ErrorKind;

use crate::ast::{Program, Statement};

fn parse(text: &str) -> Result<Program<'_>, earley::Error> {
    Program::parse(text)
}

#[test]
fn reads_the_sample() {
    let program = parse(include_str!("sample.txt")).unwrap();
    let [Statement::Def { name: "gcd", body, .. }, Statement::Evaluate(_)] = &program.0[..] else {
        panic!("{program:?}")
    };
    assert!(matches!(body[..], [Statement::While { .. }, Statement::Return(Some(_))]));
}

#[test]
fn indentation_decides_whose_else_it_is() {
    let outer_has_else = |text| match &parse(text).unwrap().0[..] {
        [Statement::If { otherwise, .. }] => otherwise.is_some(),
        other => panic!("{other:?}"),
    };
    assert!(outer_has_else("if a:\n  if b:\n    x\nelse:\n  y\n"));
    assert!(!outer_has_else("if a:\n  if b:\n    x\n  else:\n    y\n"));
}

#[test]
fn blank_lines_comments_and_line_ends_change_nothing() {
    let plain = parse("while a:\n  f(1, 2)\n").unwrap();
    assert_eq!(parse("\nwhile a: # why\r\n\r\n      # aside\r\tf(1,\n2)").unwrap(), plain);
    assert_eq!(parse("while \\\na:\n  f \\\n(1, 2)\n").unwrap(), plain);
}

#[test]
fn a_block_must_be_indented() {
    let error = parse("if a:\nb\n").unwrap_err();
    assert_eq!(error.expected().collect::<Vec<_>>(), ["Indent"]);
    assert_eq!(error.span().start, 6);
}

#[test]
fn a_line_must_return_to_an_open_block() {
    let error = parse("if a:\n    b\n  c\n").unwrap_err();
    assert_eq!((error.kind(), error.span().start), (ErrorKind::Unexpected, 14));
    assert!(error.to_string().contains("indentation"), "{error}");
}
