//! Finds the groups, options and repeats that helper nonterminals were made from.

use earley_grammar::cfg::{Role, Rule, Symbol};

pub(crate) enum Shape<'g> {
    /// One of these bodies, or if it is optional none.
    Choice { arms: Vec<&'g [Symbol]>, optional: bool },
    /// The element once or more, or if it is optional any number of times.
    Repeat { element: &'g [Symbol], separator: &'g [Symbol], optional: bool },
}

impl<'g> Shape<'g> {
    /// Of the nonterminal that has this role and these rules.
    pub(crate) fn of(role: Role, rules: &[&'g Rule]) -> Shape<'g> {
        if let (Role::Repeat, [first, longer]) = (role, rules)
            && let Some(added) = longer.body.strip_prefix(&[Symbol::Nonterminal(longer.head)])
            && let Some(separator) = added.strip_suffix(&first.body[..])
        {
            return match &first.body[..] {
                [] => Shape::Repeat { element: added, separator: &[], optional: true },
                element => Shape::Repeat { element, separator, optional: false },
            };
        }
        let arms: Vec<_> = rules.iter().map(|rule| &rule.body[..]).filter(|body| !body.is_empty()).collect();
        Shape::Choice { optional: arms.len() < rules.len(), arms }
    }
}
