//! Asks the real lexer and parser whether a sentence is ambiguous.

use earley_runtime::{ErrorKind, builder::Discard, engine::Engine, forest::Ambiguity, lexer::Input};
use rustc_hash::FxHashSet;

use crate::{
    check::{shortest::Sentence, spelling::Speller},
    tables::Compiled,
};

/// What one parse may take, in the engine's steps.
const PARSE_STEPS: u64 = 200_000;

/// What one token of a parse costs, in the steps of the search.
const STEPS_PER_TOKEN: usize = 20;

pub(super) struct Witness<'a> {
    compiled: &'a Compiled,
    speller: Speller<'a>,
    engine: Engine,
    /// The inputs that were found to have one reading, or none, by entry.
    cleared: FxHashSet<(usize, Sentence)>,
}

impl<'a> Witness<'a> {
    pub(super) fn new(compiled: &'a Compiled) -> Self {
        let mut engine = Engine::new();
        engine.limits.steps = PARSE_STEPS;
        Witness { compiled, speller: Speller::new(compiled), engine, cleared: FxHashSet::default() }
    }

    /// If `parse` finds the sentence ambiguous, its text and the smallest piece that `name` leaves unsettled.
    pub(super) fn confirm(
        &mut self,
        entry: usize,
        sentence: &Sentence,
        name: &str,
        steps: &mut usize,
    ) -> Option<(Option<String>, Ambiguity)> {
        *steps += STEPS_PER_TOKEN;
        let case = (entry, sentence.clone());
        if self.cleared.contains(&case) {
            return None;
        }
        let (tables, tokens) = (self.compiled.tables(), self.speller.tokens(sentence));
        for text in self.speller.texts(sentence) {
            let input = text.as_deref().map_or(Input::Tokens { tokens: &tokens, text: None }, Input::Text);
            let error = self.engine.parse(tables.start(entry), input, &mut Discard).err();
            *steps += STEPS_PER_TOKEN * tokens.len() + self.engine.work().steps as usize;
            match error.map(|error| error.kind()) {
                None => break,
                Some(ErrorKind::Ambiguous) => {
                    *steps += 4 * STEPS_PER_TOKEN * tokens.len();
                    let forest = self.engine.forest(tables.start(entry), input).ok()?;
                    let pieces = forest.unsettled(text.as_deref()).ok()?;
                    let own = pieces.into_iter().filter(|piece| piece.name() == name);
                    return Some((text, own.min_by_key(|piece| piece.span().end - piece.span().start)?));
                }
                Some(_) => {}
            }
        }
        self.cleared.insert(case);
        None
    }
}
