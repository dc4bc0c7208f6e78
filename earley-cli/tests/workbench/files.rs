//! Files as people save them.

use crate::support::Folder;

const CASES: [(&str, &str, &str); 5] = [
    ("g.jerly", "S->S×A\nS->A\nA->é\n", "é×é"),
    ("g.bnf", "# é\n<S> ::= <S> \"×\" <A>\n  | <A>\n<A> ::= \"é\"\n", "é × é"),
    ("g.ne", "S -> S \"×\" A\n  | A\nA -> [é]\n", "é×é"),
    ("g.cfg", "S -> S '×' A \\\n | A\nA -> 'café'\n", "café × café"),
    ("g.earley", "token A = \"é\"; // é\npub rule S { S \"×\" A,\n A }\n", "é×é"),
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    vec![
        marked.clone().into(),
        utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        text.replace('\n', "\r").into(),
        format!("\r\n  {} \t\r\n\r\n", text.trim_end()).into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_saving_reads_like_the_clean_file() {
    for (name, rules, input) in CASES {
        let arguments = format!("parse {name} input");
        let clean = Folder::with(name, rules).and("input", input).run(&arguments).exits(0);
        for (rules, input) in savings(rules).into_iter().zip(savings(&format!("{input}\n"))) {
            assert_eq!(Folder::with(name, &rules).and("input", input).run(&arguments), clean, "{rules:?}");
        }
    }
}

#[test]
fn a_file_that_two_editors_wrote_keeps_both_halves() {
    let rules = [&b"S -> '\x80' A\n"[..], "A -> '€'".as_bytes()].concat();
    Folder::with("g.cfg", rules).parse("g.cfg", "€ €").exits(0);
}

#[test]
fn another_code_page_is_named_by_a_flag() {
    let folder = Folder::with("g.cfg", b"S -> '\xC4\xC1'");
    folder.parse("g.cfg", "да").exits(1).says("read as Windows-1252; `--encoding` names another");
    folder.parse("g.cfg --encoding koi8-r", "да").exits(0);
}

#[test]
fn bytes_that_are_no_text_are_located() {
    Folder::with("g.cfg", b"\xEF\xBB\xBFS -> A\nA -> '\xFF'")
        .run("check g.cfg")
        .exits(2)
        .says("g.cfg:2:7")
        .says("not UTF-8");
    Folder::with("g.cfg", b"\xFF\xFE\0\0S\0\0\0").run("check g.cfg").exits(2).says("UTF-32");
}

#[test]
fn a_grammar_that_wants_line_ends_gets_them() {
    let folder = Folder::with("crlf.ne", r#"S -> "a\r\n""#).and("lf.ne", r#"S -> ("a\n"):+"#);
    folder.pipe("parse crlf.ne", "a\r\n").exits(0);
    folder.pipe("parse lf.ne", "a\r\na\r\n").exits(0);
    folder.pipe("parse lf.ne", "a\r\na\r\nb\r\n").exits(1).says("<stdin>:3:1");
}

#[test]
fn exact_and_a_given_text_forgive_nothing() {
    let folder = Folder::new();
    folder.pipe("parse sums.ne", "1\n").exits(0);
    folder.pipe("parse sums.ne --exact", "1\n").exits(1);
    folder.parse("sums.ne", "1 ").exits(1);
    folder.pipe("parse sums.ne", "\n 1+\n").exits(1).says("<stdin>:2:4").says("found end of input");
}

#[test]
fn blank_lines_at_the_end_are_inputs_only_if_the_grammar_takes_them() {
    let (folder, lines) = (Folder::with("any.cfg", "S -> 'a' S |"), "I saw I\n\n  \r\n");
    folder.pipe("parse english.pcfg --lines --count", lines).exits(0).prints("1\n");
    folder.pipe("parse english.pcfg --lines --count --exact", lines).exits(1).prints("1\n0\n0\n");
    folder.pipe("parse any.cfg --lines --count", "a\n\n").exits(0).prints("1\n1\n");
}

#[test]
fn a_count_of_zero_names_an_encoding_that_was_guessed() {
    let folder = Folder::with("g.cfg", "S -> 'да'");
    let run = folder.pipe("parse g.cfg --lines --count", b"\xC4\xC1\n\xC4\xC1\n").prints("0\n0\n");
    assert_eq!(run.err.matches("`--encoding` names another").count(), 1, "{}", run.err);
    folder.pipe("parse g.cfg --lines --count --encoding koi8-r", b"\xC4\xC1\n").exits(0);
}
