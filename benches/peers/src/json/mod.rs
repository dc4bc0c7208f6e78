//! JSON, to a tree that borrows its strings and numbers as they are written.

mod with_chumsky;
mod with_lalrpop;
mod with_peg;
mod with_pest;

pub use with_chumsky::chumsky;
pub use with_lalrpop::{lalrpop, logos};
pub use with_peg::peg;
pub use with_pest::pest;

#[derive(Debug, Clone)]
pub enum Value<'i> {
    Null,
    True,
    False,
    Number(&'i str),
    Text(&'i str),
    Array(Vec<Value<'i>>),
    Object(Vec<Member<'i>>),
}

#[derive(Debug, Clone)]
pub struct Member<'i>(pub &'i str, pub Value<'i>);

/// Builds serde_json's own tree, which converts numbers, unescapes strings and sorts keys.
pub fn serde_json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).expect("serde_json takes the text")
}
