//! Holds the engine against the reference, on one grammar.
//!
//! The grammar is compiled with every optimisation, and with each of them switched off. All must give
//! the reference's answer. One engine serves every call, so what a call leaves in its buffers shows too.

mod queries;
mod readings;
mod shrink;

use std::fmt::Debug;

use earley_grammar::{
    cfg::{Cfg, TerminalId},
    tables::{Compiled, Options, compile_with},
};
use earley_runtime::{
    Error, ErrorKind, Span,
    builder::Discard,
    engine::Engine,
    forest::Graph,
    lexer::{Input, Token},
    tables::{Start, Tables},
};
pub use readings::values;
pub use shrink::assert_agrees;

use super::{
    random::Random,
    recorder::{Recorder, Refusals},
    reference::Reference,
    sentences,
};

/// An `Err` says how the engine and the reference differ.
pub type Verdict = Result<(), String>;

pub const VARIANTS: [Options; 4] = [
    Options { deterministic: true, folding: true, leo: true },
    Options { deterministic: false, folding: true, leo: true },
    Options { deterministic: true, folding: false, leo: true },
    Options { deterministic: true, folding: true, leo: false },
];

pub struct Trial<'g> {
    cfg: &'g Cfg,
    variants: [Compiled; 4],
    /// With the rules in another order.
    permuted: Compiled,
    engine: Engine,
    pub tally: Tally,
}

/// How many inputs of each kind were checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub rejected: usize,
    /// Accepted, and held against the reference in full.
    pub listed: usize,
    /// Accepted, but with too many readings for the reference to list.
    pub too_ambiguous: usize,
    /// Parsed to a value, with the deterministic mode handing over again after the general loop had handed back.
    pub rejoined: usize,
}

impl<'g> Trial<'g> {
    pub fn new(cfg: &'g Cfg) -> Self {
        let mut permuted = cfg.clone();
        Random::new(0).shuffle(&mut permuted.rules);
        Trial {
            cfg,
            variants: VARIANTS.map(|options| compile_with(cfg, options).unwrap()),
            permuted: compile_with(&permuted, Options::default()).unwrap(),
            engine: Engine::new(),
            tally: Tally::default(),
        }
    }

    pub fn check(&mut self, sentence: &[TerminalId]) -> Verdict {
        let (text, tokens) = (sentences::text(self.cfg, sentence), sentences::tokens(sentence));
        let tables = self.variants.each_ref().map(Compiled::tables);
        let permuted = self.permuted.tables();
        let mut case = Case {
            cfg: self.cfg,
            sentence,
            reference: Reference::of(self.cfg, sentence),
            engine: &mut self.engine,
            tables: &tables,
            text: &text,
            tokens: &tokens,
        };
        case.check_prefix_weight()?;
        case.check_chart()?;
        if !case.reference.accepts() {
            self.tally.rejected += 1;
            return case.check_rejection();
        }
        case.each_variant(|engine, start, input| same("recognize", engine.recognize(start, input), Ok(())))?;
        let forests = case.forests()?;
        case.check_queries(&forests, permuted.start(0))?;
        match (case.reference.trees(readings::MOST_TREES), case.reference.parse()) {
            (Ok(trees), Ok(outcome)) => {
                self.tally.listed += 1;
                case.check_trees(&forests, &trees)?;
                case.check_best(&forests, &trees)?;
                case.check_parse(&outcome)?;
                let parsed = self.engine.parse(tables[0].start(0), Input::Text(&text), &mut Discard);
                self.tally.rejoined += usize::from(parsed.is_ok() && self.engine.work().handovers > 1);
                Ok(())
            }
            _ => {
                self.tally.too_ambiguous += 1;
                case.check_parses_agree()
            }
        }
    }
}

/// One input.
struct Case<'a> {
    cfg: &'a Cfg,
    sentence: &'a [TerminalId],
    reference: Reference<'a>,
    engine: &'a mut Engine,
    tables: &'a [Tables<'a>; 4],
    text: &'a str,
    tokens: &'a [Token],
}

impl<'a> Case<'a> {
    /// Runs a check on each variant of the tables. They take turns to read text and ready-made tokens.
    fn each_variant(
        &mut self,
        mut check: impl FnMut(&mut Engine, Start<'a>, Input<'a>) -> Verdict,
    ) -> Verdict {
        let inputs = [Input::Text(self.text), Input::Tokens { tokens: self.tokens, text: Some(self.text) }];
        for (variant, tables) in self.tables.iter().enumerate() {
            let input = inputs[(variant + self.tokens.len()) % 2];
            check(self.engine, tables.start(0), input).map_err(|fault| with_variant(variant, &fault))?;
        }
        Ok(())
    }

    fn forests(&mut self) -> Result<Vec<Graph<'a>>, String> {
        let mut forests = Vec::new();
        self.each_variant(|engine, start, input| {
            forests.push(engine.forest(start, input).map_err(|error| format!("forest: {error}"))?);
            Ok(())
        })?;
        Ok(forests)
    }

    /// A syntax error wins over any action that fails before it.
    fn check_rejection(&mut self) -> Verdict {
        let (cfg, rejection) = (self.cfg, self.reference.rejection());
        let (kind, span) = match rejection.viable {
            all if all == self.sentence.len() => (ErrorKind::Incomplete, sentences::span(all, all)),
            some => (ErrorKind::Unexpected, sentences::span(some, some + 1)),
        };
        if sentences::has_tests(cfg) && rejection.expected.is_empty() {
            // The gap may be at fault already, which a list of tokens cannot show. `lookaheads.rs` checks that.
            return self.each_variant(|engine, start, input| {
                same("rejected", engine.recognize(start, input).is_err(), true)
            });
        }
        let wanted = Some((kind, span, rejection.expected));
        self.each_variant(|engine, start, input| {
            let parsed = engine.parse(start, input, &mut Recorder::new(cfg, Refusals::Some));
            same("parse", parsed.err().map(summary), wanted.clone())?;
            match input {
                Input::Text(_) => {
                    same("recognize", engine.recognize(start, input).err().map(summary), wanted.clone())
                }
                Input::Tokens { .. } => {
                    same("forest", engine.forest(start, input).err().map(summary), wanted.clone())
                }
            }
        })
    }
}

fn summary(error: Error) -> (ErrorKind, Span, Vec<String>) {
    (error.kind(), error.span(), error.expected().map(String::from).collect())
}

fn each_forest(forests: &[Graph], check: impl Fn(&Graph) -> Verdict) -> Verdict {
    let check = |(variant, forest)| check(forest).map_err(|fault| with_variant(variant, &fault));
    forests.iter().enumerate().try_for_each(check)
}

fn with_variant(variant: usize, fault: &str) -> String {
    format!("{fault}\nwith {:?}", VARIANTS[variant])
}

pub fn same<T: PartialEq + Debug>(what: &str, got: T, wanted: T) -> Verdict {
    if got == wanted { Ok(()) } else { Err(format!("{what}\n   gave {got:?}\n wanted {wanted:?}")) }
}
