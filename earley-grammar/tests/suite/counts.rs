//! Counts beyond a machine word, and beyond the limits.

use earley_grammar::tables::compile;
use earley_queries::{Count, count};
use earley_runtime::{ErrorKind, engine::Engine, lexer::Input, limits::Limits};
use num_bigint::BigUint;

use crate::support::written::read;

fn count_within(limits: Limits, source: &str, text: &str) -> (Count, Result<Count, ErrorKind>) {
    let compiled = compile(&read(source)).unwrap();
    let (tables, mut engine) = (compiled.tables(), Engine::new());
    engine.limits = limits;
    let forest = engine.forest(tables.start(0), Input::Text(text)).unwrap();
    (count::count(&forest), count::exact_count(&forest).map_err(|error| error.kind()))
}

fn count(source: &str, text: &str) -> Count {
    count_within(Limits::DEFAULT, source, text).0
}

const DOUBLING: &str = "S = | S X; X = x | x";

/// Has `2^(2^depth)` trees for the empty text.
fn squaring(depth: usize) -> String {
    let squares: String = (0..depth).map(|level| format!("N{level} = N{0} N{0}; ", level + 1)).collect();
    format!("{squares}N{depth} = |")
}

#[test]
fn powers_of_two_around_the_size_of_words() {
    for power in [0, 59, 60, 63, 64, 65, 119, 120, 127, 128, 3000] {
        let count = count(DOUBLING, &"x".repeat(power));
        assert_eq!(count.to_string(), (BigUint::from(1u8) << power).to_string());
        assert_eq!(count.to_u128(), 1u128.checked_shl(power as u32));
    }
}

#[test]
fn sums_of_large_products() {
    let catalan = (1..100u32).fold(BigUint::from(1u8), |last, n| last * (4 * n - 2) / (n + 1));
    assert_eq!(count("S = S S | b", &"b".repeat(100)).to_string(), catalan.to_string());
    assert_eq!(count(&squaring(12), "").to_string(), (BigUint::from(1u8) << 4096usize).to_string());
}

#[test]
fn only_a_cycle_that_the_input_uses_is_infinite() {
    let source = "S = y | x A; A = A |";
    assert_eq!(count(source, "y").to_u128(), Some(1));
    let count = count(source, "x");
    assert!(count.is_infinite() && count.is_exact());
    assert_eq!((count.to_u128(), format!("{count:>9}")), (None, " infinite".into()));
}

#[test]
fn a_count_too_long_to_work_out_gives_its_size() {
    let steps = Limits { steps: 100_000, ..Limits::DEFAULT };
    let memory = Limits { memory: 10_000, ..Limits::DEFAULT };
    for limits in [steps, memory] {
        let (count, exact) = count_within(limits, &squaring(40), "");
        assert_eq!((count.is_exact(), count.to_u128(), exact), (false, None, Err(ErrorKind::Limit)));
        assert_eq!(count.to_string(), "about 10^330985980542");
    }
}
