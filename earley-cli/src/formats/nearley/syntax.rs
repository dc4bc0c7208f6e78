//! From the text of a `.ne` file to its statements. JavaScript is skipped.

use std::sync::Arc;

use super::{MAX_NESTING, characters, too_deep};
use crate::{
    formats::{
        cursor::{ARROWS, Comments, Cursor},
        reader::warn_once,
    },
    spec::{Class, Count, Spec},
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
    Class(Class),
    Group(Vec<Sequence>),
    Repeat(Box<Part>, Count),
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
                Kind::Repeat(element, _) => parts.push(element),
                Kind::Parameter | Kind::Text { .. } | Kind::Class(_) => {}
            }
        }
        names
    }
}

struct Reader<'s> {
    cursor: Cursor<'s>,
    comments: Vec<Place>,
    warnings: Vec<Report>,
}

/// Adds the comments and warnings to `spec`.
pub(super) fn read(source: &Arc<Source>, spec: &mut Spec) -> Result<Vec<Statement>, Report> {
    let mut reader = Reader::at(Cursor::new(source));
    let mut statements = Vec::new();
    while reader.skip() {
        if reader.cursor.peek() == Some('@') {
            statements.extend(reader.directive()?);
        } else if !reader.cursor.eat(";") {
            statements.push(Statement::Rule(reader.definition()?));
        }
    }
    spec.comments.append(&mut reader.comments);
    reader.warnings.into_iter().for_each(|warning| warn_once(spec, warning));
    Ok(statements)
}

impl<'s> Reader<'s> {
    fn at(cursor: Cursor<'s>) -> Reader<'s> {
        Reader { cursor, comments: Vec::new(), warnings: Vec::new() }
    }

    /// Skips white space and comments, and says whether any text is left.
    fn skip(&mut self) -> bool {
        self.cursor.skip_comments(Comments::HASH, |comment| self.comments.push(comment))
    }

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
        if can_reject(&self.cursor.rest()[..length]) {
            let warning =
                Report::warning("a postprocessor cannot be run, so what it would `reject` is accepted");
            self.warnings.push(warning.at(self.cursor.since(start)));
        }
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
        self.skip();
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
                self.skip();
                parameters.push(self.word().ok_or_else(|| self.cursor.expected("a parameter's name"))?);
                self.skip();
            }
            self.close("]", "`,` or `]`")?;
        }
        self.skip();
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
        while self.skip() && !self.sequence_ends() {
            if !self.skip_script()? {
                parts.push(self.part(depth)?);
            }
        }
        Ok(parts)
    }

    fn sequence_ends(&self) -> bool {
        self.cursor.rest().starts_with(['|', ')', ']', ',', ';', '@'])
            || Reader::at(self.cursor).head().is_ok()
    }

    fn part(&mut self, depth: usize) -> Result<Part, Report> {
        let start = self.cursor.at;
        let mut part = Part { kind: self.operand(depth)?, place: self.cursor.since(start) };
        for _ in depth..=MAX_NESTING {
            self.skip();
            let operators = [(":?", Count::OPTION), (":*", Count::STAR), (":+", Count::PLUS)];
            let Some((_, count)) = operators.into_iter().find(|(sign, _)| self.cursor.eat(sign)) else {
                return Ok(part);
            };
            part = Part { kind: Kind::Repeat(Box::new(part), count), place: self.cursor.since(start) };
        }
        Err(too_deep(part.place))
    }

    fn operand(&mut self, depth: usize) -> Result<Kind, Report> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            Some('"' | '“') => {
                let text = characters::string(&mut self.cursor)?;
                Ok(self.text(text))
            }
            _ if self.cursor.eat("`") => {
                let text = self.cursor.take_while(|c| c != '`').to_owned();
                if self.cursor.eat("`") {
                    Ok(self.text(text))
                } else {
                    Err(self.cursor.unclosed(start, "string"))
                }
            }
            Some('[' | '.') => {
                let class = characters::class(&mut self.cursor, |_| None)?;
                self.warnings.extend(characters::doubt_surrogates(self.cursor.since(start)));
                Ok(Kind::Class(class))
            }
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

    /// A string, and any `i` after it.
    fn text(&mut self, text: String) -> Kind {
        let ignore_case = Reader::at(self.cursor).word().is_some_and(|word| word.text() == "i");
        Kind::Text { text, ignore_case: ignore_case && self.cursor.eat("i") }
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

/// Whether some function in a script has a third parameter, by which nearley lets it reject a parse.
fn can_reject(script: &str) -> bool {
    let is_third_parameter = |rest: &str| {
        rest.split_once(')').is_some_and(|(inside, after)| {
            inside.split(',').count() == 3
                && (after.trim_start().starts_with("=>") || after.trim_start().starts_with('{'))
        })
    };
    script.contains("reject") || script.split('(').skip(1).any(is_third_parameter)
}

fn needs_javascript(what: &str, place: Place) -> Report {
    let report = Report::error(format!("{what} cannot run without JavaScript")).at(place);
    report.help("the workbench matches character by character: use strings and classes")
}
