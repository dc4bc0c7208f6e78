//! Builds the alternatives of one rule from its pieces.

use super::{
    scan::{Kind, Piece, Rule},
    signs::is_whole_alternative,
};
use crate::{
    formats::reader::{MAX_NESTING, MAX_OPERATORS, range, too_deep, too_many_operators, warn_once},
    spec::{Class, Count, Expr, NameId, Spec},
    text::{Place, Report},
};

struct Builder<'a> {
    pieces: &'a [Piece],
    is_notation: &'a [bool],
    has_quotes: bool,
    spec: &'a mut Spec,
    /// The next piece.
    at: usize,
}

pub(super) fn build(
    rule: &Rule,
    head: NameId,
    is_notation: &[bool],
    has_quotes: bool,
    spec: &mut Spec,
) -> Result<(), Report> {
    let mut builder = Builder { pieces: &rule.body, is_notation, has_quotes, spec, at: 0 };
    let mut alternatives = builder.alternatives(0)?;
    if let Some(stray) = rule.body.get(builder.at) {
        return Err(Report::error("this bracket closes nothing")
            .at(stray.place.clone())
            .help("if it is text, put it in quotes"));
    }
    // Some people put a bar before each alternative. If all the others are recursive, an empty one is needed.
    if let Some(bar) = rule.body.first().filter(|first| first.kind == Kind::Bar && first.begins_line) {
        let is_layout = alternatives.len() > 2
            && !alternatives[1..].iter().all(|(body, _)| body.names().any(|id| id == head));
        let meaning =
            if is_layout { "only begin the first alternative" } else { "follow an empty alternative" };
        alternatives.drain(..usize::from(is_layout));
        builder.warn(&bar.place, format!("this bar is taken to {meaning}"), "write `ε` for the empty text");
    }
    for (body, offset) in alternatives {
        spec.add_alternative(head, body).offset = offset;
    }
    Ok(())
}

