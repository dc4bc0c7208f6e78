//! Parts with their names resolved and their types known. Equal parts are one node.
//!
//! A node's children come before it, and a name is a leaf, so nodes nest only as deep as the brackets do.

use std::ops::Index;

use earley_runtime::index_type;
use rustc_hash::FxHashMap;

use crate::{
    cfg::{FlagValues, NonterminalId, TerminalId, Test},
    location::Location,
    model::{Origin, Type},
};

index_type! {
    /// An index into [`Nodes`].
    pub(super) NodeId
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// With its text as written here.
    Literal(TerminalId, String),
    Token(TerminalId),
    Item(NonterminalId),
    /// The arms of a choice, or the one arm of a sequence.
    Group(Vec<Vec<NodeId>>),
    /// A choice in which some arms are tests alone. It has the value of an option of the others.
    OptionalChoice(Vec<Vec<NodeId>>),
    Optional(NodeId),
    /// `X+` or `X ++ S`.
    Repeat {
        element: NodeId,
        separator: Option<NodeId>,
    },
    /// `X*` or `X ** S`, by way of its [`Shape::Repeat`].
    OptionalRepeat(NodeId),
    Spanned(NodeId),
    /// A part with no value, where one is needed: it gives what a label would, or else `()`.
    Valued(NodeId),
    /// `X[+A, -B]`.
    Flagged(NodeId, FlagValues),
    Test(Test),
    Nothing,
    Span,
    Broken(TerminalId),
}

pub(super) struct Node {
    pub shape: Shape,
    /// Written within an `#[ordered]` item, and has choices of its own.
    pub ordered: bool,
    /// As the user would write it.
    pub name: String,
    /// Of its value, where it has no label.
    pub ty: Option<Type>,
    /// Of its value under a label, where `ty` is `None`: its text, whether it is there, or how often.
    pub tally: Option<Type>,
    /// Its first use.
    pub origin: Origin,
    /// For a group, where each arm starts in that use.
    pub arms: Vec<Location>,
    /// The first node that matches text in the same way, and differs at most in its value.
    pub first_alike: NodeId,
    pub depth: usize,
    /// A mistake lies within, so its value may not be the one that was meant.
    pub is_broken: bool,
}

#[derive(Default)]
pub(super) struct Nodes {
    all: Vec<Node>,
    ids: FxHashMap<(Shape, bool), NodeId>,
    /// By the shape with its values left out.
    first_alike: FxHashMap<(Shape, bool), NodeId>,
}

impl Shape {
    pub fn children(&self) -> Vec<NodeId> {
        match self {
            Shape::Group(arms) | Shape::OptionalChoice(arms) => arms.concat(),
            Shape::Repeat { element, separator } => [*element].into_iter().chain(*separator).collect(),
            Shape::Optional(inner)
            | Shape::OptionalRepeat(inner)
            | Shape::Spanned(inner)
            | Shape::Flagged(inner, _)
            | Shape::Valued(inner) => vec![*inner],
            _ => Vec::new(),
        }
    }
}

impl Node {
    /// The type of its value under a label.
    pub fn labelled_type(&self) -> Option<Type> {
        self.ty.clone().or_else(|| self.tally.clone())
    }
}

impl Nodes {
    pub fn find(&self, key: &(Shape, bool)) -> Option<NodeId> {
        self.ids.get(key).copied()
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        let id = NodeId::from_index(self.all.len());
        self.ids.insert((node.shape.clone(), node.ordered), id);
        self.all.push(node);
        id
    }

    /// The [`Node::first_alike`] of the node that is added next.
    pub fn first_alike(&mut self, shape: &Shape, ordered: bool) -> NodeId {
        let alike = |node: &NodeId| self[*node].first_alike;
        let in_arms = |arms: &[Vec<NodeId>]| arms.iter().map(|arm| arm.iter().map(alike).collect()).collect();
        let plain = match shape {
            Shape::Spanned(inner) | Shape::Valued(inner) => return alike(inner),
            Shape::Literal(terminal, _) => Shape::Token(*terminal),
            Shape::Group(arms) | Shape::OptionalChoice(arms) => Shape::Group(in_arms(arms)),
            Shape::Optional(inner) => Shape::Optional(alike(inner)),
            Shape::Repeat { element, separator } => {
                Shape::Repeat { element: alike(element), separator: separator.as_ref().map(alike) }
            }
            Shape::OptionalRepeat(inner) => Shape::OptionalRepeat(alike(inner)),
            Shape::Flagged(inner, values) => Shape::Flagged(alike(inner), *values),
            leaf => leaf.clone(),
        };
        let next = NodeId::from_index(self.all.len());
        *self.first_alike.entry((plain, ordered)).or_insert(next)
    }

    pub fn all(&self) -> &[Node] {
        &self.all
    }

    /// The shape of a node, without the wrappers that change neither its text nor its symbol.
    pub fn bare_shape(&self, node: NodeId) -> &Shape {
        match self[node].shape {
            Shape::Valued(inner) | Shape::Flagged(inner, _) => self.bare_shape(inner),
            ref shape => shape,
        }
    }

    /// What a label gives to a part of this shape that has no value.
    pub fn tally_type(&self, shape: &Shape) -> Option<Type> {
        match shape {
            Shape::Literal(..) => Some(Type::Literal),
            Shape::Optional(_) | Shape::OptionalChoice(_) => Some(Type::Bool),
            Shape::Repeat { .. } | Shape::OptionalRepeat(_) => Some(Type::Count),
            Shape::Flagged(inner, _) => self[*inner].tally.clone(),
            _ => None,
        }
    }

    /// Whether a sequence consists of tests.
    pub fn are_tests(&self, parts: &[NodeId]) -> bool {
        parts.iter().all(|&part| match self.bare_shape(part) {
            Shape::Test(_) => true,
            Shape::Group(arms) => arms.iter().all(|arm| self.are_tests(arm)),
            _ => false,
        })
    }

    /// The type of a sequence: nothing, its one value, or a tuple.
    pub fn sequence_type(&self, parts: &[NodeId]) -> Option<Type> {
        let mut types: Vec<Type> = parts.iter().filter_map(|&part| self[part].ty.clone()).collect();
        if types.len() > 1 { Some(Type::Tuple(types)) } else { types.pop() }
    }

    pub fn sequence_name(&self, parts: &[NodeId]) -> String {
        parts.iter().map(|&part| self[part].name.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// The name of a node beside an operator.
    pub fn operand_name(&self, node: NodeId) -> String {
        match self[node].shape {
            Shape::Optional(_) | Shape::Repeat { .. } | Shape::OptionalRepeat(_) => {
                format!("({})", self[node].name)
            }
            Shape::Valued(inner) => self.operand_name(inner),
            _ => self[node].name.clone(),
        }
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.all[id.index()]
    }
}
