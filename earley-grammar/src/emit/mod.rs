//! Writes a grammar's derived types as Rust. The macro builds the rest of its module around them, and the
//! playground shows them.
//!
//! The code follows the conventions that the crate `earley-macros` states.

pub mod lints;
pub mod spell;
pub mod types;
