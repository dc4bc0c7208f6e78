//! The generated types: which there are, where they need a `Box`, and which borrow the text.

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::{
    diagnostic::Diagnostic,
    model::{Boxing, Field, Generated, GeneratedId, Model, Type, Written},
    syntax::tree::Body,
    tables::graph,
};

impl Lowering<'_> {
    /// The variants are added with their rules.
    pub(super) fn declare_types(&mut self) {
        for (item, definition) in self.definitions() {
            if matches!(definition.body, Body::Enum(_) | Body::Struct(_)) {
                self.generated.insert(item, GeneratedId::from_index(self.model.generated.len()));
                let attributes = &definition.attributes;
                self.model.generated.push(Generated {
                    name: definition.name.ident.clone(),
                    attributes: [&attributes.inherited.optional_derives[..], &attributes.forwarded].concat(),
                    derives: attributes.inherited.derives.clone(),
                    borrows: false,
                    nests_in_arena: false,
                    has_spans: attributes.inherited.spans.is_some(),
                    is_struct: matches!(definition.body, Body::Struct(_)),
                    variants: Vec::new(),
                });
            }
        }
    }

    /// Refuses two types whose visitor methods would have one name.
    pub(super) fn check_visitor_names(&mut self) {
        let mut owners = FxHashMap::default();
        for (item, definition) in self.definitions().filter(|_| self.syntax.module.visit.is_some()) {
            let Some(ty) = self.generated.get(&item) else { continue };
            let (name, method) = (&definition.name, self.model.generated[ty.index()].snake_name());
            if let Some(other) =
                owners.insert(method.clone(), &name.text).filter(|other| **other != name.text)
            {
                let message =
                    format!("`{other}` and `{}` would both be visited by `visit_{method}`", name.text);
                self.diagnostics.push(Diagnostic::error(&name.location, message).help("rename one of them"));
                self.model.module.visit = None;
            }
        }
    }
}

/// Boxes each field whose type can hold the enclosing type by value.
pub(super) fn box_recursive_fields(model: &mut Model) {
    let held = |ty: &Type| held_by_value(&model.written, ty);
    let edges: Vec<Vec<usize>> =
        model.generated.iter().map(|ty| field_types(ty).flat_map(held).collect()).collect();
    let component = graph::Components::new(&edges).of;
    for (enclosing, ty) in model.generated.iter_mut().enumerate() {
        for field in ty.variants.iter_mut().flat_map(|variant| &mut variant.fields) {
            if held(&field.ty).into_iter().any(|held| component[held] == component[enclosing]) {
                field.boxing =
                    if matches!(field.ty, Type::Option(_)) { Boxing::InsideOption } else { Boxing::Whole };
            }
        }
    }
}

fn held_by_value(written: &[Written], ty: &Type) -> Vec<usize> {
    match ty {
        Type::Generated(id) => vec![id.index()],
        Type::Vec(_) | Type::Slice(_) => Vec::new(),
        Type::Written(id) => {
            written[id.index()].spanned.iter().flat_map(|ty| held_by_value(written, ty)).collect()
        }
        _ => ty.parts().iter().flat_map(|ty| held_by_value(written, ty)).collect(),
    }
}

/// Works out which types borrow, and which hold references into the arena. Each does if a field does.
pub(super) fn infer_references(model: &mut Model) {
    let is_reference =
        |model: &Model, field: &Field| model.module.arena.is_some() && field.boxing != Boxing::None;
    let borrows = with_field(model, |field| is_reference(model, field) || model.borrows(&field.ty));
    let nests = with_field(model, |field| is_reference(model, field) || model.nests_in_arena(&field.ty));
    for (place, ty) in model.generated.iter_mut().enumerate() {
        (ty.borrows, ty.nests_in_arena) = (borrows[place], nests[place]);
    }
}

/// For each generated type, whether a field of it passes the test, or one of a type that it mentions.
fn with_field(model: &Model, test: impl Fn(&Field) -> bool) -> Vec<bool> {
    let mut clauses = Vec::new();
    for (enclosing, ty) in model.generated.iter().enumerate() {
        for field in ty.variants.iter().flat_map(|variant| &variant.fields) {
            clauses.extend(test(field).then_some((enclosing, Vec::new())));
            clauses.extend(mentioned(model, &field.ty).into_iter().map(|held| (enclosing, vec![held])));
        }
    }
    graph::provable(model.generated.len(), &clauses)
}

fn mentioned(model: &Model, ty: &Type) -> Vec<usize> {
    match ty {
        Type::Generated(id) => vec![id.index()],
        Type::Written(id) => {
            model.written[id.index()].holes.iter().flat_map(|(_, ty)| mentioned(model, ty)).collect()
        }
        _ => ty.parts().iter().flat_map(|part| mentioned(model, part)).collect(),
    }
}

fn field_types(ty: &Generated) -> impl Iterator<Item = &Type> {
    ty.variants.iter().flat_map(|variant| &variant.fields).map(|field| &field.ty)
}
