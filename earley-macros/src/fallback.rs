//! What stands in for the tables and the builder of a wrong grammar, so that code which uses its types and
//! entry points gets no errors of its own, and editors go on completing it.

use earley_grammar::{Grammar, diagnostic::Diagnostic};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::{
    diagnostics,
    entries::{self, Bodies},
    spell::Speller,
};

/// The compiler takes gigabytes for so many variants and actions, and more than that for each further one.
const MOST_ACTIONS: usize = 20_000;

/// Only the messages, for a grammar whose types alone would keep the compiler busy for minutes.
pub(crate) fn refuse_too_much_code(grammar: &Grammar, module: &Ident) -> Option<TokenStream> {
    let actions = grammar.model.actions.reductions.len() + grammar.model.actions.tokens.len();
    if actions <= MOST_ACTIONS {
        return None;
    }
    let message = format!("the grammar has {actions} variants and actions, and the most is {MOST_ACTIONS}");
    let refusal = Diagnostic::error(&module.span().into(), message).help(
        "split it into several grammars, or put its lists of words in a `token` or a `rule` with no actions",
    );
    Some(grammar.diagnostics.iter().chain([&refusal]).map(diagnostics::report).collect())
}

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
    let bodies =
        Bodies { start: never(), specialise: never(), syntax: never(), build: never(), terminal: never() };
    let impls = spell.model.entries.iter().map(|entry| entries::traits(spell, entry, &bodies));
    reports.chain(impls).collect()
}
