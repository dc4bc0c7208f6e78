//! The places where two derivations of one sentence can first part.
//!
//! Take the nodes of each in post-order, as an LR parser makes them. At the first difference, one finishes a
//! rule and the other does something else, with the same stack and the same next token. So a fork is the
//! last dot of a rule, and a rival dot. The search drops those that no stack fits.

use earley_runtime::tables::{Dot, Symbol};

use super::guide::Guide;

pub(super) fn all<'a>(guide: &'a Guide<'a>) -> impl Iterator<Item = [Dot; 2]> {
    let dots = guide.dots;
    let ends = dots.all().filter(|&dot| dots.next(dot).is_none());
    ends.flat_map(move |end| {
        let rivals =
            dots.before(end).last().map_or_else(|| rivals_of_empty(guide), |&last| dots.uses(last).to_vec());
        // Two last dots are one fork, not two.
        let is_rival = move |&rival: &Dot| {
            (rival > end || dots.next(rival).is_some()) && guide.ahead(end) & guide.ahead(rival) != 0
        };
        rivals.into_iter().filter(is_rival).map(move |rival| [end, rival])
    })
}

/// An empty rule can end on any stack. Its rivals read a token or end another empty rule; a rival that ends
/// a rule with parts has a fork of its own with the empty rule's ancestor.
fn rivals_of_empty(guide: &Guide<'_>) -> Vec<Dot> {
    let dots = guide.dots;
    let is_token = |next: Symbol| (Symbol::BUILT_IN..dots.grammar.terminals).contains(&next.index());
    dots.all().filter(|&dot| dots.next(dot).map_or(dots.before(dot).is_empty(), is_token)).collect()
}
