//! How the engine asks for values, without knowing their types.
//!
//! A builder is a stack machine. The engine reports the tree in post-order: a token pushes its value; a
//! rule pops the values of its parts and pushes its own. Tokens and rules with no action are not
//! reported. At the end, the value of the whole text is on top.
//!
//! A builder that [wants the derivation](Builder::wants_derivation) hears of every token and rule instead.

use alloc::boxed::Box;

use crate::{
    Error, Span,
    error::Cause,
    lexer::Token,
    limits::{Limit, Limits},
    tables::{ActionId, RuleId, StackId, Symbol},
};

/// Why a value was not built. The call that fails has popped its operands and pushed nothing.
#[derive(Debug)]
pub enum Failure {
    /// The value would be deeper than the limit.
    TooDeep,
    /// The same, by way of its first part, as in `a + b + c`. All links of such a chain start at one place, so
    /// the error stands where this one ends.
    ChainTooLong,
    /// The user's code refused it.
    Invalid(Cause),
}

impl Failure {
    pub fn at(self, span: Span, limits: &Limits) -> Error {
        match self {
            Failure::TooDeep => limits.error(Limit::Depth, span),
            Failure::ChainTooLong => limits.error(Limit::Depth, Span::new(span.end, span.end)),
            Failure::Invalid(cause) => Error::invalid(span, cause),
        }
    }
}

/// Boxed, so that success is one null word.
pub type Built = Result<(), Box<Failure>>;

/// A failure, and the text whose value it is of.
pub type Placed = (Box<Failure>, Span);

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

    /// Drops the top value of a stack. Only recovery calls it, in a grammar with `#[error]` alternatives.
    fn drop_value(&mut self, _stack: StackId) {}

    /// Says that the calls up to [`end_merge`](Self::end_merge) build a `#[merge]` item from its readings, where
    /// one that fails is left out.
    fn begin_merge(&mut self) {}

    /// Is told of the failure, if none of them has a value. Recovery may give the item one after all.
    fn end_merge(&mut self, _item: Symbol, _span: Span, failure: Option<Placed>) -> Result<(), Placed> {
        failure.map_or(Ok(()), Err)
    }

    /// Whether the engine is to call [`leaf`](Self::leaf) and [`rule`](Self::rule), and no action. Each symbol
    /// is then one value on a single stack. `#[merge]` does not apply, so the tables must be `all_ordered`.
    #[inline(always)]
    fn wants_derivation(&self) -> bool {
        false
    }

    /// Pushes a token, which is neither `BEGIN` nor `END`.
    #[inline(always)]
    fn leaf(&mut self, _token: Token) {}

    /// Replaces the values of a rule's parts with one. They lie beneath the top `later` values, and `later` is 0
    /// but for the rule of a group. A transparent rule may go unreported.
    #[inline(always)]
    fn rule(&mut self, _rule: RuleId, _later: usize) {}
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

    fn drop_value(&mut self, stack: StackId) {
        (**self).drop_value(stack);
    }

    fn wants_derivation(&self) -> bool {
        (**self).wants_derivation()
    }

    fn leaf(&mut self, token: Token) {
        (**self).leaf(token);
    }

    fn rule(&mut self, rule: RuleId, later: usize) {
        (**self).rule(rule, later);
    }
}
