//! What each nonterminal can derive, begin with, be followed by and predict.
//!
//! FIRST and FOLLOW are sets of lookaheads, which without tests and fallbacks are the terminals. With them, a
//! symbol may be nullable before some lookaheads only, and lets only those through.

use earley_runtime::tables::{Dot, Lookahead, Symbol};

use super::{
    conditions::{self, Class},
    graph::{self, Components},
    lookaheads::forbidden_literals,
    numbered::Numbered,
};
use crate::bits::BitSet;

/// Every list but `classes`, and every single set, is indexed by nonterminal.
pub(crate) struct Analysis<'a> {
    grammar: &'a Numbered<'a>,
    /// The lookaheads, sorted by which tests and fallbacks apply before them.
    pub(crate) classes: Vec<Class>,
    /// The tests and fallbacks in its empty derivations, by rule.
    pub(crate) conditions_beneath: Vec<BitSet>,
    /// If there are any: the lookaheads before which it is nullable.
    nullable_before: Vec<Option<BitSet>>,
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

/// The lookaheads before which some parts can all be empty. `None` stands for all lookaheads.
type Filter = Option<BitSet>;

/// Constraints "this nonterminal's set includes that one's", some of them only within a filter.
struct Inclusions {
    whole: Vec<Vec<usize>>,
    filtered: Vec<(usize, usize, BitSet)>,
}

impl Inclusions {
    fn new(nonterminals: usize) -> Inclusions {
        Inclusions { whole: vec![Vec::new(); nonterminals], filtered: Vec::new() }
    }

    fn add(&mut self, outer: usize, inner: usize, filter: Filter) {
        match filter {
            None => self.whole[outer].push(inner),
            Some(filter) => self.filtered.push((outer, inner, filter)),
        }
    }

