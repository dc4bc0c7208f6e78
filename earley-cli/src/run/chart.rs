//! The textbook state sets, with the items of the user's rules only.

use std::ops::Range;

use earley_grammar::cfg::{Cfg, Matcher, Rule, Symbol};
use earley_queries::{
    chart::fill,
    chart::{self, Step},
};
use earley_runtime::Span;

use super::{
    Parser, rejection,
    runnable::{Added, Runnable},
};
use crate::{
    formats::Format,
    text::{
        Failure, Place,
        escape::{clipped, quoted},
    },
};

/// Bytes of a long input that are tried first, and at most, to find the sets of its first tokens.
const FIRST_TRY: usize = 64;
const LAST_TRY: usize = 1 << 16;

/// Some consecutive sets of one input.
pub(crate) struct Chart<'p> {
    pub(crate) sets: Vec<Set<'p>>,
    /// The position of the input's last set, if that is known.
    last: Option<usize>,
    is_accepted: bool,
    cfg: &'p Cfg,
    format: Format,
}

pub(crate) struct Set<'p> {
    /// How many tokens were read before it.
    pub(crate) position: usize,
    /// The token that led to it. The first set has none.
    token: Option<Span>,
    /// The name of that token, if it has no text.
    name: Option<String>,
    pub(crate) items: Vec<Item<'p>>,
}

pub(crate) struct Item<'p> {
    rule: &'p Rule,
    pub(crate) dot: usize,
    pub(crate) origin: usize,
    /// The step that first made it.
    pub(crate) reason: &'static str,
}

impl<'p> Parser<'p> {
    pub(crate) fn chart(&self, input: &Place) -> Result<Chart<'p>, Failure> {
        self.chart_of_end(input, usize::MAX)
    }

    /// The sets in the terms of the tables, for a caller that takes several windows from them.
    pub(crate) fn filled(&self, input: &Place) -> Result<chart::Chart, Failure> {
        let filled = self.call(input.text(), |engine, start, tokens| fill(engine, start, tokens))?;
        filled.map_err(|error| rejection::limit(&error, input))
    }

    /// The sets at these `positions` of what this parser has [`filled`](Parser::filled).
    pub(crate) fn window(&self, filled: &chart::Chart, positions: Range<usize>) -> Chart<'p> {
        let runnable = &self.program.runnable;
        let sets = (positions.start..).zip(&filled.sets()[positions]).map(|(position, set)| Set {
            position,
            token: (position > 0).then_some(set.span),
            name: (set.span.start == set.span.end).then(|| set.token.clone()),
            items: set.items.iter().filter_map(|item| Item::new(item, runnable)).collect(),
        });
        Chart {
            sets: sets.collect(),
            last: Some(filled.sets().len() - 1),
            is_accepted: filled.accepted(),
            cfg: &runnable.cfg,
            format: self.grammar().format,
        }
    }

    /// The sets of the last `tokens` that can be read.
    pub(crate) fn chart_of_end(&self, input: &Place, tokens: usize) -> Result<Chart<'p>, Failure> {
        let filled = self.filled(input)?;
        let count = filled.sets().len();
        Ok(self.window(&filled, (count - 1).saturating_sub(tokens)..count))
    }

    /// The sets of the first `tokens`, for little more than their own cost.
    pub(crate) fn chart_of_start(&self, input: &Place, tokens: usize) -> Result<Chart<'p>, Failure> {
        let mut length = FIRST_TRY;
        loop {
            let mut chart = self.chart(&input.part(0..length.min(input.range.len())))?;
            let is_cut = length < input.range.len();
            // The last set of a text that is cut may be that of half a token.
            let sound = (chart.sets.len() - usize::from(is_cut)).max(1);
            if !is_cut || sound > tokens || length == LAST_TRY {
                chart.last = chart.last.filter(|_| !is_cut);
                chart.sets.truncate(sound.min(tokens + 1));
                return Ok(chart);
            }
            length *= 2;
        }
    }
}

impl Set<'_> {
    /// The token that led to it, in at most `longest` characters of the input's `text`.
    pub(crate) fn token(&self, text: &str, longest: usize) -> Option<String> {
        let spelling = |span: Span| quoted(&clipped(&text[span.start..span.end], longest));
        self.token.map(|span| self.name.clone().unwrap_or_else(|| spelling(span)))
    }
}

impl<'p> Item<'p> {
    /// To the user, an added class is a terminal: it has no items, and the dot passes it by a scan.
    fn new(item: &chart::Item, runnable: &'p Runnable) -> Option<Item<'p>> {
        let (rule, dot) = (&runnable.cfg.rules[item.rule as usize], item.dot as usize);
        let is_class = |id| runnable.added(id) == Some(Added::Class);
        let reason = match (item.step, &rule.body[..dot]) {
            (Step::Start, _) => "start",
            (Step::Predict { .. }, _) => "predict",
            (Step::Scan { .. }, _) => "scan",
            (Step::Complete { .. }, [.., Symbol::Nonterminal(passed)]) if is_class(*passed) => "scan",
            (Step::Complete { .. }, _) => "complete",
        };
        (!is_class(rule.head)).then_some(Item { rule, dot, origin: item.origin as usize, reason })
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.dot == self.rule.body.len()
    }
}

impl Chart<'_> {
    pub(crate) fn head(&self, item: &Item) -> &str {
        self.name(Symbol::Nonterminal(item.rule.head))
    }

    pub(crate) fn parts(&self, item: &Item) -> impl Iterator<Item = &str> {
        item.rule.body.iter().map(|&part| self.name(part))
    }

    /// `S → S "+" • M`.
    pub(crate) fn spell(&self, item: &Item) -> String {
        let mut words: Vec<_> = self.parts(item).collect();
        words.insert(item.dot, "•");
        format!("{} → {}", self.head(item), words.join(" "))
    }

    /// For Jerly's format, in its own notation: `S->S+.A`.
    pub(crate) fn spell_briefly(&self, item: &Item) -> String {
        if self.format != Format::Jerly {
            return self.spell(item);
        }
        let letter = |&part: &Symbol| match part {
            Symbol::Terminal(id) => match &self.cfg.terminals[id.index()].matcher {
                Matcher::Literal { text, .. } => text,
                _ => self.name(part),
            },
            _ => self.name(part),
        };
        let mut letters: Vec<_> = item.rule.body.iter().map(letter).collect();
        letters.insert(item.dot, ".");
        format!("{}->{}", self.head(item), letters.concat())
    }

    /// Whether it has every set of the input.
    pub(crate) fn is_whole(&self) -> bool {
        self.last.is_some_and(|last| last + 1 == self.sets.len())
    }

    /// Whether the input is rejected because no item of this set can go on.
    pub(crate) fn fails_at(&self, set: &Set) -> bool {
        !self.is_accepted && self.last == Some(set.position)
    }

    /// Whether this item shows that the whole input is a sentence.
    pub(crate) fn accepts_by(&self, set: &Set, item: &Item) -> bool {
        let spans_all = item.origin == 0 && self.last == Some(set.position);
        self.is_accepted && spans_all && item.is_finished() && item.rule.head == self.cfg.entries[0]
    }

    fn name(&self, symbol: Symbol) -> &str {
        match symbol {
            Symbol::Terminal(id) => &self.cfg.terminals[id.index()].name,
            Symbol::Nonterminal(id) => &self.cfg.nonterminals[id.index()].name,
            Symbol::Error => "error",
        }
    }
}
