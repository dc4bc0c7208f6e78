//! Spells a list of terminals as an input: with the gaps that its tests need, and the lines of its layout tokens.

use std::cell::OnceCell;

use earley_runtime::{
    Span,
    lexer::Token,
    tables::{Lexeme, Skipped, Symbol, is_word},
};

use super::shortest::Sentence;
use crate::{
    cfg::{Cfg, Matcher, Pattern},
    lexer::Survey,
    tables::Compiled,
};

/// The bytes that each token of a list has, with the gap before it.
pub(super) const TOKEN_WIDTH: usize = 2;

/// Where to put skipped text between tokens, if no test minds.
#[derive(Clone, Copy)]
enum Style {
    Everywhere,
    BetweenWords,
    Nowhere,
}

pub(super) struct Speller<'a> {
    cfg: &'a Cfg,
    compiled: &'a Compiled,
    survey: OnceCell<Survey<'a>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(compiled: &'a Compiled) -> Self {
        Speller { cfg: &compiled.expanded.cfg, compiled, survey: OnceCell::new() }
    }

    /// The sentence as a list, for a grammar with `extern` tokens.
    pub(super) fn tokens(&self, sentence: &Sentence) -> Vec<Token> {
        let token = |(at, &terminal)| {
            let gap = usize::from(sentence.gap(at, Skipped::Nothing) != Skipped::Nothing);
            Token::new(terminal, Span { start: TOKEN_WIDTH * at + gap, end: TOKEN_WIDTH * (at + 1) })
        };
        sentence.terminals.iter().enumerate().map(token).collect()
    }

    /// The texts to try, the most legible first. `extern` tokens have none.
    pub(super) fn texts(&self, sentence: &Sentence) -> Vec<Option<String>> {
        self.texts_with(sentence, None)
    }

    /// The same, with a `given` word for the token at some place.
    pub(super) fn texts_with(
        &self,
        sentence: &Sentence,
        given: Option<(usize, &str)>,
    ) -> Vec<Option<String>> {
        if self.cfg.terminals.iter().any(|terminal| matches!(terminal.matcher, Matcher::Given)) {
            return vec![None];
        }
        let survey = self.survey.get_or_init(|| self.compiled.lexer.survey());
        let word = |(at, &terminal): (usize, &Symbol)| match (self.matcher(terminal), given) {
            (_, Some((place, word))) if place == at => Some(word.to_owned()),
            (Matcher::Layout, _) => Some(String::new()),
            _ => survey.sample(Lexeme(terminal.0)),
        };
        let Some(words) = sentence.terminals.iter().enumerate().map(word).collect::<Option<Vec<_>>>() else {
            return Vec::new();
        };
        let (gap, styles) = if survey.skips_space() {
            (" ".to_owned(), [Style::Everywhere, Style::BetweenWords, Style::Nowhere])
        } else {
            let gap = survey.skips().filter_map(|skip| survey.sample(skip)).min_by_key(String::len);
            (gap.unwrap_or_default(), [Style::Nowhere, Style::BetweenWords, Style::Everywhere])
        };
        let mut texts = styles.map(|style| Some(self.join(sentence, &words, &gap, style))).to_vec();
        texts.dedup();
        texts
    }

    fn join(&self, sentence: &Sentence, words: &[String], gap: &str, style: Style) -> String {
        let spell = |skipped| ["", gap, "\n"][skipped as usize];
        let (mut text, mut depth, mut begins_line) = (String::new(), 0, false);
        for (at, (&terminal, word)) in sentence.terminals.iter().zip(words).enumerate() {
            let is_spaced = match (self.matcher(terminal), style) {
                (Matcher::Layout, _) => {
                    match self.indents(terminal) {
                        None => text.push('\n'),
                        Some(levels) => depth = usize::saturating_add_signed(depth, levels),
                    }
                    begins_line = true;
                    continue;
                }
                (Matcher::Pattern(Pattern { immediate: true, .. }), _) | (_, Style::Nowhere) => false,
                (_, Style::Everywhere) => !text.is_empty(),
                (_, Style::BetweenWords) => text.ends_with(is_word) && word.starts_with(is_word),
            };
            if std::mem::take(&mut begins_line) {
                text += &" ".repeat(depth);
            } else {
                text += spell(sentence.gap(at, if is_spaced { Skipped::Gap } else { Skipped::Nothing }));
            }
            text += word;
        }
        text + spell(sentence.gap(words.len(), Skipped::Nothing))
    }

    fn matcher(&self, terminal: Symbol) -> &Matcher {
        &self.cfg.terminals[terminal.index() - Symbol::BUILT_IN].matcher
    }

    /// How many levels a layout token opens, unless it is the one that ends a line.
    fn indents(&self, terminal: Symbol) -> Option<isize> {
        let (indent, dedent) = self.cfg.layout.as_ref()?.indentation?;
        [(indent, 1), (dedent, -1)]
            .into_iter()
            .find(|(it, _)| it.symbol() == terminal)
            .map(|(_, levels)| levels)
    }
}
