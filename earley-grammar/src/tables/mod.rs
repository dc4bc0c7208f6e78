//! From a [`Cfg`] to the byte string that `earley_runtime::tables` reads.
//!
//! [`compile_with`] is the list of passes. The sections are written in the order in which
//! `Tables::new` reads them.

pub(crate) mod analysis;
mod conditions;
mod deterministic;
mod empties;
mod equal;
mod expanded;
pub(crate) mod flags;
pub mod graph;
mod items;
mod levels;
pub(crate) mod lookaheads;
pub(crate) mod numbered;
mod precedence;
mod prune;
pub mod syntax;
mod usage;

use std::fmt;

use earley_runtime::tables::Tables;

use self::{analysis::Analysis, deterministic::Deterministic, numbered::Numbered};
pub use self::{
    deterministic::{Conflict, MOST_ITEMS, Move, Place},
    expanded::Expanded,
};
use crate::{
    bits::BitSet,
    cfg::{Cfg, NonterminalId},
    lexer::{Lexer, LexerError},
    writer::Writer,
};

/// The optimisations that can be switched off. No result depends on them; the tests hold us to that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Tables for the deterministic mode. Without them the general loop reads every token.
    pub deterministic: bool,
    /// A chain of unit rules with no actions is one reduction, and the general loop passes over idle
    /// precedence levels.
    pub folding: bool,
    /// Leo's shortcut through right recursion.
    pub leo: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { deterministic: true, folding: true, leo: true }
    }
}

/// The tables of a grammar, and what was learnt in making them.
#[derive(Debug)]
pub struct Compiled {
    /// What `Tables::new` takes.
    pub bytes: Vec<u8>,
    /// The grammar that the tables hold.
    pub expanded: Expanded,
    /// Every place where one token of lookahead leaves several moves. A grammar with none is unambiguous.
    /// `None` if there is no deterministic mode, by choice or because the grammar is too large for one.
    pub conflicts: Option<Vec<Conflict>>,
    /// The builder's stacks whose values the engine may shelve for the action of a group.
    pub moved_stacks: BitSet,
    /// The automaton that the tables hold.
    pub lexer: Lexer,
}

impl Compiled {
    /// A view of the tables, for the engine.
    pub fn tables(&self) -> Tables<'_> {
        Tables::new(&self.bytes)
    }
}

/// Why a grammar has no tables.
#[derive(Debug)]
pub enum CompileError {
    /// The lexer's automaton could not be built.
    Lexer(LexerError),
    /// This nonterminal has so many precedence levels that its rules would multiply beyond reason.
    TooManyLevels(NonterminalId),
    /// This nonterminal is read under so many combinations of flags that its copies would be too many.
    TooManyFlags(NonterminalId),
    /// The tables would take gigabytes.
    TooLarge {
        /// With helpers and precedence levels.
        nonterminals: usize,
        /// Tokens and literals.
        terminals: usize,
    },
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            CompileError::Lexer(error) => error.fmt(f),
            CompileError::TooManyLevels(_) => {
                f.write_str("too many precedence levels on one item; split it into several items")
            }
            CompileError::TooManyFlags(_) => f.write_str(
                "this is read under too many combinations of flags; turn off those that have done their work, \
                 as in `X[-A]`, or check some conditions after the parse",
            ),
            CompileError::TooLarge { nonterminals, terminals } => write!(
                f,
                "the grammar is too large: tables for {nonterminals} nonterminals and {terminals} terminals \
                 would not fit in memory; split it into several grammars"
            ),
        }
    }
}

impl std::error::Error for CompileError {}

/// Makes the tables, with every optimisation.
pub fn compile(cfg: &Cfg) -> Result<Compiled, CompileError> {
    compile_with(cfg, Options::default())
}

/// Makes the tables.
pub fn compile_with(cfg: &Cfg, options: Options) -> Result<Compiled, CompileError> {
    let mut expanded = Expanded::new(cfg);
    // From here on, no rule has a precedence.
    precedence::split_into_levels(&mut expanded)?;
    // From here on, no rule tests or sets a flag.
    flags::copy_for_flags(&mut expanded)?;
    // From here on, every rule is part of some sentence, so every item of a chart can be finished.
    prune::drop_useless_rules(&mut expanded);
    if let Some(shared) = equal::with_repeats_shared(&expanded).filter(|_| options.deterministic)
        && let Ok(compiled) = make_tables(cfg, shared, options)
        && compiled.conflicts.as_ref().is_some_and(Vec::is_empty)
    {
        return Ok(compiled);
    }
    make_tables(cfg, expanded, options)
}

fn make_tables(cfg: &Cfg, expanded: Expanded, options: Options) -> Result<Compiled, CompileError> {
    let grammar = Numbered::new(&expanded)?;
    let analysis = Analysis::new(&grammar);
    let mut lexer = Lexer::new(cfg, &analysis.after_terminals()).map_err(CompileError::Lexer)?;
    let deterministic =
        options.deterministic.then(|| Deterministic::new(&grammar, &analysis, options.folding)).flatten();

    let mut writer = Writer::default();
    items::write(&grammar, &analysis, &mut lexer, options, &mut writer);
    match &deterministic {
        Some(tables) => tables.write(&grammar, &mut lexer, &mut writer),
        None => deterministic::write_absent(&grammar, &mut writer),
    }
    lexer.write(&mut writer);
    usage::write(cfg, &grammar, &mut writer);
    let moved_stacks = deterministic.as_ref().map(|it| it.moved_stacks(&grammar)).unwrap_or_default();
    let conflicts = deterministic.map(|it| it.conflicts);
    Ok(Compiled { bytes: writer.finish(), expanded, conflicts, moved_stacks, lexer })
}
