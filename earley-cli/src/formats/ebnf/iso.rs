//! The EBNF of ISO 14977, matched character by character: `list = item, {",", item};`.

use std::sync::Arc;

use super::doubt_escapes;
use crate::{
    formats::{
        cursor::{Comments, Cursor},
        reader::{Notation, Reader, range},
    },
    spec::{Count, Expr, Input, Kind, Spec},
    text::{Place, Report, Source, is_blank},
};

pub(super) const COMMENTS: Comments =
    Comments { line: &[], block: &[("(*", "*)")], nest: true, ..Comments::HASH };

const BRACKETS: [(&str, &str, Count); 4] = [
    ("[", "]", Count::OPTION),
    ("(/", "/)", Count::OPTION),
    ("{", "}", Count::STAR),
    ("(:", ":)", Count::STAR),
];

struct Iso<'s> {
    reader: Reader<'s>,
    has_commas: bool,
}

/// Also says whether the file is certainly in this notation, even if it has mistakes.
pub(super) fn read(source: &Arc<Source>) -> (Spec, bool) {
    let mut iso = Iso { reader: Reader::new(source, COMMENTS, Input::Characters), has_commas: false };
    iso.statements(Iso::rule, begins_rule);
    let mut spec = iso.reader.spec;
    // In Wirth's notation, which has no commas, `a b` is two names.
    let undefined = spec.definitions.iter().filter(|definition| definition.kind == Kind::Undefined);
    let run_together =
        undefined.filter(|it| it.name.split(' ').all(|word| spec.find_defined(word).is_some()));
    let errors: Vec<_> = run_together
        .map(|it| Report::error("expected `,` between these names").at(it.place.clone()))
        .collect();
    spec.reports.extend(errors);
    (spec, iso.has_commas)
}

/// A name may be several words. It is given with single spaces.
fn name(cursor: &mut Cursor) -> Option<(String, Place)> {
    let (start, mut words) = (cursor.at, Vec::new());
    let mut ahead = *cursor;
    while ahead.peek().is_some_and(|c| c.is_alphabetic() || c == '_' || c.is_numeric() && !words.is_empty()) {
        words.push(ahead.word());
        *cursor = ahead;
        ahead.take_while(is_blank);
    }
    (!words.is_empty()).then(|| (words.join(" "), cursor.since(start)))
}

pub(super) fn begins_rule(mut cursor: Cursor) -> bool {
    name(&mut cursor).is_some() && cursor.past(COMMENTS).peek() == Some('=')
}

impl<'s> Notation<'s> for Iso<'s> {
    fn reader(&mut self) -> &mut Reader<'s> {
        &mut self.reader
    }

    fn eat_bar(&mut self) -> bool {
        !self.reader.ahead().rest().starts_with("/)")
            && ["|", "/", "!"].iter().any(|bar| self.reader.eat(bar))
    }

    fn part(&mut self) -> Result<Option<Expr>, Report> {
        let start = self.reader.cursor.at;
        let mut term = self.factor()?;
        if self.reader.eat("-") {
            term = match (term, self.factor()?) {
                (Expr::Repeat(element, Count::STAR), excluded) if excluded == Expr::EMPTY => {
                    element.repeated(Count::PLUS)
                }
                (kept, excluded) => kept.except(excluded),
            };
        }
        Ok(Some(self.reader.written(term, start)))
    }

    fn sequence(&mut self) -> Result<Expr, Report> {
        let mut terms = Vec::new();
        loop {
            self.reader.skip();
            terms.extend(self.part()?);
            if !self.reader.eat(",") {
                return Ok(Expr::sequence(terms));
            }
            self.has_commas = true;
        }
    }
}

impl Iso<'_> {
    fn rule(&mut self) -> Result<(), Report> {
        let cursor = &mut self.reader.cursor;
        let (name, place) = name(cursor).ok_or_else(|| cursor.expected("a name to begin a rule"))?;
        self.reader.expect("=")?;
        let head = self.reader.spec.define(&name, Kind::Rule, place);
        self.alternatives(head)?;
        if self.reader.eat(";") || self.reader.eat(".") {
            Ok(())
        } else {
            Err(self.reader.ahead().expected("`,`, `|` or `;`"))
        }
    }

    fn factor(&mut self) -> Result<Expr, Report> {
        self.reader.skip();
        let start = self.reader.cursor.at;
        let Some(times) = self.reader.cursor.number(10, usize::MAX) else { return self.primary() };
        self.reader.expect("*")?;
        let element = self.primary()?;
        Ok(self.reader.written(element.repeated(Count::new(times, Some(times))), start))
    }

    fn primary(&mut self) -> Result<Expr, Report> {
        self.reader.skip();
        let cursor = &mut self.reader.cursor;
        let start = cursor.at;
        if let Some((_, closing, count)) = BRACKETS.iter().find(|(opening, ..)| cursor.eat(opening)) {
            self.repeated_group(start, closing, *count)
        } else if cursor.eat("(") {
            self.group(start, ")")
        } else if cursor.eat("?") {
            self.special_sequence(start)
        } else if let Some(text) = cursor.plain_string()? {
            self.string_or_range(text, start)
        } else {
            Ok(name(cursor)
                .map_or(Expr::EMPTY, |(name, place)| Expr::Name(self.reader.spec.mention(&name, place))))
        }
    }

    /// The standard has no ranges, but `"a" .. "z"` and `"a" | ... | "z"` can mean nothing else.
    fn string_or_range(&mut self, text: &str, start: usize) -> Result<Expr, Report> {
        let place = self.reader.cursor.since(start);
        doubt_escapes(&mut self.reader, place);
        let mut ahead = self.reader.ahead();
        let has_bars = ahead.eat("|");
        ahead = ahead.past(COMMENTS);
        let mut expr = Expr::text(text, false);
        if ahead.eat_any(&["...", "…", ".."]) {
            ahead = ahead.past(COMMENTS);
            ahead.eat(if has_bars { "|" } else { "" });
            ahead = ahead.past(COMMENTS);
            let ends = [Some(text), ahead.plain_string()?].map(|end| end?.parse::<char>().ok());
            let [Some(low), Some(high)] = ends else {
                return Err(Report::error("a range needs one character at each end").at(ahead.since(start)));
            };
            self.reader.cursor = ahead;
            expr = Expr::class(range(low.into(), high.into(), ahead.since(start))?);
        }
        Ok(self.reader.written(expr, start))
    }

    fn special_sequence(&mut self, start: usize) -> Result<Expr, Report> {
        let cursor = &mut self.reader.cursor;
        let opened = *cursor;
        cursor.take_while(|c| c != '?');
        if !cursor.eat("?") {
            *cursor = opened;
            return Err(opened.unclosed(start, "`?`"));
        }
        let warning = Report::warning("a special sequence cannot be run, so this matches nothing")
            .at(cursor.since(start));
        self.reader.spec.reports.push(warning.help("replace it with the characters that it describes"));
        Ok(Expr::NOTHING)
    }
}
