//! The rules of the items themselves, with their variants and actions, and the entry points.

use proc_macro2::Ident;

use super::{
    Lowering,
    nodes::{NodeId, Shape},
    rules::Draft,
    terminals::within_item,
    types,
};
use crate::{
    cfg::{Choice, NonterminalId, Role, Symbol},
    check::flags,
    diagnostic::Diagnostic,
    model::{
        Boxing, Build, Carrier, Code, Entry, Example, Field, GeneratedId, ItemId, Source, Type, Usage,
        Variant,
    },
    spelling,
    syntax::tree::{Alternative, Body, Element},
};

/// An alternative of an instance.
#[derive(Clone, Copy)]
struct Expanded<'e> {
    head: NonterminalId,
    item: ItemId,
    written: &'e Alternative,
    /// One for each element.
    nodes: &'e [NodeId],
}

/// An element whose value counts.
struct Value<'e> {
    place: usize,
    element: &'e Element,
    ty: Type,
}

impl Lowering<'_> {
    pub(super) fn lower_items(&mut self) {
        for place in 0..self.instances.len() {
            let (head, item) = (NonterminalId::from_index(place), self.instances[place].item);
            let expanded = std::mem::take(&mut self.instances[place].alternatives);
            for (written, nodes) in self.definition(item).alternatives().iter().zip(&expanded) {
                self.alternative(Expanded { head, item, written, nodes });
            }
        }
    }

    fn alternative(&mut self, alternative: Expanded<'_>) {
        let Expanded { head, item, written, .. } = alternative;
        let mut values = self.values(alternative);
        let build = match (&written.variant, &written.code) {
            (Some(name), _) => self.declare_variant(self.generated[&item], &name.ident, alternative, &values),
            (None, Some(code)) => self.action_build(alternative, code, &values),
            (None, None) => self.pass_build(alternative, &mut values),
        };
        let mut draft = Draft::new(head, self.origin(item, &written.location));
        draft.needs_own_action =
            self.definition(item).alternatives().iter().any(|it| it.attributes.error.is_some());
        if written.attributes.error.is_some() {
            // A variant holds the span. An alternative of a `rule` asks for it with `@`.
            draft.push(Some(Symbol::Error), written.variant.as_ref().map(|_| Source::Span), Usage::Child);
        }
        let mut values = values.into_iter().peekable();
        for (place, &node) in alternative.nodes.iter().enumerate() {
            draft.label_next(written.elements[place].label.as_ref().map(|label| label.text.clone()));
            let Some(Value { element, .. }) = values.next_if(|value| value.place == place) else {
                self.push_part(&mut draft, node, Usage::Dropped);
                continue;
            };
            let is_inline = matches!(build, Build::Pass) || self.is_list_recursion(head, node);
            self.push_part(&mut draft, node, if is_inline { Usage::Inline } else { Usage::Child });
            draft.describe_last(
                element.label.as_ref().map(|label| label.ident.clone()),
                element.part.location.span,
            );
        }
        let is_enum = matches!(self.definition(item).body, Body::Enum(_));
        let (fallback, condition) = (
            self.is_fallback(written, alternative.nodes),
            flags::values(self.syntax, &written.attributes.conditions),
        );
        let rule = self.finish(draft, build);
        (rule.fallback, rule.condition) = (fallback, condition);
        rule.name = written.variant.as_ref().filter(|_| is_enum).map(|name| name.text.clone());
        rule.weight = written.attributes.weight.unwrap_or(1.0);
        rule.precedence = written.attributes.precedence.as_ref().map(|(precedence, _)| *precedence);
    }

    /// The labelled elements if there are any or an action needs them, and else those that have values.
    fn values<'e>(&mut self, alternative: Expanded<'e>) -> Vec<Value<'e>> {
        let elements = &alternative.written.elements;
        let needs_label = alternative.written.needs_labels();
        let mut values = Vec::new();
        for (place, (element, &node)) in elements.iter().zip(alternative.nodes).enumerate() {
            let node = &self.nodes[node];
            let ty = match &element.label {
                None => node.ty.clone().filter(|_| !needs_label),
                Some(label) => node.labelled_type().or_else(|| {
                    let message = format!("`{}` has no value for the label `{}`", node.name, label.text);
                    let help = match node.shape {
                        Shape::Item(_) => {
                            "remove the label, or give the rule a type: `rule Name: Type { .. }`"
                        }
                        _ => "remove the label; `Spanned<X>` tells where a part is",
                    };
                    self.diagnostics.push(Diagnostic::error(&label.location, message).help(help));
                    Some(Type::Unknown)
                }),
            };
            if ty.is_none() && !element.attributes.is_empty() {
                let error =
                    Diagnostic::error(&element.part.location, "this part has an attribute, but is no field");
                self.diagnostics.push(error.help("give the part a label, or remove the attribute"));
            }
            values.extend(ty.map(|ty| Value { place, element, ty }));
        }
        values
    }

    fn declare_variant(
        &mut self,
        ty: GeneratedId,
        name: &Ident,
        alternative: Expanded<'_>,
        values: &[Value<'_>],
    ) -> Build {
        self.check_span(alternative.item, alternative.written, alternative.nodes);
        let field = |value: &Value<'_>| Field {
            name: value.element.label.as_ref().map(|label| label.ident.clone()),
            attributes: value.element.attributes.clone(),
            ty: value.ty.clone(),
            boxing: Boxing::None,
            span: value.element.part.location.span,
        };
        let mut fields: Vec<Field> = values.iter().map(field).collect();
        if alternative.nodes.is_empty() {
            fields.push(Field {
                name: None,
                attributes: Vec::new(),
                ty: Type::Span,
                boxing: Boxing::None,
                span: name.span(),
            });
        }
        let variants = &mut self.model.generated[ty.index()].variants;
        variants.push(Variant {
            name: name.clone(),
            attributes: alternative.written.attributes.forwarded.clone(),
            fields,
            span_field: None,
        });
        Build::Construct { ty, variant: variants.len() - 1 }
    }

    /// `=> label` only passes a value on, which often needs no action at all.
    fn action_build(&self, alternative: Expanded<'_>, code: &Code, values: &[Value<'_>]) -> Build {
        if let [only] = values
            && !code.fallible
            && self.instances[alternative.head.index()].ty.as_ref() == Some(&only.ty)
            && only.element.label.as_ref().is_some_and(|label| label.ident == code.tokens.to_string())
        {
            return Build::Pass;
        }
        let mut code = within_item(code, self.definition(alternative.item));
        code.attributes.extend_from_slice(&alternative.written.attributes.rust_lints);
        Build::Code(code)
    }

    /// For an alternative with no variant and no action.
    fn pass_build(&mut self, alternative: Expanded<'_>, values: &mut Vec<Value<'_>>) -> Build {
        let (build, error) = match (&self.instances[alternative.head.index()].ty, &values[..]) {
            (None, _) => (Build::Nothing, None),
            (Some(wanted), [only]) if types::may_fit(&self.model, &only.ty, wanted) => return Build::Pass,
            (Some(Type::Tuple(parts)), _) if parts.is_empty() => (Build::Tuple, None),
            (Some(Type::Unknown), _) => (Build::Nothing, None),
            (Some(wanted), _) => (Build::Nothing, Some(self.cannot_pass(alternative, values, wanted))),
        };
        if !alternative.nodes.iter().any(|&node| self.nodes[node].is_broken) {
            self.diagnostics.extend(error);
        }
        values.clear();
        build
    }

    fn cannot_pass(&self, alternative: Expanded<'_>, values: &[Value<'_>], wanted: &Type) -> Diagnostic {
        let head = &self.model.cfg.nonterminals[alternative.head.index()].name;
        let is_enum = matches!(self.definition(alternative.item).body, Body::Enum(_));
        let wanted = types::spell(&self.model, wanted);
        let need = if is_enum {
            format!("`_` must pass on one `{wanted}`")
        } else {
            format!("`{head}` needs one `{wanted}`")
        };
        let error = match values {
            [only] => {
                let (part, given) =
                    (&self.nodes[alternative.nodes[only.place]].name, types::spell(&self.model, &only.ty));
                Diagnostic::error(
                    &only.element.part.location,
                    format!("{need}, but `{part}` gives `{given}`"),
                )
            }
            _ => {
                let message =
                    format!("{need}, but this alternative has {}", spelling::count(values.len(), "value"));
                let (written, elements) = (&alternative.written.location, &alternative.written.elements);
                Diagnostic::error(
                    &written.to(elements.last().map_or(written, |last| &last.part.location)),
                    message,
                )
            }
        };
        error.help(match values.len() {
            _ if is_enum => "name the variant instead: `Name = parts`",
            0 => "add an action: `parts => value`",
            1 => "label the part, and compute the value from it: `a:X => f(a)`",
            _ => "label the one to pass on, or compute the value from several: `a:X b:Y => f(a, b)`",
        })
    }

    /// A rule that builds a `String` or a collection by recursion makes it longer, not deeper.
    fn is_list_recursion(&self, head: NonterminalId, node: NodeId) -> bool {
        *self.nodes.bare_shape(node) == Shape::Item(head)
            && self.instances[head.index()]
                .ty
                .as_ref()
                .is_some_and(|ty| types::is_collection(&self.model, ty))
    }

    pub(super) fn declare_entries(&mut self) {
        for (item, definition) in self.definitions() {
            let examples = &definition.attributes.examples;
            if !definition.is_public && examples.is_empty() {
                continue;
            }
            let nonterminal =
                self.instance_ids.get(&(item, Vec::new())).copied().unwrap_or_else(|| self.stand_in(item));
            self.model.examples.extend(examples.iter().map(|(text, accepted)| Example {
                nonterminal,
                accepted: *accepted,
                text: text.text.clone(),
                location: text.location.clone(),
            }));
            if definition.is_public {
                let carrier = match self.generated.get(&item) {
                    Some(&ty) => Carrier::Generated(ty),
                    None => Carrier::Empty(definition.attributes.forwarded.clone()),
                };
                let stack = self.stack_of(Symbol::Nonterminal(nonterminal));
                self.model.entries.push(Entry { name: definition.name.ident.clone(), carrier, stack });
                self.model.cfg.entries.push(nonterminal);
            }
        }
    }

    /// A nonterminal to start from, for a token or for an item that a mistake has left without rules.
    fn stand_in(&mut self, item: ItemId) -> NonterminalId {
        let name = &self.definition(item).name;
        let terminal = self.tokens.get(&item).copied().unwrap_or_else(|| self.placeholder(&name.location));
        let stack = self.stack_of(Symbol::Terminal(terminal));
        let ty = stack.map_or(Type::Unknown, |stack| self.model.stacks[stack.index()].ty.clone());
        let origin = self.origin(item, &name.location);
        let head = self.add_nonterminal(
            name.text.clone(),
            Role::Group,
            Choice::Unsettled,
            Some(&ty),
            origin.clone(),
        );
        let mut draft = Draft::new(head, origin);
        self.push_symbol(&mut draft, Symbol::Terminal(terminal), Usage::Inline);
        self.finish(draft, Build::Pass);
        head
    }
}
