//! The lane's tables: for each state, finished symbol and next token, one move.

use super::{ABSENT, ActionId, BitRow, BitRows, Dot, Lists, Mode, Records, Sections, Symbol, Words, present};

crate::index_type! {
    /// A set of items with one origin and the same children, named by the offset of its rows' offsets.
    pub State
}

/// What to do with a finished symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// It advances the top set's items, to this state, which takes the next token.
    Advance(u32),
    /// It begins predicted rules: a new set, in this state, which takes the next token.
    Begin(u32),
    /// It is the last part of an item of the top set, which is popped.
    Finish {
        /// The rule's.
        action: Option<ActionId>,
        /// The symbol that is finished now.
        head: Symbol,
    },
    /// It is the only part of a predicted rule.
    Whole {
        /// The rule's.
        action: Option<ActionId>,
        /// The symbol that is finished now.
        head: Symbol,
    },
    /// As `Advance`, but an empty rule comes before the next token.
    AdvanceToEmpty(u32),
    /// As `Begin`, but an empty rule comes before the next token.
    BeginToEmpty(u32),
    /// The next token allows all the moves of this list.
    Fork(u32),
    /// It is the whole text.
    Accept,
    /// The next token cannot stand here.
    Fail,
}

const KIND_BITS: u32 = 4;
const HEAD_BITS: u32 = 14;
const NO_ACTION: u32 = u32::MAX >> (KIND_BITS + HEAD_BITS);

impl Move {
    /// The fork with no list: only the full loop can go on.
    pub const LEAVE: Move = Move::Fork(0);

    /// Whether the moves of a grammar fit in a word each.
    pub fn can_encode(symbols: usize, highest_action: Option<ActionId>) -> bool {
        symbols <= 1 << HEAD_BITS && highest_action < Some(ActionId(NO_ACTION))
    }

    /// The move as a word.
    pub fn encode(self) -> u32 {
        let rule = |action: Option<ActionId>, head: Symbol| {
            action.map_or(NO_ACTION, |it| it.0) << HEAD_BITS | head.0
        };
        let (kind, payload) = match self {
            Move::Advance(state) => (0, state),
            Move::Begin(state) => (1, state),
            Move::Finish { action, head } => (2, rule(action, head)),
            Move::Whole { action, head } => (3, rule(action, head)),
            Move::AdvanceToEmpty(state) => (4, state),
            Move::BeginToEmpty(state) => (5, state),
            Move::Fork(list) => (6, list),
            Move::Accept => (7, 0),
            Move::Fail => (8, 0),
        };
        payload << KIND_BITS | kind
    }

    /// The move that a word stands for.
    #[inline(always)]
    pub const fn decode(word: u32) -> Move {
        let payload = word >> KIND_BITS;
        let action =
            if payload >> HEAD_BITS == NO_ACTION { None } else { Some(ActionId(payload >> HEAD_BITS)) };
        let head = Symbol(payload % (1 << HEAD_BITS));
        match word % (1 << KIND_BITS) {
            0 => Move::Advance(payload),
            1 => Move::Begin(payload),
            2 => Move::Finish { action, head },
            3 => Move::Whole { action, head },
            4 => Move::AdvanceToEmpty(payload),
            5 => Move::BeginToEmpty(payload),
            6 => Move::Fork(payload),
            7 => Move::Accept,
            _ => Move::Fail,
        }
    }

    /// The same move, with its state renamed.
    pub fn map_state(self, rename: impl FnOnce(u32) -> u32) -> Move {
        match self {
            Move::Advance(state) => Move::Advance(rename(state)),
            Move::Begin(state) => Move::Begin(rename(state)),
            Move::AdvanceToEmpty(state) => Move::AdvanceToEmpty(rename(state)),
            Move::BeginToEmpty(state) => Move::BeginToEmpty(rename(state)),
            Move::Finish { .. } | Move::Whole { .. } | Move::Fork(_) | Move::Accept | Move::Fail => self,
        }
    }
}

/// The offset of a header and then a move for each next token, for one state and finished symbol.
#[derive(Clone, Copy, Debug)]
pub struct Row(usize);

