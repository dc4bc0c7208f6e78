//! What the workbench's page and the playground both show, as pieces of HTML that `style.css` styles.
//!
//! A piece has no script, and its size is bounded whatever the input: it says where it cuts. All text from
//! a grammar or an input is escaped. An element that stands for a stretch of the input has its byte offsets
//! in `data-start` and `data-end`.

pub(crate) mod chart;
mod figure;
mod forest_picture;
pub(crate) mod outline;
mod parting;
pub(crate) mod readings;
mod tree_picture;

use earley_runtime::Span;

use crate::text::escape::markup;

pub(crate) const STYLE: &str = include_str!("style.css");

/// Says what is left out.
pub(crate) fn cut(what: &str) -> String {
    format!("<p class=\"cut\">{}</p>", markup(what))
}

/// The attributes that tie an element to its text.
fn offsets(Span { start, end }: Span) -> String {
    format!(r#"data-start="{start}" data-end="{end}""#)
}
