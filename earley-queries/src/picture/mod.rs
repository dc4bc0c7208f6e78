//! A forest as people draw it: each node in its place, with its readings side by side.
//!
//! A reading lists all its rule's parts, unless the first few can share their text in several ways. Those
//! then have a node of their own, so a picture is never larger than the forest by more than a constant
//! for the grammar. Precedence levels do not show.

mod dot;

use alloc::{string::String, vec, vec::Vec};
use core::{cmp::Reverse, ops::Range};

use earley_runtime::{
    Span,
    forest::{Graph, Node, Pack, Placed},
    map::Map,
    sorting::Sorting,
    tables::RuleId,
};

pub use self::dot::{to_dot, to_edited_dot};

/// The nodes that the root reaches, the nearest first.
#[derive(Clone, Debug)]
pub struct Picture {
    /// The root is the first.
    pub vertices: Vec<Vertex>,
    /// If not, some vertices have readings that are left out.
    pub is_whole: bool,
}

/// A symbol, or a rule's first parts, over one stretch of the input.
#[derive(Clone, Debug)]
pub struct Vertex {
    /// What it stands for.
    pub kind: VertexKind,
    /// The symbol's name, or the names of the parts.
    pub name: String,
    /// Its text.
    pub span: Span,
    /// In the order of `#[ordered]`, as far as this vertex decides it.
    pub readings: Vec<Reading>,
}

/// What a [`Vertex`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexKind {
    /// It has no readings.
    Token,
    /// An item or a helper.
    Nonterminal,
    /// The first parts of a rule, which can share their text in several ways.
    Parts,
    /// Its readings are left out.
    Cut,
}

/// One way to read a [`Vertex`].
#[derive(Clone, Debug)]
pub struct Reading {
    /// In the tables.
    pub rule: RuleId,
    /// Indices of vertices, from left to right.
    pub children: Vec<usize>,
}

/// Stops adding readings once it has about `most` vertices and edges.
#[inline]
pub fn picture(graph: &Graph<'_>, most: usize) -> Picture {
    let mut painter = Painter { graph, numbers: Map::new(), places: Vec::new() };
    painter.number(graph.root());
    let mut picture = Picture { vertices: Vec::new(), is_whole: true };
    let mut size = 0;
    while let Some(placed) = painter.places.get(picture.vertices.len()).cloned() {
        let mut vertex = painter.vertex(&placed);
        if vertex.kind != VertexKind::Token {
            if size < most {
                vertex.readings = painter.readings(&placed);
            } else {
                (vertex.kind, picture.is_whole) = (VertexKind::Cut, false);
            }
        }
        size += 1 + vertex.readings.iter().map(|reading| 1 + reading.children.len()).sum::<usize>();
        picture.vertices.push(vertex);
    }
    picture
}

struct Painter<'a> {
    graph: &'a Graph<'a>,
    /// By node and first token.
    numbers: Map<(Node, usize), usize>,
    places: Vec<Placed>,
}

impl Painter<'_> {
    #[inline]
    fn number(&mut self, mut placed: Placed) -> usize {
        // A precedence level that only leads to the next is that next one.
        let nodes = self.graph.nodes();
        while let pack = nodes.arena.pack(placed.node)
            && !pack.is_leaf()
            && !pack.has_next()
            && nodes.is_transparent(pack)
        {
            placed.node = pack.right;
        }
        self.numbers.get_or_make((placed.node, placed.tokens.start), || {
            self.places.push(placed);
            self.places.len() - 1
        })
    }

    #[inline]
    fn vertex(&self, placed: &Placed) -> Vertex {
        let nodes = self.graph.nodes();
        let (tables, pack) = (nodes.tables, nodes.arena.pack(placed.node));
        let (kind, name) = if pack.is_leaf() {
            (VertexKind::Token, tables.name(nodes.symbol(placed.node)).into())
        } else if tables.dot(pack.dot).next.is_none() {
            (VertexKind::Nonterminal, tables.name(nodes.symbol(placed.node)).into())
        } else {
            let names: Vec<&str> = tables.passed(pack.dot).map(|part| tables.name(part)).collect();
            (VertexKind::Parts, names.join(" "))
        };
        Vertex { kind, name, span: self.graph.span(&placed.tokens), readings: Vec::new() }
    }

    #[inline]
    fn readings(&mut self, placed: &Placed) -> Vec<Reading> {
        let nodes = self.graph.nodes();
        let mut readings = Vec::new();
        let mut levels = vec![placed.node];
        while let Some(level) = levels.pop() {
            for pack in nodes.arena.packs(level) {
                if nodes.is_transparent(pack) {
                    levels.push(pack.right);
                } else {
                    readings.push((nodes.rule(pack), self.children(pack, &placed.tokens)));
                }
            }
        }
        readings.order_by(|(rule, children)| {
            let ends: Vec<_> = children.iter().map(|child| Reverse(child.tokens.end)).collect();
            (nodes.tables.rule(*rule).source, ends)
        });
        let number = |(rule, children): (RuleId, Vec<Placed>)| Reading {
            rule,
            children: children.into_iter().map(|child| self.number(child)).collect(),
        };
        readings.into_iter().map(number).collect()
    }

    #[inline]
    fn children(&self, mut pack: Pack, tokens: &Range<usize>) -> Vec<Placed> {
        let mut children = Vec::new();
        let mut tokens = tokens.clone();
        loop {
            let [left, right] = self.graph.children(pack, &tokens);
            children.extend((right.node != Node::NONE).then_some(right));
            if left.node == Node::NONE {
                break;
            }
            pack = self.graph.arena.pack(left.node);
            if pack.has_next() {
                children.push(left);
                break;
            }
            tokens = left.tokens;
        }
        children.reverse();
        children
    }
}
