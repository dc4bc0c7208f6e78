//! The measures of memory, in a program of their own because counting slows every allocation.
//!
//! Prints a line for each: what was measured, a tab, and the value.

use std::env;
use std::path::Path;

use earley_bench::{Result, size, workloads};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn main() -> Result {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match &arguments[..] {
        [measure, json_folder] if measure == "trees" => trees(Path::new(json_folder)),
        #[cfg(feature = "workbench")]
        [measure] if measure == "load" => load(),
        _ => Err("the benchmark runs this program".into()),
    }
}

fn trees(json_folder: &Path) -> Result {
    for workload in workloads::all(json_folder)? {
        let beyond_tree = |text| {
            HEAP.reset_peak_usage();
            let _tree = (workload.parse)(text);
            size(HEAP.peak_usage() - HEAP.current_usage())
        };
        let (once, tenfold) = (beyond_tree(&workload.text), beyond_tree(&workload.tenfold));
        println!("{}: peak heap beyond the tree\t{once}; {tenfold} at ten times the size", workload.name);
    }
    Ok(())
}

#[cfg(feature = "workbench")]
fn load() -> Result {
    let source = earley_cli::Source::new("large.cfg", earley_bench::texts::large_grammar());
    earley_cli::Grammar::read(source, None, None)?.compile()?;
    println!("30,000 rules: peak heap while loading\t{}", size(HEAP.peak_usage()));
    Ok(())
}
