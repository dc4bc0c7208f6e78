//! The state behind `layout`: which levels of indentation and how many brackets are open, and which layout
//! tokens are due.
//!
//! Every token carries the [`Layout`] that follows it, so the lexer can go on from any token that it has ever
//! given. The stack of open levels is persistent for that reason: a `Layout` holds only the id of its top.
//!
//! A layout token has no text, and its span is *inverted*: it starts at the next token that has text, and ends
//! where the previous one does. A node's span runs from its first token's start to its last token's end, so it
//! leaves layout tokens out without any loop having to know of them.

use alloc::{boxed::Box, vec::Vec};

use crate::tables::{LayoutTables, Symbol};

/// How many of the levels that were last opened within a level are searched before another is added.
const MOST_SIBLINGS_SEARCHED: usize = 16;

/// Whether this character ends a line, for `layout` and for `LineBreak`.
#[inline]
pub const fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

/// The offset in `text` of its last line, unless it has no line end.
#[inline]
pub(super) fn last_line(text: &str) -> Option<usize> {
    text.char_indices().rfind(|&(_, it)| is_line_end(it)).map(|(at, it)| at + it.len_utf8())
}

/// The offset in `skip` of its last line, if that is only spaces and follows a line feed. Most lines begin so.
#[inline]
pub(super) fn line_of_spaces(skip: &[u8]) -> Option<usize> {
    let mut rest = skip;
    while let Some((before, b"    ")) = rest.split_last_chunk() {
        rest = before;
    }
    while let [before @ .., b' '] = rest {
        rest = before;
    }
    (rest.last() == Some(&b'\n')).then_some(rest.len())
}

/// The spaces and tabs that begin `line`, after any form feed, and whether more text could add to them.
#[inline]
pub(super) fn indentation(line: &[u8]) -> (&[u8], bool) {
    let mut start = 0;
    for (at, byte) in line.iter().enumerate() {
        match byte {
            b' ' | b'\t' => {}
            b'\x0c' => start = at + 1,
            _ => return (&line[start..at], false),
        }
    }
    (&line[start..], true)
}

/// The state of `layout` between two tokens. In a grammar without `layout` it means nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    /// The innermost level that is open, once the tokens that are due have been given.
    level: LevelId,
    pub(super) phase: Phase,
}

/// Where the lexer is on its line. It passes through these in the order given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    /// After a token with text, within this many brackets.
    InLine(u32),
    /// After a `Newline`, and before the skip that holds its line end.
    LineEnd,
    /// Before the first token of a line, which has not been found yet.
    LineStart,
    /// At the first token of a line, whose indentation matches no open level. This is an error.
    Misaligned,
    /// At the first token of a line, with an `Indent` due.
    Indent,
    /// At the first token of a line, with this many `Dedent`s due.
    Dedents(u32),
    /// At the first token of a line, with nothing due.
    Aligned,
}

impl Layout {
    /// At the start of the text.
    pub(super) const START: Layout = Layout { level: LevelId::MARGIN, phase: Phase::LineStart };
    /// After a token, with nothing open.
    pub(super) const NONE: Layout = Layout { level: LevelId::MARGIN, phase: Phase::InLine(0) };

    #[inline(always)]
    pub(super) const fn with(self, phase: Phase) -> Layout {
        Layout { phase, ..self }
    }

    /// Whether a line end in the skipped text gives a `Newline` now.
    #[inline(always)]
    pub(super) const fn counts_line_ends(self) -> bool {
        matches!(self.phase, Phase::InLine(0))
    }

    /// Whether the first token of a line has been found, and not yet read.
    pub(super) const fn is_at_first_token(self) -> bool {
        !matches!(self.phase, Phase::InLine(_) | Phase::LineEnd | Phase::LineStart)
    }

    #[inline(always)]
    pub(super) const fn brackets(self) -> u32 {
        if let Phase::InLine(brackets) = self.phase { brackets } else { 0 }
    }

    /// The state after a token with text, which opens a bracket (1), closes one (-1) or does neither (0).
    #[inline(always)]
    pub(crate) const fn after_token(self, nesting: i32) -> Layout {
        self.with(Phase::InLine(self.brackets().saturating_add_signed(nesting)))
    }

    /// The state at the first token of a line that has this indentation.
    #[inline(always)]
    pub(super) fn at_first_token(self, levels: &mut Levels, indentation: &[u8]) -> Layout {
        if indentation == levels.indentation(self.level) {
            return self.with(Phase::Aligned);
        }
        self.at_other_level(levels, indentation)
    }

    fn at_other_level(self, levels: &mut Levels, indentation: &[u8]) -> Layout {
        if indentation.starts_with(levels.indentation(self.level)) {
            return Layout { level: levels.open(self.level, indentation, true), phase: Phase::Indent };
        }
        let (mut level, mut dedents) = (self.level, 0);
        while let Some(closed) = levels.get(level).filter(|it| it.indentation.len() > indentation.len()) {
            (level, dedents) = (closed.outer, dedents + u32::from(closed.has_tokens));
        }
        if levels.indentation(level) != indentation {
            return self.with(Phase::Misaligned);
        }
        Layout { level, phase: if dedents > 0 { Phase::Dedents(dedents) } else { Phase::Aligned } }
    }

