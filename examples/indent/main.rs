//! Parses a language whose blocks are shown by indentation, with `layout`.
//!
//! ```text
//! cargo run --example indent -- examples/indent/sample.txt
//! ```

#[cfg(test)]
mod tests;

use std::process::ExitCode;
use std::{env, fs, io};

earley::grammar! {
    pub mod ast {
        // A line end is skipped like any space. `layout` then says what it means.
        skip r"\s+|#[^\r\n]*";
        #[earley::joins]
        skip r"\\\r?\n";
        layout Newline, Indent, Dedent except "(" ")";

        #[reserved]
        token Name = "[a-zA-Z_][a-zA-Z0-9_]*";
        token Number: u64 = "[0-9]+";

        pub struct Program = Statement*;

        rule Block: Vec<Statement<'i>> { ":" Newline Indent Statement+ Dedent }

        enum Statement {
            Def = "def" name:Name "(" parameters:(Name ** ",") ")" body:Block,
            If = "if" arms:((Expr Block) ++ "elif") otherwise:("else" Block)?,
            While = "while" test:Expr body:Block,
            Return = "return" Expr? Newline,
            Assign = Name "=" Expr Newline,
            Evaluate = Expr Newline,
        }

        enum Expr {
            Name,
            Number,
            Call = Name "(" (Expr ** ",") ")",
            _ = "(" Expr ")",
            #[nonassoc(1)] Equal = Expr "==" Expr,
            #[nonassoc(1)] Less = Expr "<" Expr,
            #[left(2)]     Add = Expr "+" Expr,
            #[left(2)]     Subtract = Expr "-" Expr,
            #[left(3)]     Multiply = Expr "*" Expr,
            #[right(4)]    Negate = "-" Expr,
        }
    }
}

fn main() -> io::Result<ExitCode> {
    let (name, text) = match env::args().nth(1) {
        Some(path) => (path.clone(), fs::read_to_string(path)?),
        None => ("input".to_owned(), io::read_to_string(io::stdin())?),
    };
    match ast::Program::parse(&text) {
        Ok(program) => println!("{program:#?}"),
        Err(error) => {
            eprintln!("{}", error.render(&name, &text).trim_end());
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}
