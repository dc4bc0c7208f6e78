//! Cuts the text of a grammar file into Rust tokens.
//!
//! The compiler could, but inside a macro it tells neither where a token is nor what is wrong with a text.

use std::{ops::Range, rc::Rc};

use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenTree};
use unicode_ident::{is_xid_continue, is_xid_start};

use super::{
    Parsed, Reader,
    names::cannot_be_raw,
    token::{MAX_BRACKETS, Token, to_stream},
};
use crate::{
    diagnostic::Diagnostic,
    location::{File, Location, Place},
};

const MARKS: &str = "+-*/%^!&|=<>@.,;:#$?~";

struct Scanner<'s, 'r> {
    reader: &'s mut Reader<'r>,
    file: &'s Rc<File>,
    span: Span,
    /// Where the current token starts.
    start: usize,
    end: usize,
    /// The tokens so far within the innermost open bracket.
    tokens: Vec<Token>,
    /// Each open bracket, with the tokens before it.
    open: Vec<(usize, Vec<Token>)>,
}

impl Reader<'_> {
    /// Gives every token `span`. Fails where the rest of the file cannot be made sense of.
    pub(super) fn scan(&mut self, file: &Rc<File>, span: Span) -> Parsed<Vec<Token>> {
        let mut scanner =
            Scanner { reader: self, file, span, start: 0, end: 0, tokens: Vec::new(), open: Vec::new() };
        let tokens = scanner.all();
        self.token_count += file.text.len() + 1;
        tokens
    }
}

