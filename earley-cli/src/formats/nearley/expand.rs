//! From definitions to plain rules. Macros are expanded where they are called.

use rustc_hash::FxHashMap;

use super::{
    MAX_NESTING,
    syntax::{Definition, Kind, Part, Sequence},
    too_deep,
};
use crate::{
    spec::{self, Expr, NameId, Spec},
    text::{Place, Report, counted, escape::clipped},
};

/// Macros that call macros multiply, so their expansion is bounded.
const MAX_EXPANDED_PARTS: usize = 200_000;
const LONGEST_NAME: usize = 60;

/// The arguments of the macro calls that are being expanded, innermost last.
type Scope<'d> = [(&'d str, NameId)];

struct Expander<'d> {
    spec: Spec,
    macros: FxHashMap<&'d str, &'d Definition>,
    depth: usize,
    expanded_parts: usize,
}

/// A call takes the latest definition of its macro before it, as in nearley, or else the first.
pub(super) fn expand(definitions: &[Definition], spec: Spec) -> Result<Spec, Report> {
    let macros = definitions.iter().rev().filter(|definition| !definition.parameters.is_empty());
    let macros = macros.map(|definition| (definition.name.text(), definition)).collect();
    let mut expander = Expander { spec, macros, depth: 0, expanded_parts: 0 };
    for definition in definitions {
        let name = &definition.name;
        if definition.parameters.is_empty() {
            let head = expander.spec.define(name.text(), spec::Kind::Rule, name.clone());
            expander.add_rules(head, &definition.alternatives, &[])?;
        } else {
            expander.macros.insert(name.text(), definition);
        }
    }
    Ok(expander.spec)
}

impl<'d> Expander<'d> {
    fn add_rules(&mut self, head: NameId, bodies: &[Sequence], scope: &Scope<'d>) -> Result<NameId, Report> {
        for parts in bodies {
            let body = self.sequence(parts, scope)?;
            self.spec.add_alternative(head, body);
        }
        Ok(head)
    }

    fn sequence(&mut self, parts: &[Part], scope: &Scope<'d>) -> Result<Expr, Report> {
        parts.iter().map(|part| self.part(part, scope)).collect::<Result<Vec<_>, _>>().map(Expr::sequence)
    }

    fn part(&mut self, part: &Part, scope: &Scope<'d>) -> Result<Expr, Report> {
        self.expanded_parts += usize::from(!scope.is_empty());
        if self.expanded_parts > MAX_EXPANDED_PARTS {
            let message = format!("the macros expand to more than {MAX_EXPANDED_PARTS} parts");
            return Err(Report::error(message).at(part.place.clone()));
        }
        if self.depth > MAX_NESTING {
            return Err(too_deep(part.place.clone()));
        }
        self.depth += 1;
        let expr = self.expr(part, scope)?;
        self.depth -= 1;
        Ok(self.spec.written_at(expr, part.place.clone()))
    }

    fn expr(&mut self, Part { kind, place }: &Part, scope: &Scope<'d>) -> Result<Expr, Report> {
        Ok(match kind {
            Kind::Name => Expr::Name(self.spec.mention(place.text(), place.clone())),
            Kind::Parameter => Expr::Name(argument(place, scope)?),
            Kind::Call(name, arguments) => Expr::Name(self.call(name, arguments, place, scope)?),
            Kind::Text { text, ignore_case } => Expr::text(text, *ignore_case),
            Kind::Class(class) => Expr::Class(class.clone()),
            Kind::Group(arms) => {
                Expr::choice(arms.iter().map(|arm| self.sequence(arm, scope)).collect::<Result<Vec<_>, _>>()?)
            }
            Kind::Repeat(element, count) => self.part(element, scope)?.repeated(*count),
        })
    }

    fn call(
        &mut self,
        name: &Place,
        arguments: &[Sequence],
        place: &Place,
        scope: &Scope<'d>,
    ) -> Result<NameId, Report> {
        let error = |message: String| Report::error(message).at(name.clone());
        let definition = *self
            .macros
            .get(name.text())
            .ok_or_else(|| error(format!("there is no macro `{}`", name.text())))?;
        if definition.parameters.len() != arguments.len() {
            let wanted = counted(definition.parameters.len(), "argument");
            return Err(error(format!("`{}` takes {wanted}, not {}", name.text(), arguments.len())));
        }
        let mut inner = scope.to_vec();
        for (parameter, argument) in definition.parameters.iter().zip(arguments) {
            let head = self.spec.add(&format!("${}", parameter.text()), spec::Kind::Inline, place.clone());
            inner.push((parameter.text(), self.add_rules(head, std::slice::from_ref(argument), scope)?));
        }
        let call = clipped(place.text(), LONGEST_NAME).split_whitespace().collect::<Vec<_>>().join(" ");
        let head = self.spec.add(&call, spec::Kind::Rule, place.clone());
        self.add_rules(head, &definition.alternatives, &inner)
    }
}

fn argument(place: &Place, scope: &Scope) -> Result<NameId, Report> {
    let found = scope.iter().rfind(|(name, _)| place.text().strip_prefix('$') == Some(name));
    found.map(|&(_, symbol)| symbol).ok_or_else(|| {
        Report::error(format!("`{}` is no parameter of a macro here", place.text())).at(place.clone())
    })
}
