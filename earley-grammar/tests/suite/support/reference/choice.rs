//! What `parse` makes of several readings.
//!
//! `#[ordered]` and `#[merge]` settle the choices of an item and its helpers, and take no cycle. An
//! ambiguity that nothing settles counts only within the readings that those keep.

use std::{collections::BTreeMap, rc::Rc};

use earley_grammar::cfg::{Choice, Role};

use super::{
    Node, Reference, TooMany, Tree,
    trees::{MOST_READINGS, Place, Reading},
};

#[derive(Debug)]
pub enum Outcome {
    Tree(Rc<Tree>),
    /// The smallest ambiguous piece, and the leftmost such, in the readings that take no cycle.
    Ambiguous(Node),
}

impl Reference<'_> {
    /// For an accepted input.
    pub fn parse(&self) -> Result<Outcome, TooMany> {
        let mut chooser = Chooser {
            reference: self,
            first_trees: BTreeMap::new(),
            kept: BTreeMap::new(),
            ambiguous: vec![],
        };
        let tree = chooser.keep(Place::root(self.root()))?.remove(0);
        let smallest = chooser.ambiguous.into_iter().min_by_key(size);
        Ok(smallest.map_or(Outcome::Tree(tree), Outcome::Ambiguous))
    }

    /// The readings that take a cycle may hold a smaller piece than `smallest`. There is more than one right
    /// answer only where a way round a cycle may pass an item that settles its own choices.
    pub fn smallest_with_cycles(&self, smallest: Node) -> Vec<Node> {
        if self.count().is_some() {
            return vec![smallest];
        }
        let choice = |node: &Node| node.nonterminal().map(|it| self.cfg.nonterminals[it.index()].choice);
        let (mut pieces, settled): (Vec<_>, Vec<_>) =
            self.nodes().into_iter().partition(|node| choice(node) == Some(Choice::Unsettled));
        pieces.retain(|node| size(node) <= size(&smallest) && self.splits(*node).len() > 1);
        pieces.sort_by_key(size);
        if settled.is_empty() {
            pieces.truncate(1);
        }
        pieces
    }
}

fn size(node: &Node) -> (usize, usize) {
    (node.length(), node.start)
}

struct Chooser<'a> {
    reference: &'a Reference<'a>,
    first_trees: BTreeMap<Place, Vec<Rc<Tree>>>,
    kept: BTreeMap<Place, Vec<Rc<Tree>>>,
    ambiguous: Vec<Node>,
}

impl Chooser<'_> {
    /// One tree, or for a helper of a `#[merge]` item one for each rival that it brings.
    fn keep(&mut self, place: Place) -> Result<Vec<Rc<Tree>>, TooMany> {
        let Some(nonterminal) = place.node.nonterminal() else {
            return Ok(vec![Rc::new(Tree::Token(place.node))]);
        };
        if let Some(trees) = self.kept.get(&place) {
            return Ok(trees.clone());
        }
        let nonterminal = &self.reference.cfg.nonterminals[nonterminal.index()];
        let mut trees = Vec::new();
        for reading in self.cycle_free_readings(place)? {
            let choices: Result<Vec<_>, _> = reading.parts.iter().map(|&part| self.keep(part)).collect();
            trees.extend(reading.trees(&choices?, MOST_READINGS + 1));
            match nonterminal.choice {
                Choice::Ordered => break,
                Choice::Unsettled => self.note_ambiguities(&reading),
                Choice::Merge(_) if trees.len() > MOST_READINGS => return Err(TooMany),
                Choice::Merge(_) => {}
            }
        }
        match nonterminal.choice {
            Choice::Merge(_) if nonterminal.role != Role::Item => {}
            Choice::Merge(_) if trees.len() > 1 => trees = vec![Rc::new(Tree::Merge(place.node, trees))],
            _ => trees.truncate(1),
        }
        self.kept.insert(place, trees.clone());
        Ok(trees)
    }

    /// A way round a cycle is a second reading too.
    fn note_ambiguities(&mut self, reading: &Reading) {
        self.ambiguous.extend(reading.nodes().filter(|&node| self.reference.splits(node).len() > 1));
    }

    fn cycle_free_readings(&mut self, place: Place) -> Result<Vec<Reading>, TooMany> {
        let mut readings = Vec::new();
        for reading in self.reference.readings(place)? {
            let mut possible = true;
            for &part in &reading.parts {
                possible &= !self.reference.trees_at(part, 1, &mut self.first_trees)?.is_empty();
            }
            readings.extend(possible.then_some(reading));
        }
        Ok(readings)
    }
}