impl Builder<'_> {
    fn kind(&self, ahead: usize) -> Option<&Kind> {
        self.pieces.get(self.at + ahead).map(|piece| &piece.kind)
    }

    /// The next piece, if it is a sign of the notation.
    fn notation(&self) -> Option<char> {
        if let Kind::Sign(sign) = self.kind(0)? { self.is_notation[self.at].then_some(*sign) } else { None }
    }

    /// From the piece `first` to the last that was taken.
    fn since(&self, first: usize) -> Place {
        let first = &self.pieces[first].place;
        first.part(0..self.pieces[self.at - 1].place.range.end - first.range.start)
    }

    fn warn(&mut self, place: &Place, message: String, help: &str) {
        warn_once(self.spec, Report::warning(message).at(place.clone()).help(help));
    }

    /// Each with its offset in the file.
    fn alternatives(&mut self, depth: usize) -> Result<Vec<(Expr, Option<usize>)>, Report> {
        let mut alternatives = Vec::new();
        loop {
            let offset = self.pieces.get(self.at).map(|piece| piece.place.range.start);
            let mut parts = Vec::new();
            while self.kind(0).is_some_and(|kind| *kind != Kind::Bar || self.is_double_bar())
                && !matches!(self.notation(), Some(')' | ']' | '}'))
            {
                parts.push(self.part(depth)?);
            }
            alternatives.push((Expr::sequence(parts), offset));
            if self.kind(0) != Some(&Kind::Bar) {
                return Ok(alternatives);
            }
            self.at += 1;
        }
    }

    /// Where terminals have no quotes, `||` is an operator of the language far more often than an empty alternative.
    fn is_double_bar(&self) -> bool {
        !self.has_quotes
            && [self.kind(0), self.kind(1)] == [Some(&Kind::Bar); 2]
            && self.pieces[self.at + 1].is_tight
    }

    fn part(&mut self, depth: usize) -> Result<Expr, Report> {
        let first = self.at;
        let mut expr = self.operand(depth)?;
        for _ in 0..=MAX_OPERATORS {
            expr = self.spec.written_at(expr, self.since(first));
            let is_ellipsis = self.kind(0) == Some(&Kind::Ellipsis) && self.repeats(&expr);
            let counted = if let Some(Kind::Count(count)) = self.kind(0) { Some(*count) } else { None };
            let Some(count) =
                self.notation().and_then(Count::of_sign).or(counted).or(is_ellipsis.then_some(Count::PLUS))
            else {
                return Ok(expr);
            };
            self.at += 1;
            if is_ellipsis {
                self.warn(
                    &self.since(self.at - 1),
                    "`...` is taken as a repeat of the part before it".into(),
                    "if it is text, put it in quotes",
                );
            }
            expr = match expr {
                // `{x}+` and `{x}*` say how often the braces repeat.
                Expr::Repeat(element, Count::STAR) if self.pieces[self.at - 2].kind == Kind::Sign('}') => {
                    element.repeated(count)
                }
                operand => operand.repeated(count),
            };
        }
        Err(too_many_operators(self.since(first)))
    }

    /// Whether the ellipsis that comes next repeats `operand`, as in SQL's standard. Two dots are Pascal's operator.
    fn repeats(&self, operand: &Expr) -> bool {
        let ends = self.kind(1).is_none_or(|next| matches!(next, Kind::Bar | Kind::Sign(']' | '}' | ')')));
        self.pieces[self.at].place.text() != ".."
            && (self.has_quotes || ends && !matches!(operand, Expr::Text { .. }))
    }

    fn operand(&mut self, depth: usize) -> Result<Expr, Report> {
        let (first, piece) = (self.at, &self.pieces[self.at]);
        if let Some(class) = self.range()? {
            return Ok(Expr::class(class));
        }
        let notation = self.notation();
        self.at += 1;
        match (&piece.kind, notation) {
            (Kind::Name(name), _) => Ok(Expr::Name(self.spec.mention(name, piece.place.clone()))),
            (Kind::Quoted(text), _) => Ok(Expr::text(text, false)),
            (Kind::Class(class), _) => Ok(Expr::class(class.clone())),
            (Kind::Prose, _) => {
                self.warn(
                    &piece.place,
                    "prose cannot be run, so this matches nothing".into(),
                    "replace it with the rule that it describes",
                );
                Ok(Expr::NOTHING)
            }
            (_, Some('(')) => self.group(first, ')', depth),
            (_, Some('[')) => Ok(self.group(first, ']', depth)?.repeated(Count::OPTION)),
            (_, Some('{')) => Ok(self.group(first, '}', depth)?.repeated(Count::STAR)),
            (_, Some(sign)) => {
                let error = Report::error(format!("`{sign}` must follow the part that it repeats"))
                    .at(piece.place.clone());
                Err(error.help("if it is text, put it in quotes"))
            }
            (_, None) => Ok(self.bare_terminal(first)),
        }
    }

    fn group(&mut self, first: usize, closing: char, depth: usize) -> Result<Expr, Report> {
        let opening = self.pieces[first].place.clone();
        if depth == MAX_NESTING {
            return Err(too_deep(opening));
        }
        let arms = self.alternatives(depth + 1)?;
        if self.notation() != Some(closing) {
            return Err(Report::error("this bracket is never closed")
                .at(opening)
                .help("if it is text, put it in quotes"));
        }
        self.at += 1;
        Ok(Expr::choice(arms.into_iter().map(|(arm, _)| arm)))
    }

    /// Words and signs that touch one another are one terminal.
    fn bare_terminal(&mut self, first: usize) -> Expr {
        let is_text = |at: usize| {
            matches!(self.pieces[at].kind, Kind::Word | Kind::Sign(_) | Kind::Ellipsis)
                && !self.is_notation[at]
        };
        let kind = &self.pieces[first].kind;
        self.at += usize::from(*kind == Kind::Bar);
        // A `<` begins a terminal, since it might have begun a name.
        while self.pieces.get(self.at).is_some_and(|next| next.is_tight && next.kind != Kind::Sign('<'))
            && is_text(self.at)
        {
            self.at += 1;
        }
        let place = self.since(first);
        let (message, help) = match kind {
            Kind::Bar => (
                "`||` is taken as a terminal, not as an empty alternative".into(),
                "write `| ε |` for the empty text",
            ),
            Kind::Ellipsis if place.text() != ".." => {
                ("`...` is taken as a terminal here".into(), "a range has one character on each side")
            }
            Kind::Sign(_) if self.has_quotes => {
                (format!("`{}` has no quotes, and is taken as a terminal", place.text()), "put it in quotes")
            }
            _ => return Expr::text(place.text(), false),
        };
        self.warn(&place, message, help);
        Expr::text(place.text(), false)
    }

    /// Takes `a ... z`, `a | ... | z`, `"a" - "z"`, or `a-z` as a whole alternative.
    fn range(&mut self) -> Result<Option<Class>, Report> {
        let first = self.at;
        let chars: Vec<char> = self.pieces[first].place.text().chars().take(4).collect();
        let (low, high, length) = match (&chars[..], self.kind(1)) {
            (&[low, '-', high], _)
                if self.kind(0) == Some(&Kind::Word)
                    && low < high
                    && is_whole_alternative(self.pieces, first, first) =>
            {
                self.warn(
                    &self.pieces[first].place.clone(),
                    format!("`{low}-{high}` is taken as a range"),
                    "if it is text, put it in quotes",
                );
                (Some(low), Some(high), 1)
            }
            (_, Some(Kind::Sign('-'))) if matches!(self.kind(0), Some(Kind::Quoted(_) | Kind::Class(_))) => {
                (self.character(0), self.character(2), 3)
            }
            _ => {
                let ellipsis = 1 + usize::from(self.kind(1) == Some(&Kind::Bar));
                if self.kind(ellipsis) != Some(&Kind::Ellipsis) {
                    return Ok(None);
                }
                let last = ellipsis + 1 + usize::from(self.kind(ellipsis + 1) == Some(&Kind::Bar));
                (self.character(0), self.character(last), last + 1)
            }
        };
        let (Some(low), Some(high)) = (low, high) else { return Ok(None) };
        let is_range = self.has_quotes || (low.is_alphanumeric() && high.is_alphanumeric());
        if !is_range {
            return Ok(None);
        }
        self.at += length;
        range(low.into(), high.into(), self.since(first)).map(Some)
    }

    /// The one character of a piece.
    fn character(&self, ahead: usize) -> Option<char> {
        match self.kind(ahead)? {
            Kind::Quoted(text) => text.parse().ok(),
            Kind::Class(class) => class.only(),
            Kind::Word => self.pieces[self.at + ahead].place.text().parse().ok(),
            _ => None,
        }
    }
}
