//! The command line, as `--help` shows it.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use earley_runtime::limits::Limits;
use encoding_rs::Encoding;

use crate::formats::{Format, Options};

/// Try, see and convert a context-free grammar without compiling it
#[derive(Parser)]
#[command(
    name = "earley",
    version,
    max_term_width = 100,
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    override_usage = "earley <COMMAND> <GRAMMAR> [OPTIONS]\n       earley <RULES> <QUESTION> [--html <OUT>]",
    after_help = "\
Examples:
  earley parse calc.earley -i '1 + 2 * 3'
  earley rules.txt question.txt     Says whether the rules generate the word, and draws the matrix

Exit status: 0 accepted, 1 rejected, 2 bad usage or grammar, 3 a limit was reached"
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Option<Command>,
    #[command(flatten)]
    pub(super) ask: Ask,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Print the number of parses of an input, and a tree
    #[command(after_help = "\
Examples:
  earley parse calc.earley -i '1 + 2 * 3'
  earley parse english.pcfg -i 'I saw the man with the telescope' --best --html page.html
  earley parse english.cfg sentences.txt --lines --count")]
    Parse(Parse),
    /// Report a grammar's errors and warnings, as the macro would, and say whether it is ambiguous
    #[command(after_help = "Example:\n  earley check src/calc.rs")]
    Check(Check),
    /// Write a grammar as grammar! source that accepts the same sentences
    #[command(after_help = "Example:\n  earley convert sums.ne -o src/sums.rs")]
    Convert(Export),
    /// Print random sentences of a grammar, drawn by weight
    #[command(after_help = "Example:\n  earley generate english.pcfg -n 5 --seed 1")]
    Generate(Generate),
    /// Draw a grammar's rules as railroad diagrams, in SVG
    #[command(after_help = "Example:\n  earley diagram calc.earley -o calc.svg")]
    Diagram(Export),
}

#[derive(Args)]
pub(super) struct Ask {
    /// A grammar, such as S->S+A with one rule a line
    #[arg(required = true)]
    pub(super) rules: Option<PathBuf>,
    /// A file that holds the word to ask about
    #[arg(required = true)]
    pub(super) question: Option<PathBuf>,
    /// Where the page with the recognition matrix goes [default: beside the question]
    #[arg(long, value_name = "OUT")]
    pub(super) html: Option<PathBuf>,
    #[command(flatten)]
    pub(super) reading: ReadingOptions,
    #[command(flatten)]
    pub(super) limits: LimitOptions,
}

#[derive(Args)]
pub(super) struct Parse {
    #[command(flatten)]
    pub(super) grammar: GrammarFile,
    /// The input [default: standard input]
    pub(super) file: Option<PathBuf>,
    /// The input itself, taken exactly as it is
    #[arg(short, long, value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    pub(super) input: Option<String>,
    /// Treat each line as an input
    #[arg(long, conflicts_with_all = ["dot", "html"])]
    pub(super) lines: bool,
    /// Do not forgive a file its line ends, or the white space at its start and end
    #[arg(long)]
    pub(super) exact: bool,
    #[command(flatten, next_help_heading = "What to show")]
    pub(super) show: Show,
    #[command(flatten)]
    pub(super) limits: LimitOptions,
}

