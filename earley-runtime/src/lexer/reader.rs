//! The exact lexer: reads tokens by the full rules, from a whole text or from one that may still grow.

use super::{
    Cursor, TerminalSet, Token,
    contest::{Candidates, Contest, Winner},
    diagnosis::{LooseEnds, Refusal},
    layout::{Layout, Levels, Phase, indentation, last_line},
    scan::Posts,
};
use crate::{
    Span,
    tables::{LayoutTables, Skipped, Symbol, Tables},
};

pub const BYTE_ORDER_MARK: char = '\u{feff}';

/// Why no token was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoToken {
    /// The text is viable, and ends here or within what starts here.
    Ends,
    /// There is none, or none that more text could not change.
    Stuck,
}

/// Whether more text may follow.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Final,
    Open,
}

/// The exact lexer, on one text. Offsets are those of `text`, except in errors.
#[derive(Debug)]
pub struct Reader<'t, 'i> {
    pub(super) tables: &'t Tables<'t>,
    pub(super) text: &'i str,
    /// The offset of `text` in the input.
    pub(super) base: usize,
    /// What long scans of `text` have found. A caller may keep it for its next reader of the same text.
    pub posts: Posts,
    /// Gathered only for an error or a list of what is expected.
    pub(super) loose_ends: Option<LooseEnds>,
    /// Why the last call gave no token, if `layout` is the reason.
    pub(super) refusal: Option<Refusal>,
    /// What was skipped before the last token that it gave.
    pub skipped: Skipped,
}

impl<'t, 'i> Reader<'t, 'i> {
    #[inline]
    pub fn new(tables: &'t Tables<'t>, text: &'i str, base: usize) -> Self {
        Reader {
            tables,
            text,
            base,
            posts: Posts::new(),
            loose_ends: None,
            refusal: None,
            skipped: Skipped::Nothing,
        }
    }

    /// The next token, given that the text ends where it does. The cursor stays where there is none.
    pub fn read(
        &mut self,
        cursor: &mut Cursor,
        levels: &mut Levels,
        takes: &TerminalSet,
    ) -> Result<Token, NoToken> {
        self.next_token(cursor, levels, takes, Ending::Final)
    }

    /// The next token, if no further text can change it.
    pub fn read_settled(
        &mut self,
        cursor: &mut Cursor,
        levels: &mut Levels,
        takes: &TerminalSet,
    ) -> Result<Token, NoToken> {
        self.next_token(cursor, levels, takes, Ending::Open)
    }

    /// If the cursor is at the end of the text: the next of the tokens that the end gives, if the grammar takes
    /// it. The last of them is [`Symbol::END`], and without `layout` that is the only one.
    pub fn read_at_end(
        &mut self,
        cursor: &mut Cursor,
        levels: &Levels,
        takes: &TerminalSet,
    ) -> Option<Token> {
        if !self.is_at_end(cursor) {
            return None;
        }
        match self.tables.lexer.layout.map(|tables| cursor.layout.at_end(&tables, levels)) {
            Some((terminal, layout)) if terminal != Symbol::END => {
                self.give(cursor, terminal, layout, takes).ok()
            }
            _ => {
                let span = Span { start: cursor.start, end: cursor.start };
                self.skipped = cursor.skipped;
                takes.contains_after(Symbol::END, cursor.skipped).then_some(Token::new(Symbol::END, span))
            }
        }
    }

    /// Completes the `Newline` that [`Reader::read`] has just given, which has not looked past its line end:
    /// finds the next token, where its span starts. Any other token is left as it is.
    pub(super) fn look_past(&mut self, cursor: &mut Cursor, levels: &mut Levels, token: Token) -> Token {
        let Some(tables) = self.tables.lexer.layout.filter(|_| token.layout.phase == Phase::LineEnd) else {
            return token;
        };
        // This fails only at the end of the text, which is then the place to go on from.
        _ = self.find_first_token(&tables, cursor, levels, &TerminalSet::new(), Ending::Final);
        cursor.layout_token(token.terminal, cursor.layout)
    }

    pub fn is_at_end(&self, cursor: &Cursor) -> bool {
        cursor.start == self.text.len()
    }

