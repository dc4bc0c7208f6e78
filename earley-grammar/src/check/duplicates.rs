//! Reports each name that is defined twice, and drops the second definition.
//!
//! Afterwards items, flags, named patterns, the variants of an enum, and the labels of an alternative all differ.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    diagnostic::Diagnostic,
    syntax::tree::{Alternative, Body, Definition, Name, Syntax},
};

pub(crate) fn remove(syntax: &mut Syntax, diagnostics: &mut Vec<Diagnostic>) {
    let (mut flags, mut patterns) = (FxHashSet::default(), FxHashSet::default());
    syntax.flags.retain(|flag| is_first(&flag.name, "flag name", &mut flags, diagnostics));
    syntax.patterns.retain(|pattern| is_first(&pattern.name, "pattern name", &mut patterns, diagnostics));
    let mut places: FxHashMap<String, usize> = FxHashMap::default();
    for mut definition in std::mem::take(&mut syntax.definitions) {
        let Some(&first) = places.get(&definition.name.text) else {
            places.insert(definition.name.text.clone(), syntax.definitions.len());
            remove_within(&mut definition, &mut syntax.maybe_used, diagnostics);
            syntax.definitions.push(definition);
            continue;
        };
        let first = &mut syntax.definitions[first];
        diagnostics.push(defined_twice(first, &definition));
        first.is_public |= definition.is_public;
        definition.each_use(&mut |name, _, _| syntax.maybe_used.extend([name.to_owned()]));
    }
}

fn defined_twice(first: &Definition, second: &Definition) -> Diagnostic {
    let error = Diagnostic::error(&second.name.location, format!("`{}` is defined twice", second.name.text));
    let error = match (&first.body, &second.body) {
        (Body::Rule(_), Body::Rule(_)) | (Body::Enum(_), Body::Enum(_)) => {
            error.help("rename one, or list all the alternatives in one item")
        }
        _ => error.help("rename one; tokens, rules and types share one set of names"),
    };
    match &first.name.location.place {
        Some(place) => error.note(format!("the first is at {place}")),
        None => error,
    }
}

fn remove_within(
    definition: &mut Definition,
    maybe_used: &mut FxHashSet<String>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut parameters = FxHashSet::default();
    for parameter in &definition.parameters {
        is_first(parameter, "parameter", &mut parameters, diagnostics);
    }
    let noun = if matches!(definition.body, Body::Enum(_)) { "variant" } else { "alternative" };
    match &mut definition.body {
        Body::Enum(alternatives) | Body::Rule(alternatives) => {
            let mut variants = FxHashSet::default();
            alternatives.retain_mut(|alternative| {
                remove_labels(alternative, diagnostics);
                let keep = alternative
                    .variant
                    .as_ref()
                    .is_none_or(|name| is_first(name, "variant", &mut variants, diagnostics));
                for element in alternative.elements.iter().filter(|_| !keep) {
                    element.part.each_use(&mut |name, _, _| maybe_used.extend([name.to_owned()]));
                }
                keep
            });
            for location in
                alternatives.iter().filter_map(|alternative| alternative.attributes.error.as_ref()).skip(1)
            {
                let message = format!("`{}` already has an `#[error]` {noun}", definition.name.text);
                diagnostics.push(Diagnostic::error(location, message).help("keep one"));
            }
        }
        Body::Struct(alternative) => remove_labels(alternative, diagnostics),
        Body::Token { .. } | Body::Extern { .. } | Body::Layout | Body::Broken => {}
    }
}

fn remove_labels(alternative: &mut Alternative, diagnostics: &mut Vec<Diagnostic>) {
    let mut labels = FxHashSet::default();
    for element in &mut alternative.elements {
        element.label.take_if(|label| !is_first(label, "label", &mut labels, diagnostics));
    }
}

fn is_first(
    name: &Name,
    what: &str,
    seen: &mut FxHashSet<String>,
    diagnostics: &mut Vec<Diagnostic>,
) -> bool {
    let is_first = seen.insert(name.text.clone());
    if !is_first {
        let error = Diagnostic::error(&name.location, format!("the {what} `{}` is used twice", name.text));
        diagnostics.push(error.help("rename one"));
    }
    is_first
}