#[derive(Args)]
pub(super) struct Show {
    /// Only the number of parses
    #[arg(long, conflicts_with_all = ["all", "best", "chart", "recover", "fragments", "json"])]
    pub(super) count: bool,
    /// Up to N trees
    #[arg(long, value_name = "N")]
    pub(super) all: Option<usize>,
    /// The heaviest tree, and its weight
    #[arg(long)]
    pub(super) best: bool,
    /// The state sets
    #[arg(long)]
    pub(super) chart: bool,
    /// For a rejected input, every error and the tree of the cheapest repair
    #[arg(long)]
    pub(super) recover: bool,
    /// The fewest phrases and stray tokens that cover the input
    #[arg(long)]
    pub(super) fragments: bool,
    /// Only the tree that keeps all the text, comments too, and has a place for every error
    #[arg(long, conflicts_with_all = ["count", "all", "best", "chart", "recover", "fragments", "json", "dot", "html", "lines"])]
    pub(super) syntax: bool,
    /// In place of a tree, the conflicts that the input met, the dearest first
    #[arg(long, conflicts_with_all = ["count", "all", "best", "chart", "recover", "fragments", "syntax", "dot", "html"])]
    pub(super) profile: bool,
    /// One JSON object in place of text
    #[arg(long)]
    pub(super) json: bool,
    /// Write the forest for Graphviz; - is standard output
    #[arg(long, value_name = "OUT")]
    pub(super) dot: Option<PathBuf>,
    /// Write a page with the trees, the forest, the state sets and the matrix; - is standard output
    #[arg(long, value_name = "OUT")]
    pub(super) html: Option<PathBuf>,
}

#[derive(Args)]
pub(super) struct Export {
    #[command(flatten)]
    pub(super) grammar: GrammarFile,
    /// The file to write
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    pub(super) output: PathBuf,
}

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    pub(super) grammar: GrammarFile,
    /// Show every conflict, as #[warn(earley::conflict)] does
    #[arg(long)]
    pub(super) conflicts: bool,
    /// Print one JSON object, with the verdict and the number of conflicts
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Args)]
pub(super) struct Generate {
    #[command(flatten)]
    pub(super) grammar: GrammarFile,
    /// How many sentences
    #[arg(short, long, value_name = "N", default_value_t = 10)]
    pub(super) number: usize,
    /// The same seed gives the same sentences [default: a random one]
    #[arg(long, value_name = "S")]
    pub(super) seed: Option<u64>,
    /// Print each as a JSON string, for sentences that can hold line ends
    #[arg(long)]
    pub(super) json: bool,
    /// The most tokens in a sentence
    #[arg(long, value_name = "N", default_value_t = 60, help_heading = "Limits")]
    pub(super) max_tokens: u32,
    #[command(flatten)]
    pub(super) limits: LimitOptions,
}

#[derive(Args)]
pub(super) struct GrammarFile {
    /// The grammar's file
    #[arg(value_name = "GRAMMAR")]
    pub(super) path: PathBuf,
    #[command(flatten)]
    pub(super) reading: ReadingOptions,
}

#[derive(Args)]
pub(super) struct ReadingOptions {
    /// The rule to start at
    #[arg(long, value_name = "NAME")]
    pub(super) start: Option<String>,
    /// The grammar's format [default: told by extension and content]
    #[arg(long, ignore_case = true)]
    pub(super) format: Option<Format>,
    /// More text to skip between tokens, such as comments; may be given several times
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    skip: Vec<String>,
    /// The encoding of files that are not UTF-8, such as shift_jis [default: UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub(super) encoding: Option<&'static Encoding>,
}

#[derive(Args)]
pub(super) struct LimitOptions {
    /// The most steps of work on one input, beyond an allowance for each token
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.steps, help_heading = "Limits")]
    max_steps: u64,
    /// The most memory for a chart, a forest or a tree, in bytes or with K, M or G
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = size, help_heading = "Limits")]
    max_memory: usize,
}

impl ReadingOptions {
    pub(super) fn for_grammar(&self) -> Options {
        Options {
            format: self.format,
            start: self.start.clone(),
            skips: self.skip.clone(),
            files: Vec::new(),
        }
    }
}

impl LimitOptions {
    pub(super) fn limits(&self) -> Limits {
        Limits { steps: self.max_steps, memory: self.max_memory, ..Limits::DEFAULT }
    }
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("expected a name such as utf-8, latin2 or koi8-r")
}

fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_uppercase();
    let text = text.trim_end_matches(['I', 'B']);
    let units = [("K", 10), ("M", 20), ("G", 30), ("", 0)];
    let bytes = units
        .iter()
        .find_map(|(unit, shift)| text.strip_suffix(unit)?.parse::<usize>().ok()?.checked_mul(1 << shift));
    bytes.ok_or("expected a size such as 500000, 64M or 4G")
}
