use crate::support::{Folder, assert_counts, assert_refused};

fn cell(page: &str, origin: usize, set: usize) -> Vec<String> {
    let cell =
        page.split_once(&format!("id=\"cell-{origin}-{set}\">")).unwrap().1.split_once("</td>").unwrap().0;
    let text = |line: &str| line.split_once('>').unwrap().1.trim_end_matches("</div>").replace("&gt;", ">");
    cell.lines().map(text).collect()
}

#[test]
fn a_word_is_answered_and_its_matrix_written_beside_it() {
    let folder = Folder::with("class/question.txt", "axa+a\n");
    let run = folder.run("sums.jerly class/question.txt").exits(0);
    run.prints("The word 'axa+a' can be generated with the grammar.\n").says("question.html");
    let page = folder.read("class/question.html");
    assert_eq!(cell(&page, 0, 5), ["S->S+A.", "S->S.+A"]);
    assert_eq!(cell(&page, 2, 2), ["B->.(S)", "B->.a"]);
}

#[test]
fn a_rejected_word_has_its_matrix_too() {
    let folder = Folder::with("question", "a+b");
    let run = folder.run("sums.jerly question --html m.html").exits(1);
    run.prints("The word 'a+b' canNOT be generated with the grammar.\n").says("question:1:3");
    assert_eq!(cell(&folder.read("m.html"), 0, 2), ["S->S+.A"]);
    assert!(!folder.path("question.html").exists());
}

#[test]
fn the_page_never_replaces_the_question() {
    let folder = Folder::with("q.html", "a");
    folder.run("sums.jerly q.html").exits(0).says("q.matrix.html");
    folder.run("sums.jerly q.html --html q.html").exits(2).says("would destroy");
    assert_eq!(folder.read("q.html"), "a");
}

#[test]
fn the_start_is_s_or_else_the_first_rule() {
    assert_counts("rules", "A->a\nS->AA", &[("aa", 1), ("a", 0)]);
    assert_counts("rules", "B->bA\nA->a", &[("ba", 1), ("a", 0)]);
}

#[test]
fn any_other_character_is_a_terminal() {
    assert_counts("rules", "S->#S\nS->\"'->|.", &[("##\"'->|.", 1), ("#", 0)]);
    Folder::with("rules", "S->a|b").parse("rules", "a").exits(1).says("`|` is a terminal");
}

#[test]
fn a_textbook_can_be_pasted() {
    let rules = "S → S + A\n\n S → A \nA → A × B\nA\u{A0}→ B\nB → a\nB → ε\n";
    assert_counts("rules", rules, &[("a×a+a", 1), ("a × a", 1), ("", 1), ("+", 1)]);
    let folder = Folder::with("rules", rules).and("empty", "ε\n").and("typed", "axa");
    folder.run("rules empty").exits(0);
    folder.run("rules typed").exits(1).says("line 4 of rules has the look-alike `×`");
}

#[test]
fn slips_are_named_with_their_lines() {
    assert_refused("rules", "S->a\nS=b\n", "2:2", "expected `->`, found `=`");
    assert_refused("rules", "S->a\n\ns->b\n", "3:1", "expected a capital letter");
    Folder::with("two", "a\na+a\n").run("sums.jerly two").exits(2).says("two:2:1").says("--lines");
}
