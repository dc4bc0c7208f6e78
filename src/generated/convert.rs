//! Calls the user's conversions and merges, and turns their errors into ours.

use alloc::{boxed::Box, format, vec::Vec};
use core::{any::type_name, fmt, marker::PhantomData};

use earley_runtime::{
    builder::{Built, Failure},
    error::Cause,
};

/// Calls a token's conversion. The bound gives a closure's parameter its type.
#[inline(always)]
pub fn apply<'i, T>(text: &'i str, convert: impl FnOnce(&'i str) -> T) -> T {
    convert(text)
}

/// Calls a `#[merge]` function.
pub fn merge<T>(values: Vec<T>, merge: impl FnOnce(Vec<T>) -> T) -> T {
    merge(values)
}

/// Calls a `#[merge]` function in a grammar with a `state`.
pub fn merge_with<T, S: ?Sized>(values: Vec<T>, state: &mut S, merge: impl FnOnce(Vec<T>, &mut S) -> T) -> T {
    merge(values, state)
}

/// What a builder says of the error of a `=>?` action.
#[cold]
pub fn invalid(error: impl Into<Cause>) -> Built {
    Err(Box::new(Failure::Invalid(error.into())))
}

/// Picks the best way to keep an error of type `E`, which `FromStr` does not bound at all.
///
/// In `(&&&&Probe::of(&error)).cause(error)`, method lookup strips one `&` at a time, and so takes the
/// first of the four traits below whose bound `E` meets.
#[derive(Debug)]
pub struct Probe<E>(PhantomData<E>);

impl<E> Probe<E> {
    /// The probe for this error's type.
    pub fn of(_: &E) -> Self {
        Probe(PhantomData)
    }
}

/// Keeps the error itself.
pub trait AsError<E> {
    /// See [`Probe`].
    fn cause(&self, error: E) -> Cause;
}

impl<E: Into<Cause>> AsError<E> for &&&Probe<E> {
    #[inline]
    fn cause(&self, error: E) -> Cause {
        error.into()
    }
}

/// Keeps the error's `Display` text.
pub trait AsDisplay<E> {
    /// See [`Probe`].
    fn cause(&self, error: E) -> Cause;
}

impl<E: fmt::Display> AsDisplay<E> for &&Probe<E> {
    fn cause(&self, error: E) -> Cause {
        format!("{error}").into()
    }
}

/// Keeps the error's `Debug` text.
pub trait AsDebug<E> {
    /// See [`Probe`].
    fn cause(&self, error: E) -> Cause;
}

impl<E: fmt::Debug> AsDebug<E> for &Probe<E> {
    fn cause(&self, error: E) -> Cause {
        invalid_token(&error)
    }
}

/// Keeps the name of the error's type.
pub trait AsName<E> {
    /// See [`Probe`].
    fn cause(&self, error: E) -> Cause;
}

impl<E> AsName<E> for Probe<E> {
    fn cause(&self, _: E) -> Cause {
        invalid_token(&format_args!("{}", type_name::<E>()))
    }
}

/// Words an error that has no words of its own.
#[inline]
pub(crate) fn invalid_token(error: &dyn fmt::Debug) -> Cause {
    match format!("{error:?}").as_str() {
        "()" => "invalid token".into(),
        shown => format!("invalid token: {shown}").into(),
    }
}
