//! What a repair is made of, and what it costs.

use core::ops::Add;

use earley_runtime::tables::{Lexeme, Sort, Symbol, Tables};

/// One change to the input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edit {
    Insert(Symbol),
    /// Leaves out a token. Right after a [`Symbol::ERROR`], that covers it.
    Drop,
    /// Replaces a token with [`Symbol::ERROR`].
    Cover,
}

/// The lower is the better repair.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    /// Those dropped, inserted or covered. An `#[error]` variant that covers nothing counts as one.
    pub(super) tokens: u32,
    /// Those of them that are in no `#[error]` variant.
    plain: u32,
}

impl Cost {
    pub(super) const FREE: Cost = Cost { tokens: 0, plain: 0 };
    pub(super) const COVERED: Cost = Cost { tokens: 1, plain: 0 };
    pub(super) const PLAIN: Cost = Cost { tokens: 1, plain: 1 };
    /// Of what cannot be done. Any sum with it is the same.
    pub(super) const NEVER: Cost = Cost { tokens: u32::MAX, plain: u32::MAX };

    /// Only a terminal whose value needs no text can be inserted.
    pub(super) fn of_inserting(tables: &Tables<'_>, terminal: Symbol) -> Cost {
        match tables.lexer.sort(Lexeme(terminal.0)) {
            _ if terminal == Symbol::ERROR => Cost::COVERED,
            _ if terminal.index() < Symbol::BUILT_IN => Cost::NEVER,
            Sort::Literal | Sort::CaselessLiteral => Cost::PLAIN,
            Sort::Given if tables.stack(terminal).is_none() => Cost::PLAIN,
            Sort::Given | Sort::Token | Sort::Skip => Cost::NEVER,
        }
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        match self.tokens.saturating_add(other.tokens) {
            u32::MAX => Cost::NEVER,
            tokens => Cost { tokens, plain: self.plain + other.plain },
        }
    }
}
