//! The lexer's fast path: the longest match in a mode, without asking what the grammar takes.
//!
//! A mode holds all that the grammar can take, and more. Its winner is the true one if the grammar takes
//! it, and the tables flag the few states where that does not hold. Text that a guess scans in vain is
//! counted, and guessing pauses while the count is out of proportion, which keeps lexing linear.

use super::{
    Guess, Token,
    contest::extent,
    layout::{Layout, Levels, Phase, indentation, is_line_end, last_line, line_of_spaces},
    reader::BYTE_ORDER_MARK,
    scan::Match,
};
use crate::{
    Span,
    inlined::{Inlined, Interpreted, Scanned},
    tables::{LayoutTables, LexState, Lexeme, LexemeFlags, Mode, Symbol, Tables, Verdict},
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

    /// The same guesser on a text that has grown, which may now be whole.
    #[inline(always)]
    pub fn over<'g>(&self, text: &'g str, is_whole: bool) -> Guesser<'t, 'g> {
        Guesser { tables: self.tables, text, is_whole, reach: self.reach, waste: self.waste }
    }

    /// The token that follows `after`, if the grammar takes it.
    #[inline(always)]
    pub fn guess<I: Inlined>(&mut self, levels: &mut Levels, after: Token, mode: Mode) -> Option<Guess> {
        let bytes = self.text.as_bytes();
        let (mut start, mut skipped) = (after.span.end, false);
        let mut layout = if I::MAY_HAVE_LAYOUT { after.layout } else { Layout::NONE };
        match layout.phase {
            Phase::InLine(_) => {}
            Phase::Aligned => (start, skipped) = (after.span.start, true),
            _ => match self.begin_line(levels, after.span, layout)? {
                LineBegins::With(token) => return Some(Guess { token, contested: false }),
                LineBegins::At(first, aligned) => (start, skipped, layout) = (first, first > start, aligned),
            },
        }
        loop {
            if start >= bytes.len() {
                self.reach = start;
                let token = match &self.tables.lexer.layout {
                    Some(tables) if I::MAY_HAVE_LAYOUT => self.at_end(tables, levels, after.span.end, layout),
                    _ => Token::new(Symbol::END, Span { start, end: start }),
                };
                return self.is_whole.then_some(Guess { token, contested: false });
            }
            let (verdict, end) = self.longest_match::<I>(start, mode, skipped)?;
            if verdict.has(Verdict::SKIP) {
                if I::MAY_HAVE_LAYOUT && verdict.has(Verdict::LINE_END) && layout.counts_line_ends() {
                    let token = self.newline(levels, after.span.end, Span { start, end }, layout)?;
                    return Some(Guess { token, contested: false });
                }
                (start, skipped) = (end, true);
                continue;
            }
            self.reach = end;
            if verdict.has(Verdict::WORD) && bytes.get(end).is_some_and(may_begin_word) {
                return None;
            }
            let layout = if I::MAY_HAVE_LAYOUT { layout.after_token(verdict.nesting()) } else { layout };
            let token = Token { layout, ..Token::new(verdict.winner().symbol(), Span { start, end }) };
            return Some(Guess { token, contested: verdict.has(Verdict::CONTESTED) });
        }
    }

    /// The skip at `start` and its end, if it beats every token there and little enough has been scanned in vain.
    #[inline(always)]
    pub fn skip<I: Inlined>(&mut self, start: usize) -> Option<(Lexeme, usize)> {
        let found = self.is_thrifty(start).then(|| self.longest_match::<I>(start, Mode::ALL, true))?;
        match found {
            Some((verdict, end)) if verdict.has(Verdict::SKIP) => return Some((verdict.winner(), end)),
            Some((_, end)) => self.reach = end,
            None => {}
        }
        self.overrule(start);
        None
    }

    /// The winner among the lexemes of a mode, and its end.
    #[inline(always)]
    fn longest_match<I: Inlined>(
        &mut self,
        start: usize,
        mode: Mode,
        skipped: bool,
    ) -> Option<(Verdict, usize)> {
        const RARE: u32 = Verdict::NO_MATCH | Verdict::UNSURE | Verdict::THEN | Verdict::SOFT;
        let lexer = &self.tables.lexer;
        let (verdict, end) = match I::scan(lexer, self.text.as_bytes(), start, mode, skipped) {
            Scanned::Ended(verdict, end) => (verdict, end),
            Scanned::Paused(state, at) => self.run(state, at),
        };
        if verdict.has(RARE) {
            return self.settle(mode, skipped, Span { start, end }, verdict);
        }
        Some((verdict, end))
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

    /// Notes a token that was found among more terminals than the grammar may take, and so is only a guess too.
    #[inline]
    pub fn note_guess(&mut self, token: Token) {
        self.reach = token.next_offset();
    }

    /// The verdict of the last live state, and where that was left. [`Inlined`] code does not look out for
    /// the end of a text that is not whole, so its caller must refuse a token that ends there.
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
        (
            if at < bytes.len() || self.is_whole {
                self.verdict(state, at)
            } else {
                Verdict(Verdict::UNSURE)
            },
            at,
        )
    }

    /// The verdict of a state that has been reached at `end`, given the character there.
    #[inline(always)]
    fn verdict(&self, state: LexState, end: usize) -> Verdict {
        let verdict = self.tables.lexer.verdict(state);
        if verdict.has(Verdict::CONTEXT) {
            self.tables.lexer.verdict_before(state, self.text, end)
        } else {
            verdict
        }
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
    fn settle(
        &mut self,
        mode: Mode,
        skipped: bool,
        scanned: Span,
        mut verdict: Verdict,
    ) -> Option<(Verdict, usize)> {
        let Span { start, mut end } = scanned;
        self.reach = end;
        if end == self.text.len() && !self.is_whole {
            return None;
        }
        if verdict.has(Verdict::NO_MATCH) {
            (verdict, end) = self.last_match(self.tables.lexer.start(mode, skipped), scanned)?;
            self.overrule(end);
        }
        if verdict.has(Verdict::UNSURE) || !self.is_thrifty(end) {
            return None;
        }
        if verdict.has(Verdict::SOFT) {
            return Some((self.tables.lexer.sole_reading(mode, verdict)?, end));
        }
        if verdict.has(Verdict::THEN) {
            self.reach = self.text.len();
            let opener = Match { lexeme: verdict.winner(), end };
            // One that is shorter than its opener may lose.
            let end = extent(self.tables, self.text, start, opener).ok().filter(|&whole| whole >= end)?;
            let lexer = &self.tables.lexer;
            if !lexer.joins(opener.lexeme) && self.text[start..end].contains(is_line_end) {
                verdict.0 |= Verdict::LINE_END;
            }
            return (self.is_whole || end < self.text.len()).then_some((verdict, end));
        }
        Some((verdict, end))
    }

    fn last_match(&self, mut state: LexState, scanned: Span) -> Option<(Verdict, usize)> {
        let lexer = &self.tables.lexer;
        let mut last = None;
        for (offset, character) in self.text[scanned.start..scanned.end].char_indices() {
            state = lexer.step(state, character);
            let end = scanned.start + offset + character.len_utf8();
            let verdict = self.verdict(state, end);
            if !verdict.has(Verdict::NO_MATCH) {
                last = Some((verdict, end));
            }
        }
        last
    }
}

