//! The cheapest way to finish a sentence by inserting tokens. It is exact, however much is open.

use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::{cmp::Reverse, iter::successors};

use earley_runtime::{
    limits::Limit,
    map::Map,
    tables::{Dot, RuleId, Symbol, Tables},
};

use super::{
    edit::Cost,
    states::{State, States},
};

/// Finishing a rule from a dot on, which leads to a state. That of the start rule leads to [`State::DEAD`].
type Leg = (Dot, State);

pub(super) struct Endings {
    /// By symbol: what its cheapest text costs, and for a nonterminal, the first dot of that text's rule.
    symbols: Vec<(Cost, Dot)>,
    /// For some states, the cost of the cheapest ending and its first leg.
    known: Map<State, (Cost, Option<Leg>)>,
}

impl Endings {
    pub(super) fn new() -> Endings {
        let mut known = Map::new();
        known.insert(State::DEAD, (Cost::FREE, None));
        Endings { symbols: Vec::new(), known }
    }

    /// What it costs to end the sentence from `state`: Dijkstra's search, as far as a state that is known.
    pub(super) fn cost(&mut self, states: &mut States<'_>, state: State) -> Result<Cost, Limit> {
        if self.symbols.is_empty() {
            self.price_symbols(states)?;
        }
        let mut reached: Map<State, (Cost, Option<Leg>)> = Map::new();
        let mut queue = BinaryHeap::from([Reverse((Cost::FREE, state, None))]);
        let (mut best, mut visited) = (None, Vec::new());
        while let Some(Reverse((cost, state, back))) = queue.pop() {
            if best.is_some_and(|(least, _)| least <= cost) || !reached.insert(state, (cost, back)) {
                continue;
            }
            if let Some((rest, _)) = self.known.get(state) {
                best = best.into_iter().chain((rest != Cost::NEVER).then_some((cost + rest, state))).min();
                continue;
            }
            visited.push(state);
            for (dot, origin) in states.items(state).collect::<Vec<_>>() {
                states.spend(8)?;
                let cost = cost + self.rest(states.tables, dot);
                if cost != Cost::NEVER {
                    let next = states.advance(origin, states.tables.dot(dot).head)?;
                    queue.push(Reverse((cost, next, Some((dot, state)))));
                }
            }
        }
        let Some((total, mut last)) = best else {
            visited.into_iter().for_each(|state| _ = self.known.insert(state, (Cost::NEVER, None)));
            return Ok(Cost::NEVER);
        };
        while let Some((_, Some((dot, before)))) = reached.get(last) {
            let rest = self.known.get(last).map_or(Cost::NEVER, |(rest, _)| rest);
            self.known.insert(before, (self.rest(states.tables, dot) + rest, Some((dot, last))));
            last = before;
        }
        Ok(total)
    }

    /// The terminals of the cheapest ending from a state whose cost was asked.
    pub(super) fn terminals(&self, tables: &Tables<'_>, state: State) -> impl Iterator<Item = Symbol> {
        let leg = |state| self.known.get(state)?.1;
        let mut pending: Vec<Dot> =
            successors(leg(state), |&(_, next)| leg(next)).map(|(dot, _)| dot).collect();
        pending.reverse();
        core::iter::from_fn(move || {
            loop {
                let dot = pending.pop()?;
                let Some(next) = tables.dot(dot).next else { continue };
                pending.push(Dot(dot.0 + 1));
                match self.symbols[next.index()] {
                    (Cost::FREE, _) => {}
                    _ if next.index() < tables.terminals() => return Some(next),
                    (_, rule) => pending.push(rule),
                }
            }
        })
    }

    /// What it costs to insert all after `dot`.
    fn rest(&self, tables: &Tables<'_>, dot: Dot) -> Cost {
        let parts = (dot.0..).map_while(|dot| tables.dot(Dot(dot)).next);
        parts.fold(Cost::FREE, |cost, part| cost + self.symbols[part.index()].0)
    }

    fn price_symbols(&mut self, states: &mut States<'_>) -> Result<(), Limit> {
        let tables = states.tables;
        self.symbols = vec![(Cost::NEVER, Dot(0)); tables.symbols()];
        for (terminal, (cost, _)) in self.symbols[..tables.terminals()].iter_mut().enumerate() {
            *cost = Cost::of_inserting(tables, Symbol::from_index(terminal));
        }
        self.symbols[Symbol::END.index()].0 = Cost::FREE;
        let mut improved = true;
        while core::mem::take(&mut improved) {
            // Most grammars are written from the top down, so few passes are needed from the bottom up.
            for rule in (0..tables.rules()).rev().map(|rule| tables.rule(RuleId::from_index(rule)).first_dot)
            {
                states.spend(1)?;
                let (cost, head) = (self.rest(tables, rule), tables.dot(rule).head);
                if cost < self.symbols[head.index()].0 {
                    self.symbols[head.index()] = (cost, rule);
                    improved = true;
                }
            }
        }
        Ok(())
    }
}
