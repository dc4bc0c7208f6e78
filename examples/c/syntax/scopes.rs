//! Which names are types, at the point that the actions have reached.
//!
//! Nothing opens a scope. Each change remembers where in the text it was made, and the end of a scope
//! undoes the changes within its span. So a reading that fails halfway leaves no scope open.

use std::fmt;

use earley::Span;
use rustc_hash::FxHashSet;

use super::ast::Parameter;

const BUILT_IN_TYPES: [&str; 7] = [
    "__builtin_va_list",
    "__builtin_ms_va_list",
    "__builtin_sysv_va_list",
    "__int128_t",
    "__uint128_t",
    "__float80",
    "__float128",
];

/// What a name stands for. Variables, functions, enumerators and undeclared names are all values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Meaning {
    Type,
    Value,
}

pub struct Scopes<'i> {
    types: FxHashSet<&'i str>,
    /// Where a name turned from a value to a type or back, in the scopes that are open.
    changes: Vec<(usize, &'i str)>,
    /// Where each declaration in those scopes starts, and what it declares. The last is the current one.
    declarations: Vec<(usize, Meaning)>,
}

impl Default for Scopes<'_> {
    fn default() -> Self {
        Self { types: BUILT_IN_TYPES.into_iter().collect(), changes: Vec::new(), declarations: Vec::new() }
    }
}

impl<'i> Scopes<'i> {
    pub fn expect(&self, name: &'i str, meaning: Meaning) -> Result<&'i str, Misuse> {
        if self.meaning(name) == meaning { Ok(name) } else { Err(Misuse { expected: meaning }) }
    }

    pub fn begin_declaration(&mut self, meaning: Meaning, span: Span) {
        self.declarations.push((span.start, meaning));
    }

    /// Declares one of the names of the current declaration.
    pub fn declare(&mut self, name: &'i str, span: Span) {
        let meaning = self.declarations.last().map_or(Meaning::Value, |&(_, meaning)| meaning);
        self.bind(name, meaning, span);
    }

    pub fn declare_value(&mut self, name: &'i str, span: Span) {
        self.bind(name, Meaning::Value, span);
    }

    pub fn declare_parameter(&mut self, parameter: &Parameter<'i>, span: Span) {
        if let Parameter::Named(_, declarator, _) = parameter {
            self.declare_value(declarator.name(), span);
        }
    }

    /// Ends the scope that covers `span`.
    pub fn leave(&mut self, span: Span) {
        while self.declarations.pop_if(|(start, _)| *start >= span.start).is_some() {}
        while let Some((_, name)) = self.changes.pop_if(|(start, _)| *start >= span.start) {
            self.flip(name);
        }
    }

    fn meaning(&self, name: &str) -> Meaning {
        if self.types.contains(name) { Meaning::Type } else { Meaning::Value }
    }

    fn bind(&mut self, name: &'i str, meaning: Meaning, span: Span) {
        if self.meaning(name) != meaning {
            self.flip(name);
            self.changes.push((span.start, name));
        }
    }

    fn flip(&mut self, name: &'i str) {
        if !self.types.remove(name) {
            self.types.insert(name);
        }
    }
}

/// A type stands where a value must, or the reverse.
#[derive(Debug)]
pub struct Misuse {
    expected: Meaning,
}

impl fmt::Display for Misuse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.expected {
            Meaning::Type => "no type of this name is in scope",
            Meaning::Value => "expected a value, but this name is a type",
        })
    }
}

impl std::error::Error for Misuse {}
