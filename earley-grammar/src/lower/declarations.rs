//! The generated types: which there are, where they need a `Box`, and which borrow the text.

use super::Lowering;
use crate::{
    model::{Boxing, Generated, GeneratedId, Model, Type, Written},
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
                    is_struct: matches!(definition.body, Body::Struct(_)),
                    variants: Vec::new(),
                });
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
        Type::Vec(_) => Vec::new(),
        Type::Written(id) => {
            written[id.index()].spanned.iter().flat_map(|ty| held_by_value(written, ty)).collect()
        }
        _ => ty.parts().iter().flat_map(|ty| held_by_value(written, ty)).collect(),
    }
}

/// A type borrows if a field names `'i` itself, or holds a type that borrows.
pub(super) fn infer_lifetimes(model: &mut Model) {
    let mut clauses = Vec::new();
    for (enclosing, ty) in model.generated.iter().enumerate() {
        for field in field_types(ty) {
            clauses.extend(model.borrows(field).then_some((enclosing, Vec::new())));
            clauses.extend(mentioned(model, field).into_iter().map(|held| (enclosing, vec![held])));
        }
    }
    let borrows = graph::provable(model.generated.len(), &clauses);
    for (ty, borrows) in model.generated.iter_mut().zip(borrows) {
        ty.borrows = borrows;
    }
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
