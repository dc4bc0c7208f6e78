//! The engine against the reference, on random grammars: all short inputs, and some longer sentences.

use earley_grammar::cfg::{Cfg, TerminalId};

use crate::support::{
    generator,
    random::{Random, seeds},
    reference::Reference,
    sentences::{all_short, damage, sample},
    trial::{Tally, assert_agrees},
};

const GRAMMARS: u64 = 100;
const GRAMMARS_WITH_TESTS: u64 = 30;

fn inputs(cfg: &Cfg, random: &mut Random) -> Vec<Vec<TerminalId>> {
    let mut inputs = all_short(cfg, 24);
    let mut longer: Vec<_> = [6, 10, 14, 14].map(|longest| sample(cfg, random, longest)).into();
    damage(cfg, random, &mut longer[3]);
    // Brute force can afford more tokens where there are few readings.
    if longer.iter().all(|input| Reference::of(cfg, input).nodes().len() <= 4 * input.len() + 8) {
        longer.extend([24, 32, 40, 40].map(|longest| sample(cfg, random, longest)));
        damage(cfg, random, &mut longer[7]);
    }
    for input in longer {
        if !inputs.contains(&input) {
            inputs.push(input);
        }
    }
    inputs
}

/// The seeds are dealt out to several threads, so that they run side by side.
fn check_share(share: u64) -> Tally {
    let mut tally = Tally::default();
    for seed in seeds(GRAMMARS).filter(|seed| seed % 4 == share) {
        let random = &mut Random::new(seed);
        let cfg = generator::grammar(random);
        assert_agrees(&format!("EARLEY_SEED={seed}"), &cfg, &inputs(&cfg, random), &mut tally);
    }
    println!("{tally:?}");
    assert!(tally.too_ambiguous <= 8 + tally.listed / 20, "the reference gave up too often");
    tally
}

#[test]
fn without_tests() {
    let threads = [0, 1, 2, 3].map(|share| std::thread::spawn(move || check_share(share)));
    let tallies = threads.map(|thread| thread.join().unwrap());
    let total = |count: fn(&Tally) -> usize| tallies.iter().map(count).sum::<usize>();
    let (rejoined, listed) = (total(|it| it.rejoined), total(|it| it.listed));
    assert!(rejoined >= listed / 100, "the deterministic mode took over again too seldom");
}

#[test]
fn with_tests_and_fallbacks() {
    let mut tally = Tally::default();
    for seed in seeds(GRAMMARS_WITH_TESTS) {
        let random = &mut Random::new(seed);
        let cfg = generator::grammar_with_tests(random);
        let mut inputs = all_short(&cfg, 16);
        inputs.extend([5, 8, 12].map(|longest| sample(&cfg, random, longest)));
        assert_agrees(&format!("EARLEY_SEED={seed}"), &cfg, &inputs, &mut tally);
    }
    println!("{tally:?}");
    assert!(tally.listed >= tally.rejected / 10, "the tests leave too few sentences");
}
