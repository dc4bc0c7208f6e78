//! Bounds on the work and memory of one call, and the errors that name them.

use alloc::format;

use crate::{Error, ErrorKind, Span};

/// The most that a parser keeps in one group of buffers for its next call. Larger buffers are freed.
pub const KEPT_BYTES: usize = 1 << 20;

/// What a `Parser` lets one call use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Of a returned value. Builders enforce it; the engine only words the error.
    pub depth: usize,
    /// Bytes of chart and forest.
    pub memory: usize,
    /// The part of `max_memory` that the input's `extern` tokens take. It has been deducted from `memory`.
    pub input_memory: usize,
    /// Steps, beyond the allowance that each token brings.
    pub steps: u64,
}

impl Limits {
    /// The limits of a new parser.
    pub const DEFAULT: Limits = Limits { depth: 4096, memory: 1 << 30, input_memory: 0, steps: 400_000_000 };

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
        Ok(())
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
    /// No setting raises this one.
    Size,
}

/// The steps that a call has left. A step is a few nanoseconds of work.
#[derive(Clone, Copy, Debug)]
pub struct Fuel(pub u64);

impl Fuel {
    /// No steps at all.
    pub const EMPTY: Fuel = Fuel(0);

    /// The steps of one call.
    #[inline]
    pub fn new(limits: &Limits) -> Fuel {
        Fuel(limits.steps)
    }

    /// How many steps there are.
    #[inline]
    pub fn left(&self) -> u64 {
        self.0
    }

    /// Sets how many steps there are.
    #[inline]
    pub fn set_left(&mut self, steps: u64) {
        self.0 = steps;
    }

    #[inline]
    pub fn burn(&mut self, steps: usize) -> Result<(), Limit> {
        self.0 = self.0.checked_sub(steps as u64).ok_or(Limit::Steps)?;
        Ok(())
    }

    #[inline]
    pub fn refill(&mut self, steps: usize) {
        self.0 = self.0.saturating_add(steps as u64);
    }
}
