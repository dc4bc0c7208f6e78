//! The readings of an accepted text: its trees, the places where they part, and the forest that they share.
//!
//! No picture is wider than its caller allows, so its root is in sight. A wider tree becomes an outline.

use earley_queries::picture::{Vertex, VertexKind};
use earley_runtime::Span;
use rustc_hash::FxHashSet;

use super::{
    cut,
    figure::{Drawing, Figure, Found, MAX_EDGES},
    forest_picture, offsets, outline,
    parting::{Comparison, Way},
    tree_picture,
};
use crate::{
    run::{Forest, Label, Node, Tree},
    text::{
        counted,
        escape::{clipped, markup, quoted},
    },
};

/// The vertices and edges of a forest that are searched for ambiguity, the nearest to the root first.
const MAX_SEARCHED: usize = 200_000;
const MAX_PLACES: usize = 8;
/// Of the outline of one way to read a place.
const MAX_ROWS_IN_WAY: usize = 100;
const LONGEST_EXCERPT: usize = 60;

pub(crate) struct Readings<'t> {
    text: &'t str,
    vertices: Vec<Vertex>,
    /// Those of the vertices that have several readings.
    ambiguous: Vec<usize>,
    /// The same by span and name.
    pieces: FxHashSet<(Span, String)>,
    /// The most pixels that a picture may be wide.
    width: f64,
}

