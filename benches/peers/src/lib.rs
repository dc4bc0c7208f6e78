//! The benchmark's languages, written for other parsers as their own manuals recommend.
//!
//! This crate does not depend on earley, so a change to earley does not rebuild it. Its trees have the
//! shape and the names of those that earley derives, so equal trees have equal `Debug` text. A function
//! panics on text that its parser rejects: the benchmark has no use for the time of a failure.

pub mod c;
pub mod json;
pub mod languages;
pub mod statements;
pub mod sums;
