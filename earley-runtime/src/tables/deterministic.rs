//! The action and goto tables of the deterministic mode.
//!
//! Those of a small grammar are *dense*: each state has a cell for every lookahead, and then for every nonterminal.
//!
//! Others are sparse, and share one column of cells. A row's entry for a column lies at the row's *base* plus that
//! column, and holds the column in its low bits. A cell that holds any other column is another row's, and the
//! default applies: the state's for an action, and the nonterminal's for a goto.

use super::{
    Action, ActionId, BitRow, BitRows, Cell, Choices, LateStep, Lists, Lookahead, Mode, Record, Records,
    ReductionId, RuleId, Sections, StackId, State, Symbol, Words, present,
};

/// They are empty for a grammar that has no deterministic mode.
#[derive(Clone, Copy, Debug)]
pub struct DeterministicTables<'t> {
    terminals: usize,
    /// The cells of one state if the tables are dense, and otherwise 0.
    stride: usize,
    /// The goto column of the first nonterminal.
    first_goto: usize,
    column_bits: u32,
    /// The flags that any reduction has. As a constant, this lets the compiler drop the code for the others.
    flags: u32,
    /// If not, no token and no rule has a value to build.
    pub has_actions: bool,
    /// If not, valid text never leaves the deterministic mode.
    pub needs_general_loop: bool,
    cells: Words<'t>,
    /// `[base of its actions, default action, base of its gotos, lexer's mode]`.
    states: Records<'t, 4>,
    token_actions: Words<'t>,
    /// `[length and flags, goto column, default goto, action]`. The first are the productions', the others chains.
    reductions: Records<'t, 4>,
    /// `[first production, next link, last production]`.
    chains: Records<'t, 3>,
    rare_actions: Records<'t, 2>,
    conflicts: Lists<'t, 1>,
    /// By production.
    late_steps: Lists<'t, 1>,
    /// By production: `[rule, values above its parts]`.
    derivations: Lists<'t, 2>,
    /// By state: `[symbol, row of terminal_sets, row of nonterminal_sets]`.
    state_facts: Records<'t, 3>,
    terminal_sets: BitRows<'t>,
    nonterminal_sets: BitRows<'t>,
    default_gotos: Words<'t>,
    immediate_terminals: Records<'t, 1>,
    /// Two rows: the moved stacks, and the forbidden literals.
    marks: BitRows<'t>,
}

/// A way to replace the top of the stack with a nonterminal. It may stand for a chain of unit rules.
#[derive(Clone, Copy, Debug)]
pub struct Reduction<'t>(Record<'t, 4>, ReductionId);

impl Reduction<'_> {
    /// A flag: its rule is an `#[earley::fallback]`.
    pub const FALLBACK: u32 = 1;
    /// A flag: it reduces only a *tail*, the parts of a rule from some group on. The rule itself comes next.
    pub const TAIL: u32 = 2;
    /// A flag: the actions of groups come before its own.
    pub const LATE: u32 = 4;
    /// A flag: it has no parts, or its first can be empty.
    pub const BEGINS_EMPTY: u32 = 8;
    /// How many low bits hold the flags. The others hold the length.
    pub const FLAG_BITS: u32 = 4;

    /// How many symbols it pops.
    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0.field(0) >> Self::FLAG_BITS) as usize
    }

    /// What builds its value.
    #[inline(always)]
    pub fn action(self) -> Option<ActionId> {
        present(self.0.field(3)).map(ActionId)
    }
}

impl<'t> DeterministicTables<'t> {
    pub(super) const fn new(sections: &mut Sections<'t>) -> Self {
        DeterministicTables {
            terminals: sections.number(),
            stride: sections.number(),
            first_goto: sections.number(),
            column_bits: sections.number() as u32,
            flags: sections.number() as u32,
            has_actions: sections.number() != 0,
            needs_general_loop: sections.number() != 0,
            cells: sections.words(),
            states: sections.records(),
            token_actions: sections.words(),
            reductions: sections.records(),
            chains: sections.records(),
            rare_actions: sections.records(),
            conflicts: sections.lists(),
            late_steps: sections.lists(),
            derivations: sections.lists(),
            state_facts: sections.records(),
            terminal_sets: sections.bit_rows(),
            nonterminal_sets: sections.bit_rows(),
            default_gotos: sections.words(),
            immediate_terminals: sections.records(),
            marks: sections.bit_rows(),
        }
    }

    /// The state before an entry point's `BEGIN`, if there is a deterministic mode.
    #[inline(always)]
    pub const fn root(&self, entry: usize) -> Option<State> {
        if entry < self.states.count() { Some(State::from_index(entry)) } else { None }
    }

    /// A row's own entry for a column. The caller branches on it, so that the processor can go on with the default
    /// while the cell is still being loaded.
    #[inline(always)]
    fn entry(&self, base: u32, column: u32) -> Option<u32> {
        let cell = self.cells.get(base as usize + column as usize);
        (cell & ((1 << self.column_bits) - 1) == column).then_some(cell >> self.column_bits)
    }

    /// A state's action before a terminal.
    #[inline(always)]
    pub fn action(&self, state: State, next: Symbol) -> Cell {
        self.tested_action(state, Lookahead::plain(next))
    }

