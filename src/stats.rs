//! What a parser did in its last call.

use earley_runtime::engine::Work;

use crate::{Parser, generated::Grammar};

/// How much of its last call a parser spent outside the deterministic mode. [`Parser::stats`] gives it.
///
/// The numbers are for finding slow places in a grammar, and may change between releases.
///
/// ```
/// earley::grammar! {
///     #[ordered]
///     mod dangling {
///         skip " +";
///         pub enum Stmt { If = "if" Stmt ("else" Stmt)?, Go = "go" }
///     }
/// }
///
/// let mut parser = dangling::Stmt::parser();
/// parser.parse("if go else go")?;
/// assert_eq!(parser.stats().general_tokens(), 0);
/// // This `else` could belong to either `if`.
/// parser.parse("if if go else go")?;
/// assert_eq!(parser.stats().general_tokens(), 2);
/// # Ok::<(), earley::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stats(Work);

impl Stats {
    /// How many tokens the general loop read. On valid text, that is none for a grammar with no conflict.
    #[must_use]
    #[inline]
    pub const fn general_tokens(&self) -> u64 {
        self.0.general_tokens
    }

    /// The work of reading ahead at conflicts and of the general loop, in steps of a few nanoseconds each.
    #[must_use]
    #[inline]
    pub const fn steps(&self) -> u64 {
        self.0.steps
    }
}

impl<G: Grammar, I, A> Parser<G, I, A> {
    /// Describes the last call, up to its first error.
    #[must_use]
    pub fn stats(&self) -> Stats {
        Stats(self.engine.work())
    }
}
