//! BNF as people write it, from `<sum> ::= <term> {"+" <term>}` to a textbook's `S -> aSb | ε`.
//!
//! There is no standard, so the file's own habits decide. `scan` cuts it into pieces, `words` says which bare words
//! are names, `signs` which brackets and operators are notation, and `body` builds each rule.

mod body;
mod scan;
mod signs;
mod words;

use std::sync::Arc;

use self::{
    scan::{Kind, Rule, Scanner},
    signs::Signs,
};
use crate::{
    spec::{self, Expr, Input, Spec},
    text::{Place, Report, Source, is_blank},
};

/// Names that people leave undefined and mean no text by.
const EMPTY_NAMES: [&str; 10] =
    ["e", "eof", "empty", "epsilon", "eps", "lambda", "null", "nil", "nothing", "empty string"];

pub(super) fn read(source: &Arc<Source>) -> Spec {
    let scan = |has_quotes| {
        let mut scanner = Scanner::new(source, Spec::new(Place::whole(source), Input::Spaced), has_quotes);
        (scanner.rules(), scanner.spec, scanner.has_brackets)
    };
    // Comments and classes are told by whether the file has quotes, so a first scan finds that out.
    let bare = scan(false);
    let has_quotes = pieces(&bare.0).any(|kind| matches!(kind, Kind::Quoted(text) if !text.is_empty()));
    let (mut rules, mut spec, has_brackets) = if has_quotes { scan(true) } else { bare };
    words::resolve(&mut rules, &mut spec, has_brackets, has_quotes);

    let has_bare_text = pieces(&rules).any(|kind| {
        matches!(kind, Kind::Word) || matches!(kind, Kind::Sign(sign) if !"()[]{}?*+-".contains(*sign))
    });
    let signs = Signs::new(&rules, has_quotes && !has_bare_text);
    for rule in &rules {
        let head = spec.define(&rule.name, spec::Kind::Rule, rule.place.clone());
        let is_notation = signs.decide(rule, &mut spec);
        let built = body::build(rule, head, &is_notation, has_quotes, &mut spec);
        spec.reports.extend(built.err());
    }
    define_empty_names(&mut spec);
    if spells_white_space(&spec) {
        spec.input = Input::Characters;
    }
    spec
}

fn pieces(rules: &[Rule]) -> impl Iterator<Item = &Kind> {
    rules.iter().flat_map(|rule| &rule.body).map(|piece| &piece.kind)
}

fn define_empty_names(spec: &mut Spec) {
    for id in spec.ids() {
        let (name, place) = (spec[id].name.clone(), spec[id].place.clone());
        if spec[id].kind == spec::Kind::Undefined
            && name != "E"
            && EMPTY_NAMES.contains(&&*name.to_lowercase())
        {
            spec.define(&name, spec::Kind::Inline, place.clone());
            spec.set_body(id, Expr::EMPTY);
            spec.reports.push(
                Report::warning(format!("`{name}` has no rules, and is taken as the empty text")).at(place),
            );
        }
    }
}

/// Whether some terminal begins or ends with white space. A class such as `[^"]` has it only by the way.
fn spells_white_space(spec: &Spec) -> bool {
    spec.definitions.iter().flat_map(|it| it.bodies()).flat_map(Expr::descendants).any(|expr| match expr {
        Expr::Text { text, .. } => text.starts_with(is_blank) || text.ends_with(is_blank),
        Expr::Class(class) => {
            !class.contains(char::MAX) && [' ', '\t', '\n'].iter().any(|&blank| class.contains(blank))
        }
        _ => false,
    })
}
