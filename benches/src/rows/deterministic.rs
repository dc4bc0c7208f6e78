//! The share of tokens that the deterministic mode read, without the general loop. These are counts, not times.

use earley_bench::grammars::{json::Value, statements::Program};
use earley_bench::texts;

use crate::{Bench, Result};

pub fn run(bench: &mut Bench) -> Result {
    for (name, text) in &texts::json_files(&bench.options.json)? {
        let mut parser = Value::parser();
        parser.parse(text)?;
        share(bench, name, parser.stats().general_tokens(), peers::json::logos(text));
    }
    let (mut parser, text) = (Program::parser(), &texts::program(texts::PROGRAM_BYTES));
    parser.parse(text)?;
    share(bench, "statements", parser.stats().general_tokens(), peers::statements::logos(text));
    #[cfg(feature = "c")]
    {
        use earley_bench::{c, c_sources};
        let (mut parser, text) = (c::ast::TranslationUnit::parser(), &c_sources::sqlite()?);
        parser.parse(text, &mut c::Scopes::default())?;
        share(bench, "sqlite3.c", parser.stats().general_tokens(), peers::c::tokens(text).count());
    }
    Ok(())
}

fn share(bench: &mut Bench, work: &str, general_tokens: u64, tokens: usize) {
    let percent = 100.0 * (1.0 - general_tokens as f64 / tokens as f64);
    bench.figure(format!("{work}: tokens in the deterministic mode"), format!("{percent:.1}% of {tokens}"));
}
