//! The exact set of terminals that can come next, for the lexer and for errors.

use alloc::{vec, vec::Vec};

use super::sets::{Finished, Sets};
use crate::{
    lexer::TerminalSet,
    limits::Limit,
    tables::{Conditions, Empty, Lookahead, Skipped, Symbol, Tables, Variant},
};

impl Sets {
    /// Exactly the terminals that the grammar takes after `finished`, `END` and `ERROR` among them.
    ///
    /// Without tests and fallbacks, it leaves a set that may be committed whichever of them comes.
    pub fn expected(&mut self, tables: &Tables<'_>, finished: Finished) -> Result<&TerminalSet, Limit> {
        self.takes.reset(tables.terminals());
        if tables.lookaheads.has_tests() {
            self.expect_with_tests(tables, finished)?;
            return Ok(&self.takes);
        }
        self.make_set(tables, finished, Lookahead::ANY, Conditions::ALL)?;
        for item in &self.fresh {
            if item.awaits.index() < tables.terminals() {
                self.takes.insert(item.awaits);
            } else {
                self.takes.insert_all(tables.first(item.awaits));
            }
        }
        self.takes.remove(Symbol::NOTHING);
        Ok(&self.takes)
    }

    /// The set depends on the conditions, but only by which of the symbols that it awaits are nullable. So one
    /// unfiltered step serves all conditions that agree on those.
    #[inline(never)]
    fn expect_with_tests(&mut self, tables: &Tables<'_>, finished: Finished) -> Result<(), Limit> {
        let (lookaheads, numbering) = (&tables.lookaheads, tables.lookaheads.numbering);
        let words = numbering.width().div_ceil(64);
        let (mut taken, mut first) = (vec![0; words], vec![0; words]);
        let mut pending: Vec<_> = lookaheads.all_conditions().collect();
        let mut awaited: Vec<Empty> = Vec::new();
        while let Some(&(sample, _)) = pending.last() {
            self.make_set(tables, finished, Lookahead::ANY, sample)?;
            self.fuel.burn(pending.len())?;
            first.fill(0);
            awaited.clear();
            for symbol in self.fresh.iter().map(|item| item.awaits) {
                tables.first(symbol).or_into(&mut first);
                if tables.empty(symbol).is_conditional() && !awaited.contains(&tables.empty(symbol)) {
                    awaited.push(tables.empty(symbol));
                }
            }
            pending.retain(|&(conditions, members)| {
                let is_nullable = |empty, conditions| lookaheads.node(empty, conditions).is_some();
                let agrees = awaited.iter().all(|&it| is_nullable(it, conditions) == is_nullable(it, sample));
                if agrees {
                    (0..words).for_each(|word| taken[word] |= first[word] & members.word(word));
                }
                !agrees
            });
        }

        let has = |lookahead: Lookahead| taken[lookahead.index() / 64] >> (lookahead.index() % 64) & 1 != 0;
        let terminals = (0..tables.terminals()).map(|kind| (kind, Symbol::from_index(kind)));
        let variants = || lookaheads.variants().map(|(kind, variant)| (kind, variant.terminal));
        for skipped in Skipped::ALL {
            let takes = |kind| has(numbering.with_fallbacks(numbering.of(kind, skipped)));
            for (kind, terminal) in terminals.clone().chain(variants()) {
                if takes(kind) {
                    self.takes.insert_after(terminal, skipped);
                }
            }
            // A soft keyword that can be read as its token needs no place in the contest: its text shows it.
            let is_read_as_token = |literal| {
                let tokens =
                    lookaheads.variants().filter(|(_, it)| it.literal == literal && it.terminal != literal);
                tokens
                    .map(|(_, it)| lookaheads.lookahead(Variant { second: None, ..it }, skipped))
                    .any(|lookahead| has(numbering.with_fallbacks(lookahead)))
            };
            for (kind, literal) in terminals.clone() {
                if has(numbering.forbidden(numbering.of(kind, skipped)))
                    && !self.takes.contains_after(literal, skipped)
                    && !is_read_as_token(literal)
                {
                    self.takes.forbid(literal, skipped);
                }
            }
        }
        Ok(())
    }
}
