//! Makes the nodes that Leo's shortcuts skipped, so that the forest is the one that it would be without.
//!
//! Each skipped node has one parent, since only one rule awaited it. So a shortcut can be unfolded from
//! its top down, following the nodes that other readings have already made and adding the rest.

use alloc::{vec, vec::Vec};

use super::{Arena, Node, Pack};
use crate::{
    limits::{Fuel, Limit},
    sorting::Sorting,
    tables::{Dot, Tables},
};

/// Unfolds all shortcuts that `roots` reach. The others would make right recursion quadratic again.
pub fn all(
    tables: &Tables<'_>,
    arena: &mut Arena,
    roots: impl Iterator<Item = Node>,
    fuel: &mut Fuel,
    most_bytes: usize,
) -> Result<(), Limit> {
    if !arena.has_shortcuts {
        return Ok(());
    }
    let mut visited = Vec::new();
    let mut pending: Vec<Node> = roots.collect();
    while let Some(node) = pending.pop() {
        visited.resize(arena.size(), false);
        if arena.is_empty(node)
            || core::mem::replace(&mut visited[node.index()], true)
            || arena.pack(node).is_leaf()
        {
            continue;
        }
        fuel.burn(one(tables, arena, node))?;
        arena.check_room(most_bytes)?;
        pending.extend(arena.packs(node).flat_map(|pack| [pack.left, pack.right]));
    }
    Ok(())
}

/// Unfolds the shortcuts that end at one node, and says how many links they had.
#[inline]
pub(super) fn one(tables: &Tables<'_>, arena: &mut Arena, top: Node) -> usize {
    if !arena.has_shortcuts || !arena.packs(top).any(Pack::is_shortcut) {
        return 0;
    }
    let (shortcuts, readings): (Vec<Pack>, Vec<Pack>) = arena.packs(top).partition(|pack| pack.is_shortcut());
    let first = arena.next_node();
    let mut unfolder = Unfolder { tables, arena, blank: top };
    readings.into_iter().for_each(|pack| unfolder.add(top, pack));

    // Shorter chains go first: the bottom of one may be a node that a longer one passes through.
    let length = |shortcut: &Pack| links(unfolder.arena, shortcut.left).count();
    let mut shortcuts: Vec<(usize, Pack)> = shortcuts.into_iter().map(|it| (length(&it), it)).collect();
    shortcuts.order_by(|&(length, _)| length);
    for &(_, shortcut) in &shortcuts {
        let chain: Vec<Node> = links(unfolder.arena, shortcut.left).collect();
        let mut node = top;
        for (height, &link) in chain.iter().enumerate().rev() {
            node = unfolder.descend(node, link, (height == 0).then_some(shortcut.right));
        }
    }
    arena.note_unfolded(first, top);
    shortcuts.iter().map(|&(length, _)| length).sum()
}

#[inline]
fn links(arena: &Arena, lowest: Node) -> impl Iterator<Item = Node> {
    core::iter::successors(Some(lowest), |&link| Some(arena.pack(link).right).filter(|&it| it != Node::NONE))
}

struct Unfolder<'a> {
    tables: &'a Tables<'a>,
    arena: &'a mut Arena,
    /// The one node that is still waiting for its first reading.
    blank: Node,
}

impl Unfolder<'_> {
    /// Adds the rule of `link` to a symbol node, and gives the node of the symbol that it awaited, which is
    /// `bottom` if that is known.
    #[inline]
    fn descend(&mut self, mut node: Node, link: Node, bottom: Option<Node>) -> Node {
        let link = self.arena.pack(link);
        let mut tail = vec![];
        let mut dot = link.dot;
        while let Some(part) = self.tables.dot(dot).next {
            dot = Dot(dot.0 + 1);
            // The parts after a link are always empty, so their nodes depend on no lookahead.
            tail.push((dot, Node(self.tables.empty(part).0)));
        }
        for (dot, empty) in tail.into_iter().rev() {
            node = match self.find(node, |pack| pack.dot == dot) {
                Some(pack) => pack.left,
                None => self.add_over(node, None, |child| Pack::new(dot, child, empty)),
            };
        }
        match self.find(node, |pack| pack.dot == link.dot && pack.left == link.left) {
            Some(pack) => pack.right,
            None => self.add_over(node, bottom, |child| Pack::new(link.dot, link.left, child)),
        }
    }

    fn find(&self, node: Node, test: impl Fn(&Pack) -> bool) -> Option<Pack> {
        if node == self.blank { None } else { self.arena.packs(node).find(test) }
    }

    /// Adds a reading over `child`, or else over a new node, and gives that child.
    fn add_over(&mut self, node: Node, child: Option<Node>, reading: impl Fn(Node) -> Pack) -> Node {
        let known = child.is_some();
        let child = child.unwrap_or_else(|| self.arena.add_node(reading(Node::NONE)));
        self.add(node, reading(child));
        if !known {
            self.blank = child;
        }
        child
    }

    #[inline]
    fn add(&mut self, node: Node, pack: Pack) {
        if node == self.blank {
            self.arena.replace(node, pack);
            self.blank = Node::NONE;
        } else {
            self.arena.add_reading(node, pack);
        }
    }
}
