//! What was measured, and its two Markdown tables.

use std::fmt;
use std::time::Duration;

use crate::race::Outcome;

#[derive(Default)]
pub struct Report {
    pub comparisons: Vec<Comparison>,
    /// Measures that have no peer, as what was measured and its value.
    pub figures: Vec<[String; 2]>,
}

pub struct Comparison {
    pub work: String,
    pub peer: &'static str,
    pub ours: Outcome,
    pub theirs: Outcome,
    pub goal: Option<f64>,
}

impl Comparison {
    /// Our time as a share of theirs, if both finished.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.ours.as_ref().ok()?.div_duration_f64(*self.theirs.as_ref().ok()?))
    }

    /// A line that says so, if the ratio is above its goal.
    pub fn miss(&self) -> Option<String> {
        let (found, goal) = self.ratio().zip(self.goal).filter(|(found, goal)| found > goal)?;
        Some(format!(
            "{} beside {}: {} misses the goal of {}",
            self.work,
            self.peer,
            ratio(found),
            ratio(goal)
        ))
    }

    fn cells(&self) -> [String; 5] {
        let outcome = |outcome: &Outcome| outcome.clone().map_or_else(|reason| reason, time);
        let found = self.ratio().map(ratio).unwrap_or_default();
        [self.work.clone(), self.peer.to_owned(), outcome(&self.ours), outcome(&self.theirs), found]
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comparisons: Vec<_> = self.comparisons.iter().map(Comparison::cells).collect();
        table(f, ["Work", "Beside", "Our time", "Their time", "Ratio"], &comparisons)?;
        table(f, ["Measure", "Value"], &self.figures)
    }
}

fn table<const N: usize>(f: &mut fmt::Formatter<'_>, head: [&str; N], rows: &[[String; N]]) -> fmt::Result {
    if rows.is_empty() {
        return Ok(());
    }
    let head = head.map(str::to_owned);
    let width = |column: usize| rows.iter().chain([&head]).map(|row| row[column].chars().count()).max();
    let widths: [usize; N] = std::array::from_fn(|column| width(column).unwrap_or(0));
    for row in [&head, &widths.map(|width| "-".repeat(width))].into_iter().chain(rows) {
        for (cell, width) in row.iter().zip(widths) {
            write!(f, "| {cell:width$} ")?;
        }
        writeln!(f, "|")?;
    }
    writeln!(f)
}

pub fn ratio(ratio: f64) -> String {
    match ratio {
        ..0.02 => format!("1/{:.0}", ratio.recip()),
        ..0.2 => format!("{ratio:.3}"),
        _ => format!("{ratio:.2}"),
    }
}

pub fn time(time: Duration) -> String {
    format!("{time:.2?}")
}
