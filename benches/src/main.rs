//! Times earley beside other parsers, and prints the tables of `docs/performance.md`.

mod chart;
mod race;
mod report;
mod rows;
mod user_crate;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use earley_bench::Result;

use race::{Entrant, race};
use report::{Comparison, Report};
use rows::Row;

/// Times earley beside other parsers. A ratio is our time over theirs: lower is better.
#[derive(Parser)]
struct Options {
    /// The rows to run; all, if none is named
    rows: Vec<Row>,
    /// A folder of JSON documents
    #[arg(long, value_name = "FOLDER", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data/json"))]
    json: PathBuf,
    /// The folder of `atis.cfg` and `atis_sentences.txt`
    #[arg(long, value_name = "FOLDER", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data/atis"))]
    atis: PathBuf,
    /// A file with the ABNF rules of RFC 8259
    #[arg(long, value_name = "FILE")]
    json_abnf: Option<PathBuf>,
    /// The ABNF of TOML 1.0
    #[arg(long, value_name = "FILE", default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data/toml/toml.abnf"))]
    toml_abnf: PathBuf,
    /// How often each parser does each piece of work; the default suits the row
    #[arg(long, value_name = "N")]
    rounds: Option<std::num::NonZeroUsize>,
    /// Run this parser alone and check nothing, for a profiler: `--solo earley`
    #[arg(long, value_name = "PARSER")]
    solo: Option<String>,
    /// Run only the work whose name holds this text: `--work twitter`
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    work: String,
    /// Also draw the ratios, into this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Be the child process that times this parser on ambiguous operators
    #[arg(long, hide = true)]
    child: Option<String>,
}

/// A run of the benchmark, to which each row adds its measures.
struct Bench {
    options: Options,
    report: Report,
}

impl Bench {
    /// Compares the first entrant, which is ours, with each of the others.
    fn compare(&mut self, work: &str, rounds: usize, mut entrants: Vec<Entrant<'_>>) {
        if !work.contains(&self.options.work) {
            return;
        }
        entrants.retain(|entrant| self.options.solo.as_ref().is_none_or(|solo| solo == entrant.name));
        let outcomes = race(&mut entrants, self.rounds(rounds));
        if let [outcome] = &outcomes[..] {
            self.figure(work, outcome.clone().map_or_else(|reason| reason, report::time));
        }
        for (peer, theirs) in entrants.iter().zip(&outcomes).skip(1) {
            self.report.comparisons.push(Comparison {
                work: work.to_owned(),
                peer: peer.name,
                ours: outcomes[0].clone(),
                theirs: theirs.clone(),
                goal: peer.goal,
            });
        }
    }

    fn rounds(&self, usual: usize) -> usize {
        self.options.rounds.map_or(usual, usize::from)
    }

    fn figure(&mut self, measure: impl ToString, value: impl ToString) {
        self.report.figures.push([measure.to_string(), value.to_string()]);
    }
}

fn main() -> Result {
    let options = Options::parse();
    if let Some(parser) = &options.child {
        rows::ambiguous::child(parser);
        return Ok(());
    }
    let rows = if options.rows.is_empty() { Row::value_variants().to_vec() } else { options.rows.clone() };
    let mut bench = Bench { options, report: Report::default() };
    for row in rows {
        eprintln!("Running {row:?}");
        if let Err(error) = row.run(&mut bench) {
            bench.figure(format!("{row:?}"), format!("not measured: {error}"));
        }
    }
    print!("{}", bench.report);
    bench.report.comparisons.iter().filter_map(Comparison::miss).for_each(|miss| eprintln!("{miss}"));
    if let Some(path) = &bench.options.chart {
        std::fs::write(path, chart::svg(&bench.report.comparisons)?)?;
    }
    Ok(())
}
