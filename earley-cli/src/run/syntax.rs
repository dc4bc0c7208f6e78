//! The tree that keeps all the text.

use earley_queries::syntax::{self, Syntax, SyntaxTables};
use earley_runtime::inlined::Interpreted;

use super::{Parser, Rejection};
use crate::text::{Failure, Place, Report};

impl Parser<'_> {
    /// The syntax tree of any input, and its errors.
    pub(crate) fn syntax<'s>(&'s self, input: &'s Place) -> Result<(Syntax<'s>, Vec<Rejection>), Failure> {
        let Some(tables) = &self.program.syntax_tables else {
            let report = Report::error("`--syntax` needs a grammar that has tokens and skips");
            return Err(report.help("`earley convert` writes this one as such a grammar").into());
        };
        let (engine, start) = (&mut self.engine.borrow_mut(), self.tables.start(0));
        let tree = syntax::read::<Interpreted>(engine, start, SyntaxTables::new(tables), input.text());
        let rejections = tree.errors().iter().map(|error| Rejection::new(error, input, self.program));
        let rejections = rejections.collect::<Result<_, _>>()?;
        Ok((tree, rejections))
    }
}
