//! Earley sets as values, so that any number of rival readings of a damaged text can go on side by side.
//!
//! A [`State`] is a set without its position: a group of dots for each origin, where an origin is an earlier
//! state. States are interned. So two readings that have the same future are the same number, memory
//! follows the variety of a text and not its length, and a step that was taken before is one look-up.
//! Finishing a nonterminal is remembered in the same way, which keeps right recursion linear.

use alloc::{vec, vec::Vec};

use earley_runtime::{
    index_type,
    lexer::{TerminalSet, Token},
    limits::{Fuel, Limit, Limits},
    map::Map,
    sorting::Sorting,
    tables::{Dot, Start, Symbol, Tables},
};

use super::{
    groups::{Group, Groups, Member},
    interner::Interner,
};

/// What one look-up costs, in the steps of [`Fuel`].
const LOOK_UP: usize = 4;

/// The steps that each token brings. No search in a text with sound stretches between its errors needs more.
const ALLOWANCE: usize = 2048;

/// Every table here has fewer than 2^32 entries within this many bytes.
const MOST_BYTES: u64 = 1 << 35;

index_type! {
    /// All that the rest of a text depends on.
    pub(super) State
}

impl State {
    /// Takes nothing.
    pub(super) const DEAD: State = State(0);
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Entry {
    origin: State,
    group: Group,
}

/// Every state so far, and the limits of the call.
pub(super) struct States<'t> {
    pub(super) tables: &'t Tables<'t>,
    groups: Groups<'t>,
    entries: Interner<Entry>,
    /// By state, the longest chain of origins.
    depths: Vec<u32>,
    successors: Map<(State, Symbol), State>,
    pending: Vec<(State, Symbol)>,
    gathered: Vec<Entry>,
    pub(super) fuel: Fuel,
    memory: usize,
}

impl<'t> States<'t> {
    pub(super) fn new(tables: &'t Tables<'t>, limits: &Limits) -> Self {
        States {
            tables,
            groups: Groups::new(tables),
            entries: Interner::new(),
            depths: vec![0],
            successors: Map::new(),
            pending: Vec::new(),
            gathered: Vec::new(),
            fuel: Fuel::new(limits),
            memory: limits.memory,
        }
    }

    /// The state before the first token.
    pub(super) fn start(&mut self, start: Start<'_>) -> Result<State, Limit> {
        let root = self.root(Member::Dot(start.dot()));
        self.advance(root, Symbol::BEGIN)
    }

    /// A state that is inside no other.
    pub(super) fn root(&mut self, member: Member) -> State {
        self.gathered = vec![Entry { origin: State::DEAD, group: self.groups.intern(vec![member]) }];
        self.intern_gathered()
    }

    /// The state after a token, under both its readings.
    #[inline]
    pub(super) fn read(&mut self, state: State, token: Token) -> Result<State, Limit> {
        let next = self.advance(state, token.terminal)?;
        let Some(twin) = token.twin else { return Ok(next) };
        let other = self.advance(state, twin)?;
        self.gathered = [self.entries.get(next.0), self.entries.get(other.0)].concat();
        Ok(self.intern_gathered())
    }

    /// The state after `symbol`, which began at `state`.
    #[inline]
    pub(super) fn advance(&mut self, state: State, symbol: Symbol) -> Result<State, Limit> {
        self.fuel.burn(LOOK_UP)?;
        match self.successors.get((state, symbol)) {
            Some(next) => Ok(next),
            None => self.work_out(state, symbol),
        }
    }

    /// Origins come before the states that they are in, so what is pending never waits for itself.
    fn work_out(&mut self, state: State, symbol: Symbol) -> Result<State, Limit> {
        self.pending.clear();
        self.pending.push((state, symbol));
        let mut next = State::DEAD;
        while let Some(&(state, symbol)) = self.pending.last() {
            let waiting = self.pending.len();
            self.gather(state, symbol);
            let work = self.entries.get(state.0).len()
                + self.gathered.len()
                + core::mem::take(&mut self.groups.work);
            self.fuel.burn(LOOK_UP * (2 + work))?;
            if self.pending.len() == waiting {
                self.pending.pop();
                next = self.intern_gathered();
                self.successors.insert((state, symbol), next);
                self.check_memory(0)?;
            }
        }
        Ok(next)
    }

