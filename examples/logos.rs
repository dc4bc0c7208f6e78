//! Parses `extern` tokens from a lexer that you already have, here one made by logos.
//!
//! ```text
//! cargo run --example logos -- 'width = 0x40; area = width * (width - 1);'
//! ```

use std::env;
use std::process::ExitCode;

use logos::Logos;

#[derive(Logos, Debug, Clone, PartialEq)]
#[logos(error = Mistake, skip r"\s+")]
enum Token<'i> {
    #[token("=")]
    Assign,
    #[token(";")]
    Semicolon,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[regex("[a-z]+")]
    Name(&'i str),
    #[regex("[0-9]+", |lexer| number(lexer.slice(), 10))]
    #[regex("0x[0-9a-f]+", |lexer| number(&lexer.slice()[2..], 16))]
    Number(u64),
}

#[derive(Debug, Default, Clone, PartialEq)]
enum Mistake {
    #[default]
    UnknownCharacter,
    NumberTooLarge,
}

fn number(digits: &str, radix: u32) -> Result<u64, Mistake> {
    u64::from_str_radix(digits, radix).map_err(|_| Mistake::NumberTooLarge)
}

earley::grammar! {
    mod ast {
        extern Token<'i> {
            "=" = Token::Assign, ";" = Token::Semicolon, "(" = Token::Open, ")" = Token::Close,
            "+" = Token::Plus, "-" = Token::Minus, "*" = Token::Star,
            Name: &'i str = Token::Name(name) => name,
            Number: u64 = Token::Number(number) => number,
        }

        pub struct Program = Assignment*;
        struct Assignment = name:Name "=" value:Expr ";";

        enum Expr {
            Name,
            Number,
            _ = "(" Expr ")",
            #[left(1)] Add = Expr "+" Expr,
            #[left(1)] Subtract = Expr "-" Expr,
            #[left(2)] Multiply = Expr "*" Expr,
        }
    }
}

/// The parser takes any iterator of tokens with their ranges, which is what `spanned` gives.
fn parse(text: &str) -> Result<ast::Program<'_>, earley::Error> {
    ast::Program::parse(Token::lexer(text).spanned())
}

fn main() -> ExitCode {
    let text = env::args().skip(1).collect::<Vec<_>>().join(" ");
    match parse(&text) {
        Ok(program) => println!("{program:#?}"),
        Err(error) => {
            eprintln!("{}", error.render("input", &text).trim_end());
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use earley::ErrorKind;

    use super::parse;

    #[test]
    fn tokens_bring_their_values() {
        let program = parse("a = 0x10 - b * 2;").unwrap();
        assert_eq!(
            format!("{:?}", program.0[0].value),
            r#"Subtract(Number(16), Multiply(Name("b"), Number(2)))"#
        );
    }

    #[test]
    fn a_mistake_of_the_lexer_is_an_invalid_token() {
        let error = parse("a = 99999999999999999999;").unwrap_err();
        assert_eq!((error.kind(), error.span().start), (ErrorKind::Invalid, 4));
        assert!(error.to_string().contains("NumberTooLarge"), "{error}");
    }
}
