//! The rules of lexing as the manual states them, each lexeme tried on its own by `regex-automata`.

use std::collections::BTreeSet;

use earley_grammar::cfg::{Cfg, Matcher, NonterminalId, Pattern, Symbol};
use earley_runtime::{ErrorKind, Span};

use super::{
    language::{MARK, character, piece, to_slash},
    lexeme::Lexeme,
    lines::{Due, Lines, is_line_end},
};
use crate::support::random::Random;

const END: &str = "end of input";

/// An ambiguous grammar can double the stacks with each token, so no text is drawn that leads to more.
const MOST_STACKS: usize = 100;

/// What there is to know of a text.
#[derive(Debug, Default)]
pub struct Reading {
    /// Each with the terminals that it was read as. A layout token has no span.
    pub tokens: Vec<(Vec<usize>, Option<Span>)>,
    /// The kind, the offset, and what was expected.
    pub error: Option<(ErrorKind, usize, Vec<String>)>,
    /// The name and start of each token that can come next or finish the text.
    pub expected: BTreeSet<(String, usize)>,
}

impl Reading {
    pub fn is_viable(&self) -> bool {
        !matches!(self.error, Some((ErrorKind::Unexpected, ..)))
    }
}

/// The stacks of nonterminals that are still to be read, top last.
type Stacks = BTreeSet<Vec<NonterminalId>>;

pub struct Naive<'g> {
    cfg: &'g Cfg,
    /// The terminals, then the skips.
    lexemes: Vec<Lexeme<'g>>,
    /// The terminals that can begin a line.
    line_starters: BTreeSet<usize>,
}

impl<'g> Naive<'g> {
    pub fn new(cfg: &'g Cfg) -> Self {
        let terminals = cfg.terminals.iter().map(|terminal| match &terminal.matcher {
            Matcher::Literal { text, ignore_case } => {
                let source =
                    format!("(?{}i){}", if *ignore_case { "" } else { "-" }, regex_syntax::escape(text));
                Lexeme::literal(&regex_syntax::parse(&source).unwrap(), usize::from(*ignore_case))
            }
            Matcher::Pattern(token) => Lexeme::pattern(token, 2),
            Matcher::Given | Matcher::Layout => Lexeme::textless(),
        });
        let skips = cfg.skips.iter().map(|skip| Lexeme::pattern(skip, 3));
        let naive = Naive { cfg, lexemes: terminals.chain(skips).collect(), line_starters: BTreeSet::new() };
        Naive { line_starters: naive.find_line_starters(), ..naive }
    }

    /// A text that is viable up to its last few characters, if that far.
    pub fn text(&self, random: &mut Random) -> String {
        let mut text = String::new();
        let most = random.pick(&[4, 8, 12, 12, 24]);
        for _ in 0..random.between(0, most) {
            let repeats = if random.one_in(60) { 70 } else { 1 };
            let mut longer = (0..6).map(|_| text.clone() + &piece(self.cfg, random).repeat(repeats));
            let is_viable =
                |text: &String| self.read_within(text, MOST_STACKS).is_some_and(|it| it.is_viable());
            text = longer.find(is_viable).unwrap_or(text);
        }
        text.extend((0..random.pick(&[0, 0, 1, 2])).map(|_| character(random)));
        text
    }

    pub fn read(&self, text: &str) -> Reading {
        self.read_within(text, usize::MAX).expect("there is no bound")
    }

    fn read_within(&self, text: &str, most_stacks: usize) -> Option<Reading> {
        let mut run = Run {
            naive: self,
            text,
            at: 0,
            skipped: false,
            stacks: self.close(Stacks::from([vec![self.cfg.entries[0]]])),
            lines: self.cfg.layout.as_ref().map(Lines::new),
            reading: Reading::default(),
            after_skips: Vec::new(),
        };
        while run.at < text.len() {
            if run.stacks.len() > most_stacks {
                return None;
            }
            if let Err((at, expected)) = run.step() {
                return Some(run.stop(at, expected));
            }
        }
        Some(run.end())
    }

