//! What each nonterminal can derive, begin with, be followed by and predict.

use earley_runtime::tables::{Dot, Symbol};

use super::{
    graph::{self, Components},
    numbered::{Numbered, Rule},
};
use crate::bits::BitSet;

/// Every list, and every single set, is indexed by nonterminal.
pub(crate) struct Analysis<'a> {
    grammar: &'a Numbered<'a>,
    nullable: BitSet,
    pub(crate) first: Vec<BitSet>,
    pub(crate) follow: Vec<BitSet>,
    /// Itself, and the nonterminals that can begin it, also after empty parts.
    pub(crate) predicts: Vec<BitSet>,
    /// It can derive itself over the same text.
    pub(crate) cyclic: BitSet,
    /// It can end itself, with only parts after that which are always empty.
    pub(crate) right_recursive: BitSet,
    /// It can be the empty part that hides a left recursion.
    pub(crate) hides_recursion: BitSet,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(grammar: &'a Numbered<'a>) -> Self {
        let clause = |rule: &Rule| {
            let body: Option<Vec<usize>> = rule.body.iter().map(|&part| grammar.nonterminal(part)).collect();
            Some((grammar.head(rule), body?))
        };
        let clauses: Vec<_> = grammar.rules.iter().filter_map(clause).collect();
        let nullable = graph::provable(grammar.nonterminals, &clauses);
        let mut analysis = Analysis {
            grammar,
            nullable: (0..grammar.nonterminals).filter(|&it| nullable[it]).collect(),
            first: Vec::new(),
            follow: Vec::new(),
            predicts: Vec::new(),
            cyclic: BitSet::new(),
            right_recursive: BitSet::new(),
            hides_recursion: BitSet::new(),
        };
        let beginnings = analysis.edges(|body| analysis.leading(body));
        analysis.first = analysis.first_sets(&beginnings);
        analysis.follow = analysis.follow_sets();
        analysis.predicts = closure(&beginnings);
        analysis.cyclic = on_cycles(&analysis.edges(|body| analysis.spanning(body)));
        analysis.right_recursive = on_cycles(&analysis.edges(|body| analysis.ending(body)));
        analysis.hides_recursion = analysis.hiders(&beginnings);
        analysis
    }

    pub(crate) fn is_nullable(&self, symbol: Symbol) -> bool {
        self.grammar.nonterminal(symbol).is_some_and(|nonterminal| self.nullable[nonterminal])
    }

    /// Whether it derives the empty text and no other.
    pub(crate) fn is_always_empty(&self, symbol: Symbol) -> bool {
        self.grammar.nonterminal(symbol).is_some_and(|it| self.nullable[it] && self.first[it].is_clear())
    }

    /// The parts that have only nullable parts before them.
    pub(crate) fn leading<'b>(&self, body: &'b [Symbol]) -> &'b [Symbol] {
        &body[..body.iter().position(|&part| !self.is_nullable(part)).map_or(body.len(), |at| at + 1)]
    }

    /// Adds the terminals that can begin `parts`, and says whether all of them can be empty.
    pub(crate) fn add_first(&self, parts: &[Symbol], set: &mut BitSet) -> bool {
        for &part in parts {
            match self.grammar.nonterminal(part) {
                Some(nonterminal) => set.union_with(&self.first[nonterminal]),
                None => set.insert(part.index()),
            }
            if !self.is_nullable(part) {
                return false;
            }
        }
        true
    }

    /// The terminals that can come next at a dot: FIRST of the rest, and FOLLOW if that can be empty.
    pub(crate) fn ahead(&self, dot: Dot) -> BitSet {
        let (rule, passed) = self.grammar.locate(dot);
        let rule = &self.grammar.rules[rule.index()];
        let mut set = self.no_terminals();
        if self.add_first(&rule.body[passed..], &mut set) {
            set.union_with(&self.follow[self.grammar.head(rule)]);
        }
        set
    }

    /// For each terminal, the terminals that can come after it.
    pub(crate) fn after_terminals(&self) -> impl Iterator<Item = BitSet> {
        let mut dots = vec![Vec::new(); self.grammar.terminals];
        for rule in &self.grammar.rules {
            for (at, part) in
                rule.body.iter().enumerate().filter(|(_, part)| part.index() < self.grammar.terminals)
            {
                dots[part.index()].push(rule.dot(at + 1));
            }
        }
        dots.into_iter().map(|dots| {
            let mut set = self.no_terminals();
            dots.into_iter().for_each(|dot| set.union_with(&self.ahead(dot)));
            set
        })
    }

    /// About how many nodes a tree of the empty text can have. A few rules can make one vast.
    pub(crate) fn largest_empty_tree(&self) -> usize {
        let is_empty = |body: &[Symbol]| body.iter().all(|&part| self.is_nullable(part));
        let order = Components::new(&self.edges(|body| if is_empty(body) { body } else { &[] })).of;
        let mut rules: Vec<_> = self.grammar.rules.iter().filter(|rule| is_empty(&rule.body)).collect();
        rules.sort_by_key(|rule| order[self.grammar.head(rule)]);
        let mut sizes = vec![0; self.grammar.nonterminals];
        for rule in rules {
            let parts = rule.body.iter().filter_map(|&part| self.grammar.nonterminal(part));
            let size = parts.map(|part| sizes[part]).fold(1, usize::saturating_add);
            let head = self.grammar.head(rule);
            sizes[head] = size.max(sizes[head]);
        }
        sizes.into_iter().max().unwrap_or(0)
    }

    pub(crate) fn no_terminals(&self) -> BitSet {
        BitSet::with_capacity(self.grammar.terminals)
    }

    /// The graph with an edge from each rule's head to the nonterminals among the `chosen` parts.
    pub(crate) fn edges(&self, chosen: impl Fn(&'a [Symbol]) -> &'a [Symbol]) -> Vec<Vec<usize>> {
        let mut edges = vec![Vec::new(); self.grammar.nonterminals];
        for rule in &self.grammar.rules {
            let parts = chosen(&rule.body).iter();
            edges[self.grammar.head(rule)].extend(parts.filter_map(|&part| self.grammar.nonterminal(part)));
        }
        edges
    }

    /// The parts that can span all of the body, the others being empty.
    pub(crate) fn spanning<'b>(&self, body: &'b [Symbol]) -> &'b [Symbol] {
        let mut solid = (0..body.len()).filter(|&at| !self.is_nullable(body[at]));
        match (solid.next(), solid.next()) {
            (None, _) => body,
            (Some(only), None) => &body[only..=only],
            (Some(_), Some(_)) => &[],
        }
    }

    /// The last part that can hold text.
    fn ending<'b>(&self, body: &'b [Symbol]) -> &'b [Symbol] {
        body.iter().rposition(|&part| !self.is_always_empty(part)).map_or(&[], |at| &body[at..=at])
    }

    fn first_sets(&self, beginnings: &[Vec<usize>]) -> Vec<BitSet> {
        let mut first = vec![self.no_terminals(); self.grammar.nonterminals];
        for rule in &self.grammar.rules {
            if let Some(part) =
                self.leading(&rule.body).last().filter(|part| part.index() < self.grammar.terminals)
            {
                first[self.grammar.head(rule)].insert(part.index());
            }
        }
        graph::close(beginnings, &mut first);
        first
    }

    fn follow_sets(&self) -> Vec<BitSet> {
        let mut follow = vec![self.no_terminals(); self.grammar.nonterminals];
        let mut ends = vec![Vec::new(); self.grammar.nonterminals];
        for rule in &self.grammar.rules {
            for (at, &part) in rule.body.iter().enumerate() {
                if let Some(part) = self.grammar.nonterminal(part)
                    && self.add_first(&rule.body[at + 1..], &mut follow[part])
                {
                    ends[part].push(self.grammar.head(rule));
                }
            }
        }
        graph::close(&ends, &mut follow);
        follow
    }

    fn hiders(&self, beginnings: &[Vec<usize>]) -> BitSet {
        let components = Components::new(beginnings);
        let mut hiders = Vec::new();
        for rule in &self.grammar.rules {
            let leading: Vec<usize> =
                self.leading(&rule.body).iter().filter_map(|&part| self.grammar.nonterminal(part)).collect();
            let recursion = leading
                .iter()
                .rposition(|&part| components.of[part] == components.of[self.grammar.head(rule)]);
            hiders.extend(&leading[..recursion.unwrap_or(0)]);
        }
        graph::reachable(beginnings, hiders)
    }
}

/// For each vertex, itself and all that it has a path to.
pub(crate) fn closure(graph: &[Vec<usize>]) -> Vec<BitSet> {
    let mut sets = vec![BitSet::with_capacity(graph.len()); graph.len()];
    sets.iter_mut().enumerate().for_each(|(vertex, set)| set.insert(vertex));
    graph::close(graph, &mut sets);
    sets
}

fn on_cycles(graph: &[Vec<usize>]) -> BitSet {
    let components = Components::new(graph);
    (0..graph.len()).filter(|&vertex| components.on_cycle(graph, vertex)).collect()
}
