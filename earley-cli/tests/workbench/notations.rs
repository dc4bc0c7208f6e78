//! What all formats share, and the public grammars that lie beside the checkout.

use std::{fs, path::Path};

use earley_cli::{Grammar, Options, Source};

use crate::support::{Folder, Run, grammar, shared};

#[test]
fn a_format_that_is_not_read_gets_one_error_that_names_it() {
    for (name, rules, format) in [
        ("g.fcfg", "S -> N[NUM=?n]", "feature"),
        ("g.cfg", "S -> N\nN[NUM=sg] -> 'a'", "feature"),
        ("g.lark", "start: \"a\"", "Lark"),
        ("g.txt", "start: WORD\n%import common.WORD", "Lark"),
        ("g.pest", "s = { \"a\" }", "pest"),
        ("g.gbnf", "root ::= \"a\"", "GBNF"),
        ("g.ixml", "s: 'a'.", "Invisible XML"),
    ] {
        let run = Folder::with(name, rules).parse(name, "a").exits(2).says(format);
        assert_eq!(run.err.matches("error").count(), 1, "{}", run.err);
    }
}

#[test]
fn a_file_with_no_extension_is_told_by_its_content() {
    for rules in [
        "; ABNF\ns = 2%x61",
        "s = 2 * 'a';",
        "s ::= #x61 #x61",
        "s ::= 'a' 'a'",
        "// ANTLR\ngrammar G;\ns: 'a' 'a';",
        "%token aa\n%%\ns: aa;",
    ] {
        Folder::with("rules", rules).parse("rules --count", "aa").prints("1\n").says_nothing();
    }
}

#[test]
fn a_skip_is_added_to_any_grammar_that_has_tokens() {
    for (name, rules) in [
        ("g.earley", "skip \" \"; pub rule S { \"a\" \"b\" }"),
        ("g.earley", "mod g { skip \" \"; pub rule S { \"a\" \"b\" } }"),
        ("g.rs", "earley::grammar! { mod g { skip \" \"; pub rule S { \"a\" \"b\" } } }"),
        ("g.bnf", "<s> ::= a b"),
        ("g.jerly", "S->ab"),
        ("g.cfg", "S -> 'a' 'b'"),
        ("g.ebnf", "s = 'a', 'b';"),
        ("g.y", "%token a\n%%\ns: a 'b';"),
        ("g.g4", "grammar G; s: 'a' 'b'; S: ' ' -> skip;"),
    ] {
        let folder = Folder::with(name, rules);
        folder.parse(name, "a <x> b%").exits(1);
        folder.parse(&format!("{name} --skip <.*?> --skip %"), "a <x> b%").exits(0);
        folder.run(&format!("check {name} --skip %")).exits(0);
        folder.run(&format!("convert {name} --skip <.*?> -o out.rs")).exits(0);
        folder.parse("out.rs", "a <x> b").exits(0);
        folder.parse(&format!("{name} --skip x*"), "a b").exits(2).says("matches empty text");
    }
}

#[test]
fn every_row_of_the_table_of_notations_holds() {
    let Some(data) = shared("notations") else { return };
    let (table, folder) = (fs::read_to_string(data.join("cases.tsv")).unwrap(), Folder::new());
    for row in table.lines().skip(1) {
        let [file, input, wanted] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let run = Run::of(folder.command("parse --count").current_dir(&data).args([file, "-i", input]), b"");
        let is_own_words = |line: &&str| {
            line.starts_with("warning")
                || line.contains(" = ") && !line.contains(" | ")
                || run.status == 2 && line.starts_with("error")
        };
        let said = run.err.lines().filter(is_own_words).collect::<String>().replace(file, "").to_lowercase();
        let holds = |wanted: &str| match wanted {
            "accept" => run.status == 0,
            "reject" => run.status == 1,
            _ => wanted
                .strip_prefix("warn:")
                .map_or(run.out.trim() == wanted, |word| said.contains(&word.to_lowercase())),
        };
        assert!(wanted.split('|').any(holds), "{row}: {run:?}");
    }
}

#[test]
fn toml_gets_every_verdict_right() {
    shared("toml").inspect(|data| assert_verdicts(data, "toml.abnf", &[]));
}

#[test]
fn turtle_gets_every_verdict_right() {
    shared("turtle").inspect(|data| assert_verdicts(data, "turtle.ebnf", &[r"#[^\r\n]*".into()]));
}

/// Directly, and through `convert`.
fn assert_verdicts(data: &Path, name: &str, skips: &[String]) {
    let read = |path: &Path| Source::decode(path, fs::read(path).unwrap(), None);
    let options = Options { skips: skips.to_vec(), ..Options::default() };
    let original = Grammar::read_with(&read(&data.join(name)).unwrap(), &options).unwrap();
    assert!(original.warnings().is_empty());
    let source = original.to_rust().unwrap();
    assert!(!source.contains("#[allow"), "{source}");
    assert!(name != "toml.abnf" || !source.contains("#[ordered]"), "TOML has a conflict:\n{source}");
    for grammar in [original, grammar("converted.rs", &source)] {
        let program = grammar.compile().unwrap();
        let (parser, mut pending, mut count) =
            (program.parser(), vec![data.join("valid"), data.join("invalid")], 0);
        while let Some(path) = pending.pop() {
            if let Ok(entries) = fs::read_dir(&path) {
                pending.extend(entries.map(|entry| entry.unwrap().path()));
                continue;
            }
            let bytes = fs::read(&path).unwrap();
            let accepts = |text: &str| parser.count(text.trim_start_matches('\u{FEFF}')).unwrap().is_some();
            let accepted = str::from_utf8(&bytes).is_ok_and(accepts);
            assert_eq!(accepted, path.starts_with(data.join("valid")), "{}", path.display());
            count += 1;
        }
        assert!(count > 200);
    }
}
