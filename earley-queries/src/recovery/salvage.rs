//! Turns a value that is `Invalid` into the nearest `#[error]` node around it, so that building goes on.
//!
//! A value that fails leaves a *hole*: the builder's stack lacks it. A rule with a hole among its parts does not
//! run its action. It drops its other parts and leaves a hole too, unless its item has an `#[error]` alternative,
//! which then takes its place. No action runs twice, so this needs nothing of the user's `state`.

use alloc::{boxed::Box, vec, vec::Vec};

use earley_runtime::{
    Error, Span,
    builder::{Builder, Built, Failure, Placed},
    lexer::Token,
    tables::{ActionId, RuleId, StackId, Symbol, Tables},
};

/// The place of a hole that has been set aside.
const SHELVED_HOLE: usize = usize::MAX;

/// The values that were not built.
pub(super) struct Failures {
    /// In the order in which they failed.
    pub(super) errors: Vec<Error>,
    /// Whether an `#[error]` node has taken the place of each.
    pub(super) are_covered: bool,
}

/// Stands between the engine and the builder.
pub(super) struct Salvage<'a, B> {
    builder: &'a mut B,
    tables: &'a Tables<'a>,
    errors: Vec<Error>,
    /// While there are holes: the lowest of them and all values above it, each as its stack and whether it is one.
    values: Vec<(StackId, bool)>,
    /// The failures of symbols that have no value, which no `#[error]` node has covered yet.
    valueless: Vec<Span>,
    /// Whether all calls go straight to the builder, as they do while nothing has failed.
    is_idle: bool,
    merge: Option<Merge>,
    /// Found at the first failure.
    rules: Option<Rules>,
}

/// How far the engine is with a `#[merge]` item. It deals with the failures within that itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Merge {
    /// It is setting aside the values that were built before.
    Begun,
    Building,
    /// One of those values was a hole, so the item cannot be built.
    Lost,
}

struct Rules {
    /// A rule for each `reduce` action. Rules that share one have the same stacks, and none is in an item with
    /// an `#[error]` alternative.
    by_action: Vec<RuleId>,
    /// The `#[error]` alternatives.
    errors: Vec<RuleId>,
}

impl<'a, B: Builder> Salvage<'a, B> {
    pub(super) fn new(builder: &'a mut B, tables: &'a Tables<'a>) -> Self {
        let (errors, values, valueless) = Default::default();
        Salvage { builder, tables, errors, values, valueless, is_idle: true, merge: None, rules: None }
    }

    pub(super) fn finish(self) -> Failures {
        Failures { errors: self.errors, are_covered: self.is_idle }
    }

    /// Takes note of a failure, or gives it back if it is none that can be covered.
    fn note(&mut self, failure: Box<Failure>, span: Span) -> Built {
        let tables = self.tables;
        let is_coverable =
            self.merge.is_none() && !self.rules.get_or_insert_with(|| Rules::new(tables)).errors.is_empty();
        match *failure {
            Failure::Invalid(cause) if is_coverable => self.errors.push(Error::invalid(span, cause)),
            _ => return Err(failure),
        }
        Ok(())
    }

    fn push(&mut self, stack: Option<StackId>, is_hole: bool, span: Span) {
        match stack {
            Some(stack) if is_hole || !self.values.is_empty() => self.values.push((stack, is_hole)),
            None if is_hole => self.valueless.push(span),
            _ => {}
        }
        self.is_idle = self.values.is_empty() && self.valueless.is_empty();
    }

    /// Says whether the top value of a stack was a hole.
    fn pop(&mut self, stack: StackId) -> bool {
        let top = self.values.iter().rposition(|&(it, _)| it == stack);
        top.is_some_and(|top| self.values.remove(top).1)
    }

    #[cold]
    fn token_with_care(&mut self, token: Token, built: Built) -> Built {
        let is_hole = built.is_err();
        built.or_else(|failure| self.note(failure, token.span))?;
        if self.merge.is_none() {
            self.push(self.tables.stack(token.terminal), is_hole, token.span);
        }
        Ok(())
    }

    /// The rule of an action, and the `#[error]` alternative of its item.
    fn rule_of(&self, action: ActionId) -> (RuleId, Option<RuleId>) {
        let (tables, rules) = (self.tables, self.rules.as_ref().expect("something has failed"));
        let rule = rules.by_action[action.index()];
        let item = tables.source(tables.head(rule));
        (rule, rules.errors.iter().copied().find(|&error| tables.source(tables.head(error)) == item))
    }

    #[cold]
    fn reduce_with_care(&mut self, action: ActionId, span: Span) -> Built {
        if self.merge.is_some() {
            self.go_on_merging()?;
            return self.builder.reduce(action, span);
        }
        let (tables, (rule, error)) = (self.tables, self.rule_of(action));
        let stacks = tables.body(rule).rev().filter_map(|part| tables.stack(part));
        let parts: Vec<_> = stacks.map(|stack| (stack, self.pop(stack))).collect();
        let holds_failure = error.is_some() && self.valueless.last().is_some_and(|it| it.start >= span.start);
        if holds_failure || parts.iter().any(|&(_, is_hole)| is_hole) {
            parts
                .iter()
                .filter(|(_, is_hole)| !is_hole)
                .for_each(|&(stack, _)| self.builder.drop_value(stack));
            return self.replace(action, span);
        }
        match self.builder.reduce(action, span) {
            Ok(()) => {
                self.push(tables.stack(tables.head(rule)), false, span);
                Ok(())
            }
            Err(failure) => self.fail(failure, action, span),
        }
    }

