//! Finds the tokens for which taking the longest match might lose a sentence.
//!
//! Take a derivation that agrees with the lexer so far, and whose next token is `A`. The lexer reads something else
//! only if a token `B` that is expected at the same point *ties* with that text, or *overruns* it into what follows.
//! An overrun of `A` by itself does no harm if it takes only optional tokens and leaves a whole one, as where white
//! space follows white space: the sentence then has a derivation with the longer `A`. If nothing else can happen, each
//! sentence has a derivation that agrees with the lexer to its end.
//!
//! What is expected together and what can follow are both overestimated, so no loss is missed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Token, TokenId,
    network::{Network, Node, NodeId},
};
use crate::spec::StateId;

struct Search<'a> {
    network: &'a Network,
    tokens: &'a [Token],
    budget: &'a mut usize,
    /// The token places that can come next at a node.
    ahead: FxHashMap<NodeId, Vec<NodeId>>,
    seen: FxHashSet<Overrun>,
}

/// A token `longer` that reads on through the token at `place`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Overrun {
    longer: TokenId,
    longer_state: StateId,
    place: NodeId,
    place_state: StateId,
    /// Whether it is the token that it overruns, and all that it has passed was optional.
    is_harmless: bool,
}

/// The tokens to open, or `None` if the budget ran out.
pub(super) fn culprits(
    network: &Network,
    tokens: &[Token],
    budget: &mut usize,
) -> Option<FxHashSet<TokenId>> {
    *budget = budget.checked_sub(network.nodes.len())?;
    let mut search =
        Search { network, tokens, budget, ahead: FxHashMap::default(), seen: FxHashSet::default() };
    let mut culprits = FxHashSet::default();
    // For two tokens, the states of the second in which the first has just matched.
    let mut meetings: FxHashMap<(TokenId, TokenId), FxHashSet<StateId>> = FxHashMap::default();
    for (place, other) in search.expected_together()? {
        let Node::Token { token, next, .. } = network.nodes[place] else { continue };
        let (ours, theirs) = (&tokens[token], &tokens[other]);
        let states = meetings.entry((token, other)).or_insert_with(|| {
            let pairs = ours.dfa.common_states(&theirs.dfa);
            *search.budget = search.budget.saturating_sub(pairs.len());
            pairs.into_iter().filter(|&(state, _)| ours.dfa.accepts(state)).map(|(_, state)| state).collect()
        });
        for &state in states.iter() {
            let ties = other != token && theirs.dfa.accepts(state);
            if ties && theirs.shape >= ours.shape
                || !culprits.contains(&other) && search.overruns(other, state, next, other == token)?
            {
                culprits.insert(other);
            }
        }
    }
    Some(culprits)
}

impl Search<'_> {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget.checked_sub(steps).map(|left| *self.budget = left)
    }

    /// Each place of a token, with each token that can be expected after the same tokens.
    ///
    /// Two readings walk the network side by side. While they are `together` in one call of a rule, they leave it
    /// for the same caller, which the step over that call has covered. Otherwise a rule's end leads to any caller.
    fn expected_together(&mut self) -> Option<FxHashSet<(NodeId, TokenId)>> {
        let (nodes, start) = (&self.network.nodes, self.network.start);
        let (mut found, mut seen, mut closures) =
            (FxHashSet::default(), FxHashSet::default(), FxHashMap::default());
        let mut pending = vec![(start, start, true)];
        while let Some((left, right, together)) = pending.pop() {
            if !seen.insert((left.min(right), left.max(right), together)) {
                continue;
            }
            for node in [left, right] {
                closures.entry(node).or_insert_with(|| past_forks(nodes, node));
            }
            self.spend(closures[&left].len() * closures[&right].len())?;
            for (&a, &b) in closures[&left].iter().flat_map(|a| closures[&right].iter().map(move |b| (a, b)))
            {
                match (&nodes[a], &nodes[b]) {
                    (
                        &Node::Token { token, next, .. },
                        &Node::Token { token: other, next: other_next, .. },
                    ) => {
                        found.extend([(a, other), (b, token)]);
                        pending.extend((token == other).then_some((next, other_next, together)));
                    }
                    (Node::Return { .. }, Node::Return { .. }) if together => {}
                    (&Node::Return { callers }, _) => pending.push((callers, b, false)),
                    (_, &Node::Return { callers }) => pending.push((a, callers, false)),
                    (&Node::Call { start, next }, &Node::Call { start: other, next: other_next })
                        if start == other =>
                    {
                        pending.extend([(start, start, true), (next, other_next, together)]);
                    }
                    (Node::EndOfInput, _) | (_, Node::EndOfInput) => {}
                    (&Node::Call { start, .. }, _) => pending.push((start, b, false)),
                    (_, &Node::Call { start, .. }) => pending.push((a, start, false)),
                    (Node::Fork(_), _) | (_, Node::Fork(_)) => unreachable!("a closure has no forks"),
                }
            }
        }
        Some(found)
    }

    /// Whether `longer`, from this state, can match on into what follows the node `after`, and do harm.
    fn overruns(
        &mut self,
        longer: TokenId,
        longer_state: StateId,
        after: NodeId,
        is_harmless: bool,
    ) -> Option<bool> {
        let (network, dfa) = (self.network, &self.tokens[longer].dfa);
        if !dfa.can_go_on(longer_state) {
            return Some(false);
        }
        let mut pending =
            self.entering(after, Overrun { longer, longer_state, place: after, place_state: 0, is_harmless });
        while let Some(run) = pending.pop() {
            self.spend(1)?;
            let Node::Token { token, is_optional, next } = network.nodes[run.place] else { continue };
            if !self.seen.insert(run) {
                continue;
            }
            let passed = &self.tokens[token].dfa;
            for (place_state, longer_state) in passed.common_steps(run.place_state, dfa, run.longer_state) {
                let is_used_up = passed.accepts(place_state);
                let leaves_a_token = || (is_optional || !is_used_up) && passed.matches_each_rest(place_state);
                if dfa.accepts(longer_state) && !(run.is_harmless && leaves_a_token()) {
                    return Some(true);
                }
                pending.push(Overrun { longer_state, place_state, ..run });
                if is_used_up {
                    let is_harmless = run.is_harmless && is_optional;
                    pending.extend(
                        self.entering(next, Overrun { longer_state, place_state: 0, is_harmless, ..run }),
                    );
                }
            }
        }
        Some(false)
    }

    /// `run`, at each token that can come next at `node`.
    fn entering(&mut self, node: NodeId, run: Overrun) -> Vec<Overrun> {
        let places = self.ahead.entry(node).or_insert_with(|| self.network.ahead([node], |_| false));
        places.iter().map(|&place| Overrun { place, ..run }).collect()
    }
}

fn past_forks(nodes: &[Node], from: NodeId) -> Vec<NodeId> {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![from]);
    while let Some(node) = pending.pop() {
        match &nodes[node] {
            _ if !seen.insert(node) => {}
            Node::Fork(ways) => pending.extend(ways),
            _ => found.push(node),
        }
    }
    found
}
