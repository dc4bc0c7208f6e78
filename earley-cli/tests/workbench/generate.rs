use crate::support::Folder;

#[test]
fn every_sentence_parses_in_every_format() {
    let tricky = r#"skip " "; #[reserved] token Name = "i|if|f"; pub enum E { A = Name "if", #[nonassoc(1)] Less = E "<" E }"#;
    let folder = Folder::with("tricky.earley", tricky).and("g.ne", r#"S -> [^a-z]:+ "x"i | S [\s] S"#);
    for grammar in
        ["calc.earley", "english.pcfg", "sums.bnf", "sums.jerly", "sums.ne", "tricky.earley", "g.ne"]
    {
        let sentences = folder.run(&format!("generate {grammar} -n 40 --seed 7")).exits(0).out;
        assert_eq!(sentences.lines().count(), 40);
        folder.pipe(&format!("parse {grammar} --lines --count --exact"), sentences).exits(0);
    }
}

#[test]
fn a_seed_fixes_the_sentences() {
    let draw = |seed| Folder::new().run(&format!("generate english.pcfg -n 20 --seed {seed}")).out;
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
}

#[test]
fn weights_set_the_odds() {
    let folder = Folder::with("g.pcfg", "S -> 'often' [0.9] | 'seldom' [0.1] | 'never' [0]");
    let sentences = folder.run("generate g.pcfg -n 2000 --seed 3").out;
    assert!((150..250).contains(&sentences.matches("seldom").count()));
    assert!(!sentences.contains("never"));
}

#[test]
fn a_grammar_that_would_rather_grow_is_bounded() {
    let folder = Folder::with(
        "g.pcfg",
        "S -> S S S [0.6] | S [0.2] | E S [0.199] | 'a' [0.001]\nE -> E E [0.9] | [0.1]",
    );
    let sentences = folder.run("generate g.pcfg -n 20 --seed 1 --max-tokens 9").exits(0).out;
    assert!(sentences.lines().all(|line| (1..=9).contains(&line.split(' ').count())), "{sentences}");
}

#[test]
fn a_grammar_with_no_short_sentence_is_refused() {
    let folder = Folder::with("long", "S->AAAA\nA->aaaa").and("none", "S->aS");
    folder.run("generate long --max-tokens 15").exits(3).says("`--max-tokens` raises");
    folder.run("generate long --max-tokens 16 -n 1").prints("aaaaaaaaaaaaaaaa\n");
    folder.run("generate none").exits(2).says("`S` derives no text");
}

#[test]
fn json_keeps_a_sentence_on_one_line() {
    Folder::with("g.ne", r#"S -> "a\nb""#).run("generate g.ne -n 1 --json").prints("\"a\\nb\"\n");
}

#[test]
fn with_no_weights_a_list_is_seldom_empty() {
    let folder = Folder::with("g.earley", r#"token N = "[0-9]+"; pub struct P = (N ";")*;"#);
    let sentences = folder.run("generate g.earley -n 100 --seed 1").exits(0).out;
    assert!(sentences.lines().filter(|line| line.is_empty()).count() <= 3, "{sentences}");
}

#[test]
fn a_weight_of_zero_is_named_where_nothing_can_be_drawn() {
    Folder::with("g.earley", r#"pub rule S { #[weight(0)] "a" }"#)
        .run("generate g.earley")
        .exits(2)
        .says("weight 0");
}

#[test]
fn layout_tokens_become_lines_and_indentation() {
    let grammar = r#"skip r"\s+"; layout End, In, Out; pub rule S { "a" End In "b" "c" End In "d" End Out Out "e" End }"#;
    let sentence = Folder::with("g.earley", grammar).run("generate g.earley -n 1").exits(0).out;
    assert_eq!(sentence, "a\n  b c\n    d\ne\n\n");
}
