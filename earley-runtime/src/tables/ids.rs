//! An index type for each table.

/// Declares a `u32` index type.
#[doc(hidden)]
#[macro_export]
macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name($visibility u32);

        #[allow(dead_code, reason = "not every index type needs both conversions")]
        impl $name {
            /// The place that it names in its table.
            #[inline(always)]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }

            /// The name of a place. Whoever grows the table keeps it within `u32`.
            #[inline(always)]
            $visibility const fn from_index(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }
        }
    };
}

index_type! {
    /// A terminal or a nonterminal. The built-in terminals come first, then the grammar's own, then the
    /// nonterminals.
    pub Symbol
}

impl Symbol {
    /// The end of the input.
    pub const END: Symbol = Symbol(0);
    /// Stands before the first token, so that the first set is made like any other.
    pub const BEGIN: Symbol = Symbol(1);
    /// A token that no rule takes.
    pub const UNKNOWN: Symbol = Symbol(2);
    /// The text that an `#[error]` variant covers. Only recovery makes one, and no error expects it.
    pub const ERROR: Symbol = Symbol(3);
    /// As a lookahead, lets everything pass.
    pub const NOTHING: Symbol = Symbol(4);
    /// The number of built-in terminals.
    pub const BUILT_IN: usize = 5;
}

index_type! {
    /// A rule of the compiled grammar.
    pub RuleId
}

index_type! {
    /// A dotted item: a rule and a place in it. The dots of one rule are consecutive.
    pub Dot
}

index_type! {
    /// A set of lookaheads.
    pub LookaheadSet
}

index_type! {
    /// Something that a builder does. Tokens, rules and merges number theirs separately.
    pub ActionId
}

index_type! {
    /// The builder's stack for one type of value.
    pub StackId
}

index_type! {
    /// A way to start the lexer that leaves out some patterns.
    pub Mode
}

/// In a table, the absence of an index.
pub const ABSENT: u32 = u32::MAX;
