//! A million inputs of 20 bytes, where the cost of a call counts.

use std::fmt::Debug;
use std::hint::black_box;

use earley_bench::grammars::{json::Value, statements::Expr};
use earley_bench::texts;
use peers::{json, statements};

use crate::race::{Entrant, Lap, timed};
use crate::{Bench, Result};

const BYTES: usize = 20;
const DISTINCT: usize = 1000;
const CALLS: usize = 1_000_000;

pub fn run(bench: &mut Bench) -> Result {
    let texts: &Vec<_> = &texts::expressions(BYTES).take(DISTINCT).collect();
    let peg = || entrant("peg", texts, statements::peg_expression);
    let ours = entrant("earley", texts, |text| Expr::parse(text).unwrap());
    bench.compare("tiny expressions, `parse`", 7, vec![ours, peg().goal(1.5)]);
    let mut parser = Expr::parser();
    let ours = entrant("earley", texts, |text| parser.parse(text).unwrap());
    bench.compare("tiny expressions, `parser()`", 7, vec![ours, peg().goal(1.0)]);

    let texts: &Vec<_> = &texts::documents(BYTES).take(DISTINCT).collect();
    let peg = || entrant("peg", texts, json::peg);
    let ours = entrant("earley", texts, |text| Value::parse(text).unwrap());
    bench.compare("tiny JSON, `parse`", 7, vec![ours, peg().goal(1.5)]);
    let mut parser = Value::parser();
    let ours = entrant("earley", texts, |text| parser.parse(text).unwrap());
    bench.compare("tiny JSON, `parser()`", 7, vec![ours, peg().goal(1.0)]);
    Ok(())
}

/// Drops each tree before the next call, on the clock, as a program with so many inputs would.
fn entrant<'a, T: Debug>(
    name: &'static str,
    texts: &'a [String],
    mut parse: impl FnMut(&'a str) -> T + 'a,
) -> Entrant<'a> {
    Entrant::new(name, move |wants_digest| {
        let ((), time) =
            timed(|| texts.iter().cycle().take(CALLS).for_each(|text| drop(black_box(parse(text)))));
        let digest = wants_digest.then(|| texts.iter().map(|text| format!("{:?}", parse(text))).collect());
        Ok(Lap { time, digest })
    })
}
