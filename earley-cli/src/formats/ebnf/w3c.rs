//! The EBNF of the W3C's specifications, as that of XML defines it: `[1] list ::= item ("," item)*`.
//!
//! It is matched character by character, unless the file has `@terminals`. Then the rules after that mark are
//! tokens, which all compete everywhere, and what `@pass` matches, or else white space, is skipped.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::doubt_escapes;
use crate::{
    formats::{
        cursor::{Comments, Cursor},
        reader::{Notation, Reader, range},
    },
    spec::{Class, Expr, Input, Kind, Spec},
    text::{Place, Report, Source, is_blank},
};

/// `#` begins a comment only before a blank, since `#x20` is a character.
const COMMENTS: Comments = Comments {
    line: &["//", "# ", "#\t", "##"],
    block: &[("/*", "*/"), ("(*", "*)")],
    is_noise: |line| line == "#",
    nest: false,
};

struct W3c<'s> {
    reader: Reader<'s>,
    /// The names that begin a line and are followed by `::=`.
    heads: FxHashSet<&'s str>,
    /// What the rules being read define.
    kind: Kind,
}

/// Also says whether the file is certainly in this notation, even if it has mistakes.
pub(super) fn read(source: &Arc<Source>) -> (Spec, bool) {
    let heads =
        source.text.lines().filter_map(|line| line.split_once("::=")?.0.split_whitespace().last()).collect();
    let mut w3c = W3c { reader: Reader::new(source, COMMENTS, Input::Characters), heads, kind: Kind::Rule };
    w3c.statements(W3c::statement, |cursor| head(&mut { cursor }).is_some());
    let mut spec = w3c.reader.spec;
    let has_tokens = w3c.kind == Kind::Fragment || spec.definitions.iter().any(|it| it.kind == Kind::Skip);
    if has_tokens {
        spec.make_tokens(true);
    }
    (spec, has_tokens)
}

fn name(cursor: &mut Cursor) -> Option<Place> {
    let start = cursor.at;
    cursor.peek().filter(|&c| c.is_alphabetic() || c == '_')?;
    cursor.word();
    Some(cursor.since(start))
}

/// Takes `[12a] name ::=`, with or without the number, and gives the name.
fn head(cursor: &mut Cursor) -> Option<Place> {
    let mut ahead = *cursor;
    if ahead.indentation().is_some() && ahead.eat("[") {
        ahead.take_while(|c| c.is_ascii_alphanumeric() || c == '.');
        ahead = ahead.eat("]").then(|| ahead.past(COMMENTS))?;
    }
    let name = name(&mut ahead)?;
    ahead = ahead.past(COMMENTS);
    ahead.eat_any(&["::=", "⩴"]).then(|| *cursor = ahead).map(|()| name)
}

impl<'s> Notation<'s> for W3c<'s> {
    fn reader(&mut self) -> &mut Reader<'s> {
        &mut self.reader
    }

    fn part(&mut self) -> Result<Option<Expr>, Report> {
        let mut cursor = self.reader.cursor;
        if cursor.rest().starts_with(['|', ')', '@', ';']) || head(&mut cursor).is_some() {
            return Ok(None);
        }
        if is_constraint(cursor.line()) {
            self.reader.cursor.take_while(|c| c != ']');
            return self.reader.expect("]").map(|()| Some(Expr::EMPTY));
        }
        let (kept, mut excluded) = (self.item()?, Vec::new());
        while self.reader.eat("-") {
            self.reader.skip();
            excluded.push(self.item()?);
        }
        let part = if excluded.is_empty() { kept } else { kept.except(Expr::choice(excluded)) };
        Ok(Some(self.reader.written(part, cursor.at)))
    }
}

impl W3c<'_> {
    fn statement(&mut self) -> Result<(), Report> {
        let Reader { cursor, spec, .. } = &mut self.reader;
        let start = cursor.at;
        if cursor.eat("@terminals") {
            self.kind = Kind::Fragment;
            return Ok(());
        }
        let id = if cursor.eat("@pass") {
            spec.add("pass", Kind::Skip, cursor.since(start))
        } else {
            let name = head(cursor).ok_or_else(|| cursor.expected("a name and `::=` to begin a rule"))?;
            spec.define(name.text(), self.kind.clone(), name.clone())
        };
        self.reader.eat("::=");
        self.alternatives(id)?;
        self.reader.eat(";");
        Ok(())
    }

    fn item(&mut self) -> Result<Expr, Report> {
        let cursor = &mut self.reader.cursor;
        let start = cursor.at;
        let expr = if let Some(name) = name(cursor) {
            self.reader.mention(name)
        } else if cursor.eat("(") {
            self.group(start, ")")?
        } else if cursor.eat("[") {
            Expr::class(self.class(start)?)
        } else if let Some(text) = cursor.plain_string()? {
            let place = cursor.since(start);
            doubt_escapes(&mut self.reader, place);
            Expr::text(text, false)
        } else {
            let code = code(cursor)
                .ok_or_else(|| cursor.expected("a name, a 'string', a [class], `#x` or a (group)"))?;
            Expr::class(Class::of_codes(code, code))
        };
        let expr = self.reader.written(expr, start);
        self.reader.postfix(expr, start, false)
    }

    fn class(&mut self, start: usize) -> Result<Class, Report> {
        let cursor = &mut self.reader.cursor;
        let inside = cursor.line().split(']').next().unwrap_or_default();
        if self.heads.contains(inside.trim()) && inside.len() > 1 || is_option(inside, &self.heads) {
            let error =
                Report::error("in this notation `[..]` is a class of characters").at(cursor.since(start));
            return Err(error.help("write an option as `(..)?`"));
        }
        let (negated, mut ranges) = (cursor.eat("^"), Vec::new());
        while !cursor.eat("]") {
            let from = cursor.at;
            let member = |cursor: &mut Cursor| {
                let plain = |cursor: &mut Cursor| cursor.bump().filter(|&c| c != '\n').map(u32::from);
                code(cursor).or_else(|| plain(cursor)).ok_or_else(|| cursor.unclosed(start, "class"))
            };
            let low = member(cursor)?;
            let high =
                if !cursor.rest().starts_with("-]") && cursor.eat("-") { member(cursor)? } else { low };
            ranges.extend(range(low, high, cursor.since(from))?.ranges());
        }
        let place = cursor.since(start);
        doubt_escapes(&mut self.reader, place);
        Ok(if negated { Class::of(ranges).negated() } else { Class::of(ranges) })
    }
}

/// Takes `#x20`.
fn code(cursor: &mut Cursor) -> Option<u32> {
    let mut ahead = *cursor;
    ahead.eat("#x").then(|| ahead.number(16, usize::MAX))?.inspect(|_| *cursor = ahead)
}

/// `[WFC: ..]` and `[VC: ..]` refer to the prose of a specification.
fn is_constraint(line: &str) -> bool {
    let kind = line.strip_prefix('[').and_then(|rest| rest.split_once(':')).map(|(kind, _)| kind.trim());
    kind.is_some_and(|kind| ["wfc", "vc", "nsc"].iter().any(|known| kind.eq_ignore_ascii_case(known)))
}

/// Whether what stands in square brackets is names and strings, and not characters.
fn is_option(inside: &str, heads: &FxHashSet<&str>) -> bool {
    let is_string = |word: &str| {
        word.len() > 2 && ['"', '\''].iter().any(|&it| word.starts_with(it) && word.ends_with(it))
    };
    let mut words = inside.split(|c| is_blank(c) || c == '|').filter(|word| !word.is_empty());
    words.any(|word| is_string(word) || word.len() > 1 && heads.contains(word))
}
