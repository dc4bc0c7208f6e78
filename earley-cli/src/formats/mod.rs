//! The grammar formats. Our own is read by the macro's passes. Each other reader fills a [`Spec`], and nothing
//! after that knows of syntax.

mod abnf;
mod antlr;
mod bnf;
mod cursor;
mod detect;
mod ebnf;
mod jerly;
pub(crate) mod native;
mod nearley;
mod nltk;
mod reader;
mod yacc;

use std::{fmt, sync::Arc};

pub(crate) use detect::detect;

use crate::{
    spec::Spec,
    text::{Failure, Place, Report, Source},
};

/// A way to write a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// An .earley file, or the grammar! in an .rs file
    Earley,
    /// S->S+A, one rule a line
    Jerly,
    /// BNF as people write it, or a textbook's S -> a S b | ε
    Bnf,
    /// The ABNF of RFCs, matched character by character
    Abnf,
    /// The EBNF of the W3C or of ISO 14977
    Ebnf,
    /// A .y file of yacc or Bison, whose input is the tokens' names
    #[value(alias = "bison", alias = "y")]
    Yacc,
    /// A .g4 file of ANTLR 4
    #[value(alias = "g4")]
    Antlr,
    /// An .ne file, matched character by character
    Nearley,
    /// A .cfg or .pcfg file, matched word by word
    Nltk,
}

/// How to read a grammar.
#[derive(Debug, Default)]
pub struct Options {
    /// By default, the one that the grammar's name and content suggest.
    pub format: Option<Format>,
    /// The rule that takes the place of the grammar's own start.
    pub start: Option<String>,
    /// Patterns of more text to skip between tokens.
    pub skips: Vec<String>,
    /// Other files that the grammar may name, such as an ANTLR lexer. Any that is not among them is read from
    /// beside the grammar.
    pub files: Vec<Source>,
}

impl Options {
    /// The file of this name, as the grammar asks for it at `place`.
    fn open(&self, name: &str, place: &Place) -> Result<Arc<Source>, Failure> {
        let path = place.source.path.with_file_name("").join(name);
        if let Some(given) = self.files.iter().find(|file| file.path == path || file.path.as_os_str() == name)
        {
            return Ok(given.tidied());
        }
        Source::open_grammar(&path, None).map(|source| source.tidied()).map_err(|mut failure| {
            for report in &mut failure.reports {
                report.place.get_or_insert_with(|| place.clone());
            }
            failure
        })
    }
}

impl Format {
    /// `None` for our own format, which [`native`] reads.
    pub(crate) fn read(self, source: &Arc<Source>, options: &Options) -> Result<Option<Spec>, Failure> {
        let spec = match self {
            Format::Earley => return Ok(None),
            Format::Jerly => jerly::read(source),
            Format::Bnf => bnf::read(source),
            Format::Abnf => abnf::read(source),
            Format::Ebnf => ebnf::read(source),
            Format::Yacc => yacc::read(source)?,
            Format::Antlr => antlr::read(source, options)?,
            Format::Nearley => nearley::read(source, options)?,
            Format::Nltk => nltk::read(source),
        };
        // A block comment that is never closed takes the rest of its file.
        let is_open = |comment: &&Place| {
            let (before, text) = comment.source.text.split_at(comment.range.start);
            text.len() == comment.range.len() && (before.ends_with("/*") || before.ends_with("(*"))
        };
        match spec.comments.iter().find(is_open) {
            Some(open) => Err(Report::error("this comment is never closed").at(open.clone()).into()),
            None => Ok(Some(spec)),
        }
    }

    /// Whether its grammars are matched character by character, whatever is in them.
    pub(crate) fn has_no_tokens(self) -> bool {
        matches!(self, Format::Abnf | Format::Nearley)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Format::Earley => "earley",
            Format::Jerly => "Jerly",
            Format::Bnf => "BNF",
            Format::Abnf => "ABNF",
            Format::Ebnf => "EBNF",
            Format::Yacc => "yacc",
            Format::Antlr => "ANTLR",
            Format::Nearley => "nearley",
            Format::Nltk => "NLTK",
        })
    }
}
