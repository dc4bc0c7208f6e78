//! The parses of an accepted input.

use std::f64::consts::LN_10;

use earley_queries::{
    count::exact_count,
    picture::{Picture, VertexKind},
    picture::{picture, to_edited_dot},
    trees::Trees,
    weights::{best_log_weight, build_best},
};
use earley_runtime::{Error, forest::Graph};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Parser, Tree, rejection};
use crate::text::{Failure, Place, escape::visible_lines};

pub(crate) struct Forest<'p> {
    parser: &'p Parser<'p>,
    graph: Graph<'p>,
    input: Place,
}

impl<'p> Forest<'p> {
    pub(super) fn new(parser: &'p Parser<'p>, graph: Graph<'p>, input: &Place) -> Forest<'p> {
        Forest { parser, graph, input: input.clone() }
    }

    pub(crate) fn count(&self) -> Result<String, Failure> {
        self.within_limits(exact_count(&self.graph)).map(|count| count.to_string())
    }

    /// In the order of `#[ordered]`, and without those that take a cycle.
    pub(crate) fn trees(&self) -> impl Iterator<Item = Result<Tree<'p>, Failure>> {
        let mut trees = Trees::new(&self.graph);
        std::iter::from_fn(move || {
            let mut builder = self.parser.builder();
            let built = trees.build_next(&self.graph, &mut builder)?;
            Some(self.parser.finish(builder).and_then(|tree| self.within_limits(built).map(|()| tree)))
        })
    }

    /// The heaviest tree, and ln of its weight.
    pub(crate) fn best(&self) -> Result<(Tree<'p>, f64), Failure> {
        let mut builder = self.parser.builder();
        let built = build_best(&self.graph, &mut builder);
        let tree = self.parser.finish(builder)?;
        self.within_limits(built.and_then(|()| best_log_weight(&self.graph)))
            .map(|log_weight| (tree, log_weight))
    }

    /// The nodes nearest the root, with about `most` of them and their edges.
    pub(crate) fn picture(&self, most: usize) -> Picture {
        let mut picture = picture(&self.graph, most);
        self.hide_atoms(&mut picture);
        picture
    }

    pub(crate) fn to_dot(&self) -> String {
        let dot = to_edited_dot(&self.graph, Some(self.input.text()), |picture| self.hide_atoms(picture));
        visible_lines(&dot).into()
    }

    /// Makes a token of each terminal that was matched character by character, and drops what lies below it.
    fn hide_atoms(&self, picture: &mut Picture) {
        let added: FxHashSet<_> = self.parser.program.runnable.added_names().collect();
        let (mut kept, mut numbers) = (vec![0], FxHashMap::from_iter([(0, 0)]));
        let mut vertices = Vec::new();
        while let Some(&old) = kept.get(vertices.len()) {
            let mut vertex = picture.vertices[old].clone();
            if added.contains(&*vertex.name) {
                (vertex.kind, vertex.readings) = (VertexKind::Token, Vec::new());
            }
            for child in vertex.readings.iter_mut().flat_map(|reading| &mut reading.children) {
                *child = *numbers.entry(*child).or_insert_with_key(|&old| {
                    kept.push(old);
                    kept.len() - 1
                });
            }
            vertices.push(vertex);
        }
        picture.vertices = vertices;
    }

    fn within_limits<T>(&self, result: Result<T, Error>) -> Result<T, Failure> {
        result.map_err(|error| rejection::limit(&error, &self.input))
    }
}

/// A weight to six digits, also one too small or too large for an `f64`.
pub(crate) fn weight_text(log_weight: f64) -> String {
    if !log_weight.is_finite() {
        return log_weight.exp().to_string();
    }
    let rounded = |number: f64| format!("{number:.5e}").parse().unwrap_or(number);
    match (log_weight / LN_10).floor() {
        -4.0..6.0 => rounded(log_weight.exp()).to_string(),
        exponent => format!("{}e{exponent}", rounded((log_weight - exponent * LN_10).exp())),
    }
}
