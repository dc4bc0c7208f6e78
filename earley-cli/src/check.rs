//! All that `earley check` and the playground say of a grammar.

use crate::{
    formats::{self, Format, native},
    grammar::{self, Grammar},
    lints,
    text::{Failure, Report, Source},
};

/// What the checks found.
pub(crate) struct Findings {
    pub(crate) reports: Vec<Report>,
}

/// Our own format gets the macro's checks, and the others those that apply to them.
pub(crate) fn run(source: Source, format: Option<Format>, start: Option<&str>) -> Result<Findings, Failure> {
    let source = grammar::tidied(source);
    let reports = match format.unwrap_or_else(|| formats::detect(&source).0) {
        Format::Earley => native::diagnose(&source)?,
        _ => {
            let grammar = Grammar::read(source.respelled(source.text.clone()), format, start)?;
            [grammar.warnings(), &lints::find(&grammar)?].concat()
        }
    };
    Ok(Findings { reports })
}
