//! How the engine's work grows with the input, counted in steps and not in seconds.

use earley_grammar::tables::{Options, compile_with};
use earley_runtime::{
    builder::Discard,
    engine::{Engine, Work},
    lexer::Input,
};

use crate::support::written::read;

const GENERAL: Options = Options { deterministic: false, folding: true, leo: true };

/// The work of `parse`, or of `forest` if the text is ambiguous.
fn work(source: &str, options: Options, text: &str) -> Work {
    let compiled = compile_with(&read(source), options).unwrap();
    let (tables, mut engine) = (compiled.tables(), Engine::new());
    if engine.parse(tables.start(0), Input::Text(text), &mut Discard).is_err() {
        engine.forest(tables.start(0), Input::Text(text)).unwrap();
    }
    engine.work()
}

/// How many times the steps that ten times the input takes.
fn growth(source: &str, options: Options, length: usize, text: impl Fn(usize) -> String) -> f64 {
    let [small, large] = [length, 10 * length].map(|length| work(source, options, &text(length)).steps);
    large as f64 / small as f64
}

/// `unit` is repeated, and then comes `end`.
fn assert_linear(source: &str, unit: &str, end: &str) {
    let text = |length| unit.repeat(length) + end;
    let growth = growth(source, GENERAL, 300, text);
    assert!((9.0..11.0).contains(&growth), "{source}: {growth}");
    let [with, without] =
        [Options::default(), GENERAL].map(|options| work(source, options, &text(3000)).steps);
    assert!(
        with <= without + without / 4,
        "{source}: {with} steps with the deterministic mode, {without} without"
    );
}

const LR2: &str = "S = L x y; L = x L | x";

#[test]
fn left_recursion_is_linear() {
    assert_linear("L = L x | x", "x", "");
}

#[test]
fn right_recursion_is_linear() {
    assert_linear("L = x L | x", "x", "");
    assert_linear("L = x L |", "x", "");
}

#[test]
fn right_recursion_that_lookahead_does_not_end_is_linear() {
    assert_linear(LR2, "x", "y");
    assert_linear("S = L x x x x x x x x y; L = x L | x", "x", "y");
    assert_linear("S = A x y z; A = x B |; B = y A", "xy", "z");
}

#[test]
fn right_recursion_through_units_and_empty_parts_is_linear() {
    assert_linear("S = L x y; L = x M | x; M = K; K = L", "x", "y");
    assert_linear("S = L x y; L = x L N N | x; N =", "x", "y");
    assert_linear("S = L x y; L = x M | x; M = N L N; N =", "x", "y");
}

#[test]
fn it_is_leo_that_makes_it_so() {
    let growth = growth(LR2, Options { leo: false, ..GENERAL }, 60, |length| "x".repeat(length) + "y");
    assert!(growth > 60.0, "{growth}");
}

#[test]
fn rivals_that_only_the_last_token_settles_are_linear() {
    assert_linear("S = P a | Q b; P = P x | x; Q = x Q | x", "x", "b");
}

#[test]
fn an_unambiguous_grammar_is_at_most_quadratic() {
    let growth = growth("P = a P a | b P b |", Options::default(), 60, |length| "a".repeat(length));
    assert!(growth <= 100.0, "{growth}");
}

#[test]
fn any_grammar_is_at_most_cubic() {
    for source in ["S = S S | b", "S = S S S S | S S S | S S | b |"] {
        let [small, large] = [40, 80].map(|length| work(source, GENERAL, &"b".repeat(length)).steps);
        assert!(large <= 8 * small, "{source}: {small}, then {large}");
    }
}

#[test]
fn a_deterministic_grammar_never_leaves_the_deterministic_mode() {
    let source = "E = E + T | T; T = F * T | F; F = ( E ) | - F | x";
    assert_eq!(work(source, Options::default(), &("(x+-x*x)*".repeat(100) + "x")), Work::default());
}

#[test]
fn a_choice_among_empty_rules_stays_in_the_deterministic_mode() {
    let source = "S = | S P x a | S Q R x b; P = | p; Q = | q; R = | r";
    assert_eq!(work(source, Options::default(), &"xaxbpxarxb".repeat(10)).handovers, 0);
}

#[test]
fn a_derivation_that_dies_far_ahead_needs_no_general_loop() {
    let source = "S = | S P a | S Q b | S y; P = x | P x; Q = x | Q x";
    let work = work(source, Options::default(), &("x".repeat(2000) + "b" + &"y".repeat(200)).repeat(10));
    assert_eq!(work.handovers, 0);
    assert!(work.steps <= 10 * 2000 * 5, "{work:?}");
}

/// The work of `recognize`, which accepts ambiguous text.
fn work_to_recognize(source: &str, text: &str) -> Work {
    let compiled = compile_with(&read(source), Options::default()).unwrap();
    let mut engine = Engine::new();
    engine.recognize(compiled.tables().start(0), Input::Text(text)).unwrap();
    engine.work()
}

#[test]
fn the_general_loop_hands_back_after_each_ambiguity() {
    let source = "S = | S P a | S Q a | S y; P = x | P x; Q = x | Q x";
    let work = work_to_recognize(source, &("x".repeat(20) + "a" + &"y".repeat(200)).repeat(10));
    assert_eq!(work.handovers, 10);
    assert!(work.general_tokens <= 10 * 24, "{work:?}");
}

#[test]
fn a_handover_costs_nothing_for_the_depth_of_the_stack() {
    let source = "S = ( S ) | L; L = A | L A; A = P a | Q a; P = x; Q = x";
    let steps = |depth: usize, pieces: usize| {
        work_to_recognize(source, &("(".repeat(depth) + &"xa".repeat(pieces) + &")".repeat(depth))).steps
    };
    assert_eq!(steps(1000, 200) - steps(1000, 100), steps(10, 200) - steps(10, 100));
}
