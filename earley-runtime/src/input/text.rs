//! Tokens from a text, by the full rules of lexing, and the errors where there is none.

use alloc::vec::Vec;

use super::{
    Guess, Source, TerminalSet, Token,
    contest::{Contest, next_terminals},
    guess::Guesser,
    scan::{Match, Posts, Scan},
    wording::{quote, syntax_error},
};
use crate::{
    Error, Span,
    tables::{LexState, Lexeme, Mode, Sort, Symbol, Tables},
};

pub(crate) const BYTE_ORDER_MARK: char = '\u{feff}';

/// The grammar's own lexer, on one text.
#[derive(Debug)]
pub(crate) struct TextSource<'t, 'i> {
    tables: &'t Tables<'t>,
    text: &'i str,
    guesser: Guesser<'t, 'i>,
    scan: Scan,
    posts: Posts,
    /// On a second reading, the tokens that could have come had the text not ended within a token or skip.
    cut_short: Option<Vec<Symbol>>,
}

/// Where a token or a skip is due.
#[derive(Clone, Copy, Debug)]
struct Place {
    start: usize,
    skipped: bool,
}

impl<'t, 'i> TextSource<'t, 'i> {
    #[inline]
    pub(crate) fn new(tables: &'t Tables<'t>, text: &'i str) -> Self {
        let guesser = Guesser::new(tables, text);
        TextSource { tables, text, guesser, scan: Scan::new(), posts: Posts::new(), cut_short: None }
    }

    /// The token after `start`, or else the place where none can be read.
    fn next_token(&mut self, start: usize, takes: &TerminalSet) -> Result<Token, Place> {
        let mut place = Place { start, skipped: false };
        while place.start < self.text.len() {
            let start = place.start;
            self.scan_from(start);
            let (lexer, text, scan) = (&self.tables.lexer, self.text, &self.scan);
            let contest = Contest { lexer, text, scan, takes, skipped: place.skipped };
            let mut note_cut_short = |lexeme| {
                if let Some(tokens) = &mut self.cut_short {
                    note_finishers(tokens, contest, lexeme);
                }
            };
            contest.unfinished().for_each(&mut note_cut_short);
            let Some(winner) = contest.winner() else {
                if start > 0 || !text.starts_with(BYTE_ORDER_MARK) {
                    return Err(place);
                }
                place.start = BYTE_ORDER_MARK.len_utf8();
                continue;
            };
            match extent(self.tables, text, start, winner) {
                Extent::To(end) if contest.is_skip(winner.lexeme) => {
                    place = Place { start: end, skipped: true }
                }
                Extent::To(end) => {
                    let twin = contest.twin(winner);
                    return Ok(Token { twin, ..Token::new(winner.lexeme.symbol(), Span { start, end }) });
                }
                Extent::Unfinished => {
                    note_cut_short(winner.lexeme);
                    return Err(place);
                }
                Extent::Impossible => return Err(place),
            }
        }
        if takes.contains(Symbol::END) { Ok(Token::new(Symbol::END, self.end())) } else { Err(place) }
    }

    /// The end of the text that is no token from `start` on: where something matches again, unless the text
    /// ends within what begins here.
    fn unreadable_from(&mut self, start: usize) -> usize {
        let (tables, text) = (self.tables, self.text);
        self.scan_from(start);
        let is_open = |&opener: &Match| matches!(extent(tables, text, start, opener), Extent::Unfinished);
        let is_begun = self.scan.matches.is_empty() && self.scan.state != LexState::DEAD;
        if is_begun || self.scan.matches.iter().any(is_open) {
            return text.len();
        }
        let mut later = text[start..].char_indices().skip(1).map(|(offset, _)| start + offset);
        let matches_again = |&at: &usize| {
            self.scan_from(at);
            !self.scan.matches.is_empty()
        };
        later.find(matches_again).unwrap_or(text.len())
    }

    fn scan_from(&mut self, start: usize) {
        self.posts.forget_before(start);
        self.scan.restart(&self.tables.lexer, start);
        self.scan.run(&self.tables.lexer, self.text, &mut self.posts);
    }

    fn end(&self) -> Span {
        Span { start: self.text.len(), end: self.text.len() }
    }
}

impl Source for TextSource<'_, '_> {
    #[inline(always)]
    fn guess(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        self.guesser.guess(after.span.end, mode)
    }

