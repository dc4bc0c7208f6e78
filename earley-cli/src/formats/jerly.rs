//! Jerly's format: `S->S+A`, one rule a line. A capital letter is a nonterminal and any other character a
//! terminal, except that white space and `ε` stand for nothing.

use std::sync::Arc;

use earley_grammar::cfg::Symbol;

use super::{
    cursor::{ARROWS, Cursor},
    draft::Draft,
    skip_blanks,
};
use crate::{
    grammar::{Reading, Written},
    text::{EPSILONS, Failure, Report, Severity, Source, is_blank},
};

pub(super) fn read(source: &Arc<Source>) -> Result<Written, Failure> {
    let mut draft = Draft::default();
    let mut cursor = Cursor::new(source);
    while cursor.skip_to_content() {
        if let Err(report) = rule(&mut cursor, &mut draft) {
            draft
                .reports
                .push(report.help("a rule looks like `S->S+A`, with one capital letter on the left"));
            cursor.skip_line();
        }
    }
    draft.start = draft.find_defined("S").or(draft.start);
    draft.report_undefined(Severity::Warning);
    draft.cfg.skips.push(skip_blanks());
    draft.finish(source, Reading::Lexer)
}

fn rule(cursor: &mut Cursor, draft: &mut Draft) -> Result<(), Report> {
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
    let head = draft.define(name.text(), name.clone());
    let mut body = Vec::new();
    while !cursor.at_line_end() {
        body.extend(symbol(cursor, draft));
    }
    draft.cfg.add_rule(head, body);
    Ok(())
}

fn symbol(cursor: &mut Cursor, draft: &mut Draft) -> Option<Symbol> {
    let start = cursor.at;
    let c = cursor.bump().filter(|&c| !is_blank(c) && !EPSILONS.contains(&c))?;
    let place = cursor.since(start);
    if c.is_uppercase() {
        return Some(Symbol::Nonterminal(draft.mention(place.text(), place.clone())));
    }
    let known = draft.cfg.terminals.len();
    let terminal = draft.literal(place.text(), place.clone());
    if c == '|' && draft.cfg.terminals.len() > known {
        let warning = Report::warning("`|` is a terminal in this format").at(place);
        draft.reports.push(warning.help("to give alternatives, write each as a rule on its own line"));
    }
    Some(terminal)
}
