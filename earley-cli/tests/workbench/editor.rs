//! The answers that the playground is built on. `playground/test` looks at them in a browser.

use earley_cli::{Grammar, Options, Parser, Source, editor};
use serde::Serialize;
use serde_json::{Value, json};

const CALC: &str = include_str!("../../grammars/calc.earley");
const SUMS: &str = r#"skip " +"; pub struct All = E ++ ";"; enum E { X = "x", Add = E "+" E }"#;

fn ask<T: Serialize>(name: &str, grammar: &str, question: impl FnOnce(&Parser) -> T) -> Value {
    let grammar = Grammar::read(Source::new(name, grammar), None, None).unwrap();
    json!(question(&grammar.compile().unwrap().parser()))
}

fn outline(grammar: &str, text: &str, nth: usize) -> Value {
    ask("g.earley", grammar, |parser| parser.outline(text, nth).unwrap())
}

fn lines(outline: &Value) -> Vec<String> {
    let line = |row: &Value| {
        let words = row["rules"].as_array().unwrap().iter().chain([&row["token"], &row["mark"]]);
        let words: Vec<_> = words.filter_map(Value::as_str).collect();
        " ".repeat(row["depth"].as_u64().unwrap() as usize) + &words.join(" ")
    };
    outline["rows"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn an_outline_puts_only_children_in_one_row() {
    let parsed = outline(SUMS, "x + x", 0);
    assert_eq!(lines(&parsed), ["All E::Add", r#" E::X "x""#, r#" "+""#, r#" E::X "x""#]);
    assert_eq!((&parsed["rows"][3]["start"], &parsed["rows"][3]["end"]), (&json!(4), &json!(5)));
}

#[test]
fn a_rejected_text_has_every_error_and_a_repaired_tree() {
    let parsed = outline(CALC, "f(1 2) * (3", 0);
    let starts: Vec<_> =
        parsed["errors"].as_array().unwrap().iter().map(|it| &it["place"]["start"]).collect();
    assert_eq!((&parsed["count"], starts), (&json!("0"), vec![&json!(4), &json!(11)]));
    assert!(lines(&parsed).last().unwrap().ends_with(r#"")" (missing) repaired"#), "{parsed}");
}

#[test]
fn only_what_the_grammar_leaves_open_is_marked() {
    let parsed = outline(SUMS, "x; x+x+x+x", 0);
    assert_eq!((&parsed["count"], &parsed["unsettled"]), (&json!("5"), &json!([{ "start": 3, "end": 10 }])));
    assert_ne!(lines(&parsed), lines(&outline(SUMS, "x; x+x+x+x", 4)));
    let ordered = outline(&SUMS.replace("enum", "#[ordered] enum"), "x; x+x+x+x", 0);
    assert_eq!((&ordered["count"], &ordered["unsettled"]), (&json!("5"), &json!([])));
}

#[test]
fn readings_are_shown_where_they_part() {
    let readings = ask("g.earley", SUMS, |parser| parser.readings("x+x+x; x; x+x+x", 0, 900).unwrap());
    let (html, _forest) = readings["html"].as_str().unwrap().split_once("<section").unwrap();
    let places: Vec<_> = html.split(r#"class="parting" "#).skip(1).collect();
    assert!(places[0].starts_with(r#"data-start="0" data-end="5""#) && places[0].contains("Parses 1, 2"));
    assert!(places[1].starts_with(r#"data-start="10" data-end="15""#) && places[1].contains("Parses 1, 3"));
    assert_eq!((places.len(), html.matches("<svg").count(), &readings["next"]), (2, 4, &Value::Null));
}

#[test]
fn many_readings_come_in_pages() {
    let page = |first| ask("g.earley", SUMS, |parser| parser.readings("x+x+x+x+x", first, 900).unwrap());
    assert_eq!([&page(0)["shown"], &page(0)["next"], &page(12)["shown"]], [12, 12, 2]);
}

#[test]
fn completion_works_however_the_input_is_cut() {
    let native =
        r#"skip " +"; token Name = "[A-Z]+"; pub rule S { "say" "hello", "say" "help", "say" Name }"#;
    for (name, grammar, prefix, expected) in [
        ("g.earley", native, "say ", "hello@4 help@4 Name@4"),
        ("g.earley", native, "say hell", "hello@4"),
        ("g.earley", native, "hello ", ""),
        ("g.cfg", "S -> 'say' 'hello' | 'say' 'bye'", "say he", "bye@4 hello@4"),
        ("g.cfg", "S -> 'say' 'hello'", "hello ", ""),
        ("g.ne", r#"S -> "(" ("true" | "t" [0-9] | "null")"#, "(t", "true@1 [0-9]@2"),
        ("g.ne", r#"S -> "(" ("true" | "null")"#, "(", "null@1 true@1"),
    ] {
        let found = ask(name, grammar, |parser| parser.completions(prefix).unwrap());
        let spell = |it: &Value| {
            format!("{}@{}", it["literal"].as_str().or(it["name"].as_str()).unwrap(), it["start"])
        };
        let found: Vec<_> = found.as_array().unwrap().iter().map(spell).collect();
        assert_eq!(found.join(" "), expected, "{prefix:?} in {name}");
    }
}

#[test]
fn the_chart_is_shown_set_by_set() {
    let text = "1+".repeat(30) + "*";
    let step = |position| {
        ask("g.earley", CALC, |parser| parser.chart_step(&parser.state_sets(&text).unwrap(), position))
    };
    let (last, early) = (step(usize::MAX), step(2));
    assert_eq!((&last["position"], last["tokens"].as_array().unwrap().len()), (&json!(60), 60));
    let [last, early] = [&last, &early].map(|step| step["html"].as_str().unwrap());
    // The matrix keeps the row of an item that began before its first column.
    assert!(last.contains("set failed") && last.contains("cell-0-60") && !last.contains("cell-0-2\""));
    assert!(!early.contains("set failed") && early.contains("cell-0-2") && !early.contains("cell-0-3"));
}

#[test]
fn a_layout_token_has_no_row_and_a_name_in_the_chart() {
    let grammar = r#"skip r"\s+"; layout Newline; pub struct All = ("x" Newline)*;"#;
    assert_eq!(lines(&outline(grammar, "x\nx\n", 0)), ["All", r#" "x""#, r#" "x""#]);
    let step = ask("g.earley", grammar, |parser| parser.chart_step(&parser.state_sets("x\nx").unwrap(), 2));
    assert_eq!(step["tokens"][1], json!({ "caption": "Newline", "start": 1, "end": 1 }));
    assert!(step["html"].as_str().unwrap().contains("after <code>Newline</code>"));
}

#[test]
fn the_checks_give_examples_and_every_conflict() {
    let check =
        |name, grammar| json!(editor::check(&Source::new(name, grammar), &Options::default()).unwrap());
    let calc = check("g.earley", CALC);
    assert_eq!([&calc["verdict"], &calc["conflicts"]], [&json!("unambiguous"), &json!([])]);
    for (name, grammar, example) in [("g.earley", SUMS, "x+x+x"), ("g.ne", r#"E -> E "+" E | "x""#, "x+x+x")]
    {
        let found = check(name, grammar);
        assert_eq!(
            [&found["verdict"], &found["conflict_count"]],
            [&json!("ambiguous"), &json!(1)],
            "{found}"
        );
        assert_eq!(found["messages"][0]["example"]["text"].as_str().unwrap().replace(' ', ""), example);
        assert!(found["conflicts"][0]["place"].is_object(), "{found}");
    }
}
