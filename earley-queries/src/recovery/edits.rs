//! The edits that can extend a repair in the making, each with its cost.
//!
//! At one site a repair first drops or covers tokens, and then inserts some. The first insertion may be any
//! terminal. Those after it only finish what is open, which keeps their number small.

use alloc::vec::Vec;

use earley_runtime::{
    Span,
    general::chart::Slot,
    hints::{Brackets, spelling},
    lexer::{Diagnose, Token, is_line_end},
    limits::Limit,
    map::Map,
    tables::{Lexeme, Mode, Symbol, Usage},
};

use super::{
    cost::{self, Cost, Insertions, NEVER},
    ending::Endings,
    explorer::{Explorer, Next, Point},
};

/// How many tokens are inserted in a row, except at the end of the input.
const MOST_INSERTED: u32 = 8;
/// The same for closers and terminators.
const MOST_CLOSED: u32 = 24;

/// How many signs at the end of its line a broken token may give back, and how many later lines it may take.
const MOST_GIVEN_BACK: usize = 6;
const MOST_LINES_TAKEN: Cost = 12;
/// How many lines are searched for what is left of its closing quote.
const MOST_LINES_SEARCHED: usize = 100;

/// One step of a repair. It drops text, inserts a terminal, or puts the one in place of the other.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    /// The token to read on from. Its span is the text that is dropped.
    pub(super) dropped: Option<Token>,
    pub(super) inserted: Option<Symbol>,
    /// For an edit that ends a broken token, the end of its line. The text after it is then lexed anew.
    pub(super) line_end: Option<usize>,
}

/// What a repair has done at its latest site.
#[derive(Clone, Copy)]
pub(super) struct Draft {
    pub(super) point: Point,
    pub(super) drops: u32,
    pub(super) insertions: u32,
    /// See [`Site`](super::sites::Site).
    pub(super) is_near: bool,
    pub(super) runs_on: bool,
    /// How many tokens before the error the site is. At the error, any terminal may follow any number of drops.
    pub(super) distance: u32,
}

/// What the choice of edits depends on, beside the input.
pub(super) struct Edits<'a> {
    pub(super) endings: &'a mut Endings,
    pub(super) insertions: Insertions,
    /// The brackets at the error.
    pub(super) brackets: &'a Brackets,
    /// Whether to insert nothing but what finishes something.
    pub(super) is_narrow: bool,
    /// The edits that were found, with their costs.
    pub(super) found: Vec<(Cost, Edit)>,
    /// For a set and a terminal that it has taken, the index in `takes` of what can follow.
    states: Map<(Slot, Symbol), usize>,
    takes: Vec<Takes>,
}

/// What can come next at a point. A run of drops asks for the same again and again.
#[derive(Clone)]
struct Takes {
    terminals: Vec<Symbol>,
    /// Those of them that would begin a construct by its keyword.
    leaders: Vec<Symbol>,
    /// The keywords that go on with a rule that has begun, as the `in` of `for x in` does.
    awaited: Vec<Symbol>,
}

impl<'a> Edits<'a> {
    #[inline]
    pub(super) fn new(endings: &'a mut Endings, insertions: Insertions, brackets: &'a Brackets) -> Self {
        let (is_narrow, found, states, takes) = Default::default();
        Edits { endings, insertions, brackets, is_narrow, found, states, takes }
    }

    fn takes<S: Diagnose>(&mut self, explorer: &mut Explorer<'_, S>, point: Point) -> Result<Takes, Limit> {
        if let Some(known) = self.states.get((point.set, point.last.terminal)) {
            return Ok(self.takes[known].clone());
        }
        let (usage, terminals): (_, Vec<Symbol>) =
            (&explorer.tables.usage, explorer.takes(point)?.iter().collect());
        let is_leader = |&it: &Symbol| usage.of(it).has(Usage::KEYWORD) && usage.of(it).has(Usage::LEADER);
        let mut awaited = Vec::new();
        let is_keyword = |it: &Symbol| terminals.contains(it) && usage.of(*it).has(Usage::KEYWORD);
        if point.last.terminal != Symbol::BEGIN && terminals.iter().any(is_keyword) {
            awaited.extend(
                explorer.items(point.set, point.last)?.iter().map(|item| item.awaits).filter(is_keyword),
            );
        }
        let leaders = terminals.iter().copied().filter(|it| is_leader(it) && !awaited.contains(it)).collect();
        self.states.insert((point.set, point.last.terminal), self.takes.len());
        self.takes.push(Takes { terminals, leaders, awaited });
        Ok(self.takes[self.takes.len() - 1].clone())
    }

