//! Finds the items that no text can match, and blames only those where the fault begins.

use rustc_hash::FxHashMap;

use crate::{
    cfg::{Role, Rule, Symbol},
    diagnostic::Diagnostic,
    model::Model,
    spelling,
    tables::graph,
};

/// Of a larger circle of items, a message names only so many.
const MAX_NAMES: usize = 6;

pub(crate) fn check(model: &Model, diagnostics: &mut Vec<Diagnostic>) {
    let count = model.cfg.nonterminals.len();
    let mut needs = needs(model);
    let has_text = graph::provable(count, &needs);
    let mut edges = vec![Vec::new(); count];
    for (head, parts) in needs.iter().filter(|(head, _)| !has_text[*head]) {
        edges[*head].extend(parts.iter().filter(|&&part| !has_text[part]));
    }
    // A circle is at fault if it would have no text even were all outside it mended.
    let circle = graph::Components::new(&edges).of;
    for (head, parts) in &mut needs {
        parts.retain(|&part| circle[part] == circle[*head]);
    }
    let is_blameless = graph::provable(count, &needs);
    let mut culprits: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for item in
        (0..count).filter(|&item| !is_blameless[item] && model.cfg.nonterminals[item].role == Role::Item)
    {
        culprits.entry(circle[item]).or_default().push(item);
    }
    let mut culprits: Vec<Vec<usize>> = culprits.into_values().collect();
    culprits.sort_unstable();
    diagnostics.extend(culprits.iter().map(|items| error(model, items, edges[items[0]].is_empty())));
}

/// Each rule that text could match, as its head and the nonterminals among its parts. One with a mistake in it
/// may have been meant as several, so it needs nothing.
fn needs(model: &Model) -> Vec<(usize, Vec<usize>)> {
    let nonterminal =
        |symbol: &Symbol| if let Symbol::Nonterminal(id) = symbol { Some(id.index()) } else { None };
    let is_broken =
        |rule: &Rule| model.placeholder.is_some_and(|it| rule.body.contains(&Symbol::Terminal(it)));
    let parts = |rule: &Rule| {
        if is_broken(rule) { Vec::new() } else { rule.body.iter().filter_map(nonterminal).collect() }
    };
    let readable = model.cfg.rules.iter().filter(|rule| !rule.body.contains(&Symbol::Error));
    readable.map(|rule| (rule.head.index(), parts(rule))).collect()
}

fn error(model: &Model, items: &[usize], is_empty: bool) -> Diagnostic {
    let name = |item: &usize| model.cfg.nonterminals[*item].name.as_str();
    let (first, location) = (name(&items[0]), &model.origins.nonterminals[items[0]].location);
    let error = Diagnostic::error(location, format!("`{first}` derives no text"));
    match items {
        _ if is_empty => {
            error.note("it has no alternative that reads text").help("add one; `()` matches empty text")
        }
        [_] => error
            .note(format!("each of its alternatives needs another `{first}`"))
            .help("add an alternative that ends the recursion"),
        _ => {
            let more = (items.len() > MAX_NAMES).then_some("..");
            let names = spelling::list(items.iter().take(MAX_NAMES).map(name).chain(more));
            error
                .note(format!("each alternative of {names} needs one of them again"))
                .help("add an alternative that ends the recursion")
        }
    }
}
