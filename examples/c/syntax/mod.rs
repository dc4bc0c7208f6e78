//! A parser for preprocessed C. It checks syntax and what names are types, but none of C's constraints.

mod grammar;
mod scopes;

pub use grammar::ast;
pub use scopes::Scopes;

use ast::{Declarator, Direct, External, Modifier, Parameter, Specifiers, Suffix, TranslationUnit};
use scopes::Meaning;

pub fn parse(text: &str) -> Result<TranslationUnit<'_>, earley::Error> {
    TranslationUnit::parse(text, &mut Scopes::default())
}

impl<'i> TranslationUnit<'i> {
    /// The names of the functions that are defined, in order.
    pub fn functions(&self) -> impl Iterator<Item = &'i str> {
        self.0.iter().filter_map(|external| match external {
            External::Function(function) => Some(function.head.1.name()),
            _ => None,
        })
    }
}

impl Specifiers<'_> {
    /// What the names of a declaration with these specifiers stand for.
    fn meaning(&self) -> Meaning {
        let is_typedef = self.before.iter().chain(&self.after).any(|word| matches!(word, Modifier::Typedef));
        if is_typedef { Meaning::Type } else { Meaning::Value }
    }
}

impl<'i> Declarator<'i> {
    fn name(&self) -> &'i str {
        match &*self.direct {
            Direct::Name(name) => name,
            Direct::Nested(_, inner) => inner.name(),
        }
    }

    /// The parameters of the declared function: `a`, not `b`, in `int (*f(int a))(int b)`.
    fn parameters(&self) -> &[Parameter<'i>] {
        match self.innermost_suffix() {
            Some(Suffix::Function(Some(parameters))) => &parameters.list,
            _ => &[],
        }
    }

    fn innermost_suffix(&self) -> Option<&Suffix<'i>> {
        let inner = match &*self.direct {
            Direct::Name(_) => None,
            Direct::Nested(_, inner) => inner.innermost_suffix(),
        };
        inner.or(self.suffixes.first())
    }
}
