use logos::Logos;

use super::Program;

lalrpop_util::lalrpop_mod!(grammar, "/statements/grammar.rs");

#[derive(Logos, Debug, Clone)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'i> {
    #[token("let")]
    Let,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("while")]
    While,
    #[token("return")]
    Return,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token(".")]
    Dot,
    #[token("=")]
    Assign,
    #[token("!")]
    Not,
    #[token("||")]
    Or,
    #[token("&&")]
    And,
    #[token("==")]
    Eq,
    #[token("!=")]
    Ne,
    #[token("<=")]
    Le,
    #[token("<")]
    Lt,
    #[token(">=")]
    Ge,
    #[token(">")]
    Gt,
    #[token("+")]
    Add,
    #[token("-")]
    Sub,
    #[token("*")]
    Mul,
    #[token("/")]
    Div,
    #[token("%")]
    Rem,
    #[token("^")]
    Pow,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(u64),
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")]
    Name(&'i str),
}

pub fn lalrpop(text: &str) -> Program<'_> {
    let tokens = Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    grammar::ProgramParser::new().parse(tokens).expect("LALRPOP takes the text")
}

/// Counts the tokens, and parses nothing.
pub fn logos(text: &str) -> usize {
    Token::lexer(text).inspect(|token| assert!(token.is_ok())).count()
}
