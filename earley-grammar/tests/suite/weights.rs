//! Weights that brute force cannot sum: closed forms, the edge of divergence, and long inputs.

use std::f64::consts::LN_2;

use earley_grammar::{
    cfg::{Associativity, Cfg, Precedence},
    tables::compile,
};
use earley_queries::weights;
use earley_runtime::{Error, ErrorKind, engine::Engine, forest::Graph, lexer::Input, limits::Limits};

use crate::support::{
    recorder::{Recorder, Refusals},
    written::read,
};

fn on_forest<T>(cfg: &Cfg, text: &str, query: impl FnOnce(&Graph) -> T) -> T {
    let compiled = compile(cfg).unwrap();
    query(&Engine::new().forest(compiled.tables().start(0), Input::Text(text)).unwrap())
}

fn total(source: &str, text: &str) -> f64 {
    on_forest(&read(source), text, |forest| weights::total_log_weight(forest).unwrap())
}

fn best(source: &str, text: &str) -> (f64, Result<String, ErrorKind>) {
    let cfg = read(source);
    let mut recorder = Recorder::new(&cfg, Refusals::None);
    on_forest(&cfg, text, |forest| {
        let built = weights::build_best(forest, &mut recorder).map_err(|error| error.kind());
        (weights::best_log_weight(forest).unwrap(), built.map(|()| recorder.take()))
    })
}

fn try_prefix(cfg: &Cfg, limits: Limits, text: &str) -> Result<f64, Error> {
    let mut engine = Engine::new();
    engine.limits = limits;
    weights::prefix_log_weight(&mut engine, compile(cfg).unwrap().tables().start(0), Input::Text(text))
}

fn prefix(source: &str, text: &str) -> f64 {
    try_prefix(&read(source), Limits::DEFAULT, text).unwrap()
}

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() < 1e-9, "{got} is not {wanted}");
}

#[test]
fn empty_rules_make_the_sum_quadratic() {
    // The least root of x = x² / 4 + 1 / 2.
    let empty = 2.0 - 2f64.sqrt();
    let source = "S = S S @0.25 | @0.5 | a @0.125";
    assert_near(total(source, ""), empty.ln());
    assert_near(total(source, "a"), (0.125 / (1.0 - empty / 2.0)).ln());
}

#[test]
fn a_double_root_is_found_exactly() {
    assert_eq!(total("S = S S @0.5 | @0.5", ""), 0.0);
    assert_eq!(total("S = S S @0.5 | T @0.5; T = T T @0.5 | @0.5", ""), 0.0);
    assert_near(total("S = S S | @0.25", ""), -LN_2);
    assert_near(total("S = S S S @0.25 | S @0.25 | @0.5", ""), 0.0);
    assert_near(prefix("S = S S @0.5 | b @0.5", "b"), 0.0);
    assert_near(prefix("S = S S @0.5 | b @0.5", "bbb"), (1.0f64 - 0.5 - 0.125).ln());
}

#[test]
fn a_sum_that_diverges_is_infinite() {
    for (source, text) in [
        ("S = S | a", "a"),
        ("S = S @0.1 | S @0.2 | S @0.7 | a", "a"),
        ("S = S S @0.5 | @0.500001", ""),
        ("S = S S @0.5 | @0.5 | a @0.1", "a"),
        ("S = S S @1e300 | @1e300", ""),
    ] {
        assert_eq!(total(source, text), f64::INFINITY, "{source}");
    }
    assert_eq!(prefix("L = L x | x", "x"), f64::INFINITY);
}

#[test]
fn a_weight_of_zero_hides_what_diverges() {
    let source = "S = A @0 | a @0.5; A = A @2 | a";
    assert_near(total(source, "a"), -LN_2);
    assert_near(prefix(source, "a"), -LN_2);
    assert_eq!(best(source, "a"), (-LN_2, Ok("#1@0..1(t0@0)".into())));
    assert_eq!(total("S = S @2 | a @0", "a"), f64::NEG_INFINITY);
}

#[test]
fn a_cycle_that_gains_weight_has_no_best_tree() {
    assert_eq!(best("S = S @1.001 | a", "a"), (f64::INFINITY, Err(ErrorKind::Ambiguous)));
    assert_eq!(best("S = S S @3 | @0.5", ""), (f64::INFINITY, Err(ErrorKind::Ambiguous)));
}

#[test]
fn rounding_breaks_no_tie() {
    let (weight, tree) = best("S = A @0.1 | a; A = B @0.7; B = S @14.285714285714286", "a");
    assert_eq!((weight, tree), (0.0, Ok("#1@0..1(t0@0)".into())));
    let text = "b".repeat(30);
    assert_eq!(best("S = S S @0.3 | b @0.7", &text).1, best("S = S S | b", &text).1);
}

#[test]
fn long_inputs_do_not_underflow() {
    let text = "x".repeat(5000);
    for source in ["L = L x @0.5 | x @0.5", "L = x L @0.5 | x @0.5", "L = x L N @0.5 | x @0.5; N ="] {
        assert_near(total(source, &text), -5000.0 * LN_2);
        // Within the allowance of its tokens, so the work is linear.
        let weight = try_prefix(&read(source), Limits { steps: 10_000, ..Limits::DEFAULT }, &text);
        assert_near(weight.unwrap(), -4999.0 * LN_2);
    }
}

#[test]
fn weights_need_not_sum_to_one() {
    let source = "S = a T @3 | b @5; T = c @2 | d T @0.5";
    assert_near(prefix(source, ""), 17f64.ln());
    assert_near(prefix(source, "a d"), 6f64.ln());
}

#[test]
fn a_prefix_weighs_only_the_trees_that_precedence_allows() {
    let mut cfg = read("E = E + E @0.5 | x @0.5");
    cfg.rules[0].precedence = Some(Precedence { level: 1, associativity: Associativity::Left });
    assert_near(try_prefix(&cfg, Limits::DEFAULT, "x+").unwrap(), (0.125f64 / 0.75).ln());
}

#[test]
fn a_half_typed_token_stands_for_all_that_finish_it() {
    let source = "S = go north @0.5 | go now @0.25 | go south @0.125";
    assert_near(prefix(source, "go "), 0.875f64.ln());
    assert_near(prefix(source, "go no"), 0.75f64.ln());
    let error = try_prefix(&read(source), Limits::DEFAULT, "go west").unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::Unexpected, 4));
}

#[test]
fn tangled_cycles_meet_the_limit_on_steps() {
    let all = (0..60).map(|index| format!("N{index} @0.01 | ")).collect::<String>();
    let source = (0..60).map(|index| format!("N{index} = {all}a @0.4")).collect::<Vec<_>>().join(";");
    assert_near(total(&source, "a"), 0.0);
    let mut engine = Engine::new();
    engine.limits.steps = 20_000;
    let compiled = compile(&read(&source)).unwrap();
    let tables = compiled.tables();
    let forest = engine.forest(tables.start(0), Input::Text("a")).unwrap();
    assert_eq!(weights::total_log_weight(&forest).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(
        weights::prefix_log_weight(&mut engine, tables.start(0), Input::Text("a")).unwrap_err().kind(),
        ErrorKind::Limit
    );
}
