//! The tables that `earley-grammar` computes.

mod columns;
mod ids;
mod lexer;

pub use columns::*;
pub use ids::*;
pub use lexer::*;

/// All tables of one grammar.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'t> {
    /// The lexer's automaton.
    pub lexer: LexerTables<'t>,
    pub(crate) then: &'t [fn(&str, usize) -> Option<usize>],
    names: Strings<'t>,
}

impl<'t> Tables<'t> {
    /// A symbol as errors spell it.
    pub fn name(&self, symbol: Symbol) -> &'t str {
        self.names.get(symbol.index())
    }
}
