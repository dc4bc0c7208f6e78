//! Writes groups, options and tests out into the rules that use them.
//!
//! An LR parser that reduces `X?` like any nonterminal must decide on it before it sees what follows, so
//! `Stmt* Expr?` would have a conflict. Written out, nothing is decided until the whole rule ends. The
//! groups' actions run then too, from right to left.
//!
//! Writing out `n` options in a row would give 2^n productions. So what follows a group becomes a *tail*, a
//! new nonterminal that all the group's arms share. A tail is the last part of its production and is reduced
//! only when the whole rule ends, so it brings no early decision back:
//!
//! ```text
//! S = "a"? "b"? "c"      S = "a" T | T      T = "b" "c" | "c"
//! ```

use earley_runtime::{
    index_type,
    tables::{RuleId, StackId, Symbol},
};

use super::{Budget, Place, TooLarge};
use crate::{
    bits::BitSet,
    cfg::Role,
    tables::{graph::Components, numbered::Numbered},
};

/// The parts after a group are copied into each arm, which saves a reduction, while that adds no more
/// than this many.
const MOST_COPIED: usize = 24;

index_type! {
    /// An index into [`Productions::all`].
    pub(super) ProductionId
}

index_type! {
    /// A production and a place in it. The items of one production are consecutive.
    pub(super) Item
}

impl Item {
    /// The item with the dot one part further on.
    pub(super) fn advanced(self) -> Item {
        Item(self.0 + 1)
    }
}

/// The grammar that the LR automaton is built for. Its symbols are the grammar's, and then the tails.
pub(super) struct Productions {
    pub(super) all: Vec<Production>,
    pub(super) items: Vec<ItemInfo>,
    /// By symbol.
    pub(super) of_symbol: Vec<Vec<ProductionId>>,
    /// The nonterminals that are written out, by symbol.
    pub(super) groups: BitSet,
    /// By tail, the parts that it stands for, the last first.
    tails: Vec<Vec<Symbol>>,
    terminals: usize,
}

/// One way through a rule, or through a tail of it.
pub(super) struct Production {
    pub(super) head: Symbol,
    pub(super) first_item: Item,
    pub(super) length: usize,
    /// The rule that it is written out from.
    pub(super) rule: RuleId,
    /// The rules of the groups that begin in it, in the order in which they begin.
    pub(super) groups: Vec<GroupUse>,
}

/// The arm of a group that a production takes.
#[derive(Clone)]
pub(super) struct GroupUse {
    pub(super) rule: RuleId,
    /// The parts after the group, the last first. Their values lie on top of its own when its action runs.
    pub(super) later: Vec<Symbol>,
}

#[derive(Clone)]
pub(super) struct ItemInfo {
    /// The part after the dot.
    pub(super) next: Option<Symbol>,
    /// The lookaheads that the tests at the dot allow, if there are any tests.
    pub(super) guard: Option<BitSet>,
    pub(super) production: ProductionId,
    /// How many parts of the rule, as it is written, lie wholly before the dot.
    passed: usize,
}

/// A production that is being written.
#[derive(Clone)]
struct Draft {
    head: Symbol,
    /// One for each part so far.
    items: Vec<ItemInfo>,
    /// The tests since the last part.
    guard: Option<BitSet>,
    groups: Vec<GroupUse>,
    /// The parts that are still to come, the last first.
    rest: Vec<Symbol>,
    /// How many of `rest` are parts of the rule itself, and not of a group.
    outermost: usize,
    /// A tail, and how many of `rest` it stands for.
    tail: Option<(Symbol, usize)>,
}

impl Productions {
    pub(super) fn new(grammar: &Numbered<'_>, budget: &mut Budget) -> Result<Productions, TooLarge> {
        let mut productions = Productions {
            all: Vec::new(),
            items: Vec::new(),
            of_symbol: vec![Vec::new(); grammar.symbols()],
            groups: groups_to_write_out(grammar),
            tails: Vec::new(),
            terminals: grammar.terminals,
        };
        for (id, rule) in grammar.rules.iter().enumerate() {
            if !productions.groups.contains(rule.head.index()) {
                productions.write_out(grammar, RuleId::from_index(id), budget)?;
            }
        }
        Ok(productions)
    }

