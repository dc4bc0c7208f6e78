//! The second pass: builds each planned value when it is first needed.

use super::{Making, Merger, Outcome, Value};
use crate::{
    Span,
    builder::{Builder, Built, Failure},
    forest::{Halt, replay::Replay},
    tables::{StackId, Symbol, Tables},
};

impl Merger {
    /// Builds what was planned, and leaves the item's value on its stack.
    #[inline]
    pub(in crate::forest) fn carry_out(
        &mut self,
        tables: &Tables<'_>,
        item: Symbol,
        replay: &mut Replay,
        builder: &mut dyn Builder,
    ) -> Result<(), Halt> {
        builder.begin_merge();
        // The prebuilt values are on top of their stacks.
        for value in self.values[..self.prebuilt.len()].iter_mut().rev() {
            value.outcome = shelve(tables.stack(value.symbol), builder);
        }
        let top = self.loose.swap_remove(0);
        self.values[top].uses += 1;
        if self.values[top].outcome == Outcome::Waiting {
            self.open.push((top, self.values[top].operands()));
        }
        while let Some((index, rest)) = self.open.last_mut() {
            let (index, next) = (*index, self.operands[rest.clone()].first().map(|&it| it as usize));
            self.values[index].outcome = match next.map(|operand| (operand, self.values[operand].outcome)) {
                Some((operand, Outcome::Waiting)) => {
                    self.open.push((operand, self.values[operand].operands()));
                    continue;
                }
                Some((_, failed @ Outcome::Failed(_)))
                    if !matches!(self.values[index].making, Making::Merge) =>
                {
                    self.release_operands(tables, index, builder);
                    failed
                }
                Some(_) => {
                    rest.start += 1;
                    continue;
                }
                None => self.make(tables, index, builder)?,
            };
            self.open.pop();
        }
        let failure = match self.values[top].outcome {
            Outcome::Failed(failure) => Some(self.failures.swap_remove(failure as usize)),
            _ => None,
        };
        self.fetch(tables, top, builder);
        let whole = Span::of_node(self.values[top].start, self.values[top].end);
        builder.end_merge(item, whole, failure).map_err(|(failure, span)| Halt::Failed(failure, span))?;
        replay.starts.push(self.values[top].start);
        replay.end = self.values[top].end;
        Ok(())
    }

    /// Gives up the uses that a failed value would have made, so that nothing is cloned or kept for them.
    #[inline]
    fn release_operands(&mut self, tables: &Tables<'_>, index: usize, builder: &mut dyn Builder) {
        self.loose.push(index);
        while let Some(unwanted) = self.loose.pop() {
            for &operand in &self.operands[self.values[unwanted].operands()] {
                let value = &mut self.values[operand as usize];
                value.uses -= 1;
                match (value.uses, value.outcome, tables.stack(value.symbol)) {
                    (0, Outcome::Waiting, _) => self.loose.push(operand as usize),
                    (0, Outcome::Shelved(place), Some(stack)) => builder.discard(stack, place as usize),
                    _ => {}
                }
            }
        }
    }

    /// Builds a value whose operands are all built, or for a merge, built or failed.
    #[inline]
    fn make(
        &mut self,
        tables: &Tables<'_>,
        index: usize,
        builder: &mut dyn Builder,
    ) -> Result<Outcome, Halt> {
        let Value { making, symbol, start, end, .. } = self.values[index];
        let operands = self.values[index].operands();
        let sound =
            operands.clone().filter(|&at| self.fetch(tables, self.operands[at] as usize, builder)).count();
        let span = Span::of_node(start, end);
        let built: Built = match making {
            Making::Token(token) => tables
                .action(symbol)
                .map_or(Ok(()), |action| builder.token(action, self.tokens[token as usize])),
            Making::Merge if sound == 0 => {
                return Ok(self.values[self.operands[operands.start] as usize].outcome);
            }
            Making::Merge => tables.action(symbol).map_or(Ok(()), |action| builder.merge(action, sound)),
            Making::Reduce(rule) => {
                tables.rule(rule).action.map_or(Ok(()), |action| builder.reduce(action, span))
            }
            Making::Built => Ok(()),
        };
        match built {
            Ok(()) => Ok(shelve(tables.stack(symbol), builder)),
            // Leaving out a derivation that is only too deep would be a guess.
            Err(failure) if !matches!(*failure, Failure::Invalid(_)) => Err(Halt::Failed(failure, span)),
            Err(failure) => {
                self.failures.push((failure, span));
                Ok(Outcome::Failed(self.failures.len() as u32 - 1))
            }
        }
    }

    /// Pushes a value for one of its uses, and says whether there is one.
    #[inline]
    fn fetch(&mut self, tables: &Tables<'_>, index: usize, builder: &mut dyn Builder) -> bool {
        let value = &mut self.values[index];
        value.uses -= 1;
        let Outcome::Shelved(place) = value.outcome else { return false };
        if let Some(stack) = tables.stack(value.symbol) {
            builder.unshelve(stack, place as usize, value.uses == 0);
        }
        true
    }
}

#[inline]
fn shelve(stack: Option<StackId>, builder: &mut dyn Builder) -> Outcome {
    Outcome::Shelved(stack.map_or(0, |stack| builder.shelve(stack) as u32))
}
