//! `earley check`: a grammar's errors and warnings, and then a verdict on its ambiguity.

use std::fmt::Write;

use earley_grammar::diagnostic::Lint;
use serde_json::json;

use super::args::{Check, GrammarFile};
use crate::{
    check::{self, Findings},
    conflicts::ConflictList,
    output::Output,
    text::{Failure, Severity, Source, Status, counted, escape},
    verdict::Judgement,
};

pub(super) fn run(args: &Check, out: &mut Output) -> Result<Status, Failure> {
    let GrammarFile { path, reading } = &args.grammar;
    let mut conflicts = ConflictList::new(if args.conflicts { usize::MAX } else { 0 });
    let findings = Source::open_grammar(path, reading.encoding)
        .and_then(|source| check::run(&source, &reading.for_grammar(), &mut conflicts));
    let (Findings { mut reports, judgement }, failure) = match findings {
        Ok(findings) => (findings, None),
        Err(Failure { status, reports }) => {
            (Findings { reports, judgement: Judgement::BROKEN }, Some(status))
        }
    };
    // A grammar that asks for the warning has some of them already.
    reports.retain(|report| {
        !args.conflicts || report.lint != Some(Lint::Conflict) || report.severity == Severity::Error
    });
    reports.extend(conflicts.reports);
    out.report(&reports);
    let errors = reports.iter().filter(|report| report.severity == Severity::Error).count();
    let warnings = reports.len() - errors;
    let name = path.to_string_lossy();
    let name = escape::visible(&name);
    if args.json {
        let example = reports
            .iter()
            .filter(|report| report.lint == Some(Lint::Ambiguous))
            .find_map(|it| it.example.as_ref());
        let object = json!({
            "verdict": judgement.word(), "reason": judgement.reason(), "conflicts": judgement.conflicts,
            "example": example.map(|example| &example.text), "errors": errors, "warnings": warnings,
        });
        let _ = writeln!(out, "{}", escape::visible_json(&object.to_string()));
    } else {
        let _ = match reports.len() {
            _ if failure.is_some() => Ok(()),
            0 => writeln!(out, "{name}: no problems found"),
            _ => writeln!(out, "{name}: {}, {}", counted(errors, "error"), counted(warnings, "warning")),
        };
        let _ = writeln!(out, "{name}: {}: {}", judgement.word(), judgement.reason());
    }
    Ok(failure.unwrap_or(if errors == 0 { Status::Accepted } else { Status::Unusable }))
}
