//! Builds the value of an ambiguous `#[merge]` item.
//!
//! Its rivals share parts, so their values form a graph and not a tree. A first pass lists each value once,
//! with the number of its uses. The second builds each when it is first needed and shelves it, to be cloned
//! for all of its uses but the last. No value is ever left on a stack, so a rival that fails is simply left
//! out, and none of its later actions runs.

use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

use super::{
    Halt, Leaf, Node, Nodes, Step,
    build::{Expansion, Walk},
    derivations::{Depth, Derivations},
    replay::{NO_START, Replay},
};
use crate::{
    Span,
    builder::{Builder, Built, Failure},
    input::Token,
    limits::{Fuel, Limit},
    tables::{ActionId, StackId, Symbol, Tables},
};

/// What one step of a plan costs, since its value is also built, and moved twice.
const PLANNING_COST: usize = 8;

#[derive(Debug)]
pub(super) struct Merger {
    values: Vec<Value>,
    /// The operands of all values, as indices of `values`.
    operands: Vec<usize>,
    /// The values that no rule has taken yet.
    loose: Vec<usize>,
    /// By node: one more than the index of its value, or 0. A built prefix has the first of its values.
    known: Vec<u32>,
    /// The nodes that have an entry in `known`.
    noted: Vec<Node>,
    /// What to do when the walk's steps are down to a given number again.
    marks: Vec<(usize, Mark)>,
    /// The end of the last token in the reading being planned.
    end: usize,
    rival: Vec<Step>,
    failures: Vec<(Box<Failure>, Span)>,
    /// The values that are being built, each with those of its operands that are still to be.
    open: Vec<(usize, Range<usize>)>,
}

#[derive(Debug)]
struct Value {
    making: Making,
    stack: Option<StackId>,
    operands: Range<usize>,
    start: usize,
    end: usize,
    uses: usize,
    outcome: Outcome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Waiting,
    /// With its place on the shelf.
    Shelved(usize),
    /// With an index of `failures`.
    Failed(usize),
}

#[derive(Clone, Copy, Debug)]
enum Making {
    /// The lane has left it on its stack.
    Built,
    Token(Token),
    Reduce(Option<ActionId>),
    Merge(Option<ActionId>),
}

#[derive(Debug)]
enum Mark {
    /// The last loose value is this node's.
    Note(Node),
    /// Plan the next rival of a node, or else merge the loose values from `first` on.
    Rival { derivations: Derivations, symbol: Symbol, first: usize, end_before: usize },
}

impl Merger {
    pub(super) const fn new() -> Merger {
        Merger {
            values: Vec::new(),
            operands: Vec::new(),
            loose: Vec::new(),
            known: Vec::new(),
            noted: Vec::new(),
            marks: Vec::new(),
            end: 0,
            rival: Vec::new(),
            failures: Vec::new(),
            open: Vec::new(),
        }
    }

