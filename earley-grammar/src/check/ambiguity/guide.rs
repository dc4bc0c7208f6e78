//! What steers the search: lookaheads that rule a move out, and lengths that put moves in order.

use std::{cell::RefCell, rc::Rc};

use earley_runtime::tables::{Dot, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    bits::BitSet,
    check::{dots::Dots, shortest::Shortest},
    tables::graph::Components,
};

/// A set of terminals, folded into one number. Sets that share a terminal share a bit.
pub(super) type Terminals = u128;

/// The symbols that two derivations await, and the terminals that can come next.
type Situation = ([Symbol; 2], Terminals);

pub(super) struct Guide<'a> {
    pub(super) dots: &'a Dots<'a>,
    pub(super) shortest: Shortest<'a>,
    /// By symbol.
    first: Vec<Terminals>,
    follow: Vec<Terminals>,
    /// By symbol: the terminals before which it can be empty, after some skipped text.
    empty_before: Vec<Terminals>,
    /// By dot.
    ahead: Vec<Terminals>,
    /// Of the graph that leads from a nonterminal to those that can span all of it.
    units: Components,
    common_corners: RefCell<FxHashMap<Situation, Rc<[Symbol]>>>,
}

impl<'a> Guide<'a> {
    pub(super) fn new(dots: &'a Dots<'a>) -> Self {
        let (grammar, analysis) = (dots.grammar, dots.analysis);
        let terminals = (0..grammar.terminals).map(bit);
        let fold = |set| fold(&grammar.lookaheads.terminals_of(set));
        let empty_before = dots.symbols().map(|symbol| match analysis.nullable_before(symbol) {
            Some(lookaheads) => fold(lookaheads),
            None if analysis.is_nullable(symbol) => Terminals::MAX,
            None => 0,
        });
        let empty_before: Vec<_> = empty_before.collect();
        let first: Vec<_> = terminals.clone().chain(analysis.first.iter().map(fold)).collect();
        let follow: Vec<_> =
            terminals.map(|_| Terminals::MAX).chain(analysis.follow.iter().map(fold)).collect();
        let mut ahead = vec![0; grammar.dots()];
        for dot in (0..grammar.dots()).rev().map(Dot::from_index) {
            ahead[dot.index()] = match dots.next(dot) {
                None => follow[dots.head(dot).index()],
                Some(next) => first[next.index()] | (empty_before[next.index()] & ahead[dot.index() + 1]),
            };
        }
        let units = Components::new(&analysis.edges(|body| analysis.spanning(body)));
        Guide {
            dots,
            shortest: Shortest::new(dots),
            first,
            follow,
            empty_before,
            ahead,
            units,
            common_corners: RefCell::default(),
        }
    }

    pub(super) fn first(&self, symbol: Symbol) -> Terminals {
        self.first[symbol.index()]
    }

    pub(super) fn follow(&self, symbol: Symbol) -> Terminals {
        self.follow[symbol.index()]
    }

    /// The terminals that can come next at `dot`.
    pub(super) fn ahead(&self, dot: Dot) -> Terminals {
        self.ahead[dot.index()]
    }

    /// The terminals before which `symbol` can be empty.
    pub(super) fn empty_before(&self, symbol: Symbol) -> Terminals {
        self.empty_before[symbol.index()]
    }

    /// The test whose rule has this dot, if it is one.
    pub(super) fn test_at(&self, dot: Dot) -> Option<Symbol> {
        let rule = &self.dots.grammar.rules[self.dots.grammar.locate(dot).0.index()];
        rule.guard.is_some().then_some(rule.head)
    }

    /// The terminals that the rule of this dot allows next: all, unless it is a test.
    pub(super) fn passing_test(&self, dot: Dot) -> Terminals {
        self.test_at(dot).map_or(Terminals::MAX, |test| self.empty_before(test))
    }

    /// The terminals of some lookaheads.
    pub(super) fn fold(&self, lookaheads: &BitSet) -> Terminals {
        fold(&self.dots.grammar.lookaheads.terminals_of(lookaheads))
    }

    /// The symbols that can begin both of two others, and can begin with one of `next`.
    ///
    /// A terminal that both can only read through unit rules stands for all that have the same such rules. That
    /// leaves a few of the hundreds of keywords that may be names in a large grammar.
    pub(super) fn common_corners(&self, awaited: [Symbol; 2], next: Terminals) -> Rc<[Symbol]> {
        let dots = self.dots;
        let find = || {
            let [one, other] = awaited.map(|symbol| dots.corners(symbol));
            let mut seen = FxHashSet::default();
            let is_new = |&symbol: &Symbol| {
                let is_within = |dot: &&Dot| [one, other].iter().any(|it| it[dots.head(**dot).index()]);
                let uses = dots.first_uses(symbol).iter().filter(is_within);
                dots.grammar.nonterminal(symbol).is_some()
                    || awaited.contains(&symbol)
                    || dots.grammar.lookaheads.numbering.has_tests
                    || uses.clone().any(|&dot| dots.before(dot).len() > 1 || dots.next(dot).is_some())
                    || seen.insert(uses.map(|&dot| dots.head(dot)).collect::<Vec<_>>())
            };
            let common = one.intersection(other);
            let common = common.ones().map(Symbol::from_index);
            common.filter(|&symbol| self.first(symbol) & next != 0).filter(is_new).collect()
        };
        self.common_corners.borrow_mut().entry((awaited, next)).or_insert_with(find).clone()
    }

    /// A symbol ranks no higher than any that it can span.
    pub(super) fn unit_rank(&self, symbol: Symbol) -> Option<usize> {
        Some(self.units.of[self.dots.grammar.nonterminal(symbol)?])
    }

    /// For each nonterminal that derives itself, a dot in a rule by which it does.
    pub(super) fn cycles(&self) -> impl Iterator<Item = Dot> {
        self.dots.symbols().filter_map(|symbol| {
            let leads_back = |&part: &Symbol| self.unit_rank(part) == self.unit_rank(symbol);
            self.dots
                .rules_of(symbol)
                .find(|&rule| self.dots.analysis.spanning(self.dots.after(rule)).iter().any(leads_back))
        })
    }
}

fn bit(terminal: usize) -> Terminals {
    1 << (terminal % Terminals::BITS as usize)
}

fn fold(terminals: &BitSet) -> Terminals {
    terminals.ones().fold(0, |bits, terminal| bits | bit(terminal))
}
