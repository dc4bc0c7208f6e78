//! Chooses the action of each state for each lookahead, and notes the conflicts.

use earley_runtime::{
    sorting::Sorting,
    tables::{Action, ReductionId, State, Symbol},
};

use super::{
    Budget, TooLarge,
    automaton::StateInfo,
    conflicts::{Conflict, Conflicts},
    moves::{Candidate, Moves, Step},
    productions::{Item, Production},
    table::{Original, Row, Table, TableState},
};
use crate::{bits::BitSet, tables::analysis::Analysis};

/// What a move of a conflict costs to note, in items.
const CONFLICT_COST: usize = 16;

pub(super) fn choose(
    moves: &Moves<'_>,
    analysis: &Analysis<'_>,
    budget: &mut Budget,
) -> Result<(Table, Vec<Conflict>), TooLarge> {
    let lookaheads = &moves.grammar.lookaheads;
    let of = |terminal| lookaheads.of(Symbol::from_index(terminal)).collect();
    let mut chooser = Chooser {
        moves,
        table: Table::new(moves.productions.all.len()),
        conflicts: Conflicts::new(moves),
        lookaheads_of: (0..moves.grammar.terminals).map(of).collect(),
        soft_readings: lookaheads.soft_readings(),
        cells: vec![Action::Fail; lookaheads.count()],
        has_second_fallbacks: false,
    };
    for state in moves.automaton.all() {
        chooser.add_state(state);
    }
    for state in moves.automaton.all() {
        chooser.table.states[state.index()].row = chooser.row(state, budget)?;
    }
    chooser.hold_back_reductions(analysis);
    Ok((chooser.table, chooser.conflicts.all))
}

struct Chooser<'a> {
    moves: &'a Moves<'a>,
    table: Table,
    conflicts: Conflicts<'a>,
    /// By terminal.
    lookaheads_of: Vec<Vec<usize>>,
    /// The lookaheads of a soft keyword as its literal, and as its token.
    soft_readings: Vec<[usize; 2]>,
    /// By lookahead, for the state at hand.
    cells: Vec<Action>,
    /// Whether some choice depends on a fallback having been taken before the same token.
    has_second_fallbacks: bool,
}

