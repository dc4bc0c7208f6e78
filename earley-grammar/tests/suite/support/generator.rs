//! Random grammars, rich in the shapes that break Earley parsers.
//!
//! Terminals are the literals `a`, `b`, .., and a space is skipped. The one entry is the first
//! nonterminal, and it derives some text; other nonterminals may not. Helpers have the shapes that
//! [`Role`] promises, and every rule leaves the builder's stacks right, with or without an action.

use earley_grammar::cfg::{
    Cfg, Choice, NonterminalId, Pattern, Role, Spacing, SpacingTest, Symbol, TerminalId, Test, TestArm,
};
use earley_runtime::tables::{ActionId, StackId};
use regex_syntax::hir::Hir;

use super::{
    random::Random,
    reference::Reference,
    sentences::sample,
    written::{add_literal, spaced},
};

/// Few binary digits each, so that the reference's products are exact and its ties are true ties.
const WEIGHTS: [f64; 12] = [0.0, 0.125, 0.125, 0.25, 0.25, 0.25, 0.5, 0.5, 0.5, 0.75, 1.0, 2.0];

pub fn grammar(random: &mut Random) -> Cfg {
    generate(random, 0)
}

/// A grammar with tests of what comes next, or fallbacks, or both. It skips line ends too.
pub fn grammar_with_tests(random: &mut Random) -> Cfg {
    let tests = random.between(1, 4);
    generate(random, tests)
}

fn generate(random: &mut Random, tests: usize) -> Cfg {
    let may_be_finite = random.one_in(5);
    loop {
        let mut cfg = Generator::new(random).finish(tests);
        if Reference::of_prefix(&cfg, &[]).accepts() && (may_be_finite || has_long_sentences(&cfg)) {
            add_weights(&mut cfg, random);
            add_values(&mut cfg, random);
            return cfg;
        }
    }
}

fn has_long_sentences(cfg: &Cfg) -> bool {
    (0..3).any(|seed| sample(cfg, &mut Random::new(seed), 16).len() >= 8)
}

struct Generator<'r> {
    random: &'r mut Random,
    cfg: Cfg,
    items: usize,
    /// Most rules hold a terminal and few are empty, so that long inputs have few readings.
    tame: bool,
    helpers_left: usize,
}

