//! The checks, a file each. [`Grammar`](crate::Grammar) runs them in order.

pub mod ambiguity;
pub mod conflict;
pub(crate) mod cycles;
mod dots;
pub(crate) mod duplicates;
mod examples;
pub(crate) mod flags;
mod lookahead;
pub(crate) mod names;
pub(crate) mod no_text;
pub(crate) mod patterns;
pub(crate) mod placement;
pub(crate) mod precedence;
mod shadowed;
mod shortest;
pub(crate) mod size;
mod spelling;
pub(crate) mod templates;
pub(crate) mod unused;

use crate::{diagnostic::Diagnostic, model::Model, tables::Compiled};

/// The checks that need the tables of a grammar that has no errors.
pub fn with_tables(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    flags::check_conditions(model, compiled, diagnostics);
    lookahead::check(model, compiled, diagnostics);
    shadowed::check(model, compiled, diagnostics);
    ambiguity::report::check(model, compiled, diagnostics);
    conflict::check(model, compiled, diagnostics);
    examples::check(model, compiled, diagnostics);
}
