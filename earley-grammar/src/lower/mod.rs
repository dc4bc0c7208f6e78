//! From the grammar as written to the [`Model`].
//!
//! Templates are expanded and parts get their types (`expand`); each alternative becomes a rule (`items`), and
//! each group, option and repeat a helper (`helpers`). Equal parts share one helper wherever they stand, so
//! that the parser need not choose between two copies of the same thing.
//!
//! Among the nonterminals, items come first and helpers after.

mod choices;
mod declarations;
mod expand;
mod helpers;
mod items;
mod layout;
mod lookahead;
mod nodes;
mod repeats;
mod rules;
mod spans;
mod terminals;
#[cfg(test)]
mod tests;
mod types;

use earley_runtime::tables::{ActionId, StackId};
use rustc_hash::FxHashMap;

pub(crate) use self::types::spell;
use self::{
    expand::Instance,
    helpers::HelperKey,
    nodes::{NodeId, Nodes},
    repeats::KeptRepeats,
    rules::ReductionKey,
};
use crate::{
    cfg::{Choice, Nonterminal, NonterminalId, Role, Symbol, TerminalId},
    check::names::Scope,
    diagnostic::Diagnostic,
    location::Location,
    model::{GeneratedId, Item, ItemId, Model, Origin, Stack, State, Type, WrittenId},
    syntax::tree::{Definition, Syntax},
};

struct Lowering<'l> {
    syntax: &'l Syntax,
    scope: &'l Scope<'l>,
    diagnostics: &'l mut Vec<Diagnostic>,
    model: Model,
    generated: FxHashMap<ItemId, GeneratedId>,
    written: FxHashMap<(String, Vec<Type>), WrittenId>,
    stacks: FxHashMap<Type, StackId>,
    tokens: FxHashMap<ItemId, TerminalId>,
    /// By text, and whether case is ignored.
    literals: FxHashMap<(String, bool), TerminalId>,
    nodes: Nodes,
    /// By `NodeId`, once all are known.
    is_nullable: Vec<bool>,
    kept_repeats: KeptRepeats,
    /// By `NonterminalId`.
    instances: Vec<Instance>,
    instance_ids: FxHashMap<(ItemId, Vec<NodeId>), NonterminalId>,
    /// The cost of the instances of templates so far.
    spent: usize,
    /// A template has been refused for its size, which is said once.
    has_overflowed: bool,
    helpers: FxHashMap<HelperKey, NonterminalId>,
    reductions: FxHashMap<ReductionKey, ActionId>,
}

pub(crate) fn lower(syntax: &Syntax, scope: &Scope<'_>, diagnostics: &mut Vec<Diagnostic>) -> Model {
    let item = |definition: &Definition| Item {
        name: definition.name.text.clone(),
        location: definition.name.location.clone(),
        levels: definition.attributes.inherited.levels,
    };
    let items = syntax.definitions.iter().map(item).collect();
    let mut lowering = Lowering {
        syntax,
        scope,
        diagnostics,
        model: Model { module: syntax.module.clone(), items, ..Model::default() },
        generated: FxHashMap::default(),
        written: FxHashMap::default(),
        stacks: FxHashMap::default(),
        tokens: FxHashMap::default(),
        literals: FxHashMap::default(),
        nodes: Nodes::default(),
        is_nullable: Vec::new(),
        kept_repeats: KeptRepeats::default(),
        instances: Vec::new(),
        instance_ids: FxHashMap::default(),
        spent: 0,
        has_overflowed: false,
        helpers: FxHashMap::default(),
        reductions: FxHashMap::default(),
    };
    lowering.declare_types();
    lowering.declare_state();
    lowering.declare_terminals();
    lowering.expand();
    lowering.link_soft_keywords();
    lowering.declare_layout();
    lowering.is_nullable = lowering.find_nullable_nodes();
    lowering.kept_repeats = lowering.find_kept_repeats();
    lowering.lower_items();
    lowering.declare_entries();
    lowering.check_visitor_names();
    let mut model = lowering.model;
    spans::add_spans(&mut model);
    model.cfg.strict_lexing = syntax.strict_lexing;
    model.cfg.flags = syntax.flags.iter().map(|flag| flag.name.text.clone()).collect();
    declarations::box_recursive_fields(&mut model);
    declarations::infer_references(&mut model);
    mark_shelved_stacks(&mut model);
    model
}

impl<'l> Lowering<'l> {
    fn definitions(&self) -> impl Iterator<Item = (ItemId, &'l Definition)> + use<'l> {
        self.syntax
            .definitions
            .iter()
            .enumerate()
            .map(|(place, definition)| (ItemId::from_index(place), definition))
    }

    fn definition(&self, item: ItemId) -> &'l Definition {
        &self.syntax.definitions[item.index()]
    }

    fn origin(&self, item: ItemId, location: &Location) -> Origin {
        Origin { location: location.clone(), item: Some(item), levels: self.model.items[item.index()].levels }
    }

    fn declare_state(&mut self) {
        if let Some((keyword, ty)) = &self.syntax.state {
            self.model.module.state =
                Some(State { keyword: keyword.ident.clone(), ty: self.written_type(ty, &[]) });
        }
    }

    fn stack(&mut self, ty: &Type) -> StackId {
        if let Some(&stack) = self.stacks.get(ty) {
            return stack;
        }
        let stack = StackId::from_index(self.model.stacks.len());
        self.model.stacks.push(Stack { ty: ty.clone(), shelved: false });
        self.stacks.insert(ty.clone(), stack);
        stack
    }

    fn add_nonterminal(
        &mut self,
        name: String,
        role: Role,
        choice: Choice,
        ty: Option<&Type>,
        origin: Origin,
    ) -> NonterminalId {
        let stack = ty.map(|ty| self.stack(ty));
        self.model.cfg.nonterminals.push(Nonterminal { name, description: None, role, choice, stack });
        self.model.origins.nonterminals.push(origin);
        NonterminalId::from_index(self.model.cfg.nonterminals.len() - 1)
    }

    fn stack_of(&self, symbol: Symbol) -> Option<StackId> {
        stack_of(&self.model, symbol)
    }
}

fn stack_of(model: &Model, symbol: Symbol) -> Option<StackId> {
    match symbol {
        Symbol::Terminal(id) => model.cfg.terminals[id.index()].stack,
        Symbol::Nonterminal(id) => model.cfg.nonterminals[id.index()].stack,
        Symbol::Error => None,
    }
}

/// Marks the stack of each symbol that a `#[merge]` item reaches.
fn mark_shelved_stacks(model: &mut Model) {
    let nonterminals = &model.cfg.nonterminals;
    let merges =
        (0..nonterminals.len()).filter(|&place| matches!(nonterminals[place].choice, Choice::Merge(_)));
    let mut pending: Vec<Symbol> =
        merges.map(|place| Symbol::Nonterminal(NonterminalId::from_index(place))).collect();
    let mut unvisited_parts = vec![Vec::new(); nonterminals.len()];
    for rule in &model.cfg.rules {
        unvisited_parts[rule.head.index()].extend(&rule.body);
    }
    while let Some(symbol) = pending.pop() {
        if let Some(stack) = stack_of(model, symbol) {
            model.stacks[stack.index()].shelved = true;
        }
        if let Symbol::Nonterminal(id) = symbol {
            pending.append(&mut unvisited_parts[id.index()]);
        }
    }
}
