//! The lexer's automaton: one DFA over character classes, for all literals, tokens and skips.
//!
//! A state is the offset of its row in one column of cells, so a step is an addition and a load. A row
//! has a cell for each class of ASCII characters. Other characters are decoded and looked up in a sparse
//! list, so a Unicode class costs no more states than an ASCII one.

use super::{ABSENT, ByteSet, Lists, Mode, Records, Sections, Strings, Symbol, Words};
use crate::index_type;

index_type! {
    /// Something that matches text: a terminal, numbered as its [`Symbol`], or a skip, numbered after them.
    pub Lexeme
}

impl Lexeme {
    /// The terminal that it is, unless it is a skip.
    #[inline(always)]
    pub const fn symbol(self) -> Symbol {
        Symbol(self.0)
    }
}

index_type! {
    /// A state of the lexer, as the offset of its row.
    pub LexState
}

impl LexState {
    /// Nothing matches from here on.
    pub const DEAD: LexState = LexState(0);
    /// No state: in a cell, it says that the next one depends on which character the byte begins.
    pub const DECODE: LexState = LexState(1);

    /// The cell with the state's [`Verdict`].
    pub const VERDICT: usize = 0;
    /// The cell that names the bytes on which the state leads to itself, or holds [`ABSENT`].
    pub const LOOP: usize = 1;
    /// The cell with the state's place in the lists.
    pub const NUMBER: usize = 2;
    /// The cell for all bytes beyond ASCII. It holds `DEAD` or `DECODE`.
    pub const WIDE: usize = 3;
    /// The cell of the first class of ASCII characters.
    pub const ASCII: usize = 4;
}

/// What a guess makes of a longest match that ends in a state: the winning lexeme, and flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict(pub u32);

impl Verdict {
    /// Something else may match at the same place.
    pub const CONTESTED: u32 = 1 << 26;
    /// The winner is a skip.
    pub const SKIP: u32 = 1 << 27;
    /// The winner is a literal that may have been cut out of a word.
    pub const WORD: u32 = 1 << 28;
    /// The winner only opens a token or a skip.
    pub const THEN: u32 = 1 << 29;
    /// What wins depends on the exact set of terminals that the grammar takes.
    pub const UNSURE: u32 = 1 << 30;
    /// No match ends in this state.
    pub const NO_MATCH: u32 = 1 << 31;

    #[inline(always)]
    pub const fn has(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    #[inline(always)]
    pub const fn winner(self) -> Lexeme {
        Lexeme(self.0 & (Verdict::CONTESTED - 1))
    }
}

/// The sorts of lexeme, in the order in which they win a tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    /// `"text"`.
    Literal,
    /// `"text"i`.
    CaselessLiteral,
    /// A `token`.
    Token,
    /// A `skip`.
    Skip,
    /// A terminal that is never lexed.
    Given,
}

impl Sort {
    /// Whether it is a literal of either sort.
    pub const fn is_literal(self) -> bool {
        matches!(self, Sort::Literal | Sort::CaselessLiteral)
    }
}

/// Whether a literal can be cut out of a word next to this character.
pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The tables of the lexer.
#[derive(Clone, Copy, Debug)]
pub struct LexerTables<'t> {
    /// For each byte, its cell in a row.
    columns: &'t [u8; 256],
    cells: Words<'t>,
    /// Sets of bytes, as one flag for each.
    loops: &'t [[u8; 256]],
    /// Where to start: right after a token, and after a skip.
    modes: Records<'t, 2>,
    /// The characters beyond ASCII, in runs: the first of each, and its class.
    classes: Records<'t, 2>,
    /// For each state, those classes in runs: the first of each, and where it leads.
    wide_steps: Lists<'t, 2>,
    matched: Lists<'t, 1>,
    alive: Lists<'t, 1>,
    /// Sort, reserved, immediate, and the `then` function.
    lexemes: Records<'t, 4>,
    soft: Lists<'t, 1>,
    literals: Strings<'t>,
}

