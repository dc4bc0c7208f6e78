//! The flags of `earley parse`.

use serde_json::json;

use crate::support::Folder;

const TELESCOPE: &str = "I saw the man with a telescope";

#[test]
fn the_input_is_a_text_a_file_or_standard_input() {
    let folder = Folder::with("sum.txt", "2*3");
    let tree = "1 parse\nS\n└─ M\n   ├─ M\n   │  └─ T \"2\"\n   ├─ \"*\"\n   └─ T \"3\"\n";
    folder.parse("sums.bnf", "2*3").exits(0).prints(tree);
    folder.run("parse sums.bnf sum.txt").prints(tree);
    folder.pipe("parse sums.bnf", "2*3\n").prints(tree);
    folder.pipe("parse sums.bnf -", "2*3\n").prints(tree);
}

#[test]
fn a_rejection_is_drawn_on_the_input() {
    let run = Folder::new().pipe("parse sums.bnf", "2 +\n3 4\n").exits(1).prints("0 parses\n");
    let drawn = "error: expected \"*\", \"+\" or end of input, found \"4\"\n --> <stdin>:2:3\n  |\n2 | 3 4\n  |   ^\n";
    assert_eq!(run.err, drawn);
}

#[test]
fn counts_are_exact_at_any_size() {
    let folder = Folder::with("pairs", "S->SS\nS->a").and("cycle", "S->S\nS->a");
    let catalan = "227508830794229349661819540395688853956041682601541047340";
    folder.parse("pairs --count", &"a".repeat(100)).prints(&format!("{catalan}\n"));
    assert_eq!(folder.parse("pairs --json --all 0", &"a".repeat(100)).json()["count"], catalan);
    folder.parse("cycle --count", "a").exits(0).prints("infinite\n");
    folder.parse("cycle", "a").prints("infinitely many parses\nS \"a\"\n");
    folder.parse("pairs --count", "b").exits(1).prints("0\n");
}

#[test]
fn all_lists_up_to_so_many_trees() {
    let listed = |most| {
        Folder::new().parse(&format!("english.pcfg --all {most}"), TELESCOPE).out.matches("\nParse ").count()
    };
    assert_eq!([listed(0), listed(1), listed(9)], [0, 1, 2]);
}

#[test]
fn best_gives_the_heaviest_tree_and_its_weight() {
    let folder = Folder::with("g.pcfg", "S -> 'a' S [0.1] | [0.9]");
    let shown = folder.parse("english.pcfg --best", TELESCOPE).out;
    assert!(shown.contains("of weight 0.00027216 ") && shown.contains("└─ VP\n   ├─ VP\n"), "{shown}");
    assert!(folder.parse("g.pcfg --best", &"a ".repeat(400)).out.contains("of weight 9e-401 "));
}

#[test]
fn start_picks_another_rule() {
    let folder = Folder::new();
    folder.parse("english.pcfg --start NP", "the man").exits(0);
    folder.parse("english.pcfg --start np", "the man").exits(2).says("did you mean `NP`?");
}

#[test]
fn the_chart_is_shown_also_of_a_rejected_input() {
    let shown = "0 parses

Set 0: 2 items
  S → • \"a\" S  from 0  start
  S → •        from 0  start

Set 1, after \"a\": 4 items
  S → \"a\" • S  from 0  scan
  S → • \"a\" S  from 1  predict
  S → •        from 1  predict
  S → \"a\" S •  from 0  complete
";
    Folder::with("rules", "S->aS\nS->").parse("rules --chart", "ab").exits(1).prints(shown);
}

#[test]
fn json_is_one_object() {
    let folder = Folder::with("rules", "S->aS\nS->");
    let empty = json!({ "rule": "S", "start": 1, "end": 1, "children": [] });
    let token = json!({ "token": "\"a\"", "text": "a", "start": 0, "end": 1 });
    let tree = json!({ "rule": "S", "start": 0, "end": 1, "children": [token, empty] });
    assert_eq!(
        folder.parse("rules --json", "a").json(),
        json!({ "accepted": true, "count": 1, "trees": [tree], "errors": [] })
    );

    let rejected = folder.parse("rules --json --chart", "ab").exits(1).json();
    assert_eq!(rejected["errors"][0]["column"], 2);
    assert_eq!(rejected["errors"][0]["expected"], json!(["\"a\"", "end of input"]));
    let item = json!({ "item": "S → \"a\" • S", "rule": "S", "parts": ["\"a\"", "S"], "dot": 1, "origin": 0, "reason": "scan" });
    assert_eq!(rejected["chart"][1][0], item);
}

#[test]
fn recover_gives_every_error_and_a_tree() {
    let folder = Folder::new();
    for grammar in ["sums.bnf", "sums.ne"] {
        let found = folder.parse(&format!("{grammar} --recover --json"), "1+*2+3+4?+1").exits(1).json();
        let columns: Vec<_> =
            found["errors"].as_array().unwrap().iter().map(|error| &error["column"]).collect();
        assert_eq!(columns, [3, 9]);
        assert_eq!(found["repair"]["end"], 11);
    }
    let ambiguous = folder.parse("english.pcfg --recover", "I saw the man with telescope on a hill").exits(1);
    assert!(ambiguous.out.contains("(missing)"), "{}", ambiguous.out);
}

#[test]
fn fragments_cover_what_is_no_sentence() {
    let shown = "0 parses\n\nFragments\n0..7 NP \"the man\"\n8..11 \"the\"\n";
    let folder = Folder::with("g.cfg", "S -> NP 'ran'\nNP -> 'the' 'man'");
    folder.parse("g.cfg --fragments", "the man the").exits(1).prints(shown);
    let found = folder.parse("sums.ne --fragments --json", "1*2+?").json();
    let texts: Vec<_> = found["fragments"].as_array().unwrap().iter().map(|piece| &piece["text"]).collect();
    assert_eq!(texts, ["1*2", "+", "?"]);
}

#[test]
fn each_line_gets_its_own_answer() {
    let folder = Folder::new();
    let lines = format!("{TELESCOPE}\r\n\nsaw\rI saw I\n");
    let run = folder.pipe("parse english.pcfg --lines --count", &lines).exits(1).prints("2\n0\n0\n1\n");
    assert_eq!(run.err, "");
    folder.pipe("parse english.pcfg --lines --count", "I saw I").exits(0).prints("1\n");
    folder.pipe("parse english.pcfg --lines", &lines).says("<stdin>:3:1");
    let objects = folder.pipe("parse english.pcfg --lines --json", &lines).out;
    let counts =
        objects.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()["count"].clone());
    assert_eq!(counts.collect::<Vec<_>>(), [2, 0, 0, 1]);
}

#[test]
fn syntax_prints_the_tree_that_keeps_all_the_text() {
    let grammar =
        r##"skip " +"; skip Comment = "#.*"; token Name = "[a-z]+"; pub struct Call = callee:Name "(" ")";"##;
    let folder = Folder::with("call.earley", grammar);
    let tree = "Call 0..5\n  callee: Name 0..1 \"f\"\n  \"(\" 1..2\n  \")\" 2..3\n  Comment 3..5 \"#c\"\n";
    folder.parse("call.earley --syntax", "f()#c").exits(0).prints(tree);
    let broken = folder.parse("call.earley --syntax", "f(").exits(1);
    assert!(broken.out.ends_with("\")\" 2..2 missing\n") && broken.err.starts_with("error: expected"));
    assert!(folder.parse("sums.ne --syntax", "2").exits(2).err.contains("earley convert"));
}
