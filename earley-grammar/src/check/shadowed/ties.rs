//! Two patterns that match the same text, where the winner makes the parser refuse a sentence.
//!
//! The search tries the shortest sentences that have the loser. It reports one only if the real parser refuses its
//! text, takes the winner in that place, and cannot go on from it.

use earley_runtime::{ErrorKind, engine::Engine, lexer::Input, sorting::Sorting, tables::Symbol};

use super::{Lexemes, lexeme, lint_both};
use crate::{
    check::{
        dots::Dots,
        shortest::{Part, Sentence, Shortest, TOO_LONG},
        spelling::Speller,
    },
    diagnostic::Diagnostic,
    tables::Compiled,
};

/// Bound the sentences that are tried: around one use of a token, and in all.
const MOST_CONTEXTS: usize = 12;
const MOST_TRIALS: usize = 600;
/// Bounds the search for the contexts of one use.
const MOST_PARENTS: usize = 200;
/// What one parse may take, in the engine's steps.
const PARSE_STEPS: u64 = 20_000;

/// The patterns that beat `token` on some text. A `then` token has no text that is known here.
pub(super) fn winners(lexemes: Lexemes<'_>, token: Symbol) -> Vec<Symbol> {
    let is_plain = |&it: &Symbol| lexemes.pattern(it).is_some_and(|pattern| pattern.then.is_none());
    if !is_plain(&token) {
        return Vec::new();
    }
    let betters = |tie: Vec<_>| tie.into_iter().take_while(|&it| it != lexeme(token));
    let ties = lexemes.survey.ties(lexeme(token));
    let mut winners: Vec<Symbol> = ties.flat_map(betters).map(|it| it.symbol()).filter(is_plain).collect();
    winners.order(Ord::cmp);
    winners.dedup();
    winners
}

pub(super) struct Search<'a> {
    lexemes: Lexemes<'a>,
    dots: &'a Dots<'a>,
    compiled: &'a Compiled,
    shortest: Shortest<'a>,
    speller: Speller<'a>,
    engine: Engine,
    trials_left: usize,
}

/// A sentence of an entry point, and the place in it of the token that loses.
struct Trial {
    entry: usize,
    sentence: Sentence,
    at: usize,
}

impl<'a> Search<'a> {
    pub(super) fn new(lexemes: Lexemes<'a>, dots: &'a Dots<'a>, compiled: &'a Compiled) -> Self {
        let mut engine = Engine::new();
        engine.limits.steps = PARSE_STEPS;
        let (shortest, speller) = (Shortest::new(dots), Speller::new(compiled));
        Search { lexemes, dots, compiled, shortest, speller, engine, trials_left: MOST_TRIALS }
    }

    pub(super) fn check(&mut self, loser: Symbol) -> Option<Diagnostic> {
        let lexemes = self.lexemes;
        let tie = |winner| Some((winner, lexemes.survey.tie(lexeme(winner), lexeme(loser))?));
        let ties: Vec<_> = winners(lexemes, loser).into_iter().filter_map(tie).collect();
        let trials = if ties.is_empty() { Vec::new() } else { self.trials(loser) };
        for trial in &trials {
            for (winner, word) in &ties {
                self.trials_left = self.trials_left.checked_sub(1)?;
                if let Some(text) = self.refused_text(trial, *winner, word) {
                    let diagnostic = self.report(trial.entry, *winner, loser, word, &text);
                    match lint_both(diagnostic, lexemes.origin(loser), lexemes.origin(*winner)) {
                        None => continue,
                        warning => return warning,
                    }
                }
            }
        }
        None
    }

    /// Short sentences with `token` in them, the shortest first.
    fn trials(&self, token: Symbol) -> Vec<Trial> {
        let (dots, shortest) = (self.dots, &self.shortest);
        let mut trials = Vec::new();
        for &dot in dots.uses(token).iter().take(self.trials_left) {
            let earlier = &dots.before(dot)[..dots.before(dot).len() - 1];
            for (entry, context) in shortest.contexts(dots.head(dot), MOST_PARENTS).take(MOST_CONTEXTS) {
                let before = [&context.before, earlier].concat();
                let all = [&before, &[token][..], dots.after(dot), &context.after].concat();
                if shortest.length_of(&all) < TOO_LONG {
                    let sentence = shortest.sentence(all.iter().map(Part::any));
                    trials.push(Trial { entry, sentence, at: shortest.length_of(&before) as usize });
                }
            }
        }
        trials.order_by(|trial| trial.sentence.terminals.len());
        trials
    }

    /// The trial's text with `word` for the loser, if that is refused because it is read as `winner`.
    fn refused_text(&mut self, trial: &Trial, winner: Symbol, word: &str) -> Option<String> {
        let tables = self.compiled.tables();
        let mut refusal =
            |input| self.engine.recognize(tables.start(trial.entry), input).err().map(|it| it.kind());
        let is_syntax = |kind| matches!(kind, Some(ErrorKind::Unexpected | ErrorKind::Incomplete));

        let intended = self.speller.tokens(&trial.sentence);
        let mut misread = intended.clone();
        misread[trial.at].terminal = winner;
        let list = |tokens| Input::Tokens { tokens, text: None };
        let competes = self.lexemes.model.cfg.strict_lexing
            || refusal(list(&misread[..=trial.at])).is_none_or(|kind| kind == ErrorKind::Incomplete);
        if !competes || !is_syntax(refusal(list(&misread))) || refusal(list(&intended)).is_some() {
            return None;
        }
        let texts = self.speller.texts_with(&trial.sentence, Some((trial.at, word)));
        let texts: Vec<String> = texts.into_iter().flatten().collect();
        let is_refused = |text: &String| {
            is_syntax(
                self.engine.recognize(tables.start(trial.entry), Input::Text(text)).err().map(|it| it.kind()),
            )
        };
        texts.first().cloned().filter(|_| texts.iter().all(is_refused))
    }

    fn report(&self, entry: usize, winner: Symbol, loser: Symbol, word: &str, text: &str) -> Diagnostic {
        let (lexemes, cfg) = (self.lexemes, &self.lexemes.model.cfg);
        let entry = &cfg.nonterminals[cfg.entries[entry].index()].name;
        let (winner, name) = (lexemes.name(winner), lexemes.name(loser));
        let message = format!("{name} is shadowed by {winner} on {word:?}, so `{entry}` refuses {text:?}");
        Diagnostic::error(&lexemes.origin(loser).location, message)
            .note(format!("both match {word:?} there, and the earlier pattern wins a tie"))
            .help(format!(
                "make their patterns differ, or let the rule take either: `({} | {})`",
                winner.trim_matches('`'),
                name.trim_matches('`')
            ))
            .example(entry, text)
    }
}
