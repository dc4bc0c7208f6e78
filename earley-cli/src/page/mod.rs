//! The page of one parse: a single file, with no script and nothing to fetch.
//!
//! Its size is bounded whatever the input, and it says where it cuts. A section that meets a limit says so
//! and leaves the others standing.

use crate::{
    run::{Chart, Forest, Outcome, Parser, weight_text},
    text::{
        Failure, counted,
        escape::{clipped, markup, visible},
    },
    view::{self, cut, readings::Readings},
};

const DEFAULT_TREES: usize = 6;
const MAX_TREES: usize = 30;
/// Of the outlines of all trees together.
const MAX_ROWS: usize = 4000;
/// In pixels. A laptop shows such a picture whole.
const WIDEST_PICTURE: f64 = 1300.0;
/// The tokens whose sets are shown.
const MAX_TOKENS: usize = 48;
const MAX_ITEMS_IN_SET: usize = 120;
const MAX_ITEMS_IN_CELL: usize = 30;
const LONGEST_INPUT: usize = 600;
const LONGEST_GRAMMAR: usize = 4000;

/// What the user asked of the page.
pub(crate) struct Wishes<'a> {
    /// The answer to a question. It heads the page, and the matrix comes next.
    pub(crate) answer: Option<&'a str>,
    pub(crate) trees: Option<usize>,
    pub(crate) best: bool,
}

struct Section {
    id: &'static str,
    title: &'static str,
    body: Result<String, Failure>,
}

pub(crate) fn draw(parser: &Parser, outcome: &Outcome, wishes: &Wishes) -> String {
    let mut sections = chart(parser, outcome);
    if let Ok(forest) = &outcome.forest {
        let place = usize::from(wishes.answer.is_some());
        sections.splice(place..place, pictures(forest, outcome, wishes));
    } else if wishes.answer.is_none() {
        // The sets go first, with their link to the one that failed.
        sections.reverse();
    }
    sections.push(Section { id: "grammar", title: "Grammar", body: Ok(grammar(parser)) });

    let link = |Section { id, title, .. }: &Section| format!("<a href=\"#{id}\">{title}</a>");
    let links: String = sections.iter().map(link).collect();
    let sections: String = sections.into_iter().map(Section::write).collect();
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
{views}{style}</style>
</head>
<body>
{header}
<nav>{links}</nav>
<main>
{sections}</main>
</body>
</html>
"#,
        title = markup(&format!("{} · earley", clipped(outcome.input.text().trim(), 60))),
        views = view::STYLE,
        style = include_str!("style.css"),
        header = header(parser, outcome, wishes),
    )
}

impl Section {
    fn write(self) -> String {
        let body = self.body.unwrap_or_else(|failure| cut(&format!("Cut: {}.", failure.message())));
        format!("<section id=\"{}\"><h2>{}</h2>\n{body}\n</section>\n", self.id, self.title)
    }
}

fn header(parser: &Parser, outcome: &Outcome, wishes: &Wishes) -> String {
    let (text, grammar) = (outcome.input.text().trim_end(), parser.grammar());
    let from = format!("{} in {}", grammar.name(grammar.start()), grammar.source.file_name());
    let (class, verdict, input, detail) = match &outcome.forest {
        Ok(_) => {
            let count =
                outcome.count().map_or("parses".into(), |count| counted(clipped(&count, 100), "parse"));
            let input = markup(&clipped(if text.is_empty() { "ε" } else { text }, LONGEST_INPUT));
            ("accepted", format!("Accepted, with {count}"), input, format!("From {from}."))
        }
        Err(rejection) => {
            let (line, column) = rejection.place.line_and_column();
            let (before, rest) =
                outcome.input.text().split_at(rejection.place.range.start - outcome.input.range.start);
            let (fault, after) = rest.split_at(rejection.place.range.len().min(rest.len()));
            let start = before.char_indices().nth_back(LONGEST_INPUT / 2).map_or(0, |(at, _)| at);
            let before = format!("{}{}", if start > 0 { "…" } else { "" }, &before[start..]);
            let [fault, after] =
                [fault, after.trim_end()].map(|text| markup(&clipped(text, LONGEST_INPUT / 4)));
            let detail = format!("From {from}. At line {line}, column {column}: {}.", rejection.message);
            ("rejected", "Rejected".into(), format!("{}<mark>{fault}</mark>{after}", markup(&before)), detail)
        }
    };
    let size = if text.len() > 120 || text.contains('\n') { "input long" } else { "input" };
    let [verdict, detail] =
        [wishes.answer.unwrap_or(&verdict), &detail].map(|text| markup(&clipped(text, LONGEST_INPUT)));
    format!(
        r#"<header class="{class}"><h1>{verdict}</h1><div class="{size}">{input}</div><p>{detail}</p></header>"#
    )
}

