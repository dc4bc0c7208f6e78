//! Where tokens come from: the lexer over a text, or a list that the caller made.

mod contest;
mod cursor;
mod diagnosis;
mod edited;
mod forward;
mod guess;
mod layout;
mod list;
mod lookahead;
mod reader;
mod scan;
mod terminal_set;
mod text;
pub mod wording;

use alloc::vec::Vec;

pub use contest::extent;
pub use cursor::Cursor;
pub use edited::{Edited, Script, Sequel, inserted_lookahead};
pub use guess::Guesser;
pub use layout::{Layout, Levels, is_line_end};
pub use list::ListSource;
pub use lookahead::skipped_between;
pub use reader::{BYTE_ORDER_MARK, NoToken, Reader};
pub use scan::{Posts, Scan};
pub use terminal_set::TerminalSet;
pub use text::TextSource;

use crate::{
    Error, Span,
    deterministic::stack::Frame,
    inlined::Inlined,
    tables::{Lookahead, Mode, State, Symbol},
};

/// What to parse.
#[derive(Clone, Copy, Debug)]
pub enum Input<'a> {
    /// A text, for the grammar's own lexer.
    Text(&'a str),
    /// Tokens that are already cut; the end of input is implied.
    Tokens {
        /// In order. One that is no terminal of the grammar is [`Symbol::UNKNOWN`].
        tokens: &'a [Token],
        /// The text that their spans refer to, for messages, if there is one.
        text: Option<&'a str>,
    },
}

impl<'a> Input<'a> {
    pub fn text(self) -> Option<&'a str> {
        match self {
            Input::Text(text) => Some(text),
            Input::Tokens { text, .. } => text,
        }
    }
}

/// One token of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it was read as.
    pub terminal: Symbol,
    /// The `#[soft]` token that it was read as too.
    pub twin: Option<Symbol>,
    /// Its place in [`Input::Tokens`]; the lexer leaves it 0.
    pub index: usize,
    /// Its text, without what was skipped before it. That of a layout token is inverted: see [`layout`].
    pub span: Span,
    /// The state of `layout` after it.
    pub layout: Layout,
}

impl Token {
    /// Stands before the first token.
    pub const BEGIN: Token =
        Token { layout: Layout::START, ..Token::new(Symbol::BEGIN, Span { start: 0, end: 0 }) };

    /// A token with one reading.
    #[inline(always)]
    pub const fn new(terminal: Symbol, span: Span) -> Token {
        Token { terminal, twin: None, index: 0, span, layout: Layout::NONE }
    }

    /// The offset in a text from which reading goes on after it.
    #[inline(always)]
    pub fn next_offset(&self) -> usize {
        self.span.start.max(self.span.end)
    }
}

/// A token read without asking what the grammar can take.
#[derive(Clone, Copy, Debug)]
pub struct Guess {
    /// Never has a twin. It is the right token if the grammar can take it.
    pub token: Token,
    /// Whether the text might read as something else if the grammar cannot. If not, that is an error.
    pub contested: bool,
}

/// Reads the token that follows a given one, so the same place can be read again.
///
/// The engine guesses first. Only when there is no guess, or the grammar refuses it, does it work out
/// the exact set of terminals that it takes, and call [`Source::read`].
pub trait Source {
    /// The token without what a guess of this source never has, so that the loop need not carry that along.
    #[inline(always)]
    fn plain(&self, token: Token) -> Token {
        Token { twin: None, ..token }
    }

    /// `mode` leaves out patterns that the grammar surely cannot take here.
    fn guess(&mut self, after: Token, mode: Mode) -> Option<Guess>;

    /// The same guess, with the grammar's own code in the caller's loop.
    #[inline(always)]
    fn guess_inlined<I: Inlined>(&mut self, after: Token, mode: Mode) -> Option<Guess>
    where
        Self: Sized,
    {
        self.guess(after, mode)
    }

    /// What the grammar's tests see of `next`, which follows `last`.
    #[inline(always)]
    fn lookahead(&mut self, _last: Token, next: Token) -> Lookahead {
        Lookahead::plain(next.terminal)
    }

    /// Is shown the deterministic mode's stack after each token, for a source that wants to come back to it.
    #[inline(always)]
    fn shifted(&mut self, _frames: &[Frame], _top: State, _last: Token) {}

    /// False while guesses would scan text again and again. The engine then only calls `read`.
    fn may_guess(&self, after: Token) -> bool;

    /// The next token by the full rules of lexing, which is one of `takes`.
    fn read(&mut self, after: Token, takes: &TerminalSet) -> Option<Token>;

    /// The same, where the grammar may take only some of `superset`. A source that would have to wait for more input
    /// gives nothing, and is then asked with the exact set.
    fn read_among(&mut self, after: Token, superset: &TerminalSet) -> Option<Token> {
        self.read(after, superset)
    }
}

/// A [`Source`] that has the whole input, and so can word a syntax error and read on past it.
pub trait Diagnose: Source {
    /// The next token as if the grammar took all of `anything`. Text that is no token is one
    /// [`Symbol::UNKNOWN`], so this gives [`Symbol::END`] only at the end.
    fn stray(&mut self, after: Token, anything: &TerminalSet) -> Token;

    /// The token to read on from, if the text of `span`, which is the next after `after`, is left out.
    fn removed(&mut self, after: Token, span: Span) -> Token;

    /// For recovery: the token to read on from, if `terminal` is inserted after `after`. An inserted bracket
    /// counts for `layout`.
    fn inserted(&mut self, after: Token, _terminal: Symbol) -> Token {
        after
    }

    /// For recovery: the token to read on from, if `token`, which follows `before`, is dropped. A dropped bracket
    /// does not count for `layout`, and a dropped `Indent` gets no `Dedent`.
    fn dropped(&mut self, _before: Token, token: Token) -> Token {
        token
    }

    /// Prepares to read the input again, for an exact error: from now on there is no guess that depends
    /// on anything past the end of `last`, the last token that the grammar took.
    fn distrust_after(&mut self, last: Token);

    /// From now until the next `explain`, `read` notes the tokens that the end of the input may have cut short.
    fn gather_loose_ends(&mut self) {}

    /// Where `read` gives the end of input or nothing: those of `takes` that more input could bring next.
    fn continuations(&mut self, after: Token, takes: &TerminalSet) -> Vec<Symbol>;

    /// The error for a `read` that gave nothing, with no line or column yet.
    fn explain(&mut self, after: Token, takes: &TerminalSet) -> Error;
}
