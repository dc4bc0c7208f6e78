//! Writes the tables of the general loop: dotted items, symbols, rules and the sets that they share.

use std::borrow::Cow;

use earley_runtime::tables::{ABSENT, Dot, Lookahead, Symbol, Traits};
use rustc_hash::FxHashMap;

use super::{
    Options,
    analysis::{self, Analysis},
    conditions,
    empties::Empties,
    levels::{self, Climb},
    numbered::Numbered,
};
use crate::{
    bits::BitSet,
    cfg::{Choice, Role},
    lexer::Lexer,
    writer::{DistinctRows, Writer, narrow},
};

/// The names of the built-in terminals, in the order of their numbers.
const BUILT_IN_NAMES: [&str; Symbol::BUILT_IN] =
    ["end of input", "start of input", "an unknown token", "unreadable text", "nothing"];

pub(super) fn write(
    grammar: &Numbered<'_>,
    analysis: &Analysis<'_>,
    lexer: &mut Lexer,
    options: Options,
    writer: &mut Writer,
) {
    let empties = Empties::new(grammar, analysis);
    let climbs = if options.folding { levels::climbs(grammar, analysis) } else { FxHashMap::default() };
    let (lookaheads, predicts) = Default::default();
    let predicted = unconditional_predictions(grammar, analysis, &empties);
    let mut items = Items { grammar, analysis, empties, predicted, climbs, lookaheads, predicts };
    let dots = items.dots();
    let mut nullable = BitSet::with_capacity(grammar.symbols());
    nullable
        .extend((0..grammar.symbols()).filter(|&symbol| analysis.is_nullable(Symbol::from_index(symbol))));

    writer.number(grammar.terminals);
    writer.number(grammar.symbol(grammar.starts().start).index());
    writer.records(&dots);
    writer.bit_rows(grammar.dots(), [&items.rule_ends()]);
    writer.records(&items.climbs());
    writer.lists(&items.starts(&dots));
    writer.records(&items.symbols(options.leo));
    let followers = analysis.after_terminals();
    let mode = |followers: &BitSet| lexer.mode(&grammar.lookaheads.competitors(followers.clone())).0;
    writer.words(&followers.iter().map(mode).collect::<Vec<_>>());
    writer.strings(&items.symbol_names());
    writer.records(&items.rules());
    writer.strings(
        &grammar.source.cfg.rules.iter().map(|rule| rule.name.as_deref().unwrap_or("")).collect::<Vec<_>>(),
    );
    writer.bit_rows(grammar.symbols(), [&nullable]);
    writer.bit_rows(grammar.lookaheads.numbering.width(), items.lookaheads.in_order());
    writer.bit_rows(grammar.nonterminals, items.predicts.in_order());
    writer.records(&items.empties.packs);
    conditions::write(grammar, analysis, &items.empties, &followers, writer);
}

/// For each nonterminal, those that it predicts without passing a test or a fallback.
fn unconditional_predictions<'a>(
    grammar: &Numbered<'_>,
    analysis: &'a Analysis<'_>,
    empties: &Empties,
) -> Cow<'a, [BitSet]> {
    if !grammar.lookaheads.numbering.has_tests {
        return Cow::Borrowed(&analysis.predicts);
    }
    let mut edges = vec![Vec::new(); grammar.nonterminals];
    for rule in &grammar.rules {
        for (at, &part) in analysis.leading(&rule.body).iter().enumerate() {
            if !empties.before_dot[rule.dot(at).index()].is_conditional() {
                edges[grammar.head(rule)].extend(grammar.nonterminal(part));
            }
        }
    }
    Cow::Owned(analysis::closure(&edges))
}

struct Items<'a> {
    grammar: &'a Numbered<'a>,
    analysis: &'a Analysis<'a>,
    empties: Empties,
    predicted: Cow<'a, [BitSet]>,
    climbs: FxHashMap<Symbol, Climb>,
    lookaheads: DistinctRows,
    predicts: DistinctRows,
}

