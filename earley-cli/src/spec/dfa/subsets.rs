//! From an expression to its automaton, by Thompson's construction and the subset construction.

use rustc_hash::FxHashSet;

use super::{Dfa, stretches};
use crate::spec::{Class, Count, Expr, Spec};

/// Bounds the nodes that are visited in making one automaton.
const MAX_WORK: usize = 5_000_000;

/// Which ways of matching end once a preferred way has matched. Without a lazy repeat, none does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Laziness {
    /// All of them, as in our lexer.
    WholePattern,
    /// Those that have passed a lazy repeat, as in ANTLR's.
    AfterLazyRepeat,
}

/// The first and last of some characters, and the threads that are left after any of them.
type Edge = (u32, u32, Vec<Thread>);

enum Node {
    Step(Class, usize),
    /// Goes all ways, and prefers the earlier.
    Fork {
        ways: Vec<usize>,
        lazy: bool,
    },
    End(usize),
    Accept,
}

/// A node, and whether this way of matching ends once a preferred way has matched.
type Thread = (usize, bool);

const ACCEPT: usize = 0;

struct Nfa<'s> {
    spec: &'s Spec,
    nodes: Vec<Node>,
    has_lazy: bool,
    work: usize,
}

impl Dfa {
    /// The expression must have a [`Measure`](crate::spec::Measure), which bounds its size and depth.
    pub(crate) fn new(spec: &Spec, expr: &Expr) -> Option<Dfa> {
        Dfa::with_laziness(spec, expr, Laziness::WholePattern)
    }

    pub(crate) fn with_laziness(spec: &Spec, expr: &Expr, laziness: Laziness) -> Option<Dfa> {
        let mut nfa = Nfa { spec, nodes: vec![Node::Accept], has_lazy: false, work: 0 };
        let start = nfa.build(expr, ACCEPT);
        let start = nfa.closure(vec![(start, nfa.has_lazy && laziness == Laziness::WholePattern)], false);
        Dfa::explore(start, |threads| nfa.describe(threads)).filter(|_| nfa.work <= MAX_WORK)
    }
}

impl Nfa<'_> {
    /// The node that begins `expr`, given the node that follows it.
    fn build(&mut self, expr: &Expr, next: usize) -> usize {
        match expr {
            Expr::Name(id) => self.choice(self.spec[*id].bodies(), next),
            Expr::Text { text, ignore_case } => {
                text.chars().rfold(next, |next, c| self.add(Node::Step(Class::letter(c, *ignore_case), next)))
            }
            Expr::Class(class) => self.add(Node::Step(class.clone(), next)),
            Expr::Sequence(parts) => parts.iter().rfold(next, |next, part| self.build(part, next)),
            Expr::Choice(arms) => self.choice(arms.iter(), next),
            Expr::Repeat(element, count) => self.repeat(element, *count, next),
            Expr::End => self.add(Node::End(next)),
            Expr::Except(_) | Expr::Gap(_) => unreachable!("an expression that has a measure has neither"),
        }
    }

    fn choice<'e>(&mut self, arms: impl Iterator<Item = &'e Expr>, next: usize) -> usize {
        let ways = arms.map(|arm| self.build(arm, next)).collect();
        self.add(Node::Fork { ways, lazy: false })
    }

    fn repeat(&mut self, element: &Expr, Count { min, max, lazy }: Count, next: usize) -> usize {
        self.has_lazy |= lazy;
        let fork =
            |again| Node::Fork { ways: if lazy { vec![next, again] } else { vec![again, next] }, lazy };
        let (tail, copies) = if let Some(max) = max {
            let optional = |tail, _| {
                let again = self.build(element, tail);
                self.add(fork(again))
            };
            ((min..max).fold(next, optional), min)
        } else {
            let turn = self.add(Node::Accept);
            let again = self.build(element, turn);
            self.nodes[turn] = fork(again);
            if min == 0 { (turn, 0) } else { (again, min - 1) }
        };
        (0..copies).fold(tail, |tail, _| self.build(element, tail))
    }

    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The threads that these lead to without a character, in order of preference.
    fn closure(&mut self, mut pending: Vec<Thread>, at_end: bool) -> Vec<Thread> {
        let (mut threads, mut seen, mut has_matched) = (Vec::new(), FxHashSet::default(), false);
        pending.reverse();
        while let Some((node, yields)) = pending.pop() {
            self.work += 1;
            match &self.nodes[node] {
                _ if !seen.insert((node, yields)) || yields && has_matched => {}
                Node::Fork { ways, lazy } => {
                    pending.extend(ways.iter().rev().map(|&way| (way, yields || *lazy)))
                }
                Node::End(next) if at_end => pending.push((*next, yields)),
                _ => {
                    has_matched |= node == ACCEPT;
                    threads.push((node, yields));
                }
            }
        }
        if !self.has_lazy {
            threads.sort_unstable();
        }
        threads
    }

    fn describe(&mut self, threads: &[Thread]) -> ([bool; 2], Vec<Edge>) {
        let steps = threads.iter().filter_map(|&(node, yields)| match &self.nodes[node] {
            Node::Step(class, next) => {
                Some(class.ranges().map(move |(low, high)| (low.into(), high.into(), (*next, yields))))
            }
            _ => None,
        });
        let steps: Vec<(u32, u32, Thread)> = steps.flatten().collect();
        let stretches = stretches(steps.iter().map(|&(low, high, _)| (low, high)));
        let mut targets = vec![Vec::new(); stretches.len()];
        for (low, high, thread) in steps {
            let within =
                stretches.partition_point(|it| it.0 < low)..stretches.partition_point(|it| it.0 <= high);
            self.work += within.len();
            if self.work > MAX_WORK {
                return ([false; 2], Vec::new());
            }
            targets[within].iter_mut().for_each(|target| target.push(thread));
        }
        let edges = std::iter::zip(stretches, targets).filter(|(_, target)| !target.is_empty());
        let edges = edges.map(|((low, high), target)| (low, high, self.closure(target, false))).collect();
        let accepts = |threads: &[Thread]| threads.iter().any(|&(node, _)| node == ACCEPT);
        ([accepts(threads), accepts(&self.closure(threads.to_vec(), true))], edges)
    }
}
