//! What there is to say where the exact lexer has stopped: whether the text is viable, what could come next,
//! and the error.

use alloc::{format, vec::Vec};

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
    tables::{Lexeme, LexemeFlags, Mode, Sort, Symbol, Usage, is_word},
};

/// The tokens and skips, at any of the places read, that the end of the text may have cut short.
#[derive(Debug, Default)]
pub(super) struct LooseEnds {
    /// With their starts.
    tokens: Vec<(Symbol, usize)>,
    /// What can follow the skips, in order.
    after_skips: Vec<Symbol>,
    has_skips: bool,
    /// Where the first of them all begins.
    start: Option<usize>,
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
        let Some(LooseEnds { tokens, after_skips, has_skips, start }) = &mut self.loose_ends else { return };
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
        if *has_skips || !tokens.is_empty() {
            start.get_or_insert(cursor.start);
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
        let start = self.loose_ends.as_ref().and_then(|ends| ends.start).unwrap_or(cursor.start);
        let finishers = self.finishers(cursor, takes);
        let end = self.in_input(Span { start: self.text.len(), end: self.text.len() });
        if !is_viable {
            return self.unexpected(cursor, takes);
        } else if self.is_at_end(cursor) {
            return self.incomplete(cursor, takes, end);
        }
        let names = finishers.iter().map(|&token| tables.name(token).into()).collect();
        let is_literal =
            |found: &Match| found.end == self.text.len() && tables.lexer.sort(found.lexeme).is_literal();
        if finishers.iter().any(|token| tables.lexer.is(Lexeme(token.0), LexemeFlags::RESERVED))
            && in_token
            && cursor.scan.matches.iter().any(is_literal)
        {
            let found =
                format!("the reserved word {} at the end of input", quote(&self.text[cursor.start..]));
            return Error::syntax(ErrorKind::Incomplete, end, names, &found);
        }
        let found = if in_token { tables.name(Symbol::END) } else { "end of input within skipped text" };
        let mut error = Error::syntax(ErrorKind::Incomplete, end, names, found);
        error.add_note(self.in_input(self.character_at(start)), "what begins here never ends".into());
        error
    }

    fn incomplete(&self, cursor: &Cursor, takes: &TerminalSet, end: Span) -> Error {
        let next = cursor.next_terminals(&self.tables.lexer, takes, None);
        match self.refusal {
            // The text would be a sentence but for a layout token, so the message must name that.
            Some(Refusal::Token(terminal)) if takes.contains(Symbol::END) => {
                let names = next.map(|token| self.tables.name(token).into()).collect();
                let found = format!("the {} that the end of input gives", self.tables.name(terminal));
                Error::syntax(ErrorKind::Incomplete, end, names, &found)
            }
            _ => syntax_error(self.tables, end, next, None),
        }
    }

