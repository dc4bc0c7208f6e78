//! The converted source is read by the macro's own passes here; `.ci/workbench` also compiles it.

use crate::support::{Folder, assert_converts_to, assert_same_sentences};

#[test]
fn the_source_reads_as_if_written_by_hand() {
    let source = r#"// Converted from sums.bnf.
earley::grammar! {
    pub mod sums {
        skip r"\s+";

        // Sums of products
        pub enum S { Plus = left:S "+" right:M, M }

        enum M { Star = left:M "*" right:T, T }
        enum T { One = "1", Two = "2", Three = "3", Four = "4", Paren = "(" S ")" }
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

#[test]
fn recursive_lists_become_repeats() {
    let rules =
        "<s> ::= ( <left> ) | [ <right> ]\n<left> ::= <s> | <left> , <s>\n<right> ::= ε | <s> <right>";
    assert_converts_to("g.bnf", rules, &["struct Left = S ++ \",\";", "struct Right = S*;"]);
}

#[test]
fn what_is_left_out_or_allowed_is_said() {
    let lines = ["since the start does not reach them: spare.", "#[ordered]", "#[allow(earley::cycle)]"];
    assert_converts_to("g.bnf", "<s> ::= ( <s> ) | <t> | x\n<t> ::= <s> | y <s>\n<spare> ::= z", &lines);
}

#[test]
fn the_manual_shows_what_it_writes() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/convert.md")).unwrap();
    let folder = Folder::new();
    let source = folder.run("convert pairs.abnf").exits(0).out;
    assert!(page.contains(&folder.read("pairs.abnf")) && page.contains(&source), "{source}");
}
