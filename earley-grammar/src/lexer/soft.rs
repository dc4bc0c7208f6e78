//! Where a soft keyword has only one reading, so that a guess can give it.
//!
//! Only speed depends on this. Most uses of such a word are at places where the keyword is impossible.

use earley_runtime::tables::{Lexeme, LexemeFlags};

use super::dfa::Dfa;
use crate::bits::BitSet;

/// A literal in some token's `#[soft]`, and all that match its text.
#[derive(Debug)]
pub(super) struct SoftKeyword {
    literal: Lexeme,
    /// With itself.
    readings: Vec<Lexeme>,
    /// Those of them that a guess may give: itself, and the tokens that list it and simply match.
    guessable: Vec<Lexeme>,
}

impl SoftKeyword {
    /// The literal and its one reading, if it has no other where the grammar takes no more than `takes`.
    pub(super) fn sole_reading(&self, takes: &BitSet) -> Option<[Lexeme; 2]> {
        let mut taken = self.readings.iter().filter(|reading| takes.contains(reading.index()));
        let reading = taken.next().filter(|reading| self.guessable.contains(reading))?;
        taken.next().is_none().then_some([self.literal, *reading])
    }
}

pub(super) fn find(dfa: &Dfa) -> Vec<SoftKeyword> {
    let facts = |lexeme: Lexeme| &dfa.lexemes[lexeme.index()];
    let is_plain =
        |lexeme| !facts(lexeme).is(LexemeFlags::IMMEDIATE | LexemeFlags::OPENS | LexemeFlags::CLOSES);
    let literals =
        (0..dfa.lexemes.len()).map(Lexeme::from_index).filter(|&it| facts(it).is_soft && is_plain(it));
    let keyword = |literal| {
        let ties: Vec<_> =
            dfa.states.iter().map(|it| &it.matches).filter(|it| it.all.contains(&literal)).collect();
        let mut readings: Vec<Lexeme> = ties.iter().flat_map(|tie| &tie.all).copied().collect();
        readings.sort_unstable();
        readings.dedup();
        let is_guessable = |&&it: &&Lexeme| {
            let lists_it = facts(it).soft.contains(&literal) && is_plain(it);
            it == literal || (lists_it && ties.iter().all(|tie| tie.surely_has(it)))
        };
        SoftKeyword { literal, guessable: readings.iter().filter(is_guessable).copied().collect(), readings }
    };
    literals.map(keyword).collect()
}
