//! Exact lexing for simulated stacks.
//!
//! Only tokens that the grammar can take compete for the text, but a state knows only what can follow it on some
//! stack or other. The winner of that superset is the true winner if a stack takes it. If none does, it is taken
//! out, and the lexer tries again.

use super::{
    resolver::{Situation, Unresolved},
    simulation::{GaveUp, Reading, Simulation},
};
use crate::{
    lexer::{Source, TerminalSet, Token},
    tables::{Lookahead, Symbol, Tables},
};

/// A token, and the one or two terminals that it can be read as.
#[derive(Clone, Copy)]
pub(super) struct Readings {
    pub(super) token: Token,
    pub(super) first: Reading,
    pub(super) second: Option<Reading>,
}

impl Readings {
    /// Those of the token after `at.last`.
    #[inline]
    pub(super) fn of(at: &mut Situation<'_>, token: Token) -> Result<Readings, GaveUp> {
        let lookahead = ordinary_lookahead(at.tables, at.source, at.last, token).ok_or(GaveUp)?;
        let other =
            |terminal| Reading { terminal, lookahead: at.tables.lookaheads.read_as(lookahead, terminal) };
        Ok(Readings {
            token,
            first: Reading { terminal: token.terminal, lookahead },
            second: token.twin.map(other),
        })
    }
}

/// What tests see of `next`, if the deterministic tables know of such a lookahead. They do not for a token that
/// recovery has inserted, which passes every test, nor for the end of a sentence in the middle of a text.
#[inline]
pub(super) fn ordinary_lookahead(
    tables: &Tables<'_>,
    source: &mut dyn Source,
    last: Token,
    next: Token,
) -> Option<Lookahead> {
    let lookaheads = &tables.lookaheads;
    if !lookaheads.has_tests() {
        return Some(Lookahead::plain(next.terminal));
    }
    let lookahead = source.lookahead(last, next);
    (lookahead.index() < lookaheads.numbering.count() && lookaheads.terminal(lookahead) == next.terminal)
        .then_some(lookahead)
}

/// The token after `at.last` by the full rules of lexing, with those of its readings that some stack takes.
pub(super) fn read_exactly(
    simulation: &mut Simulation,
    competing: &mut TerminalSet,
    at: &mut Situation<'_>,
) -> Result<Readings, Unresolved> {
    let tables = &at.tables.deterministic;
    competing.reset(at.tables.terminals());
    simulation.paths.iter().for_each(|path| competing.insert_all(tables.terminals(path.top)));
    // An immediate token bars the skips even where it loses, so it may only compete if it is taken.
    drop_untaken(simulation, competing, at, &mut tables.immediate_terminals())?;
    // Where guesses have scanned too much in vain, the superset would scan the same text again.
    let tries_superset = at.source.may_guess(at.last);
    let mut is_exact = false;
    loop {
        let token = if is_exact {
            at.source.read(at.last, competing)
        } else {
            tries_superset.then(|| at.source.read_among(at.last, competing)).flatten()
        };
        let Some(token) = token else {
            if at.tables.lookaheads.has_tests() {
                return Err(Unresolved::GeneralLoop);
            } else if core::mem::replace(&mut is_exact, true) {
                return Err(Unresolved::Stuck);
            }
            drop_untaken(simulation, competing, at, &mut (0..at.tables.terminals()).map(Symbol::from_index))?;
            continue;
        };
        let readings @ Readings { first, second, .. } = Readings::of(at, token)?;
        let takes_first = simulation.takes(tables, at.stack, first)?;
        let takes_second = second.map(|it| simulation.takes(tables, at.stack, it)).transpose()?;
        // A literal under `!` competes only where its test is reached, which the stacks do not tell.
        let is_forbidden = !takes_first && tables.is_forbidden(first.terminal);
        let refused = match (second, takes_second) {
            (Some(second), Some(false)) => second,
            (Some(second), _) if is_forbidden => return Ok(Readings { token, first: second, second: None }),
            _ if takes_first => return Ok(readings),
            _ if is_forbidden => return Err(Unresolved::GeneralLoop),
            _ => first,
        };
        if !competing.contains(refused.terminal) {
            return Err(Unresolved::Stuck);
        }
        competing.remove(refused.terminal);
    }
}

/// Takes those of `candidates` out of `competing` that no stack takes.
fn drop_untaken(
    simulation: &mut Simulation,
    competing: &mut TerminalSet,
    at: &Situation<'_>,
    candidates: &mut dyn Iterator<Item = Symbol>,
) -> Result<(), GaveUp> {
    for terminal in candidates {
        let reading = Reading { terminal, lookahead: Lookahead::plain(terminal) };
        if competing.contains(terminal) && !simulation.takes(&at.tables.deterministic, at.stack, reading)? {
            competing.remove(terminal);
        }
    }
    Ok(())
}
