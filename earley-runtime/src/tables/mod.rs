//! The tables that `earley-grammar` computes.

mod columns;
mod ids;

pub use columns::*;
pub use ids::*;
