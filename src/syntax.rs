//! The parser's call for the whole text as an untyped tree.

use earley_queries::syntax::{self, SyntaxTables};
use earley_runtime::{engine::Engine, inlined::Inlined, tables::Start};

use crate::{
    Parser, Syntax,
    generated::{Grammar, Specialise, Text},
};

/// For a grammar that reads text, with or without a `state`.
impl<G: Grammar, A> Parser<G, Text, A> {
    /// The whole text as an untyped tree that keeps every token and comment, for any text. It runs no action.
    ///
    /// Broken text is repaired as by `recover`, but any token may be inserted. Of several readings, the tree is
    /// the first in `#[ordered]`'s order. At a limit on memory or steps, or for a text of 4 GiB or more, the
    /// root holds one error node. `max_depth` does not apply.
    ///
    /// ```
    /// earley::grammar! {
    ///     mod list {
    ///         skip " +";
    ///         skip Comment = "#.*";
    ///         token Name = "[a-z]+";
    ///         pub struct List = "[" names:Name* "]";
    ///     }
    /// }
    ///
    /// let syntax = list::List::parser().syntax("[a b # open");
    /// let kinds: Vec<_> = syntax.root().children().map(|node| node.kind()).collect();
    /// assert_eq!(kinds, [r#""[""#, "Name", "skip", "Name", r#""]""#, "skip", "Comment"]);
    /// assert!(syntax.leaves().any(|leaf| leaf.is_missing()));
    /// assert_eq!(syntax.errors().len(), 1);
    /// ```
    #[must_use]
    pub fn syntax<'i>(&mut self, text: &'i str) -> Syntax<'i> {
        let tables = SyntaxTables::new(G::syntax_tables());
        G::specialise(Read { engine: &mut self.engine, start: G::start(), tables, text })
    }
}

struct Read<'e, 'i> {
    engine: &'e mut Engine,
    start: Start<'static>,
    tables: SyntaxTables<'static>,
    text: &'i str,
}

impl<'i> Specialise for Read<'_, 'i> {
    type Output = Syntax<'i>;

    fn call<I: Inlined>(self) -> Syntax<'i> {
        syntax::read::<I>(self.engine, self.start, self.tables, self.text)
    }
}
