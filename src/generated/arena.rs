//! What generated code needs to build values in an arena.

use alloc::{boxed::Box, vec::Vec};
use core::{
    marker::PhantomData,
    ops::{Deref, DerefMut},
};

use super::{Context, Depth, Stack};
use crate::Arena;

/// Marks a grammar with `#[earley::arena]`. `A` is [`Stateless`](super::Stateless) or
/// [`Stateful`](super::Stateful).
#[derive(Debug)]
pub struct InArena<A>(PhantomData<A>);

/// The arena and the user's state. It takes the state's place in every call, so only generated code and the
/// public signatures know of arenas.
#[derive(Debug)]
pub struct WithArena<'s, 'i, S: ?Sized = ()> {
    pub(crate) arena: &'i Arena,
    pub(crate) state: &'s mut S,
}

impl<'i> WithArena<'static, 'i> {
    /// For a grammar with no `state`.
    #[inline]
    pub(crate) fn stateless(arena: &'i Arena) -> Self {
        // A box of `()` allocates nothing.
        WithArena { arena, state: Box::leak(Box::new(())) }
    }
}

impl<'a, 'i, S: ?Sized, K> Context<'a, 'i, WithArena<'_, 'i, S>, K> {
    /// The context with the user's own state, and the arena.
    #[inline(always)]
    pub fn split_arena(self) -> (Context<'a, 'i, S, K>, &'i Arena) {
        let arena = self.state.arena;
        (self.map_state(|lent| &mut *lent.state), arena)
    }
}

/// The value of a repeat, while it waits for its parent.
#[derive(Clone, Debug)]
pub enum List<'i, T> {
    /// It may still get elements.
    Growing(Vec<T>),
    /// It is in the arena.
    Finished(&'i [T]),
}

/// A stack of slices.
///
/// A list grows in a `Vec`, and is copied into the arena at its exact length when its parent takes it. The
/// `Vec` then serves the next list, so a parse allocates for the nesting of its lists, not for their number.
#[derive(Debug)]
pub struct Lists<'i, T> {
    stack: Stack<List<'i, T>, true>,
    /// All are empty.
    spare: Vec<Vec<T>>,
    arena: &'i Arena,
}

impl<'i, T> Lists<'i, T> {
    /// A stack with no lists.
    #[inline(always)]
    pub const fn new(arena: &'i Arena) -> Self {
        Lists { stack: Stack::EMPTY, spare: Vec::new(), arena }
    }

    /// Pushes a finished list.
    #[inline]
    pub fn push(&mut self, list: &'i [T], depth: Depth) {
        self.stack.push(List::Finished(list), depth);
    }

    /// Pops a list, which is thereby finished.
    #[inline]
    pub fn pop(&mut self) -> (&'i [T], Depth) {
        let (list, depth) = self.stack.pop();
        (self.finish(list), depth)
    }

    /// As [`Stack::pop_many`].
    pub fn pop_many(&mut self, count: usize) -> (Vec<&'i [T]>, Depth) {
        let (lists, depth) = self.stack.pop_many(count);
        (lists.into_iter().map(|list| self.finish(list)).collect(), depth)
    }

    /// Pushes a list of one element.
    #[inline]
    pub fn begin(&mut self, first: T, depth: Depth) {
        let mut elements = self.spare.pop().unwrap_or_default();
        elements.push(first);
        self.stack.push(List::Growing(elements), depth);
    }

    /// Adds an element to the top list, which is then at least `depth` deep.
    #[inline]
    pub fn append(&mut self, element: T, depth: Depth) {
        match self.stack.deepen_top(depth) {
            List::Growing(elements) => elements.push(element),
            // A repeat's own list is finished only while it is empty.
            List::Finished(_) => {
                let (_, depth) = self.stack.pop();
                self.begin(element, depth);
            }
        }
    }

    #[inline]
    fn finish(&mut self, list: List<'i, T>) -> &'i [T] {
        match list {
            List::Finished(slice) => slice,
            List::Growing(mut elements) => {
                let slice = self.arena.alloc_slice_fill_iter(elements.drain(..));
                self.spare.push(elements);
                slice
            }
        }
    }
}

/// The depth check and a [`Shelf`](super::Shelf) see the plain stack, so a shelved list can still grow.
impl<'i, T> Deref for Lists<'i, T> {
    type Target = Stack<List<'i, T>, true>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.stack
    }
}

impl<T> DerefMut for Lists<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.stack
    }
}
