//! Finds the places where several trees of one text part.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::run::Tree;

/// Trees whose subtrees are numbered so that equal ones, in whichever tree, have one number.
pub(super) struct Comparison<'t, 'g> {
    trees: &'t [Tree<'g>],
    /// By tree and node.
    numbers: Vec<Vec<usize>>,
}

/// One way to read the text of a place.
pub(super) struct Way {
    /// The trees that read it so. There is at least one.
    pub(super) trees: Vec<usize>,
    /// The place's node in the first of them.
    pub(super) node: usize,
}

impl<'t, 'g> Comparison<'t, 'g> {
    pub(super) fn new(trees: &'t [Tree<'g>]) -> Self {
        let mut known = FxHashMap::default();
        let number_nodes = |tree: &'t Tree<'g>| {
            let mut numbers: Vec<usize> = Vec::with_capacity(tree.nodes.len());
            for node in &tree.nodes {
                let children: Vec<_> = tree.children(node).iter().map(|&child| numbers[child]).collect();
                let next = known.len();
                numbers.push(*known.entry((node.label, node.span, children)).or_insert(next));
            }
            numbers
        };
        Comparison { trees, numbers: trees.iter().map(number_nodes).collect() }
    }

    /// The outermost nodes that all trees have but do not all divide alike, in the order of the text.
    pub(super) fn places(&self) -> Vec<Vec<Way>> {
        let mut places = Vec::new();
        // Each entry has one node of each tree, all of one name and span.
        let mut ahead = vec![self.trees.iter().map(Tree::root).collect::<Vec<_>>()];
        while let Some(nodes) = ahead.pop() {
            let ways = self.ways(&nodes);
            if ways.len() <= 1 {
                continue;
            }
            if !ways.iter().all(|way| self.divide_alike(way, &ways[0])) {
                places.push(ways);
                continue;
            }
            let children = || self.trees.iter().zip(&nodes).map(|(tree, &at)| tree.children(&tree.nodes[at]));
            let count = children().next().map_or(0, <[usize]>::len);
            ahead.extend((0..count).rev().map(|nth| children().map(|children| children[nth]).collect()));
        }
        places
    }

    /// Picks the nodes, by tree and index, whose subtree is part of every one of the ways.
    pub(super) fn shared_by(&self, ways: &[Way]) -> impl Fn(usize, usize) -> bool {
        let within = |way: &Way| {
            let (tree, numbers) = (&self.trees[way.trees[0]], &self.numbers[way.trees[0]]);
            let (mut found, mut ahead) = (FxHashSet::default(), vec![way.node]);
            while let Some(node) = ahead.pop() {
                found.insert(numbers[node]);
                ahead.extend(tree.children(&tree.nodes[node]));
            }
            found
        };
        let shared = ways.iter().map(within).reduce(|all, one| &all & &one).unwrap_or_default();
        move |tree, node| shared.contains(&self.numbers[tree][node])
    }

    fn ways(&self, nodes: &[usize]) -> Vec<Way> {
        let mut ways: Vec<Way> = Vec::new();
        for (tree, &node) in nodes.iter().enumerate() {
            let number = self.numbers[tree][node];
            match ways.iter_mut().find(|way| self.numbers[way.trees[0]][way.node] == number) {
                Some(way) => way.trees.push(tree),
                None => ways.push(Way { trees: vec![tree], node }),
            }
        }
        ways
    }

    /// Whether two ways have one variant, and children of the same names over the same text.
    fn divide_alike(&self, one: &Way, other: &Way) -> bool {
        let division = |way: &Way| {
            let tree = &self.trees[way.trees[0]];
            let node = &tree.nodes[way.node];
            let children = tree.children(node).iter().map(|&child| &tree.nodes[child]);
            (node.label, children.map(|child| (child.label.name(), child.span)).collect::<Vec<_>>())
        };
        division(one) == division(other)
    }
}
