//! How the grammar uses each terminal, which is what messages and repairs know of a language.
//!
//! None of it is declared: `earley-grammar` derives it from the shapes of the rules. It only ranks
//! suggestions and repairs, so no result of a parse depends on it.

use super::{ABSENT, Records, Sections, Skipped, Strings, Symbol, Tables};

/// Facts about a terminal, as bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage(pub u32);

impl Usage {
    /// An opening bracket, such as `(` or `begin`. A quote is both this and a [`CLOSER`](Self::CLOSER).
    pub const OPENER: Usage = Usage(1);
    /// A closing bracket.
    pub const CLOSER: Usage = Usage(1 << 1);
    /// A sign or a line end that ends a construct, such as `;`.
    pub const TERMINATOR: Usage = Usage(1 << 2);
    /// A sign between the elements of a list, such as `,`.
    pub const SEPARATOR: Usage = Usage(1 << 3);
    /// A sign in the middle of a construct that is no operator, such as the `:` of `if a: b`.
    pub const JOINT: Usage = Usage(1 << 4);
    /// A literal that is spelled like a name.
    pub const KEYWORD: Usage = Usage(1 << 5);
    /// A literal that is not.
    pub const SIGN: Usage = Usage(1 << 6);
    /// A literal that begins a construct of several parts, such as `while`.
    pub const LEADER: Usage = Usage(1 << 7);
    /// A literal that is a whole construct, such as `null`.
    pub const WHOLE: Usage = Usage(1 << 8);
    /// A pattern for running text, such as `[^<]+`. Out of its place it would swallow other tokens.
    pub const WIDE: Usage = Usage(1 << 9);
    /// Its value, if it has one, can be built without a text.
    pub const INSERTABLE: Usage = Usage(1 << 10);
    /// It stands for a line end or for indentation.
    pub const LAYOUT: Usage = Usage(1 << 11);

    /// The facts of both.
    #[must_use]
    pub const fn or(self, other: Usage) -> Usage {
        Usage(self.0 | other.0)
    }

    /// Whether it has any of these facts.
    #[inline]
    pub const fn has(self, facts: Usage) -> bool {
        self.0 & facts.0 != 0
    }
}

/// The tables for messages and repairs.
#[derive(Clone, Copy, Debug)]
pub struct UsageTables<'t> {
    /// By terminal: its usage, and the closer of an opener.
    terminals: Records<'t, 2>,
    /// Nonterminals with a `#[name("..")]`, in the order of `descriptions`.
    described: Records<'t, 1>,
    descriptions: Strings<'t>,
}

impl<'t> UsageTables<'t> {
    /// Takes its sections off the front of `sections`.
    pub const fn new(sections: &mut Sections<'t>) -> Self {
        UsageTables {
            terminals: sections.records(),
            described: sections.records(),
            descriptions: sections.strings(),
        }
    }

    /// What is known of a terminal.
    #[inline]
    pub fn of(&self, terminal: Symbol) -> Usage {
        Usage(self.terminals.get(terminal.index()).field(0))
    }

    /// The bracket that closes `opener`.
    #[inline]
    pub fn closer(&self, opener: Symbol) -> Option<Symbol> {
        let closer = self.terminals.get(opener.index()).field(1);
        (closer != ABSENT).then_some(Symbol(closer))
    }

    /// Whether any item has a `#[name("..")]`.
    pub fn has_descriptions(&self) -> bool {
        self.described.count() > 0
    }

    /// The `#[name("..")]` of a nonterminal.
    pub fn description(&self, nonterminal: Symbol) -> Option<&'t str> {
        let place = self.described.iter().position(|record| record.field(0) == nonterminal.0)?;
        Some(self.descriptions.get(place))
    }
}

impl Tables<'_> {
    /// Whether `terminal` can be the first token of `symbol`, in any place.
    pub fn can_begin(&self, symbol: Symbol, terminal: Symbol) -> bool {
        let numbering = self.lookaheads.numbering;
        let lookahead = |skipped| match numbering.of(terminal.index(), skipped) {
            lookahead if numbering.has_tests => numbering.with_fallbacks(lookahead),
            lookahead => lookahead,
        };
        symbol == terminal
            || (symbol.index() >= self.terminals()
                && Skipped::ALL.iter().any(|&skipped| self.first(symbol).has(lookahead(skipped).index())))
    }
}
