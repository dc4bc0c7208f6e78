//! Runs the two peers that generate their parsers from a build script.

use rustemo_compiler::{BuilderType, ParserAlgo, Settings};

fn main() {
    lalrpop::process_src().expect("LALRPOP takes its grammars");
    println!("cargo::rerun-if-changed=src/sums/sum.rustemo");
    Settings::new()
        .parser_algo(ParserAlgo::GLR)
        .builder_type(BuilderType::Generic)
        .force(true)
        .process_dir()
        .expect("rustemo takes its grammar");
}
