//! Draws a shared forest. The tokens stand in the bottom row, and each other node above all its children.
//! An ambiguous node has a numbered dot for each of its readings, whose edges have the dot's colour.

use std::collections::BTreeMap;

use super::figure::{BOX_HEIGHT, Drawing, Figure, GAP, Shown, svg};

const ROW_HEIGHT: f64 = 62.0;
const DOT_RADIUS: f64 = 9.0;
const DOT_SPACING: f64 = 26.0;
/// As many as the style sheet has.
const COLOURS: usize = 4;
const MARGIN: f64 = 30.0;
/// How far to the side an edge may swing to pass a box, the least first.
const SWINGS: [f64; 9] = [0.0, 25.0, -25.0, 50.0, -50.0, 80.0, -80.0, 120.0, -120.0];

type Point = (f64, f64);

/// A cubic Bézier curve.
struct Curve([Point; 4]);

pub(super) fn draw(forest: &Figure, text: &str) -> Drawing {
    let rows = rows(forest);
    let xs = across(forest, &rows);
    let y = |at: usize| MARGIN + f64::from(rows[0] - rows[at]) * ROW_HEIGHT;
    let obstacles: Vec<_> =
        forest.nodes.iter().enumerate().map(|(at, node)| ((xs[at], y(at)), node.width())).collect();
    let (mut edges, mut boxes) = (String::new(), String::new());
    for (at, node) in forest.nodes.iter().enumerate() {
        boxes += &node.draw(xs[at], y(at), text);
        for (nth, children) in node.readings.iter().enumerate() {
            let (mut from, mut class) = ((xs[at], y(at) + BOX_HEIGHT / 2.0), String::new());
            if node.readings.len() > 1 {
                from.0 += (nth as f64 - (node.readings.len() - 1) as f64 / 2.0) * DOT_SPACING;
                from.1 += DOT_RADIUS - 2.0;
                class = format!("reading r{}", nth % COLOURS);
                boxes += &dot(from, nth + 1, &class);
            }
            for &child in children {
                edges +=
                    &Curve::avoiding(&obstacles, from, (xs[child], y(child) - BOX_HEIGHT / 2.0)).draw(&class);
            }
        }
    }
    let right = forest.nodes.iter().zip(&xs).map(|(node, x)| x + room(node) / 2.0).fold(0.0, f64::max);
    svg("The shared forest", right + MARGIN, 2.0 * MARGIN + f64::from(rows[0]) * ROW_HEIGHT, &edges, &boxes)
}

fn dot((x, y): Point, number: usize, class: &str) -> String {
    format!(
        r#"<g class="{class}"><circle cx="{x:.0}" cy="{y:.0}" r="{DOT_RADIUS}"/><text x="{x:.0}" y="{y:.0}">{number}</text></g>"#
    )
}

impl Curve {
    /// The straightest edge that passes behind the fewest boxes, each given by its middle and width. One
    /// that leads back up, as in a cycle, makes a loop.
    fn avoiding(boxes: &[(Point, f64)], from: Point, to: Point) -> Curve {
        let curve =
            |swing, bend| Curve([from, (from.0 + swing, from.1 + bend), (to.0 + swing, to.1 - bend), to]);
        if to.1 < from.1 {
            return curve(2.5 * MARGIN, MARGIN);
        }
        let between: Vec<_> = boxes.iter().filter(|((_, y), _)| from.1 < *y && *y < to.1).collect();
        let curves = SWINGS.map(|swing| curve(swing, (to.1 - from.1) / 4.0));
        let hits = |curve: &Curve| {
            let points = curve.points();
            let is_hit = |&&&((x, y), width): &&&(Point, f64)| {
                points.iter().any(|point| {
                    (point.0 - x).abs() < (width + GAP) / 2.0 && (point.1 - y).abs() < BOX_HEIGHT / 1.5
                })
            };
            between.iter().filter(is_hit).count() + points.iter().filter(|point| point.0 < 0.0).count()
        };
        curves.into_iter().min_by_key(hits).expect("there are several")
    }

    fn points(&self) -> [Point; 20] {
        std::array::from_fn(|nth| {
            let t = (nth as f64 + 0.5) / 20.0;
            let weights =
                [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
            self.0
                .iter()
                .zip(weights)
                .fold((0.0, 0.0), |(x, y), (point, by)| (x + point.0 * by, y + point.1 * by))
        })
    }

    fn draw(&self, class: &str) -> String {
        let [from, first, second, to] = self.0.map(|(x, y)| format!("{x:.0} {y:.0}"));
        format!(r#"<path class="{class}" d="M{from}C{first} {second} {to}"/>"#)
    }
}

/// The longest way down from each node, not counting the edges that close a cycle. The root's is the longest.
fn rows(forest: &Figure) -> Vec<u32> {
    let mut rows = vec![None; forest.nodes.len()];
    let mut seen = vec![false; forest.nodes.len()];
    let mut path = vec![0];
    while let Some(&at) = path.last() {
        seen[at] = true;
        let node = &forest.nodes[at];
        if let Some(child) = node.children().find(|&child| !seen[child]) {
            path.push(child);
        } else {
            let above = node.children().filter_map(|child| rows[child]).max().map(|row: u32| row + 1);
            rows[at] = above.or(Some(u32::from(!node.is_token())));
            path.pop();
        }
    }
    rows.into_iter().flatten().collect()
}

fn room(node: &Shown) -> f64 {
    node.width().max(node.readings.len() as f64 * DOT_SPACING) + GAP
}

/// Each node stands over the middle of the text that it covers, or as near to that as its row allows.
fn across(forest: &Figure, rows: &[u32]) -> Vec<f64> {
    let nodes = &forest.nodes;
    // Every start and end of a span gets a place, far enough from the one before for the leaves between.
    let mut places: BTreeMap<usize, f64> =
        nodes.iter().flat_map(|node| [(node.span.start, 0.0), (node.span.end, 0.0)]).collect();
    for leaf in nodes.iter().filter(|node| node.children().next().is_none()) {
        places.entry(leaf.span.end).and_modify(|width| *width = width.max(room(leaf)).max(2.5 * MARGIN));
    }
    let mut x = MARGIN;
    for place in places.values_mut() {
        x += *place;
        *place = x;
    }
    let mut xs: Vec<_> =
        nodes.iter().map(|node| (places[&node.span.start] + places[&node.span.end]) / 2.0).collect();
    let mut order: Vec<_> = (0..nodes.len()).collect();
    order.sort_by(|&a, &b| rows[a].cmp(&rows[b]).then(xs[a].total_cmp(&xs[b])));
    for row in order.chunk_by(|&a, &b| rows[a] == rows[b]) {
        let mut free = 0.0;
        for &at in row {
            xs[at] = xs[at].max(free + room(&nodes[at]) / 2.0);
            free = xs[at] + room(&nodes[at]) / 2.0;
        }
    }
    xs
}
