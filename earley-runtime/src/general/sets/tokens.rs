//! The steps to two special tokens: a soft keyword, which has two terminals, and the end of a sentence.

use super::{Finished, Sets};
use crate::{
    lexer::Token,
    limits::Limit,
    tables::{Lookahead, Symbol, Tables},
};

impl Sets {
    /// [`Sets::step`] for any token, whose lookahead is `next`.
    #[inline]
    pub fn step_to(
        &mut self,
        tables: &Tables<'_>,
        finished: Finished,
        token: Token,
        next: Lookahead,
    ) -> Result<bool, Limit> {
        let lookaheads = &tables.lookaheads;
        if token.terminal == Symbol::END && lookaheads.has_tests() {
            return self.step_to_end(tables, finished, next);
        }
        let Some(twin) = token.twin else { return self.step(tables, finished, next) };
        let readings = [next, lookaheads.read_as(next, twin)];
        for next in
            readings.into_iter().chain(readings.into_iter().filter_map(|it| lookaheads.second_try(it)))
        {
            // Both readings pass the same tests, so one unfiltered set serves them.
            if self.make_set(tables, finished, next, lookaheads.conditions(next))? {
                return self.make_set(tables, finished, Lookahead::ANY, self.conditions);
            }
        }
        Ok(false)
    }

    /// Ends the sentence where tests see `following`. That is the end of the input, unless the sentence is
    /// only a prefix of the text.
    fn step_to_end(
        &mut self,
        tables: &Tables<'_>,
        finished: Finished,
        following: Lookahead,
    ) -> Result<bool, Limit> {
        let lookaheads = &tables.lookaheads;
        let end = lookaheads.numbering.exempt(Symbol::END);
        for tested in [following].into_iter().chain(lookaheads.second_try(following)) {
            if self.make_set(tables, finished, end, lookaheads.conditions(tested))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
