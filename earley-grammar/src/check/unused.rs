//! Warns of the items that no entry point reaches.

use super::names::Scope;
use crate::{
    diagnostic::{Diagnostic, Level, Lint},
    syntax::tree::{Body, Definition, Syntax},
};

pub(crate) fn check(syntax: &Syntax, scope: &Scope<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let definitions = &syntax.definitions;
    if syntax.is_partial || !definitions.iter().any(|definition| definition.is_public) {
        return;
    }
    // As with `dead_code`, what an allowed item uses is used.
    let is_root = |definition: &Definition| {
        definition.is_public
            || definition.attributes.inherited.levels.get(Lint::Unused) == Level::Allow
            || matches!(definition.body, Body::Extern { .. })
            || syntax.maybe_used.contains(&definition.name.text)
    };
    let mut reached: Vec<bool> = definitions.iter().map(is_root).collect();
    let mut pending: Vec<&Definition> = definitions.iter().filter(|definition| is_root(definition)).collect();
    while let Some(definition) = pending.pop() {
        definition.each_use(&mut |name, _, _| {
            if let Some(item) = scope.likely_item(name).filter(|_| definition.parameter(name).is_none())
                && !std::mem::replace(&mut reached[item.index()], true)
            {
                pending.push(&definitions[item.index()]);
            }
        });
    }
    let unreached = definitions.iter().zip(reached).filter(|(_, reached)| !reached);
    diagnostics.extend(unreached.filter_map(|(definition, _)| warning(definition)));
}

fn warning(definition: &Definition) -> Option<Diagnostic> {
    let help = match definition.body {
        Body::Token { .. } => "use it in a rule or remove it; text to ignore is declared with `skip`",
        Body::Layout => "use it in a rule: the grammar must take the tokens of `layout` like any others",
        _ if definition.parameters.is_empty() => "use it, make it `pub`, or remove it",
        _ => "use it or remove it",
    };
    Diagnostic::error(
        &definition.name.location,
        format!("`{}` is unused: no `pub` item reaches it", definition.name.text),
    )
    .help(help)
    .lint(Lint::Unused, definition.attributes.inherited.levels)
}
