//! Makes equal repeats one list, also where only some of them keep their value.
//!
//! Two lists of the same parts would be a conflict at each element. So a repeat whose value is dropped uses the
//! helper of an equal one that keeps it, and drops the whole list at its end. Only where no use keeps the value
//! is no list built.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Lowering,
    nodes::{NodeId, Nodes, Shape},
};

/// The repeats whose values some alternative keeps.
#[derive(Default)]
pub(super) struct KeptRepeats {
    /// By [`Node::first_alike`](super::nodes::Node::first_alike).
    nodes: FxHashMap<NodeId, NodeId>,
    /// A repeat of the same name differs at most in `#[ordered]`. The tables may merge the two, if both keep
    /// their value.
    names: FxHashSet<String>,
}

impl KeptRepeats {
    /// The node whose helper serves a repeat with a dropped value, and whether that helper builds its value.
    pub fn stand_in(&self, nodes: &Nodes, repeat: NodeId) -> (NodeId, bool) {
        match self.nodes.get(&nodes[repeat].first_alike) {
            Some(&kept) => (kept, true),
            None if self.names.contains(&nodes[repeat].name) => (repeat, true),
            None => (nodes[repeat].first_alike, false),
        }
    }
}

impl Lowering<'_> {
    pub(super) fn find_kept_repeats(&self) -> KeptRepeats {
        let mut is_kept = vec![false; self.nodes.all().len()];
        for instance in self.instances.iter().filter(|instance| instance.ty.is_some()) {
            for (written, nodes) in
                self.definition(instance.item).alternatives().iter().zip(&instance.alternatives)
            {
                for (element, node) in written.elements.iter().zip(nodes) {
                    is_kept[node.index()] |=
                        element.label.is_some() || !written.needs_labels() && self.nodes[*node].ty.is_some();
                }
            }
        }
        let mut kept = KeptRepeats::default();
        // Children come before their parents, so one pass from the end reaches all.
        for (index, node) in self.nodes.all().iter().enumerate().rev() {
            let within = match node.shape {
                _ if !is_kept[index] => continue,
                Shape::Repeat { element, .. } => {
                    kept.nodes.insert(node.first_alike, NodeId::from_index(index));
                    kept.names.insert(node.name.clone());
                    vec![element]
                }
                Shape::OptionalRepeat(inner) | Shape::Valued(inner) | Shape::Flagged(inner, _) => {
                    is_kept[inner.index()] |= self.nodes[inner].labelled_type().is_some();
                    continue;
                }
                _ => node.shape.children(),
            };
            within.into_iter().for_each(|child| is_kept[child.index()] |= self.nodes[child].ty.is_some());
        }
        kept
    }
}
