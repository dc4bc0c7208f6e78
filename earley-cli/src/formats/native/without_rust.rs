//! What becomes of a grammar whose Rust cannot run. Values are not built, which changes no verdict; all that
//! can change one is named.

use earley_grammar::{
    cfg::{Choice, Matcher, Role},
    location::Location,
    model::{Build, Conversion, Model},
};

use crate::grammar::Reading;

/// A warning for each kind of loss, on its first case.
pub(super) fn losses(model: &Model) -> Vec<(String, &Location)> {
    let Model { cfg, origins, actions, .. } = model;
    let terminals = || cfg.terminals.iter().zip(&origins.terminals);
    let mut losses = Vec::new();
    if model.module.lexer.is_some() {
        let message = "an `extern` lexer cannot run without Rust, so the input is the tokens' names, with spaces between";
        losses.extend(origins.terminals.first().map(|origin| (message.to_owned(), origin)));
    }
    for (terminal, origin) in terminals() {
        if matches!(&terminal.matcher, Matcher::Pattern(pattern) if pattern.then.is_some()) {
            losses.push((
                format!("`then` cannot run without Rust, so {} never matches", terminal.name),
                origin,
            ));
        }
    }
    for (_, origin) in cfg.skips.iter().zip(&origins.skips).filter(|(skip, _)| skip.then.is_some()) {
        losses.push(("`then` cannot run without Rust, so this skip never matches".into(), origin));
    }
    let fallible_token = terminals().find(|(terminal, _)| {
        let conversion = terminal.action.map(|action| &actions.tokens[action.index()].conversion);
        matches!(conversion, Some(Conversion::Function(code)) if code.fallible)
    });
    let fallible_rule = cfg.rules.iter().zip(&origins.rules).find(|(rule, _)| {
        let build = rule.action.map(|action| &actions.reductions[action.index()].build);
        matches!(build, Some(Build::Code(code)) if code.fallible)
    });
    let fallible = fallible_token.map(|(_, origin)| origin).or(fallible_rule.map(|(_, origin)| origin));
    let message = "`=>?` cannot run without Rust, so what it would refuse is accepted";
    losses.extend(fallible.map(|origin| (message.into(), origin)));

    let mut items =
        cfg.nonterminals.iter().zip(&origins.nonterminals).filter(|(item, _)| item.role == Role::Item);
    let merged = items.find(|(item, _)| matches!(item.choice, Choice::Merge(_)));
    let message = "`#[merge]` cannot run without Rust, so each rival reading is a parse of its own";
    losses.extend(merged.map(|(_, origin)| (message.into(), origin)));
    losses.into_iter().map(|(message, origin)| (message, &origin.location)).collect()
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
