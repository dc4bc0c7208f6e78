//! The forest of the empty text. It is the same at every position, so every arena starts with a copy,
//! and a dot that steps over a nullable symbol only points into it.
//!
//! A symbol whose empty derivations hold a test or a fallback has a node for each choice among those that
//! some lookahead makes.

use earley_runtime::tables::{ABSENT, Empty, Symbol};
use rustc_hash::FxHashMap;

use super::{
    analysis::Analysis,
    conditions::Class,
    numbered::{Numbered, Rule},
};
use crate::{bits::BitSet, writer::narrow};

pub(super) struct Empties {
    /// `[dot, left, right, next]`, as in the runtime's arena.
    pub(super) packs: Vec<[u32; 4]>,
    /// By nonterminal: its empty derivations.
    pub(super) of_nonterminal: Vec<Empty>,
    /// By dot: the derivations in which all the parts before it are empty.
    pub(super) before_dot: Vec<Empty>,
    /// The rows of the conditional [`Empty`]s: a node for each class of lookaheads, or `ABSENT`.
    pub(super) conditional_nodes: Vec<u32>,
}

impl Empties {
    pub(super) fn new(grammar: &Numbered<'_>, analysis: &Analysis<'_>) -> Empties {
        let mut forest = Forest {
            grammar,
            analysis,
            packs: Vec::new(),
            symbols: <_>::default(),
            prefixes: <_>::default(),
        };
        let by_class: Vec<Nodes> = analysis.classes.iter().map(|class| forest.add(class)).collect();
        let mut conditional_nodes = Vec::new();
        let mut empty = |node: &dyn Fn(&Nodes) -> u32| {
            // The first class rules nothing out, and a test or a fallback that another rules out changes the node.
            let lenient = node(&by_class[0]);
            if lenient == ABSENT || by_class.iter().all(|nodes| node(nodes) == lenient) {
                return Empty(lenient);
            }
            let row = narrow(conditional_nodes.len() / by_class.len());
            conditional_nodes.extend(by_class.iter().map(node));
            Empty(Empty::CONDITIONAL | row)
        };
        Empties {
            of_nonterminal: (0..grammar.nonterminals).map(|at| empty(&|it| it.of_nonterminal[at])).collect(),
            before_dot: (0..grammar.dots()).map(|at| empty(&|it| it.before_dot[at])).collect(),
            packs: forest.packs,
            conditional_nodes,
        }
    }
}

/// The nodes for one class of lookaheads, or `ABSENT`.
struct Nodes {
    of_nonterminal: Vec<u32>,
    before_dot: Vec<u32>,
}

/// The nodes so far, which classes share wherever they agree.
struct Forest<'a> {
    grammar: &'a Numbered<'a>,
    analysis: &'a Analysis<'a>,
    packs: Vec<[u32; 4]>,
    /// By nonterminal, and by the rules that are ruled out beneath it.
    symbols: FxHashMap<(usize, BitSet), u32>,
    /// By their one pack.
    prefixes: FxHashMap<[u32; 4], u32>,
}

impl Forest<'_> {
    fn add(&mut self, class: &Class) -> Nodes {
        let grammar = self.grammar;
        let mut nodes = Nodes {
            of_nonterminal: vec![ABSENT; grammar.nonterminals],
            before_dot: vec![ABSENT; grammar.dots()],
        };
        // Nodes refer to each other in cycles, so their first packs get their places before any is known.
        let first_new = narrow(self.packs.len());
        for nonterminal in class.nullable.ones() {
            let ruled_out = self.analysis.conditions_beneath[nonterminal].intersection(&class.ruled_out);
            nodes.of_nonterminal[nonterminal] = *self
                .symbols
                .entry((nonterminal, ruled_out))
                .or_insert_with(|| push(&mut self.packs, [ABSENT; 4]));
        }
        for (id, rule) in grammar.rules.iter().enumerate() {
            let node = nodes.of_nonterminal[grammar.head(rule)];
            if let Some(pack) = self.add_prefixes(rule, &mut nodes)
                && !class.ruled_out.contains(id)
                && node >= first_new
            {
                self.add_derivation(node as usize, pack);
            }
        }
        nodes
    }

    /// Makes the nodes of a rule's nullable first parts. If all are nullable, gives the pack of the whole rule.
    fn add_prefixes(&mut self, rule: &Rule, nodes: &mut Nodes) -> Option<[u32; 4]> {
        let node_of = |part: Symbol| Some(nodes.of_nonterminal[self.grammar.nonterminal(part)?]);
        let mut pack = [rule.dot(0).0, ABSENT, ABSENT, ABSENT];
        for (passed, &part) in (1..).zip(&rule.body) {
            let right = node_of(part).filter(|&node| node != ABSENT)?;
            pack = [rule.dot(passed).0, nodes.before_dot[rule.dot(passed - 1).index()], right, ABSENT];
            if passed < rule.body.len() {
                nodes.before_dot[rule.dot(passed).index()] =
                    *self.prefixes.entry(pack).or_insert_with(|| push(&mut self.packs, pack));
            }
        }
        Some(pack)
    }

    fn add_derivation(&mut self, node: usize, [dot, left, right, _]: [u32; 4]) {
        match self.packs[node] {
            [ABSENT, ..] => self.packs[node] = [dot, left, right, ABSENT],
            [.., next] => self.packs[node][3] = push(&mut self.packs, [dot, left, right, next]),
        }
    }
}

fn push(packs: &mut Vec<[u32; 4]>, pack: [u32; 4]) -> u32 {
    packs.push(pack);
    narrow(packs.len() - 1)
}
