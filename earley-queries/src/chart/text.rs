//! A chart as lines of text. Items are numbered from 1, and sets from 0.

use alloc::{format, string::String, vec::Vec};
use core::fmt;

use super::{Chart, Item, Step};

/// A dotted rule that is longer than this does not widen the column for all.
const WIDEST_COLUMN: usize = 60;

impl Chart {
    /// An item's rule with its dot: `S → S • "+" M`.
    #[inline]
    pub(super) fn dotted(&self, item: &Item) -> String {
        let production = self.production(item);
        let mut words: Vec<&str> = production.parts.iter().map(String::as_str).collect();
        words.insert(item.dot as usize, "•");
        format!("{} → {}", production.head, words.join(" "))
    }

    #[inline]
    pub(super) fn verdict(&self) -> String {
        self.rejection.as_ref().map_or_else(|| "accepted".into(), |error| format!("rejected: {error}"))
    }

    #[inline]
    pub(super) fn heading(&self, set: usize) -> String {
        if set == 0 { "S(0)".into() } else { format!("S({set}), after {}", self.sets[set].token) }
    }
}

impl Step {
    /// In words, for an item of the set with this index.
    #[inline]
    pub(super) fn describe(self, here: usize) -> String {
        match self {
            Step::Start => "start".into(),
            Step::Predict { from } => format!("predict from ({})", from + 1),
            Step::Scan { from } => format!("scan from S({})({})", here - 1, from + 1),
            Step::Complete { finished, set, waiting } => {
                format!("complete from ({}) and S({set})({})", finished + 1, waiting + 1)
            }
        }
    }
}

impl fmt::Display for Chart {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths = (0..)
            .zip(&self.productions)
            .filter_map(|(rule, shown)| shown.as_ref().and(Some(rule)))
            .map(|rule| self.dotted(&Item { rule, dot: 0, origin: 0, step: Step::Start }).chars().count());
        let rule_width = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
        let number_width = 2 + digits(self.sets.iter().map(|set| set.items.len()).max().unwrap_or(0));
        let origin_width = digits(self.sets.len() - 1);
        for (here, set) in self.sets.iter().enumerate() {
            writeln!(f, "{}", self.heading(here))?;
            for (number, item) in (1..).zip(&set.items) {
                let (number, rule, step) =
                    (format!("({number})"), self.dotted(item), item.step.describe(here));
                let origin = item.origin;
                writeln!(
                    f,
                    "  {number:>number_width$} {rule:rule_width$}  origin {origin:<origin_width$}  {step}"
                )?;
            }
        }
        f.write_str(&self.verdict())
    }
}

#[inline]
fn digits(number: usize) -> usize {
    number.max(1).ilog10() as usize + 1
}
