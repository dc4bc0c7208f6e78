//! The `grammar!` macro. Use it through the `earley-parser` package.
//!
//! `earley-grammar` reads, checks and compiles the grammar, and declares its types. This crate writes the rest
//! of the module.
//!
//! Generated code assumes nothing of its surroundings. It names everything through `__earley`, an alias of
//! the facade's hidden module, and its own names begin with `__`. The user's tokens keep their spans, so
//! the compiler's errors about them point into the grammar. Generated tokens have the macro's span,
//! which silences most lints. [`lints`] allows the rest.

mod actions;
mod arena;
mod builder;
mod diagnostics;
mod editor;
mod entries;
mod expand;
mod fallback;
mod fragments;
mod inference;
mod reductions;
mod scanner;
mod tables;
#[cfg(test)]
mod tests;
mod visit;

use std::{env, path::PathBuf};

use earley_grammar::emit::{lints, spell, types};
use proc_macro::TokenStream;

/// Takes the path of the facade as one token, and then the grammar.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let facade: TokenStream = input.next().into_iter().collect();
    let manifest_dir = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    expand::expand(&facade.into(), input.collect::<TokenStream>().into(), &manifest_dir).into()
}
