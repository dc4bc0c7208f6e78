//! The nonterminals that stand for groups, options, repeats, tests and `Spanned`, in the shapes that [`Role`] gives.
//!
//! A helper whose value is dropped builds none: it drops the values of its parts as they come.

use std::mem::Discriminant;

use super::{
    Lowering,
    nodes::{NodeId, Shape},
    rules::Draft,
};
use crate::{
    cfg::{Choice, NonterminalId, Role, Symbol},
    model::{Build, Origin, Usage},
    tables::graph,
};

/// A node, whether its value is kept, and what settles its choices.
pub(super) type HelperKey = (NodeId, bool, Discriminant<Choice>);

/// A helper whose rules are being made.
#[derive(Clone, Copy)]
struct Helper {
    id: NonterminalId,
    node: NodeId,
    yields: Yield,
}

/// What a helper gives.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Yield {
    Nothing,
    /// Its parts have no values, so an option gives a `bool` and a repeat a `usize`.
    Tally,
    Value,
}

impl Helper {
    fn pick<T>(self, value: T, tally: T, nothing: T) -> T {
        match self.yields {
            Yield::Value => value,
            Yield::Tally => tally,
            Yield::Nothing => nothing,
        }
    }
}

impl Lowering<'_> {
    /// For each node, whether it can match empty text.
    pub(super) fn find_nullable_nodes(&self) -> Vec<bool> {
        let nodes = self.nodes.all();
        let indexes = |parts: &[NodeId]| parts.iter().map(|part| part.index()).collect::<Vec<_>>();
        let mut clauses = Vec::new();
        for (id, node) in nodes.iter().enumerate() {
            match &node.shape {
                Shape::Literal(..) | Shape::Token(_) | Shape::Broken(_) => {}
                Shape::Optional(_)
                | Shape::OptionalRepeat(_)
                | Shape::Test(_)
                | Shape::Nothing
                | Shape::Span => clauses.push((id, Vec::new())),
                Shape::Repeat { element: inner, .. }
                | Shape::Spanned(inner)
                | Shape::Valued(inner)
                | Shape::Flagged(inner, _) => {
                    clauses.push((id, vec![inner.index()]));
                }
                Shape::Group(arms) | Shape::OptionalChoice(arms) => {
                    clauses.extend(arms.iter().map(|arm| (id, indexes(arm))))
                }
                Shape::Item(instance) => {
                    let instance = &self.instances[instance.index()];
                    let alternatives =
                        self.definition(instance.item).alternatives().iter().zip(&instance.alternatives);
                    let readable = alternatives.filter(|(written, _)| written.attributes.error.is_none());
                    clauses.extend(readable.map(|(_, parts)| (id, indexes(parts))));
                }
            }
        }
        graph::provable(nodes.len(), &clauses)
    }

    /// The helper for a node that stands in a rule of `user`.
    pub(super) fn helper(&mut self, node: NodeId, keep: bool, user: NonterminalId) -> NonterminalId {
        // A template's argument is ordered if the item that it is written in is.
        let choice = match self.model.cfg.nonterminals[user.index()].choice {
            _ if matches!(self.nodes[node].shape, Shape::Test(_)) => Choice::Unsettled,
            _ if self.nodes[node].ordered => Choice::Ordered,
            Choice::Ordered => Choice::Unsettled,
            other => other,
        };
        let key = (node, keep, std::mem::discriminant(&choice));
        if let Some(&id) = self.helpers.get(&key) {
            return id;
        }
        let part = &self.nodes[node];
        let (name, origin, ty) =
            (part.name.clone(), part.origin.clone(), part.labelled_type().filter(|_| keep));
        let yields = match (keep, &part.ty) {
            (false, _) => Yield::Nothing,
            (true, None) => Yield::Tally,
            (true, Some(_)) => Yield::Value,
        };
        let id = self.add_nonterminal(name, Role::Group, choice, ty.as_ref(), origin);
        self.helpers.insert(key, id);
        self.model.cfg.nonterminals[id.index()].role = self.helper_rules(Helper { id, node, yields });
        id
    }

    fn helper_rules(&mut self, helper: Helper) -> Role {
        match self.nodes[helper.node].shape {
            Shape::Optional(inner) => {
                for draft in self.arms(helper, inner) {
                    self.finish(draft, helper.pick(Build::Some, Build::Bool(true), Build::Nothing));
                }
                self.finish(self.draft(helper), helper.pick(Build::None, Build::Bool(false), Build::Nothing));
                Role::Group
            }
            Shape::OptionalChoice(ref arms) => {
                let are_tests: Vec<bool> = arms.iter().map(|arm| self.nodes.are_tests(arm)).collect();
                for (draft, is_absent) in self.arms(helper, helper.node).into_iter().zip(are_tests) {
                    let value = if is_absent { Build::None } else { Build::Some };
                    self.finish(draft, helper.pick(value, Build::Bool(!is_absent), Build::Nothing));
                }
                Role::Group
            }
            Shape::Test(ref test) => {
                let test = test.clone();
                self.finish(self.draft(helper), Build::Nothing).test = Some(test);
                Role::Group
            }
            Shape::Repeat { element, separator } => {
                let mut first = self.draft(helper);
                self.push_part(
                    &mut first,
                    element,
                    helper.pick(Usage::Child, Usage::Dropped, Usage::Dropped),
                );
                self.finish(first, helper.pick(Build::List, Build::Count(1), Build::Nothing));
                self.further_element(helper, element, separator);
                Role::Repeat
            }
            Shape::OptionalRepeat(repeat) => self.optional_repeat(helper, repeat),
            Shape::Spanned(inner) => self.wrapper(helper, inner, Usage::Child, Build::Spanned),
            Shape::Valued(inner) => self.wrapper(helper, inner, Usage::Dropped, Build::Tuple),
            _ => {
                for draft in self.arms(helper, helper.node) {
                    let value = if draft.kept() == 1 { Build::Pass } else { Build::Tuple };
                    self.finish(draft, helper.pick(value, Build::Nothing, Build::Nothing));
                }
                Role::Group
            }
        }
    }

    fn optional_repeat(&mut self, helper: Helper, repeat: NodeId) -> Role {
        let empty = helper.pick(Build::List, Build::Count(0), Build::Nothing);
        if let Shape::Repeat { element, separator: None } = self.nodes[repeat].shape
            && self.is_nullable[element.index()]
        {
            self.finish(self.draft(helper), empty);
            self.further_element(helper, element, None);
            return Role::Repeat;
        }
        let mut present = self.draft(helper);
        self.push_part(&mut present, repeat, helper.pick(Usage::Inline, Usage::Inline, Usage::Dropped));
        self.finish(present, helper.pick(Build::Pass, Build::Pass, Build::Nothing));
        self.finish(self.draft(helper), empty);
        Role::Group
    }

    /// `R = R S X`.
    fn further_element(&mut self, helper: Helper, element: NodeId, separator: Option<NodeId>) {
        let mut draft = self.draft(helper);
        self.push_symbol(&mut draft, Symbol::Nonterminal(helper.id), Usage::Inline);
        if let Some(separator) = separator {
            self.push_part(&mut draft, separator, Usage::Dropped);
        }
        self.push_part(&mut draft, element, helper.pick(Usage::Child, Usage::Dropped, Usage::Dropped));
        self.finish(draft, helper.pick(Build::Push, Build::Increment, Build::Nothing));
    }

    fn wrapper(&mut self, helper: Helper, inner: NodeId, usage: Usage, build: Build) -> Role {
        let mut draft = self.draft(helper);
        self.push_part(&mut draft, inner, usage);
        self.finish(draft, build);
        Role::Wrapper
    }

    /// A rule for each arm of a group, or one for any other node. So `(A B)?` needs no helper for `(A B)`.
    fn arms(&mut self, helper: Helper, node: NodeId) -> Vec<Draft> {
        let part = &self.nodes[node];
        let arms = match &part.shape {
            Shape::Group(arms) => arms.iter().cloned().zip(part.arms.iter().cloned()).collect(),
            Shape::OptionalChoice(arms) if node == helper.node => {
                arms.iter().cloned().zip(part.arms.iter().cloned()).collect()
            }
            _ => vec![(vec![node], self.nodes[helper.node].origin.location.clone())],
        };
        let mut drafts = Vec::new();
        for (parts, location) in arms {
            let mut draft =
                Draft::new(helper.id, Origin { location, ..self.nodes[helper.node].origin.clone() });
            for part in parts {
                let is_kept = helper.yields == Yield::Value && self.nodes[part].ty.is_some();
                self.push_part(&mut draft, part, if is_kept { Usage::Inline } else { Usage::Dropped });
            }
            drafts.push(draft);
        }
        drafts
    }

    fn draft(&self, helper: Helper) -> Draft {
        Draft::new(helper.id, self.nodes[helper.node].origin.clone())
    }
}
