//! The rules of lexing: which of the matches at one place wins, given what the grammar can take.

use super::{
    NoToken, TerminalSet,
    layout::is_line_end,
    scan::{Match, Scan},
};
use crate::tables::{Lexeme, LexemeFlags, LexerTables, Mode, Skipped, Sort, Symbol, Tables, Verdict};

/// The matches at one place, and all that decides between them.
#[derive(Clone, Copy)]
pub(super) struct Contest<'a> {
    pub(super) tables: &'a Tables<'a>,
    pub(super) text: &'a str,
    pub(super) start: usize,
    pub(super) scan: &'a Scan,
    pub(super) candidates: Candidates<'a>,
    /// What stands between the last token and this place.
    pub(super) skipped: Skipped,
}

/// The tokens that compete with the skips.
#[derive(Clone, Copy)]
pub(super) enum Candidates<'a> {
    /// Those that the grammar takes here.
    Taken(&'a TerminalSet),
    /// Those that can begin a line anywhere. This finds a line's first token: what the grammar takes there
    /// depends on the layout tokens before it, and those depend on where it is.
    FirstOnLine,
    /// None: a skip is known to win.
    None,
}

/// A match that has won.
#[derive(Clone, Copy)]
pub(super) struct Winner {
    pub(super) lexeme: Lexeme,
    /// Where its pattern ends.
    matched: usize,
    /// Where it ends. That differs only for a `then` token, whose function may find no end.
    pub(super) end: Result<usize, NoToken>,
}

