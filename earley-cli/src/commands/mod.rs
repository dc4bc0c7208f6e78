//! The commands. Results go to standard output, and all else to standard error.

mod args;
mod ask;
mod check;
mod json;
mod parse;
mod print;
mod profile;

use std::{io, path::Path, process::ExitCode, sync::Arc};

use args::{Cli, Command, Export, Generate, ReadingOptions};
use clap::Parser;

use crate::{
    generate::Generator,
    grammar::Grammar,
    output::{Output, is_standard_stream},
    text::{Failure, Place, Report, Source, Status},
};

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let Cli { command, ask } = Cli::parse();
    let out = &mut Output::new();
    let status = match command {
        None => ask::run(&ask, out),
        Some(Command::Parse(args)) => parse::run(&args, out),
        Some(Command::Check(args)) => check::run(&args, out),
        Some(Command::Convert(args)) => export(&args, out, Grammar::to_rust),
        Some(Command::Generate(args)) => generate(&args, out),
        Some(Command::Diagram(args)) => export(&args, out, |grammar| Ok(grammar.to_diagram())),
    };
    let status = status.and_then(|status| out.finish().map(|()| status)).unwrap_or_else(|failure| {
        out.report(&failure.reports);
        failure.status
    });
    ExitCode::from(status as u8)
}

/// Reads a grammar, and shows its warnings.
fn load(path: &Path, options: &ReadingOptions, out: &mut Output) -> Result<Grammar, Failure> {
    let grammar = Grammar::read_with(&Source::open_grammar(path, options.encoding)?, &options.for_grammar())?;
    out.report(grammar.warnings());
    Ok(grammar)
}

/// Reads a file, or standard input, of at most `memory` bytes.
fn read_input(path: &Path, options: &ReadingOptions, memory: usize) -> Result<Place, Failure> {
    let source = if is_standard_stream(path) {
        Source::read(Path::new("<stdin>"), io::stdin(), options.encoding, memory)?
    } else {
        Source::open(path, options.encoding, memory)?
    };
    let too_large =
        || Report::error(format!("the input has more than {memory} bytes; `--max-memory` raises this limit"));
    source.map(|source| Place::whole(&Arc::new(source))).ok_or_else(|| Failure::limit(too_large()))
}

/// Refuses to write over a file that the command reads.
fn guard<'p>(output: &Path, inputs: impl IntoIterator<Item = &'p Path>) -> Result<(), Report> {
    let Ok(written) = output.canonicalize() else { return Ok(()) };
    if written.is_file()
        && inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|read| read == written))
    {
        return Err(Report::error(format!(
            "writing {} would destroy a file that is being read",
            output.display()
        )));
    }
    Ok(())
}

fn export(
    args: &Export,
    out: &mut Output,
    write: fn(&Grammar) -> Result<String, Failure>,
) -> Result<Status, Failure> {
    guard(&args.output, [&*args.grammar.path])?;
    let grammar = load(&args.grammar.path, &args.grammar.reading, out)?;
    out.save(&args.output, &write(&grammar)?)?;
    Ok(Status::Accepted)
}

fn generate(args: &Generate, out: &mut Output) -> Result<Status, Failure> {
    let grammar = load(&args.grammar.path, &args.grammar.reading, out)?;
    let program = grammar.compile()?;
    let parser = program.parser().with_limits(args.limits.limits());
    let seed = args.seed.unwrap_or_else(|| fastrand::u64(..));
    let mut generator = Generator::new(&parser, seed, args.max_tokens as usize)?;
    for _ in 0..args.number {
        let sentence = generator.sentence()?;
        let line = if args.json { json::string(&sentence) } else { sentence };
        if out.data(&(line + "\n")).is_err() {
            break;
        }
    }
    Ok(Status::Accepted)
}
