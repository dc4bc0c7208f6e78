//! A language full of operators, text to tree.

use earley_bench::grammars::statements::Program;
use earley_bench::texts;
use peers::statements;

use crate::race::Entrant;
use crate::{Bench, Result};

pub fn run(bench: &mut Bench) -> Result {
    let text = &texts::program(texts::PROGRAM_BYTES);
    let entrants = vec![
        Entrant::checked("earley", || Program::parse(text).expect("earley takes the text")),
        Entrant::checked("LALRPOP + logos", || statements::lalrpop(text)).goal(0.6),
        Entrant::checked("peg", || statements::peg(text)).goal(1.0),
        Entrant::checked("pest", || statements::pest(text)),
        Entrant::checked("chumsky", || statements::chumsky(text)),
        Entrant::unchecked("logos alone", || statements::logos(text)),
    ];
    bench.compare("statements", 10, entrants);
    Ok(())
}
