//! The `earley` workbench: try, see and convert a grammar without compiling it.
//!
//! Each format is read into the plain grammar that the `grammar!` macro lowers to, and runs on the macro's
//! own engine. This library serves the command, the playground, the benchmarks and the fuzz targets; its API
//! may change in any release.
//!
//! ```
//! use earley_cli::{Grammar, Source};
//!
//! let grammar = Grammar::read(Source::new("pairs.cfg", "S -> S S | 'a'"), None, None)?;
//! let program = grammar.compile()?;
//! assert_eq!(program.parser().count("a a a a")?.and_then(|count| count.to_u128()), Some(5));
//! # Ok::<(), earley_cli::Failure>(())
//! ```

#![cfg_attr(
    not(feature = "command"),
    allow(dead_code, unused_imports, reason = "much serves only the command")
)]

mod alphabet;
mod check;
#[cfg(feature = "command")]
mod commands;
mod conflicts;
mod convert;
mod diagram;
pub mod editor;
mod formats;
mod generate;
mod grammar;
mod lints;
#[cfg(feature = "command")]
mod output;
#[cfg(feature = "command")]
mod page;
mod run;
mod shape;
mod shortest;
mod spec;
mod text;
mod verdict;
mod view;
mod written;

#[cfg(feature = "command")]
pub use self::commands::main;
pub use self::{
    formats::{Format, Options},
    grammar::Grammar,
    run::{Parser, Program},
    text::{Failure, Report, Source},
};
