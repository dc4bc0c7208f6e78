//! The page, the forest for Graphviz and the diagrams. `.ci/workbench` looks at the page in a browser.

use crate::support::Folder;

fn section<'p>(page: &'p str, id: &str) -> &'p str {
    page.split_once(&format!("<section id=\"{id}\">")).unwrap().1.split_once("</section>").unwrap().0
}

#[test]
fn the_page_has_every_part_and_marks_the_ambiguity() {
    let folder = Folder::new();
    folder.parse("english.pcfg --html page.html", "I saw the man with a telescope").exits(0);
    let page = folder.read("page.html");
    assert!(page.contains("Accepted, with 2 parses"));
    assert_eq!(section(&page, "trees").matches("<svg").count(), 2);
    assert_eq!(section(&page, "trees").matches("node ambiguous").count(), 2);
    assert_eq!(section(&page, "forest").matches("node ambiguous").count(), 1);
    assert_eq!(section(&page, "sets").matches("<h3>Set ").count(), 8);
    assert_eq!(section(&page, "matrix").matches("accepting").count(), 1);
    assert!(
        !page.contains("<script")
            && !page.contains("src=")
            && !page.contains("http:")
            && !page.contains("Cut:")
    );
}

#[test]
fn the_page_of_a_rejected_input_marks_the_fault() {
    let page = Folder::new().parse("sums.ne --html -", "1+*2").exits(1).out;
    assert!(page.starts_with("<!DOCTYPE html>") && page.contains("1+<mark>*</mark>2"), "{page}");
    assert_eq!(section(&page, "sets").matches("<h3>Set ").count(), 3);
}

#[test]
fn the_page_of_a_long_rejected_input_has_the_set_that_failed() {
    let page = Folder::new().parse("sums.ne --html -", &("1+".repeat(100) + "*2")).exits(1).out;
    let sets = section(&page, "sets");
    assert!(sets.contains(r#"set failed" id="set-200""#) && !sets.contains(r#"id="set-1""#), "{sets}");
    assert!(section(&page, "matrix").contains("cell-0-200"));
}

#[test]
fn a_tree_too_wide_for_a_picture_is_an_outline() {
    let grammar = r#"skip " +"; pub struct All = E+; enum E { X = "x", Add = E "+" E }"#;
    let folder = Folder::with("g.earley", grammar);
    let page = folder.parse("g.earley --html -", &("x ".repeat(100) + "x+x+x")).exits(0).out;
    let trees = section(&page, "trees");
    assert_eq!((trees.matches(r#"class="outline""#).count(), trees.matches("<svg").count()), (2, 0));
    // The pictures that remain are of the ambiguous piece.
    assert_eq!(section(&page, "partings").matches("<svg").count(), 2);
    assert_eq!(section(&page, "forest").matches("node token").count(), 5);
}

#[test]
fn a_diagram_has_its_own_size_and_links_between_rules() {
    let folder = Folder::with("g.cfg", format!("S -> {}\nA -> 'a'", "A 'word' ".repeat(40)));
    let svg = folder.run("diagram g.cfg").exits(0).out;
    let number = |key: &str| -> u32 {
        let (root, _) = svg.split_once('>').unwrap();
        root.split_once(&format!(" {key}=\"")).unwrap().1.split_once('"').unwrap().0.parse().unwrap()
    };
    assert!(svg.contains(&format!("viewBox=\"0 0 {} {}\"", number("width"), number("height"))));
    assert!(number("width") <= 1100, "a long sequence goes on in another row");
    let target = svg.split_once("href=\"#").unwrap().1.split_once('"').unwrap().0;
    assert!(svg.contains(&format!("id=\"{target}\"")), "{svg}");
}

#[test]
fn a_large_input_gets_a_stated_cut() {
    let folder = Folder::with("pairs", "S->SS\nS->a").and("cycle", "S->SS\nS->\nS->a");
    for (grammar, input) in
        [("sums.bnf", "1+".repeat(20_000) + "1"), ("pairs", "a".repeat(120)), ("cycle", "a".repeat(60))]
    {
        let page = folder.pipe(&format!("parse {grammar} --html -"), input).exits(0).out;
        assert!(page.len() < 2_000_000, "{} bytes", page.len());
        assert!(
            ["trees", "forest", "sets", "matrix"].iter().all(|id| section(&page, id).contains("Cut:")),
            "{grammar}"
        );
    }
}

#[test]
fn the_forest_goes_to_graphviz_in_the_users_terms() {
    let folder = Folder::with("g.ne", r#"S -> [a-z] [a-c] | "ab""#);
    let dot = folder.parse("g.ne --dot -", "ab").exits(0).out;
    let labels: Vec<_> =
        dot.split("label=\"").skip(1).map(|rest| rest.split_once("\\n").unwrap().0).collect();
    assert_eq!(labels, ["S", r#"[a-z] \"a\""#, r#"[a-c] \"b\""#, r#"\"ab\""#]);
    folder.parse("g.ne --dot forest.dot --count", "ab").prints("2\n");
    assert_eq!(folder.read("forest.dot"), dot);
}

#[test]
fn a_diagram_draws_groups_in_place() {
    let folder = Folder::new();
    folder.run("diagram calc.earley -o calc.svg").exits(0);
    let svg = folder.read("calc.svg");
    assert!(
        svg.starts_with("<svg") && svg.contains("class=\"repeat\"") && svg.contains("class=\"optional\"")
    );
    assert!(svg.contains("Name") && !svg.contains("**"), "{svg}");
    folder.run("diagram calc.earley").prints(&svg);
}

#[test]
fn text_stays_text() {
    let word = "</svg><script>&amp;\u{1B}[2J\u{9B}\u{202E}\\";
    let folder = Folder::with("<b>.cfg", format!("S<i> -> '{word}' | A\nA -> '{word}'"));
    let inputs = [word.to_owned(), format!("{word} {word}")];
    let flags =
        ["--html -", "--dot -", "--json --chart --fragments", "--chart --fragments --recover", "--lines"];
    let mut runs: Vec<_> = inputs
        .iter()
        .flat_map(|input| flags.map(|flags| folder.parse(&format!("<b>.cfg {flags}"), input)))
        .collect();
    runs.extend(["diagram", "check", "convert"].map(|command| folder.run(&format!("{command} <b>.cfg"))));
    runs.push(folder.pipe("<b>.cfg -", word));
    for run in &runs {
        assert!(
            run.status < 2
                && ![&run.out, &run.err].iter().any(|text| text.contains(['\u{1B}', '\u{9B}', '\u{202E}'])),
            "{run:?}"
        );
    }
    for markup in
        runs.iter().map(|run| &run.out).filter(|out| out.starts_with('<') && !out.starts_with("<b>.cfg"))
    {
        assert!(
            markup.contains("&lt;script")
                && !["<script", "S<i>", "<b>.cfg"].iter().any(|raw| markup.contains(raw)),
            "{markup}"
        );
    }
    assert_eq!(runs[2].json()["trees"][0]["children"][0]["text"], word);
}
