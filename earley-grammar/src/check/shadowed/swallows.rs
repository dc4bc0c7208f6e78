//! A token that always takes in what must follow it.

use earley_runtime::tables::{Dot, Symbol};

use super::{Lexemes, lexeme};
use crate::{cfg::Matcher, check::dots::Dots, diagnostic::Diagnostic};

/// Whether it is a pattern that no skip can end.
pub(super) fn is_suspect(lexemes: Lexemes<'_>, token: Symbol) -> bool {
    let survey = lexemes.survey;
    lexemes.pattern(token).is_some_and(|pattern| pattern.then.is_none())
        && survey.ties(lexeme(token)).next().is_some()
        && survey.skips().all(|skip| survey.swallows(lexeme(token), skip))
}

pub(super) fn check(lexemes: Lexemes<'_>, dots: &Dots<'_>, token: Symbol) -> Option<Diagnostic> {
    if !is_suspect(lexemes, token) {
        return None;
    }
    // The end of the text, and the layout tokens that it gives, are out of any token's reach.
    let is_swallowed = |&next: &Symbol| {
        lexemes.matcher(next).is_some_and(|matcher| !matches!(matcher, Matcher::Layout))
            && lexemes.survey.swallows(lexeme(token), lexeme(next))
    };
    let mut uses = dots.uses(token).iter().map(|&dot| (dot, followers(dots, dot)));
    let (dot, followers) =
        uses.find(|(_, followers)| !followers.is_empty() && followers.iter().all(is_swallowed))?;
    let (name, next, model) = (lexemes.name(token), lexemes.names(&followers), lexemes.model);
    let item = &model.items[model.origins.rules[dots.source(dot)?].item?.index()].name;
    let message = format!("{name} always swallows the {next} that must follow it in `{item}`");
    let diagnostic = Diagnostic::error(&lexemes.origin(token).location, message)
        .note(format!("a token takes the longest text that it can, so {next} is shadowed there"))
        .help(format!(
            "make the pattern of {name} stop before {next}, or add a `skip` that can stand between them"
        ));
    Some(diagnostic)
}

/// The terminals of a text that can come next at `dot`.
fn followers(dots: &Dots<'_>, dot: Dot) -> Vec<Symbol> {
    dots.analysis.ahead(dot).ones().map(Symbol::from_index).filter(|&it| it != Symbol::ERROR).collect()
}
