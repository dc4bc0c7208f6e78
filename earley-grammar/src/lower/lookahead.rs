//! Tests of what comes next, and the alternatives that are fallbacks.

use super::{
    Lowering,
    expand::Site,
    nodes::{NodeId, Shape},
};
use crate::{
    cfg::{Spacing, SpacingTest, TerminalId, Test, TestArm},
    check::names::Meaning,
    diagnostic::Diagnostic,
    location::Location,
    syntax::tree::{Alternative, Part, PartKind},
};

/// The arms of a test, or `None` after a mistake that has been reported.
type Arms = Option<Vec<TestArm>>;

impl Lowering<'_> {
    /// The node of `&operand` or `!operand`.
    pub(super) fn test(&mut self, negated: bool, operand: &Part, site: Site<'_>) -> NodeId {
        let Some(mut arms) = self.written_arms(negated, operand, site) else { return self.broken(site) };
        arms.sort_unstable();
        arms.dedup();
        let test = Test { negated, arms };
        self.model.origins.tests.push((test.clone(), site.location.clone()));
        self.intern(Shape::Test(test), site)
    }

    /// A choice is taken apart before it becomes a node, since the values of its arms need not agree here.
    fn written_arms(&mut self, negated: bool, operand: &Part, site: Site<'_>) -> Arms {
        if let Some(spacing) = self.spacing(operand, site) {
            return self.spacing_arm(spacing, &operand.location);
        }
        let PartKind::Group(arms) = &operand.kind else {
            let node = self.node(operand, site);
            return self.node_arms(negated, &[node], &operand.location);
        };
        let arms: Vec<Arms> = arms
            .iter()
            .map(|arm| match &arm[..] {
                [only] => self.written_arms(negated, only, site),
                parts => {
                    let nodes: Vec<NodeId> = parts.iter().map(|part| self.node(part, site)).collect();
                    self.node_arms(negated, &nodes, &parts[0].location.to(&parts[parts.len() - 1].location))
                }
            })
            .collect();
        Some(arms.into_iter().collect::<Option<Vec<_>>>()?.concat())
    }

    fn spacing(&self, part: &Part, site: Site<'_>) -> Option<Spacing> {
        let PartKind::Name(name, arguments) = &part.kind else { return None };
        match self.scope.meaning(self.definition(site.item), name, arguments.len())? {
            Meaning::Spacing(spacing) => Some(spacing),
            _ => None,
        }
    }

    fn spacing_arm(&mut self, spacing: Spacing, location: &Location) -> Arms {
        if spacing == Spacing::LineBreak && self.syntax.lexer.is_some() {
            let message = "`LineBreak` cannot stand beside `extern`, since your own lexer reads the text";
            let help = "let your lexer give a token for a line end, and test for that";
            return self.refuse_test(Diagnostic::error(location, message).help(help));
        }
        Some(vec![TestArm::Spacing(spacing)])
    }

    /// The arms that a sequence of nodes stands for. A choice among them is a template's argument.
    fn node_arms(&mut self, negated: bool, nodes: &[NodeId], location: &Location) -> Arms {
        if nodes.iter().any(|&node| self.nodes[node].is_broken) {
            return None;
        }
        let shapes: Vec<&Shape> = nodes.iter().map(|&node| self.nodes.bare_shape(node)).collect();
        let (first, between, second) = match shapes[..] {
            [&Shape::Literal(terminal, _) | &Shape::Token(terminal)] => {
                return Some(vec![TestArm::Terminal(terminal)]);
            }
            [Shape::Group(arms)] => {
                let arms = arms.clone().into_iter().map(|arm| self.node_arms(negated, &arm, location));
                return Some(arms.collect::<Option<Vec<_>>>()?.concat());
            }
            [&Shape::Literal(first, _), &Shape::Literal(second, _)] => (first, None, second),
            [&Shape::Literal(first, _), Shape::Test(test), &Shape::Literal(second, _)]
                if matches!(test.arms[..], [TestArm::Spacing(_)]) =>
            {
                (first, spacing_test(test), second)
            }
            _ => return self.refuse_test(untestable(&self.nodes.sequence_name(nodes), &shapes, location)),
        };
        if !negated {
            let error = Diagnostic::error(location, "only `!` can test two tokens");
            return self.refuse_test(error.help("test the first token alone, or write the two as parts"));
        }
        Some(vec![TestArm::Pair { first, between, second }])
    }

    fn refuse_test(&mut self, error: Diagnostic) -> Arms {
        self.diagnostics.push(error);
        None
    }

    /// A test as the user would write it.
    pub(super) fn test_name(&self, test: &Test) -> String {
        let sign = |negated| if negated { '!' } else { '&' };
        let terminal = |id: TerminalId| &self.model.cfg.terminals[id.index()].kind;
        let arm = |arm: &TestArm| match *arm {
            TestArm::Terminal(id) => terminal(id).clone(),
            TestArm::Spacing(spacing) => spacing.name().to_owned(),
            TestArm::Pair { first, between, second } => {
                let between = between.map(|test| format!("{}{} ", sign(test.negated), test.spacing.name()));
                format!("{} {}{}", terminal(first), between.unwrap_or_default(), terminal(second))
            }
        };
        let arms = test.arms.iter().map(arm).collect::<Vec<_>>().join(" | ");
        match test.arms[..] {
            [TestArm::Terminal(_) | TestArm::Spacing(_)] => format!("{}{arms}", sign(test.negated)),
            _ => format!("{}({arms})", sign(test.negated)),
        }
    }

    /// Whether an alternative is a fallback. One that could match text is reported.
    pub(super) fn is_fallback(&mut self, alternative: &Alternative, nodes: &[NodeId]) -> bool {
        if !alternative.attributes.fallback {
            return false;
        }
        let fits = |node: NodeId| {
            matches!(
                self.nodes.bare_shape(node),
                Shape::Test(_) | Shape::Nothing | Shape::Span | Shape::Broken(_)
            )
        };
        let Some((element, &node)) = alternative.elements.iter().zip(nodes).find(|(_, node)| !fits(**node))
        else {
            return true;
        };
        let message =
            format!("a fallback matches no text, so `{}` cannot stand in it", self.nodes[node].name);
        let help = "keep only tests or `()` here, as in `#[earley::fallback] &(LineBreak | \"}\")`;\n\
                    to prefer one alternative to another, put `#[ordered]` on the item";
        self.diagnostics.push(Diagnostic::error(&element.part.location, message).help(help));
        false
    }
}

