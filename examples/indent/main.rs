//! Parses a language whose blocks are shown by indentation, with `extern` tokens from logos.
//!
//! ```text
//! cargo run --example indent -- examples/indent/sample.txt
//! ```

mod lexer;
#[cfg(test)]
mod tests;

use std::process::ExitCode;
use std::{env, fs, io};

use lexer::Token;

earley::grammar! {
    pub mod ast {
        extern Token<'i> {
            "def" = Token::Def, "if" = Token::If, "elif" = Token::Elif, "else" = Token::Else,
            "while" = Token::While, "return" = Token::Return,
            "(" = Token::Open, ")" = Token::Close, "," = Token::Comma, ":" = Token::Colon, "=" = Token::Assign,
            "==" = Token::Equal, "<" = Token::Less, "+" = Token::Plus, "-" = Token::Minus, "*" = Token::Star,
            Name: &'i str = Token::Name(name) => name,
            Number: u64 = Token::Number(number) => number,
            Newline = Token::Newline,
            Indent = Token::Indent,
            Dedent = Token::Dedent,
        }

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

fn parse(text: &str) -> Result<ast::Program<'_>, earley::Error> {
    ast::Program::parse(lexer::tokens(text))
}

fn main() -> io::Result<ExitCode> {
    let (name, text) = match env::args().nth(1) {
        Some(path) => (path.clone(), fs::read_to_string(path)?),
        None => ("input".to_owned(), io::read_to_string(io::stdin())?),
    };
    match parse(&text) {
        Ok(program) => println!("{program:#?}"),
        Err(error) => {
            eprintln!("{}", error.render(&name, &text).trim_end());
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}
