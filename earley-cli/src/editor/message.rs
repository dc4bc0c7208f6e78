//! Errors and warnings, for an editor to draw in place.

use std::ops::Range;

use serde::Serialize;

use crate::text::{
    Failure, Report, Severity,
    escape::{clipped, visible_lines},
};

const LONGEST_MESSAGE: usize = 2000;

/// One error or warning.
#[derive(Debug, Serialize)]
pub struct Message {
    severity: &'static str,
    text: String,
    notes: Vec<String>,
    help: Option<String>,
    lint: Option<&'static str>,
    place: Option<Place>,
    example: Option<Example>,
}

#[derive(Debug, Serialize)]
struct Place {
    /// The name of its [`Source`](crate::Source).
    source: String,
    #[serde(flatten)]
    range: Range<usize>,
}

/// An input that shows what the message is about.
#[derive(Debug, Serialize)]
struct Example {
    start: String,
    text: String,
}

impl From<&Report> for Message {
    fn from(report: &Report) -> Message {
        let shown = |text: &String| visible_lines(&clipped(text, LONGEST_MESSAGE)).into_owned();
        let (place, example) = (report.place.as_ref(), report.example.clone());
        Message {
            severity: if report.severity == Severity::Error { "error" } else { "warning" },
            text: shown(&report.message),
            notes: report.notes.iter().map(shown).collect(),
            help: report.help.as_ref().map(shown),
            lint: report.lint.map(|lint| lint.name()),
            place: place
                .map(|place| Place { source: place.source.name().into(), range: place.range.clone() }),
            example: example.map(|example| Example { start: example.entry, text: example.text }),
        }
    }
}

impl Failure {
    /// Its reports, for an editor.
    pub fn messages(&self) -> Vec<Message> {
        self.reports.iter().map(Message::from).collect()
    }
}
