//! The rules of `layout` as the manual states them, with a plain stack of indentations.

use std::ops::Range;

use earley_grammar::cfg::Layout;

pub fn is_line_end(character: char) -> bool {
    "\n\r\u{2028}\u{2029}".contains(character)
}

/// What comes before the first token of a line.
#[derive(PartialEq, Eq)]
pub enum Due {
    Tokens(Vec<usize>),
    Error,
}

#[derive(PartialEq, Eq)]
enum Place {
    LineStart,
    FirstToken,
    AfterToken,
}

pub struct Lines<'g> {
    layout: &'g Layout,
    place: Place,
    /// The offset of the current line.
    pub line: usize,
    brackets: usize,
    /// The first is empty.
    open: Vec<String>,
}

impl<'g> Lines<'g> {
    pub fn new(layout: &'g Layout) -> Self {
        Lines { layout, place: Place::LineStart, line: 0, brackets: 0, open: vec![String::new()] }
    }

    pub fn is_at_line_start(&self) -> bool {
        self.place == Place::LineStart
    }

    /// The terminal that a line end gives now, if any.
    pub fn newline(&self) -> Option<usize> {
        (self.place == Place::AfterToken && self.brackets == 0).then_some(self.layout.newline.index())
    }

    pub fn end_line(&mut self) {
        self.place = Place::LineStart;
    }

    pub fn skip(&mut self, text: &str, skip: Range<usize>) {
        if text[skip.clone()].contains(is_line_end) {
            self.line = text[..skip.end].trim_end_matches(|it| !is_line_end(it)).len();
        }
    }

    pub fn read(&mut self, terminal: usize) {
        self.place = Place::AfterToken;
        for (open, close) in &self.layout.except {
            self.brackets += usize::from(open.index() == terminal);
            self.brackets = self.brackets.saturating_sub(usize::from(close.index() == terminal));
        }
    }

    /// What is due if the current line's first token comes now.
    pub fn due(&self, text: &str) -> Due {
        let Some((indent, dedent)) = self.layout.indentation else { return Due::Tokens(Vec::new()) };
        let indentation = self.indentation(text);
        match self.open.iter().rev().position(|open| open == indentation) {
            Some(closed) => Due::Tokens(vec![dedent.index(); closed]),
            None if indentation.starts_with(self.open.last().unwrap()) => Due::Tokens(vec![indent.index()]),
            None => Due::Error,
        }
    }

    /// The current line's first token comes now.
    pub fn begin(&mut self, text: &str) {
        self.place = Place::FirstToken;
        if self.layout.indentation.is_some() {
            let indentation = self.indentation(text);
            self.open.retain(|open| open.len() < indentation.len());
            self.open.push(indentation.into());
        }
    }

    /// The tokens that the end of the text gives.
    pub fn closing(&self) -> Vec<usize> {
        let levels = if self.brackets == 0 { self.open.len() - 1 } else { 0 };
        let dedents = self.layout.indentation.map(|(_, dedent)| vec![dedent.index(); levels]);
        self.newline().into_iter().chain(dedents.into_iter().flatten()).collect()
    }

    /// Whether a terminal, or else the end of input, could be next.
    pub fn allows(&self, terminal: Option<usize>) -> bool {
        let indents = |it| self.layout.indentation.is_some_and(|(a, b)| [a.index(), b.index()].contains(&it));
        match terminal {
            None => self.newline().is_none(),
            Some(it) if it == self.layout.newline.index() => self.newline().is_some(),
            Some(it) => !indents(it) || self.place != Place::AfterToken,
        }
    }

    fn indentation<'t>(&self, text: &'t str) -> &'t str {
        let blanks = text[self.line..].split(|it| !" \t\x0c".contains(it)).next().unwrap();
        blanks.rsplit('\x0c').next().unwrap()
    }
}
