//! Timing several parsers on one piece of work.
//!
//! The entrants take turns, so that they meet the same noise, and each keeps its best time. The clock
//! is the thread's CPU time, and stops before the result is dropped.

use std::fmt::Debug;
use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;

/// One run by one entrant.
pub struct Lap {
    pub time: Duration,
    /// What was built, in a form that is equal for equal results.
    pub digest: Option<String>,
}

/// The best time of an entrant, or why it has none.
pub type Outcome = Result<Duration, String>;

pub struct Entrant<'a> {
    pub name: &'static str,
    /// The most that our time should be, as a share of this entrant's.
    pub goal: Option<f64>,
    /// Takes whether a digest is wanted.
    run: Box<dyn FnMut(bool) -> Result<Lap, String> + 'a>,
}

impl<'a> Entrant<'a> {
    /// An entrant that keeps its own time.
    pub fn new(name: &'static str, run: impl FnMut(bool) -> Result<Lap, String> + 'a) -> Self {
        Self { name, goal: None, run: Box::new(run) }
    }

    /// An entrant whose result must have the same `digest` as the others'.
    pub fn digested<T>(
        name: &'static str,
        mut work: impl FnMut() -> T + 'a,
        digest: impl Fn(&T) -> Option<String> + 'a,
    ) -> Self {
        Self::new(name, move |wants_digest| {
            let (result, time) = timed(&mut work);
            Ok(Lap { time, digest: wants_digest.then(|| digest(&result)).flatten() })
        })
    }

    /// An entrant whose result must print as the others' do.
    pub fn checked<T: Debug>(name: &'static str, work: impl FnMut() -> T + 'a) -> Self {
        Self::digested(name, work, |result| Some(format!("{result:?}")))
    }

    /// An entrant whose result is of another kind than the others'.
    pub fn unchecked<T>(name: &'static str, work: impl FnMut() -> T + 'a) -> Self {
        Self::digested(name, work, |_| None)
    }

    pub fn goal(self, ratio: f64) -> Self {
        Self { goal: Some(ratio), ..self }
    }
}

pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    // The allocator tidies up freed blocks at the next large request, which the next entrant must not pay for.
    drop(black_box(Vec::<u8>::with_capacity(1 << 16)));
    let clock = ThreadTime::now();
    let result = black_box(work());
    (result, clock.elapsed())
}

/// Runs the entrants in turn, `rounds` times. One that fails is not run again.
///
/// # Panics
///
/// If two entrants build different results.
pub fn race(entrants: &mut [Entrant<'_>], rounds: usize) -> Vec<Outcome> {
    let mut outcomes = vec![Ok(Duration::MAX); entrants.len()];
    let mut reference = None;
    let compares = entrants.len() > 1;
    for round in 0..rounds {
        for (entrant, outcome) in entrants.iter_mut().zip(&mut outcomes) {
            let Ok(best) = *outcome else { continue };
            *outcome = (entrant.run)(compares && round == 0).map(|lap| {
                if let Some(digest) = lap.digest {
                    let (first, expected) = reference.get_or_insert_with(|| (entrant.name, digest.clone()));
                    assert!(digest == *expected, "{} and {first} build different results", entrant.name);
                }
                best.min(lap.time)
            });
        }
    }
    outcomes
}
