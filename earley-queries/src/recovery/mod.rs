//! Makes sense of input that is no sentence: by repairing it, or by finding the fragments in it.
//!
//! A repair is found first, with no forest and no values. The [`mender`] goes from error to error, and for each a
//! [`search`] tries [`edits`] at some [`sites`] and takes those of least [`cost`]. The result is a list of
//! [`patches`], through which the engine then reads the input like any other. [`salvage`] covers the values that
//! fail on the way, and if one lies near a repair, that repair is vetoed and another is tried.
//!
//! Both calls run the engine's own general loop, through the [`explorer`].

mod cost;
mod edits;
mod ending;
mod explorer;
mod fragments;
mod interner;
mod mender;
mod patches;
mod salvage;
mod search;
mod sites;

use alloc::vec::Vec;

use earley_runtime::{
    Error, ErrorKind, Span,
    builder::Builder,
    engine::{
        Engine,
        run::{Goal, Stop},
    },
    error::Position,
    forest::Halt,
    inlined::{Inlined, Interpreted},
    lexer::{Diagnose, Edited, Input, ListSource, TextSource, Token},
    sorting::Sorting,
    tables::Start,
};

use self::{
    cost::Cost,
    explorer::Places,
    mender::{Mended, Mender},
    patches::Patches,
    salvage::{Failures, Salvage},
    search::Signature,
};
pub use self::{cost::Insertions, fragments::fragments};

/// How many repairs may be vetoed because a value fails near them.
const MOST_VETOES: usize = 15;

/// How much more each repair that replaces a vetoed one may cost. One that is much dearer could drop sound text
/// just to be rid of an invalid value, whose error would then be lost.
const VETO_SLACK: Cost = 8;

/// A value that fails so many bytes from every repair, and still does after one veto, is not their fault.
const BLAME_DISTANCE: usize = 64;

/// Whether a tree may be built more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rebuilding {
    /// Actions have effects that stay, so the input is checked and repaired before any runs.
    Never,
    /// The same, but their effects can be undone, so other repairs can be tried.
    AfterUndo,
    /// Actions have no effects, so a sound input is read only once.
    Freely,
}

/// One call of `recover`: [`build`](Self::build) with a new builder each time, for as long as it
/// [`wants_another`](Self::wants_another). The last value counts.
pub struct Recovery<'a, S> {
    start: Start<'a>,
    input: Input<'a>,
    source: S,
    insertions: Insertions,
    rebuilding: Rebuilding,
    /// The repairs to build next. There are none before the input has been checked.
    next: Option<Mended>,
    /// The best repairs that were built.
    best: Option<Tried>,
    /// The cost of the first repairs, and where a value failed in the last build.
    first_cost: Option<Cost>,
    last_failure: Option<Span>,
    vetoes: Vec<Signature>,
    /// Whether `best` is settled, and is to be built again.
    is_settled: bool,
}

/// Some repairs, and what came of building their tree.
struct Tried {
    mended: Mended,
    /// The errors of values, with no line or column yet.
    failures: Vec<Error>,
    has_tree: bool,
}

impl<'a> Recovery<'a, TextSource<'a, 'a>> {
    /// For a text.
    #[inline]
    pub fn of_text(start: Start<'a>, text: &'a str, insertions: Insertions, rebuilding: Rebuilding) -> Self {
        Recovery::new(start, Input::Text(text), TextSource::new(start.tables, text), insertions, rebuilding)
    }
}

impl<'a> Recovery<'a, ListSource<'a, 'a>> {
    /// For tokens that are already cut. Those that reach the builder keep their indices.
    #[inline]
    pub fn of_tokens(start: Start<'a>, tokens: &'a [Token], text: Option<&'a str>) -> Self {
        let source = ListSource::new(start.tables, tokens, text);
        Recovery::new(start, Input::Tokens { tokens, text }, source, Insertions::Textless, Rebuilding::Never)
    }
}

