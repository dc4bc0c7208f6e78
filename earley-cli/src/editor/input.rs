//! What an editor shows of an input. Messages call its source `input`.

use std::{cmp::Reverse, ops::Range, sync::Arc};

use earley_grammar::cfg::Choice;
use earley_queries::chart::{Chart, Set};
use earley_runtime::Span;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{Message, Row};
use crate::{
    run::{Forest, Node, Parser, Rejection},
    text::{Failure, Place, Source},
    view::{self, outline, readings},
};

/// The trees that are compared at once.
const TREES_IN_PAGE: usize = 12;
const MAX_ROWS: usize = 300;
const SETS_IN_MATRIX: usize = 10;
const MAX_ITEMS_IN_SET: usize = 500;
const MAX_ITEMS_IN_CELL: usize = 6;

/// What became of an input.
#[derive(Debug, Default, Serialize)]
pub struct Parsed {
    /// The number of parses: digits, or `infinite`.
    count: String,
    /// The outline of the tree that was asked for, or else of the cheapest repair, if there is one.
    rows: Vec<Row>,
    /// The outermost stretches of text with several readings that the grammar does not settle.
    unsettled: Vec<Range<usize>>,
    errors: Vec<Message>,
}

/// Some trees of an input, side by side.
#[derive(Debug, Default, Serialize)]
pub struct Readings {
    /// As in [`Parsed`].
    count: String,
    /// How many trees it shows.
    shown: usize,
    /// The first tree of the page before, and of the page after.
    previous: Option<usize>,
    next: Option<usize>,
    html: String,
}

/// The textbook chart of an input, which is filled once and then shown step by step.
#[derive(Debug)]
pub struct StateSets {
    input: Place,
    filled: Chart,
}

/// One set of a chart, and the recognition matrix up to it.
#[derive(Debug, Serialize)]
pub struct ChartStep {
    position: usize,
    /// The tokens that were read. Set `n` follows the first `n` of them.
    tokens: Vec<Token>,
    html: String,
}

#[derive(Debug, Serialize)]
struct Token {
    caption: String,
    start: usize,
    end: usize,
}

/// A token that can come next.
#[derive(Debug, Serialize)]
pub struct Completion {
    name: String,
    /// The text to type, if it is a literal.
    literal: Option<String>,
    /// Where it would begin, which is before the cursor if some of it is typed already.
    start: usize,
}

fn input(text: &str) -> Place {
    Place::whole(&Arc::new(Source::new("input", text)))
}

