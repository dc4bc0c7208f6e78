//! What the conflicts of a grammar cost on some inputs.

use std::cmp::Reverse;

use earley_grammar::{
    check::conflict::{self, Description},
    tables::Conflict,
};
use earley_runtime::deterministic::resolver::Encounter;

use super::Parser;
use crate::text::{Failure, Place};

/// The sums over all inputs so far.
#[derive(Default)]
pub(crate) struct Profile {
    pub(crate) steps: u64,
    pub(crate) general_tokens: u64,
    /// By conflict, in the order of the tables.
    costs: Vec<Option<Cost>>,
}

/// What one conflict has cost.
#[derive(Clone)]
pub(crate) struct Cost {
    pub(crate) times: u64,
    pub(crate) steps: u64,
    pub(crate) general_tokens: u64,
    /// The token at which it was first met.
    pub(crate) first: Place,
}

impl Parser<'_> {
    /// Reads an input up to its first error, and adds what that cost.
    pub(crate) fn profile(&self, input: &Place, profile: &mut Profile) -> Result<(), Failure> {
        let (encounters, work) =
            self.call(input.text(), |engine, start, tokens| (engine.profile(start, tokens), engine.work()))?;
        profile.steps += work.steps;
        profile.general_tokens += work.general_tokens;
        let conflicts = self.program.compiled.conflicts.as_deref().unwrap_or_default();
        profile.costs.resize(conflicts.len(), None);
        for encounter in encounters {
            let Some(place) = conflict_of(conflicts, encounter) else { continue };
            let start = encounter.token.span.start.min(input.text().len());
            let new = || Cost { times: 0, steps: 0, general_tokens: 0, first: input.part(start..start) };
            let cost = profile.costs[place].get_or_insert_with(new);
            cost.times += 1;
            cost.steps += encounter.steps;
            cost.general_tokens += encounter.general_tokens;
        }
        Ok(())
    }

    /// The conflicts that were met, the dearest first. There is no list if the grammar is too large to have one.
    pub(crate) fn conflicts_met(&self, profile: &Profile) -> Option<Vec<(Description, Cost)>> {
        let compiled = &self.program.compiled;
        compiled.conflicts.as_ref()?;
        let all = conflict::describe(compiled).into_iter().zip(&profile.costs);
        let mut met: Vec<_> =
            all.filter_map(|(description, cost)| Some((description, cost.clone()?))).collect();
        met.sort_by_key(|(_, cost)| Reverse((cost.steps, cost.general_tokens, cost.times)));
        Some(met)
    }
}

/// A state can have several conflicts. The one that was met has the token, and is soft if that has two readings.
fn conflict_of(conflicts: &[Conflict], Encounter { state, token, .. }: Encounter) -> Option<usize> {
    let here = conflicts.iter().enumerate().filter(|(_, conflict)| conflict.states.contains(&state));
    let misfit =
        |conflict: &Conflict| (!conflict.lookaheads.contains(&token.terminal), conflict.soft != token.twin);
    here.min_by_key(|(_, conflict)| misfit(conflict)).map(|(place, _)| place)
}
