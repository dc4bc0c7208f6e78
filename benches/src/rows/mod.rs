//! The rows of the benchmark, a module each.

pub mod ambiguous;
#[cfg(feature = "workbench")]
mod atis;
mod build;
#[cfg(feature = "c")]
mod c;
mod calculator;
#[cfg(feature = "workbench")]
mod converted;
mod deterministic;
mod json;
mod memory;
mod records;
mod recovery;
mod scale;
mod statements;
#[cfg(feature = "languages")]
mod syntax;
mod tiny;

use crate::{Bench, Result};

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Row {
    /// JSON documents, text to tree
    Json,
    /// A language full of operators, text to tree
    Statements,
    /// A million inputs of 20 bytes
    Tiny,
    /// SQLite's source, text to tree; needs gcc
    #[cfg(feature = "c")]
    C,
    /// 200 operators with no precedence, text to forest (slow)
    Ambiguous,
    /// The ATIS sentences, to counts; needs NLTK in `python3`, or in the one that PYTHON names (slow)
    #[cfg(feature = "workbench")]
    Atis,
    /// JSON and TOML converted from their ABNF, beside grammars written by hand and the toml crate; needs --json-abnf (slow)
    #[cfg(feature = "workbench")]
    Converted,
    /// Loading a grammar of 30,000 rules
    #[cfg(feature = "workbench")]
    Load,
    /// The share of tokens that need no general loop
    Deterministic,
    /// C in which every stretch has two readings to merge: time and peak memory (slow)
    #[cfg(feature = "c")]
    Merges,
    /// Python and JavaScript, text to syntax tree; needs CPython 3.12 and npm (slow)
    #[cfg(feature = "languages")]
    Syntax,
    /// A gigabyte of JSON records from a reader (slow)
    Records,
    /// JSON and C with one token damaged, text to tree and errors (slow)
    Recovery,
    /// A JSON array of 1 GB, fed to a stream (slow)
    Stream,
    /// Each workload at ten times its size
    Scale,
    /// Peak memory beyond the tree
    Memory,
    /// A cold debug build of a small crate (slow)
    Build,
    /// A calculator's cold builds and size, beside those of the first release; needs git (slow)
    Calculator,
    /// The time of the macro in a debug build (slow)
    Expansion,
    /// The bytes that a grammar adds to a release binary (slow)
    Size,
}

impl Row {
    pub fn run(self, bench: &mut Bench) -> Result {
        match self {
            Self::Json => json::run(bench),
            Self::Statements => statements::run(bench),
            Self::Tiny => tiny::run(bench),
            #[cfg(feature = "c")]
            Self::C => c::run(bench),
            Self::Ambiguous => ambiguous::run(bench),
            #[cfg(feature = "workbench")]
            Self::Atis => atis::run(bench),
            #[cfg(feature = "workbench")]
            Self::Converted => converted::run(bench),
            #[cfg(feature = "workbench")]
            Self::Load => atis::load(bench),
            Self::Deterministic => deterministic::run(bench),
            #[cfg(feature = "c")]
            Self::Merges => memory::measure(bench, &["merges".as_ref()]),
            #[cfg(feature = "languages")]
            Self::Syntax => syntax::run(bench),
            Self::Records => records::run(bench),
            Self::Recovery => recovery::run(bench),
            Self::Stream => memory::stream(bench),
            Self::Scale => scale::run(bench),
            Self::Memory => memory::trees(bench),
            Self::Build => build::cold(bench),
            Self::Calculator => calculator::cost(bench),
            Self::Expansion => build::expansion(bench),
            Self::Size => build::binary_size(bench),
        }
    }
}