    fn write_out(&mut self, grammar: &Numbered<'_>, id: RuleId, budget: &mut Budget) -> Result<(), TooLarge> {
        let rule = &grammar.rules[id.index()];
        let mut drafts = vec![Draft {
            head: rule.head,
            items: Vec::new(),
            guard: rule.guard.clone(),
            groups: Vec::new(),
            rest: rule.body.iter().rev().copied().collect(),
            outermost: rule.body.len(),
            tail: None,
        }];
        while let Some(mut draft) = drafts.pop() {
            budget.spend(1 + draft.items.len() + draft.rest.len())?;
            let Some(group) = draft.copy_up_to_a_group(&self.groups, rule.body.len()) else {
                self.finish(draft, id, rule.body.len());
                continue;
            };
            let arms = &grammar.rules_of[group.index() - grammar.terminals];
            if self.needs_tail(grammar, arms.len(), draft.uncovered()) {
                drafts.push(self.split_off_tail(&mut draft));
            }
            for &arm in arms.iter().rev() {
                budget.spend(draft.groups.iter().map(|group| 1 + group.later.len()).sum())?;
                drafts.push(draft.entering(grammar, arm));
            }
        }
        Ok(())
    }

    /// Whether the parts after a group of `arms` should be shared among them.
    fn needs_tail(&self, grammar: &Numbered<'_>, arms: usize, rest: &[Symbol]) -> bool {
        let is_test = |part: Symbol| match grammar.rules_of[part.index() - grammar.terminals][..] {
            [only] => grammar.rules[only.index()].body.is_empty(),
            _ => false,
        };
        let may_branch = |&part: &Symbol| self.groups.contains(part.index()) && !is_test(part);
        arms > 1 && ((arms - 1) * rest.len() > MOST_COPIED || rest.iter().any(may_branch))
    }

    /// Makes the rest of `draft` a new tail, and gives the draft of that.
    fn split_off_tail(&mut self, draft: &mut Draft) -> Draft {
        let head = Symbol::from_index(self.of_symbol.len());
        self.of_symbol.push(Vec::new());
        self.tails.push(draft.rest.clone());
        Draft {
            head,
            items: Vec::new(),
            guard: None,
            groups: Vec::new(),
            rest: draft.rest.clone(),
            outermost: draft.outermost,
            tail: draft.tail.replace((head, draft.rest.len())),
        }
    }

    fn finish(&mut self, mut draft: Draft, rule: RuleId, parts: usize) {
        if let Some((tail, _)) = draft.tail {
            draft.add_item(Some(tail), parts - draft.outermost);
        }
        let length = draft.items.len();
        draft.add_item(None, parts);
        let production = ProductionId::from_index(self.all.len());
        let first_item = Item::from_index(self.items.len());
        self.items.extend(draft.items.into_iter().map(|item| ItemInfo { production, ..item }));
        self.of_symbol[draft.head.index()].push(production);
        self.all.push(Production { head: draft.head, first_item, length, rule, groups: draft.groups });
    }

    /// How many symbols there are, with the tails.
    pub(super) fn symbols(&self) -> usize {
        self.of_symbol.len()
    }

    /// The parts that a symbol stands for if it is a tail, the last first.
    pub(super) fn tail(&self, symbol: Symbol) -> Option<&[Symbol]> {
        Some(&self.tails[symbol.index().checked_sub(self.symbols() - self.tails.len())?])
    }

    pub(super) fn is_terminal(&self, symbol: usize) -> bool {
        symbol < self.terminals
    }