impl Row {
    /// In the header: the symbol's action, if it is a token with a value.
    pub const ACTION: usize = 0;
    /// In the header: the lexer's mode for the next token, if the symbol is a token.
    pub const MODE: usize = 1;
    /// In the header: the state of the items that the symbol advances, whatever comes next.
    pub const ADVANCED: usize = 2;
    /// In the header: the state of the rules that the symbol begins, whatever comes next.
    pub const BEGUN: usize = 3;
    /// The length of the header.
    pub const HEADER: usize = 4;
}

/// All empty for a grammar with no lane.
#[derive(Clone, Copy, Debug)]
pub struct LaneTables<'t> {
    symbols: usize,
    roots: Words<'t>,
    gotos: Words<'t>,
    cells: Words<'t>,
    rivals: Lists<'t, 1>,
    items: Lists<'t, 1>,
    corners: BitRows<'t>,
    hidden: Records<'t, 2>,
}

impl<'t> LaneTables<'t> {
    pub(super) const fn new(sections: &mut Sections<'t>) -> Self {
        LaneTables {
            symbols: sections.number(),
            roots: sections.words(),
            gotos: sections.words(),
            cells: sections.words(),
            rivals: sections.lists(),
            items: sections.lists(),
            corners: sections.bit_rows(),
            hidden: sections.records(),
        }
    }

    /// The state under all others, if there is a lane.
    #[inline(always)]
    pub(crate) const fn root(&self, entry: usize) -> Option<State> {
        if entry < self.roots.0.len() { Some(State(self.roots.get(entry))) } else { None }
    }

    /// The symbol must be one that can finish on top of the state.
    #[inline(always)]
    pub(crate) const fn row(&self, state: State, symbol: Symbol) -> Row {
        let offset = self.gotos.get(state.index() + symbol.index());
        debug_assert!(offset != ABSENT);
        Row(offset as usize)
    }

    #[inline(always)]
    pub(crate) const fn step(&self, row: Row, next: Symbol) -> Move {
        Move::decode(self.cells.get(row.0 + Row::HEADER + next.index()))
    }

    #[inline(always)]
    pub(crate) fn action(&self, row: Row) -> Option<ActionId> {
        present(self.cells.get(row.0 + Row::ACTION)).map(ActionId)
    }

    #[inline(always)]
    pub(crate) const fn mode(&self, row: Row) -> Mode {
        Mode(self.cells.get(row.0 + Row::MODE))
    }

    /// The state of the items that have just these children, on top of `below`. There must be some.
    pub(crate) fn state_after(
        &self,
        below: State,
        children: impl IntoIterator<Item = Symbol>,
    ) -> Option<State> {
        children.into_iter().fold(None, |state, child| {
            let field = if state.is_some() { Row::ADVANCED } else { Row::BEGUN };
            Some(State(self.cells.get(self.row(state.unwrap_or(below), child).0 + field)))
        })
    }

    pub(crate) fn rivals(&self, list: u32) -> impl Iterator<Item = Move> + use<'t> {
        self.rivals.get(list as usize).iter().map(|record| Move::decode(record.field(0)))
    }

    pub(crate) fn items(&self, state: State) -> impl Iterator<Item = Dot> + use<'t> {
        let index = self.gotos.get(state.index() + self.symbols);
        self.items.get(index as usize).iter().map(|record| Dot(record.field(0)))
    }

    /// What the lane predicts for an awaited nonterminal: nothing behind an empty part. Both are given by
    /// their places among the nonterminals.
    pub(crate) fn corners(&self, nonterminal: usize) -> BitRow<'t> {
        self.corners.row(nonterminal)
    }

    /// The dots that have parts before them, all nullable, and one after; and their heads' places among the
    /// nonterminals. The full loop only predicts such an item, where the lane has a set for it.
    pub(crate) fn hidden(&self) -> impl Iterator<Item = (Dot, usize)> + use<'t> {
        self.hidden.iter().map(|record| (Dot(record.field(0)), record.field(1) as usize))
    }
}
