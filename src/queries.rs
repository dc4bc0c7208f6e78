//! The calls of [`Forest`] and [`Parser`] that count, weigh, draw and foretell readings.

use alloc::{string::String, vec::Vec};
use core::{fmt, iter, ops::Range};

use earley_queries::{Chart, Count, Expected, chart, count, picture, trees::Trees, weights};
use earley_runtime::{Error, lexer::Input};

use crate::{
    Forest, Parser,
    generated::{Builds, Extern, Grammar, Reads, Stateful, Stateless, Text},
    lexed::Extent,
};

/// For any grammar.
impl<G: Grammar, K, A> Forest<'_, G, K, A> {
    /// How many trees there are. It takes time for the size of the forest, not for their number.
    pub fn count(&self) -> Count {
        count::count(&self.graph)
    }

    /// The natural logarithm of the heaviest tree's weight, which is the product of its alternatives'.
    ///
    /// It is infinite if the weights round a cycle multiply to more than 1, or if the cycles are too
    /// tangled to bound it within the parser's limit on steps. It is never NaN.
    pub fn best_log_weight(&self) -> f64 {
        weights::best_log_weight(&self.graph).unwrap_or(f64::INFINITY)
    }

    /// The natural logarithm of the sum of all trees' weights, those that take cycles included.
    ///
    /// It is infinite if the sum diverges, or if the cycles are too tangled to bound it within the parser's
    /// limit on steps. It is never NaN.
    pub fn total_log_weight(&self) -> f64 {
        weights::total_log_weight(&self.graph).unwrap_or(f64::INFINITY)
    }

    /// The forest in the language of Graphviz. Nodes with several readings are red.
    ///
    /// A drawing that would pass the parser's limits leaves out the lowest nodes, and its label says so.
    pub fn to_dot(&self) -> String {
        picture::to_dot(&self.graph, self.text)
    }
}

impl<'i, G: Grammar, K: Clone, A> Forest<'i, G, K, A> {
    pub(crate) fn build_best<T, S: ?Sized>(&self, state: &mut S) -> Result<T, Error>
    where
        G: Builds<'i, T, S, K>,
    {
        self.build(state, |builder| weights::build_best(&self.graph, builder))
            .map_err(|error| error.located(self.text))
    }

    pub(crate) fn next_weighted<T, S: ?Sized>(
        &self,
        trees: &mut Trees,
        state: &mut S,
    ) -> Option<Result<(T, f64), Error>>
    where
        G: Builds<'i, T, S, K>,
    {
        Some(self.next_tree(trees, state)?.map(|value| (value, weights::tree_log_weight(&self.graph, trees))))
    }
}

/// For a grammar with no `state`.
impl<'i, G: Grammar, K: Clone> Forest<'i, G, K, Stateless> {
    /// The value of the heaviest tree. Of several that tie, it is the first that `trees` gives.
    ///
    /// # Errors
    ///
    /// An action of that tree fails, or a limit is reached. If the weights round a cycle multiply to more
    /// than 1, no tree is the heaviest, and the error is [`Ambiguous`](crate::ErrorKind::Ambiguous).
    pub fn best<T>(&self) -> Result<T, Error>
    where
        G: Builds<'i, T, (), K>,
    {
        self.build_best(&mut ())
    }

    /// What `trees` gives, in the same order, each with the natural logarithm of its weight.
    pub fn weighted_trees<T>(&self) -> impl Iterator<Item = Result<(T, f64), Error>>
    where
        G: Builds<'i, T, (), K>,
    {
        let mut trees = Trees::new(&self.graph);
        iter::from_fn(move || self.next_weighted(&mut trees, &mut ()))
    }
}

/// For a grammar with a `state`.
impl<'i, G: Grammar, K: Clone> Forest<'i, G, K, Stateful> {
    /// The value of the heaviest tree. Only its actions run, and they see `state`.
    ///
    /// # Errors
    ///
    /// As without a state.
    pub fn best<T, S: ?Sized>(&self, state: &mut S) -> Result<T, Error>
    where
        G: Builds<'i, T, S, K>,
    {
        self.build_best(state)
    }

    /// What `trees` gives, in the same order, each with the natural logarithm of its weight.
    pub fn weighted_trees<T, S: ?Sized>(&self, state: &mut S) -> impl Iterator<Item = Result<(T, f64), Error>>
    where
        G: Builds<'i, T, S, K>,
    {
        let mut trees = Trees::new(&self.graph);
        iter::from_fn(move || self.next_weighted(&mut trees, state))
    }
}

/// For a grammar that reads text, with or without a `state`.
impl<G: Grammar, A> Parser<G, Text, A> {
    /// The textbook state sets for the text, up to its first impossible token.
    ///
    /// # Errors
    ///
    /// Only a limit: a text that is rejected has a chart too.
    pub fn chart(&mut self, text: &str) -> Result<Chart, Error> {
        self.call(|engine| chart::fill(engine, G::start(), Input::Text(text)))
    }

    /// The natural logarithm of the total weight of all sentences that begin with the tokens of `prefix`.
    ///
    /// If the weights are probabilities, the drop from one prefix to the next is a token's surprisal. If
    /// the sum diverges, as it does for a recursive grammar with no weights, it is infinite. A last token
    /// that is only half typed stands for each token that it can become.
    ///
    /// # Errors
    ///
    /// The syntax error of a prefix that no sentence has, or a limit. In a grammar with tests, fallbacks or
    /// `layout`, the weights do not give the sum, and the error is always [`Invalid`](crate::ErrorKind::Invalid).
    pub fn prefix_log_weight(&mut self, prefix: &str) -> Result<f64, Error> {
        self.call(|engine| weights::prefix_log_weight(engine, G::start(), Input::Text(prefix)))
    }
}

/// For a grammar that reads `extern` tokens, with or without a `state`.
impl<G: Grammar, A> Parser<G, Extern, A> {
    /// The textbook state sets for the tokens, up to the first that is impossible or an `Err`.
    ///
    /// # Errors
    ///
    /// Only a limit.
    pub fn chart<K, E: fmt::Debug>(
        &mut self,
        tokens: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Result<Chart, Error>
    where
        G: Reads<K>,
    {
        self.with_tokens(tokens, Extent::ToFirstError, |parser, lexed| {
            chart::fill(&mut parser.engine, G::start(), lexed.input())
        })
    }

    /// As for text: the natural logarithm of the total weight of all sentences that begin with these tokens.
    ///
    /// # Errors
    ///
    /// The syntax error of a prefix that no sentence has, an `Err` among the tokens, or a limit. With tests or
    /// fallbacks, it is always [`Invalid`](crate::ErrorKind::Invalid).
    pub fn prefix_log_weight<K, E: fmt::Debug>(
        &mut self,
        prefix: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Result<f64, Error>
    where
        G: Reads<K>,
    {
        self.with_tokens(prefix, Extent::ToFirstError, |parser, lexed| {
            weights::prefix_log_weight(&mut parser.engine, G::start(), lexed.input())
        })
    }

    /// Exactly the tokens that can come after these, sorted. Each starts where the last one ends.
    ///
    /// # Errors
    ///
    /// The syntax error of a prefix that no sentence has, an `Err` among the tokens, or a limit.
    pub fn expected<K, E: fmt::Debug>(
        &mut self,
        prefix: impl IntoIterator<Item = (Result<K, E>, Range<usize>)>,
    ) -> Result<Vec<Expected>, Error>
    where
        G: Reads<K>,
    {
        self.with_tokens(prefix, Extent::ToFirstError, |parser, lexed| {
            Expected::after(&mut parser.engine, G::start(), &lexed.tokens)
        })
    }
}
