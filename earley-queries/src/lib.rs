//! All that a parser can tell beyond the value of a sentence, built on `earley-runtime`.
//!
//! Use it through the `earley-parser` package. Only what that re-exports is stable.

#![no_std]
#![allow(
    rustdoc::private_intra_doc_links,
    reason = "internal modules are documented for those who work on them"
)]

extern crate alloc;

pub mod chart;
pub mod count;
pub mod picture;
pub mod prefix;
pub mod recovery;
pub mod stream;
pub mod syntax;
pub mod trees;
pub mod weights;

pub use chart::Chart;
pub use count::Count;
pub use stream::{Checkpoint, Expected, StaleCheckpoint};
pub use syntax::{Syntax, SyntaxNode};
