//! The requests, and what is kept between them. `src/engine/protocol.ts` is the page's side of this.

use earley_cli::{
    Failure, Format, Grammar, Options, Parser, Program, Source,
    editor::{self, Message, StateSets, Summary},
};
use earley_runtime::limits::Limits;
use self_cell::self_cell;
use serde::{Deserialize, Serialize};

use crate::types;

/// Lower than the workbench's: a tab has less memory than a process, and someone is waiting.
const MAX_MEMORY: usize = 256 << 20;
const MAX_STEPS: u64 = 50_000_000;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Request {
    Formats,
    Check {
        grammar: GrammarText,
    },
    Diagrams {
        grammar: GrammarText,
        width: u32,
    },
    Convert {
        grammar: GrammarText,
    },
    Types {
        grammar: GrammarText,
    },
    /// Makes the tables for the requests below.
    Load {
        grammar: GrammarText,
    },
    Parse {
        input: String,
        nth: usize,
    },
    Readings {
        input: String,
        first: usize,
        width: u32,
    },
    Chart {
        input: String,
        at: ChartPlace,
    },
    Complete {
        prefix: String,
    },
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum ChartPlace {
    Set(usize),
    Offset(usize),
}

#[derive(Deserialize)]
struct GrammarText {
    text: String,
    /// If none is given, the text tells.
    format: Option<String>,
    start: Option<String>,
    skip: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Reply<T> {
    Value(T),
    Failure(Vec<Message>),
}

self_cell! {
    struct Loaded {
        owner: Grammar,
        #[covariant]
        dependent: Program,
    }
}

#[derive(Default)]
pub(crate) struct Session {
    loaded: Option<Loaded>,
    /// Of the last input whose chart was asked for.
    sets: Option<StateSets>,
}

impl Session {
    pub(crate) fn answer(&mut self, request: &[u8]) -> Vec<u8> {
        match serde_json::from_slice(request).expect("the page sends only these requests") {
            Request::Formats => reply(Ok(editor::formats())),
            Request::Check { grammar } => reply(editor::check(&grammar.source(), &grammar.options())),
            Request::Diagrams { grammar, width } => reply(grammar.read().map(|read| read.diagrams(width))),
            Request::Convert { grammar } => reply(grammar.read().and_then(|read| read.to_rust())),
            Request::Types { grammar } => {
                let types = |call: String| {
                    types::derived(&call)
                        .unwrap_or_else(|error| format!("// This is not valid Rust: {error}"))
                };
                reply(grammar.read().and_then(|read| read.to_rust()).map(types))
            }
            Request::Load { grammar } => reply(self.load(&grammar)),
            Request::Parse { input, nth } => reply(parser(&self.loaded).outline(&input, nth)),
            Request::Readings { input, first, width } => {
                reply(parser(&self.loaded).readings(&input, first, width))
            }
            Request::Chart { input, at } => {
                let parser = parser(&self.loaded);
                let known = self.sets.take().filter(|sets| sets.text() == input);
                let sets = known.map_or_else(|| parser.state_sets(&input), Ok);
                reply(sets.map(|sets| {
                    let position = match at {
                        ChartPlace::Set(position) => position,
                        ChartPlace::Offset(offset) => sets.position_at(offset),
                    };
                    parser.chart_step(self.sets.insert(sets), position)
                }))
            }
            Request::Complete { prefix } => reply(parser(&self.loaded).completions(&prefix)),
        }
    }

    fn load(&mut self, grammar: &GrammarText) -> Result<Summary, Failure> {
        *self = Session::default();
        let loaded = self.loaded.insert(Loaded::try_new(grammar.read()?, Grammar::compile)?);
        Ok(loaded.borrow_owner().summary())
    }
}

impl GrammarText {
    /// The page tells the places of messages apart by this name.
    fn source(&self) -> Source {
        Source::new("grammar", &self.text)
    }

    fn options(&self) -> Options {
        Options {
            format: self.format.as_deref().and_then(Format::with_id),
            start: self.start.clone(),
            skips: self.skip.iter().cloned().collect(),
            ..Options::default()
        }
    }

    fn read(&self) -> Result<Grammar, Failure> {
        Grammar::read_with(&self.source(), &self.options())
    }
}

fn parser(loaded: &Option<Loaded>) -> Parser<'_> {
    let program = loaded.as_ref().expect("the page loads a grammar first").borrow_dependent();
    program.parser().with_limits(Limits { memory: MAX_MEMORY, steps: MAX_STEPS, ..Limits::DEFAULT })
}

fn reply(result: Result<impl Serialize, Failure>) -> Vec<u8> {
    let reply = result.map_or_else(|failure| Reply::Failure(failure.messages()), Reply::Value);
    serde_json::to_vec(&reply).expect("an answer is plain data")
}