impl Items<'_> {
    fn lookahead(&mut self, mut set: BitSet) -> u32 {
        set.insert(Lookahead::ANY.index());
        self.lookaheads.number(set)
    }

    /// `[next, head, ahead, rule]`. No item has the first dot of a rule, so that needs no lookahead.
    fn dots(&mut self) -> Vec<[u32; 4]> {
        let grammar = self.grammar;
        let mut dots = Vec::with_capacity(grammar.dots());
        for (id, rule) in grammar.rules.iter().enumerate() {
            for passed in 0..=rule.body.len() {
                let next = rule.body.get(passed).map_or(ABSENT, |next| next.0);
                let ahead = if passed == 0 {
                    ABSENT
                } else {
                    self.lookahead(self.analysis.lookaheads_at(rule.dot(passed)))
                };
                dots.push([next, rule.head.0, ahead, narrow(id)]);
            }
        }
        dots
    }

    /// The dots that have only parts after them that are always empty.
    fn rule_ends(&self) -> BitSet {
        let mut ends = BitSet::with_capacity(self.grammar.dots());
        for rule in &self.grammar.rules {
            let solid = rule.body.iter().rposition(|&part| !self.analysis.is_always_empty(part));
            ends.extend(
                (solid.map_or(0, |at| at + 1)..=rule.body.len()).map(|passed| rule.dot(passed).index()),
            );
        }
        ends
    }

    /// For each rule, `[dot of the level above, tokens that stop a climb to it]`.
    fn climbs(&mut self) -> Vec<[u32; 2]> {
        let mut climbs = vec![[ABSENT; 2]; self.grammar.rules.len()];
        for symbol in (0..self.grammar.symbols()).map(Symbol::from_index) {
            if let Some(Climb { dot, above, stops }) = self.climbs.get(&symbol).cloned() {
                climbs[self.grammar.locate(dot).0.index()] = [above.0, self.lookahead(stops)];
            }
        }
        climbs
    }

    /// For each symbol, `[ahead, nonterminal, dot, empty prefix]` of the rules that it can begin.
    fn starts(&self, dots: &[[u32; 4]]) -> Vec<Vec<[u32; 4]>> {
        let mut starts = vec![Vec::new(); self.grammar.symbols()];
        for rule in &self.grammar.rules {
            for (at, part) in self.analysis.leading(&rule.body).iter().enumerate() {
                let dot: Dot = rule.dot(at + 1);
                let [_, _, ahead, _] = dots[dot.index()];
                let prefix = self.empties.before_dot[rule.dot(at).index()];
                starts[part.index()].push([ahead, narrow(self.grammar.head(rule)), dot.0, prefix.0]);
            }
        }
        starts.iter_mut().for_each(|list| list.sort_unstable());
        starts
    }

    /// `[first, predicts, empty node, traits, action, stack, source]`.
    fn symbols(&mut self, leo: bool) -> Vec<[u32; 7]> {
        let terminals = (0..self.grammar.terminals).map(|index| self.terminal(Symbol::from_index(index)));
        let mut symbols: Vec<_> = terminals.collect();
        symbols.extend((0..self.grammar.nonterminals).map(|index| self.nonterminal(index, leo)));
        symbols
    }

    fn terminal(&mut self, symbol: Symbol) -> [u32; 7] {
        let source = self.grammar.terminal(symbol);
        let action = source.and_then(|it| it.action).map_or(ABSENT, |action| action.0);
        let stack = source.and_then(|it| it.stack).map_or(ABSENT, |stack| stack.0);
        let first = self.grammar.lookaheads.numbering.has_tests.then(|| {
            let mut first = BitSet::new();
            self.analysis.add_first(&[symbol], &mut first);
            self.lookahead(first)
        });
        [first.unwrap_or(ABSENT), ABSENT, ABSENT, 0, action, stack, ABSENT]
    }

    fn nonterminal(&mut self, index: usize, leo: bool) -> [u32; 7] {
        let analysis = self.analysis;
        let source = self.grammar.source.cfg.nonterminals.get(index);
        let (role, choice) = source.map_or((Role::Item, Choice::Unsettled), |it| (it.role, it.choice));
        let traits = [
            (Traits::HELPER, role != Role::Item),
            (Traits::REPEAT, role == Role::Repeat),
            (Traits::ORDERED, choice == Choice::Ordered),
            (Traits::MERGED, matches!(choice, Choice::Merge(_))),
            (Traits::CYCLIC, analysis.cyclic[index]),
            (Traits::LEO, leo && analysis.right_recursive[index] && !analysis.cyclic[index]),
            (Traits::CLIMBS, self.climbs.contains_key(&self.grammar.symbol(index))),
        ];
        [
            self.lookahead(analysis.first[index].clone()),
            self.predicts.number(self.predicted[index].clone()),
            self.empties.of_nonterminal[index].0,
            traits.iter().filter(|(_, holds)| *holds).map(|(bit, _)| bit.0).sum(),
            if let Choice::Merge(action) = choice { action.0 } else { ABSENT },
            source.and_then(|it| it.stack).map_or(ABSENT, |stack| stack.0),
            self.grammar.source.nonterminal_sources.get(index).map_or(ABSENT, |source| source.0),
        ]
    }

    fn symbol_names(&self) -> Vec<&str> {
        let cfg = &self.grammar.source.cfg;
        let entries = cfg.entries.iter().map(|entry| &cfg.nonterminals[entry.index()]);
        let nonterminals = cfg.nonterminals.iter().chain(entries).map(|it| it.name.as_str());
        BUILT_IN_NAMES
            .into_iter()
            .chain(cfg.terminals.iter().map(|it| it.name.as_str()))
            .chain(nonterminals)
            .collect()
    }

    /// `[first dot, parts, action, source, low and high half of the weight]`.
    fn rules(&self) -> Vec<[u32; 6]> {
        let source = self.grammar.source;
        let rules = self.grammar.rules.iter().enumerate().map(|(index, rule)| {
            let weight = source.cfg.rules.get(index).map_or(1.0, |it| it.weight).to_bits();
            [
                rule.dot(0).0,
                narrow(rule.body.len()),
                rule.action.map_or(ABSENT, |action| action.0),
                source.rule_sources.get(index).copied().flatten().map_or(ABSENT, narrow),
                weight as u32,
                (weight >> 32) as u32,
            ]
        });
        rules.collect()
    }
}
