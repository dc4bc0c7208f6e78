//! The state sets, and the recognition matrix, whose cell (i, j) holds the items of set j that began at i.

use super::cut;
use crate::{
    run::{Chart, Item, Set},
    text::{
        counted,
        escape::{clipped, markup, quoted},
    },
};

/// The tokens whose sets are shown.
pub(super) const MAX_TOKENS: usize = 48;
const MAX_ITEMS_IN_SET: usize = 120;
const MAX_ITEMS_IN_CELL: usize = 30;
const LONGEST_ITEM: usize = 120;

pub(super) fn state_sets(chart: &Chart, text: &str) -> String {
    let card = |(position, set): (usize, &Set)| {
        let row = |item: &Item| {
            let shown = markup(&clipped(&chart.spell(item), LONGEST_ITEM)).replace('•', "<b>•</b>");
            let (class, origin, reason) = (class(chart, item, position), item.origin, item.reason);
            format!(r#"<tr class="{class}"><td>{shown}</td><td>{origin}</td><td>{reason}</td></tr>"#)
        };
        let rows: String = set.items.iter().take(MAX_ITEMS_IN_SET).map(row).collect();
        let after = token(set, text).map(|token| format!(" after <code>{token}</code>")).unwrap_or_default();
        let more = more(set.items.len(), MAX_ITEMS_IN_SET);
        format!("<div class=\"card set\"><h3>Set {position}{after}</h3><table>{rows}</table>{more}</div>\n")
    };
    format!("<div class=\"cards\">{}</div>", chart.sets.iter().enumerate().map(card).collect::<String>())
}

pub(super) fn matrix(chart: &Chart, text: &str) -> String {
    let sets = || chart.sets.iter().enumerate();
    let heading = |(position, set)| {
        let token = token(set, text).map(|token| format!(" <code>{token}</code>"));
        format!(r#"<th scope="col">{position}{}</th>"#, token.unwrap_or_default())
    };
    let row = |origin| {
        let cells: String = sets().map(|(position, set)| cell(chart, set, origin, position)).collect();
        format!("<tr><th scope=\"row\">{origin}</th>{cells}</tr>\n")
    };
    let (headings, rows): (String, String) =
        (sets().map(heading).collect(), (0..chart.sets.len()).map(row).collect());
    format!(
        r#"<div class="card"><table class="matrix"><thead><tr><th></th>{headings}</tr></thead><tbody>{rows}</tbody></table></div>"#
    )
}

fn cell(chart: &Chart, set: &Set, origin: usize, position: usize) -> String {
    if position < origin {
        return r#"<td class="void"></td>"#.into();
    }
    let items = || set.items.iter().filter(|item| item.origin == origin);
    let line = |item| {
        let shown = markup(&clipped(&chart.spell_briefly(item), LONGEST_ITEM));
        format!("<div class=\"{}\">{shown}</div>\n", class(chart, item, position))
    };
    let lines: String = items().take(MAX_ITEMS_IN_CELL).map(line).collect();
    format!(r#"<td id="cell-{origin}-{position}">{lines}{}</td>"#, more(items().count(), MAX_ITEMS_IN_CELL))
}

fn class(chart: &Chart, item: &Item, position: usize) -> &'static str {
    match item.is_finished() {
        true if chart.accepts_by(item, position) => "accepting",
        true => "finished",
        false => "open",
    }
}

fn token(set: &Set, text: &str) -> Option<String> {
    set.token.map(|span| markup(&quoted(&clipped(&text[span.start..span.end], 20))))
}

fn more(count: usize, shown: usize) -> String {
    if count > shown { cut(&format!("and {}", counted(count - shown, "more item"))) } else { String::new() }
}
