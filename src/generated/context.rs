//! What a builder needs beside its stacks.

use alloc::boxed::Box;

use earley_runtime::{
    builder::{Built, Failure},
    lexer::Token,
    limits::Limits,
};

use super::{Depth, Stack};

/// The input, the user's state and the depth limit of one tree's building.
#[derive(Debug)]
pub struct Context<'a, 'i, S: ?Sized, K> {
    /// What actions see as `state`.
    pub state: &'a mut S,
    text: &'i str,
    /// Each is moved out when its value is built.
    tokens: &'a mut [Option<K>],
    max_depth: Depth,
}

impl<'a, 'i, S: ?Sized, K> Context<'a, 'i, S, K> {
    #[inline]
    pub(crate) fn new(text: &'i str, tokens: &'a mut [Option<K>], state: &'a mut S, limits: &Limits) -> Self {
        // Below `Depth::MAX`, so that one level more than the limit does not overflow.
        let max_depth = limits.depth.min(Depth::MAX as usize - 1) as Depth;
        Context { state, text, tokens, max_depth }
    }

    /// The same context with a part of its state.
    #[cfg(feature = "arena")]
    #[inline(always)]
    pub(super) fn map_state<P: ?Sized>(
        self,
        part: impl FnOnce(&'a mut S) -> &'a mut P,
    ) -> Context<'a, 'i, P, K> {
        Context { state: part(self.state), text: self.text, tokens: self.tokens, max_depth: self.max_depth }
    }

    /// The text of a token.
    #[inline(always)]
    pub fn text(&self, token: Token) -> &'i str {
        &self.text[token.span.start..token.span.end]
    }

    /// The user's own token.
    #[inline]
    pub fn take(&mut self, token: Token) -> K {
        self.tokens[token.index].take().expect("a token's value is built once")
    }

    /// Whether a value of this depth must not be built for this stack.
    #[inline(always)]
    pub fn refuses<T, const IN_ARENA: bool>(&self, _: &Stack<T, IN_ARENA>, depth: Depth) -> bool {
        Stack::<T, IN_ARENA>::HAS_DEPTH && depth > self.max_depth
    }
}

/// What a builder says of a value that [`Context::refuses`].
#[cold]
#[inline]
pub fn too_deep(is_chain: bool) -> Built {
    Err(Box::new(if is_chain { Failure::ChainTooLong } else { Failure::TooDeep }))
}