impl Generator<'_> {
    fn new(random: &mut Random) -> Generator<'_> {
        let tame = random.one_in(2);
        let mut cfg = spaced();
        for letter in ('a'..).take(random.between(2, 3) + usize::from(tame)) {
            add_literal(&mut cfg, &letter.to_string());
        }
        let items = random.between(1, 6);
        let policy = random.below(6);
        for (index, name) in ('A'..).take(items).enumerate() {
            let choices = [Choice::Unsettled, Choice::Ordered, Choice::Merge(ActionId::from_index(index))];
            cfg.add_nonterminal(name, Role::Item);
            cfg.nonterminals[index].choice = *choices.get(policy).unwrap_or(&random.pick(&choices));
        }
        cfg.entries.push(NonterminalId(0));
        let helpers_left = random.pick(&[0, 0, 1, 2, 4]);
        Generator { random, cfg, items, tame, helpers_left }
    }

    fn finish(mut self, tests: usize) -> Cfg {
        for item in (0..self.items).map(NonterminalId::from_index) {
            for _ in 0..self.random.between(1, 4) {
                let body = self.body(item);
                self.cfg.add_rule(item, body);
            }
            if self.tame && self.cfg.nonterminals.len() < 24 && self.random.one_in(3) {
                self.add_late_rivals(item);
            }
        }
        if self.tame && self.random.one_in(2) {
            self.make_a_list();
        }
        (0..tests).for_each(|_| self.add_condition());
        self.cfg.skips.extend((tests > 0).then(|| Pattern::new(Hir::literal(*b"\n"))));
        self.cfg
    }

    /// Puts into some item's rule a test, or a choice of a terminal and an arm of tests that may be a fallback.
    fn add_condition(&mut self) {
        let is_of_item = |&rule: &usize| self.cfg.rules[rule].head.index() < self.items;
        let rules: Vec<usize> = (0..self.cfg.rules.len()).filter(is_of_item).collect();
        let rule = self.random.pick(&rules);
        let (item, length) = (self.cfg.rules[rule].head, self.cfg.rules[rule].body.len());
        let mut part = self.test();
        if self.random.one_in(2) {
            let arms = [vec![self.terminal()], if self.random.one_in(3) { vec![] } else { vec![part] }];
            let fallback = arms[1].is_empty() || !self.random.one_in(3);
            let first = usize::from(self.random.one_in(4));
            part = self.add_helper(item, Role::Group, |_| arms[first..].to_vec());
            self.cfg.rules.last_mut().expect("just added").fallback = fallback;
        }
        let inside = self.random.between(0, length);
        let place = self.random.pick(&[0, inside, length, length]);
        self.cfg.rules[rule].body.insert(place, part);
    }

    fn test(&mut self) -> Symbol {
        let negated = !self.random.one_in(3);
        let mut arms: Vec<TestArm> = (0..self.random.between(1, 2)).map(|_| self.arm(negated)).collect();
        arms.sort_unstable();
        arms.dedup();
        let name = format!("T{}", self.cfg.nonterminals.len());
        Symbol::Nonterminal(self.cfg.add_test(name, Test { negated, arms }))
    }

    fn arm(&mut self, negated: bool) -> TestArm {
        let [first, second] =
            [(); 2].map(|()| TerminalId::from_index(self.random.below(self.cfg.terminals.len())));
        let spacing = self.random.pick(&[Spacing::LineBreak, Spacing::LineBreak, Spacing::Gap]);
        match self.random.below(4) {
            0 => TestArm::Spacing(spacing),
            1 if negated => {
                let between = SpacingTest { negated: self.random.one_in(2), spacing };
                TestArm::Pair { first, between: self.random.one_in(2).then_some(between), second }
            }
            _ => TestArm::Terminal(first),
        }
    }

    /// Two alternatives that only their last tokens tell apart, so that a conflict is settled late.
    fn add_late_rivals(&mut self, item: NonterminalId) {
        let opening = self.body(item);
        let element = self.part(item);
        for last in [0, 1].map(|index| Symbol::Terminal(TerminalId(index))) {
            let rest = if self.random.one_in(2) {
                vec![self.add_helper(item, Role::Wrapper, |_| vec![vec![element]]); 7]
            } else {
                vec![self.add_helper(item, Role::Repeat, |this| vec![vec![element], vec![this, element]])]
            };
            self.cfg.add_rule(item, [&opening[..], &rest, &[last]].concat());
        }
    }

    /// Lets the entry take many of the second item, each ended by a token of its own. The deterministic
    /// mode can then hand over in each, and go on after it.
    fn make_a_list(&mut self) {
        let end = Symbol::Terminal(add_literal(&mut self.cfg, ";"));
        let entry = Symbol::Nonterminal(NonterminalId(0));
        let element = Symbol::Nonterminal(NonterminalId::from_index(1 % self.items));
        let body = self.random.pick(&[[entry, element, end], [element, end, entry], [end, element, entry]]);
        self.cfg.add_rule(NonterminalId(0), body.into());
    }

    fn body(&mut self, item: NonterminalId) -> Vec<Symbol> {
        let this = Symbol::Nonterminal(item);
        let next = Symbol::Nonterminal(NonterminalId::from_index((item.index() + 1) % self.items));
        match self.random.below(if self.tame { 24 } else { 16 }) {
            0 => vec![],
            1 | 2 => vec![self.terminal()],
            3 | 4 => vec![next],
            5 => vec![self.item()],
            6 => vec![this, self.part(item)],
            7 => vec![self.terminal(), self.random.pick(&[this, next])],
            // Recursion that an empty symbol hides, on the left and on the right.
            8 => vec![self.nullable(item), this, self.terminal()],
            9 => vec![self.terminal(), self.random.pick(&[this, next]), self.nullable(item)],
            10 => self.earlier_body(item),
            11 => [self.earlier_body(item), vec![self.part(item)]].concat(),
            _ if !self.tame => self.parts(item, 4),
            12..15 => vec![self.terminal()],
            15..18 => [self.parts(item, 2), vec![self.terminal()]].concat(),
            _ => [vec![self.terminal()], self.parts(item, 3)].concat(),
        }
    }

    /// For duplicate rules and shared prefixes.
    fn earlier_body(&mut self, item: NonterminalId) -> Vec<Symbol> {
        let earlier = self.cfg.rules.iter().rfind(|rule| rule.head == item);
        earlier.map(|rule| rule.body.clone()).unwrap_or_default()
    }

    fn parts(&mut self, item: NonterminalId, most: usize) -> Vec<Symbol> {
        (0..self.random.between(1, most)).map(|_| self.part(item)).collect()
    }

    fn part(&mut self, item: NonterminalId) -> Symbol {
        match self.random.below(5) {
            0 if self.helpers_left > 0 => self.helper(item),
            0..3 => self.item(),
            _ => self.terminal(),
        }
    }

    fn terminal(&mut self) -> Symbol {
        Symbol::Terminal(TerminalId::from_index(self.random.below(self.cfg.terminals.len())))
    }

    fn item(&mut self) -> Symbol {
        Symbol::Nonterminal(NonterminalId::from_index(self.random.below(self.items)))
    }

    /// Matches nothing, in one way or two, or else perhaps a terminal.
    fn nullable(&mut self, item: NonterminalId) -> Symbol {
        let bodies = match self.random.below(8) {
            0 => vec![vec![], vec![]],
            1..4 => vec![vec![self.terminal()], vec![]],
            _ => vec![vec![]],
        };
        self.add_helper(item, Role::Group, |_| bodies)
    }

    fn helper(&mut self, item: NonterminalId) -> Symbol {
        self.helpers_left -= 1;
        let element = self.part(item);
        match self.random.below(8) {
            0 => self.add_helper(item, Role::Wrapper, |_| vec![vec![element]]),
            1 => self.add_helper(item, Role::Group, |_| vec![vec![element], vec![]]),
            2 => {
                let other = self.parts(item, 2);
                self.add_helper(item, Role::Group, |_| vec![vec![element], other])
            }
            3 => self.add_helper(item, Role::Repeat, |this| vec![vec![], vec![this, element]]),
            4 => {
                let separator = self.part(item);
                self.add_helper(item, Role::Repeat, |this| {
                    vec![vec![element], vec![this, separator, element]]
                })
            }
            5 => self.add_helper(item, Role::Repeat, |this| vec![vec![element], vec![this, element]]),
            _ => {
                let some =
                    self.add_helper(item, Role::Repeat, |this| vec![vec![element], vec![this, element]]);
                self.add_helper(item, Role::Group, |_| vec![vec![some], vec![]])
            }
        }
    }

    fn add_helper(
        &mut self,
        item: NonterminalId,
        role: Role,
        bodies: impl FnOnce(Symbol) -> Vec<Vec<Symbol>>,
    ) -> Symbol {
        let helper = self.cfg.add_nonterminal(format!("H{}", self.cfg.nonterminals.len()), role);
        self.cfg.nonterminals[helper.index()].choice = self.cfg.nonterminals[item.index()].choice;
        for body in bodies(Symbol::Nonterminal(helper)) {
            self.cfg.add_rule(helper, body);
        }
        Symbol::Nonterminal(helper)
    }
}

