//! Lets rust-analyzer rename, find and jump to the names within a grammar.
//!
//! An editor understands a token of a macro's input only if that token reappears in the output. So each use of
//! a name becomes part of a type alias, and each name that has no Rust item of its own gets an empty enum. The
//! compiler never sees any of it, so it need not be well typed.

use earley_grammar::mentions::{ItemMentions, Mentions};
use proc_macro2::TokenStream;
use quote::quote;

use crate::spell::Speller;

pub(crate) fn declare(spell: &Speller<'_>, mentions: &Mentions) -> TokenStream {
    let Mentions { items, brackets, flags, flag_uses } = mentions;
    let model = spell.model;
    let mut declared: Vec<String> = Vec::new();
    declared.extend(model.generated.iter().map(|ty| ty.name.to_string()));
    declared.extend(model.entries.iter().map(|entry| entry.name.to_string()));
    let mut names = TokenStream::new();
    for ItemMentions { name, .. } in items {
        names.extend((!declared.contains(&name.to_string())).then(|| quote!(pub enum #name {})));
    }
    // The module that the user wrote has their types and the carriers of their `pub rule`s.
    let module = if spell.is_nested() { quote!(super::super) } else { quote!(super) };
    let aliases = items.iter().map(|item| alias(spell, item));
    quote! {
        #[allow(nonstandard_style)]
        const _: () = {
            mod __items { pub use #module::*; #names }
            mod __flags { #(pub enum #flags {})* }
            type __Others = (#(__items::#brackets,)* #(__flags::#flag_uses,)*);
            #(#aliases)*
        };
    }
}

/// A type alias that mentions all that an item does.
fn alias(spell: &Speller<'_>, item: &ItemMentions) -> TokenStream {
    let ItemMentions { parameters, ty, uses, .. } = item;
    let ty = ty.iter().map(|ty| spell.user(ty));
    let uses = uses
        .iter()
        .map(|used| if parameters.contains(used) { quote!(#used) } else { quote!(__items::#used) });
    quote!(const _: () = { #(enum #parameters {})* type __Mentions<'i> = (#(#ty,)* #(#uses,)*); };)
}
