//! Which tokens are worth leaving out of a mode: those that could beat what the grammar takes there.
//!
//! Only speed depends on this. A token left in makes some guesses wrong, and one left out costs states.

use earley_runtime::tables::{Lexeme, Sort};

use super::dfa::Dfa;
use crate::bits::BitSet;

/// Each mode looks at every threat, so thousands of overlapping tokens would take cubic time.
const MOST_THREATS: usize = 128;

/// A token, and the lexemes that it can beat.
#[derive(Debug)]
pub(super) struct Threat {
    pub(super) token: Lexeme,
    victims: BitSet,
    /// It can beat a skip, and skips compete everywhere.
    everywhere: bool,
}

impl Threat {
    /// Whether to leave the token out where the grammar takes no more than `takes`.
    pub(super) fn applies(&self, takes: &BitSet) -> bool {
        !takes.contains(self.token.index()) && (self.everywhere || !self.victims.is_disjoint(takes))
    }
}

/// The threats, in the order of their tokens.
pub(super) fn find(dfa: &Dfa) -> Vec<Threat> {
    let sort = |lexeme: usize| dfa.lexemes[lexeme].sort;
    let mut victims = vec![BitSet::new(); dfa.lexemes.len()];
    let tokens_from: Vec<Vec<Lexeme>> = (0..dfa.states.len())
        .map(|state| {
            let lexemes = dfa.alive(state).into_iter().chain(dfa.states[state].matched.iter().copied());
            lexemes.filter(|lexeme| sort(lexeme.index()) == Sort::Token).collect()
        })
        .collect();
    for state in &dfa.states {
        for (rank, victim) in state.matched.iter().enumerate() {
            // A literal that a token continues within a word has lost, whether or not that token competes.
            let ends_word = dfa.lexemes[victim.index()].ends_word;
            let is_apart = |class| !ends_word || (class < dfa.alphabet.ascii && !dfa.alphabet.is_word(class));
            let mut targets: Vec<_> =
                state.steps.iter().filter(|step| is_apart(step.0)).map(|step| step.1).collect();
            targets.dedup();
            let longer = targets.iter().flat_map(|&target| &tokens_from[target]);
            for token in state.matched[..rank].iter().chain(longer) {
                victims[token.index()].insert(victim.index());
            }
        }
    }
    let tokens = victims.into_iter().enumerate().filter(|&(lexeme, _)| sort(lexeme) == Sort::Token);
    tokens
        .take(MOST_THREATS)
        .map(|(token, victims)| Threat {
            token: Lexeme::from_index(token),
            everywhere: dfa.lexemes[token].immediate
                || victims.ones().any(|victim| sort(victim) == Sort::Skip),
            victims,
        })
        .collect()
}
