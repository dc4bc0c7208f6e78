use earley_cli::{Grammar, Options, Source};

use crate::support::{
    Folder, assert_converts_to, assert_counts, assert_refused, assert_same_sentences, assert_warns,
};

const EXPRESSIONS: &str = r"
grammar Expr;
/** One expression. */
file : expr EOF ;
expr : <assoc=right> base=expr '^' power=expr # Power
     | '-' expr                               # negate
     | expr op=('*' | '/') expr               # Product
     | NAME '(' (expr (',' expr)*)? ')'       # Call
     | NAME                                   # Variable
     ;
NAME : LETTER+ ;
fragment LETTER : 'a'..'z' | [\u00C0-\u00FF] ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE : [ \t\n]+ -> skip ;
";

#[test]
fn earlier_operators_bind_more_tightly() {
    assert_counts("g.g4", EXPRESSIONS, &[("-a ^ b ^ é /* * */ * f(x, y) / z /**/", 1), ("a /* */ */", 0)]);
    let tree = Folder::with("g.g4", EXPRESSIONS).parse("g.g4 --json", "-a^b*c").says_nothing().json();
    let product = &tree["trees"][0]["children"][0];
    assert_eq!([&product["variant"], &product["children"][0]["variant"]], ["Product", "negate"]);
}

#[test]
fn labels_name_the_variants_and_fields() {
    let pieces = [
        "// One expression.",
        "#[right(3)] Power = base:Expr \"^\" power:Expr,",
        "#[left(1)] Product = left:Expr op:(\"*\" | \"/\") right:Expr,",
        "Call = name:Name \"(\" exprs:Expr ** \",\" \")\",",
        r#"skip r"/\*[\s\S]*?\*/";"#,
    ];
    assert_converts_to("g.g4", EXPRESSIONS, &pieces);
    assert_same_sentences("g.g4", EXPRESSIONS, &["a", "-", "*", "/", "("]);
}

/// Each case is the rules, a sentence, and a text that only ANTLR's way of lexing refuses.
#[test]
fn tokens_are_found_as_antlr_finds_them() {
    for (rules, sentence, refused) in [
        ("s: 'if' | ID ID; ID: [a-z]+; WS: ' ' -> skip;", "iffy i", "a if"),
        ("s: ID ID | IF; ID: [a-z]+; IF: 'if'; WS: ' ' -> skip;", "if if", "if"),
        ("s: A B; UNUSED: 'ab'; A: 'a'; B: 'b'; WS: ' ' -> skip;", "a b", "ab"),
        ("s: ANY ANY; WS: ' ' -> skip; ANY: .;", "a b", "a "),
        ("s: T; T: 'a' | 'ab' | '<' .*? '>';", "ab", "<>>"),
        ("s: 'a'+; C: '#' ~'\\n'* ('\\n' | EOF) -> skip; H: '#x';", "a#y\na#", "#y"),
        ("s: line+; line: 'a' ('\\n' | EOF);", "a\na", "aa"),
        ("s: 'a'; C: '(' (C | ~[()])* ')' -> skip;", "((x)(()))a", "(()a"),
        ("s: A A; A: 'a'; B: 'b' -> type(A);", "ab", "abb"),
        ("s: ~(A | 'b') . ; A: 'a'; C: 'c';", "cb", "bc"),
        (
            "options { caseInsensitive = true; } s: 'go' N; N: [a-c]; fragment F options { caseInsensitive = false; }: 'x';",
            "GoB",
            "goD",
        ),
        ("s: T; T: 'a' | P; fragment P: [\\uD800-\\uDBFF] [\\uDC00-\\uDFFF] 'b'?;", "a", "b"),
        ("s: GO; GO: G O; fragment G: [gG]; fragment O: [oO];", "gO", "g"),
        ("s: N; N: D R; fragment R: D R | ; fragment D: [0-9];", "12345678901234567890123456789", ""),
    ] {
        let rules = format!("grammar G; {rules}");
        let source = crate::support::grammar("g.g4", &rules).to_rust().unwrap();
        for (name, text) in [("g.g4", &rules), ("g.rs", &source)] {
            assert_counts(name, text, &[(sentence, 1), (refused, 0)]);
        }
    }
}

#[test]
fn the_lexer_and_imports_are_found_beside_the_parser_or_given() {
    let parser = "parser grammar P; options { tokenVocab = L; } import Shared; s: pair '!'; pair: A A;";
    let (lexer, shared) = ("lexer grammar L; A: 'a'; BANG: '!';", "parser grammar Shared; pair: A;");
    let folder = Folder::with("P.g4", parser).and("Shared.g4", shared);
    folder.parse("P.g4", "aa!").exits(2).says("cannot read L.g4");
    let folder = folder.and("L.g4", lexer);
    folder.pipe("parse P.g4 --lines --count", "aa!\na!").prints("1\n0\n");
    folder.run("check L.g4").exits(2).says("only a lexer");

    let options = Options {
        files: vec![Source::new("L.g4", lexer), Source::new("Shared.g4", shared)],
        ..Options::default()
    };
    let grammar = Grammar::read_with(&Source::new("P.g4", parser), &options).unwrap();
    assert!(grammar.compile().unwrap().parser().accepts("aa!").unwrap());
}

#[test]
fn what_cannot_be_run_is_named() {
    assert_warns("g.g4", "grammar G; s: 'a' { f(\"}\"); };", "an action");
    assert_warns("g.g4", "grammar G; s: {ready()}? 'a';", "a predicate");
    assert_warns("g.g4", "grammar G; s: C; C: '(' C? ')';", "only 16 deep");
    assert_refused("g.g4", "grammar G; s: A;\nA: 'a' -> pushMode(M);", "2:11", "modes");
    assert_refused("g.g4", "grammar G; s: ('a';", "1:19", "expected `)`");
}