    fn unexpected(&self, cursor: &Cursor, takes: &TerminalSet) -> Error {
        let (tables, stray) = (self.tables, self.stray_token(cursor));
        let next = cursor.next_terminals(&tables.lexer, takes, None);
        match self.refusal {
            None => {
                let broken = self.broken_token(cursor, takes);
                let span = broken.map_or(stray, |(_, span)| span);
                let mut error =
                    syntax_error(tables, self.in_input(span), next, Some(&quote(&self.text[span])));
                if let Some((lexeme, _)) = broken.filter(|&(it, _)| !tables.lexer.sort(it).is_literal()) {
                    self.note_break(&mut error, lexeme, span);
                }
                error
            }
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

    /// What an error at the cursor points to: the longest token whatever the grammar takes, up to its line's end,
    /// or else one character. Immediate tokens, such as the inside of a string, mean nothing out of their place.
    fn stray_token(&self, cursor: &Cursor) -> Span {
        let (lexer, start) = (&self.tables.lexer, cursor.start);
        let is_token =
            |found: &&Match| lexer.sort(found.lexeme) != Sort::Skip && !lexer.is_immediate(found.lexeme);
        let longest = cursor.scan.matches.iter().filter(is_token).map(|found| found.end).max();
        let Some(end) = longest else { return self.character_at(start) };
        let token = &self.text[start..end];
        let line_ends = token.len() - token.trim_start_matches(is_line_end).len();
        Span { start, end: token[line_ends..].find(is_line_end).map_or(end, |at| start + line_ends + at) }
    }

    /// A token or skip that could stand at the cursor, and that fails past the end of every whole token there.
    /// Its span includes the character at which it fails, and the rest of the word if it is one.
    fn broken_token(&self, cursor: &Cursor, takes: &TerminalSet) -> Option<(Lexeme, Span)> {
        let (lexer, start) = (&self.tables.lexer, cursor.start);
        let (mut state, mut broken) = (lexer.start(Mode::ALL, false), None);
        for (offset, character) in self.text[start..].char_indices() {
            state = lexer.step(state, character);
            let fits = |&it: &Lexeme| {
                lexer.sort(it) == Sort::Skip || takes.contains_after(it.symbol(), cursor.skipped)
            };
            let Some(lexeme) = lexer.alive(state).find(fits) else { break };
            broken = Some((lexeme, start + offset + character.len_utf8()));
        }
        let whole =
            cursor.scan.matches.iter().filter(|found| !self.is_wide(found.lexeme)).map(|it| it.end).max();
        let (lexeme, failure) = broken.filter(|&(_, failure)| Some(failure) > whole)?;
        let word =
            self.text[start..].find(|it| !is_word(it)).map_or(self.text.len(), |length| start + length);
        Some((lexeme, Span { start, end: word.max(self.character_at(failure).end) }))
    }

    fn is_wide(&self, lexeme: Lexeme) -> bool {
        lexeme.index() < self.tables.terminals() && self.tables.usage.of(lexeme.symbol()).has(Usage::WIDE)
    }

    /// Points to the start of a broken token that its line cuts short, or else to the character at fault.
    fn note_break(&self, error: &mut Error, lexeme: Lexeme, token: Span) {
        let Some((at, last)) = self.text[token].char_indices().next_back() else { return };
        if is_line_end(last) {
            let start = self.in_input(self.character_at(token.start));
            error.add_note(start, "what begins here is not closed on its line".into());
        } else if lexeme.index() < self.tables.terminals() && !self.text[token].chars().all(is_word) {
            let fault = self.character_at(token.start + at);
            let (name, found) = (self.tables.name(lexeme.symbol()), quote(&self.text[fault]));
            error.add_note(self.in_input(fault), format!("{name} cannot go on with {found}"));
        }
    }

    fn character_at(&self, start: usize) -> Span {
        Span { start, end: start + self.text[start..].chars().next().map_or(0, char::len_utf8) }
    }

    fn in_input(&self, span: Span) -> Span {
        Span { start: self.base + span.start, end: self.base + span.end }
    }

    /// Moves past text that is no token, and gives its end. A broken string or comment is passed as a whole, but
    /// no further than its line. Other text ends where something matches again.
    #[inline]
    pub(super) fn pass_unreadable(&mut self, cursor: &mut Cursor) -> usize {
        let (tables, text, start, scan) = (self.tables, self.text, cursor.start, &cursor.scan);
        let is_open = |&opener: &Match| extent(tables, text, start, opener) == Err(NoToken::Ends);
        let second = self.character_at(start).end;
        // How far a token with delimiters gets on this line.
        let (mut state, mut failure) = (tables.lexer.start(Mode::ALL, false), start);
        for character in text[start..].chars().take_while(|&it| !is_line_end(it)) {
            state = tables.lexer.step(state, character);
            if tables.lexer.alive(state).all(|lexeme| self.is_wide(lexeme)) {
                break;
            }
            failure += character.len_utf8();
        }
        let is_cut_short = failure >= second && text[failure..].chars().next().is_none_or(is_line_end);
        if is_cut_short || scan.matches.iter().any(is_open) {
            return text[second..].find(is_line_end).map_or(text.len(), |at| second + at);
        }
        if let mark @ ("\"" | "'" | "`") = &text[start..second]
            && failure > second
        {
            let is_escaped = |at: usize| text[..at].ends_with('\\');
            let mut rest = text[failure..].char_indices().map(|(at, it)| (failure + at, it));
            let end = rest.find(|&(at, it)| is_line_end(it) || (mark.contains(it) && !is_escaped(at)));
            return end.map_or(text.len(), |(at, it)| at + usize::from(!is_line_end(it)));
        }
        let mut later = text[start..].char_indices().skip(1).map(|(offset, _)| start + offset);
        let matches_again = |&at: &usize| {
            cursor.move_to(at);
            self.scan(cursor);
            cursor.scan.matches.iter().any(|found| !self.is_wide(found.lexeme))
        };
        later.find(matches_again).unwrap_or(text.len())
    }
}
