//! A position in a grammar's text, whose lines end in LF.

use std::sync::Arc;

use crate::text::{Place, Report, Source, escape::visible, is_blank};

/// The arrows of a rule, as typed and as printed in textbooks.
pub(super) const ARROWS: [&str; 5] = ["->", "→", "⟶", "–>", "−>"];

/// How a notation writes comments.
#[derive(Clone, Copy)]
pub(super) struct Comments {
    /// Each begins a comment that ends with its line.
    pub(super) line: &'static [&'static str],
    /// The opening and closing marks of the others.
    pub(super) block: &'static [(&'static str, &'static str)],
    /// Whether one block comment can hold another.
    pub(super) nest: bool,
    /// Picks lines that are no part of the grammar, such as the header of a page.
    pub(super) is_noise: fn(&str) -> bool,
}

impl Comments {
    pub(super) const HASH: Comments = Comments { line: &["#"], block: &[], nest: false, is_noise: |_| false };
    pub(super) const C: Comments = Comments { line: &["//"], block: &[("/*", "*/")], ..Comments::HASH };
}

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

    /// The rest of the line, or of a very long line its beginning.
    pub(super) fn line(&self) -> &'s str {
        const LONGEST: usize = 400;
        let rest = self.rest();
        let end = (LONGEST..rest.len()).find(|&at| rest.is_char_boundary(at)).unwrap_or(rest.len());
        &rest[..rest[..end].find('\n').unwrap_or(end)]
    }

    /// How many blanks stand before it on its line, if nothing else does.
    pub(super) fn indentation(&self) -> Option<usize> {
        let before = &self.source.text[..self.at];
        let content = before.trim_end_matches(|c| c != '\n' && is_blank(c));
        (content.is_empty() || content.ends_with('\n')).then_some(before.len() - content.len())
    }

    /// Takes a name that begins with a letter or `_`, and goes on with those, digits and what `more` picks.
    pub(super) fn name(&mut self, more: impl Fn(char) -> bool) -> Option<Place> {
        let start = self.at;
        self.peek().filter(|&c| c.is_alphabetic() || c == '_')?;
        self.take_while(|c| c.is_alphanumeric() || c == '_' || more(c));
        Some(self.since(start))
    }

    /// Takes letters, digits and `_`, and each `-` that stands between them.
    pub(super) fn word(&mut self) -> &'s str {
        let (start, is_letter) = (*self, |c: char| c.is_alphanumeric() || c == '_');
        while !self.take_while(is_letter).is_empty()
            && self.rest().strip_prefix('-').is_some_and(|rest| rest.starts_with(is_letter))
        {
            self.bump();
        }
        &start.rest()[..self.at - start.at]
    }

    /// Takes a number of at most `most` digits. One that is too large becomes `u32::MAX`.
    pub(super) fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let length = self.rest().chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let digits = &self.rest()[..length];
        self.at += length;
        (length > 0).then(|| u32::from_str_radix(digits, radix).unwrap_or(u32::MAX))
    }

    /// Takes a string that has no escapes and ends on its line, if one begins here.
    pub(super) fn plain_string(&mut self) -> Result<Option<&'s str>, Report> {
        let start = self.at;
        let Some(closing) = self.peek().and_then(closing_quotes) else { return Ok(None) };
        self.bump();
        let text = self.take_while(|c| c != '\n' && !closing.contains(&c));
        if self.at_line_end() {
            return Err(self.unclosed(start, "string"));
        }
        self.bump();
        Ok(Some(text))
    }

    /// After a backslash, takes one of C's escapes for a character: `n`, `x41`, `u00e9`, `u{1F600}` and the like.
    pub(super) fn escaped_code(&mut self) -> Option<u32> {
        let mut ahead = *self;
        let code = match ahead.bump()? {
            'u' | 'x' if ahead.eat("{") => ahead.number(16, 8).filter(|_| ahead.eat("}")),
            letter @ ('x' | 'u' | 'U') => {
                let (length, start) = (
                    if letter == 'x' {
                        2
                    } else if letter == 'u' {
                        4
                    } else {
                        8
                    },
                    ahead.at,
                );
                ahead.number(16, length).filter(|_| ahead.at - start == length)
            }
            'n' => Some(10),
            'r' => Some(13),
            't' => Some(9),
            _ => None,
        };
        code.inspect(|_| *self = ahead)
    }

    /// Skips code in brackets, with its strings and comments. The cursor is on the `opening` one.
    pub(super) fn skip_code(&mut self, opening: char, closing: char) -> Result<Place, Report> {
        let (start, mut depth) = (*self, 0_usize);
        while self.skip_comments(Comments::C, |_| ()) {
            match self.bump() {
                Some(c) if c == opening => depth += 1,
                Some(c) if c == closing && depth == 1 => return Ok(self.since(start.at)),
                Some(c) if c == closing => depth -= 1,
                Some(quote @ ('"' | '\'')) => self.skip_literal(quote),
                _ => {}
            }
        }
        Err(Cursor { at: start.at + 1, ..start }.unclosed(start.at, "bracket"))
    }

    /// A quote that its line does not close begins nothing, like that of a lifetime in Rust.
    fn skip_literal(&mut self, quote: char) {
        let mut chars = self.line().char_indices();
        while let Some((at, c)) = chars.next() {
            if c == quote {
                self.at += at + 1;
                return;
            } else if c == '\\' {
                chars.next();
            }
        }
    }

    /// Skips white space and `#` comments, and says whether any text is left.
    pub(super) fn skip_to_content(&mut self) -> bool {
        self.skip_comments(Comments::HASH, |_| ())
    }

    /// Skips white space and comments, hands each comment to `keep`, and says whether any text is left.
    pub(super) fn skip_comments(&mut self, comments: Comments, mut keep: impl FnMut(Place)) -> bool {
        loop {
            if self.take_while(is_blank).contains('\n') && (comments.is_noise)(self.line()) {
                self.skip_line();
            } else if let Some(comment) = self.comment(comments) {
                keep(comment);
            } else {
                return self.peek().is_some();
            }
        }
    }

    /// A cursor after any white space and comments.
    pub(super) fn past(mut self, comments: Comments) -> Cursor<'s> {
        self.skip_comments(comments, |_| ());
        self
    }

    /// Takes a comment, and gives what stands between its marks. One that is never closed ends the text.
    pub(super) fn comment(&mut self, comments: Comments) -> Option<Place> {
        if self.eat_any(comments.line) {
            let start = self.at;
            self.skip_line();
            return Some(self.since(start));
        }
        let (opening, closing) = comments.block.iter().find(|(opening, _)| self.eat(opening))?;
        let (start, mut depth) = (self.at, 1_usize);
        loop {
            let inside = self.since(start);
            if self.eat(closing) {
                depth -= 1;
            } else if comments.nest && self.eat(opening) {
                depth += 1;
            } else if self.bump().is_none() {
                depth = 0;
            }
            if depth == 0 {
                return Some(inside);
            }
        }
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
