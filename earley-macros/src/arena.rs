//! What `#[earley::arena]` asks of the user's crate and types.

use earley_grammar::{
    diagnostic::Diagnostic,
    model::{Build, Model, Type},
};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::spell::{Speller, blaming};

/// If the feature `arena` is off, takes the attribute away and gives the error that says so.
pub(crate) fn require_feature(model: &mut Model) -> Option<Diagnostic> {
    let attribute = model.module.arena.take_if(|_| !cfg!(feature = "arena"))?;
    let error = Diagnostic::error(&attribute, "`#[earley::arena]` needs the feature `arena`");
    Some(error.help("add `features = [\"arena\"]` to the dependency on `earley-parser`"))
}

/// A compile-time assertion, on each type of the user's that goes into the arena, that it needs no drop.
/// The arena would leak such a value.
pub(crate) fn refuse_drops(spell: &Speller<'_>) -> TokenStream {
    let mut unchecked = stored_types(spell.model);
    let mut assertions = TokenStream::new();
    for (ty, written) in &spell.model.declared {
        if let Some(place) = unchecked.iter().position(|stored| *stored == ty) {
            assertions.extend(assert_no_drop(spell, unchecked.swap_remove(place), *written));
        }
    }
    assertions
}

/// The types, but for generated ones, that may need a drop and that a field or a repeat holds.
fn stored_types(model: &Model) -> Vec<&Type> {
    let variants = model.generated.iter().flat_map(|ty| &ty.variants);
    let fields = variants.flat_map(|variant| &variant.fields).map(|field| &field.ty);
    let lists = model.actions.reductions.iter().filter(|reduction| matches!(reduction.build, Build::List));
    let elements = lists.filter_map(|list| list.result).flat_map(|it| model.stacks[it.index()].ty.parts());
    let (mut pending, mut stored): (Vec<&Type>, Vec<&Type>) = (fields.chain(elements).collect(), Vec::new());
    while let Some(ty) = pending.pop() {
        match ty {
            Type::Option(_) | Type::Spanned(_) | Type::Tuple(_) => pending.extend(ty.parts()),
            Type::Written(_) | Type::Vec(_) if !stored.contains(&ty) => stored.push(ty),
            _ => {}
        }
    }
    stored
}

fn assert_no_drop(spell: &Speller<'_>, ty: &Type, written: Span) -> TokenStream {
    let message = format!(
        "`{}` needs a drop, so it cannot go into the arena\n\
         help: use a type that borrows, such as `&'i str` or `&'i [T]`",
        spell.model.spell(ty)
    );
    let ty = spell.ty(ty);
    let assertion = quote_spanned!(blaming(written)=> ::core::assert!(!__needs_drop(), "{}", #message));
    quote! {
        const _: () = {
            const fn __needs_drop<'i>() -> __earley::bool { ::core::mem::needs_drop::<#ty>() }
            #assertion
        };
    }
}
