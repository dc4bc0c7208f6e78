//! All that `earley check` and the playground say of a grammar.

use crate::{
    formats::{self, Format, Options, native},
    grammar::Grammar,
    lints,
    text::{Failure, Report, Source},
    verdict::Judgement,
};

/// What the checks found.
pub(crate) struct Findings {
    pub(crate) reports: Vec<Report>,
    pub(crate) judgement: Judgement,
}

/// [`run_with`], for a grammar that names no other file.
pub(crate) fn run(source: Source, format: Option<Format>, start: Option<&str>) -> Result<Findings, Failure> {
    run_with(&source, &Options { format, start: start.map(String::from), ..Options::default() })
}

/// Our own format gets the macro's checks, and the others those that apply to them.
pub(crate) fn run_with(source: &Source, options: &Options) -> Result<Findings, Failure> {
    let source = source.tidied();
    let (reports, judgement) = match formats::detect(&source, options.format)?.0 {
        Format::Earley => native::diagnose(&source, &options.skips)?,
        _ => {
            let grammar = Grammar::read_with(&source, options)?;
            let (reports, judgement) = lints::find(&grammar)?;
            ([grammar.warnings(), &reports].concat(), judgement)
        }
    };
    Ok(Findings { reports, judgement })
}
