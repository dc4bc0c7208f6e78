//! Runs the general loop from any place that it has been, so that many readings of a damaged input can be tried.
//!
//! A parse pops the Earley sets that it no longer needs. Here sets are only appended, so every [`Point`] stays
//! valid, and equal sets are stored once. Two readings that have the same future are therefore at equal points.

use alloc::vec::Vec;

use earley_runtime::{
    Span,
    engine::{Engine, run::Snapshot},
    general::{
        Sets,
        chart::{Item, Slot},
        sets::Finished,
    },
    lexer::{Diagnose, Input, Layout, TerminalSet, Token, inserted_lookahead, is_line_end},
    limits::{Limit, Limits},
    sorting::Sorting,
    tables::{ABSENT, Conditions, Lookahead, Start, Symbol, Tables, Usage},
};

use super::interner::Interner;

/// The steps that each token brings when it is first reached. A search for a repair needs no more on average.
const ALLOWANCE: usize = 4096;

/// What it takes to lex a token and to store a set, in steps.
const OVERHEAD: usize = 16;

/// A place in the input, with the state of the parser there.
#[derive(Clone, Copy)]
pub(super) struct Point {
    /// The set that has taken `last`.
    pub(super) set: Slot,
    /// The last token that was taken.
    pub(super) last: Token,
    /// The token of the input after which reading goes on. It is `last`, unless an edit lies between them.
    pub(super) after: Token,
}

/// All that the future of a [`Point`] depends on.
pub(super) type Future = (Slot, Symbol, usize, Layout);

/// What comes after a point.
pub(super) enum Next {
    /// A token, which is the `last` of this point.
    Token(Point),
    /// The end of a sentence.
    End,
    /// Nothing that the grammar takes.
    Stuck,
}

/// Numbers the places between tokens in rising order: by offset in a text, and by index in a list.
#[derive(Clone, Copy, Debug)]
pub(super) struct Places {
    is_list: bool,
}

impl Places {
    #[inline]
    pub(super) fn of(input: Input<'_>) -> Places {
        Places { is_list: matches!(input, Input::Tokens { .. }) }
    }

    /// The place after a token of the input.
    #[inline(always)]
    pub(super) fn after(self, token: Token) -> usize {
        if !self.is_list {
            token.next_offset()
        } else if token.terminal == Symbol::BEGIN {
            0
        } else {
            token.index + 1
        }
    }
}

pub(super) struct Explorer<'a, S> {
    pub(super) tables: &'a Tables<'a>,
    /// Empty if the tokens come with no text.
    pub(super) text: &'a str,
    pub(super) places: Places,
    pub(super) source: &'a mut S,
    pub(super) sets: Sets,
    /// The items of each appended set. Set `n` is in `slots[n]`.
    contents: Interner<[u32; 3]>,
    slots: Vec<Slot>,
    scratch: Vec<[u32; 3]>,
    /// By slot: the longest chain of origins.
    depths: Vec<u32>,
    /// The terminals that mean something out of their place.
    pub(super) anywhere: TerminalSet,
    /// The furthest token so far: the place after it, and its span.
    pub(super) furthest: (usize, Span),
    /// The steps taken so far.
    pub(super) steps: u64,
}

impl<'a, S: Diagnose> Explorer<'a, S> {
    pub(super) fn new(start: Start<'a>, input: Input<'a>, source: &'a mut S, limits: &Limits) -> Self {
        let (tables, mut anywhere, mut sets) = (start.tables, TerminalSet::new(), Sets::new());
        anywhere.reset(tables.terminals());
        let terminals = (0..tables.terminals()).map(Symbol::from_index);
        terminals.filter(|&it| !tables.usage.of(it).has(Usage::WIDE)).for_each(|it| anywhere.insert(it));
        sets.prepare(start, limits.clone(), false);
        Explorer {
            tables,
            text: input.text().unwrap_or(""),
            places: Places::of(input),
            source,
            sets,
            contents: Interner::new(),
            slots: Vec::new(),
            scratch: Vec::new(),
            depths: Vec::new(),
            anywhere,
            furthest: (0, Span::default()),
            steps: 0,
        }
    }

