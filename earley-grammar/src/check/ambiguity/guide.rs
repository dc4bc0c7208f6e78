//! What steers the search: lookaheads that rule a move out, and lengths that put moves in order.

use earley_runtime::tables::{Dot, Symbol};

use super::shortest::Shortest;
use crate::{bits::BitSet, check::dots::Dots, tables::graph::Components};

/// A set of terminals, folded into one number. Sets that share a terminal share a bit.
pub(super) type Lookahead = u128;

pub(super) struct Guide<'a> {
    pub(super) dots: &'a Dots<'a>,
    pub(super) shortest: Shortest<'a>,
    /// By symbol.
    first: Vec<Lookahead>,
    follow: Vec<Lookahead>,
    /// By dot.
    ahead: Vec<Lookahead>,
    /// Of the graph that leads from a nonterminal to those that can span all of it.
    units: Components,
}

impl<'a> Guide<'a> {
    pub(super) fn new(dots: &'a Dots<'a>) -> Self {
        let (grammar, analysis) = (dots.grammar, dots.analysis);
        let terminals = (0..grammar.terminals).map(bit);
        let fold = |set| fold(&grammar.lookaheads.terminals_of(set));
        let first: Vec<_> = terminals.clone().chain(analysis.first.iter().map(fold)).collect();
        let follow: Vec<_> =
            terminals.map(|_| Lookahead::MAX).chain(analysis.follow.iter().map(fold)).collect();
        let mut ahead = vec![0; grammar.dots()];
        for dot in (0..grammar.dots()).rev().map(Dot::from_index) {
            ahead[dot.index()] = match dots.next(dot) {
                None => follow[dots.head(dot).index()],
                Some(next) if analysis.is_nullable(next) => first[next.index()] | ahead[dot.index() + 1],
                Some(next) => first[next.index()],
            };
        }
        let units = Components::new(&analysis.edges(|body| analysis.spanning(body)));
        Guide { dots, shortest: Shortest::new(dots), first, follow, ahead, units }
    }

    pub(super) fn first(&self, symbol: Symbol) -> Lookahead {
        self.first[symbol.index()]
    }

    pub(super) fn follow(&self, symbol: Symbol) -> Lookahead {
        self.follow[symbol.index()]
    }

    /// The terminals that can come next at `dot`.
    pub(super) fn ahead(&self, dot: Dot) -> Lookahead {
        self.ahead[dot.index()]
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

fn bit(terminal: usize) -> Lookahead {
    1 << (terminal % Lookahead::BITS as usize)
}

fn fold(terminals: &BitSet) -> Lookahead {
    terminals.ones().fold(0, |bits, terminal| bits | bit(terminal))
}
