//! Text to the untyped tree that keeps all of it, beside tree-sitter and beside our own typed tree.

use earley::Arena;
use earley_bench::corpora;
use earley_bench::languages::{javascript::Script, python::Module};
use peers::languages::{tree_sitter_javascript, tree_sitter_python};

use crate::race::Entrant;
use crate::{Bench, Result};

/// One race over some files. Each tree is dropped on the clock, and must be free of errors.
macro_rules! compare {
    ($bench:expr, $work:expr, $files:expr, $entry:ident, $tree_sitter:ident) => {{
        let mut files = $files;
        files.retain(|text| $entry::recognize(text).is_ok() && !$tree_sitter(text).root_node().has_error());
        let files = &files;
        let syntax = || {
            let mut parser = $entry::parser();
            files.iter().filter(|text| parser.syntax(text).errors().is_empty()).count()
        };
        let tree_sitter = || files.iter().filter(|text| !$tree_sitter(text).root_node().has_error()).count();
        let typed = || {
            let mut parser = $entry::parser().max_depth(usize::MAX);
            files.iter().filter(|text| parser.parse(text, &Arena::new()).is_ok()).count()
        };
        let entrants = vec![
            Entrant::checked("earley", syntax),
            Entrant::checked("tree-sitter", tree_sitter).goal(0.25),
            Entrant::unchecked("`parse`, with the arena", typed).goal(1.0),
        ];
        $bench.compare($work, 3, entrants);
    }};
}

pub fn run(bench: &mut Bench) -> Result {
    compare!(bench, "`syntax` of CPython's library", corpora::python()?, Module, tree_sitter_python);
    compare!(bench, "`syntax` of npm packages", corpora::javascript()?, Script, tree_sitter_javascript);
    Ok(())
}
