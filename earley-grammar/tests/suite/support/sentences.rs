//! Inputs for a grammar whose terminals are one byte long.
//!
//! One skipped byte stands before each token, so that a span that wrongly takes in skipped text shows.

use earley_grammar::cfg::{Cfg, Rule, Symbol, TerminalId};
use earley_runtime::{Span, lexer::Token};

use super::{random::Random, reference::Reference, written::literal};

pub fn text(cfg: &Cfg, sentence: &[TerminalId]) -> String {
    with_gaps(cfg, sentence, &gaps(cfg, sentence))
}

/// `gaps` has what stands before each token, and before the end.
pub fn with_gaps(cfg: &Cfg, sentence: &[TerminalId], gaps: &[&str]) -> String {
    let words = sentence.iter().map(|&terminal| literal(cfg, terminal)).chain([""]);
    gaps.iter().copied().zip(words).flat_map(<[&str; 2]>::from).collect()
}

/// The gaps of [`text`]: spaces, and in a grammar with tests some line ends.
pub fn gaps(cfg: &Cfg, sentence: &[TerminalId]) -> Vec<&'static str> {
    let breaks_lines = has_tests(cfg);
    let gap = |(at, terminal): (usize, &TerminalId)| {
        if breaks_lines && (at + terminal.index()) % 3 == 1 { "\n" } else { " " }
    };
    sentence.iter().enumerate().map(gap).chain([""]).collect()
}

pub fn has_tests(cfg: &Cfg) -> bool {
    cfg.rules.iter().any(|rule| rule.test.is_some() || rule.fallback)
}

/// The tokens of [`text`].
pub fn tokens(sentence: &[TerminalId]) -> Vec<Token> {
    let token = |(index, terminal): (usize, &TerminalId)| Token {
        index,
        ..Token::new(terminal.symbol(), span(index, index + 1))
    };
    sentence.iter().enumerate().map(token).collect()
}

/// The bytes of the tokens `start..end`. With no token, it lies at the end of the token before.
pub fn span(start: usize, end: usize) -> Span {
    Span { start: 2 * start + usize::from(start < end), end: 2 * end }
}

/// Every input up to the greatest length at which there are at most `most`, but for those that go on
/// after their first impossible token.
pub fn all_short(cfg: &Cfg, most: usize) -> Vec<Vec<TerminalId>> {
    all_within(cfg, 7, most)
}

/// The same, with none longer than `length`.
pub fn all_within(cfg: &Cfg, length: usize, most: usize) -> Vec<Vec<TerminalId>> {
    let mut inputs = vec![vec![]];
    let mut longest = 0..1;
    for _ in 0..length {
        let viable = inputs[longest].iter().filter(|input| Reference::of_prefix(cfg, input).accepts());
        let longer: Vec<_> =
            viable.flat_map(|input| terminals(cfg).map(move |next| [input, &[next][..]].concat())).collect();
        if inputs.len() + longer.len() > most {
            break;
        }
        longest = inputs.len()..inputs.len() + longer.len();
        inputs.extend(longer);
    }
    inputs
}

pub fn terminals(cfg: &Cfg) -> impl Iterator<Item = TerminalId> + use<> {
    (0..cfg.terminals.len()).map(TerminalId::from_index)
}

/// A random sentence, cut off after `longest` tokens. Precedence is not heeded.
pub fn sample(cfg: &Cfg, random: &mut Random, longest: usize) -> Vec<TerminalId> {
    let heights = heights(cfg);
    let mut sentence = Vec::new();
    let mut pending = vec![Symbol::Nonterminal(cfg.entries[0])];
    let mut free_choices = 3 * longest;
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Terminal(terminal) => sentence.push(terminal),
            Symbol::Nonterminal(head) => {
                free_choices = free_choices.saturating_sub(1);
                let growing = free_choices > 0 && sentence.len() + pending.len() < longest * 2 / 3;
                let tallest = if growing { usize::MAX - 1 } else { heights[head.index()] };
                let fits = |rule: &&Rule| rule.head == head && height(rule, &heights) <= tallest;
                let rules: Vec<_> = cfg.rules.iter().filter(fits).collect();
                // When little else is pending, a short rule would end the sentence.
                let draws = if pending.len() < 2 { 5 } else { 1 };
                let drawn = (0..draws).map(|_| random.pick(&rules));
                let taller = drawn.max_by_key(|rule| height(rule, &heights)).expect("one was drawn");
                pending.extend(taller.body.iter().rev());
            }
            Symbol::Error => {}
        }
    }
    sentence.truncate(longest);
    sentence
}

/// Drops, inserts or replaces one token.
pub fn damage(cfg: &Cfg, random: &mut Random, sentence: &mut Vec<TerminalId>) {
    let start = random.between(0, sentence.len());
    let end = sentence.len().min(start + random.below(2));
    let stray = TerminalId::from_index(random.below(cfg.terminals.len()));
    sentence.splice(start..end, (start == end || random.one_in(2)).then_some(stray));
}

/// For each nonterminal, the height of its lowest tree, or `usize::MAX`.
fn heights(cfg: &Cfg) -> Vec<usize> {
    let mut heights = vec![usize::MAX; cfg.nonterminals.len()];
    for _ in &cfg.nonterminals {
        for rule in &cfg.rules {
            heights[rule.head.index()] = heights[rule.head.index()].min(height(rule, &heights));
        }
    }
    heights
}

fn height(rule: &Rule, heights: &[usize]) -> usize {
    let of_part = |part: &Symbol| match part {
        Symbol::Terminal(_) => 0,
        Symbol::Nonterminal(part) => heights[part.index()],
        Symbol::Error => usize::MAX,
    };
    rule.body.iter().map(of_part).max().unwrap_or(0).saturating_add(1)
}
