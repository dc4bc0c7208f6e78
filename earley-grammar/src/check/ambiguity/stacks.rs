//! The stacks of the two sides of a search, interned so that a pair of sides is a few numbers.

use earley_runtime::{
    index_type,
    tables::{Dot, Symbol},
};
use rustc_hash::FxHashMap;

use crate::check::{
    dots::advanced,
    shortest::{Length, Shortest},
};

index_type! {
    /// The dots at which one side waits.
    pub(super) Stack
}

impl Stack {
    pub(super) const EMPTY: Stack = Stack(0);
}

index_type! {
    /// The symbols of the shared stack between the starts of the two sides' outermost rules.
    pub(super) Overhang
}

impl Overhang {
    pub(super) const NONE: Overhang = Overhang(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    waiting: Dot,
    below: Stack,
    height: u32,
    /// The height of the frame that the other side pushed at the same time.
    partner: u32,
    /// The fewest tokens that finish the rules of this frame and those below.
    owed: Length,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Unclaimed {
    /// The side whose outermost rule starts later.
    side: usize,
    symbols: Vec<Symbol>,
    length: Length,
}

/// Every [`Stack`] and [`Overhang`] so far.
pub(super) struct Stacks {
    frames: Vec<Frame>,
    frame_ids: FxHashMap<Frame, Stack>,
    overhangs: Vec<Unclaimed>,
    overhang_ids: FxHashMap<Unclaimed, Overhang>,
}

impl Stacks {
    pub(super) fn new() -> Stacks {
        Stacks {
            frames: vec![Frame { waiting: Dot(0), below: Stack::EMPTY, height: 0, partner: 0, owed: 0 }],
            frame_ids: FxHashMap::default(),
            overhangs: vec![Unclaimed::default()],
            overhang_ids: FxHashMap::default(),
        }
    }

    /// Pushes a dot on each side's stack.
    pub(super) fn push(
        &mut self,
        shortest: &Shortest<'_>,
        stacks: [Stack; 2],
        waiting: [Dot; 2],
    ) -> [Stack; 2] {
        [0, 1].map(|side| {
            let below = self.frames[stacks[side].index()];
            let frame = Frame {
                waiting: waiting[side],
                below: stacks[side],
                height: below.height + 1,
                partner: self.frames[stacks[1 - side].index()].height + 1,
                owed: below.owed + shortest.rest(advanced(waiting[side])),
            };
            *self.frame_ids.entry(frame).or_insert_with(|| {
                self.frames.push(frame);
                Stack::from_index(self.frames.len() - 1)
            })
        })
    }

    pub(super) fn pop(&self, stack: Stack) -> Option<(Dot, Stack)> {
        let frame = &self.frames[stack.index()];
        (frame.height > 0).then_some((frame.waiting, frame.below))
    }

    pub(super) fn owed(&self, stack: Stack) -> Length {
        self.frames[stack.index()].owed
    }

    /// The side whose innermost rule starts later, unless both start at one place.
    pub(super) fn later_side(&self, stacks: [Stack; 2], overhang: Overhang) -> Option<usize> {
        let (one, other) = (&self.frames[stacks[0].index()], &self.frames[stacks[1].index()]);
        if one.partner > other.height {
            Some(0)
        } else if other.partner > one.height {
            Some(1)
        } else if one.height == 0 {
            self.next_unclaimed(overhang).map(|(side, _)| side)
        } else {
            None
        }
    }

    /// The side whose outermost rule starts later, and the symbol just before that rule.
    pub(super) fn next_unclaimed(&self, overhang: Overhang) -> Option<(usize, Symbol)> {
        let unclaimed = &self.overhangs[overhang.index()];
        Some((unclaimed.side, *unclaimed.symbols.last()?))
    }

    /// The tokens of the shared stack that lie before the outermost rule of `side`.
    pub(super) fn unclaimed(&self, overhang: Overhang, side: usize) -> Length {
        let unclaimed = &self.overhangs[overhang.index()];
        if unclaimed.side == side { unclaimed.length } else { 0 }
    }

    /// Moves the start of a side back over `symbols`, if the shared stack agrees. Also tells how many of
    /// them, from the first, are new to the stack.
    pub(super) fn claim(
        &mut self,
        shortest: &Shortest<'_>,
        overhang: Overhang,
        side: usize,
        symbols: &[Symbol],
    ) -> Option<(Overhang, usize)> {
        let known = &self.overhangs[overhang.index()];
        let (side, symbols, invented) = if symbols.is_empty() {
            return Some((overhang, 0));
        } else if known.side != side {
            (known.side, [symbols, &known.symbols].concat(), symbols.len())
        } else if let Some(rest) = known.symbols.strip_suffix(symbols) {
            (side, rest.to_vec(), 0)
        } else if let Some(rest) = symbols.strip_suffix(&known.symbols[..]) {
            (1 - side, rest.to_vec(), rest.len())
        } else {
            return None;
        };
        Some((self.intern(Unclaimed { side, length: shortest.length_of(&symbols), symbols }), invented))
    }

    fn intern(&mut self, unclaimed: Unclaimed) -> Overhang {
        if unclaimed.symbols.is_empty() {
            return Overhang::NONE;
        }
        *self.overhang_ids.entry(unclaimed).or_insert_with_key(|unclaimed| {
            self.overhangs.push(unclaimed.clone());
            Overhang::from_index(self.overhangs.len() - 1)
        })
    }
}
