//! The spans of variants and structs: `#[earley::spans]`, and the warning `dropped`.

use proc_macro2::Ident;

use super::{
    Lowering,
    nodes::{NodeId, Shape},
};
use crate::{
    diagnostic::{Diagnostic, Lint},
    model::{Boxing, Build, Field, ItemId, Model, Operand, Source, Type, Usage, Variant},
    syntax::tree::Alternative,
};

/// The label that `#[earley::spans]` gives its field.
const LABEL: &str = "span";

impl Lowering<'_> {
    /// Reports the mistakes that a variant or a struct can make with its span. `nodes` are its elements'.
    pub(super) fn check_span(&mut self, item: ItemId, written: &Alternative, nodes: &[NodeId]) {
        let parts = || written.elements.iter().zip(nodes.iter().map(|&node| &self.nodes[node]));
        let labelled: Vec<_> = parts().filter_map(|(it, node)| Some((it.label.as_ref()?, node))).collect();
        let inherited = &self.definition(item).attributes.inherited;
        if let [(label, node)] = labelled[..]
            && node.shape == Shape::Span
            && let Some((_, lost)) = parts().find(|(_, node)| node.ty.is_some() && node.shape != Shape::Span)
        {
            let message = format!("the value of `{}` is dropped, since only `@` has a label", lost.name);
            let warning = Diagnostic::error(&label.location, message)
                .help("label the parts to keep as well, or write `@` with no label to keep them all");
            self.diagnostics.extend(warning.lint(Lint::Dropped, inherited.levels));
        }
        if inherited.spans.is_some()
            && labelled.iter().all(|(_, node)| node.shape != Shape::Span)
            && let Some((label, _)) = labelled.iter().find(|(label, _)| label.text == LABEL)
        {
            let error =
                Diagnostic::error(&label.location, "`#[earley::spans]` needs the label `span` itself");
            self.diagnostics.push(error.help("rename this label, or give the span another: `whole:@`"));
        }
    }
}

/// Finds the span among the fields of each variant whose type has spans, and adds one where there is none.
pub(super) fn add_spans(model: &mut Model) {
    for reduction in &mut model.actions.reductions {
        let Build::Construct { ty, variant } = reduction.build else { continue };
        let ty = &mut model.generated[ty.index()];
        if ty.has_spans {
            add_span(&mut ty.variants[variant], &mut reduction.operands);
        }
    }
}

fn add_span(variant: &mut Variant, operands: &mut Vec<Operand>) {
    let mut kept = operands.iter().filter(|operand| operand.usage != Usage::Dropped);
    variant.span_field = kept.position(|operand| operand.source == Source::Span);
    let labels = || variant.fields.iter().filter_map(|field| field.name.as_ref());
    if variant.span_field.is_some() || labels().any(|label| label == LABEL) {
        return;
    }
    let span = variant.name.span();
    let label = labels().next().map(|_| Ident::new(LABEL, proc_macro2::Span::call_site()));
    operands.push(Operand { source: Source::Span, usage: Usage::Child, label: None, is_first: false, span });
    variant.span_field = Some(variant.fields.len());
    variant.fields.push(Field {
        name: label,
        attributes: Vec::new(),
        ty: Type::Span,
        boxing: Boxing::None,
        span,
    });
}
