//! The lexer's automaton: one DFA over character classes, for all literals, tokens and skips.
//!
//! A state is the offset of its row in one column of cells, so a step is an addition and a load. A row
//! has a cell for each class of ASCII characters. Other characters are decoded and looked up in a sparse
//! list, so a Unicode class costs no more states than an ASCII one.

use super::{ABSENT, BitRows, ByteSet, Lists, Mode, Records, Sections, Strings, Symbol, Words};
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
    /// The winner is a literal in some token's `#[soft]`.
    pub const SOFT: u32 = 1 << 21;
    /// The winner is an opening bracket of `layout`.
    pub const OPENS: u32 = 1 << 22;
    /// The winner is a closing bracket of `layout`.
    pub const CLOSES: u32 = 1 << 23;
    /// The text so far is all or part of a skip, and has a line end that counts. It is set only in a grammar
    /// with `layout` or with a test of the skipped text.
    pub const LINE_END: u32 = 1 << 24;
    /// Some match has trailing context, `(?=x)` or `(?!x)`, and so depends on the next character.
    pub const CONTEXT: u32 = 1 << 25;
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
        Lexeme(self.0 & (Verdict::SOFT - 1))
    }

    /// What the winner adds to the number of open brackets.
    #[inline(always)]
    pub const fn nesting(self) -> i32 {
        self.has(Verdict::OPENS) as i32 - self.has(Verdict::CLOSES) as i32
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

/// What a lexeme is, besides its [`Sort`].
#[derive(Debug)]
pub enum LexemeFlags {}

impl LexemeFlags {
    /// `#[reserved]`.
    pub const RESERVED: u32 = 1 << 0;
    /// `#[immediate]`.
    pub const IMMEDIATE: u32 = 1 << 1;
    /// `#[earley::joins]`.
    pub const JOINS: u32 = 1 << 2;
    /// A literal that ends in a word, and must not be cut out of a longer one.
    pub const ENDS_WORD: u32 = 1 << 3;
    /// Such a literal with more before its last word, such as `"not in"`.
    pub const COMPOUND: u32 = 1 << 4;
    /// It competes even where the grammar does not take it, by `strict_lexing`.
    pub const EVERYWHERE: u32 = 1 << 5;
    /// Only with `layout`: it can be the first token of some line.
    pub const BEGINS_LINES: u32 = 1 << 6;
    /// An opening bracket of `layout`.
    pub const OPENS: u32 = 1 << 7;
    /// A closing bracket of `layout`.
    pub const CLOSES: u32 = 1 << 8;
}

/// The tables of `layout`.
#[derive(Clone, Copy, Debug)]
pub struct LayoutTables<'t> {
    /// The terminal that ends a line.
    pub newline: Symbol,
    /// The terminals that open and close a level, if indentation counts.
    pub indentation: Option<(Symbol, Symbol)>,
    /// The mode for the tokens that can begin a line.
    pub line_mode: Mode,
    /// The bytes with which a skip can begin.
    pub skip_starts: ByteSet<'t>,
}

impl<'t> LayoutTables<'t> {
    /// Takes two sections, which are empty in a grammar without `layout`.
    const fn new(sections: &mut Sections<'t>) -> Option<Self> {
        let numbers = sections.words();
        let Some(skip_starts) = sections.bytes().first_chunk() else { return None };
        Some(LayoutTables {
            line_mode: Mode(numbers.get(0)),
            newline: Symbol(numbers.get(1)),
            indentation: if numbers.0.len() > 2 {
                Some((Symbol(numbers.get(2)), Symbol(numbers.get(3))))
            } else {
                None
            },
            skip_starts: ByteSet(skip_starts),
        })
    }

    /// Whether `terminal` is one of its tokens.
    #[inline]
    pub fn has(&self, terminal: Symbol) -> bool {
        terminal == self.newline
            || self.indentation.is_some_and(|(indent, dedent)| [indent, dedent].contains(&terminal))
    }
}

/// Whether this is a letter, a digit or `_`. To the lexer, combining marks are part of a word too.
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
    /// For each mode, the soft keywords that have one reading there, with that reading.
    sole_readings: Lists<'t, 2>,
    /// The characters beyond ASCII, in runs: the first of each, and its class.
    classes: Records<'t, 2>,
    /// For each state, those classes in runs: the first of each, and where it leads.
    wide_steps: Lists<'t, 2>,
    /// For each state, the lexemes whose match ends there, best first, each with its row in `contexts` if it
    /// has trailing context.
    matched: Lists<'t, 2>,
    alive: Lists<'t, 1>,
    /// What may follow a match: the end of the text, then each class.
    contexts: BitRows<'t>,
    /// Where each run of combining marks starts and ends. Empty if no word boundary can depend on one.
    marks: Words<'t>,
    /// Sort, [`LexemeFlags`], and the `then` function.
    lexemes: Records<'t, 3>,
    soft: Lists<'t, 1>,
    literals: Strings<'t>,
    /// If the grammar has `layout`.
    pub layout: Option<LayoutTables<'t>>,
}

