//! All that generated code names. It reaches this module as `$crate::__private`, so it works under any
//! name of this crate, with no `std`, and among user types called `Option`, `Vec` or `Result`.

pub use alloc::{boxed::Box, vec, vec::Vec};
pub use core::{
    convert::Into,
    fmt::Debug,
    iter::IntoIterator,
    ops::Range,
    option::Option::{self, None, Some},
    primitive::{bool, str, u8, usize},
    result::Result::{self, Err, Ok},
    str::FromStr,
};

pub use earley_macros::grammar;
pub use earley_runtime::{
    Error, HasSpan, Span, Spanned,
    builder::{Builder, Built},
    engine::Engine,
    error::Cause,
    inlined::{Inlined, Scanned},
    lexer::Token,
    tables::{
        ActionId, Aligned, ByteSet, DeterministicTables, LexState, LexerTables, Mode, StackId, Start, Symbol,
        Tables, Verdict,
    },
};

#[cfg(feature = "arena")]
pub use crate::Arena;
pub use crate::{
    Forest, Parser,
    generated::{convert::*, *},
};

/// The end of a path that the tables rule out.
#[cold]
#[inline]
pub fn impossible() -> ! {
    unreachable!("the tables and the generated code come from one grammar")
}
