//! The rules of lexing: which of the matches at one place wins, given what the grammar can take.

use super::{
    NoToken, TerminalSet,
    reader::extent,
    scan::{Match, Scan},
};
use crate::tables::{Lexeme, LexerTables, Sort, Symbol, Tables, is_word};

/// The matches at one place, and all that decides between them.
#[derive(Clone, Copy)]
pub struct Contest<'a> {
    pub tables: &'a Tables<'a>,
    pub text: &'a str,
    pub start: usize,
    pub scan: &'a Scan,
    pub takes: &'a TerminalSet,
    /// Whether a skip stands between the last token and this place.
    pub skipped: bool,
}

impl Contest<'_> {
    /// The longest match that competes, and of those the first in rank; and where its token ends. A `then` token
    /// counts with its whole length, and beats all others if that is unknown.
    pub fn winner(self) -> Option<(Match, Result<usize, NoToken>)> {
        let skips = self.matches().any(|found| self.is_skip(found.lexeme)) && self.admits_skips();
        self.matches()
            .filter(|&found| if self.is_skip(found.lexeme) { skips } else { self.competes(found) })
            .map(|found| (found, self.end(found)))
            .min_by_key(|&(found, end)| {
                (end.map_or(0, |end| usize::MAX - end), self.tables.lexer.sort(found.lexeme), found.lexeme)
            })
    }

    /// The `#[soft]` token that is read along with the winner.
    pub fn twin(self, winner: Match) -> Option<Symbol> {
        self.matches()
            .filter(|&found| self.tables.lexer.is_soft(found.lexeme, winner.lexeme))
            .filter(|&found| self.competes(found) && self.end(found) == Ok(winner.end))
            .map(|found| found.lexeme.symbol())
            .min()
    }

    /// The tokens and skips that can stand here, and of which the rest of the text is a proper start.
    pub fn unfinished(self) -> impl Iterator<Item = Lexeme> {
        self.tables.lexer.alive(self.scan.state).filter(move |&lexeme| {
            if self.is_skip(lexeme) { self.admits_skips() } else { self.admits(lexeme) }
        })
    }

    /// Whether more text could show that the winner is a literal cut out of a word.
    pub fn may_yet_cut_a_word(self, winner: Match) -> bool {
        self.tables.lexer.sort(winner.lexeme).is_literal()
            && self.text[..winner.end].ends_with(is_word)
            && self.text[winner.end..].chars().next().is_none_or(is_word)
            && self
                .tables
                .lexer
                .alive(self.scan.state)
                .any(|lexeme| self.tables.lexer.sort(lexeme) == Sort::Token)
    }

    pub fn is_skip(self, lexeme: Lexeme) -> bool {
        self.tables.lexer.sort(lexeme) == Sort::Skip
    }

    fn end(self, found: Match) -> Result<usize, NoToken> {
        extent(self.tables, self.text, self.start, found)
    }

    fn matches(self) -> impl Iterator<Item = Match> {
        self.scan.matches.iter().copied()
    }

    fn admits(self, token: Lexeme) -> bool {
        self.takes.contains(token.symbol()) && !(self.skipped && self.tables.lexer.is_immediate(token))
    }

    /// A skip needs something that can follow it, and yields to an immediate token.
    fn admits_skips(self) -> bool {
        next_terminals(&self.tables.lexer, self.takes, true).next().is_some()
            && !self
                .matches()
                .any(|found| self.tables.lexer.is_immediate(found.lexeme) && self.competes(found))
    }

    fn competes(self, token: Match) -> bool {
        self.admits(token.lexeme)
            && if self.tables.lexer.sort(token.lexeme).is_literal() {
                !self.cuts_a_word(token)
            } else {
                !self.is_reserved_word(token)
            }
    }

    fn cuts_a_word(self, literal: Match) -> bool {
        self.matches()
            .any(|found| found.end > literal.end && self.tables.lexer.sort(found.lexeme) == Sort::Token)
            && self.text[..literal.end].ends_with(is_word)
            && self.text[literal.end..].starts_with(is_word)
    }

    fn is_reserved_word(self, token: Match) -> bool {
        let literals = || {
            self.matches()
                .filter(|found| found.end == token.end && self.tables.lexer.sort(found.lexeme).is_literal())
        };
        self.tables.lexer.is_reserved(token.lexeme)
            && literals().next().is_some()
            && !literals().any(|literal| self.tables.lexer.is_soft(token.lexeme, literal.lexeme))
    }
}

/// Those of `takes` that a text can go on with, after a token or after a skip.
pub fn next_terminals(
    lexer: &LexerTables<'_>,
    takes: &TerminalSet,
    skipped: bool,
) -> impl Iterator<Item = Symbol> {
    takes
        .iter()
        .filter(|&terminal| terminal == Symbol::END || terminal.index() >= Symbol::BUILT_IN)
        .filter(move |terminal| !(skipped && lexer.is_immediate(Lexeme(terminal.0))))
}