    #[inline]
    fn may_guess(&self, after: Token) -> bool {
        self.guesser.is_thrifty(after.span.end)
    }

    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        let token = self.next_token(after.span.end, takes).ok()?;
        self.guesser.overrule(token.span.end);
        Some(token)
    }

    fn stray(&mut self, after: Token, anything: &TerminalSet) -> Token {
        self.next_token(after.span.end, anything).unwrap_or_else(|Place { start, .. }| {
            Token::new(Symbol::UNKNOWN, Span { start, end: self.unreadable_from(start) })
        })
    }

    fn distrust_after(&mut self, last: Token) {
        self.guesser = Guesser::within(self.tables, self.text, last.span.end);
        self.cut_short = Some(Vec::new());
    }

    fn continuations(&mut self, after: Token, takes: &TerminalSet) -> Vec<Symbol> {
        let mut tokens = takes.clone();
        tokens.remove(Symbol::END);
        self.cut_short = Some(Vec::new());
        let stop = self.next_token(after.span.end, &tokens).err();
        let cut_short = self.cut_short.take().unwrap_or_default();
        match stop.filter(|place| place.start == self.text.len()) {
            Some(place) => next_terminals(&self.tables.lexer, takes, place.skipped).collect(),
            None => cut_short,
        }
    }

    fn explain(&mut self, after: Token, takes: &TerminalSet) -> Error {
        self.cut_short.get_or_insert_default();
        let place = self
            .next_token(after.span.end, takes)
            .map_or_else(|place| place, |token| Place { start: token.span.start, skipped: false });
        let cut_short = self.cut_short.take().unwrap_or_default();
        let expected = next_terminals(&self.tables.lexer, takes, place.skipped);
        if place.start == self.text.len() {
            syntax_error(self.tables, self.end(), expected, None)
        } else if !cut_short.is_empty() {
            syntax_error(self.tables, self.end(), cut_short.into_iter(), None)
        } else {
            self.scan_from(place.start);
            let span = stray_token(self.tables, self.text, place.start, &self.scan);
            syntax_error(self.tables, span, expected, Some(&quote(&self.text[span.start..span.end])))
        }
    }
}

/// Adds the next token of a text that ends within `lexeme`: that one, or what can follow it if it is a skip.
fn note_finishers(tokens: &mut Vec<Symbol>, contest: Contest<'_>, lexeme: Lexeme) {
    let mut note = |token| {
        if let Err(place) = tokens.binary_search(&token) {
            tokens.insert(place, token);
        }
    };
    if contest.is_skip(lexeme) {
        next_terminals(contest.lexer, contest.takes, true).for_each(note);
    } else {
        note(lexeme.symbol());
    }
}

/// What an error at `start` points to: the longest token whatever the grammar takes, or one character.
/// Immediate tokens, such as the inside of a string, mean nothing out of their place.
pub(crate) fn stray_token(tables: &Tables<'_>, text: &str, start: usize, scan: &Scan) -> Span {
    let lexer = &tables.lexer;
    let tokens = scan
        .matches
        .iter()
        .filter(|found| lexer.sort(found.lexeme) != Sort::Skip && !lexer.is_immediate(found.lexeme));
    let character = text[start..].chars().next().map_or(0, char::len_utf8);
    Span { start, end: tokens.map(|found| found.end).max().unwrap_or(start + character) }
}

/// How far a token or a skip reaches.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Extent {
    To(usize),
    /// Its `then` function needs more text.
    Unfinished,
    /// Its `then` function gave a length that no token can have.
    Impossible,
}

/// The extent of what `opener` begins at `start`.
pub(crate) fn extent(tables: &Tables<'_>, text: &str, start: usize, opener: Match) -> Extent {
    let Some(function) = tables.lexer.then(opener.lexeme) else { return Extent::To(opener.end) };
    // Tables that are run without the user's code, as the compile-time checks do, have no functions.
    let Some(function) = tables.then.get(function) else { return Extent::Impossible };
    let rest = &text[start..];
    match function(rest, opener.end - start) {
        Some(length) if length > 0 && rest.is_char_boundary(length) => Extent::To(start + length),
        Some(length) if length <= rest.len() => Extent::Impossible,
        _ => Extent::Unfinished,
    }
}
