//! ABNF, by RFC 5234 and RFC 7405, matched character by character.
//!
//! A rule runs until the next begins, so the text may be indented and broken into pages as in an RFC. HTTP's
//! lists (`1#element`, RFC 9110) are read too.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    cursor::{Comments, Cursor},
    reader::{Notation, Reader, range},
};
use crate::{
    spec::{Class, Count, Expr, Input, Kind, NameId, Spec},
    text::{Place, Report, Source},
};

const COMMENTS: Comments = Comments { line: &[";"], is_noise: is_page_break, ..Comments::HASH };

/// The rules that every grammar may use. Each uses only later ones.
const CORE_RULES: [(&str, &str); 16] = [
    ("LWSP", "*([CRLF] WSP)"),
    ("WSP", "SP / HTAB"),
    ("CRLF", "CR LF"),
    ("HEXDIG", "DIGIT / %x41-46 / %x61-66"),
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", "%x30-31"),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
];

struct Abnf<'s> {
    reader: Reader<'s>,
    names: Names,
}

#[derive(Default)]
struct Names {
    /// By their lower case, since case does not count in a name.
    ids: FxHashMap<String, NameId>,
    /// Those that have a rule with `=`, and not only with `=/`.
    based: FxHashSet<NameId>,
    /// The greatest code in a `%` value, and where it stands.
    highest: Option<(u32, Place)>,
}

pub(super) fn read(source: &Arc<Source>) -> Spec {
    let (mut spec, mut names) =
        add_rules(Spec::new(Place::whole(source), Input::Characters), Names::default(), source);
    for (name, body) in CORE_RULES {
        if names.ids.get(&name.to_lowercase()).is_some_and(|id| !names.based.contains(id)) {
            (spec, names) =
                add_rules(spec, names, &Arc::new(Source::new("<core rules>", format!("{name} = {body}"))));
        }
    }
    spec.names_ignore_case = true;
    if let Some((0x80..=0xFF, place)) = names.highest {
        let warning =
            Report::warning("values from `%x80` to `%xFF` are taken as characters, not as bytes of UTF-8");
        spec.reports.push(warning.at(place).help("for any character beyond ASCII, write `%x80-10FFFF`"));
    }
    spec
}

fn add_rules(spec: Spec, names: Names, source: &Arc<Source>) -> (Spec, Names) {
    let mut abnf = Abnf { reader: Reader::adding_to(spec, source, COMMENTS), names };
    abnf.statements(Abnf::rule, begins_rule);
    (abnf.reader.spec, abnf.names)
}

/// The footer or the header of a page of an RFC.
fn is_page_break(line: &str) -> bool {
    let line = line.trim();
    let number = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_footer = line
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once("[Page "))
        .is_some_and(|(_, page)| number(page));
    is_footer
        || line
            .strip_prefix("RFC ")
            .and_then(|rest| rest.split_once("  "))
            .is_some_and(|(rfc, _)| number(rfc))
}

fn name(cursor: &mut Cursor) -> Option<Place> {
    cursor.name(|c| c == '-')
}

fn begins_rule(mut cursor: Cursor) -> bool {
    name(&mut cursor).is_some() && cursor.past(COMMENTS).peek() == Some('=')
}

impl<'s> Notation<'s> for Abnf<'s> {
    const BARS: &'static [&'static str] = &["/", "|"];

    fn reader(&mut self) -> &mut Reader<'s> {
        &mut self.reader
    }

    fn part(&mut self) -> Result<Option<Expr>, Report> {
        let cursor = &mut self.reader.cursor;
        if cursor.rest().starts_with(['/', '|', ')', ']']) || begins_rule(*cursor) {
            return Ok(None);
        }
        let (start, min) = (cursor.at, cursor.number(10, usize::MAX));
        let is_list = cursor.eat("#");
        let count = match is_list || cursor.eat("*") {
            true => Count::new(min.unwrap_or(0), cursor.number(10, usize::MAX)),
            false => Count::new(min.unwrap_or(1), min.or(Some(1))),
        };
        if count.max.is_some_and(|max| max < count.min) {
            return Err(Report::error("this repeat's most is below its least").at(cursor.since(start)));
        }
        cursor.skip_spaces();
        let element = self.element(count.max != Some(0))?;
        let expr = if is_list { list(self.named(element, start), count) } else { element.repeated(count) };
        Ok(Some(self.reader.written(expr, start)))
    }
}

