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
    .note("an operand stands by itself, with no brackets around it and no `?`, `*` or `+` after it")
    .help("remove it, or put the alternative in the item that its operands name, as `E \"+\" E` is in `E`")
}

/// Whether it begins or ends with its own item and has more to it, or a mistake hides that.
fn is_operator(alternative: &Alternative, definition: &Definition, scope: &Scope<'_>) -> bool {
    let parts = alternative.elements.iter().map(|element| &element.part);
    let parts: Vec<&Part> =
        parts.filter(|part| !matches!(part.kind, PartKind::Span | PartKind::Nothing)).collect();
    match parts[..] {
        [] => false,
        [only] => matches!(only.kind, PartKind::Broken),
        [first, .., last] => may_be_own(first, definition, scope) || may_be_own(last, definition, scope),
    }
}

fn may_be_own(part: &Part, definition: &Definition, scope: &Scope<'_>) -> bool {
    let PartKind::Name(name, arguments) = &part.kind else { return matches!(part.kind, PartKind::Broken) };
    let is_unchanged = |(place, argument): (usize, &Part)| matches!(&argument.kind, PartKind::Name(name, _) if definition.parameter(name) == Some(place));
    match scope.meaning(definition, name, arguments.len()) {
        Some(Meaning::Item(item)) => {
            Some(item) == scope.item(&definition.name.text) && arguments.iter().enumerate().all(is_unchanged)
        }
        Some(Meaning::Spanned) => may_be_own(&arguments[0], definition, scope),
        Some(Meaning::Parameter(_)) => false,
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