    /// Adds to `found` every edit that can come next. `next` is the token that follows, however it is read.
    pub(super) fn find<S: Diagnose>(
        &mut self,
        explorer: &mut Explorer<'_, S>,
        draft: Draft,
        next: Option<Token>,
    ) -> Result<(), Limit> {
        let takes = self.takes(explorer, draft.point)?;
        if let Some(next) = next.filter(|_| draft.insertions == 0 && (draft.is_near || draft.drops == 0)) {
            self.find_drops(explorer, draft, next, &takes.terminals)?;
        }
        if draft.insertions < if draft.is_near { MOST_CLOSED } else { 1 } {
            self.find_insertions(explorer, draft, next, &takes)?;
        }
        Ok(())
    }

    fn find_drops<S: Diagnose>(
        &mut self,
        explorer: &mut Explorer<'_, S>,
        draft: Draft,
        next: Token,
        takes: &[Symbol],
    ) -> Result<(), Limit> {
        let (tables, point) = (explorer.tables, draft.point);
        let is_covering = point.last.terminal == Symbol::ERROR;
        let can_cover =
            draft.drops == 0 && !is_covering && takes.contains(&Symbol::ERROR) && !next.span.is_empty();
        let mut dropped = explorer.source.dropped(point.after, next);
        let rest = explorer.text.get(next.span.start..).unwrap_or("");

        let is_broken = next.terminal == Symbol::UNKNOWN
            && next.span.len() > 1
            && rest.get(next.span.len()..).is_some_and(|rest| rest.chars().next().is_none_or(is_line_end));
        if (draft.runs_on && draft.drops == 0) || (is_broken && !explorer.text.is_empty()) {
            self.find_cuts(explorer, draft, dropped, can_cover)?;
        }
        if draft.drops == 0 && !self.is_narrow && !next.span.is_empty() {
            let word = spelling::first_word(rest);
            let span = Span::new(next.span.start, next.span.start + word.len());
            for (distance, keyword) in spelling::meant_keywords(tables, word) {
                let edit = Edit {
                    dropped: Some(Token { span, ..dropped }),
                    inserted: Some(keyword),
                    line_end: None,
                };
                self.found
                    .extend(takes.contains(&keyword).then_some((cost::RESPELLING + distance as Cost, edit)));
            }
        }

        while next.terminal == Symbol::UNKNOWN
            && let Some(more) = explorer.stray(dropped)?.filter(|it| it.terminal == Symbol::UNKNOWN)
            && !explorer.has_line_end(dropped, more)
            && more.span.len() == 1
        {
            dropped = Token { span: Span::new(dropped.span.start, more.span.end), ..more };
        }
        let begins_line = draft.drops > 0
            && next.terminal != Symbol::UNKNOWN
            && !explorer.usage(next).has(Usage::LAYOUT)
            && explorer.has_line_end(point.after, next);
        let lines = (usize::from(begins_line) + explorer.line_ends(next.span)).min(1000) as Cost;
        let [dropping, covering] = [cost::of_dropping, cost::of_covering]
            .map(|cost_of| cost_of(tables, next.terminal) + lines * cost::LOST_LINE);
        let edit = Edit { dropped: Some(dropped), inserted: None, line_end: None };
        self.found.extend(can_cover.then_some((covering, Edit { inserted: Some(Symbol::ERROR), ..edit })));
        self.found.push((if is_covering { covering } else { dropping }, edit));
        Ok(())
    }

    /// Ends a broken token at its line's end, or before the signs that end the line, as the `");` of `f("a);`.
    /// Running text is kept up to there, so that its closing quote can follow. Any other token is dropped.
    fn find_cuts<S: Diagnose>(
        &mut self,
        explorer: &mut Explorer<'_, S>,
        draft: Draft,
        mut token: Token,
        can_cover: bool,
    ) -> Result<(), Limit> {
        let mut kept = None;
        if let Next::Token(Point { last, .. }) = explorer.read(draft.point)?
            && explorer.usage(last).has(Usage::WIDE)
            && draft.runs_on
        {
            (token, kept) = (last, Some(last.terminal));
        }
        let (text, start) = (explorer.text, token.span.start);
        let mut line_ends =
            text[start..].match_indices(is_line_end).map(|(at, _)| start + at).chain([text.len()]);
        let line_end = line_ends.next().unwrap_or(start);
        explorer.spend((line_end - start) / 8)?;
        let tail = text[start..line_end].char_indices().rev().take_while(|(_, it)| !it.is_alphanumeric());
        let signs = tail.filter(|(_, it)| !it.is_whitespace()).map(|(at, _)| (start + at, 0));
        let is_comment = draft.runs_on && kept.is_none();
        // A line that ends with the token's quote may hold the rest of a closer such as three quotes.
        let quote = text[start..line_end].chars().find(|it| !it.is_alphanumeric()).unwrap_or('"');
        let limit = if token.span.end > line_end { token.span.end } else { text.len() + 1 };
        let searched =
            line_ends.take(if is_comment { MOST_LINES_SEARCHED } else { 0 }).take_while(|&end| end < limit);
        let closer = searched.clone().find(|&end| text[..end].ends_with(quote)).map(|end| (end, 1));
        let later = closer.into_iter().chain(searched.zip(1..=MOST_LINES_TAKEN));
        for (end, lines) in [(line_end, 0)].into_iter().chain(signs.take(MOST_GIVEN_BACK)).chain(later) {
            let (dropped, cost) =
                (Some(Token { span: Span::new(start, end), ..token }), cost::CUT + lines * 6);
            let edit = Edit { dropped, inserted: kept, line_end: Some(line_end.max(end)) };
            if end > start && kept.is_none_or(|terminal| matches(explorer, terminal, &text[start..end])) {
                let cover = Edit { inserted: Some(Symbol::ERROR), ..edit };
                self.found.extend((can_cover && kept.is_none()).then_some((cost - 1, cover)));
                self.found.push((cost, edit));
            }
        }
        Ok(())
    }