    /// The terminals that can come after `terminal`, or at the start, in any sentence.
    fn followers(&self, terminal: Option<usize>) -> BTreeSet<usize> {
        // Pairs of a nonterminal and one that can begin where it ends; then the same for `terminal`.
        let mut reached = BTreeSet::from([self.cfg.entries[0]]);
        let mut after: BTreeSet<(NonterminalId, NonterminalId)> = BTreeSet::new();
        let mut next: BTreeSet<NonterminalId> =
            terminal.is_none().then_some(self.cfg.entries[0]).into_iter().collect();
        let is_nullable = |head| self.bodies(&[head]).any(<[_]>::is_empty);
        loop {
            let sizes = (reached.len(), after.len(), next.len());
            for rule in
                self.cfg.rules.iter().filter(|rule| reached.clone().contains(&rule.head)).collect::<Vec<_>>()
            {
                let mut later: BTreeSet<_> =
                    after.iter().filter(|it| it.0 == rule.head).map(|it| it.1).collect();
                for &part in rule.body.iter().rev() {
                    match part {
                        Symbol::Nonterminal(part) => {
                            reached.insert(part);
                            after.extend(later.iter().map(|&it| (part, it)));
                            later.retain(|_| is_nullable(part));
                            later.insert(part);
                        }
                        Symbol::Terminal(first) if Some(first.index()) == terminal => next.extend(&later),
                        _ => {}
                    }
                }
            }
            if sizes == (reached.len(), after.len(), next.len()) {
                break;
            }
        }
        let begins =
            |it: &usize| next.iter().any(|&head| self.bodies(&[head]).any(|body| begins_with(body, *it)));
        (0..self.cfg.terminals.len()).filter(begins).collect()
    }

    fn find_line_starters(&self) -> BTreeSet<usize> {
        let terminals = 0..self.cfg.terminals.len();
        let layout = terminals.filter(|&it| matches!(self.cfg.terminals[it].matcher, Matcher::Layout));
        layout.map(Some).chain([None]).flat_map(|before| self.followers(before)).collect()
    }

    fn is_skip(&self, lexeme: usize) -> bool {
        lexeme >= self.cfg.terminals.len()
    }

    fn bodies(&self, stack: &[NonterminalId]) -> impl Iterator<Item = &[Symbol]> {
        self.cfg.rules.iter().filter(move |rule| Some(&rule.head) == stack.last()).map(|rule| &rule.body[..])
    }

    /// Adds the stacks that are left when the top matches nothing.
    fn close(&self, stacks: Stacks) -> Stacks {
        let pop =
            |stack: &Vec<_>| self.bodies(stack).any(<[_]>::is_empty).then(|| stack[..stack.len() - 1].into());
        stacks.into_iter().flat_map(|stack| std::iter::successors(Some(stack), pop)).collect()
    }

    fn take(&self, stacks: &Stacks, terminal: usize) -> Stacks {
        let mut next = Stacks::new();
        for stack in stacks {
            for body in self.bodies(stack).filter(|body| begins_with(body, terminal)) {
                let rest = body.iter().rev().filter_map(|part| match part {
                    Symbol::Nonterminal(nonterminal) => Some(nonterminal),
                    _ => None,
                });
                next.insert(stack[..stack.len() - 1].iter().chain(rest).copied().collect());
            }
        }
        self.close(next)
    }

    fn takes(&self, stacks: &Stacks) -> BTreeSet<usize> {
        let is_taken =
            |it: &usize| stacks.iter().any(|stack| self.bodies(stack).any(|body| begins_with(body, *it)));
        (0..self.cfg.terminals.len()).filter(is_taken).collect()
    }
}

/// The reading of one text.
struct Run<'a> {
    naive: &'a Naive<'a>,
    text: &'a str,
    at: usize,
    skipped: bool,
    stacks: Stacks,
    lines: Option<Lines<'a>>,
    reading: Reading,
    /// For each skip that the end of the text may have cut short, what can follow it.
    after_skips: Vec<Vec<String>>,
}

