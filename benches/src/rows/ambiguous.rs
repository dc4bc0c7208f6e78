//! `E = E "+" E | "a"`, text to forest. Each lap is a child process, so that one which runs on can be ended.

use std::env;
use std::io::read_to_string;
use std::process::{Command, Stdio};
use std::time::Duration;

use earley_bench::grammars::sums::Sum;
use earley_bench::texts;
use peers::sums::{Bnf, Gearley, rustemo};
use wait_timeout::ChildExt;

use crate::race::{Entrant, Lap, timed};
use crate::{Bench, Result};

const OPERATORS: usize = 200;
const TIME_LIMIT: Duration = Duration::from_secs(20);
/// bnf has no forest, so it is timed to its first tree, which is less work.
const PEERS: [&str; 3] = ["rustemo", "gearley", "bnf, first tree"];

pub fn run(bench: &mut Bench) -> Result {
    if bench.options.solo.is_none() {
        check_counts()?;
    }
    let entrant = |name| Entrant::new(name, move |_| lap_in_child(name).map_err(|error| error.to_string()));
    let entrants = [entrant("earley")].into_iter().chain(PEERS.map(|name| entrant(name).goal(0.1)));
    bench.compare(&format!("{OPERATORS} ambiguous operators"), 10, entrants.collect());
    Ok(())
}

/// Compares the numbers of trees, on a text so short that the peers can count them.
fn check_counts() -> Result {
    let text = &texts::sum(5);
    let ours = Sum::forest(text)?.trees().count();
    assert_eq!([rustemo(text)(), Bnf::default().count(text, usize::MAX)], [ours; 2], "the counts differ");
    Ok(())
}

fn lap_in_child(name: &str) -> Result<Lap> {
    let mut child =
        Command::new(env::current_exe()?).args(["--child", name]).stdout(Stdio::piped()).spawn()?;
    let Some(status) = child.wait_timeout(TIME_LIMIT)? else {
        child.kill()?;
        child.wait()?;
        return Err(format!("unfinished after {TIME_LIMIT:?}").into());
    };
    if !status.success() {
        return Err(format!("failed ({status})").into());
    }
    let printed = read_to_string(child.stdout.ok_or("the child has no output")?)?;
    Ok(Lap { time: Duration::from_nanos(printed.trim().parse()?), digest: None })
}

/// The child's part: prints the nanoseconds that a parser takes, its grammar being ready.
pub fn child(name: &str) {
    let text = &texts::sum(OPERATORS);
    let (gearley, bnf) = (Gearley::default(), Bnf::default());
    let time = match name {
        "earley" => timed(|| Sum::forest(text).expect("earley takes the text")).1,
        "rustemo" => timed(|| rustemo(text)).1,
        "gearley" => timed(|| gearley.forest(text)).1,
        _ => timed(|| assert_eq!(bnf.count(text, 1), 1)).1,
    };
    println!("{}", time.as_nanos());
}
