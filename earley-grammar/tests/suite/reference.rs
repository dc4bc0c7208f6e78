//! The reference against values that are known without it, and the generator against its promises.

use crate::support::{
    generator,
    random::Random,
    reference::{Outcome, Reference, Sum},
    sentences,
    written::{read, sentence},
};

#[test]
fn counts_catalan_numbers() {
    let cfg = read("S = S S | b");
    let count = |length| Reference::of(&cfg, &sentence(&cfg, &"b ".repeat(length))).count();
    assert_eq!([1, 2, 3, 4, 5, 11].map(count), [1u32, 1, 2, 5, 14, 16796].map(|it| Some(it.into())));
}

#[test]
fn a_cycle_makes_the_count_infinite_and_adds_no_tree() {
    let cfg = read("S = y | A; A = B; B = A | x");
    let input = sentence(&cfg, "x");
    let reference = Reference::of(&cfg, &input);
    assert_eq!(reference.count(), None);
    assert_eq!(reference.trees(9).unwrap().len(), 1);
    assert!(matches!(reference.parse(), Ok(Outcome::Ambiguous(_))));
    assert_eq!(Reference::of(&cfg, &sentence(&cfg, "y")).count(), Some(1u32.into()));
}

#[test]
fn longer_parts_come_first() {
    let cfg = read("S = O O; O = x |");
    let trees = Reference::of(&cfg, &sentence(&cfg, "x")).trees(9).unwrap();
    let values: Vec<_> = trees.iter().map(|tree| tree.value(&cfg)).collect();
    assert_eq!(values, ["#0@1..2(#1@1..2(t0@1) #2@2..2())", "#0@1..2(#2@0..0() #1@1..2(t0@1))"]);
}

#[test]
fn weighs_geometric_series() {
    let cfg = read("L = L x @0.25 | x @0.25 | L @0.5");
    let input = sentence(&cfg, "x x x");
    let is = |sum, weight: f64| matches!(sum, Sum::Is(it) if (it - weight).abs() < 1e-9);
    assert_eq!(Reference::of(&cfg, &input).best_weight(), 0.015625);
    assert!(is(Reference::of(&cfg, &input).total_weight(), 0.125));
    assert!(is(Reference::of_prefix(&cfg, &input).total_weight(), 0.25));
}

#[test]
fn a_rule_that_derives_no_text_is_never_expected() {
    let cfg = read("S = a b | a c N | a; N = N c");
    let rejection = Reference::of(&cfg, &sentence(&cfg, "a c")).rejection();
    assert_eq!(rejection.viable, 1);
    assert_eq!(rejection.expected, ["\"b\"", "end of input"]);
}

#[test]
fn sampled_sentences_are_of_every_kind() {
    let (mut long_and_unique, mut ambiguous, mut cyclic) = (0, 0, 0);
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let cfg = generator::grammar(random);
        let input = sentences::sample(&cfg, random, 16);
        let reference = Reference::of(&cfg, &input);
        assert!(reference.accepts() || input.len() == 16, "seed {seed}");
        match reference.count() {
            None => cyclic += 1,
            Some(count) if count > 1u32.into() => ambiguous += 1,
            Some(_) => long_and_unique += usize::from(reference.accepts() && input.len() >= 8),
        }
    }
    assert!(long_and_unique.min(ambiguous).min(cyclic) >= 20, "{long_and_unique} {ambiguous} {cyclic}");
}
