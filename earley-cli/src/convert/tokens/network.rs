//! The rules over tokens as a recursive transition network.
//!
//! A rule is copied into each place that uses it, so that its nodes know what follows. Only rules that are
//! recursive, or too large to copy, are called; the end of such a rule leads on to all its callers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Rules, TokenId};
use crate::spec::{Count, Expr, NameId, algebra::without_end_recursion};

const MAX_NODES: usize = 200_000;
/// A rule that would take more nodes, or lie deeper, is called.
const MAX_COPIED: usize = 400;
const MAX_DEPTH: usize = 24;

/// An index into [`Network::nodes`].
pub(super) type NodeId = usize;

pub(super) enum Node {
    /// `is_optional` if the rule allows this token to be left out with nothing else changed.
    Token {
        token: TokenId,
        is_optional: bool,
        next: NodeId,
    },
    Call {
        start: NodeId,
        next: NodeId,
    },
    Fork(Vec<NodeId>),
    /// The end of a called rule. `callers` is a fork to what follows each call.
    Return {
        callers: NodeId,
    },
    EndOfInput,
}

pub(super) struct Network {
    pub(super) nodes: Vec<Node>,
    pub(super) start: NodeId,
}

struct Builder {
    nodes: Vec<Node>,
    /// The rules, with recursion at their ends written as repeats.
    bodies: FxHashMap<NameId, Expr>,
    /// The first node of each called rule, and the fork to its callers.
    called: FxHashMap<NameId, [NodeId; 2]>,
    first_token: usize,
    space: Option<TokenId>,
}

impl Network {
    /// Names from `first_token` on are tokens. Any amount of `space` may stand before each, and at the end.
    /// `None` if it is too large.
    pub(super) fn new(
        rules: &Rules,
        start: NameId,
        first_token: usize,
        space: Option<TokenId>,
    ) -> Option<Network> {
        let body = |(&id, bodies): (&NameId, &Vec<Expr>)| {
            (id, without_end_recursion(id, &Expr::choice(bodies.clone())))
        };
        let bodies = rules.iter().map(body).collect();
        let mut builder =
            Builder { nodes: Vec::new(), bodies, called: FxHashMap::default(), first_token, space };
        let called = builder.rules_to_call(start);
        for &id in &called {
            let forks = [(); 2].map(|()| builder.add(Node::Fork(Vec::new())));
            builder.called.insert(id, forks);
        }
        for id in called {
            let [first, callers] = builder.called[&id];
            let end = builder.add(Node::Return { callers });
            let body = builder.build(&builder.bodies[&id].clone(), end)?;
            builder.branch(first, body);
        }
        let end = builder.add(Node::EndOfInput);
        let end = builder.after_space(end);
        let start = builder.build(&Expr::Name(start), end)?;
        Some(Network { nodes: builder.nodes, start })
    }

    /// The token of each place that has one.
    pub(super) fn tokens(&self) -> impl Iterator<Item = TokenId> {
        self.places().map(|(token, ..)| token)
    }

    /// Each place's token, whether it is optional there, and the node after it.
    pub(super) fn places(&self) -> impl Iterator<Item = (TokenId, bool, NodeId)> {
        self.nodes.iter().filter_map(|node| match *node {
            Node::Token { token, is_optional, next } => Some((token, is_optional, next)),
            _ => None,
        })
    }

    /// The tokens, and the end of the input, that can come next at any of these nodes, by ways that pass no fork
    /// that is `barred`.
    pub(super) fn ahead(
        &self,
        from: impl IntoIterator<Item = NodeId>,
        barred: impl Fn(&[NodeId]) -> bool,
    ) -> Vec<NodeId> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<NodeId> = from.into_iter().collect();
        while let Some(node) = pending.pop() {
            match &self.nodes[node] {
                _ if !seen.insert(node) => {}
                Node::Fork(ways) => pending.extend(ways.iter().filter(|_| !barred(ways))),
                Node::Call { start: onward, .. } | Node::Return { callers: onward } => pending.push(*onward),
                Node::Token { .. } | Node::EndOfInput => found.push(node),
            }
        }
        found
    }

    /// The tokens that can directly follow `token` somewhere.
    pub(super) fn followers(&self, token: TokenId) -> impl Iterator<Item = TokenId> {
        let after = self.places().filter(|place| place.0 == token).map(|(.., next)| next);
        self.ahead(after, |_| false).into_iter().filter_map(|node| self.token_at(node))
    }

    pub(super) fn token_at(&self, node: NodeId) -> Option<TokenId> {
        if let Node::Token { token, .. } = self.nodes[node] { Some(token) } else { None }
    }

    /// Whether `space` is optional wherever it stands, and may stand between any two tokens and at both ends.
    pub(super) fn allows_everywhere(&self, space: TokenId) -> bool {
        let after_others = self.places().filter(|place| place.0 != space).map(|(.., next)| next);
        self.is_always_optional(space) && self.offers(after_others.chain([self.start]), space)
    }

    /// Whether `space` may follow `token` wherever that stands, whatever comes next.
    pub(super) fn offers_after(&self, token: TokenId, space: TokenId) -> bool {
        self.offers(self.places().filter(|place| place.0 == token).map(|(.., next)| next), space)
    }

    fn offers(&self, from: impl Iterator<Item = NodeId>, space: TokenId) -> bool {
        let is_place = |ways: &[NodeId]| match *ways {
            [taken, left] => {
                matches!(self.nodes[taken], Node::Token { token, next, .. } if token == space && next == left)
            }
            _ => false,
        };
        self.ahead(from, is_place).is_empty()
    }

    /// Whether a token is always optional and can follow itself, so that either place could take it.
    pub(super) fn is_contested(&self, token: TokenId) -> bool {
        self.is_always_optional(token) && self.followers(token).any(|next| next == token)
    }

    fn is_always_optional(&self, token: TokenId) -> bool {
        self.places().all(|(other, is_optional, _)| other != token || is_optional)
    }
}

