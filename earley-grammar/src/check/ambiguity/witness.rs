//! Spells a list of terminals as text, and asks the real lexer and parser whether it is ambiguous.

use std::cell::OnceCell;

use earley_runtime::{
    ErrorKind, Span,
    builder::Discard,
    engine::Engine,
    forest::Ambiguity,
    lexer::{Input, Token},
    tables::{Lexeme, Symbol, is_word},
};
use rustc_hash::FxHashSet;

use crate::{
    cfg::{Matcher, Pattern},
    lexer::Survey,
    tables::Compiled,
};

/// What one parse may take, in the engine's steps.
const PARSE_STEPS: u64 = 200_000;

/// What one token of a parse costs, in the steps of the search.
const STEPS_PER_TOKEN: usize = 20;

/// Where to put skipped text between tokens.
#[derive(Clone, Copy)]
enum Spacing {
    Everywhere,
    BetweenWords,
    Nowhere,
}

pub(super) struct Witness<'a> {
    compiled: &'a Compiled,
    survey: OnceCell<Survey<'a>>,
    engine: Engine,
    /// The inputs that were found to have one reading, or none, by entry.
    cleared: FxHashSet<(usize, Vec<Symbol>)>,
}

impl<'a> Witness<'a> {
    pub(super) fn new(compiled: &'a Compiled) -> Self {
        let mut engine = Engine::new();
        engine.limits.steps = PARSE_STEPS;
        Witness { compiled, survey: OnceCell::new(), engine, cleared: FxHashSet::default() }
    }

    /// If `parse` finds the input ambiguous, its text and the smallest piece that `name` leaves unsettled.
    pub(super) fn hear(
        &mut self,
        entry: usize,
        terminals: &[Symbol],
        name: &str,
        steps: &mut usize,
    ) -> Option<(Option<String>, Ambiguity)> {
        *steps += STEPS_PER_TOKEN;
        let case = (entry, terminals.to_vec());
        if self.cleared.contains(&case) {
            return None;
        }
        let token = |(at, &terminal)| Token::new(terminal, Span { start: at, end: at + 1 });
        let tokens: Vec<Token> = terminals.iter().enumerate().map(token).collect();
        let tables = self.compiled.tables();
        for text in self.spellings(terminals) {
            let input = text.as_deref().map_or(Input::Tokens { tokens: &tokens, text: None }, Input::Text);
            let error = self.engine.parse(tables.start(entry), input, &mut Discard).err();
            *steps += STEPS_PER_TOKEN * terminals.len() + self.engine.work().steps as usize;
            match error.map(|error| error.kind()) {
                None => break,
                Some(ErrorKind::Ambiguous) => {
                    *steps += 4 * STEPS_PER_TOKEN * terminals.len();
                    let pieces = self
                        .engine
                        .forest(tables.start(entry), input)
                        .ok()?
                        .unsettled(text.as_deref())
                        .ok()?;
                    let own = pieces.into_iter().filter(|piece| piece.name() == name);
                    return Some((text, own.min_by_key(|piece| piece.span().end - piece.span().start)?));
                }
                Some(_) => {}
            }
        }
        self.cleared.insert(case);
        None
    }

    /// The texts to try, the most legible first. `extern` tokens have none.
    fn spellings(&self, terminals: &[Symbol]) -> Vec<Option<String>> {
        if self
            .compiled
            .expanded
            .cfg
            .terminals
            .iter()
            .any(|terminal| matches!(terminal.matcher, Matcher::Given))
        {
            return vec![None];
        }
        let survey = self.survey.get_or_init(|| self.compiled.lexer.survey());
        let words: Option<Vec<String>> =
            terminals.iter().map(|terminal| survey.sample(Lexeme(terminal.0))).collect();
        let Some(words) = words else { return Vec::new() };
        let (gap, spacings) = if survey.skips_space() {
            (" ".to_owned(), [Spacing::Everywhere, Spacing::BetweenWords, Spacing::Nowhere])
        } else {
            let gap = survey.skips().filter_map(|skip| survey.sample(skip)).min_by_key(String::len);
            (gap.unwrap_or_default(), [Spacing::Nowhere, Spacing::BetweenWords, Spacing::Everywhere])
        };
        let mut texts = spacings.map(|spacing| Some(self.join(terminals, &words, &gap, spacing))).to_vec();
        texts.dedup();
        texts
    }

    fn join(&self, terminals: &[Symbol], words: &[String], gap: &str, spacing: Spacing) -> String {
        let mut text = String::new();
        for (terminal, word) in terminals.iter().zip(words) {
            let matcher = &self.compiled.expanded.cfg.terminals[terminal.index() - Symbol::BUILT_IN].matcher;
            let is_spaced = match spacing {
                _ if matches!(matcher, Matcher::Pattern(Pattern { immediate: true, .. })) => false,
                Spacing::Everywhere => !text.is_empty(),
                Spacing::BetweenWords => text.ends_with(is_word) && word.starts_with(is_word),
                Spacing::Nowhere => false,
            };
            text.extend([if is_spaced { gap } else { "" }, word]);
        }
        text
    }
}
