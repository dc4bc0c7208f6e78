//! Bounds on the work and memory of one call, and the errors that name them.

use alloc::{format, vec::Vec};
use core::{
    fmt,
    panic::{RefUnwindSafe, UnwindSafe},
};

use crate::{Error, ErrorKind, Span, shared::Shared};

/// The most that a parser keeps in one group of buffers for its next call. Larger buffers are freed.
pub const KEPT_BYTES: usize = 1 << 20;

/// Keeps a little room in a buffer, so that it does not double. Call it often once a call is [near its limit](is_near).
#[inline]
pub(crate) fn grow_gently<T>(buffer: &mut Vec<T>) {
    if buffer.capacity() - buffer.len() < buffer.len() / 16 {
        buffer.reserve_exact(buffer.len() / 8);
    }
}

/// Whether a call has so much of its memory in use that a doubled buffer could take it well past the limit.
#[inline]
pub(crate) fn is_near(bytes: usize, most_bytes: usize) -> bool {
    bytes > most_bytes / 8
}

/// What a `Parser` lets one call use.
#[derive(Clone, Debug)]
pub struct Limits {
    /// The nesting of a returned value. Builders enforce it; the engine only words the error.
    pub depth: usize,
    /// Bytes of chart and forest.
    pub memory: usize,
    /// The part of `max_memory` that the input's `extern` tokens take. It has been deducted from `memory`.
    pub input_memory: usize,
    /// Steps, beyond the allowance that each token brings.
    pub steps: u64,
    /// The function given to `cancel_when`.
    pub cancel: Option<Cancel>,
}

impl Limits {
    /// The limits of a new parser.
    pub const DEFAULT: Limits =
        Limits { depth: 4096, memory: 1 << 30, input_memory: 0, steps: 400_000_000, cancel: None };

    /// The limit on memory as the user set it.
    #[inline]
    pub const fn max_memory(&self) -> usize {
        self.memory + self.input_memory
    }

    /// Deducts the memory of a call's input, in place of that of the call before.
    #[inline]
    pub fn charge_input(&mut self, bytes: usize) {
        let total = self.max_memory();
        self.input_memory = bytes.min(total);
        self.memory = total - self.input_memory;
    }

    /// Asks whether to stop. A loop that burns no [`Fuel`] must call this itself.
    #[inline]
    pub fn check_cancel(&self) -> Result<(), Limit> {
        self.cancel.as_ref().map_or(Ok(()), Cancel::check)
    }

    /// The error for a limit that was reached at `span`.
    pub fn error(&self, limit: Limit, span: Span) -> Error {
        let message = match limit {
            Limit::Depth => format!(
                "nested more than {} deep; `max_depth` raises this limit, but a much deeper tree is safe to \
                 drop only with `#[earley::arena]`",
                self.depth
            ),
            Limit::Memory => {
                format!("needs more than {} bytes; `max_memory` raises this limit", self.max_memory())
            }
            Limit::Steps => format!("needs more than {} steps; `max_steps` raises this limit", self.steps),
            Limit::Size => "the input is too large for the parser's 32-bit indices".into(),
            Limit::Cancelled => "cancelled by the function given to `cancel_when`".into(),
        };
        Error::new(ErrorKind::Limit, span, message)
    }
}

/// The limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Depth,
    Memory,
    Steps,
    /// An index would not fit in 32 bits. No setting raises this limit.
    Size,
    Cancelled,
}

/// A function of the user's that returns true when a call should stop.
#[derive(Clone)]
pub struct Cancel(Shared<dyn Fn() -> bool + Send + Sync>);

impl Cancel {
    pub fn new(is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Cancel {
        Cancel(Shared::new(is_cancelled))
    }

    fn check(&self) -> Result<(), Limit> {
        if (self.0)() { Err(Limit::Cancelled) } else { Ok(()) }
    }
}

// A `Forest` holds one, and is unwind-safe. The function is `Sync`, so it guards its own state.
impl UnwindSafe for Cancel {}
impl RefUnwindSafe for Cancel {}

impl fmt::Debug for Cancel {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Cancel")
    }
}

/// The steps between two calls of the [`Cancel`] function.
const BATCH: u64 = 1 << 15;

/// The steps that a call has left. A step is a few nanoseconds of work.
///
/// They are spent in batches, so that one subtraction serves both the limit and cancellation: the user's
/// function is asked only when a batch runs out.
#[derive(Clone, Debug)]
pub struct Fuel {
    batch: u64,
    reserve: u64,
    cancel: Option<Cancel>,
}

impl Fuel {
    /// No steps at all.
    pub const EMPTY: Fuel = Fuel { batch: 0, reserve: 0, cancel: None };

    /// The steps of one call.
    #[inline]
    pub fn new(limits: &Limits) -> Fuel {
        let batch = limits.steps.min(BATCH);
        Fuel { batch, reserve: limits.steps - batch, cancel: limits.cancel.clone() }
    }

    /// Spends some steps, unless there are not so many or the call is cancelled.
    #[inline]
    pub fn burn(&mut self, steps: usize) -> Result<(), Limit> {
        let Some(rest) = self.batch.checked_sub(steps as u64) else { return self.next_batch(steps) };
        self.batch = rest;
        Ok(())
    }

    #[cold]
    fn next_batch(&mut self, steps: usize) -> Result<(), Limit> {
        let left = self.left().checked_sub(steps as u64).ok_or(Limit::Steps)?;
        self.batch = BATCH;
        self.set_left(left);
        self.cancel.as_ref().map_or(Ok(()), Cancel::check)
    }

    /// Adds some steps.
    #[inline]
    pub fn refill(&mut self, steps: usize) {
        self.reserve = self.reserve.saturating_add(steps as u64);
    }

    /// How many steps there are.
    #[inline]
    pub fn left(&self) -> u64 {
        self.reserve.saturating_add(self.batch)
    }

    /// Sets how many steps there are. This never puts off the next check for cancellation.
    #[inline]
    pub fn set_left(&mut self, steps: u64) {
        self.batch = self.batch.min(steps);
        self.reserve = steps - self.batch;
    }
}
