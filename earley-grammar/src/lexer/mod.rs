//! From the literals, tokens and skips of a grammar to the lexer's automaton.
//!
//! The patterns become one NFA (`nfa`), its sets of characters an alphabet of classes (`alphabet`), and
//! both a DFA (`dfa`) whose states know what else has matched on the way to them (`history`). Modes then add
//! starts that leave out tokens which overlap those that the grammar takes (`overlaps`), and know which
//! soft keywords have one reading (`soft`). Every pass works within a budget of steps.

mod alphabet;
mod dfa;
mod history;
mod lexemes;
mod nfa;
mod outline;
mod overlaps;
mod soft;
mod survey;
mod write;

use std::fmt;

use earley_runtime::tables::{Lexeme, LexemeFlags, Mode, Symbol};
use rustc_hash::FxHashMap;

pub use self::outline::{Bytes, Next, Outline, OutlinedState};
pub(crate) use self::survey::Survey;
use self::{
    dfa::{Budget, Dfa, StateId},
    nfa::Nfa,
    overlaps::Overlap,
    soft::SoftKeyword,
};
use crate::{
    bits::BitSet,
    cfg::{Cfg, Layout, TerminalId, TestArm},
};

/// The automaton, while modes are being added to it.
#[derive(Debug)]
pub struct Lexer {
    dfa: Dfa,
    /// The number of states that [`Mode::ALL`] needs. They come first.
    states_of_all: usize,
    overlaps: Vec<Overlap>,
    soft_keywords: Vec<SoftKeyword>,
    /// By the lexemes that they leave out, and their `sole_readings`.
    modes: FxHashMap<(Vec<Lexeme>, Vec<[Lexeme; 2]>), Mode>,
    /// For each mode, the soft keywords that have one reading there, with that reading.
    sole_readings: Vec<Vec<[Lexeme; 2]>>,
    /// For each mode, where it starts after a token and after a skip.
    starts: Vec<[StateId; 2]>,
    /// For each mode, how often it was asked for.
    uses: Vec<usize>,
    /// With the mode for the tokens that can begin a line.
    layout: Option<(Layout, Mode)>,
}

/// The pattern that is most to blame for an automaton that is too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexerError {
    /// A token.
    Terminal(TerminalId),
    /// A skip, by its place in [`Cfg::skips`].
    Skip(usize),
}

impl Lexer {
    /// Builds the automaton, with [`Mode::ALL`] as its first mode. `followers` has, for each terminal, those
    /// that can come after it.
    ///
    /// # Errors
    ///
    /// If the patterns need too many states.
    pub fn new(cfg: &Cfg, followers: &[BitSet]) -> Result<Lexer, LexerError> {
        let lexemes = lexemes::collect(cfg, followers);
        let nfa = Nfa::new(cfg).map_err(|lexeme| LexerError::new(cfg, lexeme))?;
        // Literals cannot explode, so a long list of words brings its own allowance.
        let letters: usize = lexemes.iter().map(|facts| facts.text.len()).sum();
        let budget = Budget { states: 30_000 + 4 * letters, work: 10_000_000 + 1_000 * letters };
        let mut dfa = Dfa::new(lexemes, nfa, budget, tracks_line_ends(cfg));
        let starts = add_starts(&mut dfa, &[]).ok_or_else(|| LexerError::new(cfg, dfa.most_varied()))?;

        dfa.budget =
            Budget { states: 2_000 + dfa.states.len(), work: 1_000_000 + budget.work - dfa.budget.work };
        let mut lexer = Lexer {
            states_of_all: dfa.states.len(),
            overlaps: overlaps::find(&dfa),
            soft_keywords: soft::find(&dfa),
            modes: FxHashMap::from_iter([(Default::default(), Mode::ALL)]),
            sole_readings: vec![Vec::new()],
            starts: vec![starts],
            uses: vec![0],
            dfa,
            layout: None,
        };
        lexer.layout = cfg.layout.clone().map(|layout| {
            let lexemes = lexer.dfa.lexemes.iter().enumerate();
            let first_on_lines = lexemes.filter(|(_, facts)| facts.is(LexemeFlags::BEGINS_LINES));
            (layout, lexer.mode(&first_on_lines.map(|(lexeme, _)| lexeme).collect()))
        });
        Ok(lexer)
    }

    /// A mode for a place where the grammar takes no more than `takes`, a set of [`Symbol`] numbers.
    pub fn mode(&mut self, takes: &BitSet) -> Mode {
        let overlaps = self.overlaps.iter().filter(|overlap| overlap.applies(takes));
        let sole_readings = self.soft_keywords.iter().filter_map(|keyword| keyword.sole_reading(takes));
        let mut left_out = overlaps::idle_literals(&self.dfa, takes);
        left_out.extend(overlaps.map(|overlap| overlap.token));
        left_out.sort_unstable();
        let key = (left_out, sole_readings.collect());
        let mode = *self.modes.entry(key).or_insert_with_key(|(left_out, sole_readings)| {
            let states = self.dfa.states.len();
            let Some(starts) = add_starts(&mut self.dfa, left_out) else {
                self.dfa.states.truncate(states);
                return Mode::ALL;
            };
            self.starts.push(starts);
            self.sole_readings.push(sole_readings.clone());
            Mode::from_index(self.starts.len() - 1)
        });
        self.uses.resize(self.starts.len(), 0);
        self.uses[mode.index()] += 1;
        mode
    }
}

/// Whether anything depends on where the skipped text has a line end.
fn tracks_line_ends(cfg: &Cfg) -> bool {
    let mut arms = cfg.rules.iter().flat_map(|rule| &rule.test).flat_map(|test| &test.arms);
    cfg.layout.is_some() || arms.any(|arm| !matches!(arm, TestArm::Terminal(_)))
}

/// The starts after a token and after a skip, without the tokens in the sorted list `left_out`.
fn add_starts(dfa: &mut Dfa, left_out: &[Lexeme]) -> Option<[StateId; 2]> {
    if dfa.is_spent() {
        return None;
    }
    let is_kept = |lexeme| left_out.binary_search(&lexeme).is_err();
    let immediate: Vec<bool> = dfa.lexemes.iter().map(|facts| facts.is(LexemeFlags::IMMEDIATE)).collect();
    Some([dfa.add_start(is_kept)?, dfa.add_start(|lexeme| is_kept(lexeme) && !immediate[lexeme.index()])?])
}

impl LexerError {
    fn new(cfg: &Cfg, lexeme: Lexeme) -> LexerError {
        let place = lexeme.index() - Symbol::BUILT_IN;
        match place.checked_sub(cfg.terminals.len()) {
            Some(skip) => LexerError::Skip(skip),
            None => LexerError::Terminal(TerminalId::from_index(place)),
        }
    }
}

impl fmt::Display for LexerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            "this pattern makes the lexer too large; lower its counted repeats, or split it into several tokens",
        )
    }
}

impl std::error::Error for LexerError {}