    /// Grows the sets until all constraints hold. It takes a pass for each filter on a path.
    fn solve(&self, mut sets: Vec<BitSet>) -> Vec<BitSet> {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            graph::close(&self.whole, &mut sets);
            for (outer, inner, filter) in &self.filtered {
                let passed = sets[*inner].intersection(filter);
                has_grown |= sets[*outer].absorb(&passed);
            }
        }
        sets
    }
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(grammar: &'a Numbered<'a>) -> Self {
        let mut analysis = Analysis {
            grammar,
            classes: conditions::classes(grammar),
            conditions_beneath: Vec::new(),
            nullable_before: Vec::new(),
            first: Vec::new(),
            follow: Vec::new(),
            predicts: Vec::new(),
            cyclic: BitSet::new(),
            right_recursive: BitSet::new(),
            hides_recursion: BitSet::new(),
        };
        analysis.conditions_beneath = analysis.find_conditions_beneath();
        analysis.nullable_before =
            (0..grammar.nonterminals).map(|it| analysis.find_nullable_before(it)).collect();
        let beginnings = analysis.edges(|body| analysis.leading(body));
        analysis.first = analysis.first_sets();
        analysis.follow = analysis.follow_sets();
        analysis.predicts = closure(&beginnings);
        analysis.cyclic = on_cycles(&analysis.edges(|body| analysis.spanning(body)));
        analysis.right_recursive = on_cycles(&analysis.edges(|body| analysis.ending(body)));
        analysis.hides_recursion = analysis.hiders(&beginnings);
        analysis
    }

    /// Whether it can be empty, at least where all tests hold and fallbacks are allowed.
    pub(crate) fn is_nullable(&self, symbol: Symbol) -> bool {
        self.grammar.nonterminal(symbol).is_some_and(|it| self.classes[0].nullable.contains(it))
    }

    /// If a symbol's empty derivations hold a test or a fallback: the lookaheads before which it has one.
    pub(crate) fn nullable_before(&self, symbol: Symbol) -> Option<&BitSet> {
        self.nullable_before[self.grammar.nonterminal(symbol)?].as_ref()
    }

    /// Whether it derives the empty text, in the same ways before any lookahead, and no other text.
    pub(crate) fn is_always_empty(&self, symbol: Symbol) -> bool {
        self.is_nullable(symbol)
            && self.nullable_before(symbol).is_none()
            && self.first[symbol.index() - self.grammar.terminals].is_clear()
    }

    /// The parts that have only nullable parts before them.
    pub(crate) fn leading<'b>(&self, body: &'b [Symbol]) -> &'b [Symbol] {
        &body[..body.iter().position(|&part| !self.is_nullable(part)).map_or(body.len(), |at| at + 1)]
    }

    /// Adds the lookaheads that can begin `parts`. If all of those are nullable, says before which lookaheads.
    pub(crate) fn add_first(&self, parts: &[Symbol], set: &mut BitSet) -> Option<Filter> {
        let mut filter = None;
        for &part in parts {
            match self.grammar.nonterminal(part) {
                Some(nonterminal) => add_filtered(set, &self.first[nonterminal], &filter),
                None => self.add_terminal(set, part, &filter),
            }
            filter = self.filter_past(part, filter)?;
        }
        Some(filter)
    }

    /// The lookaheads that can come next at a dot: FIRST of the rest, and FOLLOW if that can be empty.
    pub(crate) fn lookaheads_at(&self, dot: Dot) -> BitSet {
        let (rule, passed) = self.grammar.locate(dot);
        let rule = &self.grammar.rules[rule.index()];
        let mut set = self.no_terminals();
        if let Some(filter) = self.add_first(&rule.body[passed..], &mut set) {
            add_filtered(&mut set, &self.follow[self.grammar.head(rule)], &filter);
        }
        set
    }

    /// The terminals that can come next at a dot.
    pub(crate) fn ahead(&self, dot: Dot) -> BitSet {
        self.grammar.lookaheads.terminals_of(&self.lookaheads_at(dot))
    }

    /// For each terminal, the terminals that can come after it. After the first literal of a pair that a test
    /// looks for, those include the second, and what can follow the literal as a soft keyword's token.
    pub(crate) fn after_terminals(&self) -> Vec<BitSet> {
        let lookaheads = &self.grammar.lookaheads;
        let mut after = vec![self.no_terminals(); self.grammar.terminals];
        for rule in &self.grammar.rules {
            for (at, part) in rule.body.iter().enumerate() {
                if let Some(set) = after.get_mut(part.index()) {
                    set.union_with(&self.lookaheads_at(rule.dot(at + 1)));
                }
            }
        }
        let mut after: Vec<BitSet> = after.iter().map(|set| lookaheads.terminals_of(set)).collect();
        for variant in &lookaheads.variants {
            if let Some((second, _)) = variant.second {
                let mut followers = after[variant.terminal.index()].clone();
                followers.insert(second.index());
                after[variant.literal.index()].union_with(&followers);
            }
        }
        after
    }

    /// About how many nodes a tree of the empty text can have. A few rules can make one vast.
    pub(crate) fn largest_empty_tree(&self) -> usize {
        let order = Components::new(&self.edges(|body| self.empty_parts(body))).of;
        let mut rules: Vec<_> =
            self.grammar.rules.iter().filter(|rule| self.are_nullable(&rule.body)).collect();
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

    /// The last part that is not always empty.
    fn ending<'b>(&self, body: &'b [Symbol]) -> &'b [Symbol] {
        body.iter().rposition(|&part| !self.is_always_empty(part)).map_or(&[], |at| &body[at..=at])
    }

    fn are_nullable(&self, parts: &[Symbol]) -> bool {
        parts.iter().all(|&part| self.is_nullable(part))
    }

    /// All parts if the body is nullable, and otherwise none.
    fn empty_parts<'b>(&self, body: &'b [Symbol]) -> &'b [Symbol] {
        if self.are_nullable(body) { body } else { &[] }
    }

    fn find_conditions_beneath(&self) -> Vec<BitSet> {
        let mut beneath = vec![BitSet::new(); self.grammar.nonterminals];
        if self.grammar.lookaheads.numbering.has_tests {
            for (id, rule) in self.grammar.rules.iter().enumerate().filter(|(_, rule)| rule.is_conditional())
            {
                beneath[self.grammar.head(rule)].insert(id);
            }
            graph::close(&self.edges(|body| self.empty_parts(body)), &mut beneath);
        }
        beneath
    }

    fn find_nullable_before(&self, nonterminal: usize) -> Filter {
        (!self.conditions_beneath[nonterminal].is_clear()).then(|| {
            let mut lookaheads = BitSet::new();
            for class in self.classes.iter().filter(|class| class.nullable.contains(nonterminal)) {
                lookaheads.union_with(&class.lookaheads);
            }
            lookaheads
        })
    }

    /// What is left of a filter after one more empty part, if the part is nullable.
    fn filter_past(&self, part: Symbol, filter: Filter) -> Option<Filter> {
        self.is_nullable(part).then(|| match (filter, self.nullable_before(part)) {
            (Some(filter), Some(own)) => Some(filter.intersection(own)),
            (filter, own) => filter.or_else(|| own.cloned()),
        })
    }

    /// Adds the lookaheads before which a terminal can be shifted.
    fn add_terminal(&self, set: &mut BitSet, terminal: Symbol, filter: &Filter) {
        let (lookaheads, numbering) = (&self.grammar.lookaheads, self.grammar.lookaheads.numbering);
        if !numbering.has_tests {
            return set.insert(terminal.index());
        }
        let given = lookaheads.of(terminal).map(Lookahead::from_index);
        let all = given.flat_map(|it| [it, numbering.with_fallbacks(it)]).chain([numbering.exempt(terminal)]);
        set.extend(all.map(Lookahead::index).filter(|&it| filter.as_ref().is_none_or(|filter| filter[it])));
    }

    fn first_sets(&self) -> Vec<BitSet> {
        let (grammar, numbering) = (self.grammar, self.grammar.lookaheads.numbering);
        let mut first = vec![self.no_terminals(); grammar.nonterminals];
        let mut inclusions = Inclusions::new(grammar.nonterminals);
        for rule in &grammar.rules {
            let mut filter = None;
            for &part in self.leading(&rule.body) {
                match grammar.nonterminal(part) {
                    Some(nonterminal) => inclusions.add(grammar.head(rule), nonterminal, filter.clone()),
                    None => self.add_terminal(&mut first[grammar.head(rule)], part, &filter),
                }
                filter = self.filter_past(part, filter).flatten();
            }
        }
        for rule in &grammar.source.cfg.rules {
            let literals = rule.test.iter().flat_map(|test| forbidden_literals(&grammar.source.cfg, test));
            let lookaheads = literals.flat_map(|literal| grammar.lookaheads.of(literal));
            first[rule.head.index()]
                .extend(lookaheads.map(|it| numbering.forbidden(Lookahead::from_index(it)).index()));
        }
        inclusions.solve(first)
    }

    fn follow_sets(&self) -> Vec<BitSet> {
        let mut follow = vec![self.no_terminals(); self.grammar.nonterminals];
        let mut inclusions = Inclusions::new(self.grammar.nonterminals);
        for rule in &self.grammar.rules {
            for (at, &part) in rule.body.iter().enumerate() {
                if let Some(part) = self.grammar.nonterminal(part)
                    && let Some(filter) = self.add_first(&rule.body[at + 1..], &mut follow[part])
                {
                    inclusions.add(part, self.grammar.head(rule), filter);
                }
            }
        }
        inclusions.solve(follow)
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

fn add_filtered(set: &mut BitSet, added: &BitSet, filter: &Filter) {
    match filter {
        None => set.union_with(added),
        Some(filter) => set.union_with(&added.intersection(filter)),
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