impl Abnf<'_> {
    fn rule(&mut self) -> Result<(), Report> {
        let cursor = &mut self.reader.cursor;
        let name = name(cursor).ok_or_else(|| cursor.expected("a name to begin a rule"))?;
        let extends = self.reader.eat("=/");
        if !extends {
            self.reader.expect("=")?;
        }
        let id = self.mention(&name);
        let spec = &mut self.reader.spec;
        spec.define(&spec[id].name.clone(), Kind::Rule, name.clone());
        if !extends && !self.names.based.insert(id) {
            let warning =
                Report::warning(format!("`{}` is defined twice, and both rules count", name.text()));
            spec.reports.push(warning.at(name).help("write `=/` to add alternatives"));
        }
        self.alternatives(id)
    }

    fn mention(&mut self, name: &Place) -> NameId {
        let id = self.names.ids.entry(name.text().to_lowercase());
        *id.or_insert_with(|| self.reader.spec.mention(name.text(), name.clone()))
    }

    /// A list has its element twice, so a group gets a name: lists within lists would double at each level.
    fn named(&mut self, element: Expr, start: usize) -> Expr {
        if element.children().is_empty() {
            return element;
        }
        let id = self.reader.spec.add("element", Kind::Inline, self.reader.cursor.since(start));
        self.reader.spec.set_body(id, element);
        Expr::Name(id)
    }

    /// An element under a count of zero is not `needed`, so it may be prose.
    fn element(&mut self, needed: bool) -> Result<Expr, Report> {
        let cursor = &mut self.reader.cursor;
        let start = cursor.at;
        let expr = if let Some(name) = name(cursor) {
            Expr::Name(self.mention(&name))
        } else if cursor.eat("(") {
            self.group(start, ")")?
        } else if cursor.eat("[") {
            self.repeated_group(start, "]", Count::OPTION)?
        } else if cursor.eat("<") {
            self.prose(start, needed)?
        } else if cursor.eat_any(&["%s", "%S"]) {
            string(cursor, false)?
        } else if cursor.eat_any(&["%i", "%I"]) || !cursor.eat("%") {
            string(cursor, true)?
        } else {
            self.value(start)?
        };
        Ok(self.reader.written(expr, start))
    }

    /// Angle brackets hold a rule's name, or else words for a person.
    fn prose(&mut self, start: usize, needed: bool) -> Result<Expr, Report> {
        let cursor = &mut self.reader.cursor;
        let mut inside = *cursor;
        cursor.take_while(|c| c != '>');
        if !cursor.eat(">") {
            return Err(inside.unclosed(start, "bracket"));
        }
        let place = cursor.since(start);
        if let Some(name) = name(&mut inside).filter(|_| needed && inside.eat(">")) {
            return Ok(Expr::Name(self.mention(&name)));
        }
        let warning = Report::warning("prose cannot be run, so this matches nothing").at(place);
        self.reader
            .spec
            .reports
            .extend(needed.then(|| warning.help("replace it with the rule that it describes")));
        Ok(Expr::NOTHING)
    }

    /// `%x41`, `%x41-5A` or `%x0D.0A`, after the `%`.
    fn value(&mut self, start: usize) -> Result<Expr, Report> {
        let cursor = &mut self.reader.cursor;
        let radix = match cursor.peek().map(|c| c.to_ascii_lowercase()) {
            Some('x') => 16,
            Some('d') => 10,
            Some('b') => 2,
            _ => return Err(cursor.expected("`x`, `d`, `b`, `s` or `i`")),
        };
        cursor.bump();
        let number =
            |cursor: &mut Cursor| cursor.number(radix, usize::MAX).ok_or_else(|| cursor.expected("a digit"));
        let mut codes = vec![number(cursor)?];
        let is_range = cursor.eat("-");
        while is_range && codes.len() == 1 || !is_range && cursor.eat(".") {
            codes.push(number(cursor)?);
        }
        let place = cursor.since(start);
        let highest = codes.iter().copied().max().unwrap_or(0);
        if self.names.highest.as_ref().is_none_or(|(known, _)| *known < highest) {
            self.names.highest = Some((highest, place.clone()));
        }
        if is_range {
            return range(codes[0], codes[1], place).map(Expr::class);
        }
        let text: Option<String> = codes.into_iter().map(char::from_u32).collect();
        text.map(|text| Expr::text(text, false))
            .ok_or_else(|| Report::error("no character has this code").at(place))
    }
}

fn string(cursor: &mut Cursor, ignore_case: bool) -> Result<Expr, Report> {
    let is_double = cursor.rest().starts_with(['"', '“', '”']);
    let text = if is_double { cursor.plain_string()? } else { None };
    let expected = || cursor.expected("a name, a \"string\", a `%` value or a group");
    text.map(|text| Expr::text(text, ignore_case)).ok_or_else(expected)
}

/// Elements with commas between them, and blanks around the commas.
fn list(element: Expr, count: Count) -> Expr {
    let blanks = Expr::class(Class::of([(' ', ' '), ('\t', '\t')])).repeated(Count::STAR);
    let more = Expr::sequence([blanks.clone(), Expr::text(",", false), blanks, element.clone()]);
    let elements = Expr::sequence([element, more.repeated(count.less_one())]);
    elements.repeated(Count::new(count.min.min(1), Some(count.max.map_or(1, |max| max.min(1)))))
}