/// The offset of an error, and what was expected there.
type Refused = (usize, Vec<String>);

impl<'a> Run<'a> {
    /// Reads a token, or a skip with any layout token that it gives.
    fn step(&mut self) -> Result<(), Refused> {
        if self.lines.as_ref().is_some_and(Lines::is_at_line_start) {
            return self.step_at_line_start();
        }
        let place = self.place(self.naive.takes(&self.stacks), self.has_follower());
        let winner = place.winner();
        self.note_unfinished(&place, winner, true);
        let Some((winner, opened)) = winner else {
            return self.pass_mark().then_some(()).ok_or_else(|| self.refused(self.at));
        };
        let length = place.whole(winner, opened).ok_or_else(|| self.refused(self.at))?;
        if self.naive.is_skip(winner) {
            if let Some(newline) = self.lines.as_ref().and_then(Lines::newline)
                && let Some(line_end) =
                    place.rest[..length].find(is_line_end).filter(|_| !place.joins(winner))
            {
                self.take_layout(newline).map_err(|()| self.refused(self.at + line_end))?;
                self.lines.as_mut().unwrap().end_line();
                // What may follow this skip has changed.
                self.note_unfinished(&self.place(BTreeSet::new(), self.has_follower()), None, false);
            }
            self.pass_skip(length, place.joins(winner));
            return Ok(());
        }
        let terminals: Vec<_> =
            [winner].into_iter().filter(|&it| place.admits(it)).chain(place.soft(winner, opened)).collect();
        let &first = terminals.first().ok_or_else(|| self.refused(self.at))?;
        self.stacks = terminals.iter().flat_map(|&it| self.naive.take(&self.stacks, it)).collect();
        self.reading.tokens.push((terminals, Some(Span { start: self.at, end: self.at + length })));
        self.lines.iter_mut().for_each(|lines| lines.read(first.min(winner)));
        (self.at, self.skipped) = (self.at + length, false);
        Ok(())
    }

    /// Passes a skip that beats all tokens that can begin a line, or else gives the `Indent` or the `Dedent`s.
    fn step_at_line_start(&mut self) -> Result<(), Refused> {
        let place = self.place(self.naive.line_starters.clone(), true);
        let skip = place.winner().filter(|&(winner, _)| self.naive.is_skip(winner));
        let due = self.lines.as_ref().unwrap().due(self.text);
        let here = self.place(self.naive.takes(&self.stacks), self.has_follower());
        self.note_unfinished(&here, skip, due == Due::Tokens(Vec::new()));
        if let Some((skip, opened)) = skip
            && let Some(length) = place.whole(skip, opened)
        {
            self.pass_skip(length, place.joins(skip));
        } else if place.winner().is_some() || !self.pass_mark() {
            self.lines.as_mut().unwrap().begin(self.text);
            let Due::Tokens(tokens) = due else { return Err((self.at, Vec::new())) };
            for token in tokens {
                self.skipped = true;
                self.take_layout(token).map_err(|()| self.refused(self.at))?;
            }
        }
        Ok(())
    }