impl<'s> Scanner<'s, '_> {
    fn all(&mut self) -> Parsed<Vec<Token>> {
        while let Some(first) = self.rest().chars().next() {
            self.start = self.end;
            self.token(first)?;
        }
        match self.open.last() {
            Some(&(at, _)) => {
                self.fail(at..at + 1, "this bracket is never closed", "add the closing bracket")
            }
            None => Ok(std::mem::take(&mut self.tokens)),
        }
    }

    fn token(&mut self, first: char) -> Parsed<()> {
        let rest = self.rest();
        match first {
            _ if first.is_whitespace() => self.advance_while(char::is_whitespace),
            '/' if rest.starts_with("//") => self.line_comment(),
            '/' if rest.starts_with("/*") => self.block_comment()?,
            '(' | '[' | '{' => self.open_bracket()?,
            ')' => self.close_bracket("(", Delimiter::Parenthesis)?,
            ']' => self.close_bracket("[", Delimiter::Bracket)?,
            '}' => self.close_bracket("{", Delimiter::Brace)?,
            '"' => self.string()?,
            '\'' => self.character_or_lifetime()?,
            '0'..='9' => self.number(),
            _ if starts_word(first) => self.word()?,
            _ if MARKS.contains(first) => {
                self.end += 1;
                let joint = self.rest().starts_with(|next| MARKS.contains(next))
                    && !self.rest().starts_with("//")
                    && !self.rest().starts_with("/*");
                self.push(Punct::new(first, if joint { Spacing::Joint } else { Spacing::Alone }));
            }
            _ => {
                let message =
                    format!("the character {first:?} (U+{:04X}) has no meaning here", u32::from(first));
                let help = "text to match goes in straight quotes: \"..\"";
                return self.fail(self.start..self.start + first.len_utf8(), &message, help);
            }
        }
        Ok(())
    }

    fn line_comment(&mut self) {
        self.advance_while(|next| next != '\n');
        let comment = self.current();
        if comment.starts_with("//!") || comment.starts_with("///") && !comment.starts_with("////") {
            self.push_doc(&comment[3..], comment.starts_with("//!"));
        }
    }

    fn block_comment(&mut self) -> Parsed<()> {
        let mut depth = 0_usize;
        loop {
            match self.file.text.as_bytes().get(self.end..self.end + 2) {
                Some(b"/*") => (depth, self.end) = (depth + 1, self.end + 2),
                Some(b"*/") => (depth, self.end) = (depth - 1, self.end + 2),
                Some(_) => self.end += 1,
                None => return self.fail(self.start..self.start + 2, "this comment never ends", "add `*/`"),
            }
            if depth == 0 {
                break;
            }
        }
        let comment = self.current();
        let is_outer_doc = comment.starts_with("/**") && !comment.starts_with("/***") && comment != "/**/";
        if is_outer_doc || comment.starts_with("/*!") {
            self.push_doc(&comment[3..comment.len() - 2], !is_outer_doc);
        }
        Ok(())
    }

    fn push_doc(&mut self, text: &str, is_inner: bool) {
        self.push(Punct::new('#', Spacing::Alone));
        if is_inner {
            self.push(Punct::new('!', Spacing::Alone));
        }
        let outside = std::mem::take(&mut self.tokens);
        self.push(Ident::new("doc", self.span));
        self.push(Punct::new('=', Spacing::Alone));
        self.push(Literal::string(text));
        self.push_group(Delimiter::Bracket, outside);
    }

    fn open_bracket(&mut self) -> Parsed<()> {
        self.end += 1;
        if self.open.len() == MAX_BRACKETS {
            let message = format!("brackets are nested more than {MAX_BRACKETS} deep");
            return self.fail(self.start..self.end, &message, "move the inner part into a rule of its own");
        }
        self.open.push((self.start, std::mem::take(&mut self.tokens)));
        Ok(())
    }

    fn close_bracket(&mut self, opener: &str, delimiter: Delimiter) -> Parsed<()> {
        self.end += 1;
        let Some((opened, outside)) = self.open.pop() else {
            return self.fail(self.start..self.end, "this bracket closes nothing", "remove it");
        };
        if !self.file.text[opened..].starts_with(opener) {
            let closer = Place { file: Rc::clone(self.file), range: self.start..self.end };
            let help = format!("close it before the `{}` at {closer}", self.current());
            return self.fail(opened..opened + 1, "this bracket is never closed", &help);
        }
        self.start = opened;
        self.push_group(delimiter, outside);
        Ok(())
    }

    fn word(&mut self) -> Parsed<()> {
        self.advance_while(is_xid_continue);
        let after_hashes = self.rest().trim_start_matches('#');
        let hashes = self.rest().len() - after_hashes.len();
        match (self.current(), after_hashes.chars().next()) {
            ("r" | "br" | "cr", Some('"')) => return self.raw_string(hashes),
            ("b" | "c", Some('"')) if hashes == 0 => return self.string(),
            ("b", Some('\'')) if hashes == 0 => return self.character(),
            ("r", Some(first)) if hashes == 1 && starts_word(first) => {
                self.end += 1;
                self.advance_while(is_xid_continue);
                let word = &self.current()[2..];
                let new = if cannot_be_raw(word) { Ident::new } else { Ident::new_raw };
                self.push(new(word, self.span));
            }
            (word, _) => self.push(Ident::new(word, self.span)),
        }
        Ok(())
    }

    fn number(&mut self) {
        let digit_follows = |text: &str| text[1..].starts_with(|next: char| next.is_ascii_digit());
        self.advance_while(is_xid_continue);
        let rest = self.rest();
        if rest.starts_with('.') && !rest[1..].starts_with(|next| next == '.' || starts_word(next)) {
            self.end += 1;
            self.advance_while(is_xid_continue);
        }
        let is_decimal =
            |digits: &str| digits.chars().all(|it| it.is_ascii_digit() || matches!(it, '.' | '_'));
        let has_exponent = self.current().strip_suffix(['e', 'E']).is_some_and(is_decimal);
        if has_exponent && self.rest().starts_with(['+', '-']) && digit_follows(self.rest()) {
            self.end += 1;
            self.advance_while(is_xid_continue);
        }
        self.push_literal("this is not a number", "text to match goes in quotes: \"..\"");
    }

    fn string(&mut self) -> Parsed<()> {
        self.advance_past_quotes('"', self.rest())?;
        self.push_literal("this string has an unknown escape", "write a pattern as a raw string: r\"\\d+\"");
        Ok(())
    }

    fn raw_string(&mut self, hashes: usize) -> Parsed<()> {
        let closer = format!("\"{}", "#".repeat(hashes));
        self.end += closer.len();
        let Some(length) = self.rest().find(&closer) else {
            return self.fail(self.start..self.end, "this string never ends", &format!("add `{closer}`"));
        };
        self.end += length + closer.len();
        self.push_literal("this is not a valid raw string", "write it as Rust does: r#\"..\"#");
        Ok(())
    }

    fn character_or_lifetime(&mut self) -> Parsed<()> {
        let name = &self.rest()[1..];
        if name.starts_with(starts_word) && !name.trim_start_matches(is_xid_continue).starts_with('\'') {
            self.end += 1;
            self.push(Punct::new('\'', Spacing::Joint));
            return Ok(());
        }
        self.character()
    }

    fn character(&mut self) -> Parsed<()> {
        self.advance_past_quotes('\'', self.rest().lines().next().unwrap_or_default())?;
        self.push_literal("single quotes hold exactly one character", "put longer text in double quotes");
        Ok(())
    }

    /// `text` starts here, with the opening quote.
    fn advance_past_quotes(&mut self, quote: char, text: &str) -> Parsed<()> {
        let mut escaped = false;
        for (at, character) in text.char_indices().skip(1) {
            if character == quote && !escaped {
                self.end += at + 1;
                return Ok(());
            }
            escaped = character == '\\' && !escaped;
        }
        self.fail(self.start..self.end + 1, "this quote is never closed", &format!("add `{quote}`"))
    }

    /// Takes any suffix too. What Rust would refuse is reported, and goes on as a harmless string.
    fn push_literal(&mut self, message: &str, help: &str) {
        self.advance_while(is_xid_continue);
        let literal = self.current().parse().unwrap_or_else(|_| {
            let location = self.location(self.start..self.end);
            self.reader.report(Diagnostic::error(&location, message).help(help));
            self.reader.malformed.insert(location.order);
            Literal::string("_")
        });
        self.push(literal);
    }

    fn push(&mut self, tree: impl Into<TokenTree>) {
        self.push_with_children(tree.into(), Vec::new());
    }

    fn push_group(&mut self, delimiter: Delimiter, outside: Vec<Token>) {
        let children = std::mem::replace(&mut self.tokens, outside);
        self.push_with_children(Group::new(delimiter, to_stream(&children)).into(), children);
    }

    fn push_with_children(&mut self, mut tree: TokenTree, children: Vec<Token>) {
        tree.set_span(self.span);
        self.tokens.push(Token::new(tree, children, self.location(self.start..self.end)));
    }

    fn rest(&self) -> &'s str {
        &self.file.text[self.end..]
    }

    fn current(&self) -> &'s str {
        &self.file.text[self.start..self.end]
    }

    fn advance_while(&mut self, belongs: impl Fn(char) -> bool) {
        self.end = self.file.text.len() - self.rest().trim_start_matches(belongs).len();
    }

    fn location(&self, range: Range<usize>) -> Location {
        let order = self.reader.token_count + 1 + range.start;
        Location::new(self.span, Some(Place { file: Rc::clone(self.file), range }), order)
    }

    fn fail<T>(&mut self, range: Range<usize>, message: &str, help: &str) -> Parsed<T> {
        let location = self.location(range);
        self.reader.fail(Diagnostic::error(&location, message).help(help))
    }
}

fn starts_word(character: char) -> bool {
    character == '_' || is_xid_start(character)
}