impl Chooser<'_> {
    fn add_state(&mut self, state: State) {
        let info = self.moves.automaton.state(state);
        let follows_token = info.symbol.index() < self.moves.grammar.terminals && info.original == state;
        self.table.originals.push(Original {
            symbol: info.symbol,
            gotos: info.transitions[self.moves.shifts(state).len()..].to_vec(),
            terminals: if follows_token { self.moves.terminals(state) } else { BitSet::new() },
        });
        let row = Row { cells: Vec::new(), default: Action::Fail };
        self.table.states.push(TableState { row, original: state });
    }

    fn row(&mut self, state: State, budget: &mut Budget) -> Result<Row, TooLarge> {
        let moves = self.moves;
        let (info, reducible) = (moves.automaton.state(state), &moves.reducible[state.index()]);
        let widest = reducible.iter().filter(|it| self.may_be_default(it.item));
        let default = widest.max_by_key(|it| it.lookaheads.count_ones()).map(|it| self.reduce(it.item));
        if let ([_], Some(default)) = (&reducible[..], default)
            && moves.shifts(state).is_empty()
            && info.variants.is_empty()
        {
            return Ok(Row { cells: Vec::new(), default });
        }

        let (filled, contested) = self.fill_cells(state);
        for lookahead in contested.ones() {
            let candidates = moves.candidates(state, lookahead);
            budget.spend(CONFLICT_COST * candidates.len())?;
            self.cells[lookahead] = self.settle(state, candidates);
        }
        if info.original == state {
            self.note_soft_conflicts(state);
        }
        let row = self.compress(state, &filled, default.unwrap_or(Action::Fail));
        filled.ones().for_each(|lookahead| self.cells[lookahead] = Action::Fail);
        Ok(row)
    }

    /// Writes each move into its cells. Gives the cells that have one, and those that have several.
    fn fill_cells(&mut self, state: State) -> (BitSet, BitSet) {
        let (moves, info) = (self.moves, self.moves.automaton.state(state));
        let (mut filled, mut contested) = (BitSet::with_capacity(self.cells.len()), BitSet::new());
        for &(terminal, target) in moves.shifts(state) {
            for &lookahead in &self.lookaheads_of[terminal.index()] {
                if info.class.as_ref().is_none_or(|class| class.contains(lookahead)) {
                    self.cells[lookahead] =
                        if terminal == Symbol::END { Action::Accept } else { Action::Shift(target) };
                    filled.insert(lookahead);
                }
            }
        }
        let variants = info.variants.iter().filter_map(|&variant| {
            Some((Action::Refine(variant), moves.automaton.state(variant).class.as_ref()?))
        });
        let reducible =
            moves.reducible[state.index()].iter().map(|it| (self.reduce(it.item), &it.lookaheads));
        for (action, lookaheads) in variants.chain(reducible).collect::<Vec<_>>() {
            contested.union_with(&filled.intersection(lookaheads));
            filled.union_with(lookaheads);
            lookaheads.ones().for_each(|lookahead| self.cells[lookahead] = action);
        }
        (filled, contested)
    }

    /// The action for a lookahead with several moves.
    fn settle(&mut self, state: State, mut candidates: Vec<Candidate>) -> Action {
        self.has_second_fallbacks |= !self.moves.drop_needless_fallbacks(state, &mut candidates);
        let action = |candidate: &Candidate| match candidate.step {
            Step::Shift(target) if self.moves.automaton.state(target).symbol == Symbol::END => Action::Accept,
            Step::Shift(target) => Action::Shift(target),
            Step::Reduce(item) => self.reduce(item),
        };
        let actions: Vec<Action> = candidates.iter().map(action).collect();
        if let [only] = actions[..] {
            return only;
        }
        self.conflicts.add(state, candidates, None);
        self.table.conflict(actions)
    }

    /// Notes each soft keyword whose two readings make different moves in `state`.
    fn note_soft_conflicts(&mut self, state: State) {
        let moves = self.moves;
        for &readings in &self.soft_readings {
            let [literal, token] = readings.map(|lookahead| self.cells[lookahead]);
            if literal == Action::Fail
                || token == Action::Fail
                || (literal == token && matches!(token, Action::Reduce(_)))
            {
                continue;
            }
            let mut candidates = readings.map(|it| moves.candidates(moves.variant(state, it), it)).concat();
            self.has_second_fallbacks |= !moves.drop_needless_fallbacks(state, &mut candidates);
            if readings.iter().all(|&reading| candidates.iter().any(|it| it.lookahead == reading)) {
                self.conflicts.add(state, candidates, Some(moves.grammar.lookaheads.terminal(readings[1])));
            }
        }
    }

    /// Makes the cells a row with one cell for each terminal. Where the lookaheads of a terminal differ, the
    /// cell says to work out the lookahead and to look in a second row.
    fn compress(&mut self, state: State, filled: &BitSet, default: Action) -> Row {
        let tested = State::from_index(self.table.states.len());
        let (mut cells, mut tested_cells) = (Vec::new(), Vec::new());
        for terminal in self.moves.grammar.lookaheads.terminals_of(filled).ones() {
            let lookaheads = &self.lookaheads_of[terminal];
            let mut action = self.cells[terminal];
            if lookaheads.len() > 1 {
                action = self.common_action(lookaheads).unwrap_or_else(|| {
                    tested_cells.extend(lookaheads.iter().map(|&it| (it as u32, self.cells[it])));
                    Action::Test(tested)
                });
            }
            if action != default {
                cells.push((terminal as u32, action));
            }
        }
        if !tested_cells.is_empty() {
            tested_cells.retain(|&(_, action)| action != Action::Fail);
            tested_cells.order_by(|&(lookahead, _)| lookahead);
            self.table.add_copy(state, Row { cells: tested_cells, default: Action::Fail });
        }
        Row { cells, default }
    }

    /// An action that serves all of some lookaheads.
    fn common_action(&self, lookaheads: &[usize]) -> Option<Action> {
        let mut actions = lookaheads.iter().map(|&lookahead| self.cells[lookahead]);
        let action = actions.clone().find(|&action| action != Action::Fail)?;
        let hides_no_error = matches!(action, Action::Reduce(id)
            if self.may_be_default(self.moves.productions.all[id.index()].last_item()));
        actions.all(|other| other == action || (other == Action::Fail && hides_no_error)).then_some(action)
    }

    /// Whether a wrong token still fails after the reduction at `item`. That is not so if a test stands there,
    /// and empty productions could be reduced for ever.
    fn may_be_default(&self, item: Item) -> bool {
        let productions = self.moves.productions;
        productions.items[item.index()].guard.is_none() && productions.at(item).length > 0
    }

    fn reduce(&self, item: Item) -> Action {
        Action::Reduce(ReductionId(self.moves.productions.items[item.index()].production.0))
    }

    /// Keeps the runtime from making a reduction before it knows that it will not have to undo it.
    ///
    /// - Only a forest can tell that a derivation has gone round a cycle, so those go to the general loop.
    /// - The general loop knows no tails. If a conflict can arise once a tail is reduced, the reduction is made a
    ///   conflict of one move, so that the runtime looks past it first.
    /// - Likewise a fallback, if a later choice depends on its having been taken.
    fn hold_back_reductions(&mut self, analysis: &Analysis<'_>) {
        let Moves { grammar, productions, automaton, .. } = self.moves;
        let is_crowded =
            |state: &&StateInfo| state.kernel.len() > 1 && productions.tail(state.symbol).is_some();
        let crowded = automaton.states.iter().filter(is_crowded).flat_map(|state| &state.kernel);
        let crowded_rules: BitSet = crowded.map(|&item| productions.at(item).rule.index()).collect();
        let is_cyclic = |it: &Production| analysis.cyclic[grammar.head(&grammar.rules[it.rule.index()])];
        let is_held = |it: &Production| {
            (crowded_rules.contains(it.rule.index()) && productions.tail(it.head).is_some())
                || (self.has_second_fallbacks && grammar.rules[it.rule.index()].fallback)
        };
        if !productions.all.iter().any(|it| is_cyclic(it) || is_held(it)) {
            return;
        }
        let production =
            |action| if let Action::Reduce(id) = action { productions.all.get(id.index()) } else { None };
        let table = &mut self.table;
        for moves in &mut table.conflicts {
            if moves.iter().any(|&action| production(action).is_some_and(is_cyclic)) {
                moves.clear();
            }
        }
        let mut states = std::mem::take(&mut table.states);
        for Row { cells, default } in states.iter_mut().map(|state| &mut state.row) {
            for action in cells.iter_mut().map(|(_, action)| action).chain([default]) {
                match production(*action) {
                    Some(production) if is_cyclic(production) => *action = table.conflict(Vec::new()),
                    Some(production) if is_held(production) => *action = table.conflict(vec![*action]),
                    _ => {}
                }
            }
        }
        table.states = states;
    }
}
