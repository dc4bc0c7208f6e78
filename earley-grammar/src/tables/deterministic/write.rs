//! Packs the tables, and writes the sections that `earley_runtime::tables::DeterministicTables` reads.

use earley_runtime::tables::{ABSENT, Action, LateStep, Reduction, RuleId, State, Symbol};
use rustc_hash::FxHashMap;

use super::{
    Deterministic, TooLarge,
    packing::{self, Packing, SparseRow},
    productions::{GroupUse, Production, Productions},
    table::Table,
};
use crate::{
    bits::BitSet,
    cfg::Matcher,
    lexer::Lexer,
    tables::numbered::Numbered,
    writer::{DistinctRows, Writer, narrow},
};

/// Tables that would have no more cells than this are dense, which saves two loads for each move.
const MOST_DENSE_CELLS: usize = 1 << 15;

/// The action and goto tables, in one column of cells.
pub(super) struct Packed {
    /// Its rows are the actions of each state, and then the gotos of each state of the automaton.
    packing: Packing,
    /// The cells of one state if the tables are dense, and otherwise 0.
    stride: usize,
    /// The goto column of the first nonterminal.
    first_goto: usize,
    /// By state.
    default_actions: Vec<u32>,
    /// By symbol: the state that most of its gotos lead to.
    default_gotos: Vec<State>,
    rare: RareActions,
    conflicts: Vec<Vec<[u32; 1]>>,
}

/// The actions that do not fit in a cell, numbered as they come.
#[derive(Default)]
struct RareActions {
    records: Vec<[u32; 2]>,
    numbers: FxHashMap<[u32; 2], u32>,
}

impl RareActions {
    fn encode(&mut self, action: Action) -> u32 {
        action.encode(|record| {
            *self.numbers.entry(record).or_insert_with(|| {
                self.records.push(record);
                narrow(self.records.len() - 1)
            })
        })
    }
}

pub(super) fn pack(
    grammar: &Numbered<'_>,
    productions: &Productions,
    table: &Table,
) -> Result<Packed, TooLarge> {
    let mut rare = RareActions::default();
    let default_actions: Vec<u32> = table.states.iter().map(|state| rare.encode(state.row.default)).collect();
    let default_gotos = default_gotos(productions, table);
    let mut rows: Vec<SparseRow> = Vec::new();
    for state in &table.states {
        rows.push(
            state.row.cells.iter().map(|&(lookahead, action)| (lookahead, rare.encode(action))).collect(),
        );
    }
    for state in &table.originals {
        let gotos = state.gotos.iter().filter(|&&(symbol, target)| target != default_gotos[symbol.index()]);
        rows.push(gotos.map(|&(symbol, target)| (column(grammar, symbol), target.0)).collect());
    }
    let (lookaheads, nonterminals) = (grammar.lookaheads.count(), productions.symbols() - grammar.terminals);
    let encode = |moves: &Vec<Action>| moves.iter().map(|&action| [rare.encode(action)]).collect();
    let conflicts = table.conflicts.iter().map(encode).collect();
    if table.states.len() * (lookaheads + nonterminals) > MOST_DENSE_CELLS {
        let packing = packing::pack(&rows, lookaheads.max(nonterminals))?;
        return Ok(Packed {
            packing,
            stride: 0,
            first_goto: 0,
            default_actions,
            default_gotos,
            rare,
            conflicts,
        });
    }
    let mut cells = Vec::new();
    let goto_defaults: Vec<u32> = default_gotos[grammar.terminals..].iter().map(|state| state.0).collect();
    for (number, state) in table.states.iter().enumerate() {
        cells.extend(packing::spread(&rows[number], vec![default_actions[number]; lookaheads]));
        cells.extend(packing::spread(
            &rows[table.states.len() + state.original.index()],
            goto_defaults.clone(),
        ));
    }
    let packing = Packing { column_bits: 0, cells, bases: vec![0; rows.len()] };
    let (stride, first_goto) = (lookaheads + nonterminals, lookaheads);
    Ok(Packed { packing, stride, first_goto, default_actions, default_gotos, rare, conflicts })
}

