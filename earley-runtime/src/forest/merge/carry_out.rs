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
            value.outcome = shelve(value.stack, builder);
        }
        let top = self.loose.swap_remove(0);
        self.values[top].uses += 1;
        if self.values[top].outcome == Outcome::Waiting {
            self.open.push((top, self.values[top].operands.clone()));
        }
        while let Some((index, rest)) = self.open.last_mut() {
            let (index, next) = (*index, self.operands[rest.clone()].first().copied());
            self.values[index].outcome = match next.map(|operand| (operand, self.values[operand].outcome)) {
                Some((operand, Outcome::Waiting)) => {
                    self.open.push((operand, self.values[operand].operands.clone()));
                    continue;
                }
                Some((_, failed @ Outcome::Failed(_)))
                    if !matches!(self.values[index].making, Making::Merge(_)) =>
                {
                    self.release_operands(index, builder);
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
            Outcome::Failed(failure) => Some(self.failures.swap_remove(failure)),
            _ => None,
        };
        self.fetch(top, builder);
        let whole = Span::of_node(self.values[top].start, self.values[top].after.end);
        builder.end_merge(item, whole, failure).map_err(|(failure, span)| Halt::Failed(failure, span))?;
        replay.starts.push(self.values[top].start);
        replay.end = self.values[top].after.end;
        Ok(())
    }

    /// Gives up the uses that a failed value would have made, so that nothing is cloned or kept for them.
    #[inline]
    fn release_operands(&mut self, index: usize, builder: &mut dyn Builder) {
        self.loose.push(index);
        while let Some(unwanted) = self.loose.pop() {
            for &operand in &self.operands[self.values[unwanted].operands.clone()] {
                let value = &mut self.values[operand];
                value.uses -= 1;
                match (value.uses, value.outcome, value.stack) {
                    (0, Outcome::Waiting, _) => self.loose.push(operand),
                    (0, Outcome::Shelved(place), Some(stack)) => builder.discard(stack, place),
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
        let Value { making, stack, start, after, .. } = self.values[index];
        let operands = self.values[index].operands.clone();
        let sound = operands.clone().filter(|&at| self.fetch(self.operands[at], builder)).count();
        let span = Span::of_node(start, after.end);
        let built: Built = match making {
            Making::Token(token) => {
                tables.action(token.terminal).map_or(Ok(()), |action| builder.token(action, token))
            }
            Making::Merge(_) if sound == 0 => return Ok(self.values[self.operands[operands.start]].outcome),
            Making::Reduce(Some(action)) => builder.reduce(action, span),
            Making::Merge(Some(action)) => builder.merge(action, sound),
            Making::Built | Making::Reduce(None) | Making::Merge(None) => Ok(()),
        };
        match built {
            Ok(()) => Ok(shelve(stack, builder)),
            // Leaving out a derivation that is only too deep would be a guess.
            Err(failure) if !matches!(*failure, Failure::Invalid(_)) => Err(Halt::Failed(failure, span)),
            Err(failure) => {
                self.failures.push((failure, span));
                Ok(Outcome::Failed(self.failures.len() - 1))
            }
        }
    }

    /// Pushes a value for one of its uses, and says whether there is one.
    #[inline]
    fn fetch(&mut self, index: usize, builder: &mut dyn Builder) -> bool {
        let value = &mut self.values[index];
        value.uses -= 1;
        let Outcome::Shelved(place) = value.outcome else { return false };
        if let Some(stack) = value.stack {
            builder.unshelve(stack, place, value.uses == 0);
        }
        true
    }
}

#[inline]
fn shelve(stack: Option<StackId>, builder: &mut dyn Builder) -> Outcome {
    Outcome::Shelved(stack.map_or(0, |stack| builder.shelve(stack)))
}
