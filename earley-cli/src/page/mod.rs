//! The page of one parse: a single file, with no script and nothing to fetch.
//!
//! Its size is bounded whatever the input, and it says where it cuts. A section that meets a limit says so
//! and leaves the others standing.

mod figure;
mod forest_picture;
mod tables;
mod tree_picture;

use earley_queries::picture::{Vertex, VertexKind};
use earley_runtime::Span;
use figure::{Figure, Found, MAX_EDGES};
use rustc_hash::FxHashSet;

use crate::{
    run::{Forest, Label, Outcome, Parser, Tree, weight_text},
    text::{
        Failure, counted,
        escape::{clipped, markup, visible},
    },
};

const DEFAULT_TREES: usize = 6;
const MAX_TREES: usize = 30;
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
{style}</style>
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

/// Says what is left out.
fn cut(what: &str) -> String {
    format!("<p class=\"cut\">{}</p>", markup(what))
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

fn pictures(forest: &Forest, outcome: &Outcome, wishes: &Wishes) -> [Section; 2] {
    let text = outcome.input.text();
    // Hidden vertices count against this too.
    let vertices = forest.picture(10 * MAX_EDGES).vertices;
    let names: Vec<_> = vertices.iter().map(|vertex| format!("{} •", vertex.name)).collect();
    let figure = Figure::explore(0, text, |at| {
        let Vertex { kind, name, span, readings } = &vertices[at];
        let label = match kind {
            VertexKind::Token => Label::Token(name),
            VertexKind::Parts => Label::Rule { name: &names[at], variant: None },
            VertexKind::Nonterminal | VertexKind::Cut => Label::Rule { name, variant: None },
        };
        let readings = readings.iter().map(|reading| reading.children.clone()).collect();
        Found { label, span: *span, readings: (*kind != VertexKind::Cut).then_some(readings) }
    });
    let is_ambiguous = |vertex: &&Vertex| match &vertex.readings[..] {
        [only] => only.children.iter().any(|&child| vertices[child].kind == VertexKind::Parts),
        readings => !readings.is_empty(),
    };
    let ambiguous = vertices.iter().filter(is_ambiguous).map(|vertex| (&*vertex.name, vertex.span)).collect();
    let about = "All the trees at once, with what they share drawn once. An amber node is ambiguous: \
                 each numbered dot below it is one way to read it.";
    let shared = format!("<p>{about}</p>{}", card("", &figure, forest_picture::draw(&figure, text)));
    [
        Section { id: "trees", title: "Trees", body: trees(forest, outcome, wishes, &ambiguous) },
        Section { id: "forest", title: "Shared forest", body: Ok(shared) },
    ]
}

fn trees(
    forest: &Forest,
    outcome: &Outcome,
    wishes: &Wishes,
    ambiguous: &FxHashSet<(&str, Span)>,
) -> Result<String, Failure> {
    let text = outcome.input.text();
    let picture = |title: &str, tree: &Tree| {
        let mut figure = Figure::explore(tree.nodes.len() - 1, text, |at| {
            let node = &tree.nodes[at];
            let readings = if let Label::Token(_) = node.label {
                Vec::new()
            } else {
                vec![tree.children(node).to_vec()]
            };
            Found { label: node.label, span: node.span, readings: Some(readings) }
        });
        for node in figure.nodes.iter_mut().filter(|node| matches!(node.label, Label::Rule { .. })) {
            node.is_ambiguous = ambiguous.contains(&(node.label.name(), node.span));
        }
        card(&format!("<h3>{title}</h3>"), &figure, tree_picture::draw(&figure, text))
    };
    let mut cards = String::new();
    if wishes.best {
        let (best, log_weight) = forest.best()?;
        cards += &picture(&format!("The best, of weight {}", weight_text(log_weight)), &best);
    }
    let mut shown = 0;
    for tree in forest.trees().take(wishes.trees.unwrap_or(DEFAULT_TREES).min(MAX_TREES)) {
        shown += 1;
        cards += &picture(&format!("Parse {shown}"), &tree?);
    }
    let count = outcome.count()?;
    let note = format!("Cut: the first {shown} of {} shown.", counted(clipped(&count, 100), "parse"));
    let note = if count == shown.to_string() { String::new() } else { cut(&note) };
    Ok(format!("{note}<div class=\"cards\">{cards}</div>"))
}

fn card(heading: &str, figure: &Figure, picture: String) -> String {
    let note = if figure.is_cut() {
        cut("Cut: too large to draw whole. A dashed node has more below it.")
    } else {
        String::new()
    };
    format!("<figure class=\"card\">{heading}{note}{picture}</figure>\n")
}

fn chart(parser: &Parser, outcome: &Outcome) -> Vec<Section> {
    let text = outcome.input.text();
    let sets = |body| Section { id: "sets", title: "State sets", body };
    let chart = match parser.chart_of_start(&outcome.input, tables::MAX_TOKENS) {
        Ok(chart) => chart,
        Err(failure) => return vec![sets(Err(failure))],
    };
    let note = if chart.is_whole {
        String::new()
    } else {
        cut(&format!("Cut: only the first {} shown.", counted(chart.sets.len() - 1, "token")))
    };
    let about_sets =
        "Each item is a rule, a dot for how much of it has been read, and the set where it began.";
    let about_matrix = "Row <i>i</i>, column <i>j</i> holds the items that began at <i>i</i> and have read up to <i>j</i>. \
                        Finished ones are blue, and one that accepts the input is green.";
    let matrix = format!("<p>{about_matrix}</p>{note}{}", tables::matrix(&chart, text));
    vec![
        Section { id: "matrix", title: "Recognition matrix", body: Ok(matrix) },
        sets(Ok(format!("<p>{about_sets}</p>{note}{}", tables::state_sets(&chart, text)))),
    ]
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
