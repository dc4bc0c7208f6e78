//! Finds the templates that would expand without end.
//!
//! An argument flows from a parameter of one template to a parameter of another. The expansion is endless
//! exactly when an argument can flow in a circle and grow on the way.

use super::names::{Meaning, Scope};
use crate::{
    diagnostic::Diagnostic,
    syntax::tree::{PartKind, Syntax},
    tables::graph,
};

/// Afterwards, expanding all but [`Scope::endless`] comes to an end.
pub(crate) fn check(syntax: &Syntax, scope: &mut Scope<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let mut flows: Vec<Vec<usize>> = Vec::new();
    let mut first_parameter = Vec::new();
    for definition in &syntax.definitions {
        first_parameter.push(flows.len());
        flows.resize(flows.len() + definition.parameters.len(), Vec::new());
    }
    let mut growing = Vec::new();
    for (template, &first) in syntax.definitions.iter().zip(&first_parameter) {
        template.each_use(&mut |name, arguments, location| {
            let Some(Meaning::Item(used)) = scope.meaning(template, name, arguments.len()) else { return };
            for (to, argument) in (first_parameter[used.index()]..).zip(arguments) {
                let is_bare = matches!(&argument.kind, PartKind::Name(_, inner) if inner.is_empty());
                argument.each_use(&mut |parameter, _, _| {
                    let Some(from) = template.parameter(parameter).map(|place| first + place) else { return };
                    flows[from].push(to);
                    growing.extend((!is_bare).then_some((from, to, name, parameter, location)));
                });
            }
        });
    }
    let component = graph::Components::new(&flows).of;
    for (from, to, name, parameter, location) in growing {
        if component[from] == component[to] && scope.endless.insert(location.order) {
            let error = Diagnostic::error(location, format!("the template `{name}` expands without end"))
                .note(format!("each expansion leads back here, with a larger `{parameter}`"))
                .help(format!("pass `{parameter}` on unchanged"));
            diagnostics.push(error);
        }
    }
}