    /// Gathers the entries of the state after `symbol`, or adds to `pending` what must be known first.
    fn gather(&mut self, state: State, symbol: Symbol) {
        let here = self.predicting(state, symbol);
        self.gathered.clear();
        for &Entry { origin, group } in self.entries.get(state.0) {
            let step = self.groups.step(group, symbol);
            let moved = [Entry { origin, group: step.advanced }, Entry { origin: here, group: step.begun }];
            self.gathered.extend(moved.into_iter().filter(|entry| entry.group != Group::EMPTY));
            for &head in self.groups.finished(step) {
                match self.successors.get((origin, head)) {
                    Some(outer) => self.gathered.extend_from_slice(self.entries.get(outer.0)),
                    None => self.pending.push((origin, head)),
                }
            }
        }
    }

    /// The part of a state that predicts the rules that `symbol` begins, which is all that they need as their
    /// origin. With the rest, each `if` that could have had an `else` would stay in all later states.
    fn predicting(&mut self, state: State, symbol: Symbol) -> State {
        self.gathered.clear();
        let entries = self.entries.get(state.0).iter();
        self.gathered
            .extend(entries.filter(|entry| self.groups.step(entry.group, symbol).begun != Group::EMPTY));
        self.intern_gathered()
    }

    fn intern_gathered(&mut self) -> State {
        self.gathered.order(Ord::cmp);
        self.gathered.dedup_by(|entry, kept| {
            if entry.origin == kept.origin {
                kept.group = self.groups.union(kept.group, entry.group);
            }
            entry.origin == kept.origin
        });
        let state = State(self.entries.intern(&self.gathered));
        if state.index() == self.depths.len() {
            let deepest = self.gathered.iter().map(|entry| self.depths[entry.origin.index()]).max();
            self.depths.push(deepest.unwrap_or(0) + 1);
        }
        state
    }

    /// How many rules, each within the last, have begun and not ended.
    pub(super) fn depth(&self, state: State) -> u32 {
        self.depths[state.index()]
    }

    /// Sets `takes` to exactly the terminals that can come next.
    pub(super) fn takes(&mut self, state: State, takes: &mut TerminalSet) {
        takes.reset(self.tables.terminals());
        for entry in self.entries.get(state.0) {
            self.groups.add_takes(entry.group, takes);
            self.groups.work += self.groups.members(entry.group).len();
        }
    }

    /// Each item that has begun, with its origin.
    pub(super) fn items(&self, state: State) -> impl Iterator<Item = (Dot, State)> {
        let entries = self.entries.get(state.0).iter();
        entries.flat_map(|entry| self.groups.dots(entry.group).map(|dot| (dot, entry.origin)))
    }

    /// What the outermost group has become. Its origin is the first, so its entry is too.
    pub(super) fn outermost(&self, state: State) -> &[Member] {
        let outermost = self.entries.get(state.0).first().filter(|entry| entry.origin == State::DEAD);
        outermost.map_or(&[], |entry| self.groups.members(entry.group))
    }

    /// Adds the allowance of so many tokens.
    pub(super) fn earn(&mut self, tokens: usize) {
        self.fuel.refill(tokens.saturating_mul(ALLOWANCE));
    }

    /// Pays for so many look-ups that were made elsewhere.
    pub(super) fn spend(&mut self, look_ups: usize) -> Result<(), Limit> {
        self.fuel.burn(LOOK_UP * look_ups)
    }

    /// Fails if the states, and so many bytes that the caller holds, are over the limit.
    pub(super) fn check_memory(&self, held: usize) -> Result<(), Limit> {
        let own =
            self.groups.bytes() + self.entries.bytes() + self.successors.bytes() + size_of_val(&*self.depths);
        match own + held {
            bytes if bytes > self.memory => Err(Limit::Memory),
            bytes if bytes as u64 > MOST_BYTES => Err(Limit::Size),
            _ => Ok(()),
        }
    }
}
