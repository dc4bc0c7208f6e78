//! What a state of the automaton remembers of the text that leads to it, and the verdict that follows.
//!
//! A guess sees only the last state of the longest match. To say whether some shorter match could win instead,
//! a state must remember those. That memory is part of its identity, so it is kept coarse, and a state splits
//! into few.

use earley_runtime::tables::{Lexeme, LexemeFlags, Sort, Verdict};

use super::{alphabet::CharKind, lexemes::Facts};

/// The lexemes with a match that ends in a state.
#[derive(Clone, Debug, Default)]
pub(super) struct Matches {
    /// Best first.
    pub(super) all: Vec<Lexeme>,
    /// Those of them that need trailing context, each with a set in `Nfa::contexts` that would do.
    pub(super) conditions: Vec<(Lexeme, usize)>,
}

impl Matches {
    /// Whether `lexeme` matches whatever follows.
    pub(super) fn surely_has(&self, lexeme: Lexeme) -> bool {
        self.all.contains(&lexeme) && self.conditions.iter().all(|&(other, _)| other != lexeme)
    }
}

/// The memory of one state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct History {
    shorter: Shorter,
    /// A literal matched within a word. It cannot win once a token matches further.
    literal_in_word: bool,
    /// An immediate token matched, which would bar the skips.
    immediate: bool,
    /// The opener of a `then` token matched, whose whole may be longer than any later match.
    opener: bool,
    /// The text has a line end. It is noted only while that matters to `layout` or to a test.
    pub(super) line_end: bool,
}

/// The shorter matches that could win if the grammar refused a longer one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Shorter {
    #[default]
    None,
    /// One pattern, which no longer counts once it matches further.
    Pattern(Lexeme),
    /// A literal, or several lexemes.
    Other,
}

impl History {
    /// The history after a step on a character of this kind, from a state where `before` match.
    pub(super) fn step(
        mut self,
        lexemes: &[Facts],
        before: &Matches,
        kind: CharKind,
        after: &Matches,
    ) -> History {
        if matches!(self.shorter, Shorter::Pattern(pattern) if after.surely_has(pattern)) {
            self.shorter = Shorter::None;
        }
        for &lexeme in &before.all {
            let (facts, goes_on) = (&lexemes[lexeme.index()], after.surely_has(lexeme));
            self.immediate |= facts.is(LexemeFlags::IMMEDIATE);
            self.opener |= facts.then.is_some() && !goes_on;
            if facts.is(LexemeFlags::ENDS_WORD) && kind == CharKind::Word {
                self.literal_in_word = true;
            } else if !goes_on {
                let is_alone = [Shorter::None, Shorter::Pattern(lexeme)].contains(&self.shorter);
                self.shorter = if is_alone && !facts.sort.is_literal() {
                    Shorter::Pattern(lexeme)
                } else {
                    Shorter::Other
                };
            }
        }
        self.literal_in_word &=
            !after.all.iter().any(|&it| lexemes[it.index()].sort == Sort::Token && after.surely_has(it));
        self.line_end |= kind == CharKind::LineEnd;
        self
    }

    /// The verdict of a state with these matches. `in_words` says of each literal whether a token might go on
    /// from it.
    pub(super) fn verdict(self, lexemes: &[Facts], matches: &Matches, in_words: &[bool]) -> Verdict {
        let Some((&winner, losers)) = matches.all.split_first() else {
            return Verdict(Verdict::NO_MATCH | if self.line_end { Verdict::LINE_END } else { 0 });
        };
        let facts = &lexemes[winner.index()];
        let losers = || losers.iter().map(|loser| &lexemes[loser.index()]);
        let is_barred = |loser: &Facts| facts.sort.is_literal() && loser.is(LexemeFlags::RESERVED);
        let has_competitor = ![Shorter::None, Shorter::Pattern(winner)].contains(&self.shorter)
            || self.literal_in_word
            || losers().any(|loser| !is_barred(loser) || loser.is_soft);
        let may_be_outrun = self.opener || losers().any(|loser| loser.then.is_some());
        let may_be_cut = facts.is(LexemeFlags::ENDS_WORD) && in_words[winner.index()];
        let flags = [
            (Verdict::OPENS, facts.is(LexemeFlags::OPENS)),
            (Verdict::CLOSES, facts.is(LexemeFlags::CLOSES)),
            (Verdict::LINE_END, self.line_end && !facts.is(LexemeFlags::JOINS)),
            (Verdict::CONTEXT, !matches.conditions.is_empty()),
            (Verdict::CONTESTED, has_competitor && !facts.is(LexemeFlags::EVERYWHERE)),
            (Verdict::SKIP, facts.sort == Sort::Skip),
            (Verdict::WORD, may_be_cut || facts.is(LexemeFlags::COMPOUND)),
            (Verdict::THEN, facts.then.is_some()),
            (Verdict::SOFT, facts.is_soft),
            (Verdict::UNSURE, may_be_outrun || (facts.sort == Sort::Skip && self.immediate)),
        ];
        Verdict(flags.iter().filter(|(_, holds)| *holds).fold(winner.0, |verdict, (flag, _)| verdict | flag))
    }
}
