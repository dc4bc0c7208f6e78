//! A grammar as plain rules, in the user's own symbols: what every command but `convert` works on.

use earley_grammar::cfg::{Cfg, TerminalId};

use crate::text::{Place, Report};

#[derive(Debug)]
pub(crate) struct Written {
    /// Its terminals are as the user wrote them. The first entry is the start.
    pub(crate) cfg: Cfg,
    pub(crate) reading: Reading,
    /// Other words for terminals, where the input is read as [`Reading::Words`].
    pub(crate) aliases: Vec<(String, TerminalId)>,
    /// Whether white space at the ends of an input can change the verdict.
    pub(crate) blanks_matter: bool,
    pub(crate) places: Places,
    pub(crate) warnings: Vec<Report>,
}

/// How an input is cut into terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    /// By the macro's lexer.
    Lexer,
    /// At white space. Each word must be a literal.
    Words,
    /// Character by character, in every way that fits. Each pattern is a class.
    Characters,
    /// The same, but white space may stand between terminals.
    SpacedCharacters,
}

/// Where each symbol of the [`Cfg`] is defined, or else first used.
#[derive(Debug, Default)]
pub(crate) struct Places {
    pub(crate) terminals: Vec<Place>,
    pub(crate) nonterminals: Vec<Place>,
}
