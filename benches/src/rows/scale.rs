//! Each workload at ten times its size. Linear time gives a ratio of 10, and cubic time one of 1,000.

use earley_bench::grammars::sums::Sum;
use earley_bench::{texts, workloads};

use crate::race::{Entrant, race};
use crate::{Bench, Result, report};

pub fn run(bench: &mut Bench) -> Result {
    for workload in workloads::all(&bench.options.json)? {
        growth(bench, &workload.name, [&workload.text, &workload.tenfold], workload.parse)?;
    }
    let texts = [&texts::sum(20), &texts::sum(200)];
    growth(bench, "20 ambiguous operators", texts, |text| Sum::forest(text).expect("earley takes the text"))
}

fn growth<'a, T>(
    bench: &mut Bench,
    work: &str,
    texts: [&'a String; 2],
    parse: impl Fn(&'a str) -> T,
) -> Result {
    let parse = &parse;
    let mut entrants = texts.map(|text| Entrant::unchecked("earley", move || parse(text)));
    let times = race(&mut entrants, bench.rounds(3));
    let ratio = report::ratio(times[1].clone()?.div_duration_f64(times[0].clone()?));
    bench.figure(format!("{work}: time at ten times the size"), format!("{ratio} times"));
    Ok(())
}
