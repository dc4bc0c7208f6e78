//! From definitions to plain rules. Macros are expanded where they are called.

use earley_grammar::cfg::{Matcher, NonterminalId, Pattern, Role, Symbol};
use regex_syntax::hir::{Class, Hir};
use rustc_hash::FxHashMap;

use super::{
    MAX_NESTING,
    syntax::{Definition, Kind, Part, Sequence},
    too_deep,
};
use crate::{
    formats::draft::Draft,
    text::{
        Place, Report, counted,
        escape::{clipped, quoted},
    },
};

/// Macros that call macros multiply, so their expansion is bounded.
const MAX_EXPANDED_PARTS: usize = 200_000;
const LONGEST_NAME: usize = 60;

/// The arguments of the macro calls that are being expanded, innermost last.
type Scope<'d> = [(&'d str, Symbol)];

struct Expander<'d> {
    draft: Draft,
    macros: FxHashMap<&'d str, &'d Definition>,
    depth: usize,
    expanded_parts: usize,
}

pub(super) fn expand(definitions: &[Definition]) -> Result<Draft, Report> {
    let (rules, macros): (Vec<_>, Vec<_>) = definitions.iter().partition(|rule| rule.parameters.is_empty());
    let macros = macros.into_iter().map(|definition| (definition.name.text(), definition)).collect();
    let mut expander = Expander { draft: Draft::default(), macros, depth: 0, expanded_parts: 0 };
    for rule in rules {
        let head = expander.draft.define(rule.name.text(), rule.name.clone());
        expander.add_rules(head, &rule.alternatives, &[])?;
    }
    Ok(expander.draft)
}

impl<'d> Expander<'d> {
    fn add_rules(
        &mut self,
        head: NonterminalId,
        bodies: &[Sequence],
        scope: &Scope<'d>,
    ) -> Result<Symbol, Report> {
        for parts in bodies {
            let body = parts.iter().filter_map(|part| self.part(part, scope).transpose());
            let body = body.collect::<Result<_, _>>()?;
            self.draft.cfg.add_rule(head, body);
        }
        Ok(Symbol::Nonterminal(head))
    }

    /// `None` is the empty text.
    fn part(&mut self, part: &Part, scope: &Scope<'d>) -> Result<Option<Symbol>, Report> {
        self.expanded_parts += usize::from(!scope.is_empty());
        if self.expanded_parts > MAX_EXPANDED_PARTS {
            let message = format!("the macros expand to more than {MAX_EXPANDED_PARTS} parts");
            return Err(Report::error(message).at(part.place.clone()));
        }
        if self.depth > MAX_NESTING {
            return Err(too_deep(part.place.clone()));
        }
        if matches!(&part.kind, Kind::Text { text, .. } if text.is_empty()) {
            return Ok(None);
        }
        self.depth += 1;
        let symbol = self.symbol(part, scope);
        self.depth -= 1;
        symbol.map(Some)
    }

    fn symbol(&mut self, Part { kind, place }: &Part, scope: &Scope<'d>) -> Result<Symbol, Report> {
        match kind {
            Kind::Name => Ok(Symbol::Nonterminal(self.draft.mention(place.text(), place.clone()))),
            Kind::Parameter => argument(place, scope),
            Kind::Call(name, arguments) => self.call(name, arguments, place, scope),
            Kind::Text { text, ignore_case } => {
                let name = quoted(text) + if *ignore_case { "i" } else { "" };
                let matcher = || Matcher::Literal { text: text.clone(), ignore_case: *ignore_case };
                Ok(self.draft.terminal(name, place.clone(), matcher))
            }
            Kind::Class(class) => {
                let matcher = || Matcher::Pattern(Pattern::new(Hir::class(Class::Unicode(class.clone()))));
                Ok(self.draft.terminal(place.text().into(), place.clone(), matcher))
            }
            Kind::Group(alternatives) => {
                let head = self.helper(place, Role::Group);
                self.add_rules(head, alternatives, scope)
            }
            Kind::Optional(inner) => {
                let inner = Vec::from_iter(self.part(inner, scope)?);
                let head = self.helper(place, Role::Group);
                Ok(self.either(head, inner, Vec::new()))
            }
            Kind::Repeat { element, at_least_once } => {
                let element = Vec::from_iter(self.part(element, scope)?);
                let head = self.helper(place, Role::Repeat);
                let longer = [&[Symbol::Nonterminal(head)], &element[..]].concat();
                Ok(self.either(head, if *at_least_once { element } else { Vec::new() }, longer))
            }
        }
    }

    fn either(&mut self, head: NonterminalId, first: Vec<Symbol>, second: Vec<Symbol>) -> Symbol {
        self.draft.cfg.add_rule(head, first);
        self.draft.cfg.add_rule(head, second);
        Symbol::Nonterminal(head)
    }

    /// A nonterminal that is named after its own text.
    fn helper(&mut self, place: &Place, role: Role) -> NonterminalId {
        let name = clipped(place.text(), LONGEST_NAME).split_whitespace().collect::<Vec<_>>().join(" ");
        self.draft.helper(name, role, place.clone())
    }

    fn call(
        &mut self,
        name: &Place,
        arguments: &[Sequence],
        place: &Place,
        scope: &Scope<'d>,
    ) -> Result<Symbol, Report> {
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
            let head = self.draft.helper(format!("${}", parameter.text()), Role::Group, place.clone());
            inner.push((parameter.text(), self.add_rules(head, std::slice::from_ref(argument), scope)?));
        }
        let head = self.helper(place, Role::Item);
        self.add_rules(head, &definition.alternatives, &inner)
    }
}

fn argument(place: &Place, scope: &Scope) -> Result<Symbol, Report> {
    let found = scope.iter().rfind(|(name, _)| place.text().strip_prefix('$') == Some(name));
    found.map(|&(_, symbol)| symbol).ok_or_else(|| {
        Report::error(format!("`{}` is no parameter of a macro here", place.text())).at(place.clone())
    })
}
