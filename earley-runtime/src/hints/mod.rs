//! Finds the likely cause of a syntax error, for its notes and its help.
//!
//! An error stands where the text stops being a sentence, which is often after the mistake. So the tokens
//! before it are searched for a bracket left open, a line left unfinished or a misspelled keyword. A change to
//! the text is suggested only after a trial has shown that the text then parses further.

mod brackets;
mod names;
pub mod spelling;

use alloc::{format, vec::Vec};

pub use self::{
    brackets::{Bracket, Brackets},
    names::use_item_names,
};
use crate::{
    Error, ErrorKind, Span,
    lexer::{Diagnose, TerminalSet, Token, is_line_end, wording::quote},
    sorting::Sorting,
    tables::{Mode, Sort, Symbol, Tables, Usage},
};

/// How many tokens before an error are searched for its cause.
pub const RECENT_TOKENS: usize = 32;

/// How far past an error a trial needs to read, in bytes.
const TRIAL_LENGTH: usize = 120;

/// How many changes of one kind are tried.
const MOST_TRIALS: usize = 6;

/// A change to the text, right after the token `after`.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub after: Token,
    /// The text that is left out.
    pub removed: Option<Span>,
    /// What is put in.
    pub inserted: Option<Symbol>,
}

impl Change {
    /// The index of the token that is put in. No token of an input has it.
    pub const INSERTED: usize = u32::MAX as usize;

    /// The token that is put in, and the token of `source` after which reading then goes on.
    pub fn tokens(self, source: &mut dyn Diagnose) -> (Option<Token>, Token) {
        let Change { mut after, removed, inserted } = self;
        let at = removed.map_or(after.span.end, |removed| removed.start);
        if let Some(span) = removed {
            after = source.removed(after, span);
        }
        let resume = inserted.map_or(after, |terminal| source.inserted(after, terminal));
        (
            inserted
                .map(|terminal| Token { index: Change::INSERTED, ..Token::new(terminal, Span::new(at, at)) }),
            resume,
        )
    }
}

/// Says up to which offset the text parses with a change, or `usize::MAX` if it is then a sentence. It may stop
/// at the [`trial_horizon`].
pub type Trial<'a> = &'a mut dyn FnMut(Change) -> usize;

/// The offset up to which a trial needs to read. The offsets of `extern` tokens can be any numbers.
#[inline]
pub fn trial_horizon(error: &Error) -> usize {
    error.span().end.saturating_add(TRIAL_LENGTH)
}

/// What is known of the place where a parse is stuck.
#[derive(Debug)]
pub struct Scene<'a> {
    pub tables: &'a Tables<'a>,
    /// Empty if the tokens come with no text.
    pub text: &'a str,
    /// The last tokens that were taken, at least one.
    pub recent: &'a [Token],
    /// The brackets among all tokens that were taken, or as many as were followed.
    pub brackets: Brackets,
    /// The terminals that could have come next.
    pub takes: &'a TerminalSet,
    /// What the begun rules need next.
    pub awaited: &'a [Symbol],
}

