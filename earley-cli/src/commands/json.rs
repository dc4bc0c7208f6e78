//! What `earley parse --json` prints: one object, on one line.
//!
//! A tree is written as it is walked, since a `Value` as deep as the input could not even be dropped.

use serde_json::{Value, json};

use super::args::Show;
use crate::{
    run::{Chart, Forest, Label, Outcome, Parser, Rejection, Tree, Visit},
    text::{Failure, LineCounter, Place, escape::visible_json},
};

/// Every reader of JSON keeps the whole numbers up to this exact.
const MAX_EXACT: u64 = 1 << 53;

/// The fields of an object, each already written.
type Fields = Vec<(&'static str, String)>;

pub(super) fn string(text: &str) -> String {
    visible_json(&json!(text).to_string())
}

pub(super) fn failure(failure: &Failure) -> String {
    object(vec![("failure", string(failure.message()))])
}

pub(super) fn outcome(show: &Show, parser: &Parser, outcome: &Outcome) -> Result<String, Failure> {
    let (input, count) = (&outcome.input, outcome.count()?);
    let is_exact = count.parse::<u64>().is_ok_and(|count| count <= MAX_EXACT);
    let mut fields = vec![
        ("accepted", outcome.forest.is_ok().to_string()),
        ("count", if is_exact { count } else { string(&count) }),
    ];
    match &outcome.forest {
        Ok(forest) => fields.extend(accepted(show, parser, forest, input)?),
        Err(_) if show.recover => {
            let (repair, rejections) = parser.recover(input)?;
            fields.extend(rejected(&rejections));
            fields.push(("repair", repair.map_or("null".into(), |repair| tree(&repair, input))));
        }
        Err(rejection) => fields.extend(rejected(std::slice::from_ref(rejection))),
    }
    if show.fragments {
        let fragments = parser.fragments(input)?.into_iter().map(|(name, span)| {
            let place = input.part(span);
            json!({ "rule": name, "text": place.text(), "start": place.range.start, "end": place.range.end })
        });
        fields.push(("fragments", list(fragments)));
    }
    if show.chart {
        fields.push(("chart", chart(&parser.chart(input)?)));
    }
    Ok(visible_json(&object(fields)))
}

fn accepted(show: &Show, parser: &Parser, forest: &Forest, input: &Place) -> Result<Fields, Failure> {
    let (mut trees, mut size) = (Vec::new(), 0);
    for found in forest.trees().take(show.trees()) {
        let written = tree(&found?, input);
        size += written.len();
        if size > parser.limits().memory {
            return Err(parser.out_of_memory("the list of trees"));
        }
        trees.push(written);
    }
    let mut fields = vec![("trees", list(trees)), ("errors", "[]".into())];
    if show.best {
        let (best, log_weight) = forest.best()?;
        let weights = [("weight", log_weight.exp()), ("log_weight", log_weight)];
        let weights = weights.map(|(key, weight)| (key, json!(weight).to_string()));
        fields.push(("best", object([&weights[..], &[("tree", tree(&best, input))]].concat())));
    }
    Ok(fields)
}

fn rejected(rejections: &[Rejection]) -> Fields {
    let mut lines = LineCounter::default();
    let errors = rejections.iter().map(|Rejection { place, message, expected, notes, help }| {
        let ((line, column), range) = (lines.locate(place), &place.range);
        let mut error = json!({
            "message": message, "expected": expected,
            "line": line, "column": column, "start": range.start, "end": range.end,
        });
        if !notes.is_empty() {
            let note = |(place, note): &(Place, String)| {
                json!({ "message": note, "start": place.range.start, "end": place.range.end })
            };
            error["notes"] = notes.iter().map(note).collect();
        }
        if let Some(help) = help {
            error["help"] = json!(help);
        }
        error
    });
    vec![("trees", "[]".into()), ("errors", list(errors))]
}

fn tree(tree: &Tree, input: &Place) -> String {
    let mut written = String::new();
    for visit in tree.walk() {
        match visit {
            Visit::Enter { node, is_first, .. } => {
                let place = input.part(node.span);
                let span = format!(r#""start":{},"end":{}"#, place.range.start, place.range.end);
                written += if is_first { "{" } else { ",{" };
                written += &match node.label {
                    Label::Token(name) => {
                        format!(r#""token":{},"text":{},{span}"#, json!(name), json!(place.text()))
                    }
                    Label::Rule { name, variant } => {
                        let variant = variant.map(|name| format!(r#""variant":{},"#, json!(name)));
                        format!(
                            r#""rule":{},{}{span},"children":["#,
                            json!(name),
                            variant.unwrap_or_default()
                        )
                    }
                };
            }
            Visit::Leave(node) => written += if let Label::Token(_) = node.label { "}" } else { "]}" },
        }
    }
    written
}

fn chart(chart: &Chart) -> String {
    let item = |item| -> Value {
        json!({
            "item": chart.spell(item), "rule": chart.head(item), "parts": chart.parts(item).collect::<Vec<_>>(),
            "dot": item.dot, "origin": item.origin, "reason": item.reason,
        })
    };
    list(chart.sets.iter().map(|set| list(set.items.iter().map(item))))
}

fn list(values: impl IntoIterator<Item = impl ToString>) -> String {
    format!("[{}]", values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(","))
}

fn object(fields: Fields) -> String {
    let fields: Vec<_> = fields.into_iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
    format!("{{{}}}", fields.join(","))
}
