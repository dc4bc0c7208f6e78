//! Makes each chain of unit reductions one action, so that precedence levels cost no time.
//!
//! A *unit* reduction has one part and no action. It leaves the stack beneath that part alone, so the state there
//! and the lookahead determine the whole chain that it starts. Each goto therefore leads to a copy of its state
//! in which a unit reduction is replaced by the end of its chain. Gotos with the same chains share a copy.

use earley_runtime::{
    sorting::Sorting,
    tables::{Action, ReductionId, RuleId, State, Symbol},
};
use rustc_hash::FxHashMap;

use super::{
    automaton::Automaton,
    productions::{Item, Production, ProductionId, Productions},
    table::{Reduction, Row, Table},
};
use crate::tables::{graph::Components, numbered::Numbered};

/// Chains reach [`Reach::NextAction`] until the copies have this many cells, so that tables stay in the cache.
const MOST_CELLS_FOR_ACTIONS: usize = 16_000;

/// Where a chain ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reach {
    /// At its last unit reduction. That is the same for most gotos, so there are few copies.
    LastUnit,
    /// At the shift or reduction after that, which saves one more move but differs for each goto.
    NextAction,
}

pub(super) fn fold_unit_reductions(
    grammar: &Numbered<'_>,
    productions: &Productions,
    automaton: &Automaton,
    table: &mut Table,
) {
    let has_action = |rule: RuleId| grammar.rules[rule.index()].action.is_some();
    let is_unit = |production: &Production| {
        production.length == 1
            && (productions.tail(production.head).is_some() || !has_action(production.rule))
            && !production.groups.iter().any(|group| has_action(group.rule))
    };
    let mut derives = vec![Vec::new(); productions.symbols()];
    for unit in productions.all.iter().filter(|production| is_unit(production)) {
        derives[unit.head.index()].extend(productions.parts(unit));
    }
    let heights = Components::new(&derives).of;
    let mut folder = Folder {
        grammar,
        productions,
        automaton,
        is_unit: productions.all.iter().map(is_unit).collect(),
        heads: Vec::new(),
        table,
        copies: FxHashMap::default(),
        chains: FxHashMap::default(),
        cells: 0,
    };
    folder.note_heads();
    for state in 0..folder.table.originals.len() {
        folder.fold_gotos(state, &heights);
    }
}

struct Folder<'a> {
    grammar: &'a Numbered<'a>,
    productions: &'a Productions,
    automaton: &'a Automaton,
    /// By production.
    is_unit: Vec<bool>,
    /// By state: the heads of its unit reductions.
    heads: Vec<Vec<Symbol>>,
    table: &'a mut Table,
    /// By a state, and then the state after each of its `heads`, where a chain goes on from that.
    copies: FxHashMap<(Reach, Vec<Option<State>>), State>,
    chains: FxHashMap<Reduction, ReductionId>,
    /// How many cells the copies have.
    cells: usize,
}

