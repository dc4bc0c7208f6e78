use crate::support::{
    Folder, assert_converts_to, assert_counts, assert_refused, assert_same_sentences, assert_warns,
};

const CALCULATOR: &str = r#"
%{
#include <stdio.h> /* %% */
%}
%union { int n; struct { char c; } s; }
%define api.pure full
%token <n> NUM 300
%token LE "<=" PRINT
%nonassoc LE
%left '+' '-'
%right '^'
%precedence NEG
%start lines
%%
sum[result]: NUM /* a number */
  | sum '+' sum { $$ = $1 + $3; if ('}' == "}"[0]) { } }
  | sum '-' sum
  | sum '^' sum
  | sum "<=" sum
  | '-' sum %prec NEG
  | '(' { mid(); } sum ')'
lines: %empty | lines line ;
line: PRINT sum '\n' | error '\n' ;
%%
int main(void) { return '{'; }
"#;

#[test]
fn levels_settle_the_operators() {
    let cases = [
        (r"PRINT NUM + NUM - NUM ^ NUM ^ - NUM \n", 1),
        (r"PRINT NUM '+' ( NUM LE NUM ) '\n' PRINT NUM <= NUM \n", 1),
        (r"PRINT NUM <= NUM <= NUM \n", 0),
        (r"error \n", 0),
        ("", 1),
    ];
    assert_counts("g.y", CALCULATOR, &cases);
    let tree =
        Folder::with("g.y", CALCULATOR).parse("g.y --start sum --json", "- NUM ^ NUM").says_nothing().json();
    assert_eq!(tree["trees"][0]["children"][1]["text"], "^");
}

#[test]
fn the_conversion_has_an_extern_block() {
    let pieces = [
        "pub enum Token<'i> {",
        "NUM: &'i str = Token::Num(text) => text,",
        "\"PRINT\" = Token::Print,",
        "#[left(2)] Plus = left:Sum \"+\" right:Sum,",
        "_ = \"(\" Sum \")\",",
        "pub struct Lines = Line*;",
        "// a number",
    ];
    let source = crate::support::grammar("g.y", CALCULATOR).to_rust().unwrap();
    pieces.iter().for_each(|piece| assert!(source.contains(piece), "no {piece} in\n{source}"));
    assert_same_sentences("g.y", CALCULATOR, &["PRINT NUM ", "NUM ", "- ", "LE NUM ", r"\n "]);
    assert_converts_to("g.y", "%%\ns: 'a' s | ;", &["extern Token {"]);
}

#[test]
fn what_is_not_followed_is_named() {
    assert_warns(
        "g.y",
        "%token IF ELSE\n%nonassoc THEN\n%%\ns: t | ;\nt: IF s %prec THEN | IF s ELSE s;",
        "both remain",
    );
    assert_warns("g.y", "%%\ns: WORD;", "`WORD` has no rules");
    assert_refused("g.y", "%%\ns: 'a' { open", "2:8", "never closed");
    assert_refused("g.y", "%token a\n%%\na: 'b';", "3:1", "is a token");
}