impl<'a, S: Diagnose> Recovery<'a, S> {
    fn new(
        start: Start<'a>,
        input: Input<'a>,
        source: S,
        insertions: Insertions,
        rebuilding: Rebuilding,
    ) -> Self {
        let (next, best, first_cost, last_failure, vetoes, is_settled) = Default::default();
        Recovery {
            start,
            input,
            source,
            insertions,
            rebuilding,
            next,
            best,
            first_cost,
            last_failure,
            vetoes,
            is_settled,
        }
    }

    /// Builds a tree, and says whether that is now on top of the builder's stack.
    pub fn build<I: Inlined>(&mut self, engine: &mut Engine, builder: &mut impl Builder) -> bool {
        let is_unchecked = self.next.is_none() && self.rebuilding == Rebuilding::Freely;
        let mut mended = match self.next.take() {
            Some(mended) => mended,
            None if is_unchecked => Mended::nothing(self.no_patches()),
            None => self.mend::<I>(engine, self.no_patches(), None),
        };
        if !mended.is_sentence {
            self.best = Some(Tried { mended, failures: Vec::new(), has_tree: false });
            return false;
        }
        let (outcome, Failures { mut errors, are_covered }) =
            self.parse::<I>(engine, &mut mended.patches, builder);
        let has_tree = outcome.is_ok() && are_covered;
        match outcome {
            Ok(()) => {}
            Err(Stop::Halt(Halt::Limit(limit, span))) => errors.push(engine.limits.error(limit, span)),
            Err(stop) => {
                // Whatever stops a text that has not been checked, it may have a syntax error too.
                let stuck = if let Stop::Stuck { last } = stop { Some(last) } else { None };
                let patches = core::mem::replace(&mut mended.patches, self.no_patches());
                self.next = is_unchecked
                    .then(|| self.mend::<I>(engine, patches, stuck))
                    .filter(|it| !it.is_nothing());
                match stop {
                    _ if self.next.is_some() => return false,
                    _ if mended.is_nothing() => errors.push(engine.explain(self.start, self.input, stop)),
                    Stop::Halt(Halt::Failed(failure, span)) => errors.push(failure.at(span, &engine.limits)),
                    _ => {}
                }
            }
        }
        self.judge::<I>(engine, Tried { mended, failures: errors, has_tree })
    }

    /// Whether [`build`](Self::build) must be called again.
    pub fn wants_another(&self) -> bool {
        self.next.is_some()
    }

    /// All errors in the order of the input, but for a limit, which comes last.
    pub fn into_errors(self) -> Vec<Error> {
        let Some(Tried { mended, failures, .. }) = self.best else { return Vec::new() };
        let mut errors = mended.errors;
        errors.extend(failures.into_iter().chain(mended.limit));
        errors.order_by(|error| (error.kind() == ErrorKind::Limit, error.span().start));
        errors.dedup_by(|later, kept| {
            (later.kind(), kept.kind()) == (ErrorKind::Incomplete, ErrorKind::Incomplete)
        });
        locate(errors, self.input.text())
    }

    fn no_patches(&self) -> Patches {
        Patches::new(Places::of(self.input))
    }

    /// `patches` is empty, but may have the snapshots of a reading that was `stuck`.
    fn mend<I: Inlined>(&mut self, engine: &mut Engine, patches: Patches, stuck: Option<Token>) -> Mended {
        Mender::new(engine, self.start, self.input, &mut self.source, self.insertions, &self.vetoes, patches)
            .run::<I>(engine, stuck)
    }

    /// Where a repaired input has several readings, as it has when two `#[error]` variants fit, the first is built.
    fn parse<I: Inlined>(
        &mut self,
        engine: &mut Engine,
        script: &mut Patches,
        builder: &mut impl Builder,
    ) -> (Result<(), Stop>, Failures) {
        let mut tables = *self.start.tables;
        tables.all_ordered |= !script.is_empty();
        let (tables, text) = (&tables, self.input.text().unwrap_or(""));
        let (mut input, mut builder) =
            (Edited { tables, text, source: &mut self.source, script }, Salvage::new(builder, tables));
        let outcome =
            engine.run::<I>(tables.start(self.start.entry), &mut input, &mut builder, Goal::value());
        (outcome, builder.finish())
    }