impl Parser<'_> {
    /// Parses a text, and outlines the tree with this index. A rejected text gets every error.
    pub fn outline(&self, text: &str, nth: usize) -> Result<Parsed, Failure> {
        let outcome = self.parse(&input(text))?;
        let forest = match &outcome.forest {
            Ok(forest) => forest,
            Err(rejection) => return Ok(self.repaired(&outcome.input, rejection)),
        };
        let count = forest.count()?;
        let readings = (count != "1").then(|| readings::Readings::new(forest, text, 0.0));
        let pieces = self.unsettled(readings.iter().flat_map(readings::Readings::pieces));
        let is_unsettled = |node: &Node| pieces.contains(&(node.label.name(), node.span));
        let tree = forest.trees().nth(nth).transpose()?;
        let rows = tree.map(|tree| outline::rows(&tree, tree.root(), text, is_unsettled)).unwrap_or_default();
        let unsettled = outermost(pieces.iter().map(|&(_, span)| span).collect());
        Ok(Parsed { count, rows, unsettled, errors: Vec::new() })
    }

    /// Draws the trees from the `first` on, in pictures of at most `width` pixels. A rejected text has none.
    pub fn readings(&self, text: &str, first: usize, width: u32) -> Result<Readings, Failure> {
        match &self.parse(&input(text))?.forest {
            Ok(forest) => page_of_readings(forest, text, first, width),
            Err(_) => Ok(Readings { count: "0".into(), ..Readings::default() }),
        }
    }

    /// The tokens that can come after `prefix`, or that its last characters can become.
    pub fn completions(&self, prefix: &str) -> Result<Vec<Completion>, Failure> {
        let completions = self.expected(&input(prefix))?.into_iter().map(|expected| Completion {
            name: expected.name.into(),
            literal: expected.literal.map(String::from),
            start: expected.start,
        });
        Ok(completions.collect())
    }

    /// Fills the chart of a text, up to its first impossible token.
    pub fn state_sets(&self, text: &str) -> Result<StateSets, Failure> {
        let input = input(text);
        Ok(StateSets { filled: self.filled(&input)?, input })
    }

    /// The set at `position` among those that this parser has filled. The last stands for any later one.
    pub fn chart_step(&self, sets: &StateSets, position: usize) -> ChartStep {
        let (all, text) = (sets.filled.sets(), sets.text());
        let position = position.min(all.len() - 1);
        let chart = self.window(&sets.filled, (position + 1).saturating_sub(SETS_IN_MATRIX)..position + 1);
        let set = view::chart::state_set(&chart, &chart.sets[chart.sets.len() - 1], text, MAX_ITEMS_IN_SET);
        let matrix = view::chart::matrix(&chart, text, MAX_ITEMS_IN_CELL);
        let html = section("sets", "State set", &(set + view::chart::ABOUT_SETS))
            + &section("matrix", "Recognition matrix", &(matrix + view::chart::ABOUT_MATRIX));
        let token =
            |set: &Set| Token { caption: set.token.clone(), start: set.span.start, end: set.span.end };
        ChartStep { position, tokens: all[1..].iter().map(token).collect(), html }
    }

    /// If recovery meets a limit, the first error still stands, and the limit follows it.
    fn repaired(&self, input: &Place, first: &Rejection) -> Parsed {
        let message = |rejection: &Rejection| Message::from(&rejection.report(self.program()));
        let (rows, errors) = match self.recover(input) {
            Ok((tree, rejections)) => (
                tree.map(|tree| outline::rows(&tree, tree.root(), input.text(), |_| false))
                    .unwrap_or_default(),
                rejections.iter().map(message).collect(),
            ),
            Err(failure) => (Vec::new(), std::iter::once(message(first)).chain(failure.messages()).collect()),
        };
        Parsed { count: "0".into(), rows, errors, ..Parsed::default() }
    }

    /// Those of the ambiguous pieces that neither `#[ordered]` nor `#[merge]` settles.
    fn unsettled<'a>(&self, pieces: impl Iterator<Item = (&'a str, Span)>) -> FxHashSet<(&'a str, Span)> {
        let nonterminals = self.grammar().cfg().nonterminals.iter();
        let open: FxHashSet<_> =
            nonterminals.filter(|it| it.choice == Choice::Unsettled).map(|it| &*it.name).collect();
        pieces.filter(|(name, _)| open.contains(name)).collect()
    }
}

impl StateSets {
    /// The text that they were filled for.
    pub fn text(&self) -> &str {
        self.input.text()
    }

    /// The position of the last set whose tokens all end by this offset.
    pub fn position_at(&self, offset: usize) -> usize {
        self.filled.sets()[1..].partition_point(|set| set.span.end <= offset)
    }
}

fn page_of_readings(forest: &Forest, text: &str, first: usize, width: u32) -> Result<Readings, Failure> {
    let readings = readings::Readings::new(forest, text, width.into());
    let mut trees = forest.trees().skip(first).take(TREES_IN_PAGE + 1).collect::<Result<Vec<_>, _>>()?;
    let next = (trees.len() > TREES_IN_PAGE).then_some(first + TREES_IN_PAGE);
    trees.truncate(TREES_IN_PAGE);
    let mut html = match &trees[..] {
        [] => String::new(),
        [only] => readings.tree(&format!("Parse {}", first + 1), only, MAX_ROWS),
        trees => readings.partings(trees, first + 1),
    };
    if readings.pieces().next().is_some() {
        html += &section("forest", "Shared forest", &readings.forest());
    }
    let previous = first.checked_sub(TREES_IN_PAGE);
    Ok(Readings { count: forest.count()?, shown: trees.len(), previous, next, html })
}

fn section(id: &str, title: &str, body: &str) -> String {
    format!("<section id=\"{id}\"><h2>{title}</h2>{body}</section>")
}

/// Those of the spans that lie within no other, in the order of the text.
fn outermost(mut spans: Vec<Span>) -> Vec<Range<usize>> {
    spans.sort_unstable_by_key(|span| (span.start, Reverse(span.end)));
    spans.dedup_by(|later, earlier| later.end <= earlier.end);
    spans.into_iter().map(Range::from).collect()
}
