//! The lexer's fast path: the longest match in a mode, without asking what the grammar takes.
//!
//! A mode holds all that the grammar can take, and more. Its winner is the true one if the grammar takes
//! it, and the tables flag the few states where that does not hold. Text that a guess scans in vain is
//! counted, and guessing pauses while the count is out of proportion, which keeps lexing linear.

use super::{
    Guess, Token,
    reader::{BYTE_ORDER_MARK, extent},
    scan::Match,
};
use crate::{
    Span,
    inlined::{Inlined, Scanned},
    tables::{LexState, Mode, Symbol, Tables, Verdict},
};

/// How many bytes may be scanned in vain for each byte that is passed.
const WASTE_PER_BYTE: usize = 4;

#[derive(Debug)]
pub struct Guesser<'t, 'i> {
    tables: &'t Tables<'t>,
    /// The part of the text that guesses may depend on.
    text: &'i str,
    /// Whether they may depend on its ending there, too.
    is_whole: bool,
    /// The end of the last guess.
    reach: usize,
    /// The bytes scanned in vain.
    waste: usize,
}

impl<'t, 'i> Guesser<'t, 'i> {
    #[inline]
    pub fn new(tables: &'t Tables<'t>, text: &'i str) -> Self {
        Guesser { tables, text, is_whole: true, reach: 0, waste: 0 }
    }

    /// Gives no guess that depends on the text from `end` on.
    pub fn within(tables: &'t Tables<'t>, text: &'i str, end: usize) -> Self {
        Guesser { is_whole: false, ..Guesser::new(tables, &text[..end]) }
    }

    #[inline(always)]
    pub fn guess<I: Inlined>(&mut self, mut start: usize, mode: Mode) -> Option<Guess> {
        const RARE: u32 = Verdict::NO_MATCH | Verdict::UNSURE | Verdict::THEN;
        let (lexer, bytes) = (&self.tables.lexer, self.text.as_bytes());
        let mut skipped = false;
        loop {
            if start >= bytes.len() {
                self.reach = start;
                let token = Token::new(Symbol::END, Span { start, end: start });
                return self.is_whole.then_some(Guess { token, contested: false });
            }
            let (mut verdict, mut end) = match I::scan(lexer, bytes, start, mode, skipped) {
                Scanned::Ended(verdict, end) => (verdict, end),
                Scanned::Paused(state, at) => self.run(state, at),
            };
            if verdict.has(RARE) {
                (verdict, end) = self.settle(lexer.start(mode, skipped), Span { start, end }, verdict)?;
            }
            if verdict.has(Verdict::SKIP) {
                (start, skipped) = (end, true);
                continue;
            }
            self.reach = end;
            if verdict.has(Verdict::WORD) && bytes.get(end).is_some_and(may_begin_word) {
                return None;
            }
            let token = Token::new(verdict.winner().symbol(), Span { start, end });
            return Some(Guess { token, contested: verdict.has(Verdict::CONTESTED) });
        }
    }

    /// Whether little enough has been scanned in vain, for a lexer that has come as far as `at`.
    #[inline]
    pub fn is_thrifty(&self, at: usize) -> bool {
        self.waste <= at.saturating_mul(WASTE_PER_BYTE).saturating_add(self.text.len())
    }

    /// Notes that the token really ends at `end`, whatever the last guess was.
    pub fn overrule(&mut self, end: usize) {
        self.waste = self.waste.saturating_add(self.reach.saturating_sub(end));
        self.reach = 0;
    }

    /// The verdict of the last live state, and where that was left. Only this looks out for the end of a
    /// text that is not whole, so such a text is never given to [`Inlined`] code.
    fn run(&self, mut state: LexState, mut at: usize) -> (Verdict, usize) {
        let (lexer, bytes) = (&self.tables.lexer, self.text.as_bytes());
        while let Some(&byte) = bytes.get(at) {
            let next = lexer.step_byte(state, byte);
            if next > LexState::DECODE {
                (state, at) = (next, at + 1);
            } else if next == LexState::DECODE
                && let Some(step) = self.step_wide(state, at)
            {
                (state, at) = step;
            } else {
                break;
            }
            at = lexer.pass_loop(state, bytes, at);
        }
        (if at < bytes.len() || self.is_whole { lexer.verdict(state) } else { Verdict(Verdict::UNSURE) }, at)
    }

    #[inline(never)]
    fn step_wide(&self, state: LexState, at: usize) -> Option<(LexState, usize)> {
        let character = self.text[at..].chars().next()?;
        let next = self.tables.lexer.step(state, character);
        let may_be_skipped = at == 0 && character == BYTE_ORDER_MARK;
        (next != LexState::DEAD && !may_be_skipped).then_some((next, at + character.len_utf8()))
    }

    /// The winner and its end, where the last state of a run over `scanned` does not simply give them.
    #[cold]
    #[inline(never)]
    fn settle(&mut self, first: LexState, scanned: Span, mut verdict: Verdict) -> Option<(Verdict, usize)> {
        let Span { start, mut end } = scanned;
        self.reach = end;
        if verdict.has(Verdict::NO_MATCH) {
            (verdict, end) = self.last_match(first, scanned)?;
            self.overrule(end);
        }
        if verdict.has(Verdict::UNSURE) || !self.is_thrifty(end) {
            return None;
        }
        if verdict.has(Verdict::THEN) {
            self.reach = self.text.len();
            let opener = Match { lexeme: verdict.winner(), end };
            // One that is shorter than its opener may lose.
            let end = extent(self.tables, self.text, start, opener).ok().filter(|&whole| whole >= end)?;
            return (self.is_whole || end < self.text.len()).then_some((verdict, end));
        }
        Some((verdict, end))
    }

    fn last_match(&self, mut state: LexState, scanned: Span) -> Option<(Verdict, usize)> {
        let lexer = &self.tables.lexer;
        let mut last = None;
        for (offset, character) in self.text[scanned.start..scanned.end].char_indices() {
            state = lexer.step(state, character);
            if !lexer.verdict(state).has(Verdict::NO_MATCH) {
                last = Some((lexer.verdict(state), scanned.start + offset + character.len_utf8()));
            }
        }
        last
    }
}

#[inline(always)]
fn may_begin_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii()
}
