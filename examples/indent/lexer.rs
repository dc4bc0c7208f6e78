//! Reads tokens with logos, and turns the layout of the lines into `Newline`, `Indent` and `Dedent`.
//!
//! Blank lines, comments and line breaks within parentheses have no bearing on the layout.

use std::ops::Range;

use logos::Logos;

#[derive(Logos, Debug, Clone, PartialEq)]
#[logos(error = Mistake, skip r"[ \t]+", skip(r"#[^\r\n]*", allow_greedy = true))]
pub enum Token<'i> {
    #[token("def")]
    Def,
    #[token("if")]
    If,
    #[token("elif")]
    Elif,
    #[token("else")]
    Else,
    #[token("while")]
    While,
    #[token("return")]
    Return,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("=")]
    Assign,
    #[token("==")]
    Equal,
    #[token("<")]
    Less,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")]
    Name(&'i str),
    #[regex("[0-9]+", |lexer| lexer.slice().parse().map_err(|_| Mistake::NumberTooLarge))]
    Number(u64),
    #[regex(r"\r\n|\r|\n")]
    Newline,
    Indent,
    Dedent,
}

#[derive(Debug, Default, Clone, PartialEq)]
pub enum Mistake {
    #[default]
    UnknownCharacter,
    NumberTooLarge,
    IndentationMatchesNoBlock,
}

type Spanned<'i> = (Result<Token<'i>, Mistake>, Range<usize>);

pub fn tokens(text: &str) -> Vec<Spanned<'_>> {
    let mut layout = Layout { tokens: Vec::new(), margins: Vec::new() };
    let (mut parentheses, mut line_start) = (0_usize, Some(0));
    for (token, span) in Token::lexer(text).spanned() {
        if token == Ok(Token::Newline) {
            if parentheses == 0 && line_start.replace(span.end).is_none() {
                layout.tokens.push((token, span));
            }
            continue;
        }
        if let Some(start) = line_start.take() {
            layout.move_to(&text[start..span.start], span.start);
        }
        match token {
            Ok(Token::Open) => parentheses += 1,
            Ok(Token::Close) => parentheses = parentheses.saturating_sub(1),
            _ => {}
        }
        layout.tokens.push((token, span));
    }
    if line_start.is_none() {
        layout.tokens.push((Ok(Token::Newline), text.len()..text.len()));
    }
    layout.move_to("", text.len());
    layout.tokens
}

struct Layout<'i> {
    tokens: Vec<Spanned<'i>>,
    /// The indentation of each open block. Each begins with the one before, so a tab needs no width.
    margins: Vec<&'i str>,
}

impl<'i> Layout<'i> {
    /// Opens or closes blocks for a line whose first token is at `offset`.
    fn move_to(&mut self, margin: &'i str, offset: usize) {
        let mut push = |token| self.tokens.push((token, offset..offset));
        let open = self.margins.len();
        self.margins.retain(|outer| margin.starts_with(outer));
        let closed = open - self.margins.len();
        if margin == self.margins.last().copied().unwrap_or("") {
            (0..closed).for_each(|_| push(Ok(Token::Dedent)));
        } else if closed == 0 {
            push(Ok(Token::Indent));
            self.margins.push(margin);
        } else {
            push(Err(Mistake::IndentationMatchesNoBlock));
        }
    }
}
