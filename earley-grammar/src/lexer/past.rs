//! What a state remembers of the shorter matches on the way to it, and what a guess can conclude there.

use earley_runtime::tables::{Lexeme, Sort, Verdict};

use super::lexemes::Facts;

/// The shorter matches that could win if the grammar refused a longer one. It is part of a state's
/// identity, so it is kept coarse: a state splits into few.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Past {
    rival: Rival,
    /// A literal matched within a word. It is void once a token matches further.
    literal_in_word: bool,
    /// An immediate token matched, which would bar the skips.
    immediate: bool,
    /// The opener of a `then` token matched, whose whole may be longer than any later match.
    opener: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Rival {
    #[default]
    None,
    /// One pattern, which is void once it matches further.
    Pattern(Lexeme),
    Lasting,
}

impl Past {
    /// The past after a step from a state where `before` match to one where `after` do.
    pub(super) fn step(
        mut self,
        lexemes: &[Facts],
        before: &[Lexeme],
        on_word: bool,
        after: &[Lexeme],
    ) -> Past {
        if matches!(self.rival, Rival::Pattern(pattern) if after.contains(&pattern)) {
            self.rival = Rival::None;
        }
        for &lexeme in before {
            let facts = &lexemes[lexeme.index()];
            self.immediate |= facts.immediate;
            self.opener |= facts.then.is_some() && !after.contains(&lexeme);
            if facts.ends_word && on_word {
                self.literal_in_word = true;
            } else if !after.contains(&lexeme) {
                let is_alone = self.rival == Rival::None && !facts.sort.is_literal();
                self.rival = if is_alone { Rival::Pattern(lexeme) } else { Rival::Lasting };
            }
        }
        self.literal_in_word &= !after.iter().any(|lexeme| lexemes[lexeme.index()].sort == Sort::Token);
        self
    }

    /// The verdict of a state where `matched` match, best first. `in_words` says of each literal whether a
    /// token might go on from it.
    pub(super) fn verdict(self, lexemes: &[Facts], matched: &[Lexeme], in_words: &[bool]) -> Verdict {
        let Some((winner, losers)) = matched.split_first() else { return Verdict(Verdict::NO_MATCH) };
        let facts = &lexemes[winner.index()];
        let is_barred = |loser: &Lexeme| facts.sort.is_literal() && lexemes[loser.index()].reserved;
        let contested = self.rival != Rival::None
            || self.literal_in_word
            || !losers.iter().all(is_barred)
            || losers.iter().any(|loser| lexemes[loser.index()].is_soft);
        let may_be_outrun = self.opener || losers.iter().any(|loser| lexemes[loser.index()].then.is_some());
        let flags = [
            (Verdict::CONTESTED, contested),
            (Verdict::SKIP, facts.sort == Sort::Skip),
            (Verdict::WORD, facts.ends_word && in_words[winner.index()]),
            (Verdict::THEN, facts.then.is_some()),
            (Verdict::UNSURE, facts.is_soft || may_be_outrun || (facts.sort == Sort::Skip && self.immediate)),
        ];
        Verdict(flags.iter().filter(|(_, holds)| *holds).fold(winner.0, |verdict, (flag, _)| verdict | flag))
    }
}
