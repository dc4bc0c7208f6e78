//! The checks.

pub mod ambiguity;
mod dots;
mod examples;
mod shadowed;

use crate::{diagnostic::Diagnostic, model::Model, tables::Compiled};

/// The checks that need the tables of a grammar that has no errors.
pub fn with_tables(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    shadowed::check(model, compiled, diagnostics);
    ambiguity::report::check(model, compiled, diagnostics);
    examples::check(model, compiled, diagnostics);
}
