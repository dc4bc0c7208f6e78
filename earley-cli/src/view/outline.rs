//! A tree as an outline. It grows downwards, so it shows a tree that is too wide for a picture.

use earley_runtime::Span;
use serde::Serialize;

use super::{cut, offsets};
use crate::{
    run::{Label, Node, Tree},
    text::escape::{clipped, markup, quoted, visible},
};

/// The HTML leaves out what lies deeper.
const MAX_DEPTH: usize = 40;
const LONGEST_EXCERPT: usize = 40;

/// A node, with the chain of only children below it. The rows of a tree are in preorder.
#[derive(Debug, Serialize)]
pub struct Row {
    depth: usize,
    /// The rules of the chain, the outermost first.
    rules: Vec<String>,
    /// The token that ends the chain, if one does.
    token: Option<String>,
    start: usize,
    end: usize,
    mark: Option<Mark>,
}

/// What sets a row apart.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
enum Mark {
    Ambiguous,
    /// Recovery inserted the token, or covered text with it.
    Repaired,
}

/// The rows of the subtree at `root`.
pub(crate) fn rows(tree: &Tree, root: usize, text: &str, is_ambiguous: impl Fn(&Node) -> bool) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut ahead = vec![(root, 0)];
    while let Some((top, depth)) = ahead.pop() {
        let Span { start, end } = tree.nodes[top].span;
        let mut row = Row { depth, rules: Vec::new(), token: None, start, end, mark: None };
        let mut node = &tree.nodes[top];
        loop {
            let caption = node.label.caption(&text[node.span.start..node.span.end]);
            if let Label::Token(_) = node.label {
                row.token = Some(visible(&caption).into_owned());
                row.mark = row.mark.or(node.is_repair().then_some(Mark::Repaired));
                break;
            }
            row.rules.push(visible(&caption).into_owned());
            row.mark = row.mark.or(is_ambiguous(node).then_some(Mark::Ambiguous));
            match tree.children(node) {
                [only] => node = &tree.nodes[*only],
                children => {
                    ahead.extend(children.iter().rev().map(|&child| (child, depth + 1)));
                    break;
                }
            }
        }
        rows.push(row);
    }
    rows
}

/// At most `most` of the rows, which fold with no script.
pub(super) fn html(rows: &[Row], text: &str, most: usize) -> String {
    let shown: Vec<_> = rows.iter().filter(|row| row.depth <= MAX_DEPTH).take(most).collect();
    let mut html = String::new();
    for (at, row) in shown.iter().enumerate() {
        let next_depth = shown.get(at + 1).map_or(0, |next| next.depth);
        if next_depth > row.depth {
            html += &format!("<details open>{}", row.html("summary", text));
        } else {
            html += &row.html("div", text);
            html += &"</details>".repeat(row.depth - next_depth);
        }
    }
    let note = match rows.len() - shown.len() {
        0 => String::new(),
        _ => cut(&format!("Cut: {} of {} rows shown.", shown.len(), rows.len())),
    };
    format!("{note}<div class=\"outline\">{html}</div>")
}

impl Row {
    fn html(&self, tag: &str, text: &str) -> String {
        let class = match self.mark {
            Some(Mark::Ambiguous) => "row ambiguous",
            Some(Mark::Repaired) => "row repaired",
            None => "row",
        };
        let rest = match &self.token {
            Some(token) => format!("<span class=\"token\">{}</span>", markup(token)),
            None => {
                let excerpt = quoted(&clipped(&text[self.start..self.end], LONGEST_EXCERPT));
                format!("<span class=\"excerpt\">{}</span>", markup(&excerpt))
            }
        };
        let (offsets, rules) = (offsets(Span::new(self.start, self.end)), markup(&self.rules.join(" › ")));
        format!("<{tag} class=\"{class}\" {offsets}><span class=\"rules\">{rules}</span>{rest}</{tag}>\n")
    }
}
