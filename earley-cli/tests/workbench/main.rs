//! The `earley` command, run as a user runs it.

mod support;

mod atis;
mod bnf;
mod check;
mod command_line;
mod convert;
mod editor;
mod files;
mod generate;
mod hostile;
mod jerly;
mod native;
mod nearley;
mod nltk;
mod parse;
mod pictures;
