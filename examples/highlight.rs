//! Colours a Python file in the terminal, however broken it is. It reads a file or standard input.
//!
//! ```text
//! cargo run --release --all-features --example highlight -- examples/python/sample.txt
//! ```
//!
//! Each leaf of the syntax tree gets a colour from its kind and its place, so `match` is a keyword only where it
//! begins a statement, and the code within an f-string is coloured as code.

#[path = "python/checks.rs"]
mod checks;

use std::{
    env, fs,
    io::{self, Write},
};

use earley::SyntaxNode;

earley::grammar! {
    #[earley::arena]
    mod ast {
        include "examples/python/python.earley";
    }
}

/// The parameters of the terminal's escape sequence.
fn style(leaf: SyntaxNode<'_, '_>) -> Option<&'static str> {
    let parent = leaf.parent()?;
    Some(match (leaf.kind(), parent.kind()) {
        _ if parent.is_error() => "4;31",
        ("Comment", _) => "90",
        ("Integer" | "Float" | "Imaginary", _) => "36",
        ("Text" | "Bytes" | "FormatPrefix" | "RawFormatPrefix", _) | (_, "FormatBody" | "Characters") => "32",
        ("Name", "Stmt::Function" | "Stmt::Class") => "1;34",
        (literal, _) if literal.starts_with('"') && leaf.text().starts_with(char::is_alphabetic) => "35",
        _ => return None,
    })
}

fn highlight(text: &str) -> String {
    let syntax = ast::Module::parser().syntax(text);
    let colour = |leaf: SyntaxNode<'_, '_>| match style(leaf).filter(|_| !leaf.text().is_empty()) {
        Some(style) => format!("\x1b[{style}m{}\x1b[0m", leaf.text()),
        None => leaf.text().to_owned(),
    };
    syntax.leaves().map(colour).collect()
}

fn main() -> io::Result<()> {
    let text = env::args().nth(1).map_or_else(|| io::read_to_string(io::stdin()), fs::read_to_string)?;
    match io::stdout().write_all(highlight(&text).as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

#[test]
fn colours_by_kind_and_place_and_keeps_broken_text() {
    let plain = |text| highlight(text).replace("\x1b[0m", ">").replace("\x1b[", "<");
    assert_eq!(plain("def f(): match = 1 # one"), "<35mdef> <1;34mf>(): match = <36m1> <90m# one>");
    assert_eq!(plain("f'a{1}'"), "<32mf><32m'><32ma>{<36m1>}<32m'>");
    assert_eq!(plain("x = [1 $, 2"), "x = [<36m1> <4;31m$>, <36m2>");
}