impl Builder {
    /// The targets of back edges in a search from the start, which cut every cycle, and the large or deep rules.
    fn rules_to_call(&self, start: NameId) -> Vec<NameId> {
        let rules_in =
            |id| self.bodies[&id].names().filter(|used| self.bodies.contains_key(used)).collect::<Vec<_>>();
        let mut called = FxHashSet::default();
        // The size and depth of each rule's copy, or `None` while the search is within it.
        let mut copies: FxHashMap<NameId, Option<[usize; 2]>> = FxHashMap::from_iter([(start, None)]);
        let mut path = vec![(start, rules_in(start))];
        while let Some((id, unvisited)) = path.last_mut() {
            match unvisited.pop().map(|used| (used, copies.get(&used))) {
                Some((used, None)) => {
                    copies.insert(used, None);
                    path.push((used, rules_in(used)));
                }
                Some((used, Some(None))) => drop(called.insert(used)),
                Some(_) => {}
                None => {
                    let inner: Vec<_> = rules_in(*id)
                        .iter()
                        .filter(|used| !called.contains(used))
                        .filter_map(|used| copies[used])
                        .collect();
                    let size = self.bodies[id].descendants().count()
                        + inner.iter().map(|[size, _]| size).sum::<usize>();
                    let depth =
                        self.bodies[id].depth() + inner.iter().map(|&[_, depth]| depth).max().unwrap_or(0);
                    called.extend((size > MAX_COPIED || depth > MAX_DEPTH).then_some(*id));
                    copies.insert(*id, Some([size, depth]));
                    path.pop();
                }
            }
        }
        let mut called: Vec<_> = called.into_iter().collect();
        called.sort_unstable();
        called
    }

    /// The node that begins `expr`, given the node that follows it.
    fn build(&mut self, expr: &Expr, next: NodeId) -> Option<NodeId> {
        if self.nodes.len() > MAX_NODES {
            return None;
        }
        match expr {
            Expr::Name(id) => match (id.index().checked_sub(self.first_token), self.called.get(id)) {
                (Some(token), _) => {
                    let node = self.add(Node::Token { token, is_optional: false, next });
                    Some(self.after_space(node))
                }
                (None, Some(&[start, callers])) => {
                    self.branch(callers, next);
                    Some(self.add(Node::Call { start, next }))
                }
                (None, None) => self.build(&self.bodies[id].clone(), next),
            },
            Expr::Sequence(parts) => parts.iter().try_rfold(next, |next, part| self.build(part, next)),
            Expr::Choice(arms) => {
                let ways = arms.iter().map(|arm| self.build(arm, next)).collect::<Option<_>>()?;
                Some(self.add(Node::Fork(ways)))
            }
            Expr::Repeat(element, count) => self.repeat(element, *count, next),
            // A test only takes sentences away, so nothing is missed by passing it.
            _ => Some(next),
        }
    }

    fn repeat(&mut self, element: &Expr, Count { min, max, .. }: Count, next: NodeId) -> Option<NodeId> {
        let mut tail = next;
        for _ in min..max.unwrap_or(min.saturating_add(1)) {
            let (fork, first) = (self.add(Node::Fork(Vec::new())), self.nodes.len());
            let taken = self.build(element, if max.is_some() { tail } else { fork })?;
            if let (Expr::Name(id), Some(Node::Token { is_optional, .. })) =
                (element, self.nodes.get_mut(first))
            {
                *is_optional |= id.index() >= self.first_token;
            }
            self.nodes[fork] = Node::Fork(vec![taken, next]);
            tail = fork;
        }
        (0..min).try_fold(tail, |tail, _| self.build(element, tail))
    }

    fn after_space(&mut self, next: NodeId) -> NodeId {
        let Some(token) = self.space else { return next };
        let space = self.add(Node::Token { token, is_optional: true, next });
        self.add(Node::Fork(vec![space, next]))
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn branch(&mut self, fork: NodeId, way: NodeId) {
        if let Node::Fork(ways) = &mut self.nodes[fork] {
            ways.push(way);
        }
    }
}
