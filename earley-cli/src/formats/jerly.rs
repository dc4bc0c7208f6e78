//! Jerly's format: `S->S+A`, one rule a line. A capital letter is a nonterminal and any other character a
//! terminal, except that white space and `ε` stand for nothing.

use std::sync::Arc;

use super::{
    cursor::{ARROWS, Comments, Cursor},
    reader::warn_once,
};
use crate::{
    spec::{Expr, Input, Kind, Spec},
    text::{EPSILONS, Place, Report, Source, is_blank},
};

pub(super) fn read(source: &Arc<Source>) -> Spec {
    let mut spec = Spec::new(Place::whole(source), Input::Spaced);
    let mut cursor = Cursor::new(source);
    while cursor.skip_comments(Comments::HASH, |comment| spec.comments.push(comment)) {
        if let Err(report) = rule(&mut cursor, &mut spec) {
            spec.reports.push(report.help("a rule looks like `S->S+A`, with one capital letter on the left"));
            cursor.skip_line();
        }
    }
    spec.start = spec.find_defined("S").or(spec.start);
    spec
}

fn rule(cursor: &mut Cursor, spec: &mut Spec) -> Result<(), Report> {
    let start = cursor.at;
    if !cursor.peek().is_some_and(char::is_uppercase) {
        return Err(cursor.expected("a capital letter"));
    }
    cursor.bump();
    let name = cursor.since(start);
    cursor.skip_spaces();
    if !cursor.eat_any(&ARROWS) {
        return Err(cursor.expected("`->`"));
    }
    let head = spec.define(name.text(), Kind::Rule, name.clone());
    let mut body = Vec::new();
    while !cursor.at_line_end() {
        body.extend(symbol(cursor, spec));
    }
    spec.add_alternative(head, Expr::sequence(body));
    Ok(())
}

fn symbol(cursor: &mut Cursor, spec: &mut Spec) -> Option<Expr> {
    let start = cursor.at;
    let c = cursor.bump().filter(|&c| !is_blank(c) && !EPSILONS.contains(&c))?;
    let place = cursor.since(start);
    if c.is_uppercase() {
        return Some(Expr::Name(spec.mention(place.text(), place.clone())));
    } else if c == '|' {
        let warning = Report::warning("`|` is a terminal in this format").at(place.clone());
        warn_once(spec, warning.help("to give alternatives, write each as a rule on its own line"));
    }
    Some(spec.written_at(Expr::text(c, false), place))
}
