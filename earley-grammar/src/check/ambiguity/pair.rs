//! Grows two derivations of one text from a divergence, shortest text first.
//!
//! Each *side* is a left-corner parser. Up to the divergence the two did the same, so they share a stack of finished
//! symbols, which is invented backwards as they need it. After the divergence they read the same symbols, invented
//! forwards. A nonterminal that both read alike is never expanded. They *meet* when both finish one
//! nonterminal over the same text. The idea is that of Isradisaikul and Myers' unifying counterexamples.
//!
//! The order is A*, by the shortest sentence that could hold both sides. Empty symbols after the divergence are
//! stepped over, so whatever is read there has at least one token.

use std::{collections::VecDeque, iter::successors};

use earley_runtime::{
    index_type,
    tables::{Dot, Symbol},
};
use rustc_hash::FxHashSet;

use super::{
    guide::{Guide, Terminals},
    stacks::{Overhang, Stack, Stacks},
};
use crate::check::{
    dots::advanced,
    shortest::{Length, Part, TOO_LONG},
};

/// How long to put off two sides that are within one rule in step. They can only part again at another divergence,
/// so this is rarely the way, and there are very many such pairs.
const IN_STEP_DELAY: Length = 2;

index_type! {
    /// An index into [`Search::nodes`].
    NodeId
}

/// What a side does next.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Top {
    /// Reads the symbol after the dot.
    Reads(Dot),
    /// Finds a parent for this symbol.
    Finished(Symbol),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    top: Top,
    /// The dots that wait for a symbol begun since the divergence. If there are none, `top` is in the outermost rule.
    stack: Stack,
}

/// All that the future of two sides depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    sides: [Side; 2],
    overhang: Overhang,
    /// What the next token can be, by the conflict and by the tests since the last one.
    next: Terminals,
}

#[derive(Clone, Copy)]
struct Node {
    pair: Pair,
    /// A dot in the outermost rule of each side.
    outermost: [Dot; 2],
    /// The tokens invented so far.
    length: Length,
    /// No sentence that holds both sides is shorter.
    bound: Length,
    delay: Length,
    parent: Option<NodeId>,
    growth: Growth,
    /// The empty parts that a side stepped over after that growth: from a dot, so many.
    stepped: (Dot, usize),
}

/// What a node adds to the text of its parent.
#[derive(Clone, Copy)]
enum Growth {
    None,
    /// The first so many symbols of this dot's rule.
    Left(Dot, usize),
    Right(Symbol),
}

/// A nonterminal with two derivations of one text.
pub(super) struct Meeting {
    pub(super) head: Symbol,
    /// A dot in the outermost rule of each derivation that the user wrote.
    pub(super) rules: [Option<Dot>; 2],
    /// Whether one derivation is the other with a cycle around it.
    pub(super) is_cycle: bool,
    /// The text.
    pub(super) parts: Vec<Part>,
}

/// The search from a few divergences.
pub(super) struct Search {
    nodes: Vec<Node>,
    /// By bound and delay.
    queues: Vec<VecDeque<NodeId>>,
    first_queue: usize,
    seen: FxHashSet<Pair>,
    /// The work that has not been paid for yet.
    pub(super) steps: usize,
    /// Only sentences shorter than this are of interest.
    pub(super) limit: Length,
}

impl Search {
    pub(super) fn new() -> Search {
        let seen = FxHashSet::default();
        Search { nodes: Vec::new(), queues: Vec::new(), first_queue: 0, seen, steps: 0, limit: TOO_LONG }
    }

