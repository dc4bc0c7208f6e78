//! The exact set of terminals that can come next, for the lexer and for errors.

use alloc::{vec, vec::Vec};

use super::{
    chart::Slot,
    sets::{Finished, Sets},
};
use crate::{
    lexer::{TerminalSet, Token},
    limits::Limit,
    tables::{Conditions, Empty, Lexeme, Lookahead, Skipped, Symbol, Tables, Variant},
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

    /// What can follow a token that may begin a pair of literals which a test looks for. There is nothing if the
    /// grammar refuses the token whatever follows.
    ///
    /// Each second literal gives the token another lookahead, and so another set, which decides only about that
    /// literal. Neither the chart nor `takes` changes. It is for a call that keeps no forest.
    pub fn expected_after_pair(
        &mut self,
        tables: &Tables<'_>,
        finished: Finished,
        token: Token,
        lookahead: Lookahead,
    ) -> Result<Option<TerminalSet>, Limit> {
        let lookaheads = &tables.lookaheads;
        let (kind, skipped) = lookaheads.numbering.split(lookahead);
        let alone = Variant { second: None, ..lookaheads.variant(kind) };
        let before = core::mem::take(&mut self.takes);
        let mut takes = self.expected_after(tables, finished, token, lookaheads.lookahead(alone, skipped))?;
        for (_, pair) in lookaheads.variants().filter(|&(_, it)| Variant { second: None, ..it } == alone) {
            if let (Some(takes), Some((second, between))) = (&mut takes, pair.second) {
                let after =
                    self.expected_after(tables, finished, token, lookaheads.lookahead(pair, skipped))?;
                let readings = (0..tables.terminals()).map(Symbol::from_index);
                let mut readings = readings
                    .filter(|&it| it == second || tables.lexer.is_soft(Lexeme(it.0), Lexeme(second.0)));
                match after {
                    Some(after) if after.contains_after(second, between) => {
                        takes.insert_after(second, between)
                    }
                    Some(after) if readings.any(|it| after.contains_after(it, between)) => {}
                    _ => takes.forbid(second, between),
                }
            }
        }
        self.takes = before;
        Ok(takes)
    }

    /// What could follow `token`, if it were taken with this lookahead.
    fn expected_after(
        &mut self,
        tables: &Tables<'_>,
        finished: Finished,
        token: Token,
        lookahead: Lookahead,
    ) -> Result<Option<TerminalSet>, Limit> {
        if !self.step_to(tables, finished, token, lookahead)? {
            return Ok(None);
        }
        // The set goes on top of the chart without popping any, so that it can be taken off again.
        let height = self.chart.height();
        self.chart.replace(tables, Slot::from_index(height), &self.fresh, self.conditions);
        let finished = self.scan(token);
        let takes = self.expected(tables, finished).cloned();
        self.chart.truncate(height);
        takes.map(Some)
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
