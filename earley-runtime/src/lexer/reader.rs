//! Reads tokens by the full rules of lexing, from a whole text or from one that may still grow.

use alloc::vec::Vec;

use super::{
    TerminalSet, Token,
    contest::{Contest, next_terminals},
    scan::{Match, Posts, Scan},
    wording::{quote, syntax_error},
};
use crate::{
    Error, ErrorKind, Span,
    sorting::Sorting,
    tables::{LexState, Lexeme, Sort, Symbol, Tables},
};

pub(super) const BYTE_ORDER_MARK: char = '\u{feff}';

/// A place where a token or a skip is due, and what has been seen from there.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub start: usize,
    pub(super) skipped: bool,
    /// Means nothing until it has gone past `start`.
    scan: Scan,
}

impl Cursor {
    pub const fn new() -> Cursor {
        Cursor { start: 0, skipped: false, scan: Scan::new() }
    }

    /// Moves to the end of a token.
    pub fn follow(&mut self, end: usize) {
        (self.start, self.skipped, self.scan.at) = (end, false, end);
    }

    /// Whether nothing has been read since the last token.
    pub fn is_fresh(&self) -> bool {
        !self.skipped && self.scan.at == self.start
    }

    /// Adjusts to a text that has lost its first `bytes`.
    pub fn shift(&mut self, bytes: usize) {
        if self.scan.at == self.start {
            self.scan.matches.clear();
        }
        self.start -= bytes;
        self.scan.at -= bytes;
        self.scan.matches.iter_mut().for_each(|found| found.end -= bytes);
    }
}

/// Why no token was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoToken {
    /// The text is viable, and ends here or within what starts here.
    Ends,
    /// There is none, or none that more text could not change.
    Stuck,
}

/// Offsets are those of `text`, except in errors.
#[derive(Debug)]
pub struct Reader<'t, 'i> {
    tables: &'t Tables<'t>,
    text: &'i str,
    /// The offset of `text` in the input.
    base: usize,
    posts: Posts,
    /// Gathered only for an error or a list of what is expected.
    loose_ends: Option<LooseEnds>,
}

/// The tokens and skips, at any of the places read, of which the rest of the text is a start.
#[derive(Debug, Default)]
struct LooseEnds {
    /// With their starts.
    tokens: Vec<(Symbol, usize)>,
    /// What can follow the skips, in order.
    after_skips: Vec<Symbol>,
}

impl<'t, 'i> Reader<'t, 'i> {
    #[inline]
    pub fn new(tables: &'t Tables<'t>, text: &'i str, base: usize) -> Self {
        Reader { tables, text, base, posts: Posts::new(), loose_ends: None }
    }

    /// The next token, given that the text ends where it does. The cursor stays where there is none.
    pub fn read(&mut self, cursor: &mut Cursor, takes: &TerminalSet) -> Result<Token, NoToken> {
        self.read_unless(cursor, takes, |_| None)
    }

    /// The next token, if no further text can change it.
    pub fn read_settled(&mut self, cursor: &mut Cursor, takes: &TerminalSet) -> Result<Token, NoToken> {
        self.read_unless(cursor, takes, |contest| {
            if contest.unfinished().next().is_some() {
                return Some(NoToken::Ends);
            }
            let (literal, _) = contest.winner().filter(|&(winner, _)| contest.may_yet_cut_a_word(winner))?;
            Some(if literal.end == contest.text.len() { NoToken::Ends } else { NoToken::Stuck })
        })
    }

