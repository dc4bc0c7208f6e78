//! The cycle-free derivations of a node, one at a time, in the order of `#[ordered]`.
//!
//! The choices that a derivation makes, taken in pre-order, are the digits of a counter. The next derivation
//! moves the last digit that can move and starts all after it afresh. No choice leads to a dead end, so
//! each derivation costs one walk, however many there are.

use alloc::vec::Vec;

use super::{Node, Nodes, Step, ancestors::Ancestors, readings::Readings};
use crate::{
    limits::{Fuel, Limit},
    tables::Traits,
};

/// How far down a derivation goes. What lies below is left as [`Step::Part`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// To the tokens.
    Whole,
    /// Through the helpers of the top node's item.
    Item,
}

#[derive(Clone, Debug)]
pub struct Derivations {
    top: Node,
    depth: Depth,
    choices: Vec<Choice>,
    started: bool,
    pending: Vec<Step>,
}

#[derive(Clone, Debug)]
struct Choice {
    /// The steps of the reading in use, the first last. Empty if that is to be the next one.
    steps: Vec<Step>,
    /// Stands at the next reading, if there is one. It moves there while the ancestors are at hand.
    rest: Option<Readings>,
}

impl Derivations {
    #[inline]
    pub fn new(top: Node, depth: Depth) -> Derivations {
        Derivations { top, depth, choices: Vec::new(), started: false, pending: Vec::new() }
    }

    /// Puts the steps of the next derivation in `steps`, in order, and says whether there was one.
    #[inline]
    pub fn next(
        &mut self,
        nodes: Nodes<'_>,
        ancestors: &mut Ancestors,
        steps: &mut Vec<Step>,
        fuel: &mut Fuel,
        most_bytes: usize,
    ) -> Result<bool, Limit> {
        if core::mem::replace(&mut self.started, true) {
            let Some(movable) = self.choices.iter().rposition(|choice| choice.rest.is_some()) else {
                return Ok(false);
            };
            self.choices.truncate(movable + 1);
            self.choices[movable].steps.clear();
        }
        steps.clear();
        self.pending.clear();
        let (mut met, mut bytes) = (0, 0);
        let mut expanding = Some(self.top);
        loop {
            match expanding.take() {
                Some(node) if nodes.has_choice(node) => {
                    bytes += self.choose(nodes, node, met, ancestors, fuel)?;
                    met += 1;
                }
                Some(node) => nodes.push_only_reading(node, &mut self.pending),
                None => {}
            }
            fuel.burn(1)?;
            if bytes + size_of_val(&steps[..]) > most_bytes {
                return Err(Limit::Memory);
            }
            let Some(step) = self.pending.pop() else { return Ok(true) };
            match step {
                Step::Part(node) if self.goes_into(nodes, node) => expanding = Some(node),
                _ => {
                    ancestors.follow(step);
                    steps.push(step);
                }
            }
        }
    }

    #[inline]
    fn goes_into(&self, nodes: Nodes<'_>, node: Node) -> bool {
        match self.depth {
            Depth::Whole => !nodes.arena.pack(node).is_leaf(),
            Depth::Item => nodes.is(node, Traits::HELPER) && !nodes.is_opaque(node),
        }
    }

    /// Pushes the reading for the choice with this number, and says what memory the choice holds.
    #[inline]
    fn choose(
        &mut self,
        nodes: Nodes<'_>,
        node: Node,
        number: usize,
        ancestors: &Ancestors,
        fuel: &mut Fuel,
    ) -> Result<usize, Limit> {
        if number == self.choices.len() {
            let mut readings = Readings::new(nodes, node, fuel)?;
            let found = readings.advance(nodes, ancestors, fuel)?;
            assert!(found, "a part is taken only if it has a reading with no cycle");
            self.choices.push(Choice { steps: Vec::new(), rest: Some(readings) });
        }
        let choice = &mut self.choices[number];
        if choice.steps.is_empty()
            && let Some(mut readings) = choice.rest.take()
        {
            readings.push_steps(nodes, &mut choice.steps);
            choice.rest = readings.advance(nodes, ancestors, fuel)?.then_some(readings);
        }
        self.pending.extend_from_slice(&choice.steps);
        Ok(choice.rest.as_ref().map_or(0, Readings::bytes))
    }
}
