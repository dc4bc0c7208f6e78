//! A position in a grammar's text, whose lines end in LF.

use std::sync::Arc;

use crate::text::{Place, Report, Source, escape::visible, is_blank};

/// The arrows of a rule, as typed and as printed in textbooks.
pub(super) const ARROWS: [&str; 5] = ["->", "→", "⟶", "–>", "−>"];

#[derive(Clone, Copy)]
pub(super) struct Cursor<'s> {
    source: &'s Arc<Source>,
    pub(super) at: usize,
}

impl<'s> Cursor<'s> {
    pub(super) fn new(source: &'s Arc<Source>) -> Cursor<'s> {
        Cursor { source, at: 0 }
    }

    pub(super) fn rest(&self) -> &'s str {
        &self.source.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn bump(&mut self) -> Option<char> {
        self.peek().inspect(|c| self.at += c.len_utf8())
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub(super) fn eat_any(&mut self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.eat(text))
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub(super) fn at_line_end(&self) -> bool {
        matches!(self.peek(), None | Some('\n'))
    }

    pub(super) fn skip_line(&mut self) {
        self.take_while(|c| c != '\n');
    }

    /// Stays on the line.
    pub(super) fn skip_spaces(&mut self) {
        self.take_while(|c| c != '\n' && is_blank(c));
    }

    /// Skips white space and `#` comments, and says whether any text is left.
    pub(super) fn skip_to_content(&mut self) -> bool {
        self.take_while(is_blank);
        while self.eat("#") {
            self.skip_line();
            self.take_while(is_blank);
        }
        self.peek().is_some()
    }

    /// The text from `start` to here.
    pub(super) fn since(&self, start: usize) -> Place {
        Place::new(self.source, start..self.at)
    }

    /// An error on the next character.
    pub(super) fn expected(mut self, what: &str) -> Report {
        let start = self.at;
        let found = match self.bump() {
            None => "the end of the file".into(),
            Some('\n') => "the end of the line".into(),
            Some(c) => format!("`{}`", visible(&c.to_string())),
        };
        Report::error(format!("expected {what}, found {found}")).at(self.since(start))
    }

    /// An error on what was opened at `start`.
    pub(super) fn unclosed(&self, start: usize, what: &str) -> Report {
        Report::error(format!("this {what} is never closed")).at(self.since(start))
    }
}

/// The quotes that can close a string which `opening` begins. Word processors curl them.
pub(super) fn closing_quotes(opening: char) -> Option<&'static [char]> {
    match opening {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '“' | '”' | '„' => Some(&['”', '“']),
        '‘' | '’' => Some(&['’']),
        _ => None,
    }
}
