//! What the readers of the notations share: comments, sequences, choices, groups, postfix operators, and going on
//! after a mistake.

use std::sync::Arc;

use super::cursor::{Comments, Cursor};
use crate::{
    spec::{Class, Count, Expr, Input, NameId, Spec},
    text::{Place, Report, Source},
};

/// Of groups within one another. Every pass over an expression recurses on it.
pub(super) const MAX_NESTING: usize = 48;
/// Of postfix operators on one part.
pub(super) const MAX_OPERATORS: usize = 3;

pub(super) struct Reader<'s> {
    pub(super) cursor: Cursor<'s>,
    pub(super) spec: Spec,
    comments: Comments,
    depth: usize,
}

impl<'s> Reader<'s> {
    pub(super) fn new(source: &'s Arc<Source>, comments: Comments, input: Input) -> Reader<'s> {
        Reader::adding_to(Spec::new(Place::whole(source), input), source, comments)
    }

    pub(super) fn adding_to(spec: Spec, source: &'s Arc<Source>, comments: Comments) -> Reader<'s> {
        Reader { cursor: Cursor::new(source), spec, comments, depth: 0 }
    }

    /// Skips white space and comments, keeps the comments, and says whether any text is left.
    pub(super) fn skip(&mut self) -> bool {
        let comments = &mut self.spec.comments;
        self.cursor.skip_comments(self.comments, |comment| comments.push(comment))
    }

    /// A cursor at the next thing that is no comment.
    pub(super) fn ahead(&self) -> Cursor<'s> {
        self.cursor.past(self.comments)
    }

    /// Takes `text` if it is the next thing. Otherwise nothing is skipped.
    pub(super) fn eat(&mut self, text: &str) -> bool {
        self.ahead().rest().starts_with(text) && self.skip() && self.cursor.eat(text)
    }

    pub(super) fn expect(&mut self, text: &str) -> Result<(), Report> {
        if self.eat(text) { Ok(()) } else { Err(self.ahead().expected(&format!("`{text}`"))) }
    }

    /// Notes that `expr` is written from `start` to here.
    pub(super) fn written(&mut self, expr: Expr, start: usize) -> Expr {
        self.spec.written_at(expr, self.cursor.since(start))
    }

    pub(super) fn mention(&mut self, name: Place) -> Expr {
        Expr::Name(self.spec.mention(name.text(), name.clone()))
    }

    /// Adds a warning, unless one with the same message has been given.
    pub(super) fn warn_once(&mut self, warning: Report) {
        warn_once(&mut self.spec, warning);
    }

    /// Applies any `?`, `*` and `+` to the operand that began at `start`. A `?` after one makes it lazy, if
    /// the notation `has_lazy` repeats.
    pub(super) fn postfix(&mut self, mut expr: Expr, start: usize, has_lazy: bool) -> Result<Expr, Report> {
        for _ in 0..=MAX_OPERATORS {
            let Some(count) = self.ahead().peek().and_then(Count::of_sign) else { return Ok(expr) };
            self.skip();
            self.cursor.bump();
            let lazy = has_lazy && self.eat("?");
            expr = self.written(expr.repeated(Count { lazy, ..count }), start);
        }
        Err(too_many_operators(self.cursor.since(start)))
    }
}

/// A notation whose alternatives are sequences of parts.
pub(super) trait Notation<'s>: Sized {
    /// What may stand between alternatives.
    const BARS: &'static [&'static str] = &["|"];

    fn reader(&mut self) -> &mut Reader<'s>;

    /// Reads one part with its operators, or gives `None` where the sequence ends. Comments have been skipped.
    fn part(&mut self) -> Result<Option<Expr>, Report>;

    fn sequence(&mut self) -> Result<Expr, Report> {
        let mut parts = Vec::new();
        while self.reader().skip()
            && let Some(part) = self.part()?
        {
            parts.push(part);
        }
        Ok(Expr::sequence(parts))
    }

    fn eat_bar(&mut self) -> bool {
        Self::BARS.iter().any(|bar| self.reader().eat(bar))
    }

    /// Reads the alternatives of a rule.
    fn alternatives(&mut self, head: NameId) -> Result<(), Report> {
        loop {
            let (offset, body) = (self.reader().ahead().at, self.sequence()?);
            self.reader().spec.add_alternative(head, body).offset = Some(offset);
            if !self.eat_bar() {
                return Ok(());
            }
        }
    }

    /// Reads the rest of the group that was opened at `start`.
    fn group(&mut self, start: usize, closing: &str) -> Result<Expr, Report> {
        let reader = self.reader();
        reader.depth += 1;
        if reader.depth > MAX_NESTING {
            return Err(too_deep(reader.cursor.since(start)));
        }
        let mut arms = vec![self.sequence()?];
        while self.eat_bar() {
            arms.push(self.sequence()?);
        }
        let reader = self.reader();
        reader.depth -= 1;
        reader.expect(closing)?;
        Ok(reader.written(Expr::choice(arms), start))
    }

    /// Reads a group, and repeats it.
    fn repeated_group(&mut self, start: usize, closing: &str, count: Count) -> Result<Expr, Report> {
        let element = self.group(start, closing)?;
        Ok(self.reader().written(element.repeated(count), start))
    }

    /// Reads one statement after another. After a mistake it goes on at the next line that `begins` one.
    fn statements(&mut self, statement: fn(&mut Self) -> Result<(), Report>, begins: fn(Cursor<'s>) -> bool) {
        while self.reader().skip() {
            let before = self.reader().cursor.at;
            let Err(report) = statement(self) else { continue };
            let reader = self.reader();
            reader.spec.reports.push(report);
            reader.depth = 0;
            while reader.skip() && (reader.cursor.at == before || !begins(reader.cursor)) {
                reader.cursor.skip_line();
            }
        }
    }
}

pub(super) fn warn_once(spec: &mut Spec, warning: Report) {
    // Looking further back would make a flood of different warnings quadratic.
    const MOST_COMPARED: usize = 200;
    if !spec.reports.iter().rev().take(MOST_COMPARED).any(|earlier| earlier.message == warning.message) {
        spec.reports.push(warning);
    }
}

pub(super) fn too_deep(place: Place) -> Report {
    Report::error(format!("this is nested more than {MAX_NESTING} deep")).at(place)
}

pub(super) fn too_many_operators(place: Place) -> Report {
    Report::error(format!("this part has operators more than {MAX_OPERATORS} deep")).at(place)
}

/// The characters from one code to another, as written at `place`.
pub(super) fn range(low: u32, high: u32, place: Place) -> Result<Class, Report> {
    if low > high {
        Err(Report::error("this range runs backwards").at(place))
    } else {
        Ok(Class::of_codes(low, high))
    }
}
