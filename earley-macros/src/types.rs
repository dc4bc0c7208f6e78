//! Declares the types of `enum`s and `struct`s, and builds their values.

use earley_grammar::model::{Boxing, Field, Generated, Variant};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::spell::{Speller, blaming, generated};

/// The shape of a type follows from the grammar, so no lint about that shape is of use.
fn shape_lints() -> TokenStream {
    quote!(#[allow(clippy::all, clippy::pedantic, clippy::nursery)])
}

pub(crate) fn declare(spell: &Speller<'_>, ty: &Generated) -> TokenStream {
    let derives = match &ty.derives {
        Some(derives) => spell.user(derives),
        None => quote!(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq),
    };
    let (lints, attributes) = (shape_lints(), attributes(spell, &ty.attributes, true));
    let head = quote!(#lints #[derive(#derives)] #attributes);
    let (name, lifetime) = (&ty.name, ty.borrows.then(|| quote!(<'i>)));
    match ty.variants.as_slice() {
        [body] if ty.is_struct => {
            let fields = fields(spell, body, true);
            let end = (!is_named(body)).then(|| quote!(;));
            quote!(#head pub struct #name #lifetime #fields #end)
        }
        variants => {
            let variants = variants.iter().map(|variant| declare_variant(spell, variant));
            quote!(#head pub enum #name #lifetime { #(#variants,)* })
        }
    }
}

/// The type that carries the functions of a `pub rule`.
pub(crate) fn declare_carrier(name: &Ident, attributes: &[TokenStream]) -> TokenStream {
    let lints = shape_lints();
    quote!(#lints #(#attributes)* #[doc = ""] pub enum #name {})
}

fn declare_variant(spell: &Speller<'_>, variant: &Variant) -> TokenStream {
    let (attributes, name) = (attributes(spell, &variant.attributes, true), &variant.name);
    let fields = fields(spell, variant, false);
    quote!(#attributes #name #fields)
}

fn fields(spell: &Speller<'_>, variant: &Variant, public: bool) -> TokenStream {
    let fields = variant.fields.iter().map(|field| {
        let span = blaming(field.span);
        let attributes = attributes(spell, &field.attributes, field.name.is_some());
        let visibility = public.then(|| quote_spanned!(span=> pub));
        let (label, ty) = (field.name.iter(), field_type(spell, field, span));
        quote!(#attributes #visibility #(#label:)* #ty)
    });
    enclose(variant, fields)
}

fn field_type(spell: &Speller<'_>, field: &Field, span: Span) -> TokenStream {
    let ty = spell.ty_at(&field.ty, span);
    match field.boxing {
        Boxing::None => ty,
        Boxing::Whole => quote_spanned!(span=> __earley::Box<#ty>),
        Boxing::InsideOption => {
            let inner = field.ty.parts().iter().map(|inner| spell.ty_at(inner, span));
            quote_spanned!(span=> __earley::Option<__earley::Box<#(#inner)*>>)
        }
    }
}

/// The expression for a variant or a struct with these values, which are not boxed yet.
pub(crate) fn construct(ty: &Generated, variant: usize, values: &[TokenStream]) -> TokenStream {
    let variant = &ty.variants[variant];
    let fields = variant.fields.iter().zip(values).map(|(field, value)| {
        let label = field.name.iter().map(generated);
        match field.boxing {
            Boxing::None => quote!(#(#label:)* #value),
            Boxing::Whole => quote!(#(#label:)* __earley::Box::new(#value)),
            Boxing::InsideOption => quote!(#(#label:)* #value.map(__earley::Box::new)),
        }
    });
    let (name, variant_name, fields) =
        (generated(&ty.name), generated(&variant.name), enclose(variant, fields));
    if ty.is_struct { quote!(#name #fields) } else { quote!(#name::#variant_name #fields) }
}

fn enclose(variant: &Variant, fields: impl Iterator<Item = TokenStream>) -> TokenStream {
    if variant.fields.is_empty() {
        TokenStream::new()
    } else if is_named(variant) {
        quote!({ #(#fields),* })
    } else {
        quote!((#(#fields),*))
    }
}

fn is_named(variant: &Variant) -> bool {
    variant.fields.iter().any(|field| field.name.is_some())
}

/// The empty doc is for `missing_docs`, which cannot be allowed where it is forbidden. The user does not
/// choose what is public here, so they are not made to document it.
fn attributes(spell: &Speller<'_>, attributes: &[TokenStream], needs_doc: bool) -> TokenStream {
    let attributes = attributes.iter().map(|attribute| spell.user(attribute));
    attributes.chain(needs_doc.then(|| quote!(#[doc = ""]))).collect()
}