    /// Decides whether to try other repairs, and says whether the tree that was just built is the result.
    fn judge<I: Inlined>(&mut self, engine: &mut Engine, tried: Tried) -> bool {
        let first_cost = *self.first_cost.get_or_insert(tried.mended.cost);
        let may_veto =
            self.rebuilding != Rebuilding::Never && !self.is_settled && self.vetoes.len() < MOST_VETOES;
        let veto = tried.suspect().filter(|&(distance, failure, _)| {
            may_veto && (self.last_failure.replace(failure) != Some(failure) || distance < BLAME_DISTANCE)
        });
        let rank = |tried: &Tried| (!tried.has_tree, tried.failures.len());
        let is_best = self.best.as_ref().is_none_or(|best| rank(&tried) < rank(best));
        let most_errors = tried.mended.errors.len();
        let best = self.best.take().filter(|_| !is_best).unwrap_or(tried);
        let has_tree = best.has_tree;
        self.best = Some(best);

        if let Some((_, _, repair)) = veto {
            self.vetoes.push(repair);
            let other = self.mend::<I>(engine, self.no_patches(), None);
            let vetoed_errors = self.vetoes.len().min(most_errors) as Cost;
            let is_as_good =
                other.errors.len() <= most_errors && other.cost <= first_cost + VETO_SLACK * vetoed_errors;
            if other.is_sentence && is_as_good {
                self.next = Some(other);
                return false;
            }
        }
        if has_tree && !is_best {
            (self.next, self.is_settled) = (self.best.take().map(|best| best.mended), true);
        }
        has_tree && is_best
    }
}

impl Tried {
    /// The invalid value and the repair that are nearest to each other, and their distance.
    #[inline]
    fn suspect(&self) -> Option<(usize, Span, Signature)> {
        let repairs = &self.mended.repairs;
        let invalid = self.failures.iter().filter(|failure| failure.kind() == ErrorKind::Invalid);
        let pairs = invalid.map(Error::span).flat_map(|span| {
            let next = repairs.partition_point(|&(end, _)| end < span.start);
            let neighbours = repairs.iter().skip(next.saturating_sub(1)).take(2);
            neighbours
                .map(move |&(end, repair)| (end.abs_diff(end.max(span.start).min(span.end)), span, repair))
        });
        pairs.min_by_key(|&(distance, ..)| distance)
    }
}

/// Builds the tree of the cheapest repair once, and gives every error. It also says whether there is a tree, which
/// is then on top of the builder's stack.
#[inline]
pub fn recover(
    engine: &mut Engine,
    start: Start<'_>,
    input: Input<'_>,
    mut builder: &mut dyn Builder,
) -> (bool, Vec<Error>) {
    match input {
        Input::Text(text) => {
            let mut recovery = Recovery::of_text(start, text, Insertions::Textless, Rebuilding::Never);
            (recovery.build::<Interpreted>(engine, &mut builder), recovery.into_errors())
        }
        Input::Tokens { tokens, text } => {
            let mut recovery = Recovery::of_tokens(start, tokens, text);
            (recovery.build::<Interpreted>(engine, &mut builder), recovery.into_errors())
        }
    }
}

/// Counts lines once for all errors.
#[inline]
fn locate(errors: Vec<Error>, text: Option<&str>) -> Vec<Error> {
    let (mut position, mut counted) = (Position::START, 0);
    let locate = |error: Error| match text.and_then(|text| text.get(counted..error.span().start)) {
        Some(piece) if !piece.ends_with('\r') => {
            (position, counted) = (position.after(piece), counted + piece.len());
            error.at(position)
        }
        Some(piece) => error.at(position.within(&text.unwrap_or("")[counted..], piece.len())),
        None => error.located(text),
    };
    errors.into_iter().map(locate).collect()
}
