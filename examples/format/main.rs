//! A formatter that keeps every comment in place. It reads a file or standard input.
//!
//! ```text
//! cargo run --example format -- examples/format/sample.txt
//! ```
//!
//! It writes the leaves of the syntax tree again, all but the white space, and chooses only what goes between
//! them. So it cannot lose a token or a comment.

mod grammar;
#[cfg(test)]
mod tests;

use std::{env, fs, io, process::ExitCode};

use earley::{Syntax, SyntaxNode};
use grammar::language::File;

fn format(syntax: &Syntax<'_>) -> String {
    let (mut out, mut depth) = (String::new(), 0);
    // The last leaf that was written, the last token, and the line ends in the source since that leaf.
    let (mut previous, mut last_token, mut line_ends) = (None, "", 0);
    for leaf in syntax.leaves().filter(|leaf| !leaf.text().is_empty()) {
        if leaf.kind() == "skip" {
            line_ends += leaf.text().matches('\n').count();
            continue;
        }
        depth -= usize::from(leaf.text() == "}");
        if let Some(previous) = previous {
            let is_between_statements = matches!(last_token, "" | ";" | "{" | "}");
            if starts_line(previous, leaf, is_between_statements, line_ends) {
                let keeps_blank_line = line_ends > 1 && previous.text() != "{" && leaf.text() != "}";
                out += if keeps_blank_line { "\n\n" } else { "\n" };
                out += &"    ".repeat(depth + usize::from(!is_between_statements));
            } else if needs_space(previous, leaf) {
                out += " ";
            }
        }
        out += leaf.text();
        depth += usize::from(leaf.text() == "{");
        (previous, last_token, line_ends) =
            (Some(leaf), if leaf.is_skip() { last_token } else { leaf.text() }, 0);
    }
    if out.is_empty() { out } else { out + "\n" }
}

/// A comment that began a line still does, and one that followed code on its line still does.
fn starts_line(
    previous: SyntaxNode,
    leaf: SyntaxNode,
    is_between_statements: bool,
    line_ends: usize,
) -> bool {
    match (previous.kind(), leaf.text()) {
        ("LineComment", _) => true,
        _ if leaf.is_skip() => line_ends > 0,
        (r#""{""#, "}") | (r#""}""#, "else") => false,
        _ => is_between_statements,
    }
}

fn needs_space(previous: SyntaxNode, leaf: SyntaxNode) -> bool {
    let is_in = |node: SyntaxNode, kind| node.parent().is_some_and(|parent| parent.kind() == kind);
    match (previous.text(), leaf.text()) {
        _ if leaf.is_skip() => true,
        ("(", _) | (_, ")" | "," | ";") | ("{", "}") => false,
        ("-", _) if is_in(previous, "Expr::Negate") => false,
        // Parentheses around an expression are the alternative `_`, whose kind is the bare `Expr`.
        (_, "(") => is_in(leaf, "Expr"),
        _ => true,
    }
}

fn main() -> io::Result<ExitCode> {
    let (name, text) = match env::args().nth(1) {
        Some(path) => (path.clone(), fs::read_to_string(path)?),
        None => ("<stdin>".into(), io::read_to_string(io::stdin())?),
    };
    let syntax = File::parser().syntax(&text);
    if syntax.errors().is_empty() {
        print!("{}", format(&syntax));
        return Ok(ExitCode::SUCCESS);
    }
    syntax.errors().iter().for_each(|error| eprintln!("{}", error.render(&name, &text)));
    Ok(ExitCode::FAILURE)
}
