//! Declares the types of `enum`s and `struct`s, and builds their values.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

use super::{
    lints,
    spell::{Speller, blaming, generated},
};
use crate::model::{Boxing, Field, Generated, Type, Variant};

/// The `enum` or `struct`, with its impl of `HasSpan` if it has one.
pub fn declare(spell: &Speller<'_>, ty: &Generated) -> TokenStream {
    let derives = match &ty.derives {
        Some(derives) => spell.user(derives),
        None => quote!(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq),
    };
    let derives = if spell.has_arena() { with_copy(derives) } else { derives };
    let attributes = attributes(spell, &ty.attributes, true);
    let lints = lints::for_type(ty);
    let head = quote!(#lints #[derive(#derives)] #attributes);
    let (name, lifetime) = (&ty.name, ty.borrows.then(|| quote!(<'i>)));
    let has_span = ty.has_spans.then(|| has_span(ty));
    match ty.variants.as_slice() {
        [body] if ty.is_struct => {
            let fields = fields(spell, body, true);
            let end = (!is_named(body)).then(|| quote!(;));
            quote!(#head pub struct #name #lifetime #fields #end #has_span)
        }
        variants => {
            let variants = variants.iter().map(|variant| declare_variant(spell, variant));
            quote!(#head pub enum #name #lifetime { #(#variants,)* } #has_span)
        }
    }
}

/// `derives` with `Clone` and `Copy` among them.
fn with_copy(derives: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = derives.into_iter().collect();
    let lacks = |name| !trees.iter().any(|tree| matches!(tree, TokenTree::Ident(word) if word == name));
    let clone = lacks("Clone").then(|| quote!(::core::clone::Clone,));
    let copy = lacks("Copy").then(|| quote!(::core::marker::Copy,));
    quote!(#clone #copy #(#trees)*)
}

/// The impl of `HasSpan`.
fn has_span(ty: &Generated) -> TokenStream {
    let arms = ty.variants.iter().map(|variant| {
        let path = path(ty, variant);
        match variant.span_field.map(|place| member(variant, place)) {
            Some(member) => quote!(#path { #member: __span, .. } => __span,),
            // A mistake in the grammar has been reported.
            None => quote!(#path { .. } => __earley::impossible(),),
        }
    });
    let (name, lifetime) = (generated(&ty.name), ty.borrows.then(|| quote!(<'_>)));
    quote! {
        #[automatically_derived]
        impl __earley::HasSpan for #name #lifetime {
            #[inline]
            fn span(&self) -> __earley::Span { match *self { #(#arms)* } }
        }
    }
}

/// `Expr::Add` for a variant, and the name alone for a struct.
pub fn path(ty: &Generated, variant: &Variant) -> TokenStream {
    let (name, variant) = (generated(&ty.name), generated(&variant.name));
    if ty.is_struct { quote!(#name) } else { quote!(#name::#variant) }
}

/// How a pattern with braces names a field: by its label, or else by its place.
pub fn member(variant: &Variant, place: usize) -> TokenStream {
    match variant.fields[place].name.as_ref().map(generated) {
        Some(label) => quote!(#label),
        None => Literal::usize_unsuffixed(place).into_token_stream(),
    }
}

/// The type that carries the functions of a `pub rule`.
pub fn declare_carrier(name: &Ident, attributes: &[TokenStream]) -> TokenStream {
    quote!(#(#attributes)* #[doc = ""] pub enum #name {})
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
    let boxed = |ty: &Type| {
        let ty = spell.ty_at(ty, span);
        if spell.has_arena() {
            quote_spanned!(span=> &'i #ty)
        } else {
            quote_spanned!(span=> __earley::Box<#ty>)
        }
    };
    match field.boxing {
        Boxing::None => spell.ty_at(&field.ty, span),
        Boxing::Whole => boxed(&field.ty),
        Boxing::InsideOption => {
            let inner = field.ty.parts().iter().map(boxed);
            quote_spanned!(span=> __earley::Option<#(#inner)*>)
        }
    }
}

/// The expression for a variant or a struct with these values, which are not boxed yet.
pub fn construct(spell: &Speller<'_>, ty: &Generated, variant: usize, values: &[TokenStream]) -> TokenStream {
    let variant = &ty.variants[variant];
    let fields = variant.fields.iter().zip(values).map(|(field, value)| {
        let label = field.name.iter().map(generated);
        match field.boxing {
            Boxing::None => quote!(#(#label:)* #value),
            Boxing::Whole if spell.has_arena() => quote!(#(#label:)* &*self.arena.alloc(#value)),
            Boxing::InsideOption if spell.has_arena() => {
                quote!(#(#label:)* #value.map(|__value| &*self.arena.alloc(__value)))
            }
            Boxing::Whole => quote!(#(#label:)* __earley::Box::new(#value)),
            Boxing::InsideOption => quote!(#(#label:)* #value.map(__earley::Box::new)),
        }
    });
    let (path, fields) = (path(ty, variant), enclose(variant, fields));
    quote!(#path #fields)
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
