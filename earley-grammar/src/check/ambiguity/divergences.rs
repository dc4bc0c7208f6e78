//! The places where two derivations of one sentence can first differ.
//!
//! Take the nodes of each in post-order, as an LR parser makes them. At the first difference, one reduces a
//! rule and the other does something else, with the same stack and the same next token. So a divergence is the
//! last dot of a rule and another dot, and it shows in the tables as a conflict. Only the rules and lookaheads of
//! real conflicts are searched.
//!
//! Groups are the exception. The tables write them out, so a choice among a group's arms is a conflict only
//! later, if at all. Such a divergence is searched too, but it waits for the others.

use earley_runtime::tables::{Dot, Symbol};
use rustc_hash::FxHashMap;

use super::guide::{Guide, Terminals};
use crate::{
    bits::BitSet,
    cfg::Role,
    tables::{Conflict, Move, numbered::Numbered},
};

/// The end of a rule, and the dots of other moves that are searched together with it.
pub(super) struct Divergence {
    pub(super) end: Dot,
    pub(super) others: Vec<Dot>,
    /// The next tokens before which it can happen.
    pub(super) next: Terminals,
    /// Whether the tables have a conflict that reduces this rule, or a rule that has it as a group.
    pub(super) is_conflict: bool,
}

/// What the conflicts of the tables say of each rule.
///
/// One conflict stands for its like in every precedence level and every copy for flags, so all copies of its rules
/// are suspects.
pub(super) struct Suspects {
    /// By rule: the terminals before which some conflict reduces it, or a copy of it.
    reduced: Vec<BitSet>,
    /// The rules that themselves have a move in some conflict.
    involved: BitSet,
}

impl Suspects {
    pub(super) fn new(grammar: &Numbered<'_>, conflicts: &[Conflict]) -> Suspects {
        let source = grammar.source;
        // A rule that only joins two precedence levels goes by its nonterminal.
        let original = |rule: usize| match source.rule_sources.get(rule) {
            Some(&Some(written)) => Some(written),
            _ => source
                .nonterminal_sources
                .get(grammar.head(&grammar.rules[rule]))
                .map(|it| usize::MAX - it.index()),
        };
        let (mut by_original, mut involved) = (FxHashMap::<_, BitSet>::default(), BitSet::new());
        for conflict in conflicts {
            let terminals = conflict.lookaheads.iter().chain(&conflict.soft).map(|terminal| terminal.index());
            for step in &conflict.moves {
                match step {
                    Move::Shift(places) => involved.extend(places.iter().map(|place| place.rule.index())),
                    Move::Reduce(rule) => {
                        involved.insert(rule.index());
                        by_original.entry(original(rule.index())).or_default().extend(terminals.clone());
                    }
                }
            }
        }
        let reduced = (0..grammar.rules.len())
            .map(|rule| by_original.get(&original(rule)).cloned().unwrap_or_default());
        Suspects { reduced: reduced.collect(), involved }
    }
}

/// Those that are conflicts come first. With no `suspects`, every rule is one.
pub(super) fn all<'a>(
    guide: &'a Guide<'a>,
    suspects: Option<&Suspects>,
) -> impl Iterator<Item = Divergence> + use<'a> {
    let dots = guide.dots;
    let moves_beside_empty = moves_beside_empty(guide);
    let ends = ends(guide, suspects);
    let is_end: BitSet = ends.iter().map(|it| it.end.index()).collect();
    let (conflicts, groups): (Vec<_>, Vec<_>) = ends.into_iter().partition(|it| it.is_conflict);
    conflicts.into_iter().chain(groups).flat_map(move |Divergence { end, next, is_conflict, .. }| {
        // Two last dots are one divergence, not two.
        let is_mirrored = |other: Dot| other <= end && is_end.contains(other.index());
        let competes = |&other: &Dot| !is_mirrored(other) && next & guide.ahead(other) != 0;
        let with = |others| Divergence { end, others, next, is_conflict };
        match dots.before(end).last() {
            Some(&last) => {
                dots.uses(last).iter().copied().filter(competes).map(|it| with(vec![it])).collect()
            }
            // Every token that can begin an expression, say, is the same doubt about an empty rule.
            None => vec![with(moves_beside_empty.iter().copied().filter(competes).collect())],
        }
    })
}

/// The ends of the rules that are worth a search, with no other moves yet.
fn ends(guide: &Guide<'_>, suspects: Option<&Suspects>) -> Vec<Divergence> {
    let grammar = guide.dots.grammar;
    let near = suspects.map(|suspects| groups_within(guide, &suspects.involved));
    let mut ends = Vec::new();
    for (id, rule) in grammar.rules.iter().enumerate() {
        let end = rule.dot(rule.body.len());
        let (next, is_conflict) = match (suspects, &near) {
            (Some(_), Some(near)) if is_group(guide, rule.head) => (Terminals::MAX, near[rule.head.index()]),
            (Some(suspects), _) => (guide.fold(&suspects.reduced[id]), suspects.involved[id]),
            _ => (Terminals::MAX, true),
        };
        let next = next & guide.ahead(end) & guide.passing_test(end);
        ends.extend((next != 0).then_some(Divergence { end, others: Vec::new(), next, is_conflict }));
    }
    ends
}

/// The groups that are written out into some rules, by symbol.
fn groups_within(guide: &Guide<'_>, rules: &BitSet) -> BitSet {
    let (dots, mut groups) = (guide.dots, BitSet::new());
    let mut pending: Vec<Dot> = rules.ones().map(|rule| dots.grammar.rules[rule].dot(0)).collect();
    while let Some(rule) = pending.pop() {
        for &part in [dots.head(rule)].iter().chain(dots.after(rule)) {
            if is_group(guide, part) && !groups.put(part.index()) {
                pending.extend(dots.rules_of(part));
            }
        }
    }
    groups
}

fn is_group(guide: &Guide<'_>, symbol: Symbol) -> bool {
    let grammar = guide.dots.grammar;
    let source = grammar.nonterminal(symbol).and_then(|it| grammar.source.cfg.nonterminals.get(it));
    source.is_some_and(|it| it.role == Role::Group)
}

/// An empty rule can end on any stack. The other move shifts a token or ends another empty rule; one that ends
/// a rule with parts has a divergence of its own with the empty rule's ancestor.
fn moves_beside_empty(guide: &Guide<'_>) -> Vec<Dot> {
    let dots = guide.dots;
    let is_token = |next: Symbol| (Symbol::BUILT_IN..dots.grammar.terminals).contains(&next.index());
    dots.all().filter(|&dot| dots.next(dot).map_or(dots.before(dot).is_empty(), is_token)).collect()
}
