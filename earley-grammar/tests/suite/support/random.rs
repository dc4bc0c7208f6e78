//! Choices that are the same on every run and platform.

/// A source of choices: a fuzzer's bytes while they last, then a seeded sequence.
#[derive(Clone, Debug)]
pub struct Random {
    script: std::vec::IntoIter<u8>,
    state: u64,
}

impl Random {
    pub fn new(seed: u64) -> Random {
        Random { script: Vec::new().into_iter(), state: scramble(seed) }
    }

    /// One byte makes one choice, so a small change of the bytes is a small change of the grammar.
    pub fn from_bytes(script: Vec<u8>) -> Random {
        Random { script: script.into_iter(), state: 0 }
    }

    /// A number below `bound`, which is not 0.
    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(1);
        let number = self.script.next().map_or_else(|| scramble(self.state), u64::from);
        (number % bound as u64) as usize
    }

    /// A number from `least` to `most`, both included.
    pub fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.below(most - least + 1)
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

/// Spreads each bit of a number over the whole word.
pub fn scramble(number: u64) -> u64 {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    (0..3).fold(number, |mixed, _| {
        let product = mixed.wrapping_add(1).wrapping_mul(GOLDEN);
        product ^ (product >> 32)
    })
}

/// The seeds of a test that runs `usual` of them. `EARLEY_SCALE=20` runs twenty times as many, and
/// `EARLEY_SEED=7` that one alone.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<f64>().expect("a number"));
    match setting("EARLEY_SEED") {
        Some(seed) => seed as u64..seed as u64 + 1,
        None => 0..(usual as f64 * setting("EARLEY_SCALE").unwrap_or(1.0)) as u64,
    }
}
