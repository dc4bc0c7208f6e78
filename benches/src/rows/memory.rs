//! The rows that the `memory` program measures.

use std::ffi::OsStr;

use earley_bench::tools::{cargo, run};

use crate::{Bench, Result};

pub fn trees(bench: &mut Bench) -> Result {
    let folder = std::path::absolute(&bench.options.json)?;
    measure(bench, &["trees".as_ref(), folder.as_ref()])
}

pub fn stream(bench: &mut Bench) -> Result {
    let folder = std::path::absolute(&bench.options.json)?;
    measure(bench, &["stream".as_ref(), folder.as_ref()])
}

pub fn measure(bench: &mut Bench, arguments: &[&OsStr]) -> Result {
    let printed = run(cargo().args(["run", "--release", "--bin=memory", "--"]).args(arguments))?;
    for (measure, value) in printed.stdout.lines().filter_map(|line| line.split_once('\t')) {
        bench.figure(measure, value);
    }
    Ok(())
}