    /// Forgets all points, and gives the one before the first token.
    pub(super) fn begin(&mut self) -> Point {
        self.sets.open_root(self.tables);
        self.restart(Token::BEGIN)
    }

    /// Forgets all points, and gives that of a snapshot.
    pub(super) fn resume(
        &mut self,
        engine: &mut Engine,
        start: Start<'_>,
        snapshot: &Snapshot,
    ) -> Result<Point, Limit> {
        engine.take_over(start, snapshot)?;
        core::mem::swap(&mut self.sets, engine.sets());
        self.sets.fuel.set_left(engine.sets().fuel.left());
        Ok(self.restart(snapshot.last))
    }

    /// Takes the chart as it stands, before `last`, for the base of all points.
    fn restart(&mut self, last: Token) -> Point {
        let set = self.sets.chart.top();
        (self.contents, self.slots) = (Interner::new(), alloc::vec![set]);
        self.depths = (0..=set.0).collect();
        Point { set, last, after: last }
    }

    /// Reads one token, just as a parse would.
    pub(super) fn read(&mut self, point: Point) -> Result<Next, Limit> {
        let Point { last, after, .. } = point;
        let may_guess = last.twin.is_none() && self.source.may_guess(after);
        if let Some(guess) =
            may_guess.then(|| self.source.guess(after, self.tables.mode_after(last.terminal))).flatten()
        {
            match self.take(point, guess.token)? {
                Next::Stuck if guess.contested => {}
                next => return Ok(next),
            }
        }
        self.read_exactly(point)
    }

    /// The same, with no guess at the token.
    pub(super) fn read_exactly(&mut self, point: Point) -> Result<Next, Limit> {
        self.spend(4 * OVERHEAD)?;
        let next = self.metered(point.set, point.last, |sets, tables, source, finished| {
            sets.step_to_exact(tables, source, finished, point.after)
        })?;
        self.go_on(next)
    }

    fn take(&mut self, point: Point, token: Token) -> Result<Next, Limit> {
        let lookahead = self.source.lookahead(point.after, token);
        let is_taken = self.step(point, token, lookahead)?;
        self.go_on(is_taken.then_some(token))
    }

    /// Keeps the set that the last step has made, if that has taken a token.
    fn go_on(&mut self, taken: Option<Token>) -> Result<Next, Limit> {
        Ok(match taken {
            None => Next::Stuck,
            Some(token) if token.terminal == Symbol::END => Next::End,
            Some(token) => {
                self.reach(token);
                Next::Token(Point { set: self.append()?, last: token, after: token })
            }
        })
    }

    /// Offers the grammar a token that the input does not have. Reading goes on from the same place.
    pub(super) fn insert(&mut self, point: Point, token: Token) -> Result<Option<Point>, Limit> {
        let lookahead = inserted_lookahead(self.tables, self.text, point.last, token);
        if !self.step(point, token, lookahead)? {
            return Ok(None);
        }
        Ok(Some(Point { set: self.append()?, last: token, after: point.after }))
    }

    /// Exactly the terminals that the grammar takes after a point.
    pub(super) fn takes(&mut self, point: Point) -> Result<&TerminalSet, Limit> {
        self.metered(point.set, point.last, |sets, tables, _, finished| {
            sets.expected(tables, finished).map(|_| ())
        })?;
        Ok(self.sets.takes())
    }

    /// The items of the set that follows `finished`, whatever comes next and as if every test held.
    pub(super) fn items(&mut self, set: Slot, finished: Token) -> Result<&[Item], Limit> {
        self.metered(set, finished, |sets, tables, _, finished| {
            sets.make_set(tables, finished, Lookahead::ANY, Conditions::ALL)
        })?;
        Ok(&self.sets.fresh)
    }

    fn step(&mut self, point: Point, next: Token, lookahead: Lookahead) -> Result<bool, Limit> {
        self.metered(point.set, point.last, |sets, tables, _, finished| {
            sets.step_to(tables, finished, next, lookahead)
        })
    }

