//! Parses Python 3.12, with no lexer of its own. The grammar is `python.earley`.
//!
//! ```text
//! cargo run --release --all-features --example python -- --check *.py
//! cargo run --release --all-features --example python -- --tree examples/python/sample.txt
//! cargo run --release --all-features --example python -- --lint *.py
//! ```

mod checks;
mod lint;
#[cfg(test)]
mod tests;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::{env, fs};

use earley::Arena;

earley::grammar! {
    #[earley::arena]
    #[earley::visit]
    pub mod ast {
        include "examples/python/python.earley";
    }
}

const USAGE: &str = "usage: python (--check | --lint | --stats) FILE..\n       python --tree FILE";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let out = &mut BufWriter::new(io::stdout().lock());
    let succeeded = match &arguments[..] {
        [flag, paths @ ..] if flag == "--check" => check(paths, out),
        [flag, paths @ ..] if flag == "--lint" => lint(paths, out),
        [flag, paths @ ..] if flag == "--stats" => print_stats(paths, out),
        [flag, path] if flag == "--tree" => print_tree(path, out),
        _ => Err(io::Error::other(USAGE)),
    };
    match succeeded.and_then(|succeeded| out.flush().map(|()| succeeded)) {
        Ok(true) => return ExitCode::SUCCESS,
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => eprintln!("{error}"),
        _ => {}
    }
    ExitCode::FAILURE
}

/// Builds the tree of each file, and prints a line for it. Says whether all are Python.
fn check(paths: &[String], out: &mut impl Write) -> io::Result<bool> {
    let (mut parser, mut arena) = (ast::Module::parser(), Arena::new());
    let mut are_all_ok = true;
    for path in paths {
        arena.reset();
        let outcome = match read(path) {
            Ok(text) => parser.parse(&text, &arena).map(drop).map_err(|error| error.to_string()),
            Err(error) => Err(error.to_string()),
        };
        are_all_ok &= outcome.is_ok();
        let verdict = outcome.as_ref().map_or_else(|error| error.lines().next().unwrap_or(error), |()| "ok");
        writeln!(out, "{path}: {verdict}")?;
    }
    Ok(are_all_ok)
}

/// Draws each unused import and each syntax error. Says whether there is none.
fn lint(paths: &[String], out: &mut impl Write) -> io::Result<bool> {
    let mut is_clean = true;
    for path in paths {
        let findings = match read(path) {
            Ok(text) => match ast::Module::parse(&text, &Arena::new()) {
                Ok(module) => lint::unused_imports(&module).iter().map(|it| it.render(path, &text)).collect(),
                Err(error) => error.render(path, &text),
            },
            Err(error) => format!("{path}: {error}\n"),
        };
        is_clean &= findings.is_empty();
        out.write_all(findings.as_bytes())?;
    }
    Ok(is_clean)
}

/// Says how many tokens of these files were read by the general loop, which is the slower.
fn print_stats(paths: &[String], out: &mut impl Write) -> io::Result<bool> {
    let (mut parser, mut general_tokens) = (ast::Module::parser(), 0);
    for path in paths {
        parser
            .parse(&read(path)?, &Arena::new())
            .map_err(|error| io::Error::other(format!("{path}: {error}")))?;
        general_tokens += parser.stats().general_tokens();
    }
    writeln!(out, "{general_tokens} tokens in the general loop").map(|()| true)
}

fn print_tree(path: &str, out: &mut impl Write) -> io::Result<bool> {
    let text = read(path).map_err(|error| io::Error::other(format!("{path}: {error}")))?;
    match ast::Module::parse(&text, &Arena::new()) {
        Ok(module) => writeln!(out, "{module:#?}").map(|()| true),
        Err(error) => Err(io::Error::other(error.render(path, &text).trim_end())),
    }
}

/// A file is UTF-8 unless it declares another encoding. Such a file is read as Latin-1, which gets its syntax
/// right wherever ASCII stands for itself.
fn read(path: &str) -> io::Result<String> {
    String::from_utf8(fs::read(path)?).or_else(|error| {
        let text: String = error.as_bytes().iter().copied().map(char::from).collect();
        let declares = |line: &str| line.trim_start().starts_with('#') && line.contains("coding");
        if text.lines().take(2).any(declares) { Ok(text) } else { Err(io::Error::other(error)) }
    })
}
