//! The converted source is read by the macro's own passes here; `.ci/workbench` also compiles it.

use crate::support::{Folder, grammar};

/// Checks every text of up to five `pieces`.
#[track_caller]
fn assert_same_sentences(name: &str, rules: &str, pieces: &[&str]) {
    let original = grammar(name, rules);
    let source = original.to_rust().unwrap();
    let converted = grammar("converted.rs", &source);
    let programs = [original.compile().unwrap(), converted.compile().unwrap()];
    let parsers = programs.each_ref().map(|program| program.parser());
    let (mut texts, mut accepted) = (vec![String::new()], 0);
    for length in 0..=5 {
        for text in &texts {
            let [before, after] = parsers.each_ref().map(|parser| parser.accepts(text).unwrap());
            assert_eq!(before, after, "{text:?} in\n{source}");
            accepted += usize::from(before);
        }
        if length < 5 {
            texts = texts
                .iter()
                .flat_map(|text| pieces.iter().map(move |piece| format!("{text}{piece}")))
                .collect();
        }
    }
    assert!(accepted > 1, "the pieces make next to no sentence");
}

#[test]
fn the_source_reads_as_if_written_by_hand() {
    let source = r#"// Converted from sums.bnf.
earley::grammar! {
    pub mod sums {
        skip r"\s+";

        pub rule S { S "+" M, M }
        rule M { M "*" T, T }
        rule T { "1", "2", "3", "4", "(" S ")" }
    }
}
"#;
    let folder = Folder::new();
    folder.run("convert sums.bnf").exits(0).prints(source);
    folder.run("convert sums.bnf -o sums.rs").exits(0).prints("");
    assert_eq!(folder.read("sums.rs"), source);
    folder.run("convert sums.rs").prints(source.split_once('\n').unwrap().1);
}

#[test]
fn weights_are_kept() {
    let folder = Folder::new();
    folder.run("convert english.pcfg -o english.rs").exits(0);
    let best = |grammar| {
        folder.parse(grammar, "I saw the café on a hill").json()["best"]["weight"].as_f64().unwrap()
    };
    assert!((best("english.rs --best --json") / best("english.pcfg --best --json") - 1.0).abs() < 1e-12);
}

#[test]
fn words_stay_whole() {
    assert_same_sentences("g.cfg", "S -> 'a' S | 'b' | 'ab' 'é' |", &["a", "b", "é", " "]);
    assert_same_sentences("g.cfg", "S -> O O 'a.' O | O '.' 'a' | E\nO -> 'a' | E\nE ->", &["a", ".", " "]);
}

#[test]
fn characters_match_in_every_way() {
    let rules = r#"S -> [a-c]:+ "ab" | ("a" | [^a] "\"") ("B"i "c"):* | (S "b":?):? ["\\]"#;
    assert_same_sentences("g.ne", rules, &["a", "b", "c", "\"", "\n"]);
    assert_same_sentences("g.bnf", r#"<S> ::= "a" "bc" <S> | "ab" | "c c" | """#, &["a", "b", "c", " "]);
    assert_same_sentences("g.bnf", r#"<S> ::= "ab" <S> | "ac" | "a""#, &["a", "b", "c", " "]);
    assert_same_sentences("rules", "S->aSb\nS->\\\nS->", &["a", "b", "\\", " "]);
}

#[test]
fn names_that_rust_refuses_and_rules_that_derive_nothing_are_dealt_with() {
    let rules = "self -> Self | a-b a/b | Missing | Loop\nSelf -> 'x'\na-b -> 'y' | 1\na/b -> Vec\nVec -> 'x' | '[a-z]+'\n1 -> 名\n名 -> 'z'\nLoop -> Loop";
    assert_same_sentences("type.cfg", rules, &["x", "y", "z", " "]);
    Folder::with("rules", "S->aS").run("convert rules").exits(2).says("`S` derives no text");
}

#[test]
fn our_own_format_is_wrapped() {
    assert_same_sentences("calc.earley", include_str!("../../grammars/calc.earley"), &["1", "+", "-", " "]);
}