impl<'t> Readings<'t> {
    pub(crate) fn new(forest: &Forest, text: &'t str, width: f64) -> Readings<'t> {
        let vertices = forest.picture(MAX_SEARCHED).vertices;
        let is_ambiguous = |vertex: &Vertex| match &vertex.readings[..] {
            _ if vertex.kind == VertexKind::Parts => false,
            [only] => only.children.iter().any(|&child| vertices[child].kind == VertexKind::Parts),
            readings => !readings.is_empty(),
        };
        let ambiguous: Vec<_> = (0..vertices.len()).filter(|&at| is_ambiguous(&vertices[at])).collect();
        let pieces = ambiguous.iter().map(|&at| (vertices[at].span, vertices[at].name.clone())).collect();
        Readings { text, vertices, ambiguous, pieces, width }
    }

    /// The stretches of text that one nonterminal reads in several ways, with its name.
    pub(crate) fn pieces(&self) -> impl Iterator<Item = (&str, Span)> {
        self.ambiguous.iter().map(|&at| (&*self.vertices[at].name, self.vertices[at].span))
    }

    pub(crate) fn is_ambiguous(&self, node: &Node) -> bool {
        matches!(node.label, Label::Rule { name, .. } if self.pieces.contains(&(node.span, name.into())))
    }

    /// Whether a whole tree fits into a picture.
    pub(crate) fn fits(&self, tree: &Tree) -> bool {
        self.tree_picture(tree, tree.root(), |_| false).is_some()
    }

    /// A picture of the tree if one fits, or else an outline of at most `most_rows`.
    pub(crate) fn tree(&self, title: &str, tree: &Tree, most_rows: usize) -> String {
        let picture = self.tree_picture(tree, tree.root(), |_| false);
        card(title, &picture.unwrap_or_else(|| self.outline(tree, tree.root(), most_rows)))
    }

    /// Each place where the trees part, with the ways in which they read it. The first tree has `number`.
    pub(crate) fn partings(&self, trees: &[Tree], number: usize) -> String {
        let comparison = Comparison::new(trees);
        let places = comparison.places();
        let place = |ways: &Vec<Way>| {
            let is_shared = comparison.shared_by(ways);
            let way = |way: &Way| {
                let (nth, tree) = (way.trees[0], &trees[way.trees[0]]);
                let body = (self.tree_picture(tree, way.node, |_| false))
                    .or_else(|| self.tree_picture(tree, way.node, |node| is_shared(nth, node)))
                    .unwrap_or_else(|| self.outline(tree, way.node, MAX_ROWS_IN_WAY));
                let numbers: Vec<_> = way.trees.iter().map(|nth| (number + nth).to_string()).collect();
                let noun = if numbers.len() == 1 { "Parse" } else { "Parses" };
                card(&format!("{noun} {}", numbers.join(", ")), &body)
            };
            let heading = self.place_heading(&trees[ways[0].trees[0]].nodes[ways[0].node]);
            format!("{heading}<div class=\"cards\">{}</div>\n", ways.iter().map(way).collect::<String>())
        };
        let note = match places.len() {
            0 => cut(
                "These trees look alike. They part within a group, a repeat or two equal alternatives, as the forest shows.",
            ),
            1..=MAX_PLACES => String::new(),
            all => cut(&format!("Cut: the first {MAX_PLACES} of {} shown.", counted(all, "place"))),
        };
        note + &places.iter().take(MAX_PLACES).map(place).collect::<String>()
    }

    /// The whole forest if it fits, or else the top of its outermost ambiguous node.
    pub(crate) fn forest(&self) -> String {
        let about = "<p>All the trees at once, with what they share drawn once. An amber node is ambiguous: \
                     each numbered dot below it is one way to read it.</p>";
        // The root stands over the middle of its text, so it is in sight even if the rest must be scrolled to.
        let fits = |drawing: &Drawing| drawing.width <= 1.5 * self.width;
        let (whole, figure) = self.forest_picture(0, MAX_EDGES);
        if fits(&whole) && !figure.nodes.iter().any(|shown| shown.is_folded) {
            return format!("{about}<figure class=\"card\">{}</figure>\n", whole.svg);
        }
        let top = self.ambiguous.first().and_then(|&root| {
            let rooms = std::iter::successors(Some(MAX_EDGES), |&room| Some(room * 3 / 4));
            let pictures = rooms.take_while(|&room| room > 0).map(|room| self.forest_picture(root, room));
            pictures.take_while(|(_, figure)| !figure.nodes[0].is_folded).find(|(drawing, _)| fits(drawing))
        });
        let Some((top, _)) = top else { return cut("Cut: the forest is too large to draw.") };
        let note = cut("Cut: only the top of the outermost ambiguous node. A dashed node has more below it.");
        format!("{about}<figure class=\"card\">{note}{}</figure>\n", top.svg)
    }

    fn place_heading(&self, node: &Node) -> String {
        let excerpt = quoted(&clipped(&self.text[node.span.start..node.span.end], LONGEST_EXCERPT));
        format!(
            "<h3 class=\"parting\" {}>They part at <code>{}</code>, over <code>{}</code></h3>",
            offsets(node.span),
            markup(node.label.name()),
            markup(&excerpt),
        )
    }

    fn outline(&self, tree: &Tree, root: usize, most_rows: usize) -> String {
        let rows = outline::rows(tree, root, self.text, |node| self.is_ambiguous(node));
        outline::html(&rows, self.text, most_rows)
    }

    /// The subtree at `root`, down to the nodes that `is_folded` picks. `None` if it does not fit.
    fn tree_picture(&self, tree: &Tree, root: usize, is_folded: impl Fn(usize) -> bool) -> Option<String> {
        let mut figure = Figure::explore(root, self.text, MAX_EDGES, |at| {
            let node = &tree.nodes[at];
            let readings = match node.label {
                Label::Token(_) => Some(Vec::new()),
                Label::Rule { .. } => (!is_folded(at)).then(|| vec![tree.children(node).to_vec()]),
            };
            Found { label: node.label, span: node.span, readings }
        });
        for shown in &mut figure.nodes {
            shown.is_ambiguous = self.is_ambiguous(&tree.nodes[shown.id]);
        }
        let is_cut = figure.nodes.iter().any(|shown| shown.is_folded && !is_folded(shown.id));
        let drawing = tree_picture::draw(&figure, self.text);
        (!is_cut && drawing.width <= self.width).then_some(drawing.svg)
    }

    /// The forest below `root` with about `room` edges.
    fn forest_picture(&self, root: usize, room: usize) -> (Drawing, Figure<'_>) {
        let figure = Figure::explore(root, self.text, room, |at| {
            let Vertex { kind, name, span, readings } = &self.vertices[at];
            let label = match kind {
                VertexKind::Token => Label::Token(name),
                _ => Label::Rule { name, variant: None },
            };
            let readings = readings.iter().map(|reading| reading.children.clone()).collect();
            Found { label, span: *span, readings: (*kind != VertexKind::Cut).then_some(readings) }
        });
        let figure = figure.with_dots(|id| self.vertices[id].kind == VertexKind::Parts);
        (forest_picture::draw(&figure, self.text), figure)
    }
}

fn card(title: &str, body: &str) -> String {
    format!("<figure class=\"card\"><h3>{}</h3>{body}</figure>\n", markup(title))
}
