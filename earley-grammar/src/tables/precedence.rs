//! Compiles precedence away, by splitting a nonterminal into the levels that one would write by hand.
//!
//! Where an operand could end alternative A or begin B, precedence gives it to one of them. So each
//! alternative on the *right spine* of B's first operand must beat B, and each on the *left spine* of A's
//! last operand must beat A (Aasa, 1995). A [`Context`] holds the two bounds that come down to a node,
//! and a nonterminal for each context has exactly yacc's trees. A low prefix operator may stand under a
//! high infix one, as in `2 ^ -3`, since it is on no left spine.
//!
//! Contexts with the same trees then become one level, and a level that has all the rules of another
//! reaches them by a unit rule. For infix operators alone, that leaves the textbook's chain.

use rustc_hash::FxHashMap;

use super::{CompileError, Expanded};
use crate::cfg::{Associativity, NonterminalId, Role, Rule, Symbol};

/// Bounds contexts times alternatives, for one nonterminal.
const MOST_USES: usize = 400_000;

pub(super) fn split_into_levels(grammar: &mut Expanded) -> Result<(), CompileError> {
    let mut rules_of = vec![Vec::new(); grammar.cfg.nonterminals.len()];
    for (index, rule) in grammar.cfg.rules.iter().enumerate() {
        rules_of[rule.head.index()].push(index);
    }
    let mut replaced = vec![false; grammar.cfg.rules.len()];
    let mut splitter = Splitter { grammar, rules_of: &rules_of, wrappers: FxHashMap::default() };
    for (head, rules) in rules_of.iter().enumerate() {
        if splitter.split(NonterminalId::from_index(head))? {
            rules.iter().for_each(|&rule| replaced[rule] = true);
        }
    }
    grammar.retain_rules(|rule| replaced.get(rule) != Some(&true));
    grammar.cfg.rules.iter_mut().for_each(|rule| rule.precedence = None);
    Ok(())
}

/// The lowest rank that an alternative may have on the left spine of a node, and on its right spine.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Context {
    left: usize,
    right: usize,
}

/// An alternative, as precedence sees it.
#[derive(Clone, Copy)]
struct Operator {
    rule: usize,
    begins: bool,
    ends: bool,
    /// Its one part both begins and ends it.
    alone: bool,
    /// Its level's place among the levels in use.
    rank: Option<(usize, Associativity)>,
}

impl Operator {
    fn fits(self, context: Context) -> bool {
        self.rank.is_none_or(|(rank, _)| {
            (!self.begins || rank >= context.left) && (!self.ends || rank >= context.right)
        })
    }

    /// The contexts of its first and its last operand.
    fn operands(self, context: Context) -> [Option<Context>; 2] {
        if self.alone {
            return [Some(context), None];
        }
        let bound =
            |allows_equal| self.rank.map_or(0, |(rank, side)| rank + usize::from(side != allows_equal));
        [
            self.begins.then(|| Context { right: bound(Associativity::Left), ..context }),
            self.ends.then(|| Context { left: bound(Associativity::Right), ..context }),
        ]
    }
}

/// A rule in one context or level, with the context or level of its first and its last operand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Use {
    rule: usize,
    operands: [Option<usize>; 2],
}

struct Splitter<'a> {
    grammar: &'a mut Expanded,
    rules_of: &'a [Vec<usize>],
    /// The copy of a wrapper that holds a given level.
    wrappers: FxHashMap<(NonterminalId, NonterminalId), NonterminalId>,
}

