//! The engine against the brute-force reference. The bytes are the choices of the tests' generator.

#![no_main]

#[allow(unused_imports, reason = "the tests use more of it")]
#[path = "../../earley-grammar/tests/suite/support/mod.rs"]
mod support;

use support::{
    generator,
    random::Random,
    sentences::{damage, sample},
    trial::{Tally, assert_agrees},
};

/// Brute force takes too long on more tokens.
const LONGEST: usize = 16;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let random = &mut Random::from_bytes(bytes.to_vec());
    let cfg = generator::grammar(random);
    let longest = random.between(1, LONGEST);
    let mut sentence = sample(&cfg, random, longest);
    if random.one_in(4) {
        damage(&cfg, random, &mut sentence);
    }
    assert_agrees("fuzzing", &cfg, &[sentence], &mut Tally::default());
});
