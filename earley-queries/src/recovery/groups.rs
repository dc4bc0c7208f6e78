//! Sets of dots that share an origin, and what a finished symbol does to them.
//!
//! None of this depends on the text, so each answer is worked out once, when it is first asked for.

use alloc::{vec, vec::Vec};

use earley_runtime::{
    index_type,
    lexer::TerminalSet,
    map::Map,
    sorting::Sorting,
    tables::{Dot, Symbol, Tables, Traits},
};

use super::interner::Interner;

index_type! {
    /// A set of [`Member`]s.
    pub(super) Group
}

impl Group {
    pub(super) const EMPTY: Group = Group(0);
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Member {
    /// An item that is not at the end of its rule.
    Dot(Dot),
    /// Waits for any item of the grammar, to make a fragment of it.
    Fragment,
    /// The same, for one item.
    Sought(Symbol),
    /// The item that a fragment has turned out to be.
    Found(Symbol),
}

/// What becomes of a group when a symbol finishes that began where the group stands.
#[derive(Clone, Copy)]
pub(super) struct Move {
    /// Its members that have moved on.
    pub(super) advanced: Group,
    /// The rules that it predicted, and that the symbol has begun.
    pub(super) begun: Group,
    finished: u32,
}

pub(super) struct Groups<'t> {
    tables: &'t Tables<'t>,
    members: Interner<Member>,
    heads: Interner<Symbol>,
    moves: Map<(Group, Symbol), Move>,
    unions: Map<(Group, Group), Group>,
    /// The steps taken that nobody has paid for yet.
    pub(super) work: usize,
}

impl<'t> Groups<'t> {
    pub(super) fn new(tables: &'t Tables<'t>) -> Self {
        Groups {
            tables,
            members: Interner::new(),
            heads: Interner::new(),
            moves: Map::new(),
            unions: Map::new(),
            work: 0,
        }
    }

    pub(super) fn intern(&mut self, mut members: Vec<Member>) -> Group {
        self.work += members.len();
        members.order(Ord::cmp);
        members.dedup();
        Group(self.members.intern(&members))
    }

    pub(super) fn members(&self, group: Group) -> &[Member] {
        self.members.get(group.0)
    }

    /// The heads of the group's own rules that the move finishes.
    pub(super) fn finished(&self, step: Move) -> &[Symbol] {
        self.heads.get(step.finished)
    }

    pub(super) fn union(&mut self, one: Group, other: Group) -> Group {
        if one == other {
            return one;
        }
        self.unions.get((one, other)).unwrap_or_else(|| {
            let union = self.intern([self.members(one), self.members(other)].concat());
            self.unions.insert((one, other), union);
            union
        })
    }

    /// Adds the terminals that the group can take next.
    pub(super) fn add_takes(&self, group: Group, takes: &mut TerminalSet) {
        for symbol in self.awaited(group) {
            if symbol.index() < self.tables.terminals() {
                takes.insert(symbol);
            } else {
                takes.insert_all(self.tables.first(symbol));
            }
        }
    }

    #[inline]
    pub(super) fn step(&mut self, group: Group, symbol: Symbol) -> Move {
        self.moves.get((group, symbol)).unwrap_or_else(|| {
            let step = self.work_out(group, symbol);
            self.moves.insert((group, symbol), step);
            step
        })
    }

    #[cold]
    fn work_out(&mut self, group: Group, symbol: Symbol) -> Move {
        let (begun, spanning) = self.climb(group, symbol);
        let (mut advanced, mut finished) = (Vec::new(), Vec::new());
        for &member in self.members(group) {
            match member {
                Member::Dot(dot) if self.tables.dot(dot).next.is_some_and(|next| spanning[next.index()]) => {
                    finished.extend(self.settle(Dot(dot.0 + 1), &mut advanced));
                }
                Member::Fragment => {
                    advanced
                        .extend(items(self.tables).filter(|item| spanning[item.index()]).map(Member::Found));
                }
                Member::Sought(item) if spanning[item.index()] => advanced.push(Member::Found(item)),
                Member::Dot(_) | Member::Sought(_) | Member::Found(_) => {}
            }
        }
        finished.order(Ord::cmp);
        finished.dedup();
        Move {
            advanced: self.intern(advanced),
            begun: self.intern(begun),
            finished: self.heads.intern(&finished),
        }
    }

    /// The predicted rules that `symbol` begins, and by symbol, whether it finishes over the same text.
    fn climb(&mut self, group: Group, symbol: Symbol) -> (Vec<Member>, Vec<bool>) {
        let tables = self.tables;
        let mut predicted = vec![0; tables.predicted_width()];
        for awaited in self.awaited(group).filter(|&awaited| awaited.index() >= tables.terminals()) {
            tables.predicts(awaited).or_into(&mut predicted);
        }
        self.work += tables.symbols() / 16 + self.members(group).len() * predicted.len();
        let mut spanning = vec![false; tables.symbols()];
        let (mut begun, mut pending) = (Vec::new(), vec![symbol]);
        while let Some(symbol) = pending.pop() {
            if core::mem::replace(&mut spanning[symbol.index()], true) {
                continue;
            }
            for start in tables.beginnings(symbol) {
                self.work += 1;
                if predicted[start.nonterminal / 64] >> (start.nonterminal % 64) & 1 != 0 {
                    pending.extend(self.settle(start.dot, &mut begun));
                }
            }
        }
        (begun, spanning)
    }

    /// Adds `dot` and those that it reaches over empty symbols. Gives the rule's head, if it reaches the end.
    fn settle(&self, mut dot: Dot, members: &mut Vec<Member>) -> Option<Symbol> {
        while let Some(next) = self.tables.dot(dot).next {
            members.push(Member::Dot(dot));
            if !self.tables.is_nullable(next) {
                return None;
            }
            dot = Dot(dot.0 + 1);
        }
        Some(self.tables.dot(dot).head)
    }

    pub(super) fn dots(&self, group: Group) -> impl Iterator<Item = Dot> {
        self.members(group)
            .iter()
            .filter_map(|&member| if let Member::Dot(dot) = member { Some(dot) } else { None })
    }

    fn awaited(&self, group: Group) -> impl Iterator<Item = Symbol> {
        let any_item = (self.members(group) == [Member::Fragment]).then(|| items(self.tables));
        let one = self.members(group).iter().filter_map(|&member| match member {
            Member::Dot(dot) => self.tables.dot(dot).next,
            Member::Sought(item) => Some(item),
            Member::Fragment | Member::Found(_) => None,
        });
        one.chain(any_item.into_iter().flatten())
    }

    pub(super) fn bytes(&self) -> usize {
        self.members.bytes() + self.heads.bytes() + self.moves.bytes() + self.unions.bytes()
    }
}

/// The nonterminals that the user has named.
pub(super) fn items(tables: &Tables<'_>) -> impl Iterator<Item = Symbol> {
    let is_item = |&symbol: &Symbol| tables.source(symbol).is_some() && !tables.is(symbol, Traits::HELPER);
    (0..tables.symbols()).map(Symbol::from_index).filter(is_item)
}
