//! What there is to say where the exact lexer has stopped: whether the text is viable, what could come next,
//! and the error.

use alloc::vec::Vec;

use super::{
    Cursor, NoToken, Reader, TerminalSet,
    contest::{Candidates, Winner, extent},
    layout::is_line_end,
    scan::Match,
    wording::{quote, syntax_error},
};
use crate::{
    Error, ErrorKind, Span,
    sorting::Sorting,
    tables::{LexState, Sort, Symbol},
};

/// The tokens and skips, at any of the places read, that the end of the text may have cut short.
#[derive(Debug, Default)]
pub(super) struct LooseEnds {
    /// With their starts.
    tokens: Vec<(Symbol, usize)>,
    /// What can follow the skips, in order.
    after_skips: Vec<Symbol>,
    has_skips: bool,
}

/// How `layout` can stop the lexer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    /// The grammar does not take this layout token.
    Token(Symbol),
    /// A line's indentation matches no open level.
    Indentation,
}

impl Reader<'_, '_> {
    /// Notes from now on which tokens and skips the end of the text may have cut short.
    pub fn gather_loose_ends(&mut self) {
        self.loose_ends.get_or_insert_default();
    }

    /// Notes those at the cursor. `may_be_token` says whether a token can stand there with no layout token first.
    pub(super) fn note_loose_ends(
        &mut self,
        cursor: &Cursor,
        takes: &TerminalSet,
        winner: Option<Winner>,
        mut may_be_token: impl FnMut(&Cursor) -> bool,
    ) {
        let (lexer, contest) = (&self.tables.lexer, self.contest(cursor, Candidates::Taken(takes)));
        let Some(LooseEnds { tokens, after_skips, has_skips }) = &mut self.loose_ends else { return };
        let open = winner.filter(|winner| winner.end == Err(NoToken::Ends)).map(|winner| winner.lexeme);
        for lexeme in contest.unfinished().chain(open) {
            if !contest.is_skip(lexeme) {
                let fits = takes.contains_after(lexeme.symbol(), cursor.skipped) && may_be_token(cursor);
                tokens.extend(fits.then_some((lexeme.symbol(), cursor.start)));
                continue;
            }
            let ends_line =
                lexer.layout.filter(|_| cursor.layout.counts_line_ends() && contest.is_past_line_end(lexeme));
            *has_skips |= ends_line.is_none_or(|layout| takes.contains(layout.newline));
            for token in cursor.next_terminals(lexer, takes, Some(contest.after_unfinished(lexeme))) {
                if ends_line.is_none_or(|layout| layout.newline == token)
                    && let Err(place) = after_skips.binary_search(&token)
                {
                    after_skips.insert(place, token);
                }
            }
        }
    }

    /// Whether more text could let reading go on.
    pub fn is_viable(&self, cursor: &Cursor) -> bool {
        let has_any = |ends: &LooseEnds| !ends.tokens.is_empty() || ends.has_skips;
        self.is_at_end(cursor) || self.loose_ends.as_ref().is_some_and(has_any)
    }

    /// The tokens that can come next or finish the text, with their starts in the input. This ends the
    /// gathering of loose ends.
    pub fn expected(&mut self, cursor: &Cursor, takes: &TerminalSet) -> Vec<(Symbol, usize)> {
        let LooseEnds { mut tokens, after_skips, .. } = self.loose_ends.take().unwrap_or_default();
        let at_end = |token| (token, self.text.len());
        if self.is_at_end(cursor) {
            tokens.extend(cursor.next_terminals(&self.tables.lexer, takes, None).map(at_end));
        } else {
            tokens.extend(after_skips.into_iter().filter(|&token| token != Symbol::END).map(at_end));
        }
        tokens.iter_mut().for_each(|(_, start)| *start += self.base);
        tokens
    }

    /// The same tokens without their starts, each once.
    pub(super) fn finishers(&mut self, cursor: &Cursor, takes: &TerminalSet) -> Vec<Symbol> {
        let mut tokens: Vec<Symbol> =
            self.expected(cursor, takes).into_iter().map(|(token, _)| token).collect();
        tokens.order(Ord::cmp);
        tokens.dedup();
        tokens
    }

