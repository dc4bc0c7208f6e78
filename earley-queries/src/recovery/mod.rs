//! Makes sense of input that is no sentence: by repairing it, or by finding the fragments in it.
//!
//! A repair is found first, with no forest and no values: [`search`] finds its edits, and [`replay`] turns
//! them into tokens and errors. The engine then builds the tree from those tokens. Only if an action fails
//! there is a second repair looked for, with a veto on the edits that were nearest.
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

use earley_runtime::{
    Error, ErrorKind, Span,
    builder::Builder,
    engine::Engine,
    error::Position,
    lexer::{Input, Token},
    limits::Limit,
    tables::Start,
};

use self::{
    ending::Endings,
    reader::{Point, Reader, with_reader},
    replay::{Repaired, Replay},
    search::Search,
};

/// How many repairs to try, where the actions of one that has failed can be undone.
pub const MOST_TRIES: usize = 16;

/// Builds the value of some repaired tokens, with [`parse_repaired`].
pub type Build<'b> = dyn FnMut(&mut Engine, &[Token]) -> Result<(), Error> + 'b;

/// Builds the tree of the cheapest repair, and gives every error. It also says whether there is a tree,
/// which is then on top of the builder's stack. Tokens reach the builder numbered as repaired.
pub fn recover(
    engine: &mut Engine,
    start: Start<'_>,
    input: Input<'_>,
    builder: &mut dyn Builder,
) -> (bool, Vec<Error>) {
    let Err(error) = engine.recognize(start, input) else {
        let error = engine.parse(start, input, &mut { builder }).err();
        return (error.is_none(), error.into_iter().collect());
    };
    repair(engine, start, input, error, 1, &mut |engine, tokens| {
        parse_repaired(engine, start, tokens, input.text(), builder)
    })
}

/// The fewest items and stray tokens that cover the input, by name.
pub fn fragments(
    engine: &mut Engine,
    start: Start<'_>,
    input: Input<'_>,
) -> Result<Vec<(String, Span)>, Error> {
    with_reader(start.tables, input, &engine.limits, |reader| fragments::find(reader, start, input))
}

/// Repairs an input whose parse gave the error `first`, and calls `build` at most `tries` times. Says
/// whether the last call succeeded, and gives the errors. Only syntax can be repaired.
pub fn repair(
    engine: &mut Engine,
    start: Start<'_>,
    input: Input<'_>,
    first: Error,
    tries: usize,
    build: &mut Build<'_>,
) -> (bool, Vec<Error>) {
    if !matches!(first.kind(), ErrorKind::Unexpected | ErrorKind::Incomplete) {
        return (false, vec![first]);
    }
    let limits = engine.limits.clone();
    let outcome = with_reader(start.tables, input, &limits, |reader| {
        let mut repairs = Repairs::new(reader, start)?;
        let mut cheapest = repairs.next()?;
        let failure = match cheapest.tokens.take().map(|tokens| build(engine, &tokens)) {
            Some(Err(failure)) => failure,
            built => return Ok((built.is_some(), cheapest.errors, None)),
        };
        // A limit that the second choices reach says nothing about the input.
        Ok(match try_others(engine, &mut repairs, &cheapest, &failure, tries - 1, build) {
            Ok(Some(other)) => (true, other.errors, None),
            Ok(None) | Err(_) => (false, cheapest.errors, Some(failure)),
        })
    });
    match outcome {
        Ok((is_built, errors, failure)) => {
            (is_built, locate(first, errors, input.text()).into_iter().chain(failure).collect())
        }
        Err(limit) => (false, vec![first, limit]),
    }
}

/// Looks for a repair whose actions succeed, and that is as good as the cheapest. A dearer one could
/// drop sound text just to be rid of an invalid value, whose error would then be lost.
fn try_others(
    engine: &mut Engine,
    repairs: &mut Repairs<'_, '_>,
    cheapest: &Repaired,
    failure: &Error,
    tries: usize,
    build: &mut Build<'_>,
) -> Result<Option<Repaired>, Limit> {
    let mut suspect = cheapest.to_blame_for(failure);
    for _ in 0..tries {
        if !suspect.is_some_and(|point| repairs.veto(point)) {
            break;
        }
        repairs.pay(engine.work().steps)?;
        let other = repairs.next()?;
        let is_as_good = other.cost <= cheapest.cost && other.errors.len() <= cheapest.errors.len();
        let Some(tokens) = other.tokens.as_ref().filter(|_| is_as_good) else { break };
        match build(engine, tokens) {
            Ok(()) => return Ok(Some(other)),
            Err(failure) => suspect = other.to_blame_for(&failure),
        }
    }
    Ok(None)
}

/// Where a repair has several readings, as it has when two `#[error]` variants fit, the first is built.
pub fn parse_repaired(
    engine: &mut Engine,
    start: Start<'_>,
    tokens: &[Token],
    text: Option<&str>,
    mut builder: &mut dyn Builder,
) -> Result<(), Error> {
    let mut tables = *start.tables;
    tables.all_ordered = true;
    engine.parse(tables.start(start.entry), Input::Tokens { tokens, text }, &mut builder)
}

/// The repairs of one input. What the search learns of the grammar serves them all.
struct Repairs<'r, 'a> {
    reader: &'r mut Reader<'a>,
    start: Point,
    endings: Endings,
    vetoes: Vec<Point>,
}

impl<'r, 'a> Repairs<'r, 'a> {
    fn new(reader: &'r mut Reader<'a>, start: Start<'_>) -> Result<Self, Limit> {
        let start = Point { at: 0, state: reader.states.start(start)? };
        Ok(Repairs { reader, start, endings: Endings::new(), vetoes: Vec::new() })
    }

    /// The cheapest that no veto forbids.
    fn next(&mut self) -> Result<Repaired, Limit> {
        let repair = Search::new(self.reader, &mut self.endings, &self.vetoes).run(self.start)?;
        Replay::new(self.reader, self.start).run(&repair, &mut self.endings)
    }

    /// Forbids to read on from `point` right after an edit. Says whether that is news.
    fn veto(&mut self, point: Point) -> bool {
        let is_new = !self.vetoes.contains(&point);
        self.vetoes.push(point);
        is_new
    }

    /// Counts the steps of a parse that was in vain, so that all tries share one limit.
    fn pay(&mut self, steps: u64) -> Result<(), Limit> {
        self.reader.states.fuel.burn(usize::try_from(steps).unwrap_or(usize::MAX))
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