    fn read_unless(
        &mut self,
        cursor: &mut Cursor,
        takes: &TerminalSet,
        doubt: fn(Contest<'_>) -> Option<NoToken>,
    ) -> Result<Token, NoToken> {
        let (tables, text) = (self.tables, self.text);
        while cursor.start < text.len() {
            self.scan(cursor);
            let start = cursor.start;
            let contest = Contest { tables, text, start, scan: &cursor.scan, takes, skipped: cursor.skipped };
            doubt(contest).map_or(Ok(()), Err)?;
            if let Some(loose_ends) = &mut self.loose_ends {
                contest.unfinished().for_each(|lexeme| loose_ends.note(contest, lexeme, start));
            }
            let Some((winner, end)) = contest.winner() else {
                if self.base + start > 0 || !text.starts_with(BYTE_ORDER_MARK) {
                    return Err(NoToken::Stuck);
                }
                cursor.follow(BYTE_ORDER_MARK.len_utf8());
                continue;
            };
            let end = end.inspect_err(|&why| {
                if let (NoToken::Ends, Some(loose_ends)) = (why, &mut self.loose_ends) {
                    loose_ends.note(contest, winner.lexeme, start);
                }
            })?;
            let (is_skip, twin) = (contest.is_skip(winner.lexeme), contest.twin(winner));
            cursor.follow(end);
            if !is_skip {
                return Ok(Token { twin, ..Token::new(winner.lexeme.symbol(), Span { start, end }) });
            }
            cursor.skipped = true;
        }
        Err(NoToken::Ends)
    }

    fn scan(&mut self, cursor: &mut Cursor) {
        self.posts.forget_before(cursor.start);
        if cursor.scan.at == cursor.start {
            cursor.scan.restart(&self.tables.lexer, cursor.start);
        }
        cursor.scan.run(&self.tables.lexer, self.text, &mut self.posts);
    }

    pub fn is_at_end(&self, cursor: &Cursor) -> bool {
        cursor.start == self.text.len()
    }
}

/// What there is to say where reading has stopped.
impl Reader<'_, '_> {
    /// Notes from now on which tokens and skips the end of the text may have cut short.
    pub fn gather_loose_ends(&mut self) {
        self.loose_ends.get_or_insert_default();
    }

    pub fn is_viable(&self, cursor: &Cursor) -> bool {
        let has_any = |ends: &LooseEnds| !ends.tokens.is_empty() || !ends.after_skips.is_empty();
        self.is_at_end(cursor) || self.loose_ends.as_ref().is_some_and(has_any)
    }

    /// The tokens that can come next or finish the text, with their starts in the input. This ends the
    /// gathering of loose ends.
    pub fn expected(&mut self, cursor: &Cursor, takes: &TerminalSet) -> Vec<(Symbol, usize)> {
        let LooseEnds { mut tokens, after_skips } = self.loose_ends.take().unwrap_or_default();
        let at_end = |token| (token, self.text.len());
        if self.is_at_end(cursor) {
            tokens.extend(next_terminals(&self.tables.lexer, takes, cursor.skipped).map(at_end));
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
        let (tables, base, is_viable) = (self.tables, self.base, self.is_viable(cursor));
        let in_token = self.loose_ends.as_ref().is_some_and(|ends| !ends.tokens.is_empty());
        let finishers = self.finishers(cursor, takes).into_iter();
        let next = next_terminals(&tables.lexer, takes, cursor.skipped);
        let end = Span { start: base + self.text.len(), end: base + self.text.len() };
        if !is_viable {
            let Span { start, end } = stray_token(tables, self.text, cursor.start, &cursor.scan);
            let found = quote(&self.text[start..end]);
            syntax_error(tables, Span { start: base + start, end: base + end }, next, Some(&found))
        } else if self.is_at_end(cursor) {
            syntax_error(tables, end, next, None)
        } else if in_token {
            syntax_error(tables, end, finishers, None)
        } else {
            let names = finishers.map(|token| tables.name(token).into()).collect();
            Error::syntax(ErrorKind::Incomplete, end, names, "end of input within skipped text")
        }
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
            cursor.follow(at);
            self.scan(cursor);
            !cursor.scan.matches.is_empty()
        };
        later.find(matches_again).unwrap_or(text.len())
    }
}

impl LooseEnds {
    fn note(&mut self, contest: Contest<'_>, lexeme: Lexeme, start: usize) {
        if !contest.is_skip(lexeme) {
            return self.tokens.push((lexeme.symbol(), start));
        }
        for token in next_terminals(&contest.tables.lexer, contest.takes, true) {
            if let Err(place) = self.after_skips.binary_search(&token) {
                self.after_skips.insert(place, token);
            }
        }
    }
}

/// What an error at `start` points to: the longest token whatever the grammar takes, or one character.
/// Immediate tokens, such as the inside of a string, mean nothing out of their place.
fn stray_token(tables: &Tables<'_>, text: &str, start: usize, scan: &Scan) -> Span {
    let lexer = &tables.lexer;
    let is_token =
        |found: &&Match| lexer.sort(found.lexeme) != Sort::Skip && !lexer.is_immediate(found.lexeme);
    let longest = scan.matches.iter().filter(is_token).map(|found| found.end).max();
    let character = text[start..].chars().next().map_or(0, char::len_utf8);
    Span { start, end: longest.unwrap_or(start + character) }
}

/// The end of the token or skip that `opener` begins at `start`. A `then` function that gives a length
/// which no token can have gives no token.
pub(super) fn extent(tables: &Tables<'_>, text: &str, start: usize, opener: Match) -> Result<usize, NoToken> {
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