fn default_gotos(productions: &Productions, table: &Table) -> Vec<State> {
    let mut uses = vec![0_usize; table.states.len()];
    let mut defaults = vec![State(0); productions.symbols()];
    for &(symbol, target) in table.originals.iter().flat_map(|state| &state.gotos) {
        uses[target.index()] += 1;
        if uses[target.index()] > uses[defaults[symbol.index()].index()] {
            defaults[symbol.index()] = target;
        }
    }
    defaults
}

/// A nonterminal's column in the goto table.
fn column(grammar: &Numbered<'_>, nonterminal: Symbol) -> u32 {
    narrow(nonterminal.index() - grammar.terminals)
}

/// All the sections. They are empty for a grammar that has no deterministic mode.
#[derive(Default)]
struct Sections {
    stride: usize,
    first_goto: usize,
    column_bits: u32,
    flags: u32,
    has_actions: bool,
    needs_general_loop: bool,
    cells: Vec<u32>,
    states: Vec<[u32; 4]>,
    token_actions: Vec<u32>,
    reductions: Vec<[u32; 4]>,
    chains: Vec<[u32; 3]>,
    rare: Vec<[u32; 2]>,
    conflicts: Vec<Vec<[u32; 1]>>,
    late_steps: Vec<Vec<[u32; 1]>>,
    derivations: Vec<Vec<[u32; 2]>>,
    state_facts: Vec<[u32; 3]>,
    terminal_sets: DistinctRows,
    nonterminal_sets: DistinctRows,
    default_gotos: Vec<u32>,
    immediate_terminals: Vec<[u32; 1]>,
    moved_stacks: BitSet,
    forbidden: BitSet,
}

pub(in crate::tables) fn write_absent(grammar: &Numbered<'_>, writer: &mut Writer) {
    Sections { needs_general_loop: true, ..Sections::default() }.write(grammar, writer);
}

impl Deterministic {
    pub(in crate::tables) fn write(&self, grammar: &Numbered<'_>, lexer: &mut Lexer, writer: &mut Writer) {
        let Packed { packing, default_gotos, rare, conflicts, .. } = &self.packed;
        let action = |terminal| grammar.terminal(Symbol::from_index(terminal))?.action;
        let is_immediate = |&terminal: &usize| {
            let matcher = grammar.terminal(Symbol::from_index(terminal)).map(|it| &it.matcher);
            matches!(matcher, Some(Matcher::Pattern(pattern)) if pattern.immediate)
        };
        let mut sections = Sections {
            stride: self.packed.stride,
            first_goto: self.packed.first_goto,
            column_bits: packing.column_bits,
            has_actions: grammar.rules.iter().any(|rule| rule.action.is_some())
                || (0..grammar.terminals).any(|terminal| action(terminal).is_some()),
            cells: packing.cells.clone(),
            token_actions: (0..grammar.terminals).map(|it| action(it).map_or(ABSENT, |it| it.0)).collect(),
            rare: rare.records.clone(),
            conflicts: conflicts.clone(),
            default_gotos: default_gotos[grammar.terminals..].iter().map(|state| state.0).collect(),
            immediate_terminals: (0..grammar.terminals).filter(is_immediate).map(|it| [narrow(it)]).collect(),
            needs_general_loop: self.needs_general_loop(grammar),
            moved_stacks: self.moved_stacks(grammar),
            forbidden: grammar.lookaheads.competitors(BitSet::new()),
            ..Sections::default()
        };
        self.add_states(grammar, lexer, &mut sections);
        self.add_reductions(grammar, &mut sections);
        sections.write(grammar, writer);
    }

    fn add_states(&self, grammar: &Numbered<'_>, lexer: &mut Lexer, sections: &mut Sections) {
        let (table, Packed { packing, default_actions, .. }) = (&self.table, &self.packed);
        let (mut modes, mut shared) = (Vec::new(), Vec::new());
        for original in &table.originals {
            let competing = grammar.lookaheads.competitors(original.terminals.clone());
            let terminals = sections.terminal_sets.number(competing.clone());
            if terminals as usize == modes.len() {
                modes.push(lexer.mode(&competing).0);
            }
            let gotos = original.gotos.iter().filter_map(|&(symbol, _)| grammar.nonterminal(symbol));
            let nonterminals = gotos.filter(|&nonterminal| nonterminal < grammar.nonterminals).collect();
            shared.push([original.symbol.0, terminals, sections.nonterminal_sets.number(nonterminals)]);
        }
        for (number, state) in table.states.iter().enumerate() {
            let facts @ [_, terminals, _] = shared[state.original.index()];
            let gotos = packing.bases[table.states.len() + state.original.index()];
            sections.states.push([
                packing.bases[number],
                default_actions[number],
                gotos,
                modes[terminals as usize],
            ]);
            sections.state_facts.push(facts);
        }
    }

