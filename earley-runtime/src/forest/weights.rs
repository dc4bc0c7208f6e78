//! The heaviest tree of a forest, and the weight of all its trees.

use alloc::vec::Vec;

use super::{Graph, Node, Nodes, Pack};
use crate::{
    Error, ErrorKind,
    builder::Builder,
    tables::ABSENT,
    weights::{self, Equations, Join, Term, Weight},
};

impl Nodes<'_> {
    /// A rule's weight counts at its last part.
    #[inline]
    fn term(self, pack: Pack) -> Term {
        if pack.is_leaf() {
            return Term { weight: Weight::ONE, factors: [ABSENT; 2] };
        }
        let info = self.tables.dot(pack.dot);
        let weight = if info.next.is_some() { 1.0 } else { self.tables.rule(info.rule).weight };
        Term { weight: Weight::new(weight), factors: [pack.left.0, pack.right.0] }
    }
}

impl Equations for Nodes<'_> {
    fn unknowns(&self) -> usize {
        self.arena.size()
    }

    #[inline]
    fn terms(&self, node: u32) -> impl Iterator<Item = Term> {
        self.arena.packs(Node(node)).map(|pack| self.term(pack))
    }
}

impl Graph<'_> {
    /// The natural logarithm of the sum of all trees' weights; infinite if that diverges.
    pub fn total_log_weight(&self) -> Result<f64, Error> {
        Ok(self.weigh(Join::Sum)?[self.root.index()].ln())
    }

    /// The natural logarithm of the heaviest tree's weight; infinite if a cycle gains weight.
    pub fn best_log_weight(&self) -> Result<f64, Error> {
        Ok(self.weigh(Join::Heaviest)?[self.root.index()].ln())
    }

    /// Builds the first of the heaviest trees. If a cycle gains weight, there is none.
    pub fn build_best(&self, builder: &mut dyn Builder) -> Result<(), Error> {
        let heaviest = self.heaviest()?;
        heaviest.trees().build_next(&heaviest, builder).expect("a heaviest tree needs no cycle")
    }

    /// The forest of the trees that no other outweighs.
    fn heaviest(&self) -> Result<Self, Error> {
        let weights = self.weigh(Join::Heaviest)?;
        if weights[self.root.index()] == Weight::INFINITE {
            let message = "no reading is the heaviest: the weights round a cycle multiply to more than 1";
            return Err(Error::new(ErrorKind::Ambiguous, self.span(&self.root().tokens), message.into()));
        }
        let mut heaviest = self.clone();
        // If every tree weighs nothing they all tie, whatever their parts weigh.
        if weights[self.root.index()] > Weight::ZERO {
            let nodes = self.nodes();
            for (node, &best) in (0..).map(Node).zip(&weights).filter(|&(_, &best)| best > Weight::ZERO) {
                heaviest.arena.retain(node, |pack| !best.outweighs(nodes.term(pack).value(&weights)));
            }
        }
        Ok(heaviest)
    }

    fn weigh(&self, join: Join) -> Result<Vec<Weight>, Error> {
        weights::solve(&self.nodes(), [self.root.0], join, &mut self.fuel())
            .map_err(|limit| self.limit_error(limit))
    }
}