    /// The action that an [`Action::Test`] of this state stands for.
    #[inline(always)]
    pub fn tested_action(&self, state: State, next: Lookahead) -> Cell {
        if self.stride != 0 {
            return Cell(self.cells.get(state.index() * self.stride + next.index()));
        }
        let record = self.states.get(state.index());
        Cell(self.entry(record.field(0), next.0).unwrap_or_else(|| record.field(1)))
    }

    /// The action that a cell holds.
    #[inline(always)]
    pub fn decode(&self, cell: Cell) -> Action {
        cell.decode(|index| {
            let record = self.rare_actions.get(index);
            [record.field(0), record.field(1)]
        })
    }

    /// The moves of a conflict: shifts, reductions or acceptance.
    #[inline]
    pub fn moves(&self, choices: Choices) -> impl ExactSizeIterator<Item = Cell> + use<'t> {
        self.conflicts.get(choices.index()).iter().map(|record| Cell(record.field(0)))
    }

    /// One reduction.
    #[inline(always)]
    pub fn reduction(&self, reduction: ReductionId) -> Reduction<'t> {
        Reduction(self.reductions.get(reduction.index()), reduction)
    }

    /// Whether a reduction has one of the flags of [`Reduction`].
    #[inline(always)]
    pub fn is(&self, reduction: Reduction<'_>, flag: u32) -> bool {
        self.flags & flag != 0 && reduction.0.field(0) & flag != 0
    }

    /// The state after a reduction that has uncovered `below`.
    #[inline(always)]
    pub fn goto(&self, below: State, reduction: Reduction<'_>) -> State {
        self.goto_in(below, reduction.0.field(1), || reduction.0.field(2))
    }

    #[inline(always)]
    fn goto_in(&self, below: State, column: u32, default: impl FnOnce() -> u32) -> State {
        if self.stride != 0 {
            return State(self.cells.get(below.index() * self.stride + column as usize));
        }
        State(self.entry(self.states.get(below.index()).field(2), column).unwrap_or_else(default))
    }

    /// The state after `symbol` on top of `below`, if that awaits or predicts such a nonterminal.
    #[inline]
    pub fn try_goto(&self, below: State, symbol: Symbol) -> Option<State> {
        let nonterminal = symbol.index().checked_sub(self.terminals)?;
        let awaited = self.nonterminal_sets.row(self.state_facts.get(below.index()).field(2) as usize);
        let column = (self.first_goto + nonterminal) as u32;
        awaited.has(nonterminal).then(|| self.goto_in(below, column, || self.default_gotos.get(nonterminal)))
    }

    /// What builds a token's value.
    #[inline(always)]
    pub fn token_action(&self, terminal: Symbol) -> Option<ActionId> {
        present(self.token_actions.get(terminal.index())).map(ActionId)
    }

    /// For a state that a token leads to: the lexer's mode for its [`terminals`](Self::terminals).
    #[inline(always)]
    pub fn mode(&self, state: State) -> Mode {
        Mode(self.states.get(state.index()).field(3))
    }

    /// For a state that a token leads to: all that can compete for the next text, on any stack.
    #[inline]
    pub fn terminals(&self, state: State) -> BitRow<'t> {
        self.terminal_sets.row(self.state_facts.get(state.index()).field(1) as usize)
    }

    /// The symbol that leads to a state.
    #[inline]
    pub fn symbol(&self, state: State) -> Symbol {
        Symbol(self.state_facts.get(state.index()).field(0))
    }

    #[inline(always)]
    fn chain(&self, reduction: ReductionId) -> Option<Record<'t, 3>> {
        let productions = self.reductions.count() - self.chains.count();
        Some(self.chains.get(reduction.index().checked_sub(productions)?))
    }

    /// The steps of a reduction with the flag [`Reduction::LATE`].
    #[inline(always)]
    pub fn late_steps(&self, reduction: Reduction<'_>) -> impl Iterator<Item = LateStep> + use<'t> {
        let production = self.chain(reduction.1).map_or(reduction.1.0, |chain| chain.field(2));
        self.late_steps.get(production as usize).iter().map(|step| LateStep::decode(step.field(0)))
    }

    /// Calls `report` with each rule that a reduction ends, and the number of values that lie above its parts.
    #[inline]
    pub fn for_each_rule(&self, reduction: Reduction<'_>, mut report: impl FnMut(RuleId, usize)) {
        let mut link = Some(reduction.1);
        while let Some(reduction) = link {
            let chain = self.chain(reduction);
            for rule in self.derivations.get(chain.map_or(reduction.0, |it| it.field(0)) as usize).iter() {
                report(RuleId(rule.field(0)), rule.field(1) as usize);
            }
            link = chain.map(|chain| ReductionId(chain.field(1)));
        }
    }

    /// The `#[immediate]` tokens.
    #[inline]
    pub fn immediate_terminals(&self) -> impl Iterator<Item = Symbol> + use<'t> {
        self.immediate_terminals.iter().map(|record| Symbol(record.field(0)))
    }

    /// Whether the actions of groups use a stack, so that the builder can shelve its values.
    #[inline]
    pub fn is_moved(&self, stack: StackId) -> bool {
        self.marks.has(0, stack.index())
    }

    /// Whether a terminal is a literal under some `!`.
    #[inline]
    pub fn is_forbidden(&self, terminal: Symbol) -> bool {
        self.marks.has(1, terminal.index())
    }
}
