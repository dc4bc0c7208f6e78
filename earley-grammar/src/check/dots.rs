//! A compiled grammar as dotted items, with the look-ups that a search through it needs.
//!
//! Whatever would take quadratic time for the whole grammar is worked out for one symbol at a time, on demand.

use std::cell::OnceCell;

use earley_runtime::tables::{Dot, Symbol};

use crate::{
    bits::BitSet,
    tables::{analysis::Analysis, numbered::Numbered},
};

/// Lists are by dot or by symbol.
pub(super) struct Dots<'a> {
    pub(super) grammar: &'a Numbered<'a>,
    pub(super) analysis: &'a Analysis<'a>,
    places: Vec<Place<'a>>,
    uses: Vec<Vec<Dot>>,
    first_uses: Vec<Vec<Dot>>,
    corners: Vec<OnceCell<BitSet>>,
    left_neighbours: Vec<OnceCell<BitSet>>,
}

struct Place<'a> {
    head: Symbol,
    before: &'a [Symbol],
    after: &'a [Symbol],
    next: Option<Symbol>,
}

impl<'a> Dots<'a> {
    pub(super) fn new(grammar: &'a Numbered<'a>, analysis: &'a Analysis<'a>) -> Self {
        let mut places = Vec::with_capacity(grammar.dots());
        let mut uses = vec![Vec::new(); grammar.symbols()];
        let mut first_uses = uses.clone();
        for rule in &grammar.rules {
            places.extend((0..=rule.body.len()).map(|passed| {
                let (before, after) = rule.body.split_at(passed);
                Place { head: rule.head, before, after, next: after.first().copied() }
            }));
            for (passed, part) in (1..).zip(&rule.body) {
                uses[part.index()].push(rule.dot(passed));
            }
            for (passed, part) in (1..).zip(analysis.leading(&rule.body)) {
                first_uses[part.index()].push(rule.dot(passed));
            }
        }
        let unknown = vec![OnceCell::new(); grammar.symbols()];
        Dots {
            grammar,
            analysis,
            places,
            uses,
            first_uses,
            corners: unknown.clone(),
            left_neighbours: unknown,
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Dot> + use<> {
        (0..self.places.len()).map(Dot::from_index)
    }

    pub(super) fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.uses.len()).map(Symbol::from_index)
    }

    pub(super) fn head(&self, dot: Dot) -> Symbol {
        self.places[dot.index()].head
    }

    pub(super) fn before(&self, dot: Dot) -> &'a [Symbol] {
        self.places[dot.index()].before
    }

    pub(super) fn after(&self, dot: Dot) -> &'a [Symbol] {
        self.places[dot.index()].after
    }

    pub(super) fn next(&self, dot: Dot) -> Option<Symbol> {
        self.places[dot.index()].next
    }

    /// The index of the dot's rule in the source, unless it only joins precedence levels or starts a parse.
    pub(super) fn source(&self, dot: Dot) -> Option<usize> {
        *self.grammar.source.rule_sources.get(self.grammar.locate(dot).0.index())?
    }

    /// The first dot of each rule of `symbol`.
    pub(super) fn rules_of(&self, symbol: Symbol) -> impl Iterator<Item = Dot> {
        let rules = self.grammar.nonterminal(symbol).into_iter().flat_map(|it| &self.grammar.rules_of[it]);
        rules.map(|rule| self.grammar.rules[rule.index()].dot(0))
    }

    /// The dots just after `symbol`.
    pub(super) fn uses(&self, symbol: Symbol) -> &[Dot] {
        &self.uses[symbol.index()]
    }

    /// The dots just after `symbol`, where all before it can be empty.
    pub(super) fn first_uses(&self, symbol: Symbol) -> &[Dot] {
        &self.first_uses[symbol.index()]
    }

    /// Whether a rule can end at `dot`, with all after it empty.
    pub(super) fn can_end(&self, dot: Dot) -> bool {
        self.after(dot).iter().all(|&part| self.analysis.is_nullable(part))
    }

    /// `symbol`, and the terminals and nonterminals that can begin it.
    pub(super) fn corners(&self, symbol: Symbol) -> &BitSet {
        self.corners[symbol.index()].get_or_init(|| {
            let mut corners = BitSet::with_capacity(self.uses.len());
            corners.insert(symbol.index());
            if let Some(nonterminal) = self.grammar.nonterminal(symbol) {
                corners
                    .extend(self.grammar.lookaheads.terminals_of(&self.analysis.first[nonterminal]).ones());
                corners.extend(
                    self.analysis.predicts[nonterminal].ones().map(|it| self.grammar.symbol(it).index()),
                );
            }
            corners
        })
    }

    /// The symbols that can stand just before `symbol` on a parser's stack.
    pub(super) fn left_neighbours(&self, symbol: Symbol) -> &BitSet {
        self.left_neighbours[symbol.index()].get_or_init(|| {
            let mut neighbours = BitSet::with_capacity(self.uses.len());
            let mut seen = neighbours.clone();
            let mut pending = vec![symbol];
            while let Some(symbol) = pending.pop() {
                for &dot in self.uses(symbol) {
                    match self.before(dot) {
                        [.., neighbour, _] => neighbours.insert(neighbour.index()),
                        _ if seen.put(self.head(dot).index()) => {}
                        _ => pending.push(self.head(dot)),
                    }
                }
            }
            neighbours
        })
    }
}

/// The dot one part further on.
pub(super) fn advanced(dot: Dot) -> Dot {
    Dot(dot.0 + 1)
}