    /// Runs the loop with `last` finished after `set`, and counts its steps.
    fn metered<T>(
        &mut self,
        set: Slot,
        last: Token,
        work: impl FnOnce(&mut Sets, &Tables<'_>, &mut S, Finished) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        self.spend(OVERHEAD)?;
        let (mut finished, before) = (self.sets.scan(last), self.sets.fuel.left());
        finished.origin = Some(set);
        let outcome = work(&mut self.sets, self.tables, self.source, finished);
        self.steps += before - self.sets.fuel.left();
        outcome
    }

    /// The slot of the set that the last step made.
    pub(super) fn append(&mut self) -> Result<Slot, Limit> {
        let Sets { fresh, chart, conditions, .. } = &mut self.sets;
        self.scratch.clear();
        self.scratch.extend(fresh.iter().map(|item| [item.awaits.0, item.dot.0, item.origin.0]));
        self.scratch.order(Ord::cmp);
        self.scratch.push([conditions.0, ABSENT, ABSENT]);
        let number = self.contents.intern(&self.scratch) as usize;
        if number == self.slots.len() {
            let slot = Slot::from_index(chart.height());
            chart.replace(self.tables, slot, fresh, *conditions);
            let deepest = fresh.iter().map(|item| self.depths[item.origin.index()]).max();
            self.depths.push(deepest.unwrap_or(0) + 1);
            self.slots.push(slot);
            self.check_memory(0)?;
        }
        self.spend(self.scratch.len())?;
        Ok(self.slots[number])
    }

    /// The token after `after`, read without regard to the grammar. There is none at the end of the input.
    pub(super) fn stray(&mut self, after: Token) -> Result<Option<Token>, Limit> {
        self.spend(2 * OVERHEAD)?;
        let token = self.source.stray(after, &self.anywhere);
        if token.terminal == Symbol::END {
            return Ok(None);
        }
        self.reach(token);
        Ok(Some(token))
    }

    fn reach(&mut self, token: Token) {
        if self.places.after(token) > self.furthest.0 {
            self.furthest = (self.places.after(token), Span::of_node(token.span.start, token.span.end));
            self.sets.fuel.refill(ALLOWANCE);
        }
    }

    /// The place in the input that a point has reached.
    pub(super) fn place(&self, point: Point) -> usize {
        self.places.after(point.after)
    }

    pub(super) fn future(&self, point: Point) -> Future {
        (point.set, point.last.terminal, self.place(point), point.after.layout)
    }

    /// How many rules, each within the last, have begun in a set and not ended.
    pub(super) fn depth(&self, set: Slot) -> u32 {
        self.depths[set.index()]
    }

    pub(super) fn usage(&self, token: Token) -> Usage {
        self.tables.usage.of(token.terminal)
    }

    /// Whether a line ends between two tokens. A token of `layout` always stands at a line end.
    pub(super) fn has_line_end(&self, before: Token, after: Token) -> bool {
        self.usage(after).has(Usage::LAYOUT)
            || self.line_ends(Span::new(before.span.end, after.span.start)) > 0
    }

    /// How many lines end within a stretch of the text.
    pub(super) fn line_ends(&self, span: Span) -> usize {
        let text = self.text.get(span.range()).unwrap_or("");
        text.matches(is_line_end).count() - text.matches("\r\n").count()
    }

    /// Pays for work that was done outside the loop.
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.steps += steps as u64;
        self.sets.fuel.burn(steps)
    }

    /// Fails if the chart, and so many bytes that the caller holds, are over the limit.
    pub(super) fn check_memory(&self, held: usize) -> Result<(), Limit> {
        if self.sets.chart.height() >= ABSENT as usize / 2 {
            return Err(Limit::Size);
        }
        let own = self.sets.bytes()
            + self.contents.bytes()
            + size_of_val(&*self.slots)
            + size_of_val(&*self.depths);
        if own.saturating_add(held) > self.sets.most_bytes { Err(Limit::Memory) } else { Ok(()) }
    }
}