    fn place(&self, takes: BTreeSet<usize>, has_follower: bool) -> Place<'a> {
        Place { naive: self.naive, takes, has_follower, rest: &self.text[self.at..], skipped: self.skipped }
    }

    fn pass_skip(&mut self, length: usize, joins: bool) {
        if let Some(lines) = self.lines.as_mut().filter(|_| !joins) {
            lines.skip(self.text, self.at..self.at + length);
        }
        (self.at, self.skipped) = (self.at + length, true);
    }

    fn pass_mark(&mut self) -> bool {
        let is_at_mark = self.at == 0 && self.text.starts_with('\u{feff}');
        if is_at_mark {
            self.at = 3;
            self.lines.iter_mut().for_each(|lines| lines.line = 3);
        }
        is_at_mark
    }

    fn take_layout(&mut self, terminal: usize) -> Result<(), ()> {
        self.stacks = Some(self.naive.take(&self.stacks, terminal)).filter(|it| !it.is_empty()).ok_or(())?;
        self.reading.tokens.push((vec![terminal], None));
        Ok(())
    }

    fn note_unfinished(&mut self, place: &Place<'_>, winner: Option<(usize, usize)>, with_tokens: bool) {
        let open = winner.filter(|&(it, opened)| place.whole(it, opened).is_none()).map(|(it, _)| it);
        for lexeme in place.unfinished().into_iter().chain(open) {
            if let Some(terminal) = self.naive.cfg.terminals.get(lexeme) {
                let fits = with_tokens && place.admits(lexeme);
                self.reading.expected.extend(fits.then(|| (terminal.name.clone(), self.at)));
                continue;
            }
            let mut next = self.next_names(true);
            let has_line_end = !place.joins(lexeme) && place.rest.contains(is_line_end);
            if has_line_end && self.lines.as_ref().and_then(Lines::newline).is_some() {
                next.retain(|name| name == "Newline");
                if next.is_empty() {
                    continue;
                }
            }
            self.after_skips.push(next);
        }
    }

    fn has_follower(&self) -> bool {
        self.stacks.contains(&vec![])
            || self.naive.takes(&self.stacks).iter().any(|&it| !self.naive.lexemes[it].is_immediate())
    }

    fn next_names(&self, skipped: bool) -> Vec<String> {
        let takes = self.naive.takes(&self.stacks).into_iter();
        let terminals = takes.filter(|&it| !(skipped && self.naive.lexemes[it].is_immediate())).map(Some);
        let next = terminals.chain(self.stacks.contains(&vec![]).then_some(None));
        let possible = next.filter(|&it| self.lines.as_ref().is_none_or(|lines| lines.allows(it)));
        let name = |it: Option<usize>| it.map_or(END.into(), |it| self.naive.cfg.terminals[it].name.clone());
        let mut names: Vec<_> = possible.map(name).collect();
        names.sort();
        names
    }

    fn refused(&self, at: usize) -> Refused {
        (at, self.next_names(self.skipped))
    }

    fn stop(self, at: usize, expected: Vec<String>) -> Reading {
        let (mut reading, end) = (self.reading, self.text.len());
        if reading.expected.is_empty() && self.after_skips.is_empty() {
            reading.error = Some((ErrorKind::Unexpected, at, expected));
        } else {
            let after_skips = self.after_skips.into_iter().flatten().filter(|name| name != END);
            reading.expected.extend(after_skips.map(|name| (name, end)));
            let names: BTreeSet<_> = reading.expected.iter().map(|(name, _)| name.clone()).collect();
            reading.error = Some((ErrorKind::Incomplete, end, names.into_iter().collect()));
        }
        reading
    }

    fn end(mut self) -> Reading {
        let next = self.next_names(self.skipped);
        self.reading.expected.extend(next.into_iter().map(|name| (name, self.at)));
        let mut is_sentence = true;
        for token in self.lines.as_ref().map(Lines::closing).unwrap_or_default() {
            is_sentence = is_sentence && self.take_layout(token).is_ok();
            self.skipped |= is_sentence;
            self.lines.iter_mut().filter(|_| is_sentence).for_each(Lines::end_line);
        }
        if !(is_sentence && self.stacks.contains(&vec![])) {
            self.reading.error = Some((ErrorKind::Incomplete, self.at, self.next_names(self.skipped)));
        }
        self.reading
    }
}

fn begins_with(body: &[Symbol], terminal: usize) -> bool {
    matches!(body, [Symbol::Terminal(first), ..] if first.index() == terminal)
}

/// Where a token is due.
struct Place<'a> {
    naive: &'a Naive<'a>,
    takes: BTreeSet<usize>,
    /// Whether anything could follow a skip.
    has_follower: bool,
    rest: &'a str,
    skipped: bool,
}

