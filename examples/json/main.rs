//! Reads JSON from a file or from standard input, and prints it back on one line.
//!
//! ```text
//! echo '{"name": "caf\u00e9", "open": true}' | cargo run --example json
//! ```

mod strings;
#[cfg(test)]
mod tests;

use std::{
    borrow::Cow,
    env, fmt, fs,
    io::{self, Write},
    path::PathBuf,
    process::ExitCode,
};

use json::Value;
use strings::{Quoted, unescape};

earley::grammar! {
    mod json {
        skip r"[ \t\r\n]+";
        #[name("a string")]
        token Str: Cow<'i, str> = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""# =>? unescape;
        // Kept as text, so that no digit is lost. `token Num: f64` would convert it.
        #[name("a number")]
        token Num = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

        pub enum Value {
            Null = "null",
            Bool,
            Num,
            Str,
            Array = "[" Value ** "," "]",
            Object = "{" (Str ":" Value) ** "," "}",
        }

        rule Bool: bool {
            "true" => true,
            "false" => false,
        }
    }
}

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
