//! Numbers the lookaheads of a grammar, and works out before which of them each test holds.
//!
//! `earley_runtime::tables::Numbering` has the layout. A soft keyword is both its literal and its token to
//! every test, so the lookaheads of its two readings pass the same tests.

use std::collections::BTreeSet;

use earley_runtime::tables::{Lookahead, Numbering, Skipped, Symbol, Variant};

use crate::{
    bits::BitSet,
    cfg::{Cfg, Matcher, Spacing, TerminalId, Test, TestArm},
};

/// Sets of lookaheads and of terminals are by their indices.
pub(crate) struct Lookaheads {
    pub(crate) numbering: Numbering,
    /// The kinds after the terminals.
    pub(crate) variants: Vec<Variant>,
    /// Each soft keyword, with a token that it is read as too.
    soft: Vec<(Symbol, Symbol)>,
    /// The literals under any `!`.
    forbidden: BitSet,
}

impl Lookaheads {
    pub(super) fn new(cfg: &Cfg) -> Lookaheads {
        let terminals = Symbol::BUILT_IN + cfg.terminals.len();
        let tests = || cfg.rules.iter().filter_map(|rule| rule.test.as_ref());
        let arms: BTreeSet<TestArm> = tests().flat_map(|test| test.arms.iter().copied()).collect();
        let soft = soft_keywords(cfg);
        let variants = variants(&arms, &soft);
        let numbering = Numbering {
            terminals,
            kinds: terminals + variants.len(),
            tests_gaps: arms.iter().any(|arm| matches!(arm, TestArm::Spacing(_))),
            has_tests: cfg.rules.iter().any(|rule| rule.test.is_some() || rule.fallback),
        };
        let forbidden = tests().flat_map(|test| forbidden_literals(cfg, test)).map(Symbol::index).collect();
        Lookaheads { numbering, variants, soft, forbidden }
    }

    /// How many lookaheads an input can give. The first are the terminals, with nothing skipped.
    pub(crate) fn count(&self) -> usize {
        self.numbering.count()
    }

    /// The lookaheads that an input can give for a terminal.
    pub(crate) fn of(&self, terminal: Symbol) -> impl Iterator<Item = usize> {
        let variants = (self.numbering.terminals..).zip(&self.variants);
        let kinds = variants.filter(move |(_, variant)| variant.terminal == terminal).map(|(kind, _)| kind);
        std::iter::once(terminal.index())
            .chain(kinds)
            .flat_map(|kind| (kind..self.count()).step_by(self.numbering.kinds))
    }

    /// What a lookahead of any block stands for.
    pub(crate) fn describe(&self, lookahead: usize) -> (Variant, Skipped) {
        let (kind, skipped) = self.numbering.split(Lookahead::from_index(lookahead));
        let terminal = Symbol::from_index(kind);
        let variant = kind.checked_sub(self.numbering.terminals).map(|place| self.variants[place]);
        (variant.unwrap_or(Variant { terminal, literal: terminal, second: None }), skipped)
    }

    /// The terminal of a lookahead.
    pub(crate) fn terminal(&self, lookahead: usize) -> Symbol {
        self.describe(lookahead).0.terminal
    }

    /// The terminals that some lookaheads let the parser shift, with or without a fallback.
    pub(crate) fn terminals_of(&self, lookaheads: &BitSet) -> BitSet {
        if !self.numbering.has_tests {
            return lookaheads.clone();
        }
        let shifted = lookaheads.ones().take_while(|&lookahead| lookahead < 2 * self.count());
        shifted.map(|lookahead| self.terminal(lookahead).index()).collect()
    }

    /// All that can compete for the text where the grammar takes `terminals`: also the literals under `!`.
    pub(crate) fn competitors(&self, mut terminals: BitSet) -> BitSet {
        terminals.union_with(&self.forbidden);
        terminals
    }

    /// The tokens that a soft keyword is read as too.
    pub(super) fn soft_tokens(&self, literal: Symbol) -> impl Iterator<Item = Symbol> {
        self.soft.iter().filter(move |&&(keyword, _)| keyword == literal).map(|&(_, token)| token)
    }

