//! From the text of a `.ne` file to its statements. JavaScript is skipped.

use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;

use super::{MAX_NESTING, characters, too_deep};
use crate::{
    formats::cursor::{ARROWS, Cursor},
    text::{EPSILONS, Place, Report, Source},
};

pub(super) enum Statement {
    Rule(Definition),
    Include { path: String, builtin: bool, place: Place },
}

/// A rule, or with parameters a macro.
pub(super) struct Definition {
    pub(super) name: Place,
    pub(super) parameters: Vec<Place>,
    pub(super) alternatives: Vec<Sequence>,
}

pub(super) type Sequence = Vec<Part>;

pub(super) struct Part {
    pub(super) kind: Kind,
    pub(super) place: Place,
}

pub(super) enum Kind {
    /// The place is the name.
    Name,
    /// The place is the name, after a `$`.
    Parameter,
    Call(Place, Vec<Sequence>),
    Text {
        text: String,
        ignore_case: bool,
    },
    Class(ClassUnicode),
    Group(Vec<Sequence>),
    Optional(Box<Part>),
    Repeat {
        element: Box<Part>,
        at_least_once: bool,
    },
}

impl Definition {
    /// The rules and macros that it uses.
    pub(super) fn names(&self) -> Vec<&str> {
        let mut names = Vec::new();
        let mut parts: Vec<&Part> = self.alternatives.iter().flatten().collect();
        while let Some(Part { kind, place }) = parts.pop() {
            match kind {
                Kind::Name => names.push(place.text()),
                Kind::Call(name, arguments) => {
                    names.push(name.text());
                    parts.extend(arguments.iter().flatten());
                }
                Kind::Group(alternatives) => parts.extend(alternatives.iter().flatten()),
                Kind::Optional(element) | Kind::Repeat { element, .. } => parts.push(element),
                Kind::Parameter | Kind::Text { .. } | Kind::Class(_) => {}
            }
        }
        names
    }
}

struct Reader<'s> {
    cursor: Cursor<'s>,
}

pub(super) fn read(source: &Arc<Source>) -> Result<Vec<Statement>, Report> {
    let mut reader = Reader { cursor: Cursor::new(source) };
    let mut statements = Vec::new();
    while reader.cursor.skip_to_content() {
        if reader.cursor.peek() == Some('@') {
            statements.extend(reader.directive()?);
        } else if !reader.cursor.eat(";") {
            statements.push(Statement::Rule(reader.definition()?));
        }
    }
    Ok(statements)
}

