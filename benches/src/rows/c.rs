//! SQLite's source, text to tree. The trees differ in kind, so what must agree is the list of functions.

use earley_bench::{c, c_sources};
use peers::c::{lang_c, lang_c_functions, tree_sitter, tree_sitter_functions};

use crate::race::{Entrant, Lap, timed};
use crate::{Bench, Result};

pub fn run(bench: &mut Bench) -> Result {
    let text = &c_sources::sqlite()?;
    let ours = Entrant::digested(
        "earley",
        || c::parse(text).expect("earley takes the text"),
        |unit| Some(unit.functions().collect::<Vec<_>>().join(" ")),
    );
    let tree_sitter = Entrant::digested(
        "tree-sitter-c",
        || tree_sitter(text),
        |tree| Some(tree_sitter_functions(tree, text).join(" ")),
    );
    let lang_c = Entrant::new("lang-c", |_| {
        let copy = text.clone();
        let (unit, time) = timed(|| lang_c(copy));
        Ok(Lap { time, digest: Some(lang_c_functions(&unit).join(" ")) })
    });
    bench.compare("sqlite3.c", 10, vec![ours, tree_sitter.goal(1.0 / 8.0), lang_c.goal(1.0 / 8.0)]);
    Ok(())
}