    /// The error, with no line or column yet.
    pub fn error(&mut self, cursor: &Cursor, takes: &TerminalSet) -> Error {
        let (tables, is_viable) = (self.tables, self.is_viable(cursor));
        let in_token = self.loose_ends.as_ref().is_some_and(|ends| !ends.tokens.is_empty());
        let finishers = self.finishers(cursor, takes).into_iter();
        let end = self.in_input(Span { start: self.text.len(), end: self.text.len() });
        if !is_viable {
            self.unexpected(cursor, takes)
        } else if self.is_at_end(cursor) {
            self.incomplete(cursor, takes, end)
        } else if in_token {
            syntax_error(tables, end, finishers, None)
        } else {
            let names = finishers.map(|token| tables.name(token).into()).collect();
            Error::syntax(ErrorKind::Incomplete, end, names, "end of input within skipped text")
        }
    }

    fn incomplete(&self, cursor: &Cursor, takes: &TerminalSet, end: Span) -> Error {
        let next = cursor.next_terminals(&self.tables.lexer, takes, None);
        match self.refusal {
            // The text would be a sentence but for a layout token, so the message must name that.
            Some(Refusal::Token(terminal)) if takes.contains(Symbol::END) => {
                let names = next.map(|token| self.tables.name(token).into()).collect();
                let found = alloc::format!("the {} that the end of input gives", self.tables.name(terminal));
                Error::syntax(ErrorKind::Incomplete, end, names, &found)
            }
            _ => syntax_error(self.tables, end, next, None),
        }
    }

    fn unexpected(&self, cursor: &Cursor, takes: &TerminalSet) -> Error {
        let (tables, stray) = (self.tables, self.stray_token(cursor));
        let next = cursor.next_terminals(&tables.lexer, takes, None);
        match self.refusal {
            None => syntax_error(tables, self.in_input(stray), next, Some(&quote(&self.text[stray]))),
            Some(Refusal::Token(terminal)) => {
                let line_end =
                    self.text[cursor.start..].find(is_line_end).filter(|_| cursor.layout.counts_line_ends());
                let at = cursor.start + line_end.unwrap_or(0);
                syntax_error(
                    tables,
                    self.in_input(Span { start: at, end: at }),
                    next,
                    Some(tables.name(terminal)),
                )
            }
            Some(Refusal::Indentation) => {
                let message = "the indentation of this line matches that of no enclosing block";
                Error::new(ErrorKind::Unexpected, self.in_input(stray), message.into())
            }
        }
    }

    /// What an error at the cursor points to: the longest token whatever the grammar takes, or one character.
    /// Immediate tokens, such as the inside of a string, mean nothing out of their place.
    fn stray_token(&self, cursor: &Cursor) -> Span {
        let (lexer, start) = (&self.tables.lexer, cursor.start);
        let is_token =
            |found: &&Match| lexer.sort(found.lexeme) != Sort::Skip && !lexer.is_immediate(found.lexeme);
        let longest = cursor.scan.matches.iter().filter(is_token).map(|found| found.end).max();
        let character = self.text[start..].chars().next().map_or(0, char::len_utf8);
        Span { start, end: longest.unwrap_or(start + character) }
    }

    fn in_input(&self, span: Span) -> Span {
        Span { start: self.base + span.start, end: self.base + span.end }
    }

    /// Moves past text that is no token, and gives its end: where something matches again, unless the text
    /// ends within what begins here.
    pub(super) fn pass_unreadable(&mut self, cursor: &mut Cursor) -> usize {
        let (tables, text, start, scan) = (self.tables, self.text, cursor.start, &cursor.scan);
        let is_open = |&opener: &Match| extent(tables, text, start, opener) == Err(NoToken::Ends);
        let is_begun = scan.matches.is_empty() && scan.state != LexState::DEAD;
        if is_begun || scan.matches.iter().any(is_open) {
            return text.len();
        }
        let mut later = text[start..].char_indices().skip(1).map(|(offset, _)| start + offset);
        let matches_again = |&at: &usize| {
            cursor.move_to(at);
            self.scan(cursor);
            !cursor.scan.matches.is_empty()
        };
        later.find(matches_again).unwrap_or(text.len())
    }
}
