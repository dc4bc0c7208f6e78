//! Turns parts into nodes, and makes an instance of each template for each list of arguments.

use earley_runtime::tables::ActionId;

use super::{
    Lowering, lookahead,
    nodes::{Node, NodeId, Shape},
    types,
};
use crate::{
    cfg::{Choice, FlagValues, NonterminalId, Role},
    check::{flags, names::Meaning},
    diagnostic::Diagnostic,
    location::Location,
    model::{ItemId, Merge, Type},
    syntax::{
        MAX_NESTING,
        tree::{Body, Part, PartKind},
    },
};

/// Templates that come to an end can still multiply past any patience. Costs are roughly bytes.
const MAX_COST: usize = 100_000 * PART_COST;
const PART_COST: usize = 200;
const MAX_TYPE_SIZE: usize = 256;

/// An item that has rules, or a template with its arguments.
pub(super) struct Instance {
    pub item: ItemId,
    pub arguments: Vec<NodeId>,
    pub ty: Option<Type>,
    /// For each alternative, the node of each element.
    pub alternatives: Vec<Vec<NodeId>>,
}

/// A place within an instance.
#[derive(Clone, Copy)]
pub(super) struct Site<'s> {
    pub item: ItemId,
    pub arguments: &'s [NodeId],
    pub ordered: bool,
    pub location: &'s Location,
}

