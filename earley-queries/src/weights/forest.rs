//! The heaviest tree of a forest, and the weight of all its trees.

use alloc::vec::Vec;

use earley_runtime::{
    Error, ErrorKind,
    builder::Builder,
    forest::{Graph, Node, Nodes, Pack, Step},
    tables::ABSENT,
};

use crate::trees::Trees;
use crate::weights::{self, Equations, Join, Term, Weight};

/// A rule's weight counts at its last part.
#[inline]
fn term(nodes: Nodes<'_>, pack: Pack) -> Term {
    if pack.is_leaf() {
        return Term { weight: Weight::ONE, factors: [ABSENT; 2] };
    }
    let info = nodes.tables.dot(pack.dot);
    let weight = if info.next.is_some() { 1.0 } else { nodes.tables.rule(info.rule).weight };
    Term { weight: Weight::new(weight), factors: [pack.left.0, pack.right.0] }
}

impl Equations for Nodes<'_> {
    #[inline]
    fn unknowns(&self) -> usize {
        self.arena.size()
    }

    #[inline]
    fn terms(&self, node: u32) -> impl Iterator<Item = Term> {
        self.arena.packs(Node(node)).map(|pack| term(*self, pack))
    }
}

/// The natural logarithm of the sum of all trees' weights; infinite if that diverges.
#[inline]
pub fn total_log_weight(graph: &Graph<'_>) -> Result<f64, Error> {
    Ok(weigh(graph, Join::Sum)?[graph.root.index()].ln())
}

/// The natural logarithm of the heaviest tree's weight; infinite if a cycle gains weight.
#[inline]
pub fn best_log_weight(graph: &Graph<'_>) -> Result<f64, Error> {
    Ok(weigh(graph, Join::Heaviest)?[graph.root.index()].ln())
}

/// The natural logarithm of the weight of the tree that `trees` built last.
#[inline]
pub fn tree_log_weight(graph: &Graph<'_>, trees: &Trees) -> f64 {
    let multiply = |product, step: &Step| match *step {
        Step::Reduce(rule) => product * Weight::new(graph.tables.rule(rule).weight),
        _ => product,
    };
    trees.steps().iter().fold(Weight::ONE, multiply).ln()
}

/// Builds the first of the heaviest trees. If a cycle gains weight, there is none.
#[inline]
pub fn build_best(graph: &Graph<'_>, builder: &mut dyn Builder) -> Result<(), Error> {
    let heaviest = heaviest(graph)?;
    Trees::new(&heaviest).build_next(&heaviest, builder).expect("a heaviest tree needs no cycle")
}

/// The forest of the trees that no other outweighs.
#[inline]
fn heaviest<'t>(graph: &Graph<'t>) -> Result<Graph<'t>, Error> {
    let weights = weigh(graph, Join::Heaviest)?;
    if weights[graph.root.index()] == Weight::INFINITE {
        let message = "no reading is the heaviest: the weights round a cycle multiply to more than 1";
        return Err(Error::new(ErrorKind::Ambiguous, graph.span(&graph.root().tokens), message.into()));
    }
    let mut heaviest = graph.clone();
    // If every tree weighs nothing they all tie, whatever their parts weigh.
    if weights[graph.root.index()] > Weight::ZERO {
        let nodes = graph.nodes();
        for (node, &best) in (0..).map(Node).zip(&weights).filter(|&(_, &best)| best > Weight::ZERO) {
            heaviest.arena.retain(node, |pack| !best.outweighs(term(nodes, pack).value(&weights)));
        }
    }
    Ok(heaviest)
}

#[inline]
fn weigh(graph: &Graph<'_>, join: Join) -> Result<Vec<Weight>, Error> {
    weights::solve(&graph.nodes(), [graph.root.0], join, &mut graph.fuel())
        .map_err(|limit| graph.limit_error(limit))
}
