//! Follows the brackets of a text, and judges by its indentation which of them lacks its partner.
//!
//! A parser pairs each closer with the innermost opener. So when one closer is missing, the later ones each
//! close the wrong bracket, and the outermost is left open. The first closer that lines up with an outer
//! bracket, and not with its own, shows where that began.

use alloc::vec::Vec;

use crate::{
    Span,
    lexer::Token,
    tables::{Symbol, Usage, UsageTables},
};

/// Only so many of the innermost brackets are surely remembered, which bounds the memory.
const MOST_OPEN: usize = 256;

/// How many bytes before the first token are searched for the start of its line.
const LOOK_BACK: usize = 256;

/// An opening bracket in the text.
#[derive(Clone, Copy, Debug)]
pub struct Bracket {
    pub opener: Symbol,
    pub closer: Symbol,
    pub span: Span,
    /// Where the indentation suggests that it ends: after the last token before a line that is outside it.
    pub apparent_end: Option<usize>,
    /// That of the line on which its statement began.
    indentation: usize,
}

#[derive(Clone, Copy, Debug)]
struct Open {
    bracket: Bracket,
    /// The first bracket within it that was closed by a closer that lines up with an outer one.
    suspect: Option<Bracket>,
}

/// The brackets among the tokens so far. They need not begin with the text: a closer with no opener is ignored.
#[derive(Clone, Debug, Default)]
pub struct Brackets {
    open: Vec<Open>,
    /// That of the current line, or of an earlier one that it continues, as `b) {` continues `if (a &&`.
    indentation: usize,
    /// The end of the last token, if there is one.
    end: Option<usize>,
    /// The first of the latest closers that are indented more than their openers. It may be one too many.
    pub overindented: Option<Span>,
}

impl Brackets {
    /// The innermost bracket that is open.
    pub fn innermost(&self) -> Option<Bracket> {
        Some(self.open.last()?.bracket)
    }

    /// A bracket within the innermost that, going by the indentation, has taken another's closer.
    pub fn suspect(&self) -> Option<Bracket> {
        self.open.last()?.suspect
    }

    /// Takes in the next token. `text` is empty where there is none, and then indentation plays no part.
    pub fn push(&mut self, usage: &UsageTables<'_>, text: &str, token: Token) {
        let facts = usage.of(token.terminal);
        if facts.has(Usage::LAYOUT) || token.terminal == Symbol::BEGIN {
            return;
        }
        let closes = self.innermost().is_some_and(|open| open.closer == token.terminal);
        let begins_line = self.move_to(text, token.span, closes);
        if closes {
            self.close(begins_line.then_some(token.span));
        } else if let Some(closer) = usage.closer(token.terminal) {
            if self.open.len() == 2 * MOST_OPEN {
                self.open.drain(..MOST_OPEN);
            }
            let Token { terminal: opener, span, .. } = token;
            let bracket = Bracket { opener, closer, span, apparent_end: None, indentation: self.indentation };
            self.open.push(Open { bracket, suspect: None });
        }
    }

    /// Moves on to a token, and says whether it is the first on its line. A closer may line up with its opener.
    pub fn move_to(&mut self, text: &str, token: Span, is_closer: bool) -> bool {
        let before = self.end.replace(token.end);
        let gap = text
            .as_bytes()
            .get(before.unwrap_or(token.start.saturating_sub(LOOK_BACK))..token.start)
            .unwrap_or_default();
        let line_end = gap.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
        let Some(line) = line_end.map(|at| at + 1).or(before.is_none().then_some(0)) else { return false };
        self.indentation = gap[line..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        for Open { bracket, .. } in self.open.iter_mut().rev() {
            if bracket.apparent_end.is_some()
                || bracket.indentation < self.indentation + usize::from(is_closer)
            {
                break;
            }
            bracket.apparent_end = before;
        }
        true
    }

    /// Closes the innermost bracket. `alone` is the closer, if it begins its line.
    fn close(&mut self, alone: Option<Span>) {
        let Some(Open { bracket, suspect }) = self.open.pop() else { return };
        if alone.is_some() {
            let is_too_deep = self.indentation > bracket.indentation;
            self.overindented = self.overindented.or(alone).filter(|_| is_too_deep);
        }
        if let Some(outer) = self.open.last_mut()
            && alone.is_some()
            && self.indentation < bracket.indentation
            && self.indentation >= outer.bracket.indentation
        {
            outer.suspect = outer.suspect.or(suspect).or(Some(bracket));
        }
        self.indentation = self.indentation.min(bracket.indentation);
    }
}
