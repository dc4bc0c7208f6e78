//! Backus–Naur form: `<S> ::= <S> "+" <M> | <M>`. A rule runs until the next one begins.
//!
//! Terminals may go without quotes, as in textbooks, but only in a file where all do. Elsewhere a bare
//! `*` or `{` is most likely an operator of some extended form, and must not pass for text.

use std::sync::Arc;

use earley_grammar::cfg::{Matcher, Symbol};

use super::{
    cursor::{ARROWS, Cursor, closing_quotes},
    draft::Draft,
    skip_blanks,
};
use crate::{
    grammar::{Reading, Written},
    text::{EPSILONS, Failure, Place, Report, Severity, Source, is_blank},
};

struct Reader<'s> {
    cursor: Cursor<'s>,
    draft: Draft,
    first_bare: Option<Place>,
    has_quotes: bool,
}

pub(super) fn read(source: &Arc<Source>) -> Result<Written, Failure> {
    let mut reader =
        Reader { cursor: Cursor::new(source), draft: Draft::default(), first_bare: None, has_quotes: false };
    while reader.cursor.skip_to_content() {
        if let Err(report) = reader.rule() {
            reader.draft.reports.push(report);
            reader.skip_to_next_rule();
        }
    }
    let mut draft = reader.draft;
    if let Some(bare) = reader.first_bare.filter(|_| reader.has_quotes) {
        let report = Report::error(format!("`{}` is neither a <name> nor in quotes", bare.text())).at(bare);
        draft.reports.push(report.help("plain BNF has no groups, options or repeats: write them as rules"));
    }
    draft.report_undefined(Severity::Error);
    let reading = reading_for(draft.cfg.terminals.iter().map(|terminal| &terminal.matcher));
    if reading == Reading::Lexer {
        draft.cfg.skips.push(skip_blanks());
    }
    draft.finish(source, reading)
}

impl Reader<'_> {
    fn rule(&mut self) -> Result<(), Report> {
        let name = name(&mut self.cursor).ok_or_else(|| self.cursor.expected("a <name> to begin a rule"))?;
        if !eat_arrow(&mut self.cursor) {
            return Err(self.cursor.expected("`::=`"));
        }
        let head = self.draft.define(&spelling(&name), name);
        let mut body = Vec::new();
        while self.cursor.skip_to_content() && !begins_rule(self.cursor) {
            if self.cursor.eat("|") {
                self.draft.cfg.add_rule(head, std::mem::take(&mut body));
            } else {
                body.extend(self.symbol()?);
            }
        }
        self.draft.cfg.add_rule(head, body);
        Ok(())
    }

    fn skip_to_next_rule(&mut self) {
        self.cursor.skip_line();
        while self.cursor.skip_to_content() && !begins_rule(self.cursor) {
            self.cursor.skip_line();
        }
    }

    /// `None` is the empty text.
    fn symbol(&mut self) -> Result<Option<Symbol>, Report> {
        let start = self.cursor.at;
        if let Some(name) = name(&mut self.cursor) {
            return Ok(Some(Symbol::Nonterminal(self.draft.mention(&spelling(&name), name))));
        }
        let text = match self.cursor.bump().and_then(closing_quotes) {
            Some(closing) => self.string(start, closing)?,
            None => self.bare_word(start)?,
        };
        Ok((!text.is_empty()).then(|| self.draft.literal(&text, self.cursor.since(start))))
    }

    fn bare_word(&mut self, start: usize) -> Result<String, Report> {
        self.cursor.take_while(|c| !is_blank(c) && !matches!(c, '<' | '|'));
        let word = self.cursor.since(start);
        match word.text() {
            "::=" => Err(Report::error("`::=` must follow the <name> that it defines").at(word)),
            text if text.trim_matches(EPSILONS).is_empty() => Ok(String::new()),
            text => {
                self.first_bare.get_or_insert_with(|| word.clone());
                Ok(text.into())
            }
        }
    }

    fn string(&mut self, start: usize, closing: &[char]) -> Result<String, Report> {
        self.has_quotes = true;
        let mut text = String::new();
        while !self.cursor.at_line_end() {
            match self.cursor.bump() {
                Some('\\') => text.push(self.escape(closing)),
                Some(c) if closing.contains(&c) => return Ok(text),
                other => text.extend(other),
            }
        }
        Err(self.cursor.unclosed(start, "string"))
    }

    /// What a backslash stands for, with what follows it. `"\"` is the backslash itself.
    fn escape(&mut self, closing: &[char]) -> char {
        let mut ahead = self.cursor;
        let escaped = match ahead.bump() {
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            Some('\\') => '\\',
            Some(c) if closing.contains(&c) && ahead.peek().is_some_and(|c| !is_blank(c) && c != '|') => c,
            _ => return '\\',
        };
        self.cursor = ahead;
        escaped
    }
}

/// Reads `<name>`, or nothing.
fn name(cursor: &mut Cursor) -> Option<Place> {
    let mut ahead = *cursor;
    let found = ahead.eat_any(&["<", "⟨"])
        && ahead.take_while(|c| !"<>⟨⟩|\n".contains(c)).contains(char::is_alphanumeric)
        && ahead.eat_any(&[">", "⟩"]);
    found.then(|| ahead.since(std::mem::replace(cursor, ahead).at))
}

/// Without its brackets, and with single spaces.
fn spelling(name: &Place) -> String {
    let words = name.text().split(|c| is_blank(c) || "<>⟨⟩".contains(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn eat_arrow(cursor: &mut Cursor) -> bool {
    cursor.take_while(is_blank);
    cursor.eat_any(&["::=", "⩴"]) || cursor.eat_any(&ARROWS)
}

fn begins_rule(mut cursor: Cursor) -> bool {
    name(&mut cursor).is_some() && eat_arrow(&mut cursor)
}

/// White space may stand between terminals, unless the grammar spells it out. The lexer serves where
/// taking the longest terminal loses no sentence.
fn reading_for<'a>(matchers: impl Iterator<Item = &'a Matcher>) -> Reading {
    let mut texts: Vec<&str> = matchers
        .filter_map(|matcher| if let Matcher::Literal { text, .. } = matcher { Some(&**text) } else { None })
        .collect();
    texts.sort_unstable();
    if texts.iter().any(|text| text.starts_with(is_blank) || text.ends_with(is_blank)) {
        Reading::Characters
    } else if texts.iter().any(|text| text.contains(is_blank) || can_be_cut(text, &texts)) {
        Reading::SpacedCharacters
    } else {
        Reading::Lexer
    }
}

/// Whether `text` might be a shorter terminal and the start of others, as `ab` is `a` and some of `bc`.
fn can_be_cut(text: &str, sorted: &[&str]) -> bool {
    const LONGEST_EXAMINED: usize = 200;
    if text.len() > LONGEST_EXAMINED {
        return true;
    }
    let first_from = |text: &str| sorted.get(sorted.partition_point(|&other| other < text));
    let after_a_terminal = |text| cuts(text).filter(|(head, _)| sorted.binary_search(head).is_ok());
    after_a_terminal(text).any(|(_, rest)| {
        first_from(rest).is_some_and(|other| other.starts_with(rest))
            || after_a_terminal(rest).next().is_some()
    })
}

fn cuts(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.char_indices().skip(1).map(|(at, _)| text.split_at(at))
}
