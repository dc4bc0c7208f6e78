//! What stands in for the tables and the builder of a wrong grammar, so that code which uses its types and
//! entry points gets no errors of its own, and editors go on completing it.

use earley_grammar::diagnostic::Diagnostic;
use proc_macro2::TokenStream;
use quote::quote;

use crate::{
    diagnostics,
    entries::{self, Bodies},
    spell::Speller,
};

/// The diagnostics, and impls that never run.
pub(crate) fn stubs(spell: &Speller<'_>, diagnostics: &[Diagnostic]) -> TokenStream {
    let first_error = diagnostics.iter().position(Diagnostic::is_error);
    let reports = diagnostics.iter().enumerate().map(|(place, diagnostic)| {
        if Some(place) != first_error {
            return diagnostics::report(diagnostic);
        }
        // A type that is an error agrees with every other, so a value of unknown type upsets nothing.
        let error = diagnostics::error(diagnostic);
        quote!(type __Unknown = [(); #error];)
    });
    let never = || quote!(__earley::impossible());
    let bodies = Bodies { start: never(), build: never(), terminal: never() };
    let impls = spell.model.entries.iter().map(|entry| entries::traits(spell, entry, &bodies));
    reports.chain(impls).collect()
}