impl Lowering<'_> {
    pub(super) fn expand(&mut self) {
        for (item, definition) in self.definitions() {
            if definition.parameters.is_empty()
                && matches!(definition.body, Body::Enum(_) | Body::Struct(_) | Body::Rule(_))
            {
                let ty = self.instance_type(item, &[]);
                self.add_instance(item, Vec::new(), ty);
            }
        }
        let mut next = 0;
        while let Some(instance) = self.instances.get(next) {
            let (item, arguments) = (instance.item, instance.arguments.clone());
            let definition = self.definition(item);
            let ordered = self.model.cfg.nonterminals[next].choice == Choice::Ordered;
            let site = Site { item, arguments: &arguments, ordered, location: &definition.name.location };
            for alternative in definition.alternatives() {
                let nodes =
                    alternative.elements.iter().map(|element| self.node(&element.part, site)).collect();
                self.instances[next].alternatives.push(nodes);
            }
            next += 1;
        }
    }

    pub(super) fn node(&mut self, part: &Part, site: Site<'_>) -> NodeId {
        let site = Site { location: &part.location, ..site };

        let shape = match &part.kind {
            PartKind::Name(name, arguments) => return self.named(name, arguments, site),
            PartKind::Group(written) => {
                let arms = written
                    .iter()
                    .map(|arm| arm.iter().map(|part| self.node(part, site)).collect())
                    .collect();
                return self.group(arms, written.iter().map(|arm| arm[0].location.clone()).collect(), site);
            }
            PartKind::Literal(literal) => {
                Shape::Literal(self.literal(literal, site.item), literal.text.clone())
            }
            PartKind::Optional(inner) => Shape::Optional(self.node(inner, site)),
            PartKind::Repeat { element, separator, at_least_one } => {
                let element = self.node(element, site);
                let repeat = Shape::Repeat {
                    element,
                    separator: separator.as_ref().map(|part| self.node(part, site)),
                };
                if *at_least_one { repeat } else { Shape::OptionalRepeat(self.intern(repeat, site)) }
            }
            PartKind::Test { negated, operand } => return self.test(*negated, operand, site),
            PartKind::Flagged(inner, settings) => {
                Shape::Flagged(self.node(inner, site), flags::values(self.syntax, settings))
            }
            PartKind::Nothing => Shape::Nothing,
            PartKind::Span => Shape::Span,
            PartKind::Broken => return self.broken(site),
        };
        self.intern(shape, site)
    }

    fn named(&mut self, name: &str, arguments: &[Part], site: Site<'_>) -> NodeId {
        let meaning = self.scope.meaning(self.definition(site.item), name, arguments.len());
        let arguments: Vec<NodeId> = arguments.iter().map(|argument| self.node(argument, site)).collect();
        let shape = match meaning.filter(|_| !self.scope.endless.contains(&site.location.order)) {
            Some(Meaning::Parameter(place)) => return site.arguments[place],
            Some(Meaning::Spanned) => Some(Shape::Spanned(self.valued(arguments[0], site))),
            Some(Meaning::Item(item)) => match self.tokens.get(&item) {
                Some(&token) => Some(Shape::Token(token)),
                None => self.instance(item, arguments, site).map(Shape::Item),
            },
            Some(Meaning::Spacing(spacing)) => {
                self.diagnostics.push(lookahead::untested(spacing, site.location));
                None
            }
            None => None,
        };
        match shape {
            Some(shape) => self.intern(shape, site),
            None => self.broken(site),
        }
    }

    pub(super) fn broken(&mut self, site: Site<'_>) -> NodeId {
        let placeholder = self.placeholder(site.location);
        self.intern(Shape::Broken(placeholder), site)
    }

    /// The node, made to have a value.
    pub(super) fn valued(&mut self, node: NodeId, site: Site<'_>) -> NodeId {
        if self.nodes[node].ty.is_some() { node } else { self.intern(Shape::Valued(node), site) }
    }

    fn instance(
        &mut self,
        item: ItemId,
        mut arguments: Vec<NodeId>,
        site: Site<'_>,
    ) -> Option<NonterminalId> {
        if !arguments.is_empty() {
            for (argument, is_in_type) in
                arguments.iter_mut().zip(types::parameters_in_type(self.definition(item)))
            {
                *argument = if is_in_type { self.valued(*argument, site) } else { *argument };
            }
        }
        let key = (item, arguments);
        if let Some(&instance) = self.instance_ids.get(&key) {
            return Some(instance);
        }
        let (item, arguments) = key;
        let ty = self.instance_type(item, &arguments);
        if self.has_overflowed || !self.can_afford(item, &arguments, ty.as_ref()) {
            self.refuse_expansion(item, site.location);
            return None;
        }
        Some(self.add_instance(item, arguments, ty))
    }

    /// Charges for an instance: each of its parts may hold a copy of the largest argument.
    fn can_afford(&mut self, template: ItemId, arguments: &[NodeId], ty: Option<&Type>) -> bool {
        let type_size = |ty: Option<&Type>| ty.map_or(0, |ty| types::size(&self.model, ty));
        let arguments = arguments.iter().map(|&argument| &self.nodes[argument]);
        let largest = arguments.clone().map(|node| node.name.len() + type_size(node.ty.as_ref())).max();
        let elements =
            self.definition(template).alternatives().iter().flat_map(|alternative| &alternative.elements);
        let parts: usize = elements.map(|element| element.part.size()).sum();
        self.spent = self.spent.saturating_add((1 + parts).saturating_mul(PART_COST + largest.unwrap_or(0)));
        self.spent <= MAX_COST
            && type_size(ty) <= MAX_TYPE_SIZE
            && arguments.into_iter().all(|node| node.depth <= MAX_NESTING)
    }

    fn refuse_expansion(&mut self, template: ItemId, location: &Location) {
        if !std::mem::replace(&mut self.has_overflowed, true) {
            let message = format!(
                "the templates expand to too much at this use of `{}`",
                self.definition(template).name.text
            );
            self.diagnostics.push(
                Diagnostic::error(location, message)
                    .help("give each large argument an item of its own, and pass its name"),
            );
        }
    }

    fn instance_type(&mut self, item: ItemId, arguments: &[NodeId]) -> Option<Type> {
        let definition = self.definition(item);
        let Some(written) = &definition.ty else {
            return self.generated.get(&item).copied().map(Type::Generated);
        };
        let names = definition.parameters.iter().map(|parameter| parameter.text.as_str());
        let bindings: Vec<_> = names
            .zip(arguments)
            .filter_map(|(name, &node)| Some((name, self.nodes[node].ty.clone()?)))
            .collect();
        Some(self.written_type(written, &bindings))
    }

    fn add_instance(&mut self, item: ItemId, arguments: Vec<NodeId>, ty: Option<Type>) -> NonterminalId {
        let definition = self.definition(item);
        let mut name = definition.name.text.clone();
        if !arguments.is_empty() {
            let arguments: Vec<&str> =
                arguments.iter().map(|&argument| self.nodes[argument].name.as_str()).collect();
            name = format!("{name}<{}>", arguments.join(", "));
        }
        let choice = match &definition.attributes.merge {
            Some((function, location)) => {
                let stack = ty.as_ref().map(|ty| self.stack(ty));
                self.model.actions.merges.push(Merge {
                    function: function.clone(),
                    stack,
                    location: location.clone(),
                });
                Choice::Merge(ActionId::from_index(self.model.actions.merges.len() - 1))
            }
            None if definition.attributes.inherited.ordered => Choice::Ordered,
            None => Choice::Unsettled,
        };
        let id = self.add_nonterminal(
            name,
            Role::Item,
            choice,
            ty.as_ref(),
            self.origin(item, &definition.name.location),
        );
        self.model.cfg.nonterminals[id.index()].description = definition.attributes.display_name.clone();
        self.instance_ids.insert((item, arguments.clone()), id);
        self.instances.push(Instance { item, arguments, ty, alternatives: Vec::new() });
        id
    }

    pub(super) fn intern(&mut self, shape: Shape, site: Site<'_>) -> NodeId {
        self.intern_with_arms(shape, Vec::new(), site)
    }

    pub(super) fn intern_with_arms(&mut self, shape: Shape, arms: Vec<Location>, site: Site<'_>) -> NodeId {
        let children = shape.children();
        let key = (shape, site.ordered && !children.is_empty());
        if let Some(node) = self.nodes.find(&key) {
            return node;
        }
        let (shape, ordered) = key;
        let ty = self.shape_type(&shape, site.location);
        let first_alike = self.nodes.first_alike(&shape, ordered);
        self.nodes.add(Node {
            first_alike,
            name: self.shape_name(&shape),
            depth: 1 + children.iter().map(|&child| self.nodes[child].depth).max().unwrap_or(0),
            is_broken: ty == Some(Type::Unknown) || children.iter().any(|&child| self.nodes[child].is_broken),
            tally: self.nodes.tally_type(&shape),
            origin: self.origin(site.item, site.location),
            shape,
            ordered,
            ty,
            arms,
        })
    }

    fn shape_type(&mut self, shape: &Shape, location: &Location) -> Option<Type> {
        let boxed = |node: &NodeId| self.nodes[*node].ty.clone().map(Box::new);
        match shape {
            Shape::Literal(..) | Shape::Test(_) | Shape::Nothing => None,
            Shape::Token(token) => self.model.cfg.terminals[token.index()]
                .stack
                .map(|stack| self.model.stacks[stack.index()].ty.clone()),
            Shape::Item(instance) => self.instances[instance.index()].ty.clone(),
            Shape::Group(arms) => self.choice_type(arms, location),
            Shape::OptionalChoice(arms) => self.optional_choice_type(arms, location),
            Shape::Optional(inner) => boxed(inner).map(Type::Option),
            Shape::Repeat { element, .. } if self.model.module.arena.is_some() => {
                boxed(element).map(Type::Slice)
            }
            Shape::Repeat { element, .. } => boxed(element).map(Type::Vec),
            Shape::OptionalRepeat(inner) | Shape::Flagged(inner, _) => self.nodes[*inner].ty.clone(),
            Shape::Spanned(inner) => boxed(inner).map(Type::Spanned),
            Shape::Valued(inner) => self.nodes[*inner].labelled_type().or(Some(Type::Tuple(Vec::new()))),
            Shape::Span => Some(Type::Span),
            Shape::Broken(_) => Some(Type::Unknown),
        }
    }

    fn settings_name(&self, values: FlagValues) -> String {
        let flags = (0..u64::BITS).zip(&self.syntax.flags).filter(|(bit, _)| values.mask() >> bit & 1 == 1);
        let sign = |bit: u32| if values.on >> bit & 1 == 1 { '+' } else { '-' };
        flags.map(|(bit, flag)| format!("{}{}", sign(bit), flag.name.text)).collect::<Vec<_>>().join(", ")
    }

    fn shape_name(&self, shape: &Shape) -> String {
        let nodes = &self.nodes;
        let repeat = |shape: &Shape, sign: char| match shape.children()[..] {
            [element, separator] => {
                format!("{} {sign}{sign} {}", nodes.operand_name(element), nodes.operand_name(separator))
            }
            ref element => format!("{}{sign}", nodes.operand_name(element[0])),
        };
        match shape {
            Shape::Literal(_, text) => format!("{text:?}"),
            Shape::Token(token) | Shape::Broken(token) => {
                match self.model.origins.terminals[token.index()].item {
                    Some(item) => self.definition(item).name.text.clone(),
                    None => self.model.cfg.terminals[token.index()].name.clone(),
                }
            }
            Shape::Item(instance) => self.model.cfg.nonterminals[instance.index()].name.clone(),
            Shape::Group(arms) | Shape::OptionalChoice(arms) => format!(
                "({})",
                arms.iter().map(|arm| nodes.sequence_name(arm)).collect::<Vec<_>>().join(" | ")
            ),
            Shape::Optional(inner) => format!("{}?", nodes.operand_name(*inner)),
            Shape::Repeat { .. } => repeat(shape, '+'),
            Shape::OptionalRepeat(inner) => repeat(&nodes[*inner].shape, '*'),
            Shape::Spanned(inner) => format!("Spanned<{}>", nodes[*inner].name),
            Shape::Valued(inner) => nodes[*inner].name.clone(),
            Shape::Flagged(inner, values) => {
                format!("{}[{}]", nodes.operand_name(*inner), self.settings_name(*values))
            }
            Shape::Test(test) => self.test_name(test),
            Shape::Nothing => "()".to_owned(),
            Shape::Span => "@".to_owned(),
        }
    }
}
