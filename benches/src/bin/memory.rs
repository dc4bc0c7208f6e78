//! The measures of memory, in a program of their own because counting slows every allocation.
//!
//! Prints a line for each: what was measured, a tab, and the value.

use std::path::Path;
use std::{env, iter};

use cpu_time::ThreadTime;
use earley_bench::grammars::json::Value;
use earley_bench::records::Stream;
use earley_bench::{Result, size, texts, workloads};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const STREAM_BYTES: usize = 1_000_000_000;
const CHUNK_BYTES: usize = 64 * 1024;

fn main() -> Result {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match &arguments[..] {
        [measure, json_folder] if measure == "trees" => trees(Path::new(json_folder)),
        [measure, json_folder] if measure == "stream" => stream(Path::new(json_folder)),
        [measure, json_folder] if measure == "records" => records(Path::new(json_folder)),
        #[cfg(feature = "c")]
        [measure] if measure == "merges" => merges(),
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

/// Feeds an array of the documents, over and over, in chunks that are cut with no regard for tokens.
fn stream(json_folder: &Path) -> Result {
    let elements: String = texts::json_files(json_folder)?.into_iter().map(|(_, text)| text + ",").collect();
    if elements.is_empty() {
        return Err(format!("{} has no JSON documents", json_folder.display()).into());
    }
    let copies = STREAM_BYTES.div_ceil(elements.len());
    HEAP.reset_peak_usage();
    let (before, clock) = (HEAP.current_usage(), ThreadTime::now());
    let mut stream = Value::parser().stream();
    stream.feed("[")?;
    for mut rest in iter::repeat_n(elements.as_str(), copies) {
        while !rest.is_empty() {
            let chunk;
            (chunk, rest) = rest.split_at(rest.floor_char_boundary(CHUNK_BYTES));
            stream.feed(chunk)?;
        }
    }
    stream.feed("null]")?;
    assert!(stream.is_complete(), "the array is closed");
    let (peak, seconds) = (HEAP.peak_usage() - before, clock.elapsed().as_secs_f64());
    let name = format!("A JSON array of {}, streamed in chunks of 64 KiB", size(copies * elements.len()));
    println!("{name}: peak heap\t{}", size(peak));
    println!("{name}: time\t{seconds:.1} s");
    Ok(())
}

fn records(json_folder: &Path) -> Result {
    let stream = Stream::new(json_folder)?;
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    let mut records = Value::parser().records(stream.reader());
    while records.next()?.is_some() {}
    println!("1 GB of JSON records: peak heap, values included\t{}", size(HEAP.peak_usage() - before));
    Ok(())
}

/// In C, each `(a)+` is a sum or a cast, so every stretch of this text has two readings to merge.
#[cfg(feature = "c")]
fn merges() -> Result {
    let text = format!("int f(int a) {{ return {}; }}", vec!["(a)"; 2000].join("+"));
    let clock = ThreadTime::now();
    earley_bench::c::parse(&text)?;
    let name = "C, `(a)+(a)+..` with 2,000 terms";
    println!("{name}: peak heap\t{}", size(HEAP.peak_usage()));
    println!("{name}: time\t{:.1} s", clock.elapsed().as_secs_f64());
    Ok(())
}

#[cfg(feature = "workbench")]
fn load() -> Result {
    let source = earley_cli::Source::new("large.cfg", earley_bench::texts::large_grammar());
    earley_cli::Grammar::read(source, None, None)?.compile()?;
    println!("30,000 rules: peak heap while loading\t{}", size(HEAP.peak_usage()));
    Ok(())
}
