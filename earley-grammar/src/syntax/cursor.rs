//! A place in a run of tokens.

use super::token::Token;
use crate::{diagnostic::Diagnostic, location::Location};

/// The runs of marks that messages show as one, the longer first.
const SIGNS: [&str; 9] = ["::=", "..=", "::", ":=", "->", "<-", "=>", "..", "||"];

/// Copy it to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'t> {
    rest: &'t [Token],
    /// The token before, or the brackets around: what a message about a missing token underlines.
    previous: &'t Location,
}

impl<'t> Cursor<'t> {
    pub fn new(tokens: &'t [Token], around: &'t Location) -> Cursor<'t> {
        Cursor { rest: tokens, previous: around }
    }

    pub fn within(group: &'t Token) -> Cursor<'t> {
        Cursor::new(&group.children, &group.location)
    }

    pub fn rest(self) -> &'t [Token] {
        self.rest
    }

    pub fn is_empty(self) -> bool {
        self.rest.is_empty()
    }

    pub fn peek(self) -> Option<&'t Token> {
        self.rest.first()
    }

    /// The text of the next token, or nothing at the end.
    pub fn text(self) -> &'t str {
        self.peek().map_or("", |token| &token.text)
    }

    pub fn at_word(self) -> bool {
        self.peek().is_some_and(Token::is_word)
    }

    pub fn at_literal(self) -> bool {
        self.peek().is_some_and(Token::is_literal)
    }

    /// Whether a word, an opening bracket, or a run of marks with no space between them comes next.
    pub fn at(self, text: &str) -> bool {
        self.width_of(text).is_some()
    }

    pub fn at_any(self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.at(text))
    }

    fn width_of(self, text: &str) -> Option<usize> {
        let mut wanted = text;
        for (place, token) in self.rest.iter().enumerate() {
            wanted = wanted.strip_prefix(token.text.as_str())?;
            if wanted.is_empty() {
                return Some(place + 1);
            }
            if !token.is_joint() {
                break;
            }
        }
        None
    }

    /// The next token, or at the end the last.
    pub fn location(self) -> &'t Location {
        self.peek().map_or(self.previous, |token| &token.location)
    }

    /// The next token with the marks that are joined to it, as in `::=`.
    pub fn sign(self) -> Cursor<'t> {
        let width = SIGNS.into_iter().find_map(|sign| self.width_of(sign)).unwrap_or(1);
        Cursor::take(&mut { self }, width)
    }

    /// The location of all that is left.
    pub fn extent(self) -> Location {
        self.location().to(self.after(usize::MAX).previous)
    }

    pub fn previous(self) -> &'t Location {
        self.previous
    }

    /// The cursor some tokens further on.
    pub fn after(mut self, count: usize) -> Cursor<'t> {
        self.take(count);
        self
    }

    pub fn bump(&mut self) -> Option<&'t Token> {
        self.take(1).peek()
    }

    /// Steps over `text` if it comes next, and gives its first token.
    pub fn eat(&mut self, text: &str) -> Option<&'t Token> {
        self.take(self.width_of(text)?).peek()
    }

    /// Splits off the next tokens.
    pub fn take(&mut self, count: usize) -> Cursor<'t> {
        let (taken, rest) = self.rest.split_at(count.min(self.rest.len()));
        let front = Cursor { rest: taken, previous: self.previous };
        *self = Cursor { rest, previous: taken.last().map_or(self.previous, |token| &token.location) };
        front
    }

    /// Splits off all before the first place where `stop` holds.
    pub fn take_until(&mut self, mut stop: impl FnMut(Cursor<'t>) -> bool) -> Cursor<'t> {
        let count = (0..self.rest.len()).find(|&count| stop(self.after(count)));
        self.take(count.unwrap_or(self.rest.len()))
    }

    /// The tokens between an earlier cursor and this one.
    pub fn since(self, earlier: Cursor<'t>) -> &'t [Token] {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }

    /// The error for finding something else than `wanted` here.
    pub fn expected(self, wanted: &str) -> Diagnostic {
        let found: String = self.sign().rest.iter().map(|token| token.text.as_str()).collect();
        let message = match found.as_str() {
            "" => format!("expected {wanted} after this"),
            _ => format!("expected {wanted}, found `{found}`"),
        };
        Diagnostic::error(&self.sign().extent(), message)
    }
}