    /// Starts with a side at each dot, if one stack can end in what stands before both.
    pub(super) fn start(
        &mut self,
        guide: &Guide<'_>,
        stacks: &mut Stacks,
        divergence: [Dot; 2],
        next: Terminals,
    ) {
        let before = divergence.map(|dot| guide.dots.before(dot));
        let mut claim = |overhang, side| Some(stacks.claim(&guide.shortest, overhang, side, before[side])?.0);
        let Some(overhang) = claim(Overhang::NONE, 0).and_then(|first| claim(first, 1)) else { return };
        let longer = usize::from(before[1].len() > before[0].len());
        let side = Side { top: Top::Finished(guide.dots.head(divergence[0])), stack: Stack::EMPTY };
        let node = Node {
            pair: Pair { sides: [side; 2], overhang, next: next & guide.passing_test(divergence[1]) },
            outermost: divergence,
            length: guide.shortest.length_of(before[longer]),
            bound: 0,
            delay: 0,
            parent: None,
            growth: Growth::Left(divergence[longer], before[longer].len()),
            stepped: (divergence[0], 0),
        };
        if has_left_context(guide, stacks, &node) {
            self.place(guide, stacks, node, 1, divergence[1]);
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.first_queue >= self.queues.len()
    }

    /// How much longer its sentences have become than those that it began with.
    pub(super) fn slack(&self) -> usize {
        self.nodes.first().map_or(0, |first| self.first_queue.saturating_sub(first.bound as usize))
    }

    /// Takes the most promising pair one move further.
    pub(super) fn step(&mut self, guide: &Guide<'_>, stacks: &mut Stacks) -> Option<Meeting> {
        let id = self.pop()?;
        let node = Node { parent: Some(id), growth: Growth::None, ..self.nodes[id.index()] };
        self.steps += 1;
        if node.bound >= self.limit {
            return None;
        }
        let [one, other] = node.pair.sides;
        let later = stacks.later_side([one.stack, other.stack], node.pair.overhang);
        if later.is_none() && one.top == other.top && matches!(one.top, Top::Finished(_)) {
            // Within the outermost rules, this is a symbol that both could have read whole.
            return (one.stack == Stack::EMPTY).then(|| self.meeting(guide, id));
        }
        if !self.seen.insert(node.pair) {
            return None;
        }
        // Inner symbols get their parents first, so that neither side passes a place where they would meet.
        match (one.top, other.top) {
            (Top::Reads(a), Top::Reads(b)) => {
                self.read(guide, stacks, node, [a, b], later.is_none() && a == b)
            }
            (Top::Finished(symbol), Top::Reads(_)) => self.attach(guide, stacks, node, 0, symbol),
            (Top::Reads(_), Top::Finished(symbol)) => self.attach(guide, stacks, node, 1, symbol),
            (Top::Finished(a), Top::Finished(b)) => {
                let side = later.unwrap_or(usize::from(guide.unit_rank(b) < guide.unit_rank(a)));
                self.attach(guide, stacks, node, side, [a, b][side]);
            }
        }
        None
    }

    /// Lets both sides read each symbol that can begin what both wait for.
    fn read(
        &mut self,
        guide: &Guide<'_>,
        stacks: &mut Stacks,
        mut node: Node,
        waiting: [Dot; 2],
        in_step: bool,
    ) {
        let pushed = stacks.push(&guide.shortest, node.pair.sides.map(|side| side.stack), waiting);
        if in_step && node.pair.sides[0].stack != Stack::EMPTY {
            node.delay += IN_STEP_DELAY;
        }
        let next = std::mem::replace(&mut node.pair.next, Terminals::MAX);
        for &symbol in guide.common_corners(waiting.map(|dot| awaited(guide, dot)), next).iter() {
            let mut node = Node { growth: Growth::Right(symbol), ..node };
            node.length += guide.shortest.filled_length(symbol);
            node.pair.sides = pushed.map(|stack| Side { top: Top::Finished(symbol), stack });
            self.attach(guide, stacks, node, 0, symbol);
        }
    }

    /// Gives a side's finished symbol each parent that it can have.
    fn attach(
        &mut self,
        guide: &Guide<'_>,
        stacks: &mut Stacks,
        mut node: Node,
        side: usize,
        symbol: Symbol,
    ) {
        let Some((waiting, below)) = stacks.pop(node.pair.sides[side].stack) else {
            return self.climb(guide, stacks, node, side, symbol);
        };
        self.steps += 1;
        let corners = guide.dots.corners(awaited(guide, waiting));
        for &dot in guide.dots.first_uses(symbol) {
            if corners.contains(guide.dots.head(dot).index()) {
                self.place(guide, stacks, node, side, dot);
            }
        }
        if awaited(guide, waiting) == symbol {
            node.pair.sides[side].stack = below;
            self.place(guide, stacks, node, side, advanced(waiting));
        }
    }

    /// Puts a side's finished outermost rule within each rule that agrees with the shared stack.
    fn climb(&mut self, guide: &Guide<'_>, stacks: &mut Stacks, node: Node, side: usize, symbol: Symbol) {
        let lookahead = node.pair.next & lookahead(guide, node.pair.sides[1 - side].top);
        for &dot in guide.dots.uses(symbol).iter().filter(|&&dot| guide.ahead(dot) & lookahead != 0) {
            self.steps += 1;
            let siblings = guide.dots.before(dot).split_last().map_or(&[][..], |(_, siblings)| siblings);
            let Some((overhang, invented)) =
                stacks.claim(&guide.shortest, node.pair.overhang, side, siblings)
            else {
                continue;
            };
            let mut node = Node { growth: Growth::Left(dot, invented), ..node };
            (node.pair.overhang, node.outermost[side]) = (overhang, dot);
            let added = guide.shortest.length_of(&siblings[..invented]);
            node.length += added;
            // Otherwise a cycle through empty symbols would keep the search at one length for ever.
            node.delay += Length::from(invented > 0 && added == 0);
            if has_left_context(guide, stacks, &node) {
                self.place(guide, stacks, node, side, dot);
            }
        }
    }

    /// Queues `node` with a side moved to `dot`, in each way that has a next token in common with the other.
    fn place(&mut self, guide: &Guide<'_>, stacks: &Stacks, mut node: Node, side: usize, dot: Dot) {
        let other = lookahead(guide, node.pair.sides[1 - side].top);
        if guide.ahead(dot) & other & node.pair.next == 0 {
            return;
        }
        for (stepped, top) in tops(guide, dot).enumerate() {
            if let Some(last) = stepped.checked_sub(1) {
                node.pair.next &= guide.empty_before(guide.dots.after(dot)[last]);
            }
            if lookahead(guide, top) & other & node.pair.next != 0 {
                (node.pair.sides[side].top, node.stepped) = (top, (dot, stepped));
                let bound =
                    bound(guide, stacks, &node, 0).max(bound(guide, stacks, &node, 1)).max(node.bound);
                self.push(Node { bound, ..node });
            }
        }
    }

    fn push(&mut self, node: Node) {
        self.steps += 1;
        if node.bound < self.limit {
            let queue = (node.bound + node.delay) as usize;
            if self.queues.len() <= queue {
                self.queues.resize(queue + 1, VecDeque::new());
            }
            self.queues[queue].push_back(NodeId::from_index(self.nodes.len()));
            self.nodes.push(node);
        }
    }

    fn pop(&mut self) -> Option<NodeId> {
        loop {
            match self.queues.get_mut(self.first_queue)?.pop_front() {
                None => self.first_queue += 1,
                id => return id,
            }
        }
    }

    fn meeting(&self, guide: &Guide<'_>, id: NodeId) -> Meeting {
        let history =
            successors(Some(&self.nodes[id.index()]), |node| Some(&self.nodes[node.parent?.index()]));
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for node in history.clone() {
            let (dot, count) = node.stepped;
            right.extend(guide.dots.after(dot)[..count].iter().rev().map(Part::any));
            if node.parent.is_none() {
                right.extend(
                    node.outermost.iter().filter_map(|&dot| guide.test_at(dot)).map(|it| Part::any(&it)),
                );
            }
            match node.growth {
                Growth::None => {}
                Growth::Left(dot, count) => {
                    left.extend(guide.dots.before(dot)[..count].iter().map(Part::any))
                }
                Growth::Right(symbol) => right.push(Part { symbol, filled: true }),
            }
        }
        left.extend(right.into_iter().rev());
        let written = |side: usize| {
            history
                .clone()
                .map(move |node| node.outermost[side])
                .find(|&dot| guide.dots.source(dot).is_some())
        };
        let head = guide.dots.head(self.nodes[id.index()].outermost[0]);
        Meeting { head, rules: [written(0), written(1)], is_cycle: false, parts: left }
    }
}

/// What a side at `dot` can do next, stepping over symbols that can be empty.
fn tops(guide: &Guide<'_>, dot: Dot) -> impl Iterator<Item = Top> {
    let step = |&dot: &Dot| {
        guide.dots.next(dot).filter(|&next| guide.dots.analysis.is_nullable(next)).map(|_| advanced(dot))
    };
    successors(Some(dot), step).map(|dot| match guide.dots.next(dot) {
        Some(_) => Top::Reads(dot),
        None => Top::Finished(guide.dots.head(dot)),
    })
}

fn awaited(guide: &Guide<'_>, dot: Dot) -> Symbol {
    guide.dots.next(dot).expect("a side waits only before a symbol")
}

fn lookahead(guide: &Guide<'_>, top: Top) -> Terminals {
    match top {
        Top::Reads(dot) => guide.first(awaited(guide, dot)),
        Top::Finished(symbol) => guide.follow(symbol),
    }
}

/// Whether some symbol can stand on the stack just before the outermost rule that starts later.
fn has_left_context(guide: &Guide<'_>, stacks: &Stacks, node: &Node) -> bool {
    let neighbours = |side: usize| guide.dots.left_neighbours(guide.dots.head(node.outermost[side]));
    match stacks.next_unclaimed(node.pair.overhang) {
        Some((side, symbol)) => neighbours(side).contains(symbol.index()),
        None => !neighbours(0).is_disjoint(neighbours(1)),
    }
}

/// A lower bound on the length of a sentence that holds one side's derivation.
fn bound(guide: &Guide<'_>, stacks: &Stacks, node: &Node, side: usize) -> Length {
    let Side { top, stack } = node.pair.sides[side];
    let rest = match top {
        Top::Reads(dot) => {
            guide.shortest.filled_length(awaited(guide, dot)) + guide.shortest.rest(advanced(dot))
        }
        Top::Finished(_) => 0,
    };
    // What this side has yet to claim of the shared stack will be part of its context.
    let context = guide.shortest.context_length(guide.dots.head(node.outermost[side]));
    node.length
        + rest
        + stacks.owed(stack)
        + context.saturating_sub(stacks.unclaimed(node.pair.overhang, side))
}
