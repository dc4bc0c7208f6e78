//! What the chart and the forest's drawing show.

use earley_grammar::{
    cfg::{Associativity, Cfg, Precedence},
    tables::compile,
};
use earley_queries::{Chart, chart::fill, picture::to_dot};
use earley_runtime::{Error, ErrorKind, engine::Engine, lexer::Input, limits::Limits};

use crate::support::written::read;

fn chart_within(limits: Limits, cfg: &Cfg, text: &str) -> Result<Chart, Error> {
    let mut engine = Engine::new();
    engine.limits = limits;
    fill(&mut engine, compile(cfg).unwrap().tables().start(0), Input::Text(text))
}

fn chart(cfg: &Cfg, text: &str) -> Chart {
    chart_within(Limits::DEFAULT, cfg, text).unwrap()
}

fn dot(limits: Limits, cfg: &Cfg, text: &str) -> String {
    let mut engine = Engine::new();
    engine.limits = limits;
    to_dot(&engine.forest(compile(cfg).unwrap().tables().start(0), Input::Text(text)).unwrap(), Some(text))
}

fn with_precedence() -> Cfg {
    let mut cfg = read("E = x | E * E | E + E");
    for (rule, level) in [(1, 2), (2, 1)] {
        cfg.rules[rule].precedence = Some(Precedence { level, associativity: Associativity::Left });
    }
    cfg
}

#[test]
fn each_item_says_where_it_came_from() {
    let shown = r#"S(0)
  (1) S → • O O "b"  origin 0  start
  (2) O → • "a"      origin 0  predict from (1)
  (3) O → •          origin 0  predict from (1)
  (4) S → O • O "b"  origin 0  complete from (3) and S(0)(1)
  (5) S → O O • "b"  origin 0  complete from (3) and S(0)(4)
S(1), after "b"
  (1) S → O O "b" •  origin 0  scan from S(0)(5)
rejected: 1:2: expected end of input, found "a""#;
    assert_eq!(chart(&read("S = O O b; O = a |"), "bab").to_string(), shown);
}

#[test]
fn precedence_levels_leave_no_trace() {
    let shown = r#"S(0)
  (1) E → • "x"      origin 0  start
  (2) E → • E "*" E  origin 0  start
  (3) E → • E "+" E  origin 0  start
S(1), after "x"
  (1) E → "x" •      origin 0  scan from S(0)(1)
  (2) E → E • "*" E  origin 0  complete from (1) and S(0)(2)
  (3) E → E • "+" E  origin 0  complete from (1) and S(0)(3)
S(2), after "+"
  (1) E → E "+" • E  origin 0  scan from S(1)(3)
  (2) E → • "x"      origin 2  predict from (1)
  (3) E → • E "*" E  origin 2  predict from (1)
S(3), after "x"
  (1) E → "x" •      origin 2  scan from S(2)(2)
  (2) E → E "+" E •  origin 0  complete from (1) and S(2)(1)
  (3) E → E • "*" E  origin 2  complete from (1) and S(2)(3)
  (4) E → E • "+" E  origin 0  complete from (2) and S(0)(3)
accepted"#;
    assert_eq!(chart(&with_precedence(), "x+x").to_string(), shown);
    assert_eq!(dot(Limits::DEFAULT, &with_precedence(), "x+x").matches("label=\"E").count(), 3);
}

#[test]
fn a_cell_of_the_matrix_holds_the_items_of_one_set_and_origin() {
    let page = chart(&with_precedence(), "x+x").to_html();
    let cell = r#"<td id="cell-0-3"><div class="finished">E → E "+" E •</div><div>E → E • "+" E</div></td>"#;
    assert!(page.contains(cell), "{page}");
}

#[test]
fn text_stays_text() {
    let cfg = read(r#"S = <b>&lt "\ S |"#);
    let page = chart(&cfg, r#"<b>&lt "\ <"#).to_html();
    assert!(!page.contains("<b>") && page.contains("&lt;b&gt;&amp;lt"), "{page}");
    let dot = dot(Limits::DEFAULT, &cfg, r#"<b>&lt "\"#);
    assert!(
        dot.contains(r#"label="\"<b>&amp;lt\"\n0..6""#) && dot.contains(r#"label="\"\\\"\\\\\"\n7..9""#),
        "{dot}"
    );
}

#[test]
fn a_large_page_says_what_it_leaves_out() {
    let page = chart(&read("L = x L |"), &"x".repeat(400)).to_html();
    assert!(page.contains("Only the first 65 of 401 sets") && page.len() < 4 << 20);
}

#[test]
fn a_chart_keeps_to_the_limits() {
    let (cfg, text) = (read("S = S S | b"), "b".repeat(100_000));
    let steps = Limits { steps: 100_000, ..Limits::DEFAULT };
    for (limits, call) in
        [(steps, "max_steps"), (Limits { memory: 100_000, ..Limits::DEFAULT }, "max_memory")]
    {
        let error = chart_within(limits, &cfg, &text).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.message().contains(call), "{error}");
    }
    assert!(
        chart_within(Limits { steps: 1000, ..Limits::DEFAULT }, &read("L = L b |"), &text[..5000]).is_ok()
    );
}

#[test]
fn rivals_are_drawn_side_by_side_and_share_their_parts() {
    let drawn = r#"digraph forest {
  ordering=out;
  node [shape=box, style=rounded];
  n0 [label="S\n0..1", color=red];
  n0r0 [shape=point];
  n0 -> n0r0 [color=red, arrowhead=none];
  n0r0 -> n1;
  n0r1 [shape=point];
  n0 -> n0r1 [color=red, arrowhead=none];
  n0r1 -> n2;
  n1 [label="A\n0..1"];
  n1 -> n2;
  n2 [label="\"a\"\n0..1", style=filled];
}
"#;
    assert_eq!(dot(Limits::DEFAULT, &read("S = A | a; A = a"), "a"), drawn);
}

#[test]
fn a_drawing_past_the_limits_is_cut() {
    let dot = dot(Limits { memory: 200_000, ..Limits::DEFAULT }, &read("S = S S | b"), &"b".repeat(30));
    assert!(dot.contains("cut short") && dot.len() < 200_000);
}
