//! The `grammar!` macro. Use it through the `earley-parser` package.
//!
//! `earley-grammar` reads, checks and compiles the grammar; this crate only writes the result as Rust.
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
mod lints;
mod reductions;
mod scanner;
mod spell;
mod tables;
#[cfg(test)]
mod tests;
mod types;
mod visit;

use std::{env, path::PathBuf};

use proc_macro::TokenStream;

/// Takes the path of the facade as one token, and then the grammar.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let facade: TokenStream = input.next().into_iter().collect();
    let manifest_dir = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    expand::expand(&facade.into(), input.collect::<TokenStream>().into(), &manifest_dir).into()
}