    /// Each lookahead of a soft keyword as its literal, with that of the same text as one of its tokens.
    pub(super) fn soft_readings(&self) -> Vec<[usize; 2]> {
        let mut readings = Vec::new();
        for &(literal, token) in &self.soft {
            for lookahead in self.of(literal) {
                let (variant, skipped) = self.describe(lookahead);
                let like =
                    |wanted: Variant| self.of(token).find(|&it| self.describe(it) == (wanted, skipped));
                let plain = Variant { terminal: token, literal: token, second: None };
                let other = like(Variant { terminal: token, ..variant }).or_else(|| like(plain));
                readings.extend(other.map(|other| [lookahead, other]));
            }
        }
        readings
    }

    /// The lookaheads before which a test holds.
    pub(super) fn guard(&self, test: &Test) -> BitSet {
        let holds = |&lookahead: &usize| {
            let (token, skipped) = self.describe(lookahead);
            test.arms.iter().any(|&arm| self.matches(arm, token, skipped)) != test.negated
        };
        (0..self.count()).filter(holds).collect()
    }

    fn matches(&self, arm: TestArm, token: Variant, skipped: Skipped) -> bool {
        match arm {
            TestArm::Terminal(wanted) => [token.terminal, token.literal]
                .into_iter()
                .chain(self.soft_tokens(token.literal))
                .any(|reading| reading == wanted.symbol()),
            TestArm::Spacing(Spacing::LineBreak) if token.terminal == Symbol::END => true,
            TestArm::Spacing(spacing) => has_spacing(skipped, spacing),
            TestArm::Pair { first, between, second } => token.second.is_some_and(|(next, skipped)| {
                (token.literal, next) == (first.symbol(), second.symbol())
                    && between.is_none_or(|test| has_spacing(skipped, test.spacing) != test.negated)
            }),
        }
    }
}

fn has_spacing(skipped: Skipped, spacing: Spacing) -> bool {
    match spacing {
        Spacing::Gap => skipped >= Skipped::Gap,
        Spacing::LineBreak => skipped == Skipped::LineBreak,
    }
}

/// The literals that a test with `!` looks for in the next token.
pub(super) fn forbidden_literals(cfg: &Cfg, test: &Test) -> impl Iterator<Item = Symbol> {
    let next_token = |arm: &TestArm| match *arm {
        TestArm::Terminal(first) | TestArm::Pair { first, .. } => Some(first),
        TestArm::Spacing(_) => None,
    };
    let is_literal = |it: &TerminalId| matches!(cfg.terminals[it.index()].matcher, Matcher::Literal { .. });
    test.arms
        .iter()
        .filter(|_| test.negated)
        .filter_map(next_token)
        .filter(is_literal)
        .map(TerminalId::symbol)
}

fn soft_keywords(cfg: &Cfg) -> Vec<(Symbol, Symbol)> {
    let mut soft = Vec::new();
    for (token, terminal) in cfg.terminals.iter().enumerate() {
        if let Matcher::Pattern(pattern) = &terminal.matcher {
            let token = TerminalId::from_index(token).symbol();
            soft.extend(pattern.soft.iter().map(|literal| (literal.symbol(), token)));
        }
    }
    soft
}

/// The soft keywords that tests tell from other uses of their tokens, and the pairs that tests look for.
fn variants(arms: &BTreeSet<TestArm>, soft: &[(Symbol, Symbol)]) -> Vec<Variant> {
    let (mut tested, mut pairs) = (BTreeSet::new(), BTreeSet::new());
    for &arm in arms {
        match arm {
            TestArm::Terminal(terminal) => _ = tested.insert(terminal.symbol()),
            TestArm::Pair { first, second, .. } => {
                // Even where no second follows, an error must know that the token could have begun the pair.
                tested.insert(first.symbol());
                pairs.insert((first.symbol(), second.symbol()));
            }
            TestArm::Spacing(_) => {}
        }
    }
    let tokens_of = |literal| soft.iter().filter(move |&&(it, _)| it == literal).map(|&(_, token)| token);
    let mut variants = Vec::new();
    for &(literal, terminal) in soft {
        let mut other_readings = tokens_of(literal).filter(|&other| other != terminal).chain([literal]);
        if other_readings.any(|reading| tested.contains(&reading)) {
            variants.push(Variant { terminal, literal, second: None });
        }
    }
    for (literal, second) in pairs {
        for terminal in std::iter::once(literal).chain(tokens_of(literal)) {
            let variant = |skipped| Variant { terminal, literal, second: Some((second, skipped)) };
            variants.extend(Skipped::ALL.map(variant));
        }
    }
    variants
}