impl<'t> LexerTables<'t> {
    /// Takes its sections off the front of `sections`.
    pub const fn new(sections: &mut Sections<'t>) -> Self {
        LexerTables {
            columns: sections.bytes().first_chunk().expect("every byte has a column"),
            cells: sections.words(),
            loops: sections.bytes().as_chunks().0,
            modes: sections.records(),
            classes: sections.records(),
            wide_steps: sections.lists(),
            matched: sections.lists(),
            alive: sections.lists(),
            lexemes: sections.records(),
            soft: sections.lists(),
            literals: sections.strings(),
        }
    }

    /// The text of a literal, as the grammar spells it.
    pub fn literal(&self, terminal: Symbol) -> Option<&'t str> {
        self.sort(Lexeme(terminal.0)).is_literal().then(|| self.literals.get(terminal.index()))
    }

    /// Where to start. After a skip, that is without the immediate tokens.
    #[inline(always)]
    pub fn start(&self, mode: Mode, skipped: bool) -> LexState {
        LexState(self.modes.get(mode.index()).field(skipped.into()))
    }

    #[inline(always)]
    pub fn step_byte(&self, state: LexState, byte: u8) -> LexState {
        LexState(self.cells.get(state.index() + usize::from(self.columns[usize::from(byte)])))
    }

    #[inline]
    pub fn step(&self, state: LexState, character: char) -> LexState {
        if character.is_ascii() {
            return self.step_byte(state, character as u8);
        }
        let class = look_up(self.classes, character.into());
        LexState(look_up(self.wide_steps.get(self.number(state)), class))
    }

    /// Passes the bytes from `start` on that leave `state` as it is. It stops between characters.
    #[inline(always)]
    pub fn pass_loop(&self, state: LexState, bytes: &[u8], start: usize) -> usize {
        let stays = self.loops.get(self.cells.get(state.index() + LexState::LOOP) as usize);
        let at = stays.map_or(start, |stays| ByteSet(stays).pass(bytes, start));
        #[cfg(feature = "step-counter")]
        crate::lexer::step_counter::count(1 + at - start);
        at
    }

    #[inline(always)]
    pub fn verdict(&self, state: LexState) -> Verdict {
        Verdict(self.cells.get(state.index() + LexState::VERDICT))
    }

    /// The lexemes with a match that ends in `state`.
    pub fn matched(&self, state: LexState) -> impl Iterator<Item = Lexeme> + use<'t> {
        self.matched.get(self.number(state)).iter().map(|record| Lexeme(record.field(0)))
    }

    /// The lexemes that more text could make match. Known only for the states of [`Mode::ALL`].
    pub fn alive(&self, state: LexState) -> impl Iterator<Item = Lexeme> + use<'t> {
        self.alive.get(self.number(state)).iter().map(|record| Lexeme(record.field(0)))
    }

    pub fn sort(&self, lexeme: Lexeme) -> Sort {
        const SORTS: [Sort; 5] = [Sort::Literal, Sort::CaselessLiteral, Sort::Token, Sort::Skip, Sort::Given];
        SORTS[self.lexemes.get(lexeme.index()).field(0) as usize]
    }

    pub fn is_reserved(&self, lexeme: Lexeme) -> bool {
        self.lexemes.get(lexeme.index()).field(1) != 0
    }

    pub fn is_immediate(&self, lexeme: Lexeme) -> bool {
        self.lexemes.get(lexeme.index()).field(2) != 0
    }

    /// The place of its `then` function.
    pub fn then(&self, lexeme: Lexeme) -> Option<usize> {
        let place = self.lexemes.get(lexeme.index()).field(3);
        (place != ABSENT).then_some(place as usize)
    }

    /// Whether `token` lists `literal` in its `#[soft]`.
    pub fn is_soft(&self, token: Lexeme, literal: Lexeme) -> bool {
        self.soft.get(token.index()).iter().any(|record| record.field(0) == literal.0)
    }

    fn number(&self, state: LexState) -> usize {
        self.cells.get(state.index() + LexState::NUMBER) as usize
    }
}

impl Mode {
    /// Leaves nothing out.
    pub const ALL: Mode = Mode(0);
}

/// The value of the last run that starts at or before `key`. The first run starts before every key.
fn look_up(runs: Records<'_, 2>, key: u32) -> u32 {
    let (mut low, mut high) = (0, runs.count());
    while high - low > 1 {
        let middle = low.midpoint(high);
        if runs.get(middle).field(0) <= key { low = middle } else { high = middle }
    }
    runs.get(low).field(1)
}
