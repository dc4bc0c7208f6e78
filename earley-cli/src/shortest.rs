//! The shortest sentence of each nonterminal.

use earley_grammar::cfg::{Cfg, Matcher, NonterminalId, Rule, Symbol};
use earley_runtime::tables::cheapest::{Way, cheapest};

pub(crate) struct Shortest<'g> {
    cfg: &'g Cfg,
    /// A length in terminals, and the rule that gives it. Following these rules always comes to an end.
    best: Vec<Option<(usize, &'g Rule)>>,
}

impl<'g> Shortest<'g> {
    /// Uses only the rules that `keep` picks.
    pub(crate) fn new(cfg: &'g Cfg, keep: impl Fn(&Rule) -> bool) -> Shortest<'g> {
        let mut shortest = Shortest { cfg, best: Vec::new() };
        let way = |rule: &'g Rule| {
            let terminals = rule.body.iter().filter(|part| !matches!(part, Symbol::Nonterminal(_)));
            let cost = terminals.map(|&terminal| shortest.of(terminal)).sum::<Option<usize>>()?;
            let parts = nonterminals_in(&rule.body).map(NonterminalId::index).collect();
            Some((rule, Way { head: rule.head.index(), cost, parts }))
        };
        let (rules, ways): (Vec<_>, Vec<_>) =
            cfg.rules.iter().filter(|rule| keep(rule)).filter_map(way).unzip();
        let best = cheapest(cfg.nonterminals.len(), &ways, usize::saturating_add);
        shortest.best = best.into_iter().map(|best| best.map(|(length, way)| (length, rules[way]))).collect();
        shortest
    }

    /// `None` if it derives no text.
    pub(crate) fn of(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Nonterminal(id) => self.best[id.index()].map(|(length, _)| length),
            Symbol::Terminal(id) => match &self.cfg.terminals[id.index()].matcher {
                Matcher::Literal { .. } | Matcher::Layout => Some(1),
                Matcher::Pattern(pattern) => pattern.regex.properties().minimum_len().map(|_| 1),
                Matcher::Given => None,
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