    /// The indices of a production's parts.
    pub(super) fn parts(&self, production: &Production) -> impl Iterator<Item = usize> + use<'_> {
        let items = &self.items[production.first_item.index()..][..production.length];
        items.iter().filter_map(|item| Some(item.next?.index()))
    }

    /// The production that an item is a place in.
    pub(super) fn at(&self, item: Item) -> &Production {
        &self.all[self.items[item.index()].production.index()]
    }

    /// The part after an item's dot.
    pub(super) fn next(&self, item: Item) -> Option<Symbol> {
        self.items[item.index()].next
    }

    /// Where an item stands in the rule as it is written. One within a group stands before the group.
    pub(super) fn place(&self, item: Item) -> Place {
        Place { rule: self.at(item).rule, passed: self.items[item.index()].passed }
    }
}

impl Production {
    /// The item with the dot at the end.
    pub(super) fn last_item(&self) -> Item {
        Item::from_index(self.first_item.index() + self.length)
    }
}

impl GroupUse {
    /// The stacks that its action pops or pushes, if it has one.
    pub(super) fn stacks_used(&self, grammar: &Numbered<'_>) -> impl Iterator<Item = StackId> {
        let rule = &grammar.rules[self.rule.index()];
        let symbols = rule.body.iter().chain([&rule.head]).filter(|_| rule.action.is_some());
        symbols.filter_map(|&symbol| grammar.stack(symbol))
    }

    /// The stack of each later value that lies on one of those, the last value first.
    pub(super) fn stacks_in_the_way(
        &self,
        grammar: &Numbered<'_>,
    ) -> impl DoubleEndedIterator<Item = StackId> {
        let later = self.later.iter().filter_map(|&later| grammar.stack(later));
        later.filter(|&stack| self.stacks_used(grammar).any(|used| used == stack))
    }
}

impl Draft {
    /// The parts still to come that no tail stands for.
    fn uncovered(&self) -> &[Symbol] {
        &self.rest[self.tail.map_or(0, |(_, covered)| covered)..]
    }

    /// Copies parts into the production until it is complete, or the next is a group, which it gives.
    fn copy_up_to_a_group(&mut self, groups: &BitSet, parts: usize) -> Option<Symbol> {
        loop {
            let part = *self.uncovered().last()?;
            self.rest.pop();
            self.outermost = self.outermost.min(self.rest.len());
            if groups.contains(part.index()) {
                return Some(part);
            }
            self.add_item(Some(part), parts - self.outermost - 1);
        }
    }

    /// The draft that goes on with one arm of the group that was just reached.
    fn entering(&self, grammar: &Numbered<'_>, arm: RuleId) -> Draft {
        let (mut draft, rule) = (self.clone(), &grammar.rules[arm.index()]);
        draft.groups.push(GroupUse { rule: arm, later: self.rest.clone() });
        draft.rest.extend(rule.body.iter().rev());
        if let Some(allowed) = &rule.guard {
            draft.guard.get_or_insert_with(|| allowed.clone()).intersect_with(allowed);
        }
        draft
    }

    fn add_item(&mut self, next: Option<Symbol>, passed: usize) {
        self.items.push(ItemInfo { next, guard: self.guard.take(), production: ProductionId(0), passed });
    }
}

/// The groups, but for any that hold themselves or a fallback, which only a grammar built by hand has.
fn groups_to_write_out(grammar: &Numbered<'_>) -> BitSet {
    let nonterminals = &grammar.source.cfg.nonterminals;
    let is_group = |index: usize| {
        nonterminals.get(index).is_some_and(|it| it.role == Role::Group)
            && !grammar.rules_of[index].iter().any(|rule| grammar.rules[rule.index()].fallback)
    };
    let mut holds = vec![Vec::new(); grammar.nonterminals];
    for group in (0..grammar.nonterminals).filter(|&index| is_group(index)) {
        let parts = grammar.rules_of[group].iter().flat_map(|rule| &grammar.rules[rule.index()].body);
        holds[group].extend(parts.filter_map(|&part| grammar.nonterminal(part)));
    }
    let components = Components::new(&holds);
    let groups = (0..grammar.nonterminals).filter(|&it| is_group(it) && !components.on_cycle(&holds, it));
    groups.map(|group| grammar.symbol(group).index()).collect()
}
