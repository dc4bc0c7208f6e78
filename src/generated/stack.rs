//! Where a builder keeps values of one type, each with its depth.
//!
//! No value here is deeper than the limit, so all can be dropped at any moment.

use alloc::vec::Vec;
use core::mem::needs_drop;

/// How many levels of a value Rust's `drop` recurses through.
pub type Depth = u32;

/// The greater of two depths.
#[inline(always)]
pub const fn deeper(one: Depth, other: Depth) -> Depth {
    if one > other { one } else { other }
}

const MOST_SMALL_BYTES: usize = 48;
const VACATED: &str = "a shelved value stays until its last use";
const UNDERFLOW: &str = "a rule's parts are built before the rule";

/// A stack of values.
///
/// Most values are popped before another of their type is pushed. So the newest waits outside the `Vec`,
/// and a stack that never holds two values never allocates.
///
/// `IN_ARENA` says that the values hold references into an arena.
#[derive(Debug)]
pub struct Stack<T, const IN_ARENA: bool = false> {
    /// Not refilled by a pop: when it is `None`, the top is the last of `below`.
    top: Option<(T, Depth)>,
    below: Vec<(T, Depth)>,
}

impl<T, const IN_ARENA: bool> Stack<T, IN_ARENA> {
    /// A stack with no values.
    pub const EMPTY: Self = Stack { top: None, below: Vec::new() };

    /// Whether the values can nest. One that needs no drop and is in no arena, such as a number, cannot.
    pub(super) const HAS_DEPTH: bool = IN_ARENA || needs_drop::<T>();

    /// Pushes a value.
    #[inline]
    pub fn push(&mut self, value: T, depth: Depth) {
        if self.top.is_some() {
            self.lower_top();
        }
        // The old top is `None`, and forgetting it spares the code that would check that.
        core::mem::forget(self.top.replace((value, depth)));
    }

    /// Not inlined, so that each action holds one call and not the code that grows a `Vec`.
    #[inline(never)]
    fn lower_top(&mut self) {
        if let Some(top) = self.top.take() {
            self.below.push(top);
        }
    }

    /// Pops a value. One that cannot nest has depth 0.
    #[inline]
    pub fn pop(&mut self) -> (T, Depth) {
        let (value, depth) = match self.top.take() {
            Some(top) => top,
            None => self.below.pop().expect(UNDERFLOW),
        };
        (value, if Self::HAS_DEPTH { depth } else { 0 })
    }

    /// Pops the top `count` values, the oldest first, and gives the greatest of their depths.
    pub fn pop_many(&mut self, count: usize) -> (Vec<T>, Depth) {
        self.lower_top();
        let first = self.below.len() - count;
        let depth = self.below[first..].iter().map(|(_, depth)| *depth).max();
        let values = self.below.drain(first..).map(|(value, _)| value).collect();
        (values, depth.filter(|_| Self::HAS_DEPTH).unwrap_or(0))
    }

    /// The top value, which is from now on at least `depth` deep.
    #[inline]
    pub(super) fn deepen_top(&mut self, depth: Depth) -> &mut T {
        let top = match &mut self.top {
            Some(top) => top,
            None => self.below.last_mut().expect(UNDERFLOW),
        };
        top.1 = deeper(top.1, depth);
        &mut top.0
    }
}

impl<T> Stack<Vec<T>> {
    /// Pushes a list of one element, with room for the next few if they are small. Many lists stay that short.
    #[inline]
    pub fn begin(&mut self, first: T, depth: Depth) {
        let mut list = Vec::with_capacity(if size_of::<T>() <= MOST_SMALL_BYTES { 4 } else { 1 });
        list.push(first);
        self.push(list, depth);
    }

    /// Adds an element to the top list, which is then at least `depth` deep.
    #[inline]
    pub fn append(&mut self, element: T, depth: Depth) {
        self.deepen_top(depth).push(element);
    }
}

/// Values that are set aside: those that derivations share, until their last use, and those in the way of a
/// group's action.
#[derive(Debug)]
pub struct Shelf<T> {
    places: Vec<Option<(T, Depth)>>,
    vacant: Vec<usize>,
}

impl<T> Shelf<T> {
    /// A shelf with no values.
    pub const EMPTY: Self = Shelf { places: Vec::new(), vacant: Vec::new() };

    /// Moves the top of `stack` here, and gives its place.
    pub fn shelve<const IN_ARENA: bool>(&mut self, stack: &mut Stack<T, IN_ARENA>) -> usize {
        let place = self.vacant.pop().unwrap_or_else(|| {
            self.places.push(None);
            self.places.len() - 1
        });
        self.places[place] = Some(stack.pop());
        place
    }

    /// Frees `place`, and gives what was there.
    pub fn vacate(&mut self, place: usize) -> Option<(T, Depth)> {
        self.vacant.push(place);
        self.places[place].take()
    }

    /// Moves the value at `place` back on `stack`.
    pub fn put_back<const IN_ARENA: bool>(&mut self, stack: &mut Stack<T, IN_ARENA>, place: usize) {
        let (value, depth) = self.vacate(place).expect(VACATED);
        stack.push(value, depth);
    }

    /// Pushes the value at `place` on `stack`: a clone of it, unless this is its `last` use.
    pub fn unshelve<const IN_ARENA: bool>(&mut self, stack: &mut Stack<T, IN_ARENA>, place: usize, last: bool)
    where
        T: Clone,
    {
        if last {
            return self.put_back(stack, place);
        }
        let (value, depth) = self.places[place].clone().expect(VACATED);
        stack.push(value, depth);
    }
}
