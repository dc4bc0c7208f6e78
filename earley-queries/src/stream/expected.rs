//! One token that can come next.

use alloc::vec::Vec;
use core::fmt;

use earley_runtime::{
    Error, ErrorKind, Span,
    engine::Engine,
    lexer::{Input, Token},
    tables::{Start, Symbol, Tables},
};

use super::Recognizer;

/// A token that can come next, or that a half-typed one can become.
///
/// It displays as errors spell it (`"from"` with its quotes, `Name`, `end of input`), and is equal to a
/// `&str` with that spelling.
///
/// ```
/// earley::grammar! {
///     mod queries {
///         skip " +";
///         pub struct Query = "select" "*" "from" "t";
///     }
/// }
///
/// let next = queries::Query::parser().expected("select * fr")?;
/// assert_eq!((next[0].literal(), next[0].start()), (Some("from"), 9));
/// # Ok::<(), earley::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expected {
    name: &'static str,
    start: usize,
    literal: Option<&'static str>,
}

impl Expected {
    #[inline]
    fn new(tables: &Tables<'static>, token: Symbol, start: usize) -> Expected {
        Expected { name: tables.name(token), start, literal: tables.lexer.literal(token) }
    }

    #[doc(hidden)]
    #[inline]
    pub fn all(recognizer: &mut Recognizer<'static>) -> Result<Vec<Expected>, Error> {
        let tables = recognizer.tables();
        Ok(recognizer
            .expected()?
            .into_iter()
            .map(|(token, start)| Expected::new(tables, token, start))
            .collect())
    }

    /// What can follow a list of tokens: all that the error lists, when an impossible token follows them.
    #[doc(hidden)]
    #[inline]
    pub fn after(
        engine: &mut Engine,
        start: Start<'static>,
        tokens: &[Token],
    ) -> Result<Vec<Expected>, Error> {
        match engine.recognize(start, Input::Tokens { tokens, text: None }) {
            Err(error) if error.kind() != ErrorKind::Incomplete => return Err(error),
            _ => {}
        }
        let end = tokens.last().map_or(0, |last| last.span.end);
        let tokens = &[tokens, &[Token::new(Symbol::UNKNOWN, Span::new(end, end))]].concat();
        let error =
            engine.recognize(start, Input::Tokens { tokens, text: None }).expect_err("no rule takes it");
        if error.kind() == ErrorKind::Limit {
            return Err(error);
        }
        let terminals = || (0..start.tables.terminals()).map(Symbol::from_index);
        let named = |name| terminals().find(|&terminal| start.tables.name(terminal) == name);
        Ok(error.expected().filter_map(named).map(|token| Expected::new(start.tables, token, end)).collect())
    }

    /// The text to type, if the token is a literal. An `extern` token has no text.
    #[inline]
    pub fn literal(&self) -> Option<&'static str> {
        self.literal
    }

    /// The offset at which the token would begin: the end of the text, unless some of it is typed already.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }
}

impl fmt::Display for Expected {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

impl PartialEq<str> for Expected {
    #[inline]
    fn eq(&self, spelling: &str) -> bool {
        self.name == spelling
    }
}

impl PartialEq<&str> for Expected {
    #[inline]
    fn eq(&self, spelling: &&str) -> bool {
        self.name == *spelling
    }
}