    /// The `Indent` or `Dedent` that is due, and the state after it.
    #[inline]
    pub(super) fn due(self, tables: &LayoutTables<'_>) -> Option<(Symbol, Layout)> {
        let (indent, dedent) = tables.indentation?;
        match self.phase {
            Phase::Indent => Some((indent, self.with(Phase::Aligned))),
            Phase::Dedents(1) => Some((dedent, self.with(Phase::Aligned))),
            Phase::Dedents(count) => Some((dedent, self.with(Phase::Dedents(count - 1)))),
            _ => None,
        }
    }

    /// The token that the end of the text gives, and the state after it: a `Newline` for the last line, a
    /// `Dedent` for each open level, and then the end of input.
    pub(super) fn at_end(self, tables: &LayoutTables<'_>, levels: &Levels) -> (Symbol, Layout) {
        match self.phase {
            Phase::InLine(0) => return (tables.newline, self.with(Phase::LineStart)),
            Phase::InLine(_) => return (Symbol::END, self),
            _ => {}
        }
        let mut open = core::iter::successors(levels.get(self.level), |level| levels.get(level.outer));
        match open.find(|level| level.has_tokens).zip(tables.indentation) {
            Some((level, (_, dedent))) => (dedent, Layout { level: level.outer, phase: Phase::LineStart }),
            None => (Symbol::END, self),
        }
    }

    /// Whether some text could make `terminal` the next token.
    pub(super) fn allows(self, tables: &LayoutTables<'_>, terminal: Symbol) -> bool {
        match self.phase {
            Phase::InLine(brackets) if terminal == tables.newline => brackets == 0,
            Phase::InLine(brackets) if terminal == Symbol::END => brackets > 0,
            Phase::InLine(_) => !tables.has(terminal),
            _ => terminal != tables.newline,
        }
    }

    /// The same state, but the innermost level will close without a `Dedent`.
    pub(super) fn without_dedent(self, levels: &mut Levels) -> Layout {
        let Some(Level { outer, indentation, .. }) = levels.get(self.level).cloned() else { return self };
        Layout { level: levels.open(outer, &indentation, false), ..self }
    }
}

/// A place in [`Levels`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct LevelId(u32);

impl LevelId {
    /// No indentation. It is always open, and has no entry.
    const MARGIN: LevelId = LevelId(u32::MAX);
}

/// Every stack of indentations that a text has had, as a tree. Equal stacks share their entry, so its size
/// follows the nesting of the text and not its length.
#[derive(Debug, Default)]
pub struct Levels {
    all: Vec<Level>,
    /// The last level that was added within the margin.
    last_outermost: Option<LevelId>,
    bytes: usize,
}

#[derive(Clone, Debug)]
struct Level {
    /// It extends that of `outer`.
    indentation: Box<[u8]>,
    outer: LevelId,
    /// False if recovery has dropped its `Indent`, so that it must give no `Dedent`.
    has_tokens: bool,
    /// The last level that was added within this one.
    last_inner: Option<LevelId>,
    /// The level that was added within `outer` before this one.
    sibling: Option<LevelId>,
}

impl Levels {
    #[inline]
    pub const fn new() -> Levels {
        Levels { all: Vec::new(), last_outermost: None, bytes: 0 }
    }

    /// The memory that it takes.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline]
    fn get(&self, level: LevelId) -> Option<&Level> {
        self.all.get(level.0 as usize)
    }

    #[inline]
    fn indentation(&self, level: LevelId) -> &[u8] {
        self.get(level).map_or(&[], |level| &level.indentation)
    }

    /// The level with this indentation directly within `outer`.
    fn open(&mut self, outer: LevelId, indentation: &[u8], has_tokens: bool) -> LevelId {
        let sibling = self.get(outer).map_or(self.last_outermost, |outer| outer.last_inner);
        let known = core::iter::successors(sibling, |&id| self.get(id)?.sibling)
            .take(MOST_SIBLINGS_SEARCHED)
            .find(|&id| {
                self.get(id).is_some_and(|it| *it.indentation == *indentation && it.has_tokens == has_tokens)
            });
        known.unwrap_or_else(|| {
            let id = LevelId(self.all.len() as u32);
            match self.all.get_mut(outer.0 as usize) {
                Some(outer) => outer.last_inner = Some(id),
                None => self.last_outermost = Some(id),
            }
            self.all.push(Level {
                indentation: indentation.into(),
                outer,
                has_tokens,
                last_inner: None,
                sibling,
            });
            self.bytes += size_of::<Level>() + indentation.len();
            id
        })
    }
}