    fn find_insertions<S: Diagnose>(
        &mut self,
        explorer: &mut Explorer<'_, S>,
        draft: Draft,
        next: Option<Token>,
        Takes { terminals: takes, leaders, awaited }: &Takes,
    ) -> Result<(), Limit> {
        let (tables, point) = (explorer.tables, draft.point);
        let is_free = draft.insertions == 0 && (draft.drops <= 1 || draft.distance == 0) && !self.is_narrow;
        let is_at_line_end = next.is_none_or(|next| explorer.has_line_end(point.after, next));

        let must_lead =
            takes.len() == leaders.len() && (point.last.terminal != Symbol::BEGIN || takes.len() == 1);
        let mut due = None;
        if !is_free && self.endings.cost(explorer, point)? != NEVER {
            due = self.endings.terminals(tables, point).next();
        }

        for &terminal in takes {
            let usage = tables.usage.of(terminal);
            let finishes = usage.has(Usage::CLOSER.or(Usage::TERMINATOR).or(Usage::SEPARATOR))
                || (usage.has(Usage::OPENER) && is_at_line_end && !self.is_narrow)
                || due == Some(terminal);
            let is_next_to_error =
                terminal == Symbol::ERROR && (point.last.terminal == terminal || draft.drops > 0);
            let is_opening_quote = tables.usage.closer(terminal) == Some(terminal)
                && self.brackets.innermost().is_none_or(|open| open.closer != terminal);
            if !(is_free || finishes) || is_next_to_error || is_opening_quote {
                continue;
            }
            let mut cost = match draft.insertions {
                _ if awaited.contains(&terminal) && usage.has(Usage::INSERTABLE) => cost::AWAITED_KEYWORD,
                2.. if usage.has(Usage::CLOSER) && usage.has(Usage::INSERTABLE) => cost::FOLLOW_UP / 2,
                MOST_INSERTED.. if !usage.has(Usage::TERMINATOR) => NEVER,
                0 if point.last.terminal != Symbol::ERROR => {
                    cost::of_inserting(tables, self.insertions, terminal)
                }
                _ => cost::of_following_up(tables, self.insertions, terminal),
            };
            if cost == NEVER {
                continue;
            } else if leaders.contains(&terminal) {
                match (must_lead, due == Some(terminal)) {
                    (true, _) => cost = cost::FORCED_LEADER,
                    (_, true) => cost = cost::INVENTION,
                    _ => continue,
                }
            } else if draft.insertions == 0 && cost > cost::FOLLOW_UP {
                let ends_something = usage.has(Usage::TERMINATOR.or(Usage::SEPARATOR));
                cost -= Cost::from(is_at_line_end && ends_something);
                cost -= if draft.drops == 1 { cost::REPLACEMENT } else { 0 };
                // An opener may lie far before its closer, and a grammar has few.
                let distance = if usage.has(Usage::OPENER) { draft.distance.min(1) } else { draft.distance };
                cost += if finishes { 0 } else { cost::of_guessing(distance) };
            }
            let edit = Edit { dropped: None, inserted: Some(terminal), line_end: None };
            self.found.push((cost + self.lateness(point, terminal), edit));
        }
        Ok(())
    }

    /// What it adds to insert a closer after the place where the indentation shows its bracket to end.
    #[inline]
    pub(super) fn lateness(&self, point: Point, terminal: Symbol) -> Cost {
        let is_late =
            [self.brackets.innermost(), self.brackets.suspect()].into_iter().flatten().any(|bracket| {
                bracket.closer == terminal
                    && bracket.apparent_end.is_some_and(|end| end < point.last.span.end)
            });
        if is_late { cost::LATE_CLOSER } else { 0 }
    }
}

/// Whether the pattern of a terminal matches all of `text`.
fn matches<S>(explorer: &Explorer<'_, S>, terminal: Symbol, text: &str) -> bool {
    let lexer = &explorer.tables.lexer;
    let state =
        text.chars().fold(lexer.start(Mode::ALL, false), |state, character| lexer.step(state, character));
    lexer.matched(state, None).any(|lexeme| lexeme == Lexeme(terminal.0))
}
