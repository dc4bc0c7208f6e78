//! The trees of a forest, and the one that `parse` builds.

use std::{
    collections::{BTreeMap, BTreeSet},
    iter,
    rc::Rc,
};

use earley_grammar::cfg::Cfg;
use earley_queries::trees::Trees;
use earley_runtime::{ErrorKind, Span, forest::Graph, limits::Limits};

use super::{
    super::{
        recorder::{Action, Recorder, Refusals},
        reference::{Node, Outcome, Tree},
        sentences::span,
    },
    Case, Verdict, each_forest, same,
};

pub(super) const MOST_TREES: usize = 24;

impl Case<'_> {
    pub(super) fn check_trees(&self, forests: &[Graph], trees: &[Rc<Tree>]) -> Verdict {
        let wanted: Vec<_> = trees.iter().map(|tree| Ok(tree.value(self.cfg))).collect();
        each_forest(forests, |forest| same("trees", &values(self.cfg, forest, MOST_TREES), &wanted))
    }

    pub(super) fn check_parse(&mut self, outcome: &Outcome) -> Verdict {
        match outcome {
            Outcome::Tree(tree) => {
                self.check_tree(tree, Refusals::None)?;
                self.check_tree(tree, Refusals::Some)
            }
            Outcome::Ambiguous(piece) => self.check_ambiguous(&self.reference.smallest_with_cycles(*piece)),
        }
    }

    /// `Ambiguous` wins over any action that fails.
    fn check_ambiguous(&mut self, pieces: &[Node]) -> Verdict {
        let cfg = self.cfg;
        let spans: Vec<Span> = pieces.iter().map(|piece| span(piece.start, piece.end)).collect();
        let mut first = None;
        self.each_variant(|engine, start, input| {
            let error = engine.parse(start, input, &mut Recorder::new(cfg, Refusals::Some)).err();
            let found = error.as_ref().map(|error| (error.kind(), error.span()));
            let wanted = found.map(|(_, span)| span).filter(|span| spans.contains(span)).unwrap_or(spans[0]);
            same("parse", found, Some((ErrorKind::Ambiguous, wanted)))?;
            same("the error, against the first variant's", &error, first.get_or_insert(error.clone()))
        })
    }

    fn check_tree(&mut self, tree: &Tree, refusals: Refusals) -> Verdict {
        let cfg = self.cfg;
        let mut merges = BTreeMap::new();
        let value = tree.evaluate(cfg, refusals, &mut merges).map(Option::unwrap_or_default);
        let value =
            value.map_err(|action| (ErrorKind::Invalid, action.span().unwrap(), format!("{action:?}")));
        let actions = tree.actions(cfg).map(|actions| up_to_refusal(actions, refusals));
        let pieces = merges.keys().map(|(node, _)| node).collect::<BTreeSet<_>>().len();
        let counts_merges = pieces > 0 && refusals == Refusals::None && self.shares_every_piece();
        // A `#[merge]` item whose only rival is a cycle finishes its other parts after one has failed.
        let may_go_on = value.is_err() && self.reference.count().is_none();
        self.each_variant(|engine, start, input| {
            let mut recorder = Recorder::new(cfg, refusals);
            let parsed = engine.parse(start, input, &mut recorder).map(|()| recorder.take());
            let parsed = parsed.map_err(|error| (error.kind(), error.span(), error.message().to_owned()));
            same(&format!("parse with refusals: {refusals:?}"), &parsed, &value)?;
            match &actions {
                Some(actions) if may_go_on => {
                    same("actions", &up_to_refusal(recorder.actions, refusals), actions)
                }
                Some(actions) => same("actions", &recorder.actions, actions),
                None if counts_merges => same("calls of a merge", recorder.merges, pieces),
                None => Ok(()),
            }
        })
    }

    /// Rivals do not share an empty item, nor a piece that begins with one that the deterministic mode has built, nor one
    /// that must avoid another cycle each time.
    fn shares_every_piece(&self) -> bool {
        self.reference.count().is_some() && self.reference.nodes().iter().all(|node| node.length() > 0)
    }

    /// Down to the words of an error.
    pub(super) fn check_parses_agree(&mut self) -> Verdict {
        let cfg = self.cfg;
        let mut first = None;
        self.each_variant(|engine, start, input| {
            let mut recorder = Recorder::new(cfg, Refusals::None);
            engine.limits.steps = 1_000_000;
            let parsed = engine.parse(start, input, &mut recorder).map(|()| recorder.take());
            engine.limits = Limits::DEFAULT;
            match parsed {
                // A merge can have exponentially many rivals.
                Err(error) if error.kind() == ErrorKind::Limit => Ok(()),
                parsed => {
                    same("parse, against the first variant", &parsed, first.get_or_insert(parsed.clone()))
                }
            }
        })
    }
}

fn up_to_refusal(mut actions: Vec<Action>, refusals: Refusals) -> Vec<Action> {
    actions.retain(|action| action.span().is_some());
    if let Some(refused) = actions.iter().position(|&action| refusals.refuses(action)) {
        actions.truncate(refused + 1);
    }
    actions
}

/// The values of the first `most` trees.
pub fn values(cfg: &Cfg, forest: &Graph, most: usize) -> Vec<Result<String, String>> {
    let mut trees = Trees::new(forest);
    let next = || {
        let mut recorder = Recorder::new(cfg, Refusals::None);
        let built = trees.build_next(forest, &mut recorder)?;
        Some(built.map(|()| recorder.take()).map_err(|error| error.to_string()))
    };
    iter::from_fn(next).take(most).collect()
}
