//! The places where two derivations of one sentence can first part.
//!
//! Take the nodes of each in post-order, as an LR parser makes them. At the first difference, one finishes a
//! rule and the other does something else, with the same stack and the same next token. So a fork is the
//! last dot of a rule, and a rival dot. The search drops those that no stack fits.

use earley_runtime::tables::{Dot, Symbol};

use super::guide::Guide;

/// Last dots, each with rivals to be searched together.
pub(super) fn all<'a>(guide: &'a Guide<'a>) -> impl Iterator<Item = (Dot, Vec<Dot>)> {
    let dots = guide.dots;
    let rivals_of_empty = rivals_of_empty(guide);
    dots.all().filter(|&dot| dots.next(dot).is_none()).flat_map(move |end| {
        // Two last dots are one fork, not two.
        let is_rival = |&rival: &Dot| {
            (rival > end || dots.next(rival).is_some()) && guide.ahead(end) & guide.ahead(rival) != 0
        };
        match dots.before(end).last() {
            Some(&last) => {
                dots.uses(last).iter().copied().filter(is_rival).map(|it| (end, vec![it])).collect()
            }
            // Every token that can begin an expression, say, is the same doubt about an empty rule.
            None => vec![(end, rivals_of_empty.iter().copied().filter(is_rival).collect())],
        }
    })
}

/// An empty rule can end on any stack. Its rivals read a token or end another empty rule; a rival that ends
/// a rule with parts has a fork of its own with the empty rule's ancestor.
fn rivals_of_empty(guide: &Guide<'_>) -> Vec<Dot> {
    let dots = guide.dots;
    let is_token = |next: Symbol| (Symbol::BUILT_IN..dots.grammar.terminals).contains(&next.index());
    dots.all().filter(|&dot| dots.next(dot).map_or(dots.before(dot).is_empty(), is_token)).collect()
}
