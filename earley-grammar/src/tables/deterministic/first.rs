//! FIRST sets of the productions, in lookaheads and with the tests applied.

use earley_runtime::{sorting::Sorting, tables::Symbol};

use super::{
    flow::{Flow, Passage},
    productions::{Item, Production, Productions},
};
use crate::{
    bits::BitSet,
    tables::{graph::Components, numbered::Numbered},
};

/// Whether `#[earley::fallback]` rules count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fallbacks {
    Allowed,
    Barred,
}

/// How something can begin.
#[derive(Clone)]
pub(super) struct Beginning {
    /// The lookaheads that can be its first token.
    pub(super) first: BitSet,
    /// The lookaheads before which it can be empty.
    pub(super) empty: Passage,
}

impl Beginning {
    /// Whether it can be read before one of `lookaheads`.
    pub(super) fn meets(&self, lookaheads: &BitSet) -> bool {
        !self.first.is_disjoint(lookaheads)
            || match &self.empty {
                Passage::Closed => false,
                Passage::Open => !lookaheads.is_clear(),
                Passage::Only(allowed) => !allowed.is_disjoint(lookaheads),
            }
    }

    /// The lookaheads, of `count`, before which it can be read.
    fn lookaheads(&self, count: usize) -> BitSet {
        let mut lookaheads = self.first.clone();
        self.empty.let_into(&mut lookaheads, &BitSet::full(count));
        lookaheads
    }
}

pub(super) struct First {
    symbols: Vec<Beginning>,
    /// By item: how the parts after its dot begin, with the tests at the dot.
    items: Vec<Beginning>,
    /// By item with a test before a part: the lookaheads that the rest could take but for that test.
    refused: Vec<Option<BitSet>>,
}

impl First {
    pub(super) fn new(grammar: &Numbered<'_>, productions: &Productions, fallbacks: Fallbacks) -> First {
        let guard = |item: Item| match &productions.items[item.index()].guard {
            _ if fallbacks == Fallbacks::Barred
                && grammar.rules[productions.at(item).rule.index()].fallback =>
            {
                Passage::Closed
            }
            Some(allowed) => Passage::Only(allowed.clone()),
            None => Passage::Open,
        };
        let empty = emptiness(productions, guard);
        let mut flow = Flow::new(productions.symbols());
        for terminal in 0..grammar.terminals {
            flow.sets[terminal].extend(grammar.lookaheads.of(Symbol::from_index(terminal)));
        }
        for production in &productions.all {
            let (mut item, mut passage) = (production.first_item, Passage::Open);
            while let Some(part) = productions.next(item).filter(|_| passage != Passage::Closed) {
                passage = passage.and(&guard(item));
                flow.include_through(production.head.index(), part.index(), &passage);
                (item, passage) = (item.advanced(), passage.and(&empty[part.index()]));
            }
        }
        let symbols = flow.solve().into_iter().zip(empty).map(|(first, empty)| Beginning { first, empty });
        let mut sets = First { symbols: symbols.collect(), items: Vec::new(), refused: Vec::new() };
        for item in (0..productions.items.len()).rev().map(Item::from_index) {
            sets.add_earlier_item(productions.next(item), &guard(item), grammar.lookaheads.count());
        }
        sets.items.reverse();
        sets.refused.reverse();
        sets
    }

    /// Adds the item before the one that was added last.
    fn add_earlier_item(&mut self, next: Option<Symbol>, guard: &Passage, count: usize) {
        let mut rest = Beginning { first: BitSet::new(), empty: Passage::Open };
        if let (Some(next), Some(later)) = (next, self.items.last()) {
            let part = &self.symbols[next.index()];
            rest = Beginning { first: part.first.clone(), empty: part.empty.and(&later.empty) };
            part.empty.let_into(&mut rest.first, &later.first);
        }
        self.refused.push(match guard {
            Passage::Only(allowed) if next.is_some() => {
                let mut refused = rest.lookaheads(count);
                refused.difference_with(allowed);
                Some(refused)
            }
            _ => None,
        });
        if *guard != Passage::Open {
            let unguarded = std::mem::take(&mut rest.first);
            guard.let_into(&mut rest.first, &unguarded);
            rest.empty = rest.empty.and(guard);
        }
        self.items.push(rest);
    }

    /// The symbols that can be empty before some lookahead.
    pub(super) fn nullable(&self) -> BitSet {
        (0..self.symbols.len()).filter(|&symbol| self.symbols[symbol].empty != Passage::Closed).collect()
    }

    pub(super) fn of_symbol(&self, symbol: Symbol) -> &Beginning {
        &self.symbols[symbol.index()]
    }

    /// How the parts after an item's dot begin.
    pub(super) fn of_rest(&self, item: Item) -> &Beginning {
        &self.items[item.index()]
    }

    /// The lookaheads before which a test at an item's dot ends that item.
    pub(super) fn refused_by(&self, item: Item) -> Option<&BitSet> {
        self.refused[item.index()].as_ref()
    }
}

/// By symbol, the lookaheads before which it can be empty.
fn emptiness(productions: &Productions, guard: impl Fn(Item) -> Passage) -> Vec<Passage> {
    let parts = |production| productions.parts(production);
    let is_nonterminal = |part: usize| !productions.is_terminal(part);
    let mut candidates: Vec<&Production> =
        productions.all.iter().filter(|production| parts(production).all(is_nonterminal)).collect();
    let mut needs = vec![Vec::new(); productions.symbols()];
    candidates.iter().for_each(|production| needs[production.head.index()].extend(parts(production)));
    let order = Components::new(&needs).of;
    candidates.order_by(|production| order[production.head.index()]);

    let mut empty = vec![Passage::Closed; productions.symbols()];
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for production in &candidates {
            let items = (production.first_item.0..=production.last_item().0).map(Item);
            let passage = parts(production).fold(Passage::Open, |passage, part| passage.and(&empty[part]));
            let passage = items.fold(passage, |passage, item| passage.and(&guard(item)));
            let wider = passage.or(&empty[production.head.index()]);
            has_changed |= wider != std::mem::replace(&mut empty[production.head.index()], wider.clone());
        }
    }
    empty
}
