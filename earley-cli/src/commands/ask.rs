//! `earley RULES QUESTION`: whether the rules generate a word, and the recognition matrix that shows why.

use std::{
    fmt::Write,
    path::{Path, PathBuf},
};

use clap::CommandFactory;

use super::{
    args::{Ask, Cli},
    guard, load, read_input,
};
use crate::{
    formats::Format,
    output::{Output, is_standard_stream},
    page::{self, Wishes},
    text::{Failure, Place, Report, Severity, Status, escape::visible, is_blank, nearest},
};

pub(super) fn run(args: &Ask, out: &mut Output) -> Result<Status, Failure> {
    let (Some(rules), Some(question)) = (&args.rules, &args.question) else {
        unreachable!("without a command, both files are required")
    };
    let inputs = [rules.as_path(), question];
    let page = args.html.clone().unwrap_or_else(|| page_beside(question, inputs));
    guard(&page, inputs)?;
    let grammar = load(rules, &args.reading, out).map_err(|failure| failure.note(mistyped_command(rules)))?;
    let program = grammar.compile()?;
    let parser = program.parser().with_limits(args.limits.limits());
    let input = read_input(question, &args.reading, parser.limits().memory)?;
    if grammar.format == Format::Jerly {
        one_line(&input)?;
    }
    let outcome = parser.parse_forgiving(&input)?;

    let mut word = outcome.input.text().trim_matches(is_blank).to_owned();
    word.retain(|c| grammar.format != Format::Jerly || !is_blank(c));
    let can = if outcome.forest.is_ok() { "can" } else { "canNOT" };
    let verdict = format!("The word '{}' {can} be generated with the grammar.", visible(&word));
    if !is_standard_stream(&page) {
        let _ = writeln!(out, "{verdict}");
    }
    if let Err(rejection) = &outcome.forest {
        out.report(&[rejection.report(&program)]);
    }
    let wishes = Wishes { answer: Some(&verdict), trees: None, best: false };
    match out.save(&page, &page::draw(&parser, &outcome, &wishes)) {
        Ok(()) if is_standard_stream(&page) => {}
        Ok(()) => out.remark(&format!("The recognition matrix is in {}", visible(&page.to_string_lossy()))),
        Err(failure) if args.html.is_some() => return Err(failure),
        // The answer stands even where the question's folder cannot be written to.
        Err(failure) => {
            let soften = |report| {
                Report { severity: Severity::Warning, ..report }.help("`--html` names another place")
            };
            out.report(&failure.reports.into_iter().map(soften).collect::<Vec<_>>());
        }
    }
    Ok(outcome.status())
}

fn page_beside(question: &Path, inputs: [&Path; 2]) -> PathBuf {
    let page =
        if is_standard_stream(question) { "question.html".into() } else { question.with_extension("html") };
    if guard(&page, inputs).is_ok() { page } else { page.with_extension("matrix.html") }
}

/// White space means nothing in Jerly's format, so two words would silently be read as one.
fn one_line(question: &Place) -> Result<(), Report> {
    match question.trimmed(is_blank).lines().skip(1).find(|line| !line.text().chars().all(is_blank)) {
        Some(second) => {
            let report = Report::error("a question is one word, on one line").at(second);
            Err(report.help("`earley parse RULES FILE --lines` asks about each line"))
        }
        None => Ok(()),
    }
}

fn mistyped_command(rules: &Path) -> Option<String> {
    let cli = Cli::command();
    let near = nearest(rules.to_str()?, cli.get_subcommands().map(clap::Command::get_name))?;
    (!rules.exists()).then(|| format!("did you mean the command `{near}`?"))
}
