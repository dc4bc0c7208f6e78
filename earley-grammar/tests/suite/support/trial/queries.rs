//! Counts, weights, ambiguities, pictures and charts.

use std::{collections::BTreeSet, rc::Rc};

use earley_queries::{chart, count, picture, picture::VertexKind, weights};
use earley_runtime::{ErrorKind, Span, forest::Graph, lexer::Input, tables::Start};

use super::{
    super::{
        recorder::{Recorder, Refusals},
        reference::{Node, Reference, Sum, Tree},
        sentences::{has_tests, span},
        written::name,
    },
    Case, Verdict, each_forest, same,
};

/// Every cut of a prefix has its own endless sum, which is slow work for brute force.
const LONGEST_PREFIX: usize = 10;

impl Case<'_> {
    pub(super) fn check_queries(&mut self, forests: &[Graph], permuted: Start) -> Verdict {
        let count = self.reference.count().map_or("infinite".into(), |count| count.to_string());
        let forest = self.engine.forest(permuted, Input::Text(self.text));
        same(
            "count, with the rules permuted",
            forest.map(|it| count::count(&it).to_string()),
            Ok(count.clone()),
        )?;
        each_forest(forests, |forest| same("count", &count::count(forest).to_string(), &count))?;

        let (total, best) = (self.reference.total_weight(), self.reference.best_weight());
        let nodes = self.pieces(|_| true);
        let ambiguous = self.pieces(|node| self.reference.splits(node).len() > 1);
        each_forest(forests, |forest| {
            close(
                "total weight",
                weights::total_log_weight(forest).map_err(|error| error.to_string())?,
                total,
            )?;
            close(
                "best weight",
                weights::best_log_weight(forest).map_err(|error| error.to_string())?,
                Sum::Is(best),
            )?;
            let found = forest.ambiguities(None).map_err(|error| error.to_string())?;
            same("ambiguities", &sorted(found.iter().map(|it| (it.span(), it.name()))), &ambiguous)?;
            let picture = picture::picture(forest, usize::MAX);
            let drawn = picture.vertices.iter().filter(|vertex| vertex.kind == VertexKind::Nonterminal);
            same("the picture's nodes", &sorted(drawn.map(|it| (it.span, &*it.name))), &nodes)
        })
    }

    fn pieces(&self, wanted: impl Fn(Node) -> bool) -> Vec<(Span, &str)> {
        let nodes = self.reference.nodes().into_iter().filter(|&node| wanted(node));
        sorted(nodes.map(|node| (span(node.start, node.end), name(self.cfg, node.symbol))))
    }

    /// `trees` are the first in order. If none of them is a heaviest, only its weight is known.
    pub(super) fn check_best(&self, forests: &[Graph], trees: &[Rc<Tree>]) -> Verdict {
        let weight = self.reference.best_weight();
        let wanted = match trees.iter().find(|tree| tree.weight(self.cfg) == weight) {
            Some(tree) => Ok(tree.value(self.cfg)),
            None if weight.is_infinite() => Err(ErrorKind::Ambiguous),
            None => return Ok(()),
        };
        each_forest(forests, |forest| {
            let mut recorder = Recorder::new(self.cfg, Refusals::None);
            let best = weights::build_best(forest, &mut recorder).map(|()| recorder.take());
            same("best", &best.map_err(|error| error.kind()), &wanted)
        })
    }

    pub(super) fn check_prefix_weight(&mut self) -> Verdict {
        if self.sentence.len() > LONGEST_PREFIX {
            return Ok(());
        }
        if self.tables[0].lookaheads.has_tests() {
            return self.each_variant(|engine, start, input| {
                let weight = weights::prefix_log_weight(engine, start, input);
                same("prefix weight", weight.map_err(|error| error.kind()), Err(ErrorKind::Invalid))
            });
        }
        let reference = Reference::of_prefix(self.cfg, self.sentence);
        let wanted = reference.accepts().then(|| reference.total_weight());
        self.each_variant(|engine, start, input| {
            match (weights::prefix_log_weight(engine, start, input), wanted) {
                (Ok(weight), Some(wanted)) => close("prefix weight", weight, wanted),
                (weight, _) => same(
                    "prefix weight",
                    weight.map_err(|it| it.kind()).err(),
                    wanted.map_or(Some(ErrorKind::Unexpected), |_| None),
                ),
            }
        })
    }

    pub(super) fn check_chart(&mut self) -> Verdict {
        let chart = chart::fill(self.engine, self.tables[0].start(0), Input::Text(self.text));
        let chart = chart.map_err(|error| error.to_string())?;
        same("the chart's verdict", chart.accepted(), self.reference.accepts())?;
        let mut wanted = self.reference.chart(1 + self.reference.viable());
        let mut sets: Vec<BTreeSet<_>> = Vec::new();
        for set in chart.sets() {
            sets.push(
                set.items.iter().map(|it| [it.rule, it.dot, it.origin].map(|it| it as usize)).collect(),
            );
        }
        if has_tests(self.cfg) && !chart.accepted() {
            // What tests see of the token at fault, and of a pair that ends in it, is no part of the contract.
            let sure = self.reference.viable().saturating_sub(1);
            wanted.truncate(sure);
            return same("the chart's first sets", sets.get(..sure), Some(&wanted[..]));
        }
        same("the chart's sizes", chart.set_sizes(), wanted.iter().map(BTreeSet::len).collect())?;
        same("the chart", sets, wanted)
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort();
    items
}

fn close(what: &str, logarithm: f64, wanted: Sum) -> Verdict {
    let holds = match wanted {
        Sum::Is(weight) => logarithm == weight.ln() || (logarithm - weight.ln()).abs() < 1e-8,
        Sum::AtLeast(weight) => logarithm >= weight.ln() - 1e-8,
    };
    if holds { Ok(()) } else { Err(format!("{what}\n   gave {}\n wanted {wanted:?}", logarithm.exp())) }
}