    /// Lists the values that `top` needs. The token before it ends at `end`.
    pub(super) fn plan(
        &mut self,
        nodes: Nodes<'_>,
        top: Node,
        walk: &mut Walk,
        end: usize,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<(), Halt> {
        self.reset(nodes, end);
        self.mark_rivals(nodes, top, walk);
        while !self.marks.is_empty() {
            match self.plan_step(nodes, walk, fuel, most_bytes) {
                Ok(Expansion::Ambiguous) => return Err(Halt::Ambiguous),
                Ok(_) => {}
                Err(limit) => return Err(Halt::Limit(limit, Span::of_node(end, self.end))),
            }
        }
        Ok(())
    }

    fn reset(&mut self, nodes: Nodes<'_>, end: usize) {
        self.noted.drain(..).for_each(|node| self.known[node.index()] = 0);
        self.known.resize(self.known.len().max(nodes.arena.size()), 0);
        self.values.clear();
        self.operands.clear();
        self.loose.clear();
        self.marks.clear();
        self.failures.clear();
        self.open.clear();
        self.end = end;
    }

    fn mark_rivals(&mut self, nodes: Nodes<'_>, node: Node, walk: &Walk) {
        let derivations = Derivations::new(node, Depth::Item);
        let mark = Mark::Rival {
            derivations,
            symbol: nodes.symbol(node),
            first: self.loose.len(),
            end_before: self.end,
        };
        self.marks.push((walk.steps.len(), mark));
    }

    fn plan_step(
        &mut self,
        nodes: Nodes<'_>,
        walk: &mut Walk,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<Expansion, Limit> {
        fuel.burn(PLANNING_COST)?;
        if self.values.len() > (most_bytes / size_of::<Value>()).min(i32::MAX as usize) {
            return Err(Limit::Memory);
        }
        match self.marks.pop_if(|(height, _)| *height == walk.steps.len()) {
            Some((_, Mark::Note(node))) => self.note(node, self.loose[self.loose.len() - 1]),
            Some((height, Mark::Rival { mut derivations, symbol, first, end_before })) => {
                if derivations.next(nodes, &mut walk.ancestors, &mut self.rival, fuel, most_bytes)? {
                    walk.steps.extend(self.rival.iter().rev());
                    self.end = end_before;
                    self.marks.push((height, Mark::Rival { derivations, symbol, first, end_before }));
                } else if self.loose.len() > first + 1 {
                    self.add(
                        nodes.tables,
                        Making::Merge(nodes.tables.action(symbol)),
                        symbol,
                        first,
                        NO_START,
                    );
                }
            }
            None => match walk.steps.pop().expect("a mark is below the steps") {
                Step::Part(node) => return self.plan_part(nodes, node, walk, fuel),
                Step::Reduce(id) => {
                    let rule = nodes.tables.rule(id);
                    if rule.action.is_some() || rule.parts != 1 {
                        let first = self.loose.len() - rule.parts;
                        self.add(
                            nodes.tables,
                            Making::Reduce(rule.action),
                            nodes.tables.head(id),
                            first,
                            NO_START,
                        );
                    }
                }
                step => walk.ancestors.follow(step),
            },
        }
        Ok(Expansion::Pushed)
    }

    fn plan_part(
        &mut self,
        nodes: Nodes<'_>,
        node: Node,
        walk: &mut Walk,
        fuel: &mut Fuel,
    ) -> Result<Expansion, Limit> {
        let leaf = nodes.arena.leaf(node);
        // An empty node has no place of its own, and each of its uses is another node of the tree.
        let shareable = !nodes.arena.is_empty(node) && walk.ancestors.are_beyond(nodes, node);
        if shareable && let Some(first) = (self.known[node.index()] as usize).checked_sub(1) {
            let count =
                if let Some(Leaf::BuiltPrefix(dot, _)) = leaf { nodes.tables.passed(dot).len() } else { 1 };
            self.loose.extend(first..first + count);
            self.end = self.values[first].end;
        } else if let Some(leaf) = leaf {
            self.note(node, self.values.len());
            self.plan_leaf(nodes.tables, leaf);
        } else {
            self.marks.extend(shareable.then_some((walk.steps.len(), Mark::Note(node))));
            let expansion = walk.expand(nodes, node, fuel)?;
            if let Expansion::Merged = expansion {
                self.mark_rivals(nodes, node, walk);
            }
            return Ok(expansion);
        }
        Ok(Expansion::Pushed)
    }

    fn plan_leaf(&mut self, tables: &Tables<'_>, leaf: Leaf) {
        match leaf {
            Leaf::Token(token) => {
                self.end = token.span.end;
                self.add(tables, Making::Token(token), token.terminal, self.loose.len(), token.span.start);
            }
            Leaf::BuiltSymbol(symbol, start) => {
                self.add(tables, Making::Built, symbol, self.loose.len(), start)
            }
            Leaf::BuiltPrefix(dot, start) => {
                tables
                    .passed(dot)
                    .for_each(|symbol| self.add(tables, Making::Built, symbol, self.loose.len(), start));
            }
        }
    }

    fn note(&mut self, node: Node, value: usize) {
        self.known[node.index()] = value as u32 + 1;
        self.noted.push(node);
    }

    /// Adds a value whose operands are the loose ones from `first` on.
    fn add(&mut self, tables: &Tables<'_>, making: Making, symbol: Symbol, first: usize, mut start: usize) {
        let before = self.operands.len();
        for operand in self.loose.drain(first..) {
            self.values[operand].uses += 1;
            start = start.min(self.values[operand].start);
            self.operands.push(operand);
        }
        self.loose.push(self.values.len());
        let (stack, operands) = (tables.stack(symbol), before..self.operands.len());
        self.values.push(Value {
            making,
            stack,
            operands,
            start,
            end: self.end,
            uses: 0,
            outcome: Outcome::Waiting,
        });
    }

    /// Builds what was planned, and leaves the item's value on its stack.
    pub(super) fn carry_out(
        &mut self,
        tables: &Tables<'_>,
        replay: &mut Replay,
        builder: &mut dyn Builder,
    ) -> Result<(), Halt> {
        // All rivals begin with the lane's values, which are therefore on top of their stacks.
        for value in self.values.iter_mut().rev().filter(|value| matches!(value.making, Making::Built)) {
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
        if let Outcome::Failed(failure) = self.values[top].outcome {
            let (failure, span) = self.failures.swap_remove(failure);
            return Err(Halt::Failed(failure, span));
        }
        self.fetch(top, builder);
        replay.starts.push(self.values[top].start);
        replay.end = self.values[top].end;
        Ok(())
    }

    /// Gives up the uses that a failed value would have made, so that nothing is cloned or kept for them.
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
    fn make(
        &mut self,
        tables: &Tables<'_>,
        index: usize,
        builder: &mut dyn Builder,
    ) -> Result<Outcome, Halt> {
        let Value { making, stack, start, end, .. } = self.values[index];
        let operands = self.values[index].operands.clone();
        let sound = operands.clone().filter(|&at| self.fetch(self.operands[at], builder)).count();
        let span = Span::of_node(start, end);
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
            // Leaving out a rival that is only too deep would be a guess.
            Err(failure) if matches!(*failure, Failure::TooDeep) => Err(Halt::Failed(failure, span)),
            Err(failure) => {
                self.failures.push((failure, span));
                Ok(Outcome::Failed(self.failures.len() - 1))
            }
        }
    }

    /// Pushes a value for one of its uses, and says whether there is one.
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

fn shelve(stack: Option<StackId>, builder: &mut dyn Builder) -> Outcome {
    Outcome::Shelved(stack.map_or(0, |stack| builder.shelve(stack)))
}
