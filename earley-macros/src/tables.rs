//! Emits the tables, and what maps the user's own tokens to their terminals.

use earley_grammar::{model::ExternLexer, tables::Compiled};
use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::quote;

use crate::{scanner, spell::Speller};

const MOST_INLINED_PATTERNS: usize = 4;

/// `__TABLES` and `__Inlined`, and for `extern` tokens `__terminal`.
pub(crate) fn declare(spell: &Speller<'_>, compiled: &Compiled) -> TokenStream {
    let module = &spell.model.module;
    let (length, bytes) = (compiled.bytes.len(), Literal::byte_string(&compiled.bytes));
    let then = module.then_functions.iter().map(|function| spell.user(function));
    let with_then = (!module.then_functions.is_empty()).then(|| quote!(.with_then(&[#(#then),*])));
    let terminal = module.lexer.as_ref().map(|lexer| terminal(spell, lexer));
    let scan = module.lexer.is_none().then(|| scanner::function(&compiled.lexer.outline()));
    let (needs_general_loop, has_lexer) =
        (compiled.tables().deterministic.needs_general_loop, scan.is_some());
    quote! {
        // An unnamed literal would be copied into each codegen unit that uses `DETERMINISTIC`.
        static __BYTES: __earley::Aligned<#length> = __earley::Aligned(*#bytes);
        static __TABLES: __earley::Tables<'static> = __earley::Tables::new(&__BYTES.0) #with_then;

        enum __Inlined {}

        impl __earley::Inlined for __Inlined {
            const DETERMINISTIC: __earley::Option<__earley::DeterministicTables<'static>> =
                __earley::Some(__TABLES.deterministic);
            const NEEDS_GENERAL_LOOP: __earley::bool = #needs_general_loop;
            const HAS_LEXER: __earley::bool = #has_lexer;
            #scan
        }

        #terminal
    }
}

/// The patterns are written for an owned token, and this function only borrows one. Each arm therefore
/// returns from within its guard, where bindings have their by-value types but nothing has moved yet.
fn terminal(spell: &Speller<'_>, lexer: &ExternLexer) -> TokenStream {
    let arms = lexer.patterns.iter().map(|(terminal, arm)| {
        let mut tokens = spell.user(arm).into_iter();
        let is_if = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "if");
        let pattern: TokenStream = tokens.by_ref().take_while(|token| !is_if(token)).collect();
        let guard: TokenStream = tokens.collect();
        let guard = (!guard.is_empty()).then(|| quote!({ #guard } &&));
        let symbol = terminal.symbol().0;
        quote!(#pattern if #guard (return __earley::Symbol(#symbol)) => __earley::impossible(),)
    });
    let token = spell.token();
    // On its own a long match becomes a table of numbers. Inlined, it becomes a jump that is hard to predict.
    let inline = if lexer.patterns.len() <= MOST_INLINED_PATTERNS {
        quote!(#[inline])
    } else {
        quote!(#[inline(never)])
    };
    quote! {
        #inline
        #[allow(unreachable_code, unused_variables)]
        fn __terminal<'i>(__token: &#token) -> __earley::Symbol {
            match *__token {
                #(#arms)*
                _ => __earley::Symbol::UNKNOWN,
            }
        }
    }
}