/// What comes first on a line.
enum LineBegins {
    /// An `Indent` or a `Dedent`.
    With(Token),
    /// Whatever is at this offset, in this state.
    At(usize, Layout),
}

/// The guesses of `layout`. They are made once a line, and so are not inlined.
impl Guesser<'_, '_> {
    /// The `Newline` for the line end in `skip`, after a token that ends at `last_end`.
    #[inline(never)]
    fn newline(&mut self, levels: &mut Levels, last_end: usize, skip: Span, layout: Layout) -> Option<Token> {
        let tables = self.tables.lexer.layout.as_ref()?;
        let bytes = self.text.as_bytes();
        let is_token = |&next: &u8| next > b' ' && !tables.skip_starts.has(next);
        let line = line_of_spaces(&bytes[skip.range()]).filter(|_| bytes.get(skip.end).is_some_and(is_token));
        let (start, layout) = match line {
            Some(line) if tables.indentation.is_some() => {
                (skip.end, layout.at_first_token(levels, &bytes[skip.start + line..skip.end]))
            }
            Some(_) => (skip.end, layout.with(Phase::Aligned)),
            None => {
                let line = skip.start + last_line(&self.text[skip])?;
                self.find_first_token(tables, levels, line, skip.end, layout)?
            }
        };
        Some(Token { layout, ..Token::new(tables.newline, Span { start, end: last_end }) })
    }