    #[cold]
    fn fail(&mut self, failure: Box<Failure>, action: ActionId, span: Span) -> Built {
        self.note(failure, span)?;
        self.replace(action, span)
    }

    /// Stands in for the value of a rule whose parts are gone.
    fn replace(&mut self, action: ActionId, span: Span) -> Built {
        let (rule, error) = self.rule_of(action);
        self.cover(self.tables.head(rule), error.filter(|&error| error != rule), span)
    }

    fn cover(&mut self, head: Symbol, error: Option<RuleId>, span: Span) -> Built {
        let mut is_hole = true;
        if let Some(error) = error {
            while self.valueless.pop_if(|it| it.start >= span.start).is_some() {}
            let built =
                self.tables.rule(error).action.map_or(Ok(()), |action| self.builder.reduce(action, span));
            is_hole = built.is_err();
            built.or_else(|failure| self.note(failure, span))?;
        }
        if self.values.iter().all(|&(_, is_hole)| !is_hole) {
            self.values.clear();
        }
        self.push(self.tables.stack(head), is_hole, span);
        Ok(())
    }

    fn go_on_merging(&mut self) -> Built {
        if self.merge == Some(Merge::Lost) {
            return Err(lost());
        }
        self.merge = self.merge.map(|_| Merge::Building);
        Ok(())
    }
}

impl<B: Builder> Builder for Salvage<'_, B> {
    #[inline(always)]
    fn token(&mut self, action: ActionId, token: Token) -> Built {
        if !self.is_idle {
            self.go_on_merging()?;
        }
        match self.builder.token(action, token) {
            Ok(()) if self.is_idle => Ok(()),
            built => self.token_with_care(token, built),
        }
    }

    #[inline(always)]
    fn reduce(&mut self, action: ActionId, span: Span) -> Built {
        if !self.is_idle {
            return self.reduce_with_care(action, span);
        }
        self.builder.reduce(action, span).or_else(|failure| self.fail(failure, action, span))
    }

    fn begin_merge(&mut self) {
        self.merge = Some(Merge::Begun);
    }

    fn merge(&mut self, action: ActionId, rivals: usize) -> Built {
        self.go_on_merging()?;
        self.builder.merge(action, rivals)
    }

    fn end_merge(&mut self, item: Symbol, span: Span, failure: Option<Placed>) -> Result<(), Placed> {
        if self.merge.take() == Some(Merge::Lost) {
            return Err(failure.unwrap_or_else(|| (lost(), span)));
        }
        let Some((failure, place)) = failure else {
            self.push(self.tables.stack(item), false, span);
            return Ok(());
        };
        self.note(failure, place).map_err(|failure| (failure, place))?;
        let tables = self.tables;
        let mut errors = self.rules.iter().flat_map(|rules| &rules.errors).copied();
        let error = errors.find(|&error| tables.source(tables.head(error)) == tables.source(item));
        self.cover(item, error, span).map_err(|failure| (failure, span))
    }

    fn shelve(&mut self, stack: StackId) -> usize {
        let is_hole = matches!(self.merge, None | Some(Merge::Begun)) && self.pop(stack);
        if is_hole {
            self.merge = self.merge.map(|_| Merge::Lost);
        }
        if is_hole || self.merge == Some(Merge::Lost) { SHELVED_HOLE } else { self.builder.shelve(stack) }
    }

    fn unshelve(&mut self, stack: StackId, place: usize, last: bool) {
        if self.go_on_merging().is_ok() && place != SHELVED_HOLE {
            self.builder.unshelve(stack, place, last);
        }
        if self.merge.is_none() {
            self.push(Some(stack), place == SHELVED_HOLE, Span::default());
        }
    }

    fn discard(&mut self, stack: StackId, place: usize) {
        if self.merge != Some(Merge::Lost) {
            self.builder.discard(stack, place);
        }
    }

    #[inline(always)]
    fn wants_derivation(&self) -> bool {
        self.builder.wants_derivation()
    }

    #[inline(always)]
    fn leaf(&mut self, token: Token) {
        self.builder.leaf(token);
    }

    #[inline(always)]
    fn rule(&mut self, rule: RuleId, later: usize) {
        self.builder.rule(rule, later);
    }
}

#[inline]
fn lost() -> Box<Failure> {
    Box::new(Failure::Invalid("a part of this has no value".into()))
}

impl Rules {
    #[inline]
    fn new(tables: &Tables<'_>) -> Rules {
        let mut rules = Rules { by_action: vec![], errors: vec![] };
        for rule in (0..tables.rules()).map(RuleId::from_index) {
            if let Some(action) = tables.rule(rule).action {
                rules.by_action.resize(rules.by_action.len().max(action.index() + 1), rule);
                rules.by_action[action.index()] = rule;
            }
            rules.errors.extend(tables.body(rule).any(|part| part == Symbol::ERROR).then_some(rule));
        }
        rules
    }
}