impl Reader<'_> {
    fn word(&mut self) -> Option<Place> {
        let start = self.cursor.at;
        let word = self.cursor.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '?' | '+'));
        (!word.is_empty()).then(|| self.cursor.since(start))
    }

    /// Says whether there was any.
    fn skip_script(&mut self) -> Result<bool, Report> {
        let start = self.cursor.at;
        if !self.cursor.eat("{%") {
            return Ok(false);
        }
        let length = self.cursor.rest().find("%}").ok_or_else(|| self.cursor.unclosed(start, "`{%`"))?;
        self.cursor.at += length + "%}".len();
        Ok(true)
    }

    fn directive(&mut self) -> Result<Option<Statement>, Report> {
        let start = self.cursor.at;
        self.cursor.bump();
        if self.skip_script()? {
            return Ok(None);
        }
        let name = self.word().ok_or_else(|| self.cursor.expected("a directive, such as `@include`"))?;
        self.cursor.skip_to_content();
        match name.text() {
            "lexer" => Err(needs_javascript("`@lexer`", name)),
            directive @ ("include" | "builtin") => {
                let path = characters::string(&mut self.cursor)?;
                let place = self.cursor.since(start);
                Ok(Some(Statement::Include { path, builtin: directive == "builtin", place }))
            }
            _ => self.word().map(|_| None).ok_or_else(|| self.cursor.expected("the directive's value")),
        }
    }

    /// A name, perhaps parameters, and an arrow.
    fn head(&mut self) -> Result<(Place, Vec<Place>), Report> {
        let name = self.word().ok_or_else(|| self.cursor.expected("a name to begin a rule"))?;
        let mut parameters = Vec::new();
        if self.cursor.eat("[") {
            while parameters.is_empty() || self.cursor.eat(",") {
                self.cursor.skip_to_content();
                parameters.push(self.word().ok_or_else(|| self.cursor.expected("a parameter's name"))?);
                self.cursor.skip_to_content();
            }
            self.close("]", "`,` or `]`")?;
        }
        self.cursor.skip_to_content();
        let mut ahead = self.cursor;
        if !ahead.take_while(|c| matches!(c, '-' | '=')).is_empty() && ahead.eat(">") {
            self.cursor = ahead;
        } else if !self.cursor.eat_any(&ARROWS) {
            return Err(self.cursor.expected("`->`"));
        }
        Ok((name, parameters))
    }

    fn close(&mut self, bracket: &str, expected: &str) -> Result<(), Report> {
        if self.cursor.eat(bracket) { Ok(()) } else { Err(self.cursor.expected(expected)) }
    }

    fn definition(&mut self) -> Result<Definition, Report> {
        let (name, parameters) = self.head()?;
        Ok(Definition { name, parameters, alternatives: self.separated("|", 0)? })
    }

    fn separated(&mut self, separator: &str, depth: usize) -> Result<Vec<Sequence>, Report> {
        if depth > MAX_NESTING {
            return Err(too_deep(self.cursor.since(self.cursor.at - 1)));
        }
        let mut sequences = vec![self.sequence(depth)?];
        while self.cursor.eat(separator) {
            sequences.push(self.sequence(depth)?);
        }
        Ok(sequences)
    }

    fn sequence(&mut self, depth: usize) -> Result<Sequence, Report> {
        let mut parts = Vec::new();
        while self.cursor.skip_to_content() && !self.sequence_ends() {
            if !self.skip_script()? {
                parts.push(self.part(depth)?);
            }
        }
        Ok(parts)
    }

    fn sequence_ends(&self) -> bool {
        self.cursor.rest().starts_with(['|', ')', ']', ',', ';', '@'])
            || Reader { cursor: self.cursor }.head().is_ok()
    }

    fn part(&mut self, depth: usize) -> Result<Part, Report> {
        let start = self.cursor.at;
        let mut part = Part { kind: self.operand(depth)?, place: self.cursor.since(start) };
        for _ in depth..=MAX_NESTING {
            self.cursor.skip_to_content();
            let kind = if self.cursor.eat(":?") {
                Kind::Optional(Box::new(part))
            } else if self.cursor.eat(":*") {
                Kind::Repeat { element: Box::new(part), at_least_once: false }
            } else if self.cursor.eat(":+") {
                Kind::Repeat { element: Box::new(part), at_least_once: true }
            } else {
                return Ok(part);
            };
            part = Part { kind, place: self.cursor.since(start) };
        }
        Err(too_deep(part.place))
    }

    fn operand(&mut self, depth: usize) -> Result<Kind, Report> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            Some('"' | '“') => {
                let text = characters::string(&mut self.cursor)?;
                let ignore_case =
                    Reader { cursor: self.cursor }.word().is_some_and(|word| word.text() == "i");
                Ok(Kind::Text { text, ignore_case: ignore_case && self.cursor.eat("i") })
            }
            _ if self.cursor.eat("`") => {
                let text = self.cursor.take_while(|c| c != '`').to_owned();
                let is_closed = self.cursor.eat("`");
                let kind = Kind::Text { text, ignore_case: false };
                if is_closed { Ok(kind) } else { Err(self.cursor.unclosed(start, "string")) }
            }
            Some('[' | '.') => characters::class(&mut self.cursor).map(Kind::Class),
            _ if self.cursor.eat("(") => {
                let alternatives = self.separated("|", depth + 1)?;
                self.close(")", "`)`").map(|()| Kind::Group(alternatives))
            }
            _ if self.cursor.eat("$") => {
                self.word().map(|_| Kind::Parameter).ok_or_else(|| self.cursor.expected("a parameter's name"))
            }
            _ if self.cursor.eat("%") => {
                self.word();
                Err(needs_javascript("a `%` token", self.cursor.since(start)))
            }
            _ => self.name_or_call(depth),
        }
    }

    fn name_or_call(&mut self, depth: usize) -> Result<Kind, Report> {
        let expected = "a name, a \"string\", a [class] or a (group)";
        let name = self.word().ok_or_else(|| self.cursor.expected(expected))?;
        if self.cursor.eat("[") {
            let arguments = self.separated(",", depth + 1)?;
            self.close("]", "`,` or `]`").map(|()| Kind::Call(name, arguments))
        } else if name.text() == "null" || name.text().trim_matches(EPSILONS).is_empty() {
            Ok(Kind::Text { text: String::new(), ignore_case: false })
        } else {
            Ok(Kind::Name)
        }
    }
}

fn needs_javascript(what: &str, place: Place) -> Report {
    let report = Report::error(format!("{what} cannot run without JavaScript")).at(place);
    report.help("the workbench matches character by character: use strings and classes")
}