    /// What follows a token with the span `after`, if that is the start of the text or a layout token.
    #[inline(never)]
    fn begin_line(&mut self, levels: &mut Levels, after: Span, mut layout: Layout) -> Option<LineBegins> {
        let mut start = after.start;
        let Some(tables) = &self.tables.lexer.layout else {
            return Some(LineBegins::At(start, Layout::NONE));
        };
        if layout.phase == Phase::LineStart {
            if start == 0 && self.text.starts_with(BYTE_ORDER_MARK) {
                return None;
            }
            (start, layout) = self.find_first_token(tables, levels, start, start, layout)?;
        }
        match layout.due(tables) {
            Some((terminal, layout)) => Some(LineBegins::With(Token {
                layout,
                ..Token::new(terminal, Span { start, end: after.end })
            })),
            None => matches!(layout.phase, Phase::Aligned | Phase::LineStart)
                .then_some(LineBegins::At(start, layout)),
        }
    }

    /// Passes the skips from `start`, which is on the line that begins at `line`. Gives the offset of the next
    /// token or of the end of the text, and the state there.
    #[inline(never)]
    fn find_first_token(
        &mut self,
        tables: &LayoutTables<'_>,
        levels: &mut Levels,
        mut line: usize,
        mut start: usize,
        layout: Layout,
    ) -> Option<(usize, Layout)> {
        let bytes = self.text.as_bytes();
        while bytes.get(start).is_some_and(|&byte| tables.skip_starts.has(byte)) {
            let Some(skip) = self.skip_at_line_start(tables, start)? else { break };
            line = skip.line.unwrap_or(line);
            start = skip.end;
        }
        self.reach = start;
        if start >= bytes.len() {
            return self.is_whole.then_some((start, layout.with(Phase::LineStart)));
        }
        if tables.indentation.is_none() {
            return Some((start, layout.with(Phase::Aligned)));
        }
        let (indentation, may_grow) = indentation(&bytes[line..]);
        (self.is_whole || !may_grow).then(|| (start, layout.at_first_token(levels, indentation)))
    }

    /// The skip that wins at `start` over all tokens that can begin a line, if one does.
    #[inline(never)]
    fn skip_at_line_start(&mut self, tables: &LayoutTables<'_>, start: usize) -> Option<Option<Skip>> {
        // Only at the start of the text can an immediate token begin a line, and it is then part of the mode.
        let (verdict, end) = self.longest_match::<Interpreted>(start, tables.line_mode, start > 0)?;
        if verdict.has(Verdict::SKIP) {
            let line = verdict.has(Verdict::LINE_END).then(|| last_line(&self.text[start..end])).flatten();
            return Some(Some(Skip { end, line: line.map(|line| start + line) }));
        }
        let surely_competes =
            self.tables.lexer.is(verdict.winner(), LexemeFlags::BEGINS_LINES) && !verdict.has(Verdict::WORD);
        (surely_competes || !verdict.has(Verdict::CONTESTED)).then_some(None)
    }

    #[cold]
    fn at_end(&self, tables: &LayoutTables<'_>, levels: &Levels, last_end: usize, layout: Layout) -> Token {
        let (start, (terminal, layout)) = (self.text.len(), layout.at_end(tables, levels));
        let end = if terminal == Symbol::END { start } else { last_end };
        Token { layout, ..Token::new(terminal, Span { start, end }) }
    }
}

/// A skip before the first token of a line.
struct Skip {
    end: usize,
    /// The start of the last line that begins within it.
    line: Option<usize>,
}

#[inline(always)]
fn may_begin_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii()
}