impl Scene<'_> {
    /// Adds what it can to the error of this place.
    pub fn annotate(mut self, error: &mut Error, trial: Trial<'_>) {
        use_item_names(error, self.tables, self.awaited);
        // The lexer has said that the fault lies within a token, so the tokens before it are not to blame.
        if error.notes().len() > 0 {
            return;
        }
        self.recent = &self.recent[self.recent.len().saturating_sub(RECENT_TOKENS)..];
        let is_explained = self.blame_white_space(error, trial)
            || self.blame_spelling(error, trial)
            || self.blame_line_end(error, trial);
        if !is_explained {
            self.blame_bracket(error, trial);
        }
    }

    fn last(&self) -> Token {
        self.recent[self.recent.len() - 1]
    }

    fn rest(&self, offset: usize) -> &str {
        self.text.get(offset..).unwrap_or("")
    }

    /// White space that the grammar neither takes nor skips is more often the grammar's mistake than the text's.
    fn blame_white_space(&self, error: &mut Error, trial: Trial<'_>) -> bool {
        let start = error.span().start;
        let rest = self.rest(start);
        let blank = &rest[..rest.len() - rest.trim_ascii_start().len()];
        let Some(first) = blank.chars().next() else { return false };
        let (removed, end) = (Some(Span::new(start, start + blank.len())), start + blank.len());
        let lexer = &self.tables.lexer;
        let state = lexer.step(lexer.start(Mode::ALL, false), first);
        let is_cause =
            !lexer.matched(state, None).chain(lexer.alive(state)).any(|it| lexer.sort(it) == Sort::Skip)
                && !error.span().is_empty()
                && trial(Change { after: self.last(), removed, inserted: None }) > end;
        if is_cause {
            let found = quote(&blank[..1]);
            error.offer_help(format!(
                "remove the white space: the grammar has no `skip` that matches {found}"
            ));
        }
        is_cause
    }

    /// A misspelled keyword is usually read as a name, so the error may come some tokens after it.
    fn blame_spelling(&self, error: &mut Error, trial: Trial<'_>) -> bool {
        let mut suspects: Vec<(usize, Change)> = Vec::new();
        for (place, &after) in self.recent.iter().enumerate() {
            let start = match self.recent.get(place + 1) {
                Some(next) if self.tables.usage.of(next.terminal).has(Usage::LAYOUT) => continue,
                Some(next) => next.span.start,
                None => error.span().start,
            };
            let word = spelling::first_word(self.rest(start));
            let removed = Some(Span::new(start, start + word.len()));
            for (edits, keyword) in spelling::meant_keywords(self.tables, word) {
                suspects.insert(0, (edits, Change { after, removed, inserted: Some(keyword) }));
            }
        }
        suspects.order_by(|&(edits, _)| edits);
        for &(_, change) in suspects.iter().take(MOST_TRIALS) {
            if let Change { removed: Some(word), inserted: Some(keyword), .. } = change
                && trial(change) >= passed(error).max(word.end.saturating_add(1))
            {
                let (written, meant) = (quote(&self.text[word]), self.tables.name(keyword));
                error.offer_help(format!("did you mean {meant} in place of {written}?"));
                return true;
            }
        }
        false
    }

    /// Looks for a sign that is missing at the last line end before the error.
    fn blame_line_end(&self, error: &mut Error, trial: Trial<'_>) -> bool {
        let (usage, last) = (&self.tables.usage, self.last());
        let is_at_line_end =
            error.span().is_empty() || self.rest(error.span().start).starts_with(is_line_end);
        let mut next = if is_at_line_end { None } else { Some(error.span().start) };
        let Some(&after) = self.recent.iter().rev().find(|token| {
            let gap = next.replace(token.span.start).map(|next| self.text.get(token.span.end..next));
            gap.is_none_or(|gap| gap.is_some_and(|gap| gap.contains(is_line_end)))
        }) else {
            return false;
        };
        if after.terminal == Symbol::BEGIN
            || usage.of(after.terminal).has(Usage::LAYOUT)
            || self.text.is_empty()
        {
            return false;
        }
        // Which signs can stand there is known only at the error itself.
        let sorts = [Usage::TERMINATOR, Usage::SEPARATOR, Usage::JOINT];
        let mut signs = Vec::new();
        for sort in &sorts[..if after == last { sorts.len() } else { 1 }] {
            for sign in (0..self.tables.terminals()).map(Symbol::from_index) {
                let fits = usage.of(sign).has(*sort) && (after != last || self.takes.contains(sign));
                if fits && usage.of(sign).has(Usage::SIGN) && !signs.contains(&sign) {
                    signs.push(sign);
                }
            }
        }
        let (mut best, mut furthest) = (None, passed(error));
        if let Some(open) =
            self.brackets.innermost().filter(|it| after == last && self.takes.contains(it.closer))
            && !signs.is_empty()
        {
            // A sign must do better than the closer that may be missing instead.
            furthest = furthest.max(trial(Change { after, removed: None, inserted: Some(open.closer) }));
        }
        for &sign in signs.iter().take(MOST_TRIALS) {
            let reach = trial(Change { after, removed: None, inserted: Some(sign) });
            // Many a joint, such as a dot, would make some sense of the next line, so it must mend all.
            let is_doubtful = !is_at_line_end
                && !usage.of(sign).has(Usage::TERMINATOR.or(Usage::SEPARATOR))
                && reach < trial_horizon(error);
            if reach > furthest && !is_doubtful {
                (best, furthest) = (Some(sign), reach);
            }
        }
        if let Some(sign) = best {
            let end = Span::new(after.span.end, after.span.end);
            error.add_note(end, format!("{} is probably missing here", self.tables.name(sign)));
        }
        best.is_some()
    }

    /// Some bracket is open at most errors, so one is shown only where something points to it.
    fn blame_bracket(&mut self, error: &mut Error, trial: Trial<'_>) {
        let (tables, span) = (self.tables, error.span());
        let mut terminals = (0..tables.terminals()).map(Symbol::from_index);
        let found = terminals.find(|&terminal| tables.name(terminal) == error.found());
        let usage = found.map_or_else(Usage::default, |found| tables.usage.of(found));
        let open = self.brackets.innermost();
        let is_its_closer = open.is_some_and(|open| Some(open.closer) == found);
        if !span.is_empty() {
            self.brackets.move_to(self.text, span, is_its_closer);
        }
        let Some(open) = self.brackets.innermost() else {
            if let Some(closer) = self.brackets.overindented {
                error.add_note(closer, "this is indented more than the bracket that it closes".into());
            }
            return;
        };
        let can_close = self.takes.contains(open.closer);
        let is_incomplete = error.kind() == ErrorKind::Incomplete;
        if let Some(suspect) =
            self.brackets.suspect().filter(|_| can_close || is_incomplete || open.apparent_end.is_some())
        {
            let name = tables.name(suspect.opener);
            return error
                .add_note(suspect.span, format!("going by the indentation, this {name} is never closed"));
        }
        let closing = Change { after: self.last(), removed: None, inserted: Some(open.closer) };
        if is_incomplete
            || (open.apparent_end.is_some() && !is_its_closer)
            || (usage.has(Usage::CLOSER) && !is_its_closer)
            || (can_close && usage.has(Usage::SIGN) && trial(closing) > passed(error))
        {
            error.add_note(open.span, format!("this {} is still open", tables.name(open.opener)));
        }
    }
}

/// The offset that a trial has reached once it has taken the token at fault.
fn passed(error: &Error) -> usize {
    error.span().end.saturating_add(usize::from(error.span().is_empty()))
}
