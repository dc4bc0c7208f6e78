//! The edits of a repaired input, as a script for the engine to read it by.

use alloc::vec::Vec;
use core::ops::Range;

use earley_runtime::{
    Span,
    deterministic::stack::Frame,
    engine::snapshots::Snapshots,
    lexer::{Script, Sequel, Token},
    tables::{State, Symbol},
};

use super::explorer::Places;

/// The bit of [`Token::index`] that marks an inserted token. The other bits are its place among the sequels. A
/// forest keeps 32 bits of an index.
const INSERTED: usize = 1 << 31;

/// The edits at one place: tokens are inserted after `anchor`, and then reading goes on after `resume`.
pub(super) struct Patch {
    pub(super) anchor: Token,
    pub(super) inserted: Vec<Token>,
    pub(super) resume: Token,
}

/// Patches in the order of the input.
pub(super) struct Patches {
    places: Places,
    /// Each with the place after it, and the index of its patch's first sequel.
    anchors: Vec<(usize, Token, usize)>,
    /// For each patch in turn: its inserted tokens, and then where reading goes on.
    sequels: Vec<Sequel>,
    /// Places that have no anchor, around the last that was asked for.
    unpatched: Range<usize>,
    /// Those of the engine's readings that no patch has outdated.
    pub(super) snapshots: Snapshots,
}

#[inline(always)]
pub(super) fn is_inserted(token: Token) -> bool {
    token.index & INSERTED != 0
}

impl Patches {
    #[inline]
    pub(super) fn new(places: Places) -> Patches {
        let (anchors, sequels, snapshots) = Default::default();
        Patches { places, anchors, sequels, unpatched: 0..usize::MAX, snapshots }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.anchors.is_empty()
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.anchors) + size_of_val(&*self.sequels)
    }

    /// Adds a patch that lies after all others, or that goes on where the last one ends.
    #[inline]
    pub(super) fn add(&mut self, Patch { anchor, inserted, resume }: Patch) {
        if is_inserted(anchor) || self.anchors.last().is_some_and(|&(_, last, _)| is_same(last, anchor)) {
            self.sequels.pop();
            // An `#[error]` node grows by whatever is dropped right after it.
            if let Some(Sequel::Inserted(cover)) = self.sequels.last_mut()
                && cover.terminal == Symbol::ERROR
                && is_inserted(anchor)
            {
                cover.span = Span::new(cover.span.start, anchor.span.end);
            }
        } else {
            self.snapshots.forget_from(self.places.after(anchor));
            self.anchors.push((self.places.after(anchor), anchor, self.sequels.len()));
        }
        for token in inserted {
            self.sequels.push(Sequel::Inserted(Token { index: INSERTED | self.sequels.len(), ..token }));
        }
        self.sequels.push(Sequel::After(resume));
        self.unpatched = 0..0;
    }

    /// Removes the patches whose anchors are at `place` or later.
    #[inline]
    pub(super) fn truncate(&mut self, place: usize) {
        while let Some((_, _, first)) = self.anchors.pop_if(|(anchor, ..)| *anchor >= place) {
            self.sequels.truncate(first);
        }
        self.unpatched = 0..0;
    }

    #[cold]
    #[inline]
    fn look_up(&mut self, token: Token) -> Sequel {
        if is_inserted(token) {
            return self.sequels[(token.index & !INSERTED) + 1];
        }
        let place = self.places.after(token);
        let (before, rest) = self.anchors.split_at(self.anchors.partition_point(|anchor| anchor.0 < place));
        let start = before.last().map_or(0, |anchor| anchor.0 + 1);
        self.unpatched = start..rest.first().map_or(usize::MAX, |anchor| anchor.0);
        // Several tokens of `layout` can share a place.
        let found =
            rest.iter().take_while(|anchor| anchor.0 == place).find(|anchor| is_same(anchor.1, token));
        found.map_or(Sequel::After(token), |&(_, _, first)| self.sequels[first])
    }
}

impl Script for Patches {
    #[inline(always)]
    fn sequel(&mut self, token: Token) -> Sequel {
        if !is_inserted(token) && self.unpatched.contains(&self.places.after(token)) {
            return Sequel::After(token);
        }
        self.look_up(token)
    }

    #[inline(always)]
    fn shifted(&mut self, frames: &[Frame], top: State, last: Token) {
        if !is_inserted(last) {
            self.snapshots.offer(self.places.after(last), frames, top, last);
        }
    }
}

/// Whether two readings of an input have given the same token. One with no text is known by its `layout`.
#[inline]
fn is_same(one: Token, other: Token) -> bool {
    let has_text = one.span.start < one.span.end;
    (one.span, one.index) == (other.span, other.index)
        && (has_text
            || (one.terminal == other.terminal
                && (one.terminal == Symbol::BEGIN || one.layout == other.layout)))
}
