//! The shift-reduce loop.

use alloc::{boxed::Box, vec::Vec};

use super::{
    resolver::{Resolver, Situation, Unresolved},
    stack::{Frame, Stack},
};
use crate::{
    Span,
    builder::{Builder, Built},
    engine::run::Stop,
    forest::Halt,
    inlined::Inlined,
    lexer::{Source, Token},
    limits::Limits,
    tables::{Action, Cell, DeterministicTables, LateStep, Lookahead, Reduction, Symbol, Tables},
};

/// The loop asks whether to stop once in this many tokens.
const TOKENS_PER_POLL: u64 = 1 << 16;

/// A chain of reductions that is longer than this is left to the simulation, which counts its work.
const MOST_PLAIN_MOVES: usize = 32;

/// A moment between two tokens.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The last token on the stack.
    pub last: Token,
    /// The token after it, if that is known.
    pub next: Option<Token>,
}

impl Place {
    /// The start of the input.
    pub const START: Place = Place { last: Token::BEGIN, next: Some(Token::BEGIN) };
}

/// The stack, and the buffers that the loop keeps between calls.
#[derive(Debug, Default)]
pub struct Parser {
    /// What has been read.
    pub stack: Stack,
    /// Made when it is first needed, so that a short text does not pay for it.
    pub resolver: Option<Box<Resolver>>,
    /// The places of the values that late steps have shelved.
    shelved: Vec<usize>,
}

impl Parser {
    /// Allocates nothing yet.
    #[inline]
    pub const fn new() -> Parser {
        Parser { stack: Stack::new(), resolver: None, shelved: Vec::new() }
    }

    /// Reads on from `place`, until the input is accepted or the general loop must go on from the place given.
    #[inline(never)]
    pub fn run<I: Inlined, S: Source, B: Builder>(
        &mut self,
        grammar: &Tables<'_>,
        limits: &Limits,
        source: &mut S,
        builder: &mut B,
        place: &Place,
    ) -> Result<Option<Place>, Stop> {
        let tables = &I::DETERMINISTIC.unwrap_or(grammar.deterministic);
        let (mut state, mut last) = (self.stack.top, plain::<I>(source, place.last));
        // Asks the resolver, or else leaves the loop with `$next` as what is known of the next token.
        macro_rules! resolve {
            ($question:ident($($argument:expr),*) or $next:expr) => {{
                self.stack.top = state;
                let situation = Situation { tables: grammar, limits, stack: &self.stack, source, last };
                match Resolver::of(&mut self.resolver).$question(situation, $($argument),*) {
                    Ok(answer) => answer,
                    Err(unresolved) => return unresolved.leave(Place { last, next: $next }),
                }
            }};
        }
        let (next, mut lookahead) = match place.next {
            Some(next) => (next, Lookahead::plain(next.terminal)),
            None => resolve!(read() or None),
        };
        let mut next = plain::<I>(source, next);
        let mut may_guess = true;
        let mut cell = tables.action(state, next.terminal);
        loop {
            match tables.decode(cell) {
                Action::Reduce(reduction) => {
                    let reduction = tables.reduction(reduction);
                    let first = self.stack.frames.len() - reduction.length();
                    let mut frame = Frame { state, first: Frame::EMPTY, start: next.span.start };
                    if !tables.is(reduction, Reduction::BEGINS_EMPTY) {
                        frame = self.stack.join(tables, first);
                    } else if reduction.length() == 0 {
                        self.stack.push(frame).map_err(|limit| Halt::Limit(limit, end_of(last)))?;
                    } else {
                        self.stack.inherit_first_token(first);
                        frame = self.stack.join(tables, first);
                    }
                    state = tables.goto(frame.state, reduction);
                    cell = tables.action(state, next.terminal);
                    let span = || Span::of_node(frame.start, last.span.end);
                    self.build(tables, reduction, span, builder)
                        .map_err(|failure| Halt::Failed(failure, span()))?;
                }
                Action::Shift(target) => {
                    let frame = Frame { state, first: lookahead, start: next.span.start };
                    let place = Span { start: frame.start, end: frame.start };
                    self.stack.push(frame).map_err(|limit| Halt::Limit(limit, place))?;
                    (state, last) = (target, next);
                    push_token(tables, last, builder).map_err(|failure| Halt::Failed(failure, last.span))?;
                    self.stack.tokens += 1;
                    if self.stack.tokens.is_multiple_of(TOKENS_PER_POLL) {
                        limits.check_cancel().map_err(|limit| Halt::Limit(limit, end_of(last)))?;
                    }
                    source.shifted(&self.stack.frames, state, last);

                    if may_guess && let Some(guess) = source.guess_inlined::<I>(last, tables.mode(state)) {
                        (next, lookahead) = (guess.token, Lookahead::plain(guess.token.terminal));
                        cell = tables.action(state, next.terminal);
                        // No action may run on the strength of a token that could yet be read another way.
                        if !guess.contested
                            || cell.shifts()
                            || plainly_takes(&grammar.deterministic, &self.stack.frames, cell, next.terminal)
                            || resolve!(takes(next) or None)
                        {
                            continue;
                        }
                    }
                    (next, lookahead) = resolve!(read() or None);
                    (next, may_guess) = (plain::<I>(source, next), source.may_guess(next));
                    cell = tables.action(state, next.terminal);
                }
                Action::Refine(variant) => (state, cell) = (variant, tables.action(variant, next.terminal)),
                Action::Defer(common) => cell = tables.action(common, next.terminal),
                Action::Test(tested) => {
                    if lookahead == Lookahead::plain(next.terminal) {
                        lookahead = source.lookahead(last, next);
                    }
                    cell = tables.tested_action(tested, lookahead);
                }
                Action::Conflict(_) => cell = resolve!(choose(next, lookahead) or Some(next)),
                Action::Accept => return Ok(None),
                Action::Fail => return Err(Stop::Stuck { last }),
            }
        }
    }

