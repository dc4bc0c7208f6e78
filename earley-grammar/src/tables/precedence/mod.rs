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
//!
//! An optional operand counts when it is there: in a context that forbids it, its alternative stays without it.

mod operands;

use rustc_hash::FxHashMap;

use self::operands::{Operand, Operands};
use super::{CompileError, Expanded};
use crate::cfg::{Associativity, Cfg, NonterminalId, Rule, Symbol};

/// Bounds contexts times alternatives, for one nonterminal.
const MOST_USES: usize = 400_000;

pub(super) fn split_into_levels(grammar: &mut Expanded) -> Result<(), CompileError> {
    let mut operands = Operands::new(&grammar.cfg);
    let mut replaced = vec![false; grammar.cfg.rules.len()];
    for head in (0..grammar.cfg.nonterminals.len()).map(NonterminalId::from_index) {
        let operators = operators(&grammar.cfg, &operands, head);
        if operators.iter().any(|operator| operator.rank.is_some()) {
            split(grammar, &mut operands, head, &operators)?;
            operands.rules_of(head).iter().for_each(|&rule| replaced[rule] = true);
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
    /// Its first and its last operand.
    ends: [Option<Operand>; 2],
    /// Its one part is an operand, which `ends` has as the first.
    alone: bool,
    /// Its level's place among the levels in use.
    rank: Option<(usize, Associativity)>,
}

impl Operator {
    /// The contexts of its first and its last operand, where it has them in `context`. `None` if it cannot stand
    /// there.
    fn operands(self, context: Context) -> Option<[Option<Context>; 2]> {
        if self.alone {
            return Some([Some(context), None]);
        }
        let bound =
            |allows_equal| self.rank.map_or(0, |(rank, side)| rank + usize::from(side != allows_equal));
        let at_end = |operand: Option<Operand>, lowest: usize, inner: Context| match operand {
            Some(_) if self.rank.is_none_or(|(rank, _)| rank >= lowest) => Some(Some(inner)),
            Some(Operand { is_optional: false, .. }) => None,
            _ => Some(None),
        };
        Some([
            at_end(self.ends[0], context.left, Context { right: bound(Associativity::Left), ..context })?,
            at_end(self.ends[1], context.right, Context { left: bound(Associativity::Right), ..context })?,
        ])
    }

    /// Whether it can have an operand at this end, and none at the other.
    fn may_have_only(self, end: usize) -> bool {
        self.ends[end].is_some() && self.ends[1 - end].is_none_or(|other| other.is_optional)
    }
}

/// An operator in one context or level, with the context or level of its first and its last operand.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Use {
    operator: usize,
    operands: [Option<usize>; 2],
}

fn operators(cfg: &Cfg, operands: &Operands, head: NonterminalId) -> Vec<Operator> {
    let rules = operands.rules_of(head).iter().map(|&index| (index, &cfg.rules[index]));
    let mut levels: Vec<u32> = rules.clone().filter_map(|(_, rule)| Some(rule.precedence?.level)).collect();
    levels.sort_unstable();
    levels.dedup();
    let mut operators = Vec::new();
    for (index, rule) in rules.filter(|_| !levels.is_empty()) {
        let [first, last] = operands.at_ends(cfg, rule);
        let alone = first.zip(last).is_some_and(|(first, last)| first.place == last.place);
        let precedence = rule.precedence.filter(|_| (first.is_some() || last.is_some()) && !alone);
        let rank = precedence.map(|it| (levels.partition_point(|&level| level < it.level), it.associativity));
        operators.push(Operator { rule: index, ends: [first, last.filter(|_| !alone)], alone, rank });
    }
    operators
}

/// Adds the levels of `head` with their rules. The first level is `head` itself.
fn split(
    grammar: &mut Expanded,
    operands: &mut Operands,
    head: NonterminalId,
    operators: &[Operator],
) -> Result<(), CompileError> {
    let levels = merge_equal(&contexts(operators).ok_or(CompileError::TooManyLevels(head))?);
    let names: Vec<NonterminalId> =
        (0..levels.len()).map(|level| if level == 0 { head } else { grammar.add_copy(head) }).collect();
    for (uses, &name) in levels.iter().zip(&names) {
        let next = largest_part_of(uses, &levels);
        for used in
            uses.iter().filter(|used| next.is_none_or(|next| levels[next].binary_search(used).is_err()))
        {
            let operator = operators[used.operator];
            let mut rule = Rule { head: name, ..grammar.cfg.rules[operator.rule].clone() };
            for (operand, level) in operator.ends.into_iter().zip(used.operands) {
                let Some(Operand { place, .. }) = operand else { continue };
                let part =
                    operands.with_level(grammar, rule.body[place], head, level.map(|level| names[level]));
                rule.body[place] = part.expect("only an optional operand is ever absent");
            }
            grammar.add_rule(rule, Some(operator.rule));
        }
        if let Some(next) = next {
            grammar.add_rule(Rule::new(name, vec![Symbol::Nonterminal(names[next])]), None);
        }
    }
    Ok(())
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
        let fitting = operators.iter().enumerate().filter_map(|(index, operator)| {
            Some(Use { operator: index, operands: operator.operands(context)?.map(|it| it.map(&mut number)) })
        });
        uses.push(fitting.collect());
    }
    Some(uses)
}

/// Raises the lower bound of a context as far as changes no tree, so that `n` infix levels make `n`
/// contexts and not `n * n`. An infix operator must pass both bounds and hands on higher ones; only
/// prefix and postfix operators, and those with no level, can tell the two apart.
fn tightener(operators: &[Operator]) -> impl Fn(Context) -> Context {
    let all_ranked =
        operators.iter().all(|it| it.rank.is_some() || it.alone || matches!(it.ends, [None, None]));
    let ranks = |end: usize| -> Vec<usize> {
        operators.iter().filter(|it| it.may_have_only(end)).filter_map(|it| Some(it.rank?.0)).collect()
    };
    let (postfix, prefix) = (ranks(0), ranks(1));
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
