//! Finds the operands at the ends of a rule, past tests and within helpers, and puts a level in their place.
//!
//! A helper *holds* an operand if that is the only part of its rules but for tests: `Spanned<E>`, `E?`,
//! `(!LineBreak E)?` and `(E | !"a")` all hold `E`.

use rustc_hash::FxHashMap;

use crate::{
    cfg::{Cfg, NonterminalId, Role, Rule, Symbol},
    tables::{Expanded, graph},
};

/// Helpers nest no deeper in a grammar's text. The bound also ends a cycle of them.
const MOST_HELPERS: usize = 128;

/// A part of a rule that is the rule's own nonterminal, or holds it.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// An index into the rule's body.
    pub place: usize,
    pub is_optional: bool,
}

pub(super) struct Operands {
    /// By nonterminal, for those of the grammar before any is split.
    rules_of: Vec<Vec<usize>>,
    /// By the same: whether it is a test, or a group of tests.
    is_test: Vec<bool>,
    /// The copies of helpers that hold a level.
    copies: FxHashMap<(NonterminalId, Option<NonterminalId>), Option<NonterminalId>>,
}

impl Operands {
    pub fn new(cfg: &Cfg) -> Operands {
        let rules_of = cfg.rules_by_head();
        let parts_of_group = |id: usize| -> Option<Vec<usize>> {
            let rules =
                rules_of[id].iter().map(|&index| &cfg.rules[index]).filter(|rule| rule.test.is_none());
            let index =
                |part: &Symbol| if let Symbol::Nonterminal(id) = part { Some(id.index()) } else { None };
            let may_be_tests =
                cfg.nonterminals[id].role == Role::Group && rules.clone().all(|it| !it.body.is_empty());
            may_be_tests.then(|| rules.flat_map(|rule| &rule.body).map(index).collect())?
        };
        let clauses: Vec<_> = (0..rules_of.len()).filter_map(|id| Some((id, parts_of_group(id)?))).collect();
        Operands {
            is_test: graph::provable(rules_of.len(), &clauses),
            rules_of,
            copies: FxHashMap::default(),
        }
    }

    pub fn rules_of(&self, head: NonterminalId) -> &[usize] {
        &self.rules_of[head.index()]
    }

    /// The first and the last part of a rule that is no test, where that is an operand.
    pub fn at_ends(&self, cfg: &Cfg, rule: &Rule) -> [Option<Operand>; 2] {
        [self.places(rule).next(), self.places(rule).next_back()].map(|place| {
            let place = place?;
            Some(Operand { place, is_optional: self.is_optional(cfg, rule.body[place], rule.head)? })
        })
    }

    /// The places of the parts that are no tests.
    fn places(&self, rule: &Rule) -> impl DoubleEndedIterator<Item = usize> {
        (0..rule.body.len())
            .filter(|&place| !matches!(rule.body[place], Symbol::Nonterminal(id) if self.is_test[id.index()]))
    }

    /// `None` if `part` neither is `head` nor holds it.
    fn is_optional(&self, cfg: &Cfg, mut part: Symbol, head: NonterminalId) -> Option<bool> {
        let mut is_optional = false;
        for _ in 0..MOST_HELPERS {
            let Symbol::Nonterminal(id) = part else { break };
            if id == head {
                return Some(is_optional);
            }
            if !matches!(cfg.nonterminals[id.index()].role, Role::Group | Role::Wrapper) {
                break;
            }
            let rules = self.rules_of(id).iter().map(|&index| &cfg.rules[index]);
            let mut parts = rules.flat_map(|rule| self.places(rule).map(|place| rule.body[place]));
            part = parts.next().filter(|_| parts.next().is_none())?;
            is_optional |= self.rules_of(id).len() > 1;
        }
        None
    }

    /// The operand `part` of `head`, with `level` in place of `head`. With no level, only the readings in which
    /// the operand is absent are kept, and the result is `None` if there are none.
    pub fn with_level(
        &mut self,
        grammar: &mut Expanded,
        part: Symbol,
        head: NonterminalId,
        level: Option<NonterminalId>,
    ) -> Option<Symbol> {
        let helper = match part {
            _ if level == Some(head) => return Some(part),
            Symbol::Nonterminal(helper) if helper != head => helper,
            _ => return level.map(Symbol::Nonterminal),
        };
        if !self.copies.contains_key(&(helper, level)) {
            let mut copy = None;
            for index in self.rules_of(helper).to_vec() {
                let mut rule = grammar.cfg.rules[index].clone();
                let place = self.places(&rule).next();
                if let Some(place) = place {
                    let Some(inner) = self.with_level(grammar, rule.body[place], head, level) else {
                        continue;
                    };
                    rule.body[place] = inner;
                }
                rule.head = *copy.get_or_insert_with(|| grammar.add_copy(helper));
                grammar.add_rule(rule, Some(index));
            }
            self.copies.insert((helper, level), copy);
        }
        self.copies[&(helper, level)].map(Symbol::Nonterminal)
    }
}