    /// Replaces the values of a reduction's parts with its own.
    #[inline(always)]
    fn build<'t>(
        &mut self,
        tables: &DeterministicTables<'t>,
        reduction: Reduction<'t>,
        span: impl Fn() -> Span,
        builder: &mut impl Builder,
    ) -> Built {
        if builder.wants_derivation() {
            tables.for_each_rule(reduction, |rule, later| builder.rule(rule, later));
            return Ok(());
        }
        if tables.is(reduction, Reduction::LATE) {
            build_groups(tables.late_steps(reduction), span(), &mut self.shelved, builder)?;
        }
        let action = tables.has_actions.then(|| reduction.action()).flatten();
        action.map_or(Ok(()), |action| builder.reduce(action, span()))
    }
}

impl Unresolved {
    #[inline]
    fn leave(self, place: Place) -> Result<Option<Place>, Stop> {
        match self {
            Unresolved::GeneralLoop => Ok(Some(place)),
            Unresolved::Stuck => Err(Stop::Stuck { last: place.last }),
            Unresolved::Limit(limit) => Err(Halt::Limit(limit, end_of(place.last)).into()),
        }
    }
}

/// Clears the fields of a token that this grammar and source never set, so that the optimiser can drop them.
#[inline(always)]
fn plain<I: Inlined>(source: &impl Source, token: Token) -> Token {
    let token = source.plain(token);
    if I::MAY_HAVE_LAYOUT {
        token
    } else {
        Token { index: token.index, ..Token::new(token.terminal, token.span) }
    }
}

#[inline(always)]
fn end_of(token: Token) -> Span {
    Span { start: token.span.end, end: token.span.end }
}

#[inline(always)]
fn push_token(tables: &DeterministicTables<'_>, token: Token, builder: &mut impl Builder) -> Built {
    if builder.wants_derivation() {
        if token.terminal != Symbol::BEGIN {
            builder.leaf(token);
        }
        return Ok(());
    }
    let action = tables.has_actions.then(|| tables.token_action(token.terminal)).flatten();
    action.map_or(Ok(()), |action| builder.token(action, token))
}

/// Runs the actions of a rule's groups. This is not inlined, so that the loop holds one copy of the builder's.
#[inline(never)]
fn build_groups(
    steps: impl Iterator<Item = LateStep>,
    span: Span,
    shelved: &mut Vec<usize>,
    builder: &mut dyn Builder,
) -> Built {
    for step in steps {
        match step {
            LateStep::Reduce(action) => builder.reduce(action, span)?,
            LateStep::Shelve(stack) => shelved.push(builder.shelve(stack)),
            LateStep::Unshelve(stack) => {
                builder.unshelve(stack, shelved.pop().expect("a value was shelved"), true)
            }
        }
    }
    Ok(())
}

/// Whether a few reductions that only pop lead from `cell` to a shift. That is how most tokens are confirmed.
#[inline(never)]
fn plainly_takes(
    tables: &DeterministicTables<'_>,
    mut frames: &[Frame],
    mut cell: Cell,
    next: Symbol,
) -> bool {
    for _ in 0..MOST_PLAIN_MOVES {
        let Action::Reduce(reduction) = tables.decode(cell) else { return cell.shifts() };
        let reduction = tables.reduction(reduction);
        let first = frames.len() - reduction.length();
        let Some(below) = frames.get(first) else { return false };
        (frames, cell) = (&frames[..=first], tables.action(tables.goto(below.state, reduction), next));
    }
    false
}
