//! Parses JavaScript (ECMAScript 2022) by the grammar of its specification, with no lexer of its own.
//!
//! ```text
//! cargo run --example javascript -- --tree examples/javascript/sample.js
//! cargo run --release --example javascript -- --check [--module] FILE..
//! ```
//!
//! `--check` prints a line for each file. `--stats` does the same, and adds how many tokens the general loop read.

#[cfg(test)]
mod tests;

use std::fmt::Debug;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::{env, fs};

use earley::Arena;

// Two grammars, since a script has comments that a module lacks.
earley::grammar! {
    #[earley::arena]
    pub mod script { include "examples/javascript/grammar/script.earley"; }
}

earley::grammar! {
    #[earley::arena]
    pub mod module { include "examples/javascript/grammar/module.earley"; }
}

const USAGE: &str =
    "usage: javascript [--module] (--check | --stats) FILE..\n       javascript [--module] --tree FILE";

fn main() -> ExitCode {
    let (options, paths): (Vec<String>, Vec<String>) =
        env::args().skip(1).partition(|word| word.starts_with("--"));
    let is_module = options.iter().any(|option| option == "--module");
    let commands: Vec<&str> =
        options.iter().map(String::as_str).filter(|&option| option != "--module").collect();
    let mut out = BufWriter::new(io::stdout().lock());
    let result = match (&commands[..], &paths[..]) {
        (["--check"], [_, ..]) => check(&paths, is_module, false, &mut out),
        (["--stats"], [_, ..]) => check(&paths, is_module, true, &mut out),
        (["--tree"], [path]) => print_tree(path, is_module, &mut out),
        _ => Err(io::Error::other(USAGE)),
    };
    match result.and_then(|is_ok| out.flush().map(|()| is_ok)) {
        Ok(true) => return ExitCode::SUCCESS,
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => eprintln!("{error}"),
        _ => {}
    }
    ExitCode::FAILURE
}

/// Says whether all the files are valid.
fn check(paths: &[String], is_module: bool, shows_stats: bool, out: &mut impl Write) -> io::Result<bool> {
    // Nothing here recurses through a tree, since an arena is freed as a whole.
    let mut scripts = script::Script::parser().max_depth(usize::MAX);
    let mut modules = module::Module::parser().max_depth(usize::MAX);
    let (mut arena, mut all_are_valid) = (Arena::new(), true);
    for path in paths {
        arena.reset();
        let verdict = read(path).and_then(|text| {
            let parsed = if is_module {
                modules.parse(&text, &arena).map(|_| modules.stats())
            } else {
                scripts.parse(&text, &arena).map(|_| scripts.stats())
            };
            parsed.map_err(io::Error::other)
        });
        all_are_valid &= verdict.is_ok();
        match verdict {
            Ok(stats) if shows_stats => {
                writeln!(out, "{path}: ok, {} tokens in the general loop", stats.general_tokens())?
            }
            Ok(_) => writeln!(out, "{path}: ok")?,
            Err(error) => writeln!(out, "{path}: {}", error.to_string().replace('\n', " "))?,
        }
    }
    Ok(all_are_valid)
}

/// Prints a line for each item at the top level.
fn print_tree(path: &str, is_module: bool, out: &mut impl Write) -> io::Result<bool> {
    fn print_items(items: &[impl Debug], out: &mut impl Write) -> io::Result<()> {
        items.iter().try_for_each(|item| writeln!(out, "{item:?}"))
    }
    let text = read(path).map_err(|error| io::Error::other(format!("{path}: {error}")))?;
    let (arena, rendered) =
        (Arena::new(), |error: earley::Error| io::Error::other(error.render(path, &text)));
    if is_module {
        print_items(module::Module::parse(&text, &arena).map_err(rendered)?.items, out)?;
    } else {
        print_items(script::Script::parse(&text, &arena).map_err(rendered)?.items, out)?;
    }
    Ok(true)
}

/// Like Node.js, reads a byte that is not UTF-8 as U+FFFD.
fn read(path: &str) -> io::Result<String> {
    let text = String::from_utf8(fs::read(path)?);
    Ok(text.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}
