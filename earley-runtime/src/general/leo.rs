//! Leo's shortcut (1991), which keeps right recursion linear where lookahead does not.
//!
//! If the only thing in a set that awaits a symbol is a rule that ends with it, then finishing that symbol
//! finishes the rule, and so on up a chain that is the same each time. The top of the chain is noted at the
//! item, and finished at once. The links are kept in the arena, and `forest::unfold` makes the skipped
//! nodes for the few shortcuts that end up in a tree.

use super::{chart::Slot, sets::Sets};
use crate::{
    forest::{Node, Pack},
    limits::Limit,
    tables::{Dot, Symbol, Tables, Traits},
};

/// The top of a chain, and the way there.
#[derive(Clone, Copy, Debug)]
pub struct Leo {
    pub symbol: Symbol,
    pub origin: Slot,
    /// The lowest link: a pack whose `right` is the link above.
    pub link: Node,
}

/// The only rule that awaits a symbol in some set.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// Just after the symbol.
    dot: Dot,
    origin: Slot,
    left: Node,
    /// Its place in the chart, unless it is only predicted.
    item: Option<usize>,
}

impl Sets {
    /// Where finishing `symbol` from `origin` is bound to lead, if that is more than one rule away.
    pub fn shortcut(
        &mut self,
        tables: &Tables<'_>,
        origin: Slot,
        symbol: Symbol,
    ) -> Result<Option<Leo>, Limit> {
        self.links.clear();
        let mut top = Leo { symbol, origin, link: Node::NONE };
        // A chain is entered only at an item, since only an item can remember it.
        while let Some(link) = self.sole_taker(tables, top.origin, top.symbol, !self.links.is_empty()) {
            if let Some(&Some(known)) = link.item.and_then(|item| self.chart.shortcuts.get(item)) {
                return self.remember(known).map(Some);
            }
            self.links.push(link);
            (top.symbol, top.origin) = (tables.dot(link.dot).head, link.origin);
            if !tables.is(top.symbol, Traits::LEO) {
                break;
            }
        }
        if self.links.len() < 2 { Ok(None) } else { self.remember(top).map(Some) }
    }

    /// Hangs the new links under the known part of the chain.
    fn remember(&mut self, mut leo: Leo) -> Result<Leo, Limit> {
        self.leo_links += self.links.len();
        self.fuel.burn(1 + self.links.len())?;
        self.arena.check_room(self.most_bytes)?;
        for link in self.links.iter().rev() {
            leo.link = self.arena.add_node(Pack::new(link.dot, link.left, leo.link));
            if let Some(item) = link.item {
                if self.chart.shortcuts.len() <= item {
                    self.chart.shortcuts.resize(item + 1, None);
                }
                self.chart.shortcuts[item] = Some(leo);
            }
        }
        Ok(leo)
    }

    fn sole_taker(
        &self,
        tables: &Tables<'_>,
        slot: Slot,
        symbol: Symbol,
        may_be_predicted: bool,
    ) -> Option<Link> {
        let chart = &self.chart;
        let mut items =
            chart.awaiting(slot, symbol).filter(|&at| chart.items[at].awaits == symbol).map(|at| {
                let item = chart.items[at];
                Link { dot: Dot(item.dot.0 + 1), origin: item.origin, left: item.node, item: Some(at) }
            });
        let mut predicted = tables.beginnings(symbol).filter_map(|begun| {
            let left = chart.predicted_prefix(tables, slot, begun)?;
            Some(Link { dot: begun.dot, origin: slot, left, item: None })
        });
        let only = items.next().or_else(|| may_be_predicted.then(|| predicted.next())?)?;
        (tables.ends_rule(only.dot) && items.next().is_none() && predicted.next().is_none()).then_some(only)
    }
}
