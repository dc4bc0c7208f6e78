//! Grammars that random ones seldom hit, against the reference, with each way to settle readings.

use earley_grammar::cfg::{Choice, Role};
use earley_runtime::tables::ActionId;

use crate::support::{
    sentences::all_short,
    trial::{Tally, assert_agrees},
    written::{read, sentence},
};

/// Checks all short inputs and `longer` ones. A nonterminal whose name starts with `R` is a repeat.
fn check(source: &str, longer: &[&str]) {
    let mut cfg = read(source);
    let mut inputs = all_short(&cfg, 40);
    inputs.extend(longer.iter().map(|words| sentence(&cfg, words)));
    let choices: [fn(usize) -> Choice; 3] =
        [|_| Choice::Unsettled, |_| Choice::Ordered, |item| Choice::Merge(ActionId::from_index(item))];
    for choice in choices {
        for (index, nonterminal) in cfg.nonterminals.iter_mut().enumerate() {
            nonterminal.choice = choice(index);
            nonterminal.role = if nonterminal.name.starts_with('R') { Role::Repeat } else { Role::Item };
        }
        assert_agrees(source, &cfg, &inputs, &mut Tally::default());
    }
}

#[test]
fn a_shorter_reading_shares_the_first_parts_of_a_longer() {
    check("A = | B H A; B = | a; H = A", &[]);
    check("A = | A A R | b a; R = | R b", &["b b a b"]);
}

#[test]
fn the_deterministic_mode_does_not_take_over_where_an_empty_part_closes_a_cycle() {
    check("A = | A H | A H c; H = b |", &["c c"]);
}

#[test]
fn a_separator_leads_back_to_its_own_repeat() {
    check("A = R | b; R = X | R A X; X = | a", &["b a b", "a b b"]);
}

#[test]
fn right_recursion_with_rivals_loses_no_reading() {
    check("S = q K p K p K; K = K p K p K | q K | q |", &["q q q p p q q"]);
    check("S = L x y | L z; L = x L N | x M | x; M = x L; N = |", &["x x x x x x x x x y"]);
}

#[test]
fn a_skipped_element_of_a_repeat_ends_before_the_next() {
    check("A = F; F = a H; H = R |; R = D | R D; D = c | a F", &["a a a c", "a a a c a a c"]);
}

#[test]
fn skipped_separators_of_a_repeat_are_ranked_by_length() {
    check(
        "A = R; R = X | R S X; X = ; S = c | a T; T = b | b T | d R",
        &["a b b a b", "a d c c c", "a d a d c c"],
    );
    check("A = R; R = X | R S X; X = ; S = b | a T; T = b | b T | d R", &["a b b b", "a b b b a b b b"]);
}

#[test]
fn rivals_outlive_any_probe() {
    let source = "S = | S P a | S Q b; P = x | P x; Q = x | x Q";
    check(source, &["x x x x x x x x a x x x x x x x x x b x x x x x x x x a", "x x x x x x x x a b"]);
}

#[test]
fn a_huge_weight_is_still_finite() {
    check("S = S a @1e7 | a", &["a a a a a a a a a a a a"]);
}

#[test]
fn an_ordered_choice_in_a_cycle_differs_with_the_way_to_it() {
    let source = "A = | B A | A a; B = R | H | A A; R = b | R A b; H = a |";
    let mut cfg = read(source);
    for nonterminal in &mut cfg.nonterminals[1..] {
        nonterminal.choice = Choice::Ordered;
    }
    assert_agrees(source, &cfg, &all_short(&cfg, 40), &mut Tally::default());
}