impl Folder<'_> {
    /// The head of a chain of unit reductions, if the action is one.
    fn unit_head(&self, action: Action) -> Option<Symbol> {
        let Action::Reduce(id) = action else { return None };
        let last = self.table.reductions[id.index()].last.index();
        self.is_unit[last].then(|| self.productions.all[last].head)
    }

    /// Fills `heads` for the states that are new.
    fn note_heads(&mut self) {
        for state in &self.table.states[self.heads.len()..] {
            let mut heads = Vec::new();
            for head in state.row.actions().filter_map(|action| self.unit_head(action)) {
                heads.extend((!heads.contains(&head)).then_some(head));
            }
            self.heads.push(heads);
        }
    }

    fn fold_gotos(&mut self, state: usize, heights: &[usize]) {
        let reach = if self.cells < MOST_CELLS_FOR_ACTIONS { Reach::NextAction } else { Reach::LastUnit };
        let mut gotos = std::mem::take(&mut self.table.originals[state].gotos);
        let has_units = |&at: &usize| !self.heads[gotos[at].1.index()].is_empty();
        let mut places: Vec<usize> = (0..gotos.len()).filter(has_units).collect();
        // The head of a unit production is folded before its part.
        places.order_by(|&at| std::cmp::Reverse(heights[gotos[at].0.index()]));
        for at in places {
            let target = gotos[at].1;
            let after = |head: &Symbol| {
                let above = gotos[gotos.binary_search_by_key(head, |&(symbol, _)| symbol).ok()?].1;
                (reach == Reach::NextAction || !self.heads[above.index()].is_empty()).then_some(above)
            };
            let states = [Some(target)].into_iter().chain(self.heads[target.index()].iter().map(after));
            gotos[at].1 = self.copy(target, (reach, states.collect()));
        }
        self.table.originals[state].gotos = gotos;
    }

    fn copy(&mut self, state: State, key: (Reach, Vec<Option<State>>)) -> State {
        let (reach, above) = (key.0, &key.1[1..]);
        if above.iter().all(Option::is_none) {
            return state;
        }
        if let Some(&known) = self.copies.get(&key) {
            return known;
        }
        let row = self.folded_row(state, above, reach);
        self.cells += 1 + row.cells.len();
        let copy = self.table.add_copy(state, row);
        self.note_heads();
        self.copies.insert(key, copy);
        copy
    }

    /// `above` has the state after each of the state's `heads`.
    fn folded_row(&mut self, state: State, above: &[Option<State>], reach: Reach) -> Row {
        let own = self.table.states[state.index()].row.clone();
        let state_above = |this: &Self, action: Action| {
            let head = this.unit_head(action)?;
            above[this.heads[state.index()].iter().position(|&it| it == head)?]
        };
        let mut lookaheads: Vec<u32> = own.cells.iter().map(|&(lookahead, _)| lookahead).collect();
        let mut default = own.default;
        if let Some(above) = state_above(self, own.default) {
            let above = &self.table.states[above.index()].row;
            lookaheads.extend(above.cells.iter().map(|&(lookahead, _)| lookahead));
            default = self.chain(own.default, above.default, reach);
        }
        lookaheads.order(Ord::cmp);
        lookaheads.dedup();
        let mut cells = Vec::new();
        for lookahead in lookaheads {
            let mut action = own.get(lookahead);
            if let Some(above) = state_above(self, action) {
                action = self.chain(action, self.table.states[above.index()].row.get(lookahead), reach);
            }
            cells.extend((action != default).then_some((lookahead, action)));
        }
        Row { cells, default }
    }

    /// A unit reduction, together with the action after it if that can be done without the state between them.
    fn chain(&mut self, first: Action, second: Action, reach: Reach) -> Action {
        let Action::Reduce(unit) = first else { return first };
        let production = self.table.reductions[unit.index()].production;
        let can_join = match (second, reach) {
            (_, Reach::LastUnit) => self.unit_head(second).is_some(),
            (Action::Reduce(then), _) => {
                self.productions.all[self.table.reductions[then.index()].last.index()].length > 0
            }
            // A shift reports no rule. And the state that it leaves on the stack must never be asked for a goto.
            (Action::Shift(target), _) => {
                self.is_transparent(production) && !self.begins_a_production(target)
            }
            _ => false,
        };
        match second {
            _ if !can_join => first,
            Action::Reduce(then) if !self.is_transparent(production) => {
                let last = self.table.reductions[then.index()].last;
                self.number(Reduction { production, then: Some(then), last })
            }
            _ => second,
        }
    }

    fn number(&mut self, reduction: Reduction) -> Action {
        Action::Reduce(*self.chains.entry(reduction).or_insert_with(|| {
            self.table.reductions.push(reduction);
            ReductionId::from_index(self.table.reductions.len() - 1)
        }))
    }

    /// Whether the token that leads to a state can be the first part of a production.
    fn begins_a_production(&self, state: State) -> bool {
        let is_second = |&item: &Item| self.productions.at(item).first_item.advanced() == item;
        self.automaton.state(state).kernel.iter().any(is_second)
    }

    /// Whether a production only leads from one precedence level to the next, so that no tree shows it.
    fn is_transparent(&self, production: ProductionId) -> bool {
        self.grammar.source.rule_sources[self.productions.all[production.index()].rule.index()].is_none()
    }
}