fn add_weights(cfg: &mut Cfg, random: &mut Random) {
    if !random.one_in(8) {
        let items =
            cfg.rules.iter_mut().filter(|rule| cfg.nonterminals[rule.head.index()].role == Role::Item);
        items.for_each(|rule| rule.weight = random.pick(&WEIGHTS));
    }
}

/// Gives most symbols a value, and leaves out some of the actions that can be left out.
fn add_values(cfg: &mut Cfg, random: &mut Random) {
    let stacks = [None, Some(StackId(1)), Some(StackId(0)), Some(StackId(0)), Some(StackId(0))];
    for (index, terminal) in cfg.terminals.iter_mut().enumerate() {
        terminal.stack = random.pick(&stacks[..3]);
        terminal.action = terminal.stack.map(|_| ActionId::from_index(index));
    }
    for nonterminal in &mut cfg.nonterminals {
        let merges = nonterminal.role == Role::Item && matches!(nonterminal.choice, Choice::Merge(_));
        nonterminal.stack = random.pick(&stacks[usize::from(merges)..]);
    }
    for index in 0..cfg.rules.len() {
        let rule = &cfg.rules[index];
        let operands = rule.body.iter().filter_map(|&part| stack_of(cfg, part));
        let needed = !operands.eq(cfg.nonterminals[rule.head.index()].stack);
        cfg.rules[index].action = (needed || random.one_in(3)).then_some(ActionId::from_index(index));
    }
}

pub fn stack_of(cfg: &Cfg, symbol: Symbol) -> Option<StackId> {
    match symbol {
        Symbol::Terminal(terminal) => cfg.terminals[terminal.index()].stack,
        Symbol::Nonterminal(nonterminal) => cfg.nonterminals[nonterminal.index()].stack,
        Symbol::Error => None,
    }
}
