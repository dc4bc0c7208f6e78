//! The grammar that the tables hold, and where each piece of it came from.

use crate::cfg::{Cfg, NonterminalId, Rule};

/// A grammar with its precedence and flags compiled into nonterminals, and without rules that no sentence uses.
///
/// Terminals, entries and the source's nonterminals keep their ids. A rule's index is its `RuleId`.
#[derive(Clone, Debug)]
pub struct Expanded {
    /// It has exactly the trees that the source's precedence and flags allow.
    pub cfg: Cfg,
    /// For each nonterminal, the source's one that it is, or is a level or a copy of.
    pub nonterminal_sources: Vec<NonterminalId>,
    /// For each rule, its index in the source. A rule with none leads from one level to the next, and
    /// is *transparent*: no reading shows it.
    pub rule_sources: Vec<Option<usize>>,
}

impl Expanded {
    pub(super) fn new(source: &Cfg) -> Expanded {
        Expanded {
            cfg: source.clone(),
            nonterminal_sources: (0..source.nonterminals.len()).map(NonterminalId::from_index).collect(),
            rule_sources: (0..source.rules.len()).map(Some).collect(),
        }
    }

    /// Adds a nonterminal that stands for the same thing as `original`, with no rules yet.
    pub(super) fn add_copy(&mut self, original: NonterminalId) -> NonterminalId {
        self.cfg.nonterminals.push(self.cfg.nonterminals[original.index()].clone());
        self.nonterminal_sources.push(self.nonterminal_sources[original.index()]);
        NonterminalId::from_index(self.cfg.nonterminals.len() - 1)
    }

    pub(super) fn add_rule(&mut self, rule: Rule, source: Option<usize>) {
        self.cfg.rules.push(rule);
        self.rule_sources.push(source);
    }

    /// Keeps the rules whose index passes the test.
    pub(super) fn retain_rules(&mut self, keep: impl Fn(usize) -> bool) {
        let rules = self.cfg.rules.drain(..).zip(self.rule_sources.drain(..)).enumerate();
        (self.cfg.rules, self.rule_sources) = rules.filter(|(at, _)| keep(*at)).map(|(_, rule)| rule).unzip();
    }
}
