//! A token that loses every tie, wherever it can stand.

use earley_runtime::{
    sorting::Sorting,
    tables::{Lexeme, Symbol},
};

use super::{Lexemes, MOST_NAMES, competition::Competition, lexeme};
use crate::diagnostic::Diagnostic;

/// Whether each text of `token` is also that of a lexeme that ranks above it. A `then` token is not, since it can
/// be longer than whatever ties with its opener.
pub(super) fn is_suspect(lexemes: Lexemes<'_>, token: Symbol) -> bool {
    let mut ties = lexemes.survey.ties(lexeme(token)).peekable();
    ties.peek().is_some()
        && ties.all(|tie| tie[0] != lexeme(token))
        && lexemes.pattern(token).is_none_or(|pattern| pattern.then.is_none())
}

pub(super) fn check(
    lexemes: Lexemes<'_>,
    competition: &Competition<'_>,
    token: Symbol,
) -> Option<Diagnostic> {
    if !is_suspect(lexemes, token) {
        return None;
    }
    let always_competes = |others: &[Symbol]| {
        let is_everywhere =
            |&other: &Symbol| lexemes.model.cfg.strict_lexing && !is_immediate(lexemes, other);
        others.iter().any(is_everywhere) || competition.always_has(token, others)
    };
    let mut winners = Vec::new();
    let mut ties: Vec<Vec<Lexeme>> = lexemes.survey.ties(lexeme(token)).collect();
    ties.order(Ord::cmp);
    ties.dedup();
    for tie in &ties {
        let betters: Vec<Symbol> = betters(lexemes, token, tie).collect();
        if !is_reserved_in(lexemes, token, tie) && !always_competes(&betters) {
            return None;
        }
        // One that never stands beside the token is not to blame.
        match betters.iter().take(MOST_NAMES).find(|&&better| always_competes(&[better])) {
            Some(&culprit) => winners.push(culprit),
            None => winners.extend(betters),
        }
    }
    winners.order(Ord::cmp);
    winners.dedup();
    let (name, others) = (lexemes.name(token), lexemes.names(&winners));
    let message = format!("{name} is shadowed by {others}, so it is never read");
    let diagnostic = Diagnostic::error(&lexemes.origin(token).location, message)
        .note(format!("wherever {name} can stand, {others} takes the same text"));
    Some(match winners.iter().find(|&&winner| lexemes.pattern(winner).is_some()) {
        Some(&earlier) => diagnostic.help(format!(
            "the earlier pattern wins a tie: declare {name} before {}, or make their patterns differ",
            lexemes.name(earlier)
        )),
        None => diagnostic.help(format!("an exact literal wins a tie: use it in place of {name}")),
    })
}

/// Those of `tie` that beat `token` wherever the grammar takes both.
fn betters(lexemes: Lexemes<'_>, token: Symbol, tie: &[Lexeme]) -> impl Iterator<Item = Symbol> {
    let earlier = tie.iter().map(|lexeme| lexeme.symbol()).take_while(move |&other| other != token);
    earlier.filter(move |&other| {
        let yields_to_skips = is_immediate(lexemes, other)
            && !is_immediate(lexemes, token)
            && !lexemes.model.cfg.skips.is_empty();
        !yields_to_skips && !is_soft(lexemes, token, other) && !is_reserved_in(lexemes, other, tie)
    })
}

/// Whether `token` gives up the texts of `tie`, because they are literals.
fn is_reserved_in(lexemes: Lexemes<'_>, token: Symbol, tie: &[Lexeme]) -> bool {
    lexemes.pattern(token).is_some_and(|pattern| pattern.reserved)
        && tie.iter().any(|other| lexemes.is_literal(other.symbol()))
        && !tie.iter().any(|other| is_soft(lexemes, token, other.symbol()))
}

fn is_immediate(lexemes: Lexemes<'_>, token: Symbol) -> bool {
    lexemes.pattern(token).is_some_and(|pattern| pattern.immediate)
}

fn is_soft(lexemes: Lexemes<'_>, token: Symbol, literal: Symbol) -> bool {
    lexemes.pattern(token).is_some_and(|pattern| pattern.soft.iter().any(|soft| soft.symbol() == literal))
}