impl Contest<'_> {
    /// The longest match that competes, and of those the first in rank. A `then` token counts with its whole
    /// length, and beats all others if that is unknown.
    pub(super) fn winner(self) -> Option<Winner> {
        let skips = self.matches().any(|found| self.is_skip(found.lexeme)) && self.admits_skips();
        self.matches()
            .filter(|&found| if self.is_skip(found.lexeme) { skips } else { self.competes(found) })
            .map(|found| Winner { lexeme: found.lexeme, matched: found.end, end: self.end(found) })
            .min_by_key(|it| {
                (it.end.map_or(0, |end| usize::MAX - end), self.lexer().sort(it.lexeme), it.lexeme)
            })
    }

    /// What the grammar takes a winning token as: itself, a `#[soft]` token with the same text, or both. It can
    /// be neither under `strict_lexing`, or where a test forbids it.
    pub(super) fn readings(self, winner: Winner) -> Option<(Symbol, Option<Symbol>)> {
        if self.is_forbidden(winner.lexeme) {
            return None;
        }
        let soft = self
            .matches()
            .filter(|found| self.lexer().is_soft(found.lexeme, winner.lexeme) && self.admits(found.lexeme))
            .filter(|&found| self.competes(found) && self.end(found) == Ok(winner.matched))
            .map(|found| found.lexeme.symbol())
            .min();
        if self.admits(winner.lexeme) { Some((winner.lexeme.symbol(), soft)) } else { Some((soft?, None)) }
    }

    /// The tokens and skips that can stand here, and that more text could make match or match differently.
    pub(super) fn unfinished(self) -> impl Iterator<Item = Lexeme> {
        self.unsettled().filter(move |&lexeme| self.can_stand(lexeme))
    }

    /// Whether a lexeme that competes is a token that the grammar takes, or a skip that one can follow.
    pub(super) fn can_stand(self, lexeme: Lexeme) -> bool {
        if self.is_skip(lexeme) {
            self.can_follow(self.after_unfinished(lexeme))
        } else {
            self.admits(lexeme)
        }
    }

    /// What has been skipped, with a skip that has won.
    pub(super) fn after_skip(self, winner: Winner) -> Skipped {
        let matters = self.tables.lookaheads.has_tests() && self.has_line_end(winner);
        self.skipped.max(if matters { Skipped::LineBreak } else { Skipped::Gap })
    }

    /// The least that will have been skipped, with a skip that is unfinished.
    pub(super) fn after_unfinished(self, skip: Lexeme) -> Skipped {
        let matters = self.tables.lookaheads.has_tests() && self.is_past_line_end(skip);
        self.skipped.max(if matters { Skipped::LineBreak } else { Skipped::Gap })
    }

    /// Whether the tests let any token follow this skipped text, or more.
    pub(super) fn can_follow(self, least: Skipped) -> bool {
        match self.candidates {
            Candidates::Taken(takes) if self.tables.lookaheads.has_tests() => {
                next_terminals(self.lexer(), takes, least, Skipped::LineBreak).next().is_some()
            }
            _ => true,
        }
    }

    /// The same, with the tokens that compete though they cannot stand here.
    pub(super) fn unsettled(self) -> impl Iterator<Item = Lexeme> {
        self.tables.lexer.alive(self.scan.state).filter(move |&lexeme| {
            if self.is_skip(lexeme) { self.admits_skips() } else { self.is_candidate(lexeme) }
        })
    }

    /// Whether more text could show that the winner is a literal cut out of a word.
    pub(super) fn may_yet_cut_a_word(self, winner: Winner) -> bool {
        let lexer = self.lexer();
        let is_token = |lexeme| lexer.sort(lexeme) == Sort::Token;
        lexer.is(winner.lexeme, LexemeFlags::ENDS_WORD)
            && self.text[winner.matched..].chars().next().is_none_or(|next| lexer.is_word(next))
            && (lexer.alive(self.scan.state).any(is_token)
                || self.last_word_runs_on(Match { lexeme: winner.lexeme, end: winner.matched }).is_none())
    }

    /// Whether the winner is a skip with a line end that counts.
    pub(super) fn has_line_end(self, winner: Winner) -> bool {
        self.counts_line_ends(winner.lexeme)
            && winner.end.is_ok_and(|end| self.text[self.start..end].contains(is_line_end))
    }

    /// Whether an unfinished lexeme is a skip that already has a line end that counts.
    pub(super) fn is_past_line_end(self, unfinished: Lexeme) -> bool {
        self.counts_line_ends(unfinished)
            && match self.lexer().then(unfinished) {
                Some(_) => self.text[self.start..].contains(is_line_end),
                // A stream asks for each chunk, so a long skip must not be searched each time.
                None => self.lexer().verdict(self.scan.state).has(Verdict::LINE_END),
            }
    }

    pub(super) fn is_skip(self, lexeme: Lexeme) -> bool {
        self.lexer().sort(lexeme) == Sort::Skip
    }

    /// Whether any skip matches, or could with more text.
    pub(super) fn may_skip(self) -> bool {
        let lexemes = self.matches().map(|found| found.lexeme);
        lexemes.chain(self.lexer().alive(self.scan.state)).any(|lexeme| self.is_skip(lexeme))
    }

    fn lexer(&self) -> &LexerTables<'_> {
        &self.tables.lexer
    }

    fn counts_line_ends(self, lexeme: Lexeme) -> bool {
        self.is_skip(lexeme) && !self.lexer().joins(lexeme)
    }

    fn end(self, found: Match) -> Result<usize, NoToken> {
        extent(self.tables, self.text, self.start, found)
    }

    fn matches(self) -> impl Iterator<Item = Match> {
        self.scan.matches.iter().copied()
    }

    /// Whether a token can stand here.
    fn admits(self, token: Lexeme) -> bool {
        let is_wanted = match self.candidates {
            Candidates::Taken(takes) => takes.contains_after(token.symbol(), self.skipped),
            Candidates::FirstOnLine => self.lexer().is(token, LexemeFlags::BEGINS_LINES),
            Candidates::None => false,
        };
        is_wanted && !(self.skipped > Skipped::Nothing && self.lexer().is_immediate(token))
    }

    fn is_forbidden(self, token: Lexeme) -> bool {
        matches!(self.candidates, Candidates::Taken(takes) if takes.forbids(token.symbol(), self.skipped))
    }

    fn is_candidate(self, token: Lexeme) -> bool {
        self.admits(token)
            || self.is_forbidden(token)
            || (self.lexer().is(token, LexemeFlags::EVERYWHERE)
                && !matches!(self.candidates, Candidates::None))
    }

    /// A skip needs something that can follow it, and yields to an immediate token.
    fn admits_skips(self) -> bool {
        let has_follower = match self.candidates {
            // Tests have no say here, so that a guess passes the same skips.
            Candidates::Taken(takes) => {
                takes.iter().any(|it| is_in_text(it) && !self.lexer().is_immediate(Lexeme(it.0)))
            }
            Candidates::FirstOnLine | Candidates::None => true,
        };
        has_follower && !self.matches().any(|it| self.lexer().is_immediate(it.lexeme) && self.competes(it))
    }

    fn competes(self, token: Match) -> bool {
        self.is_candidate(token.lexeme) && !self.cuts_a_word(token) && !self.is_reserved_word(token)
    }

    fn cuts_a_word(self, literal: Match) -> bool {
        let lexer = self.lexer();
        lexer.is(literal.lexeme, LexemeFlags::ENDS_WORD)
            && self.text[literal.end..].starts_with(|next| lexer.is_word(next))
            && (self.matches().any(|it| it.end > literal.end && lexer.sort(it.lexeme) == Sort::Token)
                || self.last_word_runs_on(literal) == Some(true))
    }

    /// For a literal such as `"not in"`: whether a token that begins at its last word matches more of that word.
    /// `None` if that depends on more text.
    fn last_word_runs_on(self, literal: Match) -> Option<bool> {
        let lexer = self.lexer();
        if !lexer.is(literal.lexeme, LexemeFlags::COMPOUND) {
            return Some(false);
        }
        let word =
            self.start + self.text[self.start..literal.end].trim_end_matches(|it| lexer.is_word(it)).len();
        let is_token = |lexeme| lexer.sort(lexeme) == Sort::Token;
        let mut state = lexer.start(Mode::ALL, false);
        for (offset, character) in self.text[word..].char_indices() {
            if !lexer.is_word(character) || !lexer.alive(state).any(is_token) {
                return Some(false);
            }
            state = lexer.step(state, character);
            let end = word + offset + character.len_utf8();
            if end > literal.end && lexer.matched(state, self.text[end..].chars().next()).any(is_token) {
                return Some(true);
            }
        }
        (!lexer.alive(state).any(is_token)).then_some(false)
    }

    fn is_reserved_word(self, token: Match) -> bool {
        let lexer = self.lexer();
        let literals =
            || self.matches().filter(|it| it.end == token.end && lexer.sort(it.lexeme).is_literal());
        lexer.is(token.lexeme, LexemeFlags::RESERVED)
            && literals().next().is_some()
            && !literals().any(|literal| lexer.is_soft(token.lexeme, literal.lexeme))
    }
}

