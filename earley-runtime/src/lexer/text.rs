//! Tokens from a whole text: guessed where that is enough, and read by the full rules where it is not.

use alloc::{boxed::Box, vec::Vec};

use super::{
    Cursor, Diagnose, Guess, Guesser, Levels, Reader, Source, TerminalSet, Token,
    diagnosis::Refusal,
    layout::Phase,
    lookahead::{literal_of, skipped_between},
};
use crate::{
    Error, Span,
    inlined::{Inlined, Interpreted},
    tables::{Lexeme, Lookahead, Mode, Skipped, Symbol, Tables, Variant},
};

/// The grammar's own lexer, on one text.
#[derive(Debug)]
pub struct TextSource<'t, 'i> {
    tables: &'t Tables<'t>,
    text: &'i str,
    guesser: Guesser<'t, 'i>,
    levels: Levels,
    /// Made when a guess first fails, so that a short text does not pay for it.
    exact: Option<Box<(Reader<'t, 'i>, Cursor)>>,
}

impl<'t, 'i> TextSource<'t, 'i> {
    #[inline]
    pub fn new(tables: &'t Tables<'t>, text: &'i str) -> Self {
        TextSource { tables, text, guesser: Guesser::new(tables, text), levels: Levels::new(), exact: None }
    }

    fn exact(&mut self) -> (&mut Reader<'t, 'i>, &mut Cursor, &mut Levels) {
        let new = || Box::new((Reader::new(self.tables, self.text, 0), Cursor::new()));
        let (reader, cursor) = &mut **self.exact.get_or_insert_with(new);
        (reader, cursor, &mut self.levels)
    }

    /// The lookahead of a token that may be a soft keyword or begin a pair.
    #[inline(never)]
    fn lookahead_of_variant(&mut self, next: Token, skipped: Skipped) -> Lookahead {
        let (tables, literal) = (self.tables, literal_of(self.tables, self.text, next));
        let mut second = None;
        if let Some(followers) = tables.lookaheads.followers(literal) {
            let guess = self.may_guess(next).then(|| self.guess(next, tables.mode_after(literal))).flatten();
            let Some(Guess { token, .. }) = guess.filter(|it| followers.has(it.token.terminal.index()))
            else {
                let exact =
                    Reader::new(tables, self.text, 0).lookahead(&mut self.levels, next, skipped, true);
                return exact.expect("the text is whole");
            };
            second = Some((token.terminal, skipped_between(tables, self.text, next, token)));
        }
        tables.lookaheads.lookahead(Variant { terminal: next.terminal, literal, second }, skipped)
    }
}

impl Source for TextSource<'_, '_> {
    #[inline(always)]
    fn plain(&self, token: Token) -> Token {
        Token { layout: token.layout, ..Token::new(token.terminal, token.span) }
    }

    fn guess(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        self.guess_inlined::<Interpreted>(after, mode)
    }

    #[inline(always)]
    fn guess_inlined<I: Inlined>(&mut self, after: Token, mode: Mode) -> Option<Guess> {
        self.guesser.guess::<I>(&mut self.levels, after, mode)
    }

    #[inline]
    fn lookahead(&mut self, last: Token, next: Token) -> Lookahead {
        let lookaheads = &self.tables.lookaheads;
        if !lookaheads.has_tests() {
            return Lookahead::plain(next.terminal);
        }
        let skipped = skipped_between(self.tables, self.text, last, next);
        if lookaheads.has_variants(next.terminal) {
            return self.lookahead_of_variant(next, skipped);
        }
        lookaheads.numbering.of(next.terminal.index(), skipped)
    }

    #[inline]
    fn may_guess(&self, after: Token) -> bool {
        self.guesser.is_thrifty(after.span.end)
    }

    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token> {
        let (reader, cursor, levels) = self.exact();
        cursor.follow(after);
        let token = match reader.read(cursor, levels, takes) {
            // Loose ends after a `Newline` depend on what the grammar takes there, so they wait for the next call.
            Ok(token) if reader.loose_ends.is_some() => token,
            Ok(token) => reader.look_past(cursor, levels, token),
            Err(_) => reader.read_at_end(cursor, levels, takes)?,
        };
        self.guesser.overrule(token.next_offset());
        Some(token)
    }

    fn read_among(&mut self, after: Token, superset: &TerminalSet) -> Option<Token> {
        self.read(after, superset).inspect(|&token| self.guesser.note_guess(token))
    }
}

impl Diagnose for TextSource<'_, '_> {
    fn stray(&mut self, after: Token, anything: &TerminalSet) -> Token {
        self.read(after, anything).unwrap_or_else(|| {
            let (reader, cursor, _) = self.exact();
            if reader.refusal == Some(Refusal::Indentation) {
                return cursor.layout_token(Symbol::UNKNOWN, cursor.layout.with(Phase::Aligned));
            }
            let (start, layout) = (cursor.start, cursor.layout.after_token(0));
            Token {
                layout,
                ..Token::new(Symbol::UNKNOWN, Span { start, end: reader.pass_unreadable(cursor) })
            }
        })
    }

    fn removed(&mut self, after: Token, span: Span) -> Token {
        Token { layout: after.layout.after_token(0), ..Token::new(Symbol::UNKNOWN, span) }
    }

    fn inserted(&mut self, after: Token, terminal: Symbol) -> Token {
        let nesting = self.tables.lexer.nesting(Lexeme(terminal.0));
        if nesting == 0 || !matches!(after.layout.phase, Phase::InLine(_) | Phase::Aligned) {
            return after;
        }
        let span = Span::of_node(after.span.start, after.span.end);
        Token { span, layout: after.layout.after_token(nesting), ..after }
    }

    fn dropped(&mut self, before: Token, token: Token) -> Token {
        let lexer = &self.tables.lexer;
        let indent = lexer.layout.and_then(|tables| tables.indentation).map(|(indent, _)| indent);
        let layout = if indent == Some(token.terminal) {
            token.layout.without_dedent(&mut self.levels)
        } else if lexer.nesting(Lexeme(token.terminal.0)) != 0 {
            token.layout.with(Phase::InLine(before.layout.brackets()))
        } else {
            token.layout
        };
        Token { layout, ..token }
    }

    fn distrust_after(&mut self, last: Token) {
        self.guesser = Guesser::within(self.tables, self.text, last.span.end);
        self.exact().0.gather_loose_ends();
    }

    fn gather_loose_ends(&mut self) {
        self.exact().0.gather_loose_ends();
    }

    fn continuations(&mut self, after: Token, takes: &TerminalSet) -> Vec<Symbol> {
        self.exact().0.gather_loose_ends();
        self.read(after, takes);
        let lexer = &self.tables.lexer;
        let (reader, cursor, _) = self.exact();
        let unfinished = reader.finishers(cursor, takes);
        if !reader.is_at_end(cursor) {
            return unfinished;
        }
        cursor.next_terminals(lexer, takes, None).collect()
    }

    fn explain(&mut self, after: Token, takes: &TerminalSet) -> Error {
        self.exact().0.gather_loose_ends();
        self.read(after, takes);
        let (reader, cursor, _) = self.exact();
        reader.error(cursor, takes)
    }
}