    fn add_reductions(&self, grammar: &Numbered<'_>, sections: &mut Sections) {
        let productions = &self.productions;
        let own_rule = |it: &Production| productions.tail(it.head).is_none().then_some(it.rule);
        for production in &productions.all {
            let groups = production.groups.iter().rev();
            sections.late_steps.push(groups.clone().flat_map(|group| late_steps(grammar, group)).collect());
            let is_shown =
                |rule: &RuleId| grammar.source.rule_sources.get(rule.index()).is_some_and(Option::is_some);
            let rules = groups.map(|group| [group.rule.0, narrow(group.later.len())]);
            sections
                .derivations
                .push(rules.chain(own_rule(production).filter(is_shown).map(|it| [it.0, 0])).collect());
        }
        for reduction in &self.table.reductions {
            let last = &productions.all[reduction.last.index()];
            let flags = [
                (Reduction::FALLBACK, grammar.rules[last.rule.index()].fallback),
                (
                    Reduction::BEGINS_EMPTY,
                    productions.next(last.first_item).is_none_or(|it| self.nullable[it.index()]),
                ),
                (Reduction::TAIL, own_rule(last).is_none()),
                (Reduction::LATE, !sections.late_steps[reduction.last.index()].is_empty()),
            ];
            let flags: u32 = flags.iter().filter(|(_, holds)| *holds).map(|(flag, _)| flag).sum();
            sections.flags |= flags;
            sections.reductions.push([
                narrow(last.length << Reduction::FLAG_BITS) | flags,
                narrow(self.packed.first_goto) + column(grammar, last.head),
                self.packed.default_gotos[last.head.index()].0,
                own_rule(last).and_then(|rule| grammar.rules[rule.index()].action).map_or(ABSENT, |it| it.0),
            ]);
            sections
                .chains
                .extend(reduction.then.map(|then| [reduction.production.0, then.0, reduction.last.0]));
        }
    }
}

/// Runs the action of a group, with the later values on the stacks that it uses out of the way.
fn late_steps(grammar: &Numbered<'_>, group: &GroupUse) -> Vec<[u32; 1]> {
    let Some(action) = grammar.rules[group.rule.index()].action else { return Vec::new() };
    let shelving = group.stacks_in_the_way(grammar).map(LateStep::Shelve);
    let unshelving = group.stacks_in_the_way(grammar).rev().map(LateStep::Unshelve);
    shelving.chain([LateStep::Reduce(action)]).chain(unshelving).map(|step| [step.encode()]).collect()
}

impl Sections {
    fn write(&self, grammar: &Numbered<'_>, writer: &mut Writer) {
        writer.number(grammar.terminals);
        writer.number(self.stride);
        writer.number(self.first_goto);
        writer.number(self.column_bits as usize);
        writer.number(self.flags as usize);
        writer.number(usize::from(self.has_actions));
        writer.number(usize::from(self.needs_general_loop));
        writer.words(&self.cells);
        writer.records(&self.states);
        writer.words(&self.token_actions);
        writer.records(&self.reductions);
        writer.records(&self.chains);
        writer.records(&self.rare);
        writer.lists(&self.conflicts);
        writer.lists(&self.late_steps);
        writer.lists(&self.derivations);
        writer.records(&self.state_facts);
        writer.bit_rows(grammar.terminals, self.terminal_sets.in_order());
        writer.bit_rows(grammar.nonterminals, self.nonterminal_sets.in_order());
        writer.words(&self.default_gotos);
        writer.records(&self.immediate_terminals);
        let stacks = (0..grammar.symbols()).filter_map(|symbol| grammar.stack(Symbol::from_index(symbol)));
        let columns = stacks.map(|stack| stack.index() + 1).fold(grammar.terminals, usize::max);
        writer.bit_rows(columns, [&self.moved_stacks, &self.forbidden]);
    }
}
