//! Parses preprocessed C, with no lexer hack.
//!
//! ```text
//! gcc -E hello.c > hello.i
//! cargo run --example c -- --functions hello.i
//! cargo run --example c -- --tree hello.i
//! ```

mod syntax;
#[cfg(test)]
mod tests;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::{env, fs};

use syntax::ast::TranslationUnit;

type Print = fn(&TranslationUnit<'_>, &mut dyn Write) -> io::Result<()>;

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let result = match &arguments[..] {
        [flag, path] if flag == "--functions" => run(path, print_functions),
        [flag, path] if flag == "--tree" => run(path, |unit, out| writeln!(out, "{unit:#?}")),
        _ => Err("usage: c --functions FILE\n       c --tree FILE".to_owned()),
    };
    if let Err(message) = result {
        eprintln!("{}", message.trim_end());
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run(path: &str, print: Print) -> Result<(), String> {
    let bytes = fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    // C's strings and comments may hold any bytes.
    let text = String::from_utf8_lossy(&bytes);
    let unit = syntax::parse(&text).map_err(|error| error.render(path, &text))?;
    let mut out = BufWriter::new(io::stdout().lock());
    match print(&unit, &mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(()),
    }
}

fn print_functions(unit: &TranslationUnit<'_>, out: &mut dyn Write) -> io::Result<()> {
    unit.functions().try_for_each(|name| writeln!(out, "{name}"))
}
