//! Draws a tree. Each subtree has a column to itself, and the tokens stand in one row, where they read as
//! the input.

use super::figure::{BOX_HEIGHT, Drawing, Figure, GAP, svg};

const ROW_HEIGHT: f64 = 52.0;

pub(super) fn draw(tree: &Figure, text: &str) -> Drawing {
    let (xs, width) = across(tree);
    let mut rows = vec![0; tree.nodes.len()];
    for (parent, node) in tree.nodes.iter().enumerate() {
        node.children().for_each(|child| rows[child] = rows[parent] + 1);
    }
    let last_row = rows.iter().copied().max().unwrap_or(0);
    let y = |row: u32| GAP + BOX_HEIGHT / 2.0 + f64::from(row) * ROW_HEIGHT;
    let middle = |at: usize| y(if tree.nodes[at].is_token() { last_row } else { rows[at] });

    let (mut edges, mut boxes) = (String::new(), String::new());
    for (at, node) in tree.nodes.iter().enumerate() {
        boxes += &node.draw(xs[at], middle(at), text);
        for child in node.children() {
            let [from, bend, to] =
                [middle(at) + BOX_HEIGHT / 2.0, y(rows[child]) - BOX_HEIGHT / 2.0, middle(child)];
            edges += &format!(r#"<path d="M{:.0} {from:.0}L{:.0} {bend:.0}V{to:.0}"/>"#, xs[at], xs[child]);
        }
    }
    svg("A parse tree", width, y(last_row) + BOX_HEIGHT / 2.0 + GAP, &edges, &boxes)
}

/// The middle of each node, and the width of the whole.
fn across(tree: &Figure) -> (Vec<f64>, f64) {
    let count = tree.nodes.len();
    let (mut columns, mut below) = (vec![0.0; count], vec![0.0; count]);
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        below[at] = node.children().map(|child| columns[child]).sum();
        columns[at] = f64::max(below[at], node.width() + GAP);
    }
    let mut lefts = vec![0.0; count];
    for (at, node) in tree.nodes.iter().enumerate() {
        let mut left = lefts[at] + (columns[at] - below[at]) / 2.0;
        for child in node.children() {
            lefts[child] = left;
            left += columns[child];
        }
    }
    let mut xs = vec![0.0; count];
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        let ends = node.children().next().zip(node.children().last());
        let wish = ends.map_or(lefts[at] + columns[at] / 2.0, |(first, last)| (xs[first] + xs[last]) / 2.0);
        let half = (node.width() + GAP) / 2.0;
        xs[at] = wish.max(lefts[at] + half).min(lefts[at] + columns[at] - half);
    }
    (xs, columns[0])
}
