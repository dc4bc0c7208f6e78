//! Parses SQL's `SELECT`, and prints the tree.
//!
//! ```text
//! cargo run --example sql -- "select name, count(*) from users group by 1 order by 2 desc"
//! ```

mod grammar;
#[cfg(test)]
mod tests;

use std::process::ExitCode;
use std::{env, io};

use grammar::sql::Script;

fn main() -> io::Result<ExitCode> {
    let text = match env::args().nth(1) {
        Some(text) => text,
        None => io::read_to_string(io::stdin())?,
    };
    match Script::parse(&text) {
        Ok(script) => println!("{script:#?}"),
        Err(error) => {
            eprintln!("{}", error.render("query", &text).trim_end());
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}
