//! The engine behind `earley::grammar!`: it knows tables, and nothing of how a grammar is written.
//!
//! Use it through the `earley-parser` package. What is hidden from these docs serves generated code and
//! the workbench, and may change in any release.

#![no_std]
#![allow(
    rustdoc::private_intra_doc_links,
    reason = "internal modules are documented for those who work on them"
)]

extern crate alloc;

#[doc(hidden)]
pub mod builder;
#[doc(hidden)]
pub mod chart;
#[doc(hidden)]
pub mod engine;
mod error;
#[doc(hidden)]
pub mod forest;
#[doc(hidden)]
pub mod inlined;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod limits;
mod map;
mod recovery;
mod sorting;
mod span;
#[doc(hidden)]
pub mod stream;
#[doc(hidden)]
pub mod tables;
#[doc(hidden)]
pub mod typed;
mod weights;

pub use chart::Chart;
pub use error::{Error, ErrorKind};
pub use forest::{Ambiguity, Count};
pub use span::{Span, Spanned};
pub use stream::{Checkpoint, Expected, StaleCheckpoint, Stream};
pub use typed::{Forest, Parser};
