//! The grammar formats. Each reader gives a [`Written`] grammar, and nothing after that knows of syntax.

mod bnf;
mod cursor;
mod detect;
mod draft;
mod jerly;
pub(crate) mod native;
mod nearley;
mod nltk;

use std::{fmt, sync::Arc};

pub(crate) use detect::detect;
use earley_grammar::cfg::Pattern;

use crate::{
    grammar::Written,
    text::{BLANK, Failure, Source},
};

/// A way to write a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// An .earley file, or the grammar! in an .rs file
    Earley,
    /// S->S+A, one rule a line
    Jerly,
    /// Backus-Naur form, with ::= and names in angle brackets
    Bnf,
    /// An .ne file, matched character by character
    Nearley,
    /// A .cfg or .pcfg file, matched word by word
    Nltk,
}

impl Format {
    pub(crate) fn read(self, source: &Arc<Source>, start: Option<&str>) -> Result<Written, Failure> {
        match self {
            Format::Earley => native::read(source, start),
            Format::Jerly => jerly::read(source),
            Format::Bnf => bnf::read(source),
            Format::Nearley => nearley::read(source),
            Format::Nltk => nltk::read(source),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Format::Earley => "earley",
            Format::Jerly => "Jerly",
            Format::Bnf => "BNF",
            Format::Nearley => "nearley",
            Format::Nltk => "NLTK",
        })
    }
}

/// Lets white space stand between terminals.
fn skip_blanks() -> Pattern {
    Pattern::new(regex_syntax::parse(&format!("{BLANK}+")).expect("the pattern is valid"))
}
