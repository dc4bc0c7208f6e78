//! Whether a grammar is ambiguous, as far as that is known, and the words for it.

use earley_grammar::{
    check::ambiguity::{self, Doubt, Verdict},
    diagnostic::Lint,
    tables::Compiled,
};

use crate::text::{Report, counted};

/// What is known of a file's grammars.
#[derive(Clone, Copy)]
pub(crate) struct Judgement {
    /// `None` if errors leave a grammar without tables.
    verdict: Option<Verdict>,
    pub(crate) conflicts: usize,
    /// Whether a message shows the ambiguous text.
    has_example: bool,
}

impl Judgement {
    /// Of a grammar that has no tables.
    pub(crate) const BROKEN: Judgement = Judgement { verdict: None, conflicts: 0, has_example: false };

    /// `reports` are what the checks said of the grammar. One of an ambiguity spares a second search.
    pub(crate) fn of(compiled: &Compiled, reports: &[Report]) -> Judgement {
        let has_example = reports.iter().any(|report| report.lint == Some(Lint::Ambiguous));
        let verdict = if has_example { Verdict::Ambiguous } else { ambiguity::verdict(compiled) };
        let conflicts = compiled.conflicts.as_ref().map_or(0, Vec::len);
        Judgement { verdict: Some(verdict), conflicts, has_example }
    }

    /// Of two grammars together, which are unambiguous only if both are.
    pub(crate) fn and(self, other: Judgement) -> Judgement {
        let worst = self.verdict.max(other.verdict);
        let is_known = worst == Some(Verdict::Ambiguous) || self.verdict.and(other.verdict).is_some();
        Judgement {
            verdict: worst.filter(|_| is_known),
            conflicts: self.conflicts + other.conflicts,
            has_example: self.has_example || other.has_example,
        }
    }

    pub(crate) fn word(self) -> &'static str {
        match self.verdict {
            Some(Verdict::Unambiguous) => "unambiguous",
            Some(Verdict::Ambiguous) => "ambiguous",
            Some(Verdict::Undecided(_)) | None => "undecided",
        }
    }

    pub(crate) fn reason(self) -> String {
        let conflicts = counted(self.conflicts, "conflict");
        match self.verdict {
            None => "the errors must be mended first".into(),
            Some(Verdict::Unambiguous) => "it has no conflict".into(),
            Some(Verdict::Ambiguous) if self.has_example => "a text has two readings that nothing settles".into(),
            Some(Verdict::Ambiguous) => {
                "a text has two readings that nothing settles, in an item whose warning is turned off".into()
            }
            Some(Verdict::Undecided(Doubt::NothingFound)) => {
                format!("it has {conflicts}, and the search found no ambiguity that is left unsettled")
            }
            Some(Verdict::Undecided(Doubt::GaveUp)) => {
                format!("it has {conflicts}, and the search for an ambiguity gave up at its limit of steps")
            }
            Some(Verdict::Undecided(Doubt::TooLarge)) => {
                "it is too large for deterministic tables, so its conflicts are not known and the general loop \
                 reads all of it; a bounded search found no ambiguity"
                    .into()
            }
        }
    }
}
