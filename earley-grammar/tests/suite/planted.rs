//! The search for ambiguities, deep inside the grammar of the `c` example.

use std::{fs, path::Path};

use earley_grammar::Grammar;

/// The messages about the grammar, once `sound` is replaced with `faulty`.
fn messages(sound: &str, faulty: &str) -> Vec<String> {
    let source = fs::read_to_string("../examples/c/syntax/grammar.rs").unwrap();
    let module = source.split_once("grammar! {").unwrap().1.trim_end().strip_suffix('}').unwrap();
    assert_eq!(module.matches(sound).count(), 1, "{sound}");
    let grammar = Grammar::from_file("c", module.replace(sound, faulty).as_bytes(), Path::new("."));
    grammar.diagnostics.into_iter().map(|diagnostic| diagnostic.message).collect()
}

#[test]
fn the_grammar_as_it_is_gets_no_warning() {
    assert_eq!(messages("pub mod", "mod"), [""; 0]);
}

#[test]
fn a_dangling_else() {
    assert_eq!(
        messages("#[ordered]", ""),
        ["`Selection` is ambiguous: it reads `if ( x ) if ( x ) ; else ;` in two ways"]
    );
}

#[test]
fn an_operator_with_no_precedence() {
    let found = messages(
        r#"struct Expression = first:Expr rest:("," Expr)*;"#,
        r#"enum Expression { Expr, Comma = Expression "," Expression }"#,
    );
    assert_eq!(found, ["`Expression` is ambiguous: it reads `x , x , x` in two ways"]);
}

#[test]
fn two_lists_with_nothing_between_them() {
    assert_eq!(
        messages("code:Text+", "code:Text+ more:Text*"),
        [r#"`Asm` is ambiguous: it reads `asm ( "" "" )` in two ways"#]
    );
}

#[test]
fn a_name_that_may_be_a_type_or_a_value() {
    let found = messages("#[merge(first)]\n        enum TypeOrExpression", "enum TypeOrExpression");
    assert_eq!(found, ["`TypeOrExpression` is ambiguous: it reads `x` in two ways"]);
}