impl Place<'_> {
    fn all(&self) -> impl Iterator<Item = (usize, &Lexeme<'_>)> {
        self.naive.lexemes.iter().enumerate()
    }

    fn admits(&self, lexeme: usize) -> bool {
        if !self.naive.is_skip(lexeme) {
            return self.takes.contains(&lexeme)
                && !(self.skipped && self.naive.lexemes[lexeme].is_immediate());
        }
        self.has_follower
            && !self.all().any(|(index, token)| token.is_immediate() && self.length(index).is_some())
    }

    /// The length of the lexeme's match, if it competes.
    fn length(&self, index: usize) -> Option<usize> {
        let lexeme = &self.naive.lexemes[index];
        let is_everywhere =
            self.naive.cfg.strict_lexing && !self.naive.is_skip(index) && !lexeme.is_immediate();
        let length = lexeme.length(self.rest).filter(|_| is_everywhere || self.admits(index))?;
        let is_barred = match lexeme.pattern {
            None => !self.naive.cfg.strict_lexing && self.cuts_a_word(index, length),
            Some(token) => {
                let is_literal =
                    |other: &Lexeme| other.pattern.is_none() && other.length(self.rest) == Some(length);
                let literals: Vec<_> =
                    self.all().filter(|(_, other)| is_literal(other)).map(|(at, _)| at).collect();
                token.reserved
                    && !literals.is_empty()
                    && !token.soft.iter().any(|soft| literals.contains(&soft.index()))
            }
        };
        (!is_barred).then_some(length)
    }

    fn cuts_a_word(&self, literal: usize, length: usize) -> bool {
        let is_word = |character: char| character.is_alphanumeric() || ['_', MARK].contains(&character);
        let tokens = || self.all().filter(|(_, token)| token.rank == 2).map(|(_, token)| token);
        let word_start = self.rest[..length].trim_end_matches(is_word).len();
        let word_end = self.rest.len() - self.rest[length..].trim_start_matches(is_word).len();
        let last_word_runs_on = || {
            let ends = tokens().flat_map(|token| token.ends(&self.rest[word_start..]));
            ends.map(|end| word_start + end).any(|end| length < end && end <= word_end)
                && !self.naive.cfg.skips.is_empty()
                && !self
                    .naive
                    .followers(Some(literal))
                    .iter()
                    .any(|&it| self.naive.lexemes[it].is_immediate())
        };
        word_start < length
            && length < word_end
            && (tokens().any(|token| token.length(self.rest) > Some(length)) || last_word_runs_on())
    }

    fn joins(&self, skip: usize) -> bool {
        self.naive.lexemes[skip].pattern.is_some_and(|skip| skip.joins)
    }

    fn winner(&self) -> Option<(usize, usize)> {
        let matches = self.all().filter_map(|(index, _)| Some((index, self.length(index)?)));
        let shortness = |index, opened| usize::MAX - self.whole(index, opened).unwrap_or(usize::MAX);
        matches.min_by_key(|&(index, opened)| (shortness(index, opened), self.naive.lexemes[index].rank))
    }

    fn whole(&self, lexeme: usize, opened: usize) -> Option<usize> {
        match self.naive.lexemes[lexeme].pattern {
            Some(Pattern { then: Some(_), .. }) => to_slash(self.rest, opened),
            _ => Some(opened),
        }
    }

    fn soft(&self, winner: usize, length: usize) -> Option<usize> {
        let is_soft = |token: &Pattern| token.soft.iter().any(|literal| literal.index() == winner);
        let mut tokens =
            self.all().filter(|(_, token)| token.pattern.is_some_and(is_soft)).map(|(index, _)| index);
        tokens.find(|&token| {
            self.admits(token)
                && self.length(token).and_then(|opened| self.whole(token, opened)) == Some(length)
        })
    }

    fn unfinished(&self) -> Vec<usize> {
        let unfinished =
            self.all().filter(|(index, lexeme)| lexeme.goes_on(self.rest) && self.admits(*index));
        unfinished.map(|(index, _)| index).collect()
    }
}
