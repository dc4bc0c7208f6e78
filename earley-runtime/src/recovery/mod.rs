//! Makes sense of input that is no sentence: by repairing it, or by finding the fragments in it.
//!
//! A repair is found first, with no forest and no values: [`search`] finds its edits, and [`replay`] turns
//! them into tokens and errors. The engine then builds the one tree from those tokens, so no action runs for
//! a repair that lost.
//!
//! The engine's chart has one past and one future, where a search needs thousands at once. So both calls
//! recognise with [`states`], from the same tables and the same lexer.

mod attempt;
mod beam;
mod edit;
mod ending;
mod fragments;
mod groups;
mod interner;
mod reader;
mod replay;
mod search;
mod states;

use alloc::{string::String, vec, vec::Vec};

use self::{
    ending::Endings,
    reader::{Point, with_reader},
    replay::Replay,
    search::Search,
};
use crate::{
    Error, ErrorKind, Span,
    builder::Builder,
    engine::Engine,
    error::Position,
    input::{Input, Token},
    tables::Start,
};

/// An input after its repair.
#[derive(Debug)]
pub(crate) struct Repaired {
    /// A sentence, if one was found. A token from a list keeps its index there, and an inserted one has none
    /// that is in range.
    pub(crate) tokens: Option<Vec<Token>>,
    /// Never empty.
    pub(crate) errors: Vec<Error>,
}

impl Engine {
    /// Builds the tree of the cheapest repair, and gives every error. It also says whether there is a tree,
    /// which is then on top of the builder's stack. Tokens reach the builder numbered as repaired.
    pub fn recover(
        &mut self,
        start: Start<'_>,
        input: Input<'_>,
        builder: &mut dyn Builder,
    ) -> (bool, Vec<Error>) {
        let Err(error) = self.recognize(start, input) else {
            let error = self.parse(start, input, &mut { builder }).err();
            return (error.is_none(), error.into_iter().collect());
        };
        let (built, errors) = self
            .repair(start, input, error)
            .build(|tokens| self.parse_repaired(start, tokens, input.text(), builder));
        (built.is_some(), errors)
    }

    /// The fewest items and stray tokens that cover the input, by name.
    pub fn fragments(&mut self, start: Start<'_>, input: Input<'_>) -> Result<Vec<(String, Span)>, Error> {
        with_reader(start.tables, input, &self.limits, |reader| fragments::find(reader, start, input))
    }

    /// Repairs an input whose parse gave the error `first`. Only syntax can be repaired.
    pub(crate) fn repair(&self, start: Start<'_>, input: Input<'_>, first: Error) -> Repaired {
        if !matches!(first.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete) {
            return Repaired { tokens: None, errors: vec![first] };
        }
        let outcome = with_reader(start.tables, input, &self.limits, |reader| {
            let point = Point { at: 0, state: reader.states.start(start)? };
            let endings = &mut Endings::new();
            let repair = Search::new(reader, endings).run(point)?;
            Replay::new(reader, point).run(&repair, endings)
        });
        match outcome {
            Ok(Repaired { tokens, errors }) => {
                Repaired { tokens, errors: locate(first, errors, input.text()) }
            }
            Err(limit) => Repaired { tokens: None, errors: vec![first, limit] },
        }
    }

    /// Where a repair has several readings, as it has when two `#[error]` variants fit, the first is built.
    pub(crate) fn parse_repaired(
        &mut self,
        start: Start<'_>,
        tokens: &[Token],
        text: Option<&str>,
        mut builder: &mut dyn Builder,
    ) -> Result<(), Error> {
        let mut tables = *start.tables;
        tables.all_ordered = true;
        self.parse(tables.start(start.entry), Input::Tokens { tokens, text }, &mut builder)
    }
}

impl Repaired {
    /// The value that `parse` makes of the tokens, and the errors. Its own error comes last.
    pub(crate) fn build<T>(
        mut self,
        parse: impl FnOnce(&[Token]) -> Result<T, Error>,
    ) -> (Option<T>, Vec<Error>) {
        let value =
            self.tokens.and_then(|tokens| parse(&tokens).map_err(|error| self.errors.push(error)).ok());
        (value, self.errors)
    }
}

/// Puts the parse's own error in the place of the first, and counts lines once for all the others.
fn locate(first: Error, errors: Vec<Error>, text: Option<&str>) -> Vec<Error> {
    let mut located = vec![first];
    let (mut position, mut counted) = (Position::START, 0);
    for error in errors.into_iter().skip(1) {
        // A text that ends within a token has no more to say after that.
        if located.last().is_some_and(|last| last.kind() == ErrorKind::Incomplete) {
            break;
        }
        located.push(match text.and_then(|text| text.get(counted..error.span().start)) {
            Some(piece) => {
                (position, counted) = (position.after(piece), counted + piece.len());
                error.at(position)
            }
            None => error.located(text),
        });
    }
    located
}
