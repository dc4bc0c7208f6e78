//! The engine behind `earley::grammar!`: what `parse` needs, and no more. It knows tables, and nothing of
//! how a grammar is written.
//!
//! Use it through the `earley-parser` package. Only what that re-exports is stable.

#![no_std]
#![allow(missing_docs, reason = "most items are public only to the other crates of this workspace")]
#![allow(
    clippy::new_without_default,
    reason = "buffers are made by `const fn new`, which `Default` cannot be"
)]
#![allow(
    rustdoc::private_intra_doc_links,
    reason = "internal modules are documented for those who work on them"
)]

extern crate alloc;

pub mod builder;
pub mod components;
pub mod deterministic;
pub mod engine;
pub mod error;
pub mod forest;
pub mod general;
pub mod hints;
pub mod inlined;
pub mod lexer;
pub mod limits;
pub mod map;
pub mod shared;
pub mod sorting;
mod span;
#[cfg(feature = "step-counter")]
pub mod step_counter;
pub mod tables;

pub use error::{Error, ErrorKind};
pub use forest::Ambiguity;
pub use span::{HasSpan, Span, Spanned};
