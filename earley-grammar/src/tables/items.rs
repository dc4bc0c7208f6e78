//! Writes the tables of the full loop: dotted items, symbols, rules and the sets that they share.

use earley_runtime::tables::{ABSENT, Dot, Symbol, Traits};
use rustc_hash::FxHashMap;

use super::{
    Options,
    analysis::Analysis,
    empties::Empties,
    levels::{self, Climb},
    numbered::Numbered,
    writer::{Writer, narrow},
};
use crate::{
    bits::BitSet,
    cfg::{Choice, Role},
    lexer::Lexer,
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
    let mut items = Items { grammar, analysis, empties, climbs, lookaheads, predicts };
    let dots = items.dots();
    let mut nullable = BitSet::with_capacity(grammar.symbols());
    nullable
        .extend((0..grammar.symbols()).filter(|&symbol| analysis.is_nullable(Symbol::from_index(symbol))));

    writer.number(grammar.terminals);
    writer.number(grammar.symbol(grammar.starts().start).index());
    writer.records(&dots);
    writer.records(&items.dot_shapes());
    writer.lists(&items.starts(&dots));
    writer.records(&items.symbols(options.leo));
    writer.words(&analysis.after_terminals().map(|set| lexer.mode(&set).0).collect::<Vec<_>>());
    writer.strings(&items.symbol_names());
    writer.records(&items.rules());
    writer.strings(
        &grammar.source.cfg.rules.iter().map(|rule| rule.name.as_deref().unwrap_or("")).collect::<Vec<_>>(),
    );
    writer.bit_rows(grammar.symbols(), [&nullable]);
    writer.bit_rows(grammar.terminals, items.lookaheads.in_order());
    writer.bit_rows(grammar.nonterminals, items.predicts.in_order());
    writer.records(&items.empties.packs);
}

struct Items<'a> {
    grammar: &'a Numbered<'a>,
    analysis: &'a Analysis<'a>,
    empties: Empties,
    climbs: FxHashMap<Symbol, Climb>,
    lookaheads: Rows,
    predicts: Rows,
}

impl Items<'_> {
    fn lookahead(&mut self, mut terminals: BitSet) -> u32 {
        terminals.insert(Symbol::NOTHING.index());
        self.lookaheads.number(terminals)
    }

    /// `[next, head, ahead, rule]`. No item has the first dot of a rule, so that needs no lookahead.
    fn dots(&mut self) -> Vec<[u32; 4]> {
        let grammar = self.grammar;
        let mut dots = Vec::with_capacity(grammar.dots());
        for (id, rule) in grammar.rules.iter().enumerate() {
            for passed in 0..=rule.body.len() {
                let next = rule.body.get(passed).map_or(ABSENT, |next| next.0);
                let ahead =
                    if passed == 0 { ABSENT } else { self.lookahead(self.analysis.ahead(rule.dot(passed))) };
                dots.push([next, rule.head.0, ahead, narrow(id)]);
            }
        }
        dots
    }

    /// `[prefix, ends its rule, dot of the level above, tokens that stop a climb to it]`. Dots with the same
    /// parts before them have the same prefix.
    fn dot_shapes(&mut self) -> Vec<[u32; 4]> {
        let mut prefixes = FxHashMap::default();
        let mut shapes = Vec::with_capacity(self.grammar.dots());
        for rule in &self.grammar.rules {
            let end = rule
                .body
                .iter()
                .rposition(|&part| !self.analysis.is_always_empty(part))
                .map_or(0, |at| at + 1);
            let mut prefix = 0;
            shapes.push([prefix, u32::from(end == 0), ABSENT, ABSENT]);
            for (passed, &part) in (1..).zip(&rule.body) {
                let new = narrow(prefixes.len() + 1);
                prefix = *prefixes.entry((prefix, part)).or_insert(new);
                shapes.push([prefix, u32::from(passed >= end), ABSENT, ABSENT]);
            }
        }
        for symbol in (0..self.grammar.symbols()).map(Symbol::from_index) {
            if let Some(Climb { dot, above, stops }) = self.climbs.get(&symbol).cloned() {
                shapes[dot.index()][2..].copy_from_slice(&[above.0, self.lookahead(stops)]);
            }
        }
        shapes
    }

    /// For each symbol, `[ahead, nonterminal, dot, empty prefix]` of the rules that it can begin.
    fn starts(&self, dots: &[[u32; 4]]) -> Vec<Vec<[u32; 4]>> {
        let mut starts = vec![Vec::new(); self.grammar.symbols()];
        for rule in &self.grammar.rules {
            for (at, part) in self.analysis.leading(&rule.body).iter().enumerate() {
                let dot: Dot = rule.dot(at + 1);
                let [_, _, ahead, _] = dots[dot.index()];
                let prefix = self.empties.before_dot[rule.dot(at).index()];
                starts[part.index()].push([ahead, narrow(self.grammar.head(rule)), dot.0, prefix]);
            }
        }
        starts.iter_mut().for_each(|list| list.sort_unstable());
        starts
    }

    /// `[first, predicts, empty node, traits, action, stack, source]`.
    fn symbols(&mut self, leo: bool) -> Vec<[u32; 7]> {
        let grammar = self.grammar;
        let terminal = |symbol: usize| {
            let terminal = grammar.terminal(Symbol::from_index(symbol));
            let action = terminal.and_then(|it| it.action).map_or(ABSENT, |action| action.0);
            let stack = terminal.and_then(|it| it.stack).map_or(ABSENT, |stack| stack.0);
            [ABSENT, ABSENT, ABSENT, 0, action, stack, ABSENT]
        };
        let terminals = (0..grammar.terminals).map(terminal);
        terminals.chain((0..grammar.nonterminals).map(|index| self.nonterminal(index, leo))).collect()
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
            self.predicts.number(analysis.predicts[index].clone()),
            self.empties.of_nonterminal[index],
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

/// The distinct rows of a bit matrix, numbered as they come.
#[derive(Default)]
struct Rows(FxHashMap<BitSet, u32>);

impl Rows {
    fn number(&mut self, row: BitSet) -> u32 {
        let new = narrow(self.0.len());
        *self.0.entry(row).or_insert(new)
    }

    fn in_order(&self) -> impl Iterator<Item = &BitSet> {
        let mut rows: Vec<_> = self.0.iter().collect();
        rows.sort_unstable_by_key(|(_, number)| **number);
        rows.into_iter().map(|(row, _)| row)
    }
}