impl Splitter<'_> {
    /// Adds new rules for `head`, if it has precedence, and says whether it did.
    fn split(&mut self, head: NonterminalId) -> Result<bool, CompileError> {
        let operators = self.operators(head);
        if operators.iter().all(|operator| operator.rank.is_none()) {
            return Ok(false);
        }
        let levels = merge_equal(&contexts(&operators).ok_or(CompileError::TooManyLevels(head))?);
        let names: Vec<NonterminalId> = (0..levels.len())
            .map(|level| if level == 0 { head } else { self.grammar.add_twin(head) })
            .collect();
        for (uses, &name) in levels.iter().zip(&names) {
            let next = largest_part_of(uses, &levels);
            for &used in
                uses.iter().filter(|used| next.is_none_or(|next| levels[next].binary_search(used).is_err()))
            {
                self.add_use(used, name, &names);
            }
            if let Some(next) = next {
                let body = vec![Symbol::Nonterminal(names[next])];
                let rule = Rule::new(name, body);
                self.grammar.add_rule(rule, None);
            }
        }
        Ok(true)
    }

    fn operators(&self, head: NonterminalId) -> Vec<Operator> {
        let rules = self.rules_of[head.index()].iter().map(|&index| (index, &self.grammar.cfg.rules[index]));
        let mut levels: Vec<u32> =
            rules.clone().filter_map(|(_, rule)| Some(rule.precedence?.level)).collect();
        levels.sort_unstable();
        levels.dedup();
        let is_operand = |part: Option<&Symbol>| {
            part.is_some_and(|&part| self.unwrap(part).1 == Symbol::Nonterminal(head))
        };
        let operator = |(index, rule): (usize, &Rule)| {
            let (begins, ends) = (is_operand(rule.body.first()), is_operand(rule.body.last()));
            let alone = begins && rule.body.len() == 1;
            let precedence = rule.precedence.filter(|_| (begins || ends) && !alone);
            let rank =
                precedence.map(|it| (levels.partition_point(|&level| level < it.level), it.associativity));
            Operator { rule: index, begins, ends, alone, rank }
        };
        rules.map(operator).collect()
    }

    /// The rules of the wrappers around a part, outermost first, and what they hold.
    fn unwrap(&self, mut part: Symbol) -> (Vec<usize>, Symbol) {
        let cfg = &self.grammar.cfg;
        let mut wrappers = Vec::new();
        while let Symbol::Nonterminal(wrapper) = part
            && cfg.nonterminals[wrapper.index()].role == Role::Wrapper
            && let [rule] = self.rules_of[wrapper.index()][..]
            && let [inner] = cfg.rules[rule].body[..]
            && !wrappers.contains(&rule)
        {
            wrappers.push(rule);
            part = inner;
        }
        (wrappers, part)
    }

    fn add_use(&mut self, used: Use, head: NonterminalId, names: &[NonterminalId]) {
        let mut rule = Rule { head, ..self.grammar.cfg.rules[used.rule].clone() };
        for (level, place) in used.operands.into_iter().zip([0, rule.body.len().saturating_sub(1)]) {
            if let Some(level @ 1..) = level {
                rule.body[place] = Symbol::Nonterminal(self.rewrap(rule.body[place], names[level]));
            }
        }
        self.grammar.add_rule(rule, Some(used.rule));
    }

    /// `level`, inside copies of the wrappers that `part` has.
    fn rewrap(&mut self, part: Symbol, level: NonterminalId) -> NonterminalId {
        self.unwrap(part).0.into_iter().rev().fold(level, |inner, index| {
            let rule = self.grammar.cfg.rules[index].clone();
            *self.wrappers.entry((rule.head, inner)).or_insert_with(|| {
                let head = self.grammar.add_twin(rule.head);
                self.grammar
                    .add_rule(Rule { head, body: vec![Symbol::Nonterminal(inner)], ..rule }, Some(index));
                head
            })
        })
    }
}

/// The rules of each context that the unbounded one, which comes first, leads to.
fn contexts(operators: &[Operator]) -> Option<Vec<Vec<Use>>> {
    let mut contexts = vec![Context { left: 0, right: 0 }];
    let mut numbers = FxHashMap::from_iter([(contexts[0], 0)]);
    let mut uses = Vec::new();
    let tighten = tightener(operators);
    while let Some(&context) = contexts.get(uses.len()) {
        if contexts.len() * operators.len() > MOST_USES {
            return None;
        }
        let mut number = |operand: Context| {
            *numbers.entry(tighten(operand)).or_insert_with_key(|&new| {
                contexts.push(new);
                contexts.len() - 1
            })
        };
        let fitting = operators.iter().filter(|operator| operator.fits(context));
        uses.push(
            fitting
                .map(|operator| Use {
                    rule: operator.rule,
                    operands: operator.operands(context).map(|it| it.map(&mut number)),
                })
                .collect(),
        );
    }
    Some(uses)
}

/// Raises the lower bound of a context as far as changes no tree, so that `n` infix levels make `n`
/// contexts and not `n * n`. An infix operator must pass both bounds and hands on higher ones; only
/// prefix and postfix operators, and those with no level, can tell the two apart.
fn tightener(operators: &[Operator]) -> impl Fn(Context) -> Context {
    let all_ranked = operators.iter().all(|it| it.rank.is_some() || it.alone || !(it.begins || it.ends));
    let ranks = |begins: bool| -> Vec<usize> {
        operators
            .iter()
            .filter(|it| it.begins == begins && it.ends != begins)
            .filter_map(|it| Some(it.rank?.0))
            .collect()
    };
    let (postfix, prefix) = (ranks(true), ranks(false));
    move |context| {
        let higher = context.left.max(context.right);
        let raise = |bound, ranks: &[usize]| {
            ranks.iter().copied().filter(|&rank| rank >= bound).fold(higher, usize::min)
        };
        if all_ranked {
            Context { left: raise(context.left, &postfix), right: raise(context.right, &prefix) }
        } else {
            context
        }
    }
}

/// Merges the contexts that have the same trees, as one minimises an automaton. The first stays first.
fn merge_equal(contexts: &[Vec<Use>]) -> Vec<Vec<Use>> {
    let mut level_of = vec![0; contexts.len()];
    loop {
        let mut levels = Vec::new();
        let mut numbers = FxHashMap::default();
        let refine = |uses: &Vec<Use>| {
            let rename = |used: &Use| Use { operands: used.operands.map(|it| Some(level_of[it?])), ..*used };
            *numbers.entry(uses.iter().map(rename).collect::<Vec<Use>>()).or_insert_with_key(|uses| {
                levels.push(uses.clone());
                levels.len() - 1
            })
        };
        let refined: Vec<usize> = contexts.iter().map(refine).collect();
        if refined == level_of {
            return levels;
        }
        level_of = refined;
    }
}

/// The largest level whose rules are some of `uses`, but not all.
fn largest_part_of(uses: &[Use], levels: &[Vec<Use>]) -> Option<usize> {
    let is_part =
        |part: &[Use]| part.len() < uses.len() && part.iter().all(|used| uses.binary_search(used).is_ok());
    (0..levels.len()).filter(|&level| is_part(&levels[level])).max_by_key(|&level| levels[level].len())
}
