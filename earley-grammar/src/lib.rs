//! From the text of a grammar to the tables that `earley-runtime` runs, and to the types that it derives.
//!
//! This crate serves the `grammar!` macro and the workbench. Its API may change in any release.

#![allow(
    rustdoc::private_intra_doc_links,
    reason = "internal modules are documented for those who work on them"
)]

pub mod bits;
pub mod cfg;
pub mod check;
pub mod diagnostic;
pub mod emit;
mod grammar;
pub mod lexer;
pub mod location;
mod lower;
pub mod mentions;
pub mod model;
pub mod partition;
mod spelling;
mod syntax;
pub mod tables;
pub mod writer;

pub use grammar::Grammar;
