//! The first pass: lists each value of the derivations once, with the number of its uses.

use super::{Making, Mark, Merger, Outcome, Progress, Value};
use crate::{
    Span,
    builder::Builder,
    forest::{
        Halt, Leaf, Node, Nodes, Step,
        build::{Expansion, Walk},
        derivations::{Depth, Derivations},
        replay::{NO_START, Replay},
    },
    limits::{Fuel, Limit, grow_gently, is_near},
    tables::Symbol,
};

/// What one step of a plan costs, since its value is also built, and moved twice.
const PLANNING_COST: usize = 8;

impl Merger {
    /// Lists the values that `top` needs.
    #[inline]
    pub(in crate::forest) fn plan(
        &mut self,
        nodes: Nodes<'_>,
        top: Node,
        walk: &mut Walk,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<(), Halt> {
        let end = self.progress.end;
        self.mark_derivations(nodes, top, walk);
        while !self.marks.is_empty() {
            match self.plan_step(nodes, walk, fuel, most_bytes) {
                Ok(Expansion::Ambiguous) => return Err(Halt::Ambiguous),
                Ok(_) => {}
                Err(limit) => return Err(Halt::Limit(limit, Span::of_node(end, self.progress.end))),
            }
        }
        Ok(())
    }

    /// Starts on a new item, which holds all the prebuilt symbols that `replay` has left.
    #[inline]
    pub(in crate::forest) fn begin(
        &mut self,
        nodes: Nodes<'_>,
        replay: &mut Replay,
        builder: &mut dyn Builder,
    ) {
        self.noted.drain(..).for_each(|node| self.known[node.index()] = 0);
        self.known.resize(self.known.len().max(nodes.arena.size()), 0);
        self.values.clear();
        self.operands.clear();
        self.tokens.clear();
        self.loose.clear();
        self.marks.clear();
        self.failures.clear();
        self.open.clear();
        self.prebuilt.clear();
        self.progress = Progress { end: replay.end, prebuilt: 0 };
        while let Some(prebuilt) = replay.take_prebuilt(nodes.tables, builder) {
            self.prebuilt.push(prebuilt);
            self.progress.prebuilt += 1;
            self.add(Making::Built, prebuilt.symbol, 0, prebuilt.start);
            self.loose.clear();
        }
        self.progress.prebuilt = 0;
    }

    #[inline]
    fn mark_derivations(&mut self, nodes: Nodes<'_>, node: Node, walk: &Walk) {
        let derivations = Derivations::new(node, Depth::Item);
        let mark = Mark::Derivations {
            derivations,
            symbol: nodes.symbol(node),
            first: self.loose.len(),
            before: self.progress,
        };
        self.marks.push((walk.steps.len(), mark));
    }

    #[inline]
    fn check_memory(&mut self, forest_bytes: usize, most_bytes: usize) -> Result<(), Limit> {
        let own =
            size_of_val(&self.values[..]) + size_of_val(&self.operands[..]) + size_of_val(&self.known[..]);
        if forest_bytes + own > most_bytes || self.values.len().max(self.operands.len()) > i32::MAX as usize {
            return Err(Limit::Memory);
        }
        if is_near(own, most_bytes) {
            grow_gently(&mut self.values);
            grow_gently(&mut self.operands);
        }
        Ok(())
    }

    #[inline]
    fn plan_step(
        &mut self,
        nodes: Nodes<'_>,
        walk: &mut Walk,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<Expansion, Limit> {
        fuel.burn(PLANNING_COST)?;
        self.check_memory(nodes.arena.bytes(), most_bytes)?;
        match self.marks.pop_if(|(height, _)| *height == walk.steps.len()) {
            Some((_, Mark::Note(node))) => self.note(node, self.loose[self.loose.len() - 1]),
            Some((height, Mark::Derivations { mut derivations, symbol, first, before })) => {
                if derivations.next(nodes, &mut walk.ancestors, &mut self.derivation, fuel, most_bytes)? {
                    walk.steps.extend(self.derivation.iter().rev());
                    self.progress = before;
                    self.marks.push((height, Mark::Derivations { derivations, symbol, first, before }));
                } else if self.loose.len() > first + 1 {
                    self.add(Making::Merge, symbol, first, NO_START);
                }
            }
            None => match walk.steps.pop().expect("a mark is below the steps") {
                Step::Part(node) => return self.plan_part(nodes, node, walk, fuel),
                Step::Reduce(id) => {
                    let rule = nodes.tables.rule(id);
                    if rule.action.is_some() || rule.parts != 1 {
                        let first = self.loose.len() - rule.parts;
                        self.add(Making::Reduce(id), nodes.tables.head(id), first, NO_START);
                    }
                }
                step => walk.ancestors.follow(step),
            },
        }
        Ok(Expansion::Pushed)
    }

    #[inline]
    fn plan_part(
        &mut self,
        nodes: Nodes<'_>,
        node: Node,
        walk: &mut Walk,
        fuel: &mut Fuel,
    ) -> Result<Expansion, Limit> {
        if self.prebuilt.get(self.progress.prebuilt).is_some_and(|next| next.is(nodes, node)) {
            self.loose.push(self.progress.prebuilt);
            self.progress.prebuilt += 1;
            return Ok(Expansion::Pushed);
        }
        // An empty node has no place of its own, and each of its uses is another node of the tree.
        let shareable = !nodes.arena.is_empty(node) && !walk.ancestors.recur_in(nodes, node, fuel)?;
        if shareable && let Some(value) = (self.known[node.index()] as usize).checked_sub(1) {
            self.loose.push(value);
            self.progress = self.values[value].after();
        } else if let Some(Leaf::Token(token)) = nodes.arena.leaf(node) {
            self.note(node, self.values.len());
            self.progress.end = token.span.end;
            self.tokens.push(token);
            self.add(
                Making::Token(self.tokens.len() as u32 - 1),
                token.terminal,
                self.loose.len(),
                token.span.start,
            );
        } else {
            self.marks.extend(shareable.then_some((walk.steps.len(), Mark::Note(node))));
            let expansion = walk.expand(nodes, node, fuel)?;
            if let Expansion::Merged = expansion {
                self.mark_derivations(nodes, node, walk);
            }
            return Ok(expansion);
        }
        Ok(Expansion::Pushed)
    }

    #[inline]
    fn note(&mut self, node: Node, value: usize) {
        self.known[node.index()] = value as u32 + 1;
        self.noted.push(node);
    }

    /// Adds a value whose operands are the loose ones from `first` on.
    #[inline]
    fn add(&mut self, making: Making, symbol: Symbol, first: usize, mut start: usize) {
        let before = self.operands.len();
        for operand in self.loose.drain(first..) {
            self.values[operand].uses += 1;
            start = start.min(self.values[operand].start);
            self.operands.push(operand as u32);
        }
        self.loose.push(self.values.len());
        let (operands, Progress { end, prebuilt }) =
            (before as u32..self.operands.len() as u32, self.progress);
        let (prebuilt, outcome) = (prebuilt as u32, Outcome::Waiting);
        self.values.push(Value { making, symbol, operands, start, end, prebuilt, uses: 0, outcome });
    }
}
