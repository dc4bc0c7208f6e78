//! What the compiler may know of a grammar when it compiles the deterministic mode for it. Only speed depends on this.

use crate::tables::{DeterministicTables, LexState, LexerTables, Mode, Verdict};

/// The hottest parts of a grammar's tables, as constants and code.
pub trait Inlined {
    /// The deterministic mode's tables, whose addresses and lengths then need no registers.
    const DETERMINISTIC: Option<DeterministicTables<'static>> = None;

    /// False if valid text is known never to leave the deterministic mode. The code that builds values from a forest
    /// is then left out.
    const NEEDS_GENERAL_LOOP: bool = true;

    /// False if the grammar reads `extern` tokens.
    const HAS_LEXER: bool = true;

    /// False if the grammar is known to have no `layout`, whose code is then left out.
    const MAY_HAVE_LAYOUT: bool = true;

    /// Runs the lexer's automaton from `at`, for as far as there is code for it.
    #[inline(always)]
    fn scan(lexer: &LexerTables<'_>, _bytes: &[u8], at: usize, mode: Mode, skipped: bool) -> Scanned {
        Scanned::Paused(lexer.start(mode, skipped), at)
    }
}

/// How far [`Inlined::scan`] has come.
#[derive(Clone, Copy, Debug)]
pub enum Scanned {
    /// The automaton cannot go on from this offset, where its state has this verdict.
    Ended(Verdict, usize),
    /// The tables are to go on from this state and offset.
    Paused(LexState, usize),
}

/// A grammar that is known only when the program runs.
#[derive(Debug)]
pub enum Interpreted {}

impl Inlined for Interpreted {}
