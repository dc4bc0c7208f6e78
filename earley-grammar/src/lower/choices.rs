//! The value of `(A | B)`, whose arms must agree.

use super::{
    Lowering,
    expand::Site,
    nodes::{NodeId, Shape},
    types,
};
use crate::{diagnostic::Diagnostic, location::Location, model::Type};

impl Lowering<'_> {
    /// The node of a sequence or a choice. In a choice of literals, each gives its text.
    pub(super) fn group(
        &mut self,
        mut arms: Vec<Vec<NodeId>>,
        locations: Vec<Location>,
        site: Site<'_>,
    ) -> NodeId {
        let is_literal = |arm: &Vec<NodeId>| matches!(arm[..], [only] if self.nodes[only].labelled_type() == Some(Type::Literal));
        let others: Vec<usize> = (0..arms.len()).filter(|&arm| !self.nodes.are_tests(&arms[arm])).collect();
        if others.len() > 1 && others.iter().all(|&arm| is_literal(&arms[arm])) {
            for &arm in &others {
                arms[arm][0] = self.valued(arms[arm][0], site);
            }
        }
        let is_optional = !others.is_empty() && others.len() < arms.len();
        let shape = if is_optional { Shape::OptionalChoice(arms) } else { Shape::Group(arms) };
        self.intern_with_arms(shape, locations, site)
    }

    /// The type of a [`Shape::OptionalChoice`].
    pub(super) fn optional_choice_type(&mut self, arms: &[Vec<NodeId>], location: &Location) -> Option<Type> {
        let others: Vec<Vec<NodeId>> =
            arms.iter().filter(|arm| !self.nodes.are_tests(arm)).cloned().collect();
        self.choice_type(&others, location)
            .map(|ty| if ty == Type::Unknown { ty } else { Type::Option(Box::new(ty)) })
    }

    /// Reports the first arm that differs, and then gives [`Type::Unknown`].
    pub(super) fn choice_type(&mut self, arms: &[Vec<NodeId>], location: &Location) -> Option<Type> {
        let mut common = self.nodes.sequence_type(&arms[0]);
        if arms.len() > 1 && arms.iter().flatten().any(|&part| self.nodes[part].is_broken) {
            return Some(Type::Unknown);
        }
        for arm in &arms[1..] {
            let own = self.nodes.sequence_type(arm);
            match (&own, &common) {
                (None, None) => {}
                (Some(given), Some(wanted)) if types::may_fit(&self.model, given, wanted) => {}
                (Some(wanted), Some(given)) if types::may_fit(&self.model, given, wanted) => common = own,
                _ => {
                    let note = format!(
                        "{}, but {}",
                        self.describe(&arms[0], common.as_ref()),
                        self.describe(arm, own.as_ref())
                    );
                    let error = Diagnostic::error(location, "the arms of this choice have different types")
                        .note(note);
                    self.diagnostics.push(
                        error.help("make the choice an `enum`, with a variant for each arm, or a `rule`"),
                    );
                    return Some(Type::Unknown);
                }
            }
        }
        common
    }

    fn describe(&self, arm: &[NodeId], ty: Option<&Type>) -> String {
        let value = ty.map_or("no value".to_owned(), |ty| format!("`{}`", types::spell(&self.model, ty)));
        format!("`{}` gives {value}", self.nodes.sequence_name(arm))
    }
}
