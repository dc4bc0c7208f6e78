//! Which tokens are worth leaving out of a mode: those that could beat what the grammar takes there.
//!
//! Only speed depends on this. A token left in makes some guesses wrong, and one left out costs states.

use earley_runtime::tables::{Lexeme, LexemeFlags, Sort};

use super::{alphabet::CharKind, dfa::Dfa};
use crate::bits::BitSet;

/// Each mode looks at every overlap, so thousands of overlapping tokens would take cubic time.
const MOST_OVERLAPS: usize = 128;

/// A token, and the lexemes that it can beat.
#[derive(Debug)]
pub(super) struct Overlap {
    pub(super) token: Lexeme,
    beaten: BitSet,
    /// It can beat a skip, and skips compete everywhere.
    everywhere: bool,
}

impl Overlap {
    /// Whether to leave the token out where the grammar takes no more than `takes`.
    pub(super) fn applies(&self, takes: &BitSet) -> bool {
        !takes.contains(self.token.index()) && (self.everywhere || !self.beaten.is_disjoint(takes))
    }
}

/// The overlaps, in the order of their tokens.
pub(super) fn find(dfa: &Dfa) -> Vec<Overlap> {
    let sort = |lexeme: usize| dfa.lexemes[lexeme].sort;
    let mut beaten = vec![BitSet::new(); dfa.lexemes.len()];
    let tokens_from: Vec<Vec<Lexeme>> = (0..dfa.states.len())
        .map(|state| {
            let lexemes = dfa.alive(state).into_iter().chain(dfa.states[state].matches.all.iter().copied());
            lexemes.filter(|lexeme| sort(lexeme.index()) == Sort::Token).collect()
        })
        .collect();
    for state in &dfa.states {
        for (rank, loser) in state.matches.all.iter().enumerate() {
            // A literal that a token continues within a word has lost, whether or not that token competes.
            let ends_word = dfa.lexemes[loser.index()].is(LexemeFlags::ENDS_WORD);
            let is_apart = |class| {
                !ends_word || (class < dfa.alphabet.ascii && dfa.alphabet.kind(class) != CharKind::Word)
            };
            let mut targets: Vec<_> =
                state.steps.iter().filter(|step| is_apart(step.0)).map(|step| step.1).collect();
            targets.dedup();
            let longer = targets.iter().flat_map(|&target| &tokens_from[target]);
            for token in state.matches.all[..rank].iter().chain(longer) {
                beaten[token.index()].insert(loser.index());
            }
        }
    }
    let may_be_left_out =
        |lexeme| sort(lexeme) == Sort::Token && !dfa.lexemes[lexeme].is(LexemeFlags::EVERYWHERE);
    (beaten.into_iter().enumerate().filter(|&(lexeme, _)| may_be_left_out(lexeme)))
        .take(MOST_OVERLAPS)
        .map(|(token, beaten)| Overlap {
            token: Lexeme::from_index(token),
            everywhere: dfa.lexemes[token].is(LexemeFlags::IMMEDIATE)
                || beaten.ones().any(|loser| sort(loser) == Sort::Skip),
            beaten,
        })
        .collect()
}

/// The literals to leave out where the grammar takes no more than `takes`. Within a string, whose text is an immediate
/// token, any of them might tie with that text. Elsewhere they stay, so that all modes share their states.
pub(super) fn idle_literals(dfa: &Dfa, takes: &BitSet) -> Vec<Lexeme> {
    let takes_any = |flag| takes.ones().any(|terminal| dfa.lexemes[terminal].is(flag));
    // A reserved token needs all literals, to know which texts it must not match.
    if !takes_any(LexemeFlags::IMMEDIATE) || takes_any(LexemeFlags::RESERVED) {
        return Vec::new();
    }
    let is_idle = |&it: &usize| {
        let facts = &dfa.lexemes[it];
        facts.sort.is_literal() && !facts.is(LexemeFlags::EVERYWHERE) && !takes.contains(it)
    };
    (0..dfa.lexemes.len()).filter(is_idle).map(Lexeme::from_index).collect()
}
