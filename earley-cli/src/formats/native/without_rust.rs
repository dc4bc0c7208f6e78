//! What becomes of a grammar whose Rust cannot run. Values are not built, which changes no verdict; all that
//! can change one is named.

use earley_grammar::{
    cfg::Matcher,
    location::Location,
    model::{Build, Conversion, Model},
};

use crate::written::Reading;

const THEN: &str = "`then` cannot run without Rust, so a text that has such a token is rejected";
const EXTERN: &str =
    "an `extern` lexer cannot run without Rust, so the input is the tokens' names, with spaces between";
const FALLIBLE: &str = "`=>?` cannot run without Rust, so what it would refuse is accepted";
const MERGE: &str = "`#[merge]` cannot run without Rust, so each rival reading is a parse of its own";

/// Each `then`, and the first case of each other kind of loss.
pub(super) fn losses(model: &Model) -> Vec<(&'static str, &Location)> {
    let Model { module, origins, actions, .. } = model;
    let conversions = actions.tokens.iter().filter_map(|token| match &token.conversion {
        Conversion::Function(code) => Some(code),
        _ => None,
    });
    let reductions = actions.reductions.iter().filter_map(|reduction| match &reduction.build {
        Build::Code(code) => Some(code),
        _ => None,
    });
    let fallible = conversions.chain(reductions).find(|code| code.fallible);

    let then = origins.then_functions.iter().map(|location| (THEN, location));
    let mut losses: Vec<_> = then
        .chain(module.lexer.iter().map(|lexer| (EXTERN, &lexer.location)))
        .chain(fallible.map(|code| (FALLIBLE, &code.location)))
        .chain(actions.merges.first().map(|merge| (MERGE, &merge.location)))
        .collect();
    losses.sort_by_key(|(_, location)| location.place.as_ref().map(|place| place.range.start));
    losses
}

/// Makes each `extern` token a word: a literal's text, or a token's name.
pub(super) fn reading(model: &mut Model) -> Reading {
    if model.module.lexer.is_none() {
        return Reading::Lexer;
    }
    for (terminal, origin) in model.cfg.terminals.iter_mut().zip(&model.origins.terminals) {
        let text = match (syn::parse_str::<syn::LitStr>(&terminal.name), origin.item) {
            (Ok(literal), _) => literal.value(),
            (_, Some(item)) => model.items[item.index()].name.clone(),
            _ => terminal.name.clone(),
        };
        terminal.matcher = Matcher::Literal { text, ignore_case: false };
    }
    Reading::Words
}
