//! Puts the generated module together.

use std::path::Path;

use earley_grammar::{
    Grammar,
    model::{Carrier, Model},
};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::{
    arena, builder, diagnostics, editor, entries, fallback,
    spell::{Speller, generated, is_in_editor},
    tables, types, visit,
};

/// The expansion of `grammar!`. Included files are found from `base`.
pub(crate) fn expand(facade: &TokenStream, input: TokenStream, base: &Path) -> TokenStream {
    let mut grammar = Grammar::from_tokens(input, base);
    grammar.diagnostics.extend(arena::require_feature(&mut grammar.model));
    let model = &grammar.model;
    let Some(name) = &model.module.name else {
        return grammar.diagnostics.iter().map(diagnostics::report).collect();
    };
    if let Some(refusal) = fallback::refuse_too_much_code(&grammar, name) {
        return refusal;
    }
    let spell = Speller::new(model);
    let body = body(&grammar, &spell);
    let prelude = |parent| quote!(use #parent::*; use #facade::__private as __earley;);
    let contents = if spell.is_nested() {
        let (prelude, exports) = (prelude(quote!(super::super)), exports(model));
        quote!(#exports mod __grammar { #prelude #body })
    } else {
        let prelude = prelude(quote!(super));
        quote!(#prelude #body)
    };
    let (attributes, visibility) = (&model.module.attributes, &model.module.visibility);
    quote! {
        #(#attributes)*
        #[doc = ""]
        #visibility mod #name { #contents }
    }
}

fn body(grammar: &Grammar, spell: &Speller<'_>) -> TokenStream {
    let model = &grammar.model;
    let mut body: TokenStream = model.module.uses.iter().map(|item| spell.user(item)).collect();
    // Nothing uses these constants, but they make an edit of the file rebuild the crate.
    let included = model.module.included.iter().filter_map(|path| path.to_str());
    body.extend(quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#included);)*));
    if let Some(state) = &model.module.state {
        // Behind an alias, `dyn Trait` means one type whether or not a `&mut` stands before it.
        let ty = spell.ty(&state.ty);
        body.extend(quote!(type __State<'i> = #ty;));
    }
    body.extend(model.generated.iter().map(|ty| types::declare(spell, ty)));
    body.extend(visit::declare(model));
    body.extend(spell.has_arena().then(|| arena::refuse_drops(spell)));
    body.extend(model.entries.iter().map(|entry| entries::functions(spell, entry)));
    match grammar.compiled.as_ref().filter(|_| !grammar.has_errors()) {
        Some(compiled) => {
            body.extend(grammar.diagnostics.iter().map(diagnostics::report));
            body.extend([tables::declare(spell, compiled), builder::declare(spell, compiled)]);
            body.extend(entries::impls(spell, compiled));
        }
        None => body.extend(fallback::stubs(spell, &grammar.diagnostics)),
    }
    body.extend(is_in_editor().then(|| editor::declare(spell, &grammar.mentions)));
    body
}

/// What the user sees of a nested grammar: its types and visitors, and the carriers that the grammar must not see.
fn exports(model: &Model) -> TokenStream {
    let types = model.generated.iter().map(|ty| generated(&ty.name)).chain(visit::module_names(model));
    let carriers = model.entries.iter().filter_map(|entry| match &entry.carrier {
        Carrier::Empty(attributes) => Some(types::declare_carrier(&entry.name, attributes)),
        Carrier::Generated(_) => None,
    });
    let is_pub = |token| matches!(token, TokenTree::Ident(word) if word == "pub");
    let has_pub_use = model.module.uses.iter().cloned().flatten().any(is_pub);
    let reexports = has_pub_use.then(|| {
        quote!(
            pub use self::__grammar::*;
        )
    });
    quote! {
        use super::*;
        #reexports
        pub use self::__grammar::{#(#types),*};
        #(#carriers)*
    }
}
