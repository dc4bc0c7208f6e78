//! One token that can come next.

use alloc::vec::Vec;
use core::fmt;

use super::Recognizer;
use crate::{
    Error,
    tables::{Symbol, Tables},
};

/// A token that can come next, or that a half-typed one can become.
///
/// It displays as errors spell it (`"from"` with its quotes, `Name`, `end of input`), and is equal to a
/// `&str` with that spelling.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expected {
    name: &'static str,
    start: usize,
    literal: Option<&'static str>,
}

impl Expected {
    fn new(tables: &Tables<'static>, token: Symbol, start: usize) -> Expected {
        Expected { name: tables.name(token), start, literal: tables.lexer.literal(token) }
    }

    pub(super) fn all(recognizer: &mut Recognizer<'static>) -> Result<Vec<Expected>, Error> {
        let tables = recognizer.tables();
        Ok(recognizer
            .expected()?
            .into_iter()
            .map(|(token, start)| Expected::new(tables, token, start))
            .collect())
    }

    /// The text to type, if the token is a literal.
    pub fn literal(&self) -> Option<&'static str> {
        self.literal
    }

    /// The offset at which the token would begin: the end of the text, unless some of it is typed already.
    pub fn start(&self) -> usize {
        self.start
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl PartialEq<str> for Expected {
    fn eq(&self, spelling: &str) -> bool {
        self.name == spelling
    }
}

impl PartialEq<&str> for Expected {
    fn eq(&self, spelling: &&str) -> bool {
        self.name == *spelling
    }
}
