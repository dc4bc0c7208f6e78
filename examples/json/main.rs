//! Reads JSON from a file or from standard input, and prints it back on one line.
//!
//! ```text
//! echo '{"name": "caf\u00e9", "open": true}' | cargo run --example json
//! ```

mod grammar;
mod strings;
#[cfg(test)]
mod tests;

use std::{
    env, fmt, fs,
    io::{self, Write},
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
    match io::stdout().write_all(format!("{value}\n").as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("error: cannot write: {error}"))
        }
        _ => Ok(()),
    }
}

fn main() -> ExitCode {
    match run(env::args_os().nth(1).map(PathBuf::from)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
