//! The cycle-free trees, in order.
//!
//! The readings of a node go by the earliest alternative, then by the parts' lengths from left to right,
//! longer first, then by the parts' own readings from left to right. A repeat's parts are its elements.
//! A cycle is the same nonterminal over the same span beneath itself.

use std::{cmp::Reverse, collections::BTreeMap, rc::Rc};

use earley_grammar::cfg::{Cfg, Role, Symbol};

use super::{
    super::{
        recorder::{Action, Refusals, merged},
        sentences::span,
    },
    Node, Reference, Split,
};

/// Brute force gives up on a node with more readings or rivals than this.
pub(super) const MOST_READINGS: usize = 150;

/// The input is too ambiguous for brute force.
#[derive(Clone, Copy, Debug)]
pub struct TooMany;

/// The value, if the symbol has one, or the first action that refuses.
pub type Value = Result<Option<String>, Action>;

#[derive(Debug)]
pub enum Tree {
    Token(Node),
    Rule(Node, usize, Vec<Rc<Tree>>),
    /// Two or more rivals of a `#[merge]` item.
    Merge(Node, Vec<Rc<Tree>>),
}

/// A node in its place: with a bit for each nonterminal above it that has the same span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) node: Node,
    above: u64,
}

impl Place {
    pub(super) fn root(node: Node) -> Place {
        Place { node, above: 0 }
    }

    /// The place of one of this node's parts, unless that closes a cycle.
    fn part(self, node: Node) -> Option<Place> {
        let bit = |node: Node| node.nonterminal().map_or(0, |nonterminal| 1 << nonterminal.index());
        let above = if node.length() == self.node.length() { self.above | bit(self.node) } else { 0 };
        (above & bit(node) == 0).then_some(Place { node, above })
    }
}

/// A node's own choices: one split, or for a repeat one for each element, the first element's first.
#[derive(Clone, Debug)]
pub(super) struct Reading {
    steps: Vec<(Node, Split)>,
    pub(super) parts: Vec<Place>,
}

impl Reading {
    /// The node itself, and for a repeat each shorter repeat within it.
    pub(super) fn nodes(&self) -> impl Iterator<Item = Node> {
        self.steps.iter().map(|&(node, _)| node)
    }

    /// The first `most` ways to take one tree for each part, the last part changing fastest.
    pub(super) fn trees(&self, choices: &[Vec<Rc<Tree>>], most: usize) -> Vec<Rc<Tree>> {
        let ways = choices.iter().fold(1, |ways: usize, trees| ways.saturating_mul(trees.len()));
        let pick = |mut way: usize| {
            let mut parts = Vec::new();
            for trees in choices.iter().rev() {
                parts.push(trees[way % trees.len()].clone());
                way /= trees.len();
            }
            self.assemble(parts)
        };
        (0..ways.min(most)).map(pick).collect()
    }

    /// `stack` has the first part on top.
    fn assemble(&self, mut stack: Vec<Rc<Tree>>) -> Rc<Tree> {
        for (node, split) in &self.steps {
            let parts = stack.drain(stack.len() - split.parts.len()..).rev().collect();
            stack.push(Rc::new(Tree::Rule(*node, split.rule, parts)));
        }
        stack.remove(0)
    }
}

