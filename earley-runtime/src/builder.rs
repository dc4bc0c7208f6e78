//! How the engine asks for values, without knowing their types.
//!
//! A builder is a stack machine. The engine reports the tree in post-order: a token pushes its value; a
//! rule pops the values of its parts and pushes its own. Tokens and rules with no action are not
//! reported. At the end, the value of the whole text is on top.

use alloc::boxed::Box;

use crate::{
    Error, Span,
    lexer::Token,
    limits::{Limit, Limits},
    tables::{ActionId, StackId},
};

/// The error of a user's conversion or action.
pub type Cause = Box<dyn core::error::Error + Send + Sync>;

/// Why a value was not built. The call that fails has popped its operands and pushed nothing.
#[derive(Debug)]
pub enum Failure {
    /// The value would be deeper than the limit.
    TooDeep,
    /// The user's code refused it.
    Invalid(Cause),
}

impl Failure {
    pub fn at(self, span: Span, limits: &Limits) -> Error {
        match self {
            Failure::TooDeep => limits.error(Limit::Depth, span),
            Failure::Invalid(cause) => Error::invalid(span, cause),
        }
    }
}

/// Boxed, so that success is one null word.
pub type Built = Result<(), Box<Failure>>;

/// Builds the values of one parse.
pub trait Builder {
    /// Pushes the value of a token.
    fn token(&mut self, action: ActionId, token: Token) -> Built;

    /// Replaces the values of a rule's parts with the rule's value.
    fn reduce(&mut self, action: ActionId, span: Span) -> Built;

    /// Replaces the top `rivals` values of a `#[merge]` item, the first deepest, with one. There is only
    /// one rival if the actions of all the others failed.
    fn merge(&mut self, action: ActionId, rivals: usize) -> Built;

    /// Moves the top value of a stack aside, and says where to. Called only for symbols that can stand
    /// within a `#[merge]` item, and for the item itself.
    fn shelve(&mut self, stack: StackId) -> usize;

    /// Pushes a shelved value: a clone of it, unless this is its `last` use.
    fn unshelve(&mut self, stack: StackId, place: usize, last: bool);

    /// Drops a shelved value that only failed rivals would have used.
    fn discard(&mut self, _stack: StackId, _place: usize) {}
}

/// Builds nothing.
#[derive(Clone, Copy, Debug)]
pub struct Discard;

impl Builder for Discard {
    #[inline]
    fn token(&mut self, _: ActionId, _: Token) -> Built {
        Ok(())
    }

    #[inline]
    fn reduce(&mut self, _: ActionId, _: Span) -> Built {
        Ok(())
    }

    fn merge(&mut self, _: ActionId, _: usize) -> Built {
        Ok(())
    }

    fn shelve(&mut self, _: StackId) -> usize {
        0
    }

    fn unshelve(&mut self, _: StackId, _: usize, _: bool) {}
}

impl Builder for &mut dyn Builder {
    fn token(&mut self, action: ActionId, token: Token) -> Built {
        (**self).token(action, token)
    }

    fn reduce(&mut self, action: ActionId, span: Span) -> Built {
        (**self).reduce(action, span)
    }

    fn merge(&mut self, action: ActionId, rivals: usize) -> Built {
        (**self).merge(action, rivals)
    }

    fn shelve(&mut self, stack: StackId) -> usize {
        (**self).shelve(stack)
    }

    fn unshelve(&mut self, stack: StackId, place: usize, last: bool) {
        (**self).unshelve(stack, place, last);
    }

    fn discard(&mut self, stack: StackId, place: usize) {
        (**self).discard(stack, place);
    }
}
