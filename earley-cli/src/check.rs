//! All that `earley check` and the playground say of a grammar.

use crate::{
    conflicts::ConflictList,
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

/// Our own format gets the macro's checks, and the others those that apply to them.
pub(crate) fn run(
    source: &Source,
    options: &Options,
    conflicts: &mut ConflictList,
) -> Result<Findings, Failure> {
    let source = source.tidied();
    let (reports, judgement) = match formats::detect(&source, options.format)?.0 {
        Format::Earley => native::diagnose(&source, &options.skips, conflicts)?,
        _ => {
            let grammar = Grammar::read_with(&source, options)?;
            let (reports, judgement) = lints::find(&grammar, conflicts)?;
            ([grammar.warnings(), &reports].concat(), judgement)
        }
    };
    Ok(Findings { reports, judgement })
}
