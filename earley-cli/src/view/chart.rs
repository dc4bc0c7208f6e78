//! The state sets and the recognition matrix.

use earley_queries::chart::matrix::{Column, Entry, Matrix};

use super::cut;
use crate::{
    run::{Chart, Item, Set},
    text::{
        counted,
        escape::{clipped, markup, visible},
    },
};

pub(crate) const ABOUT_SETS: &str =
    "<p>Each item is a rule, a dot for how much of it has been read, and the set where it began.</p>";
pub(crate) const ABOUT_MATRIX: &str = "<p>Row <i>i</i>, column <i>j</i> holds the items that began at <i>i</i> and \
    have read up to <i>j</i>. Finished ones are blue, and one that accepts the input is green.</p>";

const LONGEST_ITEM: usize = 120;
const LONGEST_TOKEN: usize = 20;

/// One set, with at most `most_items`.
pub(crate) fn state_set(chart: &Chart, set: &Set, text: &str, most_items: usize) -> String {
    let row = |item: &Item| {
        let shown = markup(&clipped(&chart.spell(item), LONGEST_ITEM)).replace('•', "<b>•</b>");
        let (class, origin, reason) = (class(chart, set, item).unwrap_or("open"), item.origin, item.reason);
        format!(r#"<tr class="{class}"><td>{shown}</td><td>from {origin}</td><td>{reason}</td></tr>"#)
    };
    let rows: String = set.items.iter().take(most_items).map(row).collect();
    let after = set.token(text, LONGEST_TOKEN).map(|token| format!(" after <code>{}</code>", markup(&token)));
    let more = match set.items.len().saturating_sub(most_items) {
        0 => String::new(),
        more => cut(&format!("and {}", counted(more, "more item"))),
    };
    let (class, failure) = match chart.fails_at(set) {
        true => (" failed", "<p class=\"failure\">No item of this set can take what comes next.</p>"),
        false => ("", ""),
    };
    let (position, after) = (set.position, after.unwrap_or_default());
    format!(
        "<div class=\"card set{class}\" id=\"set-{position}\"><h3>Set {position}{after}</h3>{failure}\
         <table>{rows}</table>{more}</div>\n"
    )
}

pub(crate) fn matrix(chart: &Chart, text: &str, most_in_cell: usize) -> String {
    let column = |set: &Set| {
        let entry = |item: &Item| Entry {
            text: visible(&clipped(&chart.spell_briefly(item), LONGEST_ITEM)).into_owned(),
            origin: item.origin,
            class: class(chart, set, item),
        };
        Column {
            token: set.token(text, LONGEST_TOKEN).unwrap_or_default(),
            entries: set.items.iter().map(entry).collect(),
        }
    };
    let first = chart.sets.first().map_or(0, |set| set.position);
    let matrix = Matrix { first, columns: chart.sets.iter().map(column).collect(), most_in_cell };
    // An item to a line, for the scripts that read the page.
    let matrix = matrix.to_string().replace("</div>", "</div>\n");
    format!(r#"<div class="card"><table class="matrix">{matrix}</table></div>"#)
}

fn class(chart: &Chart, set: &Set, item: &Item) -> Option<&'static str> {
    item.is_finished().then(|| if chart.accepts_by(set, item) { "accepting" } else { "finished" })
}
