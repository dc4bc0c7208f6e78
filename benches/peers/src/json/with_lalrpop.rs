use logos::Logos;

use super::Value;

lalrpop_util::lalrpop_mod!(grammar, "/json/grammar.rs");

#[derive(Logos, Debug, Clone)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'i> {
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("null")]
    Null,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number(&'i str),
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    Text(&'i str),
}

pub fn lalrpop(text: &str) -> Value<'_> {
    let tokens = Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    grammar::ValueParser::new().parse(tokens).expect("LALRPOP takes the text")
}

/// Counts the tokens, and parses nothing.
pub fn logos(text: &str) -> usize {
    Token::lexer(text).inspect(|token| assert!(token.is_ok())).count()
}
