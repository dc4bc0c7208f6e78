//! The trees of a forest, one at a time.

use alloc::vec::Vec;

use earley_runtime::{
    Error,
    builder::Builder,
    forest::{
        Graph, Halt, Leaf, Step,
        ancestors::Ancestors,
        derivations::{Depth, Derivations},
        replay::Replay,
    },
};

/// A place among the cycle-free trees of a [`Graph`], in the order of `#[ordered]`.
#[derive(Clone, Debug)]
pub struct Trees {
    /// `None` once a limit has been reached.
    derivations: Option<Derivations>,
    steps: Vec<Step>,
}

impl Trees {
    /// Stands before the first tree.
    #[inline]
    pub fn new(graph: &Graph<'_>) -> Trees {
        Trees { derivations: Some(Derivations::new(graph.root, Depth::Whole)), steps: Vec::new() }
    }

    /// Builds the next tree, if there is one. Each has the limits to itself.
    #[inline]
    pub fn build_next(&mut self, graph: &Graph<'_>, builder: &mut dyn Builder) -> Option<Result<(), Error>> {
        let (ancestors, fuel) = (&mut Ancestors::new(), &mut graph.fuel());
        match self.derivations.as_mut()?.next(
            graph.nodes(),
            ancestors,
            &mut self.steps,
            fuel,
            graph.limits.memory,
        ) {
            Ok(found) => found.then(|| replay(graph, self.steps.iter().copied(), builder)),
            Err(limit) => {
                self.derivations = None;
                Some(Err(graph.limit_error(limit)))
            }
        }
    }

    /// The tree that was built last, in post-order.
    #[inline]
    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps
    }
}

/// Builds one tree from its steps, in which every part is a token.
fn replay(
    graph: &Graph<'_>,
    steps: impl IntoIterator<Item = Step>,
    builder: &mut dyn Builder,
) -> Result<(), Error> {
    let mut replay = Replay::new();
    let outcome = steps.into_iter().try_for_each(|step| match step {
        Step::Part(node) => match graph.arena.leaf(node) {
            Some(Leaf::Token(token)) => replay.token(graph.tables, token, builder),
            _ => Ok(()),
        },
        Step::Reduce(rule) => replay.reduce(graph.tables, rule, builder),
        Step::Enter(_) | Step::Leave(_) => Ok(()),
    });
    outcome.map_err(|halt| match halt {
        Halt::Failed(failure, span) => failure.at(span, &graph.limits),
        Halt::Ambiguous | Halt::Limit(..) => unreachable!("only the builder can stop a replay"),
    })
}
