//! Finds in constant time what the current step has already made.

use alloc::{vec, vec::Vec};

use super::chart::Slot;
use crate::forest::Node;

/// An open-addressed table from a dot or symbol and its origin to its node. A step's number marks its
/// entries, so clearing costs nothing.
#[derive(Debug)]
pub struct Seen {
    entries: Vec<Entry>,
    step: u32,
    count: usize,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    key: u64,
    step: u32,
    node: Node,
}

const BLANK: Entry = Entry { key: 0, step: 0, node: Node::NONE };

impl Seen {
    pub const fn new() -> Seen {
        Seen { entries: Vec::new(), step: 0, count: 0 }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.count = 0;
        self.step = self.step.wrapping_add(1);
        if self.step == 0 || self.entries.is_empty() {
            (self.entries, self.step) = (vec![BLANK; 64], 1);
        }
    }

    /// The node that is already there. If there is none, `new` is noted as the one.
    #[inline(always)]
    pub fn get_or_insert(&mut self, what: u32, origin: Slot, new: Node) -> Option<Node> {
        let key = key(what, origin);
        let at = find(&self.entries, self.step, key);
        let entry = &mut self.entries[at];
        if entry.step == self.step {
            return Some(entry.node);
        }
        *entry = Entry { key, step: self.step, node: new };
        self.count += 1;
        if self.count * 4 > self.entries.len() {
            self.grow();
        }
        None
    }

    /// The nodes of one dot or symbol, by origin.
    #[inline(always)]
    pub fn all(&self, what: u32) -> impl Fn(Slot) -> Option<Node> {
        let (entries, step) = (&self.entries[..], self.step);
        move |origin| {
            let entry = entries[find(entries, step, key(what, origin))];
            (entry.step == step).then_some(entry.node)
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![BLANK; self.entries.len() * 2];
        for entry in core::mem::replace(&mut self.entries, larger) {
            if entry.step == self.step {
                let at = find(&self.entries, self.step, entry.key);
                self.entries[at] = entry;
            }
        }
    }

    /// How much the current step has made.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn bytes(&self) -> usize {
        self.count * 4 * size_of::<Entry>()
    }
}

#[inline(always)]
fn key(what: u32, origin: Slot) -> u64 {
    u64::from(what) << 32 | u64::from(origin.0)
}

/// Where a key is, or else where it belongs.
#[inline(always)]
fn find(entries: &[Entry], step: u32, key: u64) -> usize {
    let mut at = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - entries.len().trailing_zeros())) as usize;
    while entries[at].step == step && entries[at].key != key {
        at = (at + 1) & (entries.len() - 1);
    }
    at
}
