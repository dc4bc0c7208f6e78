//! What an editor shows of a grammar, whatever the input.

use std::ops::Range;

use clap::ValueEnum;
use serde::Serialize;

use super::Message;
use crate::{
    check::Findings,
    conflicts::ConflictList,
    diagram::{Drawer, anchor},
    formats::{Format, Options},
    grammar::Grammar,
    text::{Failure, Source},
};

const MOST_CONFLICTS: usize = 50;

/// One of the formats that can be read.
#[derive(Debug, Serialize)]
pub struct FormatName {
    /// As `--format` takes it.
    id: String,
    name: String,
    about: String,
}

/// All that `earley check` says.
#[derive(Debug, Serialize)]
pub struct Checked {
    messages: Vec<Message>,
    /// `unambiguous`, `ambiguous` or `undecided`.
    verdict: &'static str,
    reason: String,
    conflict_count: usize,
    /// The first of them.
    conflicts: Vec<Message>,
}

/// How a grammar was read.
#[derive(Debug, Serialize)]
pub struct Summary {
    /// The id of its format.
    format: String,
    start: String,
    /// The rules at which a parse can start.
    rules: Vec<String>,
    warnings: Vec<Message>,
}

/// The railroad diagram of one rule.
#[derive(Debug, Serialize)]
pub struct RuleDiagram {
    name: String,
    /// The links of other diagrams lead to `#` and this.
    anchor: String,
    /// Where the rule stands, unless that is in another file.
    place: Option<Range<usize>>,
    html: String,
}

/// Every format that the workbench reads.
pub fn formats() -> Vec<FormatName> {
    let name = |format: &Format| {
        let value = format.to_possible_value()?;
        let about = value.get_help().map(ToString::to_string).unwrap_or_default();
        Some(FormatName { id: value.get_name().into(), name: format.to_string(), about })
    };
    Format::value_variants().iter().filter_map(name).collect()
}

/// Runs the checks, which take longer than making the tables.
pub fn check(source: &Source, options: &Options) -> Result<Checked, Failure> {
    let mut conflicts = ConflictList::new(MOST_CONFLICTS);
    let Findings { reports, judgement } = crate::check::run(source, options, &mut conflicts)?;
    Ok(Checked {
        messages: reports.iter().map(Message::from).collect(),
        verdict: judgement.word(),
        reason: judgement.reason(),
        conflict_count: judgement.conflicts,
        conflicts: conflicts.reports.iter().map(Message::from).collect(),
    })
}

impl Format {
    /// The format that has this id among the [`formats`].
    pub fn with_id(id: &str) -> Option<Format> {
        Format::from_str(id, false).ok()
    }
}

impl Grammar {
    /// How it was read.
    pub fn summary(&self) -> Summary {
        Summary {
            format: self.format.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default(),
            start: self.name(self.start()).into(),
            rules: self.items().map(|item| self.name(item).into()).collect(),
            warnings: self.warnings().iter().map(Message::from).collect(),
        }
    }

    /// A diagram for each rule, of about `width` pixels at most.
    pub fn diagrams(&self, width: u32) -> Vec<RuleDiagram> {
        let drawer = Drawer::new(self.cfg(), width.into());
        let diagram = |item| {
            let place = self.place(item);
            RuleDiagram {
                name: self.name(item).into(),
                anchor: anchor(item),
                place: (place.source.path == self.source.path).then_some(place.range),
                html: drawer.unstyled(item),
            }
        };
        self.items().map(diagram).collect()
    }
}
