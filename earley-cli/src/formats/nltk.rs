//! NLTK's format: `NP -> Det N [0.6] | 'I' [0.4]`, one nonterminal a line, with `%start` and `\` to go on.
//!
//! As in NLTK's chart parsers, a rule that is written twice gives one parse, and the best parse takes its
//! higher probability. Where some rule has a probability, a rule without one has 0.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cursor::{ARROWS, Comments, Cursor};
use crate::{
    spec::{Expr, Input, Kind, NameId, Spec},
    text::{EPSILONS, Place, Report, Source, escape::quoted, is_blank},
};

/// How far from 1 NLTK lets the probabilities of one nonterminal sum.
const TOLERANCE: f64 = 0.01;

struct Production {
    head: NameId,
    body: Vec<Expr>,
    probability: Option<f64>,
}

struct Reader<'s> {
    cursor: Cursor<'s>,
    spec: Spec,
    productions: Vec<Production>,
    /// The names that begin a line. An `ε` among them is a nonterminal, as it is to NLTK.
    heads: FxHashSet<&'s str>,
}

pub(super) fn read(source: &Arc<Source>) -> Spec {
    let first_words = source.text.lines().filter_map(|line| line.split_whitespace().next());
    let heads = first_words.filter(|word| word.starts_with(EPSILONS)).collect();
    let mut reader = Reader {
        cursor: Cursor::new(source),
        spec: Spec::new(Place::whole(source), Input::Words),
        productions: Vec::new(),
        heads,
    };
    while reader.cursor.skip_comments(Comments::HASH, |comment| reader.spec.comments.push(comment)) {
        let line = if reader.cursor.eat("%") { reader.directive() } else { reader.rules() };
        if let Err(report) = line {
            reader.spec.reports.push(report);
            reader.cursor.skip_line();
        }
    }
    let Reader { mut spec, productions, .. } = reader;
    add_rules(&mut spec, productions);
    spec
}

impl<'s> Reader<'s> {
    /// Skips to the next thing in this line or its continuation, and says whether there is one.
    fn line_goes_on(&mut self) -> bool {
        loop {
            self.cursor.skip_spaces();
            if self.cursor.eat("#") {
                self.cursor.skip_line();
            }
            let mut ahead = self.cursor;
            let continued = ahead.eat("\\");
            ahead.skip_spaces();
            if !(continued && ahead.at_line_end()) {
                return !self.cursor.at_line_end();
            }
            ahead.bump();
            self.cursor = ahead;
        }
    }

    fn directive(&mut self) -> Result<(), Report> {
        self.line_goes_on();
        if !self.cursor.eat("start") {
            return Err(self.cursor.expected("`start`, the only directive"));
        }
        self.line_goes_on();
        let start = self.cursor.at;
        let name = self.name("the start symbol")?;
        self.spec.start = Some(self.spec.mention(name, self.cursor.since(start)));
        if self.line_goes_on() { Err(self.cursor.expected("the end of the line")) } else { Ok(()) }
    }

    fn name(&mut self, what: &str) -> Result<&'s str, Report> {
        let begins = |c: char| c.is_alphanumeric() || matches!(c, '_' | '/');
        if !self.cursor.peek().is_some_and(begins) {
            return Err(self.cursor.expected(what));
        }
        Ok(self.cursor.take_while(|c| begins(c) || matches!(c, '^' | '<' | '>' | '-')))
    }

    fn head(&mut self) -> Result<NameId, Report> {
        let start = self.cursor.at;
        let mut name = self.name("a nonterminal to begin a rule")?;
        let mut place = self.cursor.since(start);
        self.line_goes_on();
        if !self.cursor.eat_any(&ARROWS) {
            // The characters of an arrow can be part of a name, so `S->NP` was read as one.
            name = name.split_once("->").ok_or_else(|| self.cursor.expected("`->`"))?.0;
            place = place.part(0..name.len());
            self.cursor.at = place.range.end + "->".len();
        }
        Ok(self.spec.define(name, Kind::Rule, place))
    }

    fn rules(&mut self) -> Result<(), Report> {
        let head = self.head()?;
        let empty = || Production { head, body: Vec::new(), probability: None };
        let mut production = empty();
        while self.line_goes_on() {
            if self.cursor.eat("|") {
                self.productions.push(std::mem::replace(&mut production, empty()));
            } else if self.cursor.peek() == Some('[') {
                production.probability = Some(self.probability()?);
            } else {
                production.body.push(self.symbol()?);
            }
        }
        self.productions.push(production);
        Ok(())
    }

    fn probability(&mut self) -> Result<f64, Report> {
        let start = self.cursor.at;
        self.cursor.bump();
        let number = self.cursor.take_while(|c| !matches!(c, ']' | '\n')).trim().parse().ok();
        if !self.cursor.eat("]") {
            return Err(self.cursor.unclosed(start, "bracket"));
        }
        number.filter(|number| (0.0..=1.0).contains(number)).ok_or_else(|| {
            Report::error("expected a probability from 0 to 1, such as `[0.25]`").at(self.cursor.since(start))
        })
    }

    fn symbol(&mut self) -> Result<Expr, Report> {
        let start = self.cursor.at;
        if let Some(text) = self.cursor.plain_string()? {
            return Ok(self.word(text, self.cursor.since(start)));
        }
        let name = self.name("a nonterminal or a word in quotes")?;
        let is_epsilon = name.trim_matches(EPSILONS).is_empty() && !self.heads.contains(name);
        Ok(if is_epsilon {
            Expr::EMPTY
        } else {
            Expr::Name(self.spec.mention(name, self.cursor.since(start)))
        })
    }

    fn word(&mut self, text: &str, place: Place) -> Expr {
        if !text.is_empty() && !text.contains(is_blank) {
            return self.spec.written_at(Expr::text(text, false), place);
        }
        let warning = Report::warning(format!("{} is not one word, so it never matches", quoted(text)));
        self.spec.reports.push(warning.at(place.clone()).help("the input is split at white space"));
        Expr::Name(self.spec.define(&quoted(text), Kind::Inline, place))
    }
}

fn add_rules(spec: &mut Spec, productions: Vec<Production>) {
    let weighted = productions.iter().any(|production| production.probability.is_some());
    let mut sums = vec![None; spec.definitions.len()];
    let mut known = FxHashMap::default();
    for Production { head, body, probability } in productions {
        let weight = probability.unwrap_or(if weighted { 0.0 } else { 1.0 });
        *sums[head.index()].get_or_insert(0.0) += weight;
        let index = *known.entry((head, Expr::sequence(body))).or_insert_with_key(|(_, body)| {
            spec.add_alternative(head, body.clone()).weight = weight;
            spec[head].alternatives.len() - 1
        });
        let alternative = &mut spec[head].alternatives[index];
        alternative.weight = alternative.weight.max(weight);
    }
    for (id, sum) in spec.ids().zip(sums) {
        if let Some(sum) = sum.filter(|sum: &f64| weighted && (sum - 1.0).abs() >= TOLERANCE) {
            let warning =
                Report::warning(format!("the probabilities of `{}` sum to {sum:.3}, not 1", spec[id].name));
            spec.reports.push(warning.at(spec[id].place.clone()));
        }
    }
}