    pub(super) fn next_token(
        &mut self,
        cursor: &mut Cursor,
        levels: &mut Levels,
        takes: &TerminalSet,
        ending: Ending,
    ) -> Result<Token, NoToken> {
        self.refusal = None;
        let layout = self.tables.lexer.layout;
        match &layout {
            Some(tables) => {
                self.find_first_token(tables, cursor, levels, takes, ending)?;
                if let Some((terminal, layout)) = cursor.layout.due(tables) {
                    // An error looks at the token here, which only a guess may have seen so far.
                    return self.give(cursor, terminal, layout, takes).inspect_err(|_| self.scan(cursor));
                }
            }
            None => cursor.layout = Layout::NONE,
        }
        if cursor.layout.phase == Phase::Misaligned {
            self.scan(cursor);
            self.refusal = Some(Refusal::Indentation);
            return Err(NoToken::Stuck);
        }
        let newline = layout.filter(|_| cursor.layout.counts_line_ends()).map(|tables| tables.newline);
        while !self.is_at_end(cursor) {
            self.scan(cursor);
            let contest = self.contest(cursor, Candidates::Taken(takes));
            if ending == Ending::Open {
                check_settled(
                    contest,
                    newline.map(|newline| takes.contains_after(newline, Skipped::LineBreak)),
                )?;
            }
            let winner = contest.winner();
            self.note_loose_ends(cursor, takes, winner, |_| true);
            let Some(winner) = winner else {
                self.pass_byte_order_mark(cursor).then_some(()).ok_or(NoToken::Stuck)?;
                continue;
            };
            let span = Span { start: cursor.start, end: winner.end? };
            if !contest.is_skip(winner.lexeme) {
                let (terminal, twin) = contest.readings(winner).ok_or(NoToken::Stuck)?;
                let layout = cursor.layout.after_token(self.tables.lexer.nesting(winner.lexeme));
                let token = Token { twin, layout, ..Token::new(terminal, span) };
                self.skipped = cursor.skipped;
                cursor.follow(token);
                return Ok(token);
            }
            if let Some(newline) = newline.filter(|_| contest.has_line_end(winner)) {
                return self.give(cursor, newline, cursor.layout.with(Phase::LineEnd), takes);
            }
            let skipped = contest.after_skip(winner);
            if !contest.can_follow(skipped) {
                return Err(NoToken::Stuck);
            }
            cursor.move_to(span.end);
            cursor.skipped = skipped;
        }
        Err(NoToken::Ends)
    }

    /// Between a `Newline` and the first token of the next line, moves to that token and weighs its indentation.
    fn find_first_token(
        &mut self,
        tables: &LayoutTables<'_>,
        cursor: &mut Cursor,
        levels: &mut Levels,
        takes: &TerminalSet,
        ending: Ending,
    ) -> Result<(), NoToken> {
        let text = self.text;
        // The state if the first token is on the cursor's line, and whether more text could change that.
        let mut weigh = |cursor: &Cursor| match tables.indentation {
            Some(_) => {
                let (indentation, may_grow) = indentation(&text.as_bytes()[cursor.line..]);
                (cursor.layout.at_first_token(levels, indentation), may_grow)
            }
            None => (cursor.layout.with(Phase::Aligned), false),
        };
        loop {
            let candidates = match cursor.layout.phase {
                Phase::LineEnd => Candidates::None,
                Phase::LineStart => Candidates::FirstOnLine,
                _ => return Ok(()),
            };
            if self.is_at_end(cursor) {
                return Err(NoToken::Ends);
            }
            self.scan(cursor);
            let contest = self.contest(cursor, candidates);
            if ending == Ending::Open && contest.may_skip() && check_settled(contest, None).is_err() {
                let in_skip =
                    self.contest(cursor, Candidates::Taken(takes)).unfinished().any(|it| contest.is_skip(it));
                return Err(if in_skip { NoToken::Ends } else { NoToken::Stuck });
            }
            let winner = contest.winner();
            self.note_loose_ends(cursor, takes, winner.filter(|it| contest.is_skip(it.lexeme)), |cursor| {
                cursor.layout.phase == Phase::LineStart && weigh(cursor).0.phase == Phase::Aligned
            });
            match winner {
                Some(winner @ Winner { end: Ok(end), .. }) if contest.is_skip(winner.lexeme) => {
                    let line = last_line(&text[cursor.start..end]).filter(|_| contest.has_line_end(winner));
                    let skipped = contest.after_skip(winner);
                    cursor.line = line.map_or(cursor.line, |line| cursor.start + line);
                    cursor.move_to(end);
                    (cursor.skipped, cursor.layout.phase) = (skipped, Phase::LineStart);
                }
                Some(Winner { lexeme, end: Err(NoToken::Ends), .. })
                    if ending == Ending::Open && contest.is_skip(lexeme) =>
                {
                    return Err(NoToken::Ends);
                }
                None if self.pass_byte_order_mark(cursor) => {}
                _ => match weigh(cursor) {
                    (_, true) if ending == Ending::Open => return Err(NoToken::Stuck),
                    (layout, _) => cursor.layout = layout,
                },
            }
        }
    }

