//! The forest of the empty text. It is the same at every position, so every arena starts with a copy,
//! and a dot that steps over a nullable symbol only points into it.

use earley_runtime::tables::{ABSENT, Dot};

use super::{analysis::Analysis, numbered::Numbered, writer::narrow};

pub(super) struct Empties {
    /// `[dot, left, right, next]`, as in the runtime's arena.
    pub(super) packs: Vec<[u32; 4]>,
    /// By nonterminal: the node of its empty readings.
    pub(super) of_nonterminal: Vec<u32>,
    /// By dot: the node in which all the parts before it are empty.
    pub(super) before_dot: Vec<u32>,
}

impl Empties {
    pub(super) fn new(grammar: &Numbered<'_>, analysis: &Analysis<'_>) -> Empties {
        let mut empties = Empties {
            packs: Vec::new(),
            of_nonterminal: vec![ABSENT; grammar.nonterminals],
            before_dot: vec![ABSENT; grammar.dots()],
        };
        // Nodes refer to each other in cycles, so their first packs get their places before any is known.
        for nonterminal in (0..grammar.nonterminals).filter(|&it| analysis.is_nullable(grammar.symbol(it))) {
            empties.of_nonterminal[nonterminal] = empties.push([ABSENT; 4]);
        }
        for rule in &grammar.rules {
            let mut pack = [rule.dot(0).0, ABSENT, ABSENT, ABSENT];
            let nullable = rule.body.iter().take_while(|&&part| analysis.is_nullable(part));
            for (passed, part) in (1..).zip(nullable.filter_map(|&part| grammar.nonterminal(part))) {
                let left = empties.before_dot[rule.dot(passed - 1).index()];
                pack = [rule.dot(passed).0, left, empties.of_nonterminal[part], ABSENT];
                if passed < rule.body.len() {
                    empties.before_dot[rule.dot(passed).index()] = empties.push(pack);
                }
            }
            if Dot(pack[0]) == rule.dot(rule.body.len()) {
                empties.add_reading(empties.of_nonterminal[grammar.head(rule)] as usize, pack);
            }
        }
        empties
    }

    fn push(&mut self, pack: [u32; 4]) -> u32 {
        self.packs.push(pack);
        narrow(self.packs.len() - 1)
    }

    fn add_reading(&mut self, node: usize, [dot, left, right, _]: [u32; 4]) {
        match self.packs[node] {
            [ABSENT, ..] => self.packs[node] = [dot, left, right, ABSENT],
            [.., next] => self.packs[node][3] = self.push([dot, left, right, next]),
        }
    }
}
