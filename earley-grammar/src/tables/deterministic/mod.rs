//! The tables of the deterministic mode: Earley's sets, numbered in advance as the states of an LALR(1) parser.
//!
//! [`Deterministic::new`] is the list of passes. A conflict is no error here. Its cell lists all its moves, and
//! the runtime reads ahead to choose among them, or hands the stack to the general loop.

mod actions;
mod automaton;
mod conflicts;
mod contexts;
mod first;
mod flow;
mod folding;
mod lalr;
mod moves;
mod packing;
mod productions;
mod sharing;
mod table;
mod write;

use earley_runtime::tables::{RuleId, StackId};

pub use self::conflicts::{Conflict, Move};
pub(super) use self::write::write_absent;
use self::{
    automaton::Automaton,
    first::{Fallbacks, First},
    lalr::Lalr,
    moves::Moves,
    productions::Productions,
    table::Table,
};
use super::{analysis::Analysis, numbered::Numbered};
use crate::bits::BitSet;

/// Bounds the items of all states together, and so the time that the tables take to build.
pub const MOST_ITEMS: usize = 8_000_000;

/// The deterministic mode builds every node of an empty tree, and counts no steps.
const MOST_EMPTY_NODES: usize = 4096;

/// A place in a rule of the expanded grammar. Rules past its last are the entries' `BEGIN entry END`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    /// The rule, which is not that of a group.
    pub rule: RuleId,
    /// How many of its parts lie wholly before the place.
    pub passed: usize,
}

/// The grammar is past the size for which these tables are built.
struct TooLarge;

/// The work that is left, in items.
struct Budget(usize);

impl Budget {
    fn spend(&mut self, items: usize) -> Result<(), TooLarge> {
        self.0 = self.0.checked_sub(items).ok_or(TooLarge)?;
        Ok(())
    }
}

pub(super) struct Deterministic {
    productions: Productions,
    /// The symbols that can be empty.
    nullable: BitSet,
    table: Table,
    packed: write::Packed,
    pub(super) conflicts: Vec<Conflict>,
}

impl Deterministic {
    /// `None` for a grammar that is too large.
    pub(super) fn new(grammar: &Numbered<'_>, analysis: &Analysis<'_>, folds: bool) -> Option<Deterministic> {
        if analysis.largest_empty_tree() > MOST_EMPTY_NODES {
            return None;
        }
        let budget = &mut Budget(MOST_ITEMS);
        // From here on, no group is a symbol, and a test is a guard on the place where it stands.
        let productions = Productions::new(grammar, budget).ok()?;
        let first = First::new(grammar, &productions, Fallbacks::Allowed);
        let automaton = Automaton::new(grammar, &productions, &first, budget).ok()?;
        let lalr = Lalr::new(&productions, &automaton, &first);

        let has_fallbacks = grammar.rules.iter().any(|rule| rule.fallback);
        let strict_first = has_fallbacks.then(|| First::new(grammar, &productions, Fallbacks::Barred));
        let strict = strict_first.as_ref().map(|first| Lalr::new(&productions, &automaton, first));
        let moves = Moves::new(grammar, &productions, &automaton, &lalr, strict.as_ref());
        let (mut table, mut conflicts) = actions::choose(&moves, analysis, budget).ok()?;
        if folds {
            folding::fold_unit_reductions(grammar, &productions, &automaton, &mut table);
        }
        sharing::share_long_rows(&mut table);
        conflicts.iter_mut().for_each(|conflict| conflict.states = table.copies_of(&conflict.states));
        let packed = write::pack(grammar, &productions, &table).ok()?;
        let nullable = first.nullable();
        Some(Deterministic { productions, nullable, table, packed, conflicts })
    }

    /// Whether the general loop can have to read valid text.
    pub(super) fn needs_general_loop(&self, grammar: &Numbered<'_>) -> bool {
        !self.conflicts.is_empty()
            || !self.table.conflicts.is_empty()
            || grammar.lookaheads.numbering.has_tests
    }

    /// The builder's stacks on which a later value can be in the way of a group's action. The general loop can take
    /// over anywhere, and then that is every stack that such an action uses.
    pub(super) fn moved_stacks(&self, grammar: &Numbered<'_>) -> BitSet {
        let (mut moved, any) = (BitSet::new(), self.needs_general_loop(grammar));
        for group in self.productions.all.iter().flat_map(|production| &production.groups) {
            if any {
                moved.extend(group.stacks_used(grammar).map(StackId::index));
            } else {
                moved.extend(group.stacks_in_the_way(grammar).map(StackId::index));
            }
        }
        moved
    }
}
