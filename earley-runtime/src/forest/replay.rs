//! Tells a builder of the tokens and rules of one tree, in post-order, and works out their spans.

use alloc::vec::Vec;

use super::{Halt, Prebuilt};
use crate::{
    Span,
    builder::Builder,
    lexer::Token,
    tables::{RuleId, Symbol, Tables},
};

/// The start of a symbol that covers no token.
pub const NO_START: usize = usize::MAX;

#[derive(Clone, Debug, Default)]
pub struct Replay {
    /// For each symbol that no rule has taken yet, the offset of its first token.
    pub starts: Vec<usize>,
    /// The end of the last token so far.
    pub end: usize,
    /// The builder's answer to [`Builder::wants_derivation`].
    pub(super) reports_derivation: bool,
    /// The symbols whose values exist and that are still to come, the next one last.
    pub(super) prebuilt: Vec<Prebuilt>,
}

impl Replay {
    pub const fn new() -> Replay {
        Replay { starts: Vec::new(), end: 0, reports_derivation: false, prebuilt: Vec::new() }
    }

    #[inline]
    pub fn token(
        &mut self,
        tables: &Tables<'_>,
        token: Token,
        builder: &mut dyn Builder,
    ) -> Result<(), Halt> {
        self.starts.push(token.span.start);
        self.end = token.span.end;
        if self.reports_derivation {
            if token.terminal != Symbol::BEGIN {
                builder.leaf(token);
            }
            return Ok(());
        }
        tables.action(token.terminal).map_or(Ok(()), |action| {
            builder.token(action, token).map_err(|failure| Halt::Failed(failure, token.span))
        })
    }

    /// Puts the next prebuilt value back on its stack, if there is one, and gives it.
    #[inline]
    pub(super) fn take_prebuilt(
        &mut self,
        tables: &Tables<'_>,
        builder: &mut dyn Builder,
    ) -> Option<Prebuilt> {
        let prebuilt = self.prebuilt.pop()?;
        if let Some((place, stack)) = prebuilt.shelf.zip(tables.stack(prebuilt.symbol)) {
            builder.unshelve(stack, place, true);
        }
        Some(prebuilt)
    }

    #[inline]
    pub fn reduce(
        &mut self,
        tables: &Tables<'_>,
        rule: RuleId,
        builder: &mut dyn Builder,
    ) -> Result<(), Halt> {
        let (id, rule) = (rule, tables.rule(rule));
        let first = self.starts.len() - rule.parts;
        let start = self.starts[first..].iter().copied().min().unwrap_or(NO_START);
        self.starts.truncate(first);
        self.starts.push(start);
        if self.reports_derivation {
            builder.rule(id, self.prebuilt.len());
            return Ok(());
        }
        let span = Span::of_node(start, self.end);
        rule.action.map_or(Ok(()), |action| {
            builder.reduce(action, span).map_err(|failure| Halt::Failed(failure, span))
        })
    }
}
