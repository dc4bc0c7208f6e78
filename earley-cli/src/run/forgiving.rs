//! Files come with line ends and blanks that their writers never saw. A grammar may want those or not, so
//! a file is tried as it is and then ever tidier, until one spelling is a sentence.

use std::sync::Arc;

use super::{Outcome, Parser};
use crate::text::{EPSILONS, Failure, Place, is_blank, with_unix_line_ends};

impl Parser<'_> {
    /// Of spellings that all fail, gives the one that got furthest, and among those the tidiest.
    pub(crate) fn parse_forgiving(&self, input: &Place) -> Result<Outcome<'_>, Failure> {
        let mut spellings = self.spellings(input).into_iter();
        let mut best = self.parse(&spellings.next().unwrap_or_else(|| input.clone()))?;
        for spelling in spellings {
            if best.forest.is_ok() {
                break;
            }
            let outcome = self.parse(&spelling)?;
            if outcome.progress() >= best.progress() {
                best = outcome;
            }
        }
        Ok(best)
    }

    fn spellings(&self, input: &Place) -> Vec<Place> {
        if !self.grammar().written.blanks_matter {
            let trimmed = input.trimmed(is_blank);
            let nothing = (trimmed.text().strip_prefix(EPSILONS) == Some("")).then(|| trimmed.part(0..0));
            return [trimmed].into_iter().chain(nothing).collect();
        }
        let unix = match input.text() {
            text if text.contains('\r') => {
                Place::whole(&Arc::new(input.source.respelled(with_unix_line_ends(text))))
            }
            _ => input.clone(),
        };
        let text = unix.text();
        let lengths = [text.strip_suffix('\n').unwrap_or(text).len(), text.trim_end_matches(is_blank).len()];
        let mut spellings = vec![input.clone(), unix.clone()];
        spellings.extend(lengths.map(|length| unix.part(0..length)));
        spellings.push(unix.trimmed(is_blank));
        spellings.dedup_by(|a, b| a.text() == b.text());
        spellings
    }
}

impl Outcome<'_> {
    /// The characters that were read, not counting blanks.
    fn progress(&self) -> usize {
        self.forest.as_ref().map_or_else(
            |rejection| {
                let read = self.input.range.start..rejection.place.range.start;
                self.input.source.text[read].chars().filter(|&c| !is_blank(c)).count()
            },
            |_| usize::MAX,
        )
    }
}
