//! From the literals, tokens and skips of a grammar to the lexer's automaton.
//!
//! The patterns become one NFA (`nfa`), its sets of characters an alphabet of classes (`alphabet`), and
//! both a DFA (`dfa`) whose states know what else has matched on the way to them (`past`). Modes then add
//! starts that leave out troublesome tokens (`threats`). Every pass works within a budget of steps.

mod alphabet;
mod dfa;
mod lexemes;
mod nfa;
mod outline;
mod past;
mod survey;
mod threats;
mod write;

use std::fmt;

use earley_runtime::tables::{Lexeme, Mode, Symbol};
use rustc_hash::FxHashMap;

pub use self::outline::{Bytes, Next, Outline, OutlinedState};
pub(crate) use self::survey::Survey;
use self::{
    dfa::{Budget, Dfa, StateId},
    nfa::Nfa,
    threats::Threat,
};
use crate::{
    bits::BitSet,
    cfg::{Cfg, TerminalId},
};

/// The automaton, while modes are being added to it.
#[derive(Debug)]
pub struct Lexer {
    dfa: Dfa,
    /// The number of states that [`Mode::ALL`] needs. They come first.
    states_of_all: usize,
    threats: Vec<Threat>,
    /// By the tokens that they leave out.
    modes: FxHashMap<Vec<Lexeme>, Mode>,
    /// For each mode, where it starts after a token and after a skip.
    starts: Vec<[StateId; 2]>,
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
    /// Builds the automaton, with [`Mode::ALL`] as its one mode.
    ///
    /// # Errors
    ///
    /// If the patterns need too many states.
    pub fn new(cfg: &Cfg) -> Result<Lexer, LexerError> {
        let lexemes = lexemes::collect(cfg);
        let nfa = Nfa::new(cfg).map_err(|lexeme| LexerError::new(cfg, lexeme))?;
        // Literals cannot explode, so a long list of words brings its own allowance.
        let letters: usize = lexemes.iter().map(|facts| facts.text.len()).sum();
        let budget = Budget { states: 30_000 + 4 * letters, work: 10_000_000 + 1_000 * letters };
        let mut dfa = Dfa::new(lexemes, nfa, budget);
        let starts = add_starts(&mut dfa, &[]).ok_or_else(|| LexerError::new(cfg, dfa.most_varied()))?;

        dfa.budget =
            Budget { states: 2_000 + dfa.states.len(), work: 1_000_000 + budget.work - dfa.budget.work };
        Ok(Lexer {
            states_of_all: dfa.states.len(),
            threats: threats::find(&dfa),
            modes: FxHashMap::from_iter([(Vec::new(), Mode::ALL)]),
            starts: vec![starts],
            dfa,
        })
    }

    /// A mode for a place where the grammar takes no more than `takes`, a set of [`Symbol`] numbers.
    pub fn mode(&mut self, takes: &BitSet) -> Mode {
        let threats = self.threats.iter().filter(|threat| threat.applies(takes));
        *self.modes.entry(threats.map(|threat| threat.token).collect()).or_insert_with_key(|left_out| {
            let states = self.dfa.states.len();
            let Some(starts) = add_starts(&mut self.dfa, left_out) else {
                self.dfa.states.truncate(states);
                return Mode::ALL;
            };
            self.starts.push(starts);
            Mode::from_index(self.starts.len() - 1)
        })
    }
}

/// The starts after a token and after a skip, without the tokens in the sorted list `left_out`.
fn add_starts(dfa: &mut Dfa, left_out: &[Lexeme]) -> Option<[StateId; 2]> {
    if dfa.is_spent() {
        return None;
    }
    let is_kept = |lexeme| left_out.binary_search(&lexeme).is_err();
    let immediate: Vec<bool> = dfa.lexemes.iter().map(|facts| facts.immediate).collect();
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
