//! Reads JSON from a file or from standard input, and prints it back on one line.
//!
//! ```text
//! echo '{"name": "caf\u00e9", "open": true}' | cargo run --example json
//! ```
//!
//! With `--lines`, standard input holds one value after another, each on any number of lines. Each is printed as soon as it
//! ends, and memory follows the longest.

mod grammar;
mod strings;
#[cfg(test)]
mod tests;

use std::{
    env, fmt, fs,
    io::{self, Read, Write},
    path::PathBuf,
    process::ExitCode,
};

use grammar::json::Value;
use strings::Quoted;

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |place| if place == 0 { "" } else { "," };
        match self {
            Value::Null => f.write_str("null"),
            Value::Bool(truth) => truth.fmt(f),
            Value::Num(digits) => f.write_str(digits),
            Value::Str(text) => Quoted(text).fmt(f),
            Value::Array(values) => {
                f.write_str("[")?;
                for (place, value) in values.iter().enumerate() {
                    write!(f, "{}{value}", comma(place))?;
                }
                f.write_str("]")
            }
            Value::Object(members) => {
                f.write_str("{")?;
                for (place, (key, value)) in members.iter().enumerate() {
                    write!(f, "{}{}:{value}", comma(place), Quoted(key))?;
                }
                f.write_str("}")
            }
        }
    }
}

fn run(path: Option<PathBuf>) -> Result<(), String> {
    let (name, text) = match path {
        Some(path) => (path.display().to_string(), fs::read_to_string(path)),
        None => ("<stdin>".into(), io::read_to_string(io::stdin())),
    };
    let text = text.map_err(|error| format!("error: cannot read {name}: {error}"))?;
    let value = Value::parse(&text).map_err(|error| error.render(&name, &text))?;
    print(&value, &mut io::stdout()).map(drop)
}

fn run_lines(input: impl Read, out: &mut impl Write) -> Result<(), String> {
    let mut records = Value::parser().records(input);
    while let Some(value) = records.next().map_err(|error| format!("error: <stdin>:{error}"))?
        && print(&value, out)?
    {}
    Ok(())
}

/// Says whether anyone still reads the output.
fn print(value: &Value<'_>, out: &mut impl Write) -> Result<bool, String> {
    match out.write_all(format!("{value}\n").as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write: {error}"))
        }
        outcome => Ok(outcome.is_ok()),
    }
}

fn main() -> ExitCode {
    let outcome = match env::args_os().nth(1) {
        Some(flag) if flag == "--lines" => run_lines(io::stdin(), &mut io::stdout()),
        path => run(path.map(PathBuf::from)),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
