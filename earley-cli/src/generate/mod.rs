//! Random sentences. Each is parsed before it is given out, since precedence and the lexer can refuse what
//! the rules alone allow.

mod derive;
mod pattern;

use derive::Deriver;
use earley_grammar::cfg::{Matcher, Terminal, TerminalId};
use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::{
    formats::Format,
    grammar::{Grammar, Reading},
    run::Parser,
    text::{Failure, Report},
};

/// Derivations in a row that may fail to parse.
const ATTEMPTS: usize = 500;

/// Where the grammar has no weights to follow, so many draws are spent on a sentence that is new. Otherwise a
/// list would be empty most of the time.
const DRAWS_FOR_NEWS: usize = 12;
const MOST_REMEMBERED: usize = 100_000;

pub(crate) struct Generator<'g> {
    grammar: &'g Grammar,
    parser: &'g Parser<'g>,
    deriver: Deriver<'g>,
    random: Rng,
    max_tokens: usize,
    /// The sentences so far, unless the grammar has weights.
    given: Option<FxHashSet<String>>,
}

impl<'g> Generator<'g> {
    pub(crate) fn new(
        parser: &'g Parser<'g>,
        seed: u64,
        max_tokens: usize,
    ) -> Result<Generator<'g>, Failure> {
        let grammar = parser.grammar();
        let deriver = Deriver::new(grammar.cfg());
        let least = deriver.least_length(grammar.start()).ok_or_else(|| {
            let has_zero = grammar.cfg().rules.iter().any(|rule| rule.weight == 0.0);
            grammar.no_sentences().note(has_zero.then(|| "a rule of weight 0 is never drawn".to_owned()))
        })?;
        if least > max_tokens {
            let message =
                format!("no sentence has {max_tokens} tokens or fewer; `--max-tokens` raises this limit");
            return Err(Failure::limit(
                Report::error(message).note(format!("the shortest has at least {least}")),
            ));
        }
        let given = grammar.cfg().rules.iter().all(|rule| rule.weight == 1.0).then(FxHashSet::default);
        Ok(Generator { grammar, parser, deriver, random: Rng::with_seed(seed), max_tokens, given })
    }

    pub(crate) fn sentence(&mut self) -> Result<String, Failure> {
        for _ in 1..DRAWS_FOR_NEWS {
            let text = self.draw()?;
            let is_new =
                |given: &mut FxHashSet<String>| given.len() == MOST_REMEMBERED || given.insert(text.clone());
            if self.given.as_mut().is_none_or(is_new) {
                return Ok(text);
            }
        }
        self.draw()
    }

    fn draw(&mut self) -> Result<String, Failure> {
        for attempt in 0..ATTEMPTS {
            // A shorter sentence has fewer places at which to be refused.
            let least = self.deriver.least_length(self.grammar.start()).unwrap_or(0);
            let most = least + (self.max_tokens - least) / (1 + attempt / 20);
            let terminals =
                self.deriver.derive(self.grammar.start(), most, &mut self.random).unwrap_or_default();
            let text = self.spell(&terminals, attempt);
            if self.parser.accepts(&text)? {
                return Ok(text);
            }
        }
        let report = Report::error(format!("none of {ATTEMPTS} sentences drawn from the rules would parse"));
        Err(report.help("`earley check` finds tokens that can never be read").into())
    }

    fn spell(&mut self, terminals: &[TerminalId], attempt: usize) -> String {
        let cfg = self.grammar.cfg();
        let indentation = cfg.layout.as_ref().and_then(|layout| layout.indentation);
        let (mut text, mut levels, mut begins_line) = (String::new(), 0_usize, true);
        for &id in terminals {
            let terminal = &cfg.terminals[id.index()];
            if matches!(terminal.matcher, Matcher::Layout) {
                match indentation {
                    Some((indent, _)) if id == indent => levels += 1,
                    Some((_, dedent)) if id == dedent => levels = levels.saturating_sub(1),
                    _ => text.push('\n'),
                }
                begins_line = true;
            } else if std::mem::take(&mut begins_line) {
                text.push_str(&"  ".repeat(levels));
            } else {
                self.separate(terminal, attempt, &mut text);
            }
            match &terminal.matcher {
                Matcher::Literal { text: literal, .. } => text.push_str(literal),
                Matcher::Pattern(token) => pattern::sample(&token.regex, &mut self.random, &mut text),
                Matcher::Given | Matcher::Layout => {}
            }
        }
        text
    }

    /// Adds what stands before `next`. Where there are skips, attempts take turns: a space, nothing, a skip.
    fn separate(&mut self, next: &Terminal, attempt: usize, text: &mut String) {
        let skips = &self.grammar.cfg().skips;
        match self.grammar.written.reading {
            Reading::Words | Reading::SpacedCharacters => text.push(' '),
            _ if skips.is_empty() || self.grammar.format == Format::Jerly => {}
            _ if matches!(&next.matcher, Matcher::Pattern(token) if token.immediate) => {}
            _ => match attempt % 3 {
                0 => text.push(' '),
                1 => {}
                _ => pattern::sample(&skips[attempt / 3 % skips.len()].regex, &mut self.random, text),
            },
        }
    }
}
