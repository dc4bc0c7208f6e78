//! The tables of the lane: the Earley sets that hold no rivals, numbered in advance.
//!
//! A *state* is a set of items with one origin and the same children. When a symbol finishes on top of a
//! state, it can advance those items, or begin rules that they predict; either may finish a rule. The
//! *row* of that state and symbol says which of these the next token allows. Where it allows several,
//! the row holds a fork, and the full loop takes over.

mod lookahead;
mod packing;
mod rows;
mod states;

use earley_runtime::tables::{Move, Symbol};

use self::{
    lookahead::Lookaheads,
    rows::{Rival, Rows},
    states::States,
};
use super::{
    analysis::{Analysis, closure},
    numbered::Numbered,
    writer::{Writer, narrow},
};
use crate::lexer::Lexer;

const MOST_EMPTY_NODES: usize = 4096;

/// A place where one token of lookahead leaves several moves.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fork {
    /// For each move, its items. All have their dot just after the same symbol. A rival that stands
    /// alone or twice can go on by several empty rules, or round a cycle.
    pub rivals: Vec<Vec<Item>>,
    /// The next tokens that allow all of these moves.
    pub lookaheads: Vec<Symbol>,
}

/// A dotted item of the expanded grammar. Rules past its last are the entries' `BEGIN entry END`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// An index into the expanded grammar's rules.
    pub rule: usize,
    /// How many parts stand before the dot.
    pub passed: usize,
}

pub(super) struct Lane {
    states: States,
    /// By state: where its stretch of `gotos` starts. At run time, that is the state's name.
    bases: Vec<u32>,
    gotos: Vec<u32>,
    cells: Vec<u32>,
    rivals: Vec<Vec<Rival>>,
    pub(super) forks: Vec<Fork>,
}

impl Lane {
    /// `None` for a grammar whose states would take longer to build than they could save.
    pub(super) fn new(
        grammar: &Numbered<'_>,
        analysis: &Analysis<'_>,
        lexer: &mut Lexer,
        folding: bool,
    ) -> Option<Lane> {
        let actions = grammar.rules.iter().filter_map(|rule| rule.action);
        if !Move::can_encode(grammar.symbols(), actions.max()) {
            return None;
        }
        // The lane walks every node of an empty tree, and counts no steps.
        if analysis.largest_empty_tree() > MOST_EMPTY_NODES {
            return None;
        }
        let states = States::new(grammar, || closure(&analysis.edges(|body| &body[..body.len().min(1)])))?;
        let lookaheads = Lookaheads::new(grammar, analysis, &states);
        let mut rows = Rows::new(grammar, analysis, &states, &lookaheads, folding);
        let gotos: Vec<_> = (0..states.all.len()).map(|state| rows.of_state(state)).collect();
        let (bases, gotos) = packing::pack(&gotos, grammar.symbols(), rows.width());
        let (cells, rivals, forks) = rows.finish(&bases, lexer);
        Some(Lane { states, bases, gotos, cells, rivals, forks })
    }
}

/// Without a lane, the sections are empty.
pub(super) fn write(
    lane: Option<&Lane>,
    grammar: &Numbered<'_>,
    analysis: &Analysis<'_>,
    writer: &mut Writer,
) {
    let states = lane.map_or(&[][..], |lane| &lane.states.all);
    let hidden = grammar.rules.iter().filter(|_| lane.is_some()).flat_map(|rule| {
        (1..analysis.leading(&rule.body).len()).map(|passed| [rule.dot(passed).0, narrow(grammar.head(rule))])
    });
    writer.number(grammar.symbols());
    writer.words(lane.map_or(&[], |lane| &lane.bases[..grammar.starts().len()]));
    writer.words(lane.map_or(&[], |lane| &lane.gotos));
    writer.words(lane.map_or(&[], |lane| &lane.cells));
    writer.lists(lane.map_or(&[], |lane| &lane.rivals));
    writer.lists(
        &states.iter().map(|state| state.items.iter().map(|dot| [dot.0]).collect()).collect::<Vec<_>>(),
    );
    writer.bit_rows(grammar.nonterminals, lane.map_or(&[][..], |lane| &lane.states.corners));
    writer.records(&hidden.collect::<Vec<_>>());
}
