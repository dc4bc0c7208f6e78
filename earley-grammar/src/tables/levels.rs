//! Finds the precedence levels that the general loop may pass over without making a node for them.

use earley_runtime::tables::{Dot, Symbol};
use rustc_hash::FxHashMap;

use super::{analysis::Analysis, numbered::Numbered};
use crate::bits::BitSet;

/// The way from one level past the next.
#[derive(Clone)]
pub(super) struct Climb {
    /// The end of the transparent rule that leads to the next level.
    pub(super) dot: Dot,
    /// The end of the one that leads on from there.
    pub(super) above: Dot,
    /// The lookaheads before which that level begins some other rule.
    pub(super) stops: BitSet,
}

/// By the level that they start from.
pub(super) fn climbs(grammar: &Numbered<'_>, analysis: &Analysis<'_>) -> FxHashMap<Symbol, Climb> {
    // For each level, the one transparent rule over it, or `None` if there are several.
    let mut over = FxHashMap::default();
    for (rule, source) in grammar.rules.iter().zip(&grammar.source.rule_sources) {
        if let (None, &[level]) = (source, &rule.body[..]) {
            over.entry(level).and_modify(|sole| *sole = None).or_insert(Some(rule));
        }
    }
    let mut stops: FxHashMap<Symbol, BitSet> = over.keys().map(|&it| (it, analysis.no_terminals())).collect();
    for rule in &grammar.rules {
        for (at, part) in analysis.leading(&rule.body).iter().enumerate() {
            if let Some(Some(sole)) = over.get(part)
                && sole.dot(0) != rule.dot(0)
            {
                stops.entry(*part).or_default().union_with(&analysis.lookaheads_at(rule.dot(at + 1)));
            }
        }
    }
    let climb = |&level: &Symbol| {
        let rule = over[&level]?;
        let above = (*over.get(&rule.head)?)?;
        // Unfolding Leo's shortcuts and avoiding cycles both look for a level's own node.
        let needs_node = analysis.right_recursive[grammar.head(rule)] || analysis.cyclic[grammar.head(rule)];
        let climb = Climb { dot: rule.dot(1), above: above.dot(1), stops: stops[&rule.head].clone() };
        (!needs_node).then_some((level, climb))
    };
    over.keys().filter_map(climb).collect()
}
