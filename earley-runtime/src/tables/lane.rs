//! The lane's tables: for each state, finished symbol and next token, one move.

use super::{
    ABSENT, ActionId, BitRow, BitRows, Cell, Dot, Lists, Mode, Move, Records, Rival, Sections, Symbol, Words,
    present,
};

crate::index_type! {
    /// A set of items with one origin and the same children, named by the offset of its rows' offsets.
    pub State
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
    rivals: Lists<'t, 2>,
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
    pub const fn root(&self, entry: usize) -> Option<State> {
        if entry < self.roots.0.len() { Some(State(self.roots.get(entry))) } else { None }
    }

    /// The symbol must be one that can finish on top of the state.
    #[inline(always)]
    pub const fn row(&self, state: State, symbol: Symbol) -> Row {
        let offset = self.gotos.get(state.index() + symbol.index());
        debug_assert!(offset != ABSENT);
        Row(offset as usize)
    }

    #[inline(always)]
    pub const fn step(&self, row: Row, next: Symbol) -> Cell {
        Cell(self.cells.get(row.0 + Row::HEADER + next.index()))
    }

    /// For the row of a token: its action, and the lexer's mode for the token after it.
    #[inline(always)]
    pub fn scanning(&self, row: Row) -> (Option<ActionId>, Mode) {
        let mode = Mode(self.cells.get(row.0 + Row::MODE));
        (present(self.cells.get(row.0 + Row::ACTION)).map(ActionId), mode)
    }

    /// The state of the items that have just these children, on top of `below`. There must be some.
    pub fn state_after(&self, below: State, children: impl IntoIterator<Item = Symbol>) -> Option<State> {
        children.into_iter().fold(None, |state, child| {
            let field = if state.is_some() { Row::ADVANCED } else { Row::BEGUN };
            Some(State(self.cells.get(self.row(state.unwrap_or(below), child).0 + field)))
        })
    }

    pub fn rivals(&self, list: u32) -> impl Iterator<Item = Rival> + use<'t> {
        self.rivals.get(list as usize).iter().map(|record| {
            let enters =
                if let Move::TakeEmpty(set) = Cell(record.field(0)).decode() { Some(set) } else { None };
            Rival { enters, step: Cell(record.field(1)) }
        })
    }

    pub fn items(&self, state: State) -> impl Iterator<Item = Dot> + use<'t> {
        let index = self.gotos.get(state.index() + self.symbols);
        self.items.get(index as usize).iter().map(|record| Dot(record.field(0)))
    }

    /// What the lane predicts for an awaited nonterminal: nothing behind an empty part. Both are given by
    /// their places among the nonterminals.
    pub fn corners(&self, nonterminal: usize) -> BitRow<'t> {
        self.corners.row(nonterminal)
    }

    /// The dots that have parts before them, all nullable, and one after; and their heads' places among the
    /// nonterminals. The full loop only predicts such an item, where the lane has a set for it.
    pub fn hidden(&self) -> impl Iterator<Item = (Dot, usize)> + use<'t> {
        self.hidden.iter().map(|record| (Dot(record.field(0)), record.field(1) as usize))
    }
}