impl<'t> LexerTables<'t> {
    /// Takes its sections off the front of `sections`.
    pub const fn new(sections: &mut Sections<'t>) -> Self {
        LexerTables {
            columns: sections.bytes().first_chunk().expect("every byte has a column"),
            cells: sections.words(),
            loops: sections.bytes().as_chunks().0,
            modes: sections.records(),
            sole_readings: sections.lists(),
            classes: sections.records(),
            wide_steps: sections.lists(),
            matched: sections.lists(),
            alive: sections.lists(),
            contexts: sections.bit_rows(),
            marks: sections.words(),
            lexemes: sections.records(),
            soft: sections.lists(),
            literals: sections.strings(),
            layout: LayoutTables::new(sections),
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

    /// The verdict for a soft keyword in a mode where it has only one reading.
    #[inline]
    pub fn sole_reading(&self, mode: Mode, soft: Verdict) -> Option<Verdict> {
        let reading =
            self.sole_readings.get(mode.index()).iter().find(|it| it.field(0) == soft.winner().0)?.field(1);
        Some(if reading == soft.winner().0 { soft } else { Verdict(reading | Verdict::CONTESTED) })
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
        LexState(look_up(self.wide_steps.get(self.number(state)), self.class(character)))
    }

    fn class(&self, character: char) -> u32 {
        if character.is_ascii() {
            return u32::from(self.columns[character as usize]) - LexState::ASCII as u32;
        }
        look_up(self.classes, character.into())
    }

    /// Passes the bytes from `start` on that leave `state` as it is. It stops between characters.
    #[inline(always)]
    pub fn pass_loop(&self, state: LexState, bytes: &[u8], start: usize) -> usize {
        let stays = self.loops.get(self.cells.get(state.index() + LexState::LOOP) as usize);
        let at = stays.map_or(start, |stays| ByteSet(stays).pass(bytes, start));
        #[cfg(feature = "step-counter")]
        crate::step_counter::count(1 + at - start);
        at
    }

    #[inline(always)]
    pub fn verdict(&self, state: LexState) -> Verdict {
        Verdict(self.cells.get(state.index() + LexState::VERDICT))
    }

    /// The verdict of a state with [`Verdict::CONTEXT`] that has been reached at `end`.
    pub fn verdict_before(&self, state: LexState, text: &str, end: usize) -> Verdict {
        let verdict = self.verdict(state);
        match self.matched(state, text[end..].chars().next()).next() {
            Some(best) if best == verdict.winner() => verdict,
            Some(token) if self.sort(token) == Sort::Token && self.nesting(token) == 0 => {
                Verdict(token.0 | Verdict::CONTESTED | (verdict.0 & Verdict::UNSURE))
            }
            Some(_) => Verdict(Verdict::UNSURE),
            None => Verdict(Verdict::NO_MATCH),
        }
    }

    /// The lexemes with a match that ends in `state`, best first, if `next` follows or else the text ends.
    pub fn matched(&self, state: LexState, next: Option<char>) -> impl Iterator<Item = Lexeme> {
        let column = move || next.map_or(0, |next| self.class(next) as usize + 1);
        (self.matched.get(self.number(state)).iter())
            .filter(move |it| it.field(1) == ABSENT || self.contexts.has(it.field(1) as usize, column()))
            .map(|record| Lexeme(record.field(0)))
    }

    /// The lexemes that more text could make match, or match differently. Known only for the states of [`Mode::ALL`].
    pub fn alive(&self, state: LexState) -> impl Iterator<Item = Lexeme> + use<'t> {
        self.alive.get(self.number(state)).iter().map(|record| Lexeme(record.field(0)))
    }

    pub fn sort(&self, lexeme: Lexeme) -> Sort {
        const SORTS: [Sort; 5] = [Sort::Literal, Sort::CaselessLiteral, Sort::Token, Sort::Skip, Sort::Given];
        SORTS[self.lexemes.get(lexeme.index()).field(0) as usize]
    }

    /// Whether it has any of these [`LexemeFlags`].
    #[inline]
    pub fn is(&self, lexeme: Lexeme, flags: u32) -> bool {
        self.lexemes.get(lexeme.index()).field(1) & flags != 0
    }

    #[inline]
    pub fn is_immediate(&self, lexeme: Lexeme) -> bool {
        self.is(lexeme, LexemeFlags::IMMEDIATE)
    }

    /// Whether it is a skip whose line ends do not count.
    #[inline]
    pub fn joins(&self, lexeme: Lexeme) -> bool {
        self.is(lexeme, LexemeFlags::JOINS)
    }

    /// What a token adds to the number of open brackets of `layout`.
    #[inline]
    pub fn nesting(&self, token: Lexeme) -> i32 {
        i32::from(self.is(token, LexemeFlags::OPENS)) - i32::from(self.is(token, LexemeFlags::CLOSES))
    }

    /// Whether `terminal` is a `Newline`, an `Indent` or a `Dedent`, and so has no text.
    #[inline]
    pub fn is_layout(&self, terminal: Symbol) -> bool {
        self.layout.is_some_and(|layout| layout.has(terminal))
    }

    /// Whether this character goes on with a word.
    pub fn is_word(&self, character: char) -> bool {
        let is_before = |bound: &[u8; 4]| u32::from_le_bytes(*bound) <= character.into();
        is_word(character) || self.marks.0.partition_point(is_before) % 2 == 1
    }

    /// The place of its `then` function.
    pub fn then(&self, lexeme: Lexeme) -> Option<usize> {
        let place = self.lexemes.get(lexeme.index()).field(2);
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
