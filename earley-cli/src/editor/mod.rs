//! Answers for an editor that follows each keystroke, as data that serialises. The playground is built on it.
//!
//! Offsets count bytes of UTF-8. A field named `html` holds one of the views of `earley parse --html`, in
//! which all text is escaped; every other string is plain text.

mod grammar;
mod input;
mod message;

pub use self::{
    grammar::{Checked, FormatName, RuleDiagram, Summary, check, formats},
    input::{ChartStep, Completion, Parsed, Readings, StateSets},
    message::Message,
};
pub use crate::view::outline::Row;
