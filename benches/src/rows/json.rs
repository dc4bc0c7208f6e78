//! JSON documents, text to tree.

use earley_bench::grammars::json::Value;
use earley_bench::texts;
use peers::json;

use crate::race::Entrant;
use crate::{Bench, Result};

pub fn run(bench: &mut Bench) -> Result {
    for (name, text) in &texts::json_files(&bench.options.json)? {
        let entrants = vec![
            Entrant::checked("earley", || Value::parse(text).expect("earley takes the text")),
            Entrant::checked("LALRPOP + logos", || json::lalrpop(text)).goal(0.6),
            Entrant::checked("peg", || json::peg(text)).goal(1.0),
            Entrant::checked("pest", || json::pest(text)),
            Entrant::checked("chumsky", || json::chumsky(text)),
            Entrant::unchecked("serde_json", || json::serde_json(text)),
            Entrant::unchecked("logos alone", || json::logos(text)),
        ];
        bench.compare(name, 15, entrants);
    }
    Ok(())
}
