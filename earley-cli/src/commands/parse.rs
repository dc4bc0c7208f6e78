//! `earley parse`.

use std::{
    fmt::Write,
    mem,
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::{
    args::{Parse, Show},
    guard, json, load, print, profile, read_input,
};
use crate::{
    output::{Output, is_standard_stream},
    page::{self, Wishes},
    run::{Outcome, Parser},
    text::{Failure, Place, Report, Source, Status, is_blank},
};

/// A run that ends sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub(super) fn run(args: &Parse, out: &mut Output) -> Result<Status, Failure> {
    let file = args.file.as_deref().unwrap_or(Path::new("-"));
    for output in args.show.dot.iter().chain(&args.show.html) {
        guard(output, [&args.grammar.path, file])?;
        if is_standard_stream(output) && (args.show.json || args.show.count) {
            let report =
                Report::error("standard output cannot take both a picture and `--json` or `--count`");
            return Err(report.help("name a file in place of `-`").into());
        }
    }
    let grammar = load(&args.grammar.path, &args.grammar.reading, out)?;
    let program = grammar.compile()?;
    let parser = program.parser().with_limits(args.limits.limits());
    let input = match &args.input {
        Some(text) => Place::whole(&Arc::new(Source::new("<input>", text))),
        None => read_input(file, &args.grammar.reading, parser.limits().memory)?,
    };
    if args.show.syntax {
        return show_syntax(&parser, &input, out);
    }
    if args.show.profile {
        return profile::run(args, &parser, &input, out);
    }
    if args.lines { Ok(each_line(args, &parser, &input, out)) } else { one(args, &parser, &input, out) }
}

/// The input is taken exactly as it is, since the tree holds all of it.
fn show_syntax(parser: &Parser, input: &Place, out: &mut Output) -> Result<Status, Failure> {
    let (tree, rejections) = parser.syntax(input)?;
    let _ = write!(out, "{tree}");
    out.report(&rejections.iter().map(|found| found.report(parser.program())).collect::<Vec<_>>());
    Ok(if rejections.is_empty() { Status::Accepted } else { Status::Rejected })
}

/// A limit stops only its own line. The status is the gravest of any line.
fn each_line(args: &Parse, parser: &Parser, input: &Place, out: &mut Output) -> Status {
    let style =
        ProgressStyle::with_template("{wide_bar} {pos}/{len} lines, {eta} left").expect("it is well formed");
    let bar = ProgressBar::with_draw_target(Some(input.lines().count() as u64), ProgressDrawTarget::hidden());
    bar.set_style(style);
    let mut show_at = Some(Instant::now() + PATIENCE);
    let mut gravest = Status::Accepted;
    // These forms draw no error, which would have said that a file may have been misread.
    let mut may_warn = args.show.count || args.show.json;
    let content_end = input.trimmed(is_blank).range.end;
    for line in input.lines() {
        if show_at.take_if(|time| *time <= Instant::now()).is_some() {
            // This draws only on a terminal.
            bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        let outcome = parse(args, parser, &line);
        if outcome.as_ref().is_ok_and(|outcome| outcome.forest.is_err()) {
            // Blank lines at the end of a file are no inputs, unless the grammar takes them.
            if line.range.start >= content_end && !args.exact {
                break;
            }
            if !line.text().is_ascii() && mem::take(&mut may_warn) {
                let notes = [&parser.grammar().source, &line.source].map(|source| source.encoding_note());
                let warnings: Vec<_> = notes.into_iter().flatten().map(Report::warning).collect();
                bar.suspend(|| out.report(&warnings));
            }
        }
        gravest = gravest.max(bar.suspend(|| show_line(args, parser, &line, outcome, out)));
        bar.inc(1);
        if !bar.is_hidden() {
            bar.suspend(|| out.flush());
        }
        if out.is_closed() {
            break;
        }
    }
    bar.finish_and_clear();
    gravest
}

fn show_line(
    args: &Parse,
    parser: &Parser,
    line: &Place,
    outcome: Result<Outcome, Failure>,
    out: &mut Output,
) -> Status {
    let is_text = !args.show.count && !args.show.json;
    if is_text {
        let _ = print::heading(line.text(), out);
    }
    outcome.and_then(|outcome| show(args, parser, &outcome, out)).unwrap_or_else(|failure| {
        // Each line of the input still has its line of the output.
        let _ =
            if args.show.json { writeln!(out, "{}", json::failure(&failure)) } else { writeln!(out, "?") };
        out.report(&failure.reports);
        failure.status
    })
}

fn one(args: &Parse, parser: &Parser, input: &Place, out: &mut Output) -> Result<Status, Failure> {
    parse(args, parser, input).and_then(|outcome| show(args, parser, &outcome, out)).inspect_err(|failure| {
        if args.show.json {
            let _ = writeln!(out, "{}", json::failure(failure));
        }
    })
}

pub(super) fn parse<'p>(args: &Parse, parser: &'p Parser, input: &Place) -> Result<Outcome<'p>, Failure> {
    if args.exact || args.input.is_some() && !args.lines {
        parser.parse(input)
    } else {
        parser.parse_forgiving(input)
    }
}

fn show(args: &Parse, parser: &Parser, outcome: &Outcome, out: &mut Output) -> Result<Status, Failure> {
    let show = &args.show;
    save(show, parser, outcome, out)?;
    if show.dot.iter().chain(&show.html).any(|path| is_standard_stream(path)) {
        print::rejection(parser, outcome, out);
    } else if show.json {
        let _ = writeln!(out, "{}", json::outcome(show, parser, outcome)?);
    } else if show.count {
        let _ = writeln!(out, "{}", outcome.count()?);
        if !args.lines {
            print::rejection(parser, outcome, out);
        }
    } else {
        print::outcome(show, parser, outcome, out)?;
    }
    Ok(outcome.status())
}

fn save(show: &Show, parser: &Parser, outcome: &Outcome, out: &mut Output) -> Result<(), Failure> {
    if let Some(path) = &show.html {
        out.save(
            path,
            &page::draw(parser, outcome, &Wishes { answer: None, trees: show.all, best: show.best }),
        )?;
    }
    match (&show.dot, &outcome.forest) {
        (Some(path), Ok(forest)) => out.save(path, &forest.to_dot()),
        // An older forest must not pass for this one.
        (Some(path), Err(_)) => out.save(path, "digraph forest {}\n"),
        (None, _) => Ok(()),
    }
}

impl Show {
    /// How many trees to list, beside the best.
    pub(super) fn trees(&self) -> usize {
        self.all.unwrap_or(usize::from(!self.best))
    }
}