    /// Gives a layout token, if the grammar takes it.
    fn give(
        &mut self,
        cursor: &mut Cursor,
        terminal: Symbol,
        after: Layout,
        takes: &TerminalSet,
    ) -> Result<Token, NoToken> {
        if !takes.contains_after(terminal, Skipped::LineBreak) {
            self.refusal = Some(Refusal::Token(terminal));
            return Err(NoToken::Stuck);
        }
        (cursor.layout, cursor.line) = (after, cursor.start);
        (cursor.skipped, self.skipped) = (Skipped::LineBreak, Skipped::LineBreak);
        Ok(cursor.layout_token(terminal, after))
    }

    /// Says whether the cursor was at a byte-order mark that begins the input.
    fn pass_byte_order_mark(&self, cursor: &mut Cursor) -> bool {
        let is_at_mark = self.base + cursor.start == 0 && self.text.starts_with(BYTE_ORDER_MARK);
        if is_at_mark {
            cursor.move_to(BYTE_ORDER_MARK.len_utf8());
            (cursor.last_end, cursor.line) = (cursor.start, cursor.start);
        }
        is_at_mark
    }

    /// Brings the cursor's scan up to date with the text.
    pub(super) fn scan(&mut self, cursor: &mut Cursor) {
        self.posts.forget_before(cursor.start);
        if cursor.scan.at == cursor.start {
            cursor.scan.restart(&self.tables.lexer, cursor.start);
        }
        cursor.scan.run(&self.tables.lexer, self.text, &mut self.posts);
    }

    pub(super) fn contest<'a>(&self, cursor: &'a Cursor, candidates: Candidates<'a>) -> Contest<'a>
    where
        't: 'a,
        'i: 'a,
    {
        let Cursor { start, skipped, ref scan, .. } = *cursor;
        Contest { tables: self.tables, text: self.text, start, scan, candidates, skipped }
    }
}

/// Fails if more text could change what the contest gives. Where a line end would give a `Newline`,
/// `takes_newline` says whether the grammar takes that.
fn check_settled(contest: Contest<'_>, takes_newline: Option<bool>) -> Result<(), NoToken> {
    let is_viable = |lexeme| takes_newline != Some(false) || !contest.is_past_line_end(lexeme);
    if contest.unsettled().next().is_none() {
        return match contest.winner() {
            Some(literal) if contest.may_yet_cut_a_word(literal) => {
                let is_at_end = literal.end == Ok(contest.text.len()) && contest.can_stand(literal.lexeme);
                Err(if is_at_end { NoToken::Ends } else { NoToken::Stuck })
            }
            Some(Winner { lexeme, end: Err(NoToken::Ends), .. })
                if !is_viable(lexeme) || !contest.can_stand(lexeme) =>
            {
                Err(NoToken::Stuck)
            }
            _ => Ok(()),
        };
    }
    // A `Newline` does not wait for the end of its skip, so that a line is complete when it ends.
    if takes_newline.is_some()
        && contest.unsettled().all(|lexeme| contest.is_past_line_end(lexeme))
        && contest.winner().is_some_and(|winner| contest.has_line_end(winner))
    {
        return Ok(());
    }
    Err(if contest.unfinished().any(is_viable) { NoToken::Ends } else { NoToken::Stuck })
}
