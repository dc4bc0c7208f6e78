//! The `earley` command, run as a user runs it.

mod support;

mod abnf;
mod antlr;
mod atis;
mod bnf;
mod check;
mod command_line;
mod convert;
mod derived_tokens;
mod ebnf;
mod editor;
mod files;
mod generate;
mod hostile;
mod jerly;
mod native;
mod nearley;
mod nltk;
mod notations;
mod parse;
mod pictures;
mod yacc;
