//! Tells a builder of the tokens and rules of one tree, in post-order, and works out their spans.

use alloc::vec::Vec;

use super::{Halt, Leaf};
use crate::{
    Span,
    builder::Builder,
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
}

impl Replay {
    pub const fn new() -> Replay {
        Replay { starts: Vec::new(), end: 0, reports_derivation: false }
    }

    #[inline]
    pub fn leaf(&mut self, tables: &Tables<'_>, leaf: Leaf, builder: &mut dyn Builder) -> Result<(), Halt> {
        match leaf {
            Leaf::Token(token) => {
                self.starts.push(token.span.start);
                self.end = token.span.end;
                if self.reports_derivation {
                    if token.terminal != Symbol::BEGIN {
                        builder.leaf(token);
                    }
                } else if let Some(action) = tables.action(token.terminal) {
                    builder.token(action, token).map_err(|failure| Halt::Failed(failure, token.span))?;
                }
            }
            Leaf::BuiltSymbol(_, start) => self.starts.push(start),
            Leaf::BuiltPrefix(dot, start) => self.starts.extend(tables.passed(dot).map(|_| start)),
        }
        Ok(())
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
            builder.rule(id, 0);
            return Ok(());
        }
        let span = Span::of_node(start, self.end);
        rule.action.map_or(Ok(()), |action| {
            builder.reduce(action, span).map_err(|failure| Halt::Failed(failure, span))
        })
    }
}
