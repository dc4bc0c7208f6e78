//! The `grammar!` macro and its parsers, as a user meets them.

mod actions;
mod arena;
mod choosing;
mod context;
mod depth;
mod errors;
mod extern_tokens;
mod forests;
mod hints;
mod hostile;
mod hygiene;
mod languages;
mod layout;
mod lexing;
mod parser;
mod records;
mod recover;
mod repairs;
mod spans;
mod support;
mod syntax;
mod trees;
mod visitors;