impl Reference<'_> {
    /// The first `most` cycle-free trees.
    pub fn trees(&self, most: usize) -> Result<Vec<Rc<Tree>>, TooMany> {
        self.trees_at(Place::root(self.root()), most, &mut BTreeMap::new())
    }

    pub(super) fn trees_at(
        &self,
        place: Place,
        most: usize,
        known: &mut BTreeMap<Place, Vec<Rc<Tree>>>,
    ) -> Result<Vec<Rc<Tree>>, TooMany> {
        if place.node.nonterminal().is_none() {
            return Ok(vec![Rc::new(Tree::Token(place.node))]);
        }
        if let Some(trees) = known.get(&place) {
            return Ok(trees.clone());
        }
        let mut trees = Vec::new();
        for reading in self.readings(place)? {
            if trees.len() < most {
                let choices: Result<Vec<_>, _> =
                    reading.parts.iter().map(|&part| self.trees_at(part, most, known)).collect();
                trees.extend(reading.trees(&choices?, most - trees.len()));
            }
        }
        known.insert(place, trees.clone());
        Ok(trees)
    }

    /// In order, without those whose own parts close a cycle.
    pub(super) fn readings(&self, place: Place) -> Result<Vec<Reading>, TooMany> {
        let repeats = self.role(place.node) == Some(Role::Repeat);
        let mut readings = Vec::new();
        for split in self.splits(place.node).iter() {
            let parts: Option<Vec<_>> = split.parts.iter().map(|&part| place.part(part)).collect();
            let Some(parts) = parts else { continue };
            let step = (place.node, split.clone());
            if repeats && parts.first().is_some_and(|first| first.node.symbol == place.node.symbol) {
                for mut reading in self.readings(parts[0])? {
                    reading.steps.push(step.clone());
                    reading.parts.extend(&parts[1..]);
                    readings.push(reading);
                }
            } else {
                readings.push(Reading { steps: vec![step], parts });
            }
            if readings.len() > MOST_READINGS {
                return Err(TooMany);
            }
        }
        if repeats {
            let lengths = |it: &Reading| it.parts.iter().map(|part| part.node.length()).collect::<Vec<_>>();
            readings.sort_by_cached_key(|reading| Reverse(lengths(reading)));
        }
        Ok(readings)
    }

    pub(super) fn role(&self, node: Node) -> Option<Role> {
        Some(self.cfg.nonterminals[node.nonterminal()?.index()].role)
    }
}

impl Tree {
    /// What a `Recorder` holds after building this tree with no refusals.
    pub fn value(&self, cfg: &Cfg) -> String {
        let value = self.evaluate(cfg, Refusals::None, &mut BTreeMap::new());
        value.expect("nothing refuses").unwrap_or_default()
    }

    /// `merges` keeps the values of those that ran.
    pub fn evaluate(
        &self,
        cfg: &Cfg,
        refusals: Refusals,
        merges: &mut BTreeMap<(Node, *const Tree), Value>,
    ) -> Value {
        let mut operands = Vec::new();
        let mut has_value = true;
        match self {
            Tree::Token(_) => {}
            Tree::Rule(_, rule, parts) => {
                for part in parts {
                    operands.extend(part.evaluate(cfg, refusals, merges)?);
                }
                has_value = cfg.nonterminals[cfg.rules[*rule].head.index()].stack.is_some();
            }
            Tree::Merge(node, rivals) => {
                let key = (*node, std::ptr::from_ref(self));
                if !merges.contains_key(&key) {
                    let results = rivals.iter().map(|rival| rival.evaluate(cfg, refusals, merges)).collect();
                    merges.insert(key, merge(results));
                }
                return merges[&key].clone();
            }
        }
        match self.action(cfg) {
            Some(action) if refusals.refuses(action) => Err(action),
            Some(action) => Ok(has_value.then(|| action.value(&operands))),
            None => Ok(operands.pop()),
        }
    }

    fn action(&self, cfg: &Cfg) -> Option<Action> {
        match *self {
            Tree::Token(Node { symbol: Symbol::Terminal(terminal), start, end }) => {
                Some(Action::Token(cfg.terminals[terminal.index()].action?, span(start, end)))
            }
            Tree::Rule(node, rule, _) => Action::of_rule(cfg, &cfg.rules[rule], span(node.start, node.end)),
            _ => None,
        }
    }

    /// The actions, children first and left to right. `None` if rivals are merged.
    pub fn actions(&self, cfg: &Cfg) -> Option<Vec<Action>> {
        let mut actions = match self {
            Tree::Token(_) => vec![],
            Tree::Rule(_, _, parts) => {
                parts.iter().map(|part| part.actions(cfg)).collect::<Option<Vec<_>>>()?.concat()
            }
            Tree::Merge(..) => return None,
        };
        actions.extend(self.action(cfg));
        Some(actions)
    }

    pub fn weight(&self, cfg: &Cfg) -> f64 {
        let Tree::Rule(_, rule, parts) = self else { return 1.0 };
        parts.iter().map(|part| part.weight(cfg)).product::<f64>() * cfg.rules[*rule].weight
    }
}

/// A rival that fails is left out, unless all do.
fn merge(mut rivals: Vec<Value>) -> Value {
    let values: Vec<String> = rivals.iter().flatten().flatten().cloned().collect();
    if values.is_empty() { rivals.remove(0) } else { Ok(Some(merged(&values))) }
}