fn spacing_test(test: &Test) -> Option<SpacingTest> {
    let [TestArm::Spacing(spacing)] = test.arms[..] else { return None };
    Some(SpacingTest { negated: test.negated, spacing })
}

fn untestable(name: &str, shapes: &[&Shape], location: &Location) -> Diagnostic {
    let (reason, help) = match shapes {
        [Shape::Item(_)] => {
            ("is a nonterminal", "list the tokens that it can begin with, as in `!(\"a\" | Name)`")
        }
        [Shape::Test(_)] => ("is a test itself", "write one `!` or `&`; two tests in a row must both hold"),
        [_] => ("is not one token", "test a literal, a token, `LineBreak`, `Gap`, or a choice of these"),
        _ => (
            "is not one token or two literals",
            "test the first token alone, or two literals: `!(\"let\" \"[\")`, `!(\"async\" !LineBreak \"function\")`",
        ),
    };
    Diagnostic::error(location, format!("`{name}` cannot be tested: it {reason}")).help(help)
}

/// The error for `LineBreak` or `Gap` with no `&` or `!` before it.
pub(super) fn untested(spacing: Spacing, location: &Location) -> Diagnostic {
    let name = spacing.name();
    Diagnostic::error(location, format!("`{name}` stands only in a test")).help(format!(
        "write `&{name}` or `!{name}`; for a token at each line end, declare `layout Newline;`"
    ))
}
