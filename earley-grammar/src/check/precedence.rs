//! Checks that each level of precedence can have an effect, and has one associativity.

use rustc_hash::FxHashMap;

use crate::{
    cfg::Associativity,
    diagnostic::Diagnostic,
    location::Location,
    syntax::tree::{Alternative, Definition, Part, PartKind, Syntax},
};

use super::names::{Meaning, Scope};

pub(crate) fn check(syntax: &Syntax, scope: &Scope<'_>, diagnostics: &mut Vec<Diagnostic>) {
    for definition in &syntax.definitions {
        let mut levels = FxHashMap::default();
        for alternative in definition.alternatives() {
            let Some((precedence, location)) = &alternative.attributes.precedence else { continue };
            let (level, own) = (precedence.level, precedence.associativity);
            if !is_operator(alternative, definition, scope) {
                diagnostics.push(no_effect(definition, location));
                continue;
            }
            let first = *levels.entry(level).or_insert(own);
            if first != own {
                let message = format!(
                    "level {level} of `{}` has two associativities, `{}` and `{}`",
                    definition.name.text,
                    spell(first),
                    spell(own)
                );
                let help = format!(
                    "write `#[{}({level})]`, or give this alternative a level of its own",
                    spell(first)
                );
                diagnostics.push(Diagnostic::error(location, message).help(help));
            }
        }
    }
}

fn no_effect(definition: &Definition, location: &Location) -> Diagnostic {
    let name = &definition.name.text;
    Diagnostic::error(
        location,
        format!(
            "this precedence has no effect: the alternative has no `{name}` as its first or last operand"
        ),
    )
    .note("an operand stands by itself or before `?`, not in a repeat or in a group with other parts")
    .help("remove it, or put the alternative in the item that its operands name, as `E \"+\" E` is in `E`")
}

/// Whether it begins or ends with its own item and has more to it, or a mistake hides that.
fn is_operator(alternative: &Alternative, definition: &Definition, scope: &Scope<'_>) -> bool {
    let parts = alternative.elements.iter().map(|element| &element.part);
    let parts: Vec<&Part> = parts.filter(|part| !is_empty(part)).collect();
    match parts[..] {
        [] => false,
        [only] => matches!(only.kind, PartKind::Broken),
        [first, .., last] => {
            may_be_operand(first, definition, scope) || may_be_operand(last, definition, scope)
        }
    }
}

/// Whether it is a part that precedence looks past.
fn is_empty(part: &Part) -> bool {
    match &part.kind {
        PartKind::Span | PartKind::Nothing | PartKind::Test { .. } => true,
        PartKind::Group(arms) => arms.iter().flatten().all(is_empty),
        _ => false,
    }
}

/// Whether a part is the item itself, at least when it is there: `E`, `E?`, `(!LineBreak E)?` or `(E | !"a")`.
fn may_be_operand(part: &Part, definition: &Definition, scope: &Scope<'_>) -> bool {
    let is_operand = |part: &Part| may_be_operand(part, definition, scope);
    let (name, arguments) = match &part.kind {
        PartKind::Name(name, arguments) => (name, arguments),
        PartKind::Optional(inner) | PartKind::Flagged(inner, _) => return is_operand(inner),
        PartKind::Group(arms) => {
            let mut parts = arms.iter().flatten().filter(|part| !is_empty(part));
            return parts.next().is_some_and(is_operand) && parts.next().is_none();
        }
        kind => return matches!(kind, PartKind::Broken),
    };
    let is_unchanged = |(place, argument): (usize, &Part)| matches!(&argument.kind, PartKind::Name(name, _) if definition.parameter(name) == Some(place));
    match scope.meaning(definition, name, arguments.len()) {
        Some(Meaning::Item(item)) => {
            Some(item) == scope.item(&definition.name.text) && arguments.iter().enumerate().all(is_unchanged)
        }
        Some(Meaning::Spanned) => is_operand(&arguments[0]),
        Some(Meaning::Parameter(_) | Meaning::Spacing(_)) => false,
        None => true,
    }
}

fn spell(associativity: Associativity) -> &'static str {
    match associativity {
        Associativity::Left => "left",
        Associativity::Right => "right",
        Associativity::None => "nonassoc",
    }
}
