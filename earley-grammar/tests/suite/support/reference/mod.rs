//! What a grammar means, by brute force. It shares no code with the engine, and no idea but the grammar.
//!
//! It finds which symbol derives which stretch of the input by trying every rule everywhere until nothing
//! changes. All else is plain recursion over every way to cut a stretch into a rule's parts. Precedence
//! is not heeded, and an input has fewer than 64 tokens.

mod chart;
mod choice;
mod lookahead;
mod sums;
mod trees;

use std::{cell::RefCell, collections::BTreeMap, rc::Rc};

pub use choice::Outcome;
use earley_grammar::cfg::{Cfg, NonterminalId, Symbol, TerminalId};
pub use sums::Sum;
pub use trees::{TooMany, Tree};

use super::sentences::{gaps, terminals};

/// A symbol over the tokens `start..end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    pub start: usize,
    pub end: usize,
    pub symbol: Symbol,
}

/// One way to derive a node: a rule, and a node for each of its parts.
#[derive(Clone, Debug)]
pub struct Split {
    pub rule: usize,
    pub parts: Vec<Node>,
}

pub struct Reference<'a> {
    cfg: &'a Cfg,
    /// All that tests can see.
    whole: &'a [TerminalId],
    /// What is skipped before each token, and before the end.
    gaps: Vec<&'static str>,
    /// A bit for each position where fallbacks are allowed.
    fallbacks: u64,
    /// What is derived: `whole`, except while the fallbacks are worked out.
    input: &'a [TerminalId],
    /// Whether the last position takes any further tokens, and stays where it is.
    open: bool,
    /// For each nonterminal and start, a bit for each end.
    ends: Vec<Vec<u64>>,
    splits: RefCell<BTreeMap<Node, Rc<[Split]>>>,
}

/// Where a rejected input goes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The length of the longest prefix that some sentence has.
    pub viable: usize,
    /// What could follow that prefix, sorted and spelled as errors spell it.
    pub expected: Vec<String>,
}

impl<'a> Reference<'a> {
    /// The readings of `input`.
    pub fn of(cfg: &'a Cfg, input: &'a [TerminalId]) -> Self {
        Reference::with_gaps(cfg, input, gaps(cfg, input), false)
    }

    /// The readings of all sentences that begin with `prefix`.
    pub fn of_prefix(cfg: &'a Cfg, prefix: &'a [TerminalId]) -> Self {
        Reference::with_gaps(cfg, prefix, gaps(cfg, prefix), true)
    }

    /// The same for a text with these gaps, which is a prefix if it is `open`.
    pub fn with_gaps(cfg: &'a Cfg, input: &'a [TerminalId], gaps: Vec<&'static str>, open: bool) -> Self {
        assert!(input.len() < 64);
        let (ends, splits) = Default::default();
        let mut reference = Reference { cfg, whole: input, gaps, fallbacks: 0, input, open, ends, splits };
        reference.allow_fallbacks();
        reference.derive();
        reference
    }

    fn derive(&mut self) {
        self.ends = vec![vec![0; self.input.len() + 1]; self.cfg.nonterminals.len()];
        for start in (0..=self.input.len()).rev() {
            while self.try_every_rule(start) {}
        }
    }

    fn try_every_rule(&mut self, start: usize) -> bool {
        let mut changed = false;
        for rule in &self.cfg.rules {
            let found = if self.applies(rule, start) { self.ends_of_all(&rule.body, start) } else { 0 };
            let known = &mut self.ends[rule.head.index()][start];
            changed |= found & !*known != 0;
            *known |= found;
        }
        changed
    }

    fn ends_of(&self, symbol: Symbol, start: usize) -> u64 {
        match symbol {
            Symbol::Nonterminal(nonterminal) => self.ends[nonterminal.index()][start],
            Symbol::Terminal(_) if start == self.input.len() => u64::from(self.open) << start,
            Symbol::Terminal(terminal) => u64::from(self.input[start] == terminal) << (start + 1),
            Symbol::Error => 0,
        }
    }

    fn ends_of_all(&self, symbols: &[Symbol], start: usize) -> u64 {
        let mut reached: u64 = 1 << start;
        for &symbol in symbols {
            let mut starts = std::mem::take(&mut reached);
            while starts != 0 {
                reached |= self.ends_of(symbol, starts.trailing_zeros() as usize);
                starts &= starts - 1;
            }
        }
        reached
    }

