//! Writes the kinds and labels of a grammar's syntax trees, which `earley_queries::syntax` reads.

use earley_runtime::tables::{ABSENT, Symbol};
use rustc_hash::FxHashMap;

use super::Expanded;
use crate::{
    cfg::{Matcher, Terminal},
    writer::{Writer, narrow},
};

/// The first kinds, which every grammar has. The last is that of a skip with no name.
const BUILT_IN_KINDS: [&str; 3] = ["error", "unreadable", "skip"];

/// Numbers names in the order in which they are first given.
#[derive(Default)]
struct Names {
    all: Vec<String>,
    numbers: FxHashMap<String, u32>,
}

impl Names {
    fn number(&mut self, name: &str) -> u32 {
        *self.numbers.entry(name.to_owned()).or_insert_with(|| {
            self.all.push(name.to_owned());
            narrow(self.all.len() - 1)
        })
    }

    /// From here on, an earlier name gets a new number. Gives the next one.
    fn begin_section(&mut self) -> usize {
        self.numbers.clear();
        self.all.len()
    }

    fn write(&self, writer: &mut Writer) {
        writer.strings(&self.all.iter().map(String::as_str).collect::<Vec<_>>());
    }
}

/// The byte string that `SyntaxTables::new` takes.
pub fn write(grammar: &Expanded) -> Vec<u8> {
    let cfg = &grammar.cfg;
    let (mut kinds, mut labels) = (Names::default(), Names::default());
    let [.., unnamed] = BUILT_IN_KINDS.map(|name| kinds.number(name));
    kinds.begin_section();
    let skips: Vec<u32> =
        cfg.skips.iter().map(|skip| skip.name.as_ref().map_or(unnamed, |name| kinds.number(name))).collect();

    let first_token_kind = kinds.begin_section();
    let token_kind = |token: &Terminal| {
        if matches!(token.matcher, Matcher::Layout) { ABSENT } else { kinds.number(&token.kind) }
    };
    let tokens = cfg.terminals.iter().map(token_kind);
    let lexemes: Vec<u32> = [ABSENT; Symbol::BUILT_IN].into_iter().chain(tokens).chain(skips).collect();

    let first_item_kind = kinds.begin_section();
    let entries: Vec<u32> =
        cfg.entries.iter().map(|entry| kinds.number(&cfg.nonterminals[entry.index()].name)).collect();
    let (mut rules, mut part_labels) = (Vec::new(), Vec::new());
    for (rule, source) in cfg.rules.iter().zip(&grammar.rule_sources) {
        let kind = source.and_then(|_| cfg.kind(rule));
        let number = kind.as_ref().map_or(ABSENT, |kind| kinds.number(kind));
        rules.push([narrow(rule.body.len()), number, narrow(part_labels.len())]);
        if kind.is_some() {
            let label = |part| rule.label(part).map_or(ABSENT, |label| labels.number(label));
            part_labels.extend((0..rule.body.len()).map(label));
        }
    }

    let mut writer = Writer::default();
    writer.number(first_token_kind);
    writer.number(first_item_kind);
    kinds.write(&mut writer);
    labels.write(&mut writer);
    writer.words(&entries);
    writer.words(&lexemes);
    writer.records(&rules);
    writer.words(&part_labels);
    writer.finish()
}