/// Those of `takes` that a text can go on with, after skipped text that amounts to between `least` and `most`.
pub fn next_terminals(
    lexer: &LexerTables<'_>,
    takes: &TerminalSet,
    least: Skipped,
    most: Skipped,
) -> impl Iterator<Item = Symbol> {
    takes.iter().filter(move |&terminal| {
        let fits = |&skipped: &Skipped| {
            takes.contains_after(terminal, skipped)
                && (skipped == Skipped::Nothing || !lexer.is_immediate(Lexeme(terminal.0)))
        };
        // A layout token stands for a line break, whatever has been skipped so far.
        let (least, most) =
            if lexer.is_layout(terminal) { (Skipped::LineBreak, Skipped::LineBreak) } else { (least, most) };
        is_in_text(terminal) && Skipped::ALL[least as usize..=most as usize].iter().any(fits)
    })
}

/// Whether an input can give this terminal.
pub(super) fn is_in_text(terminal: Symbol) -> bool {
    terminal == Symbol::END || terminal.index() >= Symbol::BUILT_IN
}

/// The end of the token or skip that `opener` begins at `start`. A `then` function that gives a length
/// which no token can have gives no token.
pub fn extent(tables: &Tables<'_>, text: &str, start: usize, opener: Match) -> Result<usize, NoToken> {
    let Some(function) = tables.lexer.then(opener.lexeme) else { return Ok(opener.end) };
    // Tables that run without the user's code, as in the checks at compile time, have no functions.
    let function = tables.then.get(function).ok_or(NoToken::Stuck)?;
    let rest = &text[start..];
    match function(rest, opener.end - start) {
        Some(length) if length > 0 && rest.is_char_boundary(length) => Ok(start + length),
        Some(length) if length <= rest.len() => Err(NoToken::Stuck),
        _ => Err(NoToken::Ends),
    }
}