fn pictures(forest: &Forest, outcome: &Outcome, wishes: &Wishes) -> Vec<Section> {
    let readings = Readings::new(forest, outcome.input.text(), WIDEST_PICTURE);
    let failed = |failure| vec![Section { id: "trees", title: "Trees", body: Err(failure) }];
    let mut sections = trees(forest, &readings, wishes).unwrap_or_else(failed);
    sections.push(Section { id: "forest", title: "Shared forest", body: Ok(readings.forest()) });
    sections
}

/// The trees and, where they are too large to compare at a glance, the places where they part.
fn trees(forest: &Forest, readings: &Readings, wishes: &Wishes) -> Result<Vec<Section>, Failure> {
    let wanted = wishes.trees.unwrap_or(DEFAULT_TREES).min(MAX_TREES);
    let trees = forest.trees().take(wanted).collect::<Result<Vec<_>, _>>()?;
    let most_rows = MAX_ROWS / (trees.len() + usize::from(wishes.best)).max(1);
    let mut cards = String::new();
    if wishes.best {
        let (best, log_weight) = forest.best()?;
        cards +=
            &readings.tree(&format!("The best, of weight {}", weight_text(log_weight)), &best, most_rows);
    }
    for (number, tree) in (1..).zip(&trees) {
        cards += &readings.tree(&format!("Parse {number}"), tree, most_rows);
    }
    let (shown, count) = (trees.len(), forest.count()?);
    let note = format!("Cut: the first {shown} of {} shown.", counted(clipped(&count, 100), "parse"));
    let note = if count == shown.to_string() { String::new() } else { cut(&note) };

    let mut sections = Vec::new();
    if shown > 1 && !trees.iter().all(|tree| readings.fits(tree)) {
        let body = Ok(readings.partings(&trees, 1));
        sections.push(Section { id: "partings", title: "Where the trees part", body });
    }
    let body = Ok(format!("{note}<div class=\"cards\">{cards}</div>"));
    sections.push(Section { id: "trees", title: "Trees", body });
    Ok(sections)
}

fn chart(parser: &Parser, outcome: &Outcome) -> Vec<Section> {
    let text = outcome.input.text();
    let sets = |body| Section { id: "sets", title: "State sets", body };
    let (chart, note) = match shown_sets(parser, outcome) {
        Ok(shown) => shown,
        Err(failure) => return vec![sets(Err(failure))],
    };
    let matrix = view::chart::matrix(&chart, text, MAX_ITEMS_IN_CELL);
    let matrix = format!("{}{note}{matrix}", view::chart::ABOUT_MATRIX);
    let card = |set| view::chart::state_set(&chart, set, text, MAX_ITEMS_IN_SET);
    let cards: String = chart.sets.iter().map(card).collect();
    let failed = chart.sets.last().filter(|set| chart.fails_at(set)).map(|set| set.position);
    let link = failed.map(|set| format!("<a href=\"#set-{set}\">Set {set} is the one that failed.</a>"));
    let (about, link) = (view::chart::ABOUT_SETS, link.unwrap_or_default());
    vec![
        Section { id: "matrix", title: "Recognition matrix", body: Ok(matrix) },
        sets(Ok(format!("{about}{note}{link}<div class=\"cards\">{cards}</div>"))),
    ]
}

/// The sets that lead up to the error, or else the first ones, and a note on what is left out.
fn shown_sets<'p>(parser: &Parser<'p>, outcome: &Outcome) -> Result<(Chart<'p>, String), Failure> {
    let mut obstacle = String::new();
    if outcome.forest.is_err() {
        match parser.chart_of_end(&outcome.input, MAX_TOKENS) {
            Ok(chart) if chart.is_whole() => return Ok((chart, String::new())),
            Ok(chart) => {
                return Ok((
                    chart,
                    cut(&format!("Cut: only the last {MAX_TOKENS} tokens before the error.")),
                ));
            }
            Err(failure) => obstacle = format!(" The chart up to the error {}.", failure.message()),
        }
    }
    let chart = parser.chart_of_start(&outcome.input, MAX_TOKENS)?;
    let note = format!("Cut: only the first {} shown.{obstacle}", counted(chart.sets.len() - 1, "token"));
    let note = if chart.is_whole() { String::new() } else { cut(&note) };
    Ok((chart, note))
}

fn grammar(parser: &Parser) -> String {
    let source = &parser.grammar().source;
    let text = source.text.trim();
    let shown = clipped(text, LONGEST_GRAMMAR);
    let note = if shown == text {
        String::new()
    } else {
        cut(&format!("Cut: only the start of {}.", visible(&source.file_name())))
    };
    format!("{note}<pre class=\"card\">{}</pre>", markup(&shown))
}
