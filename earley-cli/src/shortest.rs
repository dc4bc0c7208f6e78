//! The shortest sentence of each nonterminal, by Knuth's generalisation of Dijkstra's algorithm.

use std::{cmp::Reverse, collections::BinaryHeap};

use earley_grammar::cfg::{Cfg, Matcher, NonterminalId, Rule, Symbol};

pub(crate) struct Shortest<'g> {
    cfg: &'g Cfg,
    /// A length in terminals, and the rule that gives it. Following these rules always comes to an end.
    best: Vec<Option<(usize, &'g Rule)>>,
}

impl<'g> Shortest<'g> {
    /// Uses only the rules that `keep` picks.
    pub(crate) fn new(cfg: &'g Cfg, keep: impl Fn(&Rule) -> bool) -> Shortest<'g> {
        let mut shortest = Shortest { cfg, best: vec![None; cfg.nonterminals.len()] };
        let mut users = vec![Vec::new(); cfg.nonterminals.len()];
        let mut waiting_for = vec![0; cfg.rules.len()];
        let mut ready = BinaryHeap::new();
        for (index, rule) in cfg.rules.iter().enumerate().filter(|(_, rule)| keep(rule)) {
            for part in nonterminals_in(&rule.body) {
                users[part.index()].push(index);
                waiting_for[index] += 1;
            }
            ready.extend(shortest.of_body(&rule.body).map(|length| Reverse((length, index))));
        }
        while let Some(Reverse((length, index))) = ready.pop() {
            let rule = &cfg.rules[index];
            shortest.best[rule.head.index()].get_or_insert((length, rule));
            for user in std::mem::take(&mut users[rule.head.index()]) {
                waiting_for[user] -= 1;
                if waiting_for[user] == 0 {
                    ready.extend(
                        shortest.of_body(&cfg.rules[user].body).map(|length| Reverse((length, user))),
                    );
                }
            }
        }
        shortest
    }

    /// `None` if it derives no text.
    pub(crate) fn of(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Nonterminal(id) => self.best[id.index()].map(|(length, _)| length),
            Symbol::Terminal(id) => match &self.cfg.terminals[id.index()].matcher {
                Matcher::Literal { .. } => Some(1),
                Matcher::Pattern(pattern) => pattern.regex.properties().minimum_len().map(|_| 1),
                Matcher::Given | Matcher::Layout => None,
            },
            Symbol::Error => None,
        }
    }

    pub(crate) fn of_body(&self, body: &[Symbol]) -> Option<usize> {
        body.iter().try_fold(0, |sum: usize, &symbol| Some(sum.saturating_add(self.of(symbol)?)))
    }

    pub(crate) fn rule_of(&self, id: NonterminalId) -> Option<&'g Rule> {
        self.best[id.index()].map(|(_, rule)| rule)
    }
}

pub(crate) fn nonterminals_in(body: &[Symbol]) -> impl Iterator<Item = NonterminalId> {
    body.iter().filter_map(|symbol| if let Symbol::Nonterminal(id) = symbol { Some(*id) } else { None })
}