    /// Whether `symbols`, one after another, derive the tokens `start..end`.
    pub fn derives(&self, symbols: &[Symbol], start: usize, end: usize) -> bool {
        self.ends_of_all(symbols, start) >> end & 1 != 0
    }

    pub fn root(&self) -> Node {
        Node { symbol: Symbol::Nonterminal(self.cfg.entries[0]), start: 0, end: self.input.len() }
    }

    pub fn accepts(&self) -> bool {
        self.derives(&[self.root().symbol], 0, self.input.len())
    }

    /// The ways to derive a node: by rule, then with longer parts first. A token has none.
    pub fn splits(&self, node: Node) -> Rc<[Split]> {
        let find = || {
            let mut splits = Vec::new();
            for (rule, written) in self.cfg.rules.iter().enumerate() {
                if Symbol::Nonterminal(written.head) == node.symbol && self.applies(written, node.start) {
                    let cuts = self.cuts(&written.body, node.start, node.end);
                    splits.extend(cuts.into_iter().map(|parts| Split { rule, parts }));
                }
            }
            splits.into()
        };
        self.splits.borrow_mut().entry(node).or_insert_with(find).clone()
    }

    fn cuts(&self, symbols: &[Symbol], start: usize, end: usize) -> Vec<Vec<Node>> {
        if !self.derives(symbols, start, end) {
            return vec![];
        }
        let Some((&symbol, rest)) = symbols.split_first() else { return vec![vec![]] };
        let mut cuts = Vec::new();
        for middle in (start..=end).rev().filter(|&middle| self.derives(&[symbol], start, middle)) {
            let first = [Node { symbol, start, end: middle }];
            cuts.extend(self.cuts(rest, middle, end).iter().map(|rest| [&first, &rest[..]].concat()));
        }
        cuts
    }

    /// The nonterminals of all readings, each after its parts unless it lies on a cycle.
    pub fn nodes(&self) -> Vec<Node> {
        fn visit(reference: &Reference, node: Node, seen: &mut Vec<Node>, order: &mut Vec<Node>) {
            if let (Some(_), Err(place)) = (node.nonterminal(), seen.binary_search(&node)) {
                seen.insert(place, node);
                for &part in reference.splits(node).iter().flat_map(|split| &split.parts) {
                    visit(reference, part, seen, order);
                }
                order.push(node);
            }
        }
        let mut order = Vec::new();
        visit(self, self.root(), &mut Vec::new(), &mut order);
        order
    }

    /// The length of the longest prefix that some sentence has. Tests after the prefix are taken to hold.
    pub fn viable(&self) -> usize {
        let is_viable = |&length: &usize| self.on(&self.input[..length], true).accepts();
        (0..=self.input.len()).rfind(is_viable).unwrap_or(0)
    }

    pub fn rejection(&self) -> Rejection {
        let viable = self.viable();
        Rejection { viable, expected: self.expected(viable) }
    }

    /// What can follow so many tokens and the gap after them, sorted and spelled as errors spell it.
    pub fn expected(&self, length: usize) -> Vec<String> {
        let prefix = &self.input[..length];
        let can_follow = |&next: &TerminalId| self.on(&[prefix, &[next]].concat(), true).accepts();
        let name = |next: TerminalId| self.cfg.terminals[next.index()].name.clone();
        let mut names: Vec<_> = terminals(self.cfg).filter(can_follow).map(name).collect();
        names.extend(self.on(prefix, false).accepts().then(|| "end of input".to_owned()));
        names.sort();
        names
    }

    /// Another input with the same gaps.
    fn on<'b>(&'b self, input: &'b [TerminalId], open: bool) -> Reference<'b> {
        Reference::with_gaps(self.cfg, input, self.gaps.clone(), open)
    }
}

/// What can follow `prefix`.
pub fn expected(cfg: &Cfg, prefix: &[TerminalId]) -> Vec<String> {
    Reference::of_prefix(cfg, prefix).expected(prefix.len())
}

impl Node {
    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self.symbol {
            Symbol::Nonterminal(nonterminal) => Some(nonterminal),
            _ => None,
        }
    }

    pub fn length(self) -> usize {
        self.end - self.start
    }
}
