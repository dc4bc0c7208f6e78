//! Words what was expected with the `#[name("..")]` of items, in place of their first tokens.

use alloc::{string::String, vec, vec::Vec};

use crate::{
    Error,
    tables::{RuleId, Symbol, Tables},
};

/// Rewords a syntax error between two tokens. `awaited` holds what the begun rules need next there.
///
/// It walks down from those symbols to their first tokens, and stops at each named item. So the outermost name
/// wins, and a token is still listed if it can also come outside every named item.
pub fn use_item_names(error: &mut Error, tables: &Tables<'_>, awaited: &[Symbol]) {
    let is_in_token = error.found() == tables.name(Symbol::END) && error.notes().len() > 0;
    if !tables.usage.has_descriptions() || error.expected().len() == 0 || is_in_token {
        return;
    }
    let mut is_reached = vec![false; tables.symbols()];
    let mut pending = awaited.to_vec();
    let mut named: Vec<(Symbol, &str)> = Vec::new();
    while let Some(symbol) = pending.pop() {
        if core::mem::replace(&mut is_reached[symbol.index()], true) || symbol.index() < tables.terminals() {
            continue;
        }
        if let Some(name) = tables.usage.description(symbol) {
            named.push((symbol, name));
            continue;
        }
        for rule in (0..tables.rules()).map(RuleId::from_index).filter(|&rule| tables.head(rule) == symbol) {
            for part in tables.body(rule) {
                pending.push(part);
                if !tables.is_nullable(part) {
                    break;
                }
            }
        }
    }

    let mut names: Vec<String> = Vec::new();
    for terminal in (0..tables.terminals()).map(Symbol::from_index) {
        let name = tables.name(terminal);
        if error.expected().any(|expected| expected == name) {
            let before = names.len();
            let begun = named.iter().filter(|(item, _)| tables.can_begin(*item, terminal));
            begun.for_each(|(_, item)| names.push((*item).into()));
            if is_reached[terminal.index()] || names.len() == before {
                names.push(name.into());
            }
        }
    }
    error.say_expected(names);
}
