//! All readings of one input, and their values.

use alloc::vec::Vec;
use core::{fmt, iter, marker::PhantomData};

use earley_queries::trees::Trees;
use earley_runtime::{
    Error,
    builder::Builder,
    forest::{Ambiguity, Graph},
    limits::Limits,
};

use crate::generated::{Builds, Context, Grammar, Stateful, Stateless};

/// Every reading of one input from the entry point `G`, with what they have in common stored once.
///
/// `G::forest(text)` makes one. Its type is written `Forest<'i, G>`, with `G<'static>` where `G` has a
/// lifetime, and `Forest<'i, G, Tok>` for `extern` tokens of type `Tok`. Leave out the last parameter: it
/// selects the calls with or without a `state`.
///
/// ```
/// earley::grammar! {
///     #[allow(earley::ambiguous)]
///     mod sums {
///         token N: i32 = "[0-9]";
///         pub rule Sum: i32 { N, a:Sum "-" b:Sum => a - b }
///     }
/// }
///
/// let forest = sums::Sum::forest("9-4-1")?;
/// assert_eq!(forest.count().to_u128(), Some(2));
/// assert_eq!(forest.trees().collect::<Result<Vec<_>, _>>()?, [4, 6]);
/// # Ok::<(), earley::Error>(())
/// ```
pub struct Forest<'i, G: Grammar, K = (), A = <G as Grammar>::Actions> {
    pub(crate) graph: Graph<'static>,
    pub(crate) text: Option<&'i str>,
    tokens: Vec<Option<K>>,
    limits: Limits,
    marker: PhantomData<fn(G, A)>,
}

impl<'i, G: Grammar, K, A> Forest<'i, G, K, A> {
    pub(crate) fn new(
        graph: Graph<'static>,
        text: Option<&'i str>,
        tokens: Vec<Option<K>>,
        limits: Limits,
    ) -> Self {
        Forest { graph, text, tokens, limits, marker: PhantomData }
    }

    /// The places where the readings part.
    ///
    /// # Errors
    ///
    /// A limit of the parser that made this forest.
    pub fn ambiguities(&self) -> Result<Vec<Ambiguity>, Error> {
        self.graph.ambiguities(self.text).map_err(|error| error.located(self.text))
    }

    /// The value of the one tree that `report` tells a builder of.
    pub(crate) fn build<T, S: ?Sized, E>(
        &self,
        state: &mut S,
        report: impl FnOnce(&mut dyn Builder) -> Result<(), E>,
    ) -> Result<T, E>
    where
        G: Builds<'i, T, S, K>,
        K: Clone,
    {
        let mut tokens = self.tokens.clone();
        G::build(Context::new(self.text.unwrap_or(""), &mut tokens, state, &self.limits), report)
    }

    pub(crate) fn next_tree<T, S: ?Sized>(&self, trees: &mut Trees, state: &mut S) -> Option<Result<T, Error>>
    where
        G: Builds<'i, T, S, K>,
        K: Clone,
    {
        let tree =
            self.build(state, |builder| trees.build_next(&self.graph, builder).ok_or(None)?.map_err(Some));
        match tree {
            Ok(value) => Some(Ok(value)),
            Err(error) => error.map(|error| Err(error.located(self.text))),
        }
    }
}

/// For a grammar with no `state`.
impl<'i, G: Grammar, K: Clone> Forest<'i, G, K, Stateless> {
    /// The value of each tree that takes no cycle, in the order that `#[ordered]` prefers.
    ///
    /// A tree is built only when it is asked for. One whose action fails is an `Err`, and the rest follow.
    pub fn trees<T>(&self) -> impl Iterator<Item = Result<T, Error>>
    where
        G: Builds<'i, T, (), K>,
    {
        let mut trees = Trees::new(&self.graph);
        iter::from_fn(move || self.next_tree(&mut trees, &mut ()))
    }
}

/// For a grammar with a `state`.
impl<'i, G: Grammar, K: Clone> Forest<'i, G, K, Stateful> {
    /// The value of each tree that takes no cycle, in the order that `#[ordered]` prefers.
    ///
    /// A tree is built only when it is asked for. The actions of all trees see the one `state`.
    pub fn trees<T, S: ?Sized>(&self, state: &mut S) -> impl Iterator<Item = Result<T, Error>>
    where
        G: Builds<'i, T, S, K>,
    {
        let mut trees = Trees::new(&self.graph);
        iter::from_fn(move || self.next_tree(&mut trees, state))
    }
}

impl<G: Grammar, K, A> fmt::Debug for Forest<'_, G, K, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").finish_non_exhaustive()
    }
}
