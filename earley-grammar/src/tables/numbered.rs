//! The grammar in the numbers that the runtime uses, with a start rule for each entry.

use earley_runtime::tables::{ActionId, Dot, RuleId, StackId, Symbol};
use rustc_hash::FxHashMap;

use super::{CompileError, Expanded, lookaheads::Lookaheads};
use crate::{bits::BitSet, cfg};

/// Bounds nonterminals times symbols: the analysis keeps a few matrices of that many bits.
const MOST_BITS: usize = 1 << 30;

/// Symbols are the built-in terminals, the grammar's, its nonterminals, and last the start symbols.
/// Rules are the grammar's, and then `start = BEGIN entry END` for each entry.
pub(crate) struct Numbered<'a> {
    pub(crate) source: &'a Expanded,
    pub(crate) terminals: usize,
    pub(crate) nonterminals: usize,
    pub(crate) lookaheads: Lookaheads,
    pub(crate) rules: Vec<Rule>,
    /// By nonterminal.
    pub(crate) rules_of: Vec<Vec<RuleId>>,
    /// By dot.
    rule_at: Vec<RuleId>,
}

pub(crate) struct Rule {
    pub(crate) head: Symbol,
    pub(crate) body: Vec<Symbol>,
    pub(crate) action: Option<ActionId>,
    /// For a test: the lookaheads before which it holds. The rule is empty.
    pub(crate) guard: Option<BitSet>,
    /// It applies only where no derivation can take the lookahead without a fallback. Its parts are tests.
    pub(crate) fallback: bool,
    first_dot: Dot,
}

impl Rule {
    /// Whether it is a test or a fallback.
    pub(crate) fn is_conditional(&self) -> bool {
        self.guard.is_some() || self.fallback
    }

    /// The dot with `passed` parts before it.
    pub(crate) fn dot(&self, passed: usize) -> Dot {
        Dot::from_index(self.first_dot.index() + passed)
    }
}

impl<'a> Numbered<'a> {
    pub(crate) fn new(source: &'a Expanded) -> Result<Self, CompileError> {
        let cfg = &source.cfg;
        let terminals = Symbol::BUILT_IN + cfg.terminals.len();
        let nonterminals = cfg.nonterminals.len() + cfg.entries.len();
        let lookaheads = Lookaheads::new(cfg);
        if nonterminals.saturating_mul(nonterminals + lookaheads.numbering.width()) > MOST_BITS {
            return Err(CompileError::TooLarge {
                nonterminals: cfg.nonterminals.len(),
                terminals: cfg.terminals.len(),
            });
        }
        let rules_of = vec![Vec::new(); nonterminals];
        let mut grammar = Numbered {
            source,
            terminals,
            nonterminals,
            lookaheads,
            rules: Vec::new(),
            rules_of,
            rule_at: Vec::new(),
        };
        let mut guards = FxHashMap::default();
        for rule in &cfg.rules {
            let number = |part: &cfg::Symbol| match *part {
                cfg::Symbol::Terminal(terminal) => terminal.symbol(),
                cfg::Symbol::Nonterminal(nonterminal) => grammar.symbol(nonterminal.index()),
                cfg::Symbol::Error => Symbol::ERROR,
            };
            let guard = rule
                .test
                .as_ref()
                .map(|test| guards.entry(test).or_insert_with(|| grammar.lookaheads.guard(test)).clone());
            let added = grammar.add_rule(rule.head.index(), rule.body.iter().map(number).collect());
            (added.action, added.guard, added.fallback) = (rule.action, guard, rule.fallback);
        }
        for (index, entry) in cfg.entries.iter().enumerate() {
            let body = vec![Symbol::BEGIN, grammar.symbol(entry.index()), Symbol::END];
            grammar.add_rule(cfg.nonterminals.len() + index, body);
        }
        Ok(grammar)
    }

    fn add_rule(&mut self, head: usize, body: Vec<Symbol>) -> &mut Rule {
        let id = RuleId::from_index(self.rules.len());
        let first_dot = Dot::from_index(self.dots());
        self.rule_at.resize(self.dots() + body.len() + 1, id);
        self.rules_of[head].push(id);
        self.rules.push(Rule {
            head: self.symbol(head),
            body,
            action: None,
            guard: None,
            fallback: false,
            first_dot,
        });
        &mut self.rules[id.index()]
    }

    pub(crate) fn symbols(&self) -> usize {
        self.terminals + self.nonterminals
    }

    pub(crate) fn dots(&self) -> usize {
        self.rule_at.len()
    }

    /// The start symbols' places among the nonterminals.
    pub(crate) fn starts(&self) -> std::ops::Range<usize> {
        self.source.cfg.nonterminals.len()..self.nonterminals
    }

    pub(crate) fn symbol(&self, nonterminal: usize) -> Symbol {
        Symbol::from_index(self.terminals + nonterminal)
    }

    /// A symbol's place among the nonterminals, if it is one.
    pub(crate) fn nonterminal(&self, symbol: Symbol) -> Option<usize> {
        symbol.index().checked_sub(self.terminals)
    }

    /// The place of a rule's head among the nonterminals.
    pub(crate) fn head(&self, rule: &Rule) -> usize {
        rule.head.index() - self.terminals
    }

    /// The source's terminal, unless the symbol is built in or a nonterminal.
    pub(crate) fn terminal(&self, symbol: Symbol) -> Option<&'a cfg::Terminal> {
        self.source.cfg.terminals.get(symbol.index().checked_sub(Symbol::BUILT_IN)?)
    }

    /// The builder's stack for a symbol's value, if it has one.
    pub(crate) fn stack(&self, symbol: Symbol) -> Option<StackId> {
        match self.nonterminal(symbol) {
            Some(nonterminal) => self.source.cfg.nonterminals.get(nonterminal)?.stack,
            None => self.terminal(symbol)?.stack,
        }
    }

    /// A dot's rule, and how many of its parts stand before the dot.
    pub(crate) fn locate(&self, dot: Dot) -> (RuleId, usize) {
        let rule = self.rule_at[dot.index()];
        (rule, dot.index() - self.rules[rule.index()].first_dot.index())
    }
}
