//! Finds the repairs of a whole input, one error after another.
//!
//! The engine reads the sound stretches, in the deterministic mode where it can. Where it is stuck, the
//! [`Explorer`] reads the neighbourhood again, the error is worded, and a [`Search`] chooses its repair. The engine
//! then goes on through the patched input.

use alloc::vec::Vec;

use earley_runtime::{
    Error, ErrorKind,
    builder::Discard,
    engine::{
        Engine,
        run::{Goal, Stop},
    },
    forest::Halt,
    hints::{Brackets, Change, RECENT_TOKENS, Scene, trial_horizon},
    inlined::Inlined,
    lexer::{Diagnose, Edited, Input, Script, Sequel, Token, is_line_end},
    limits::Limit,
    tables::{Start, Symbol, Usage},
};

use super::{
    cost::{Cost, Insertions, NEVER},
    edits::Edits,
    ending::Endings,
    explorer::{Explorer, Next, Point},
    patches::{Patch, Patches, is_inserted},
    search::{Search, Signature},
    sites,
};

/// The most steps that the search for one repair may take.
const LARGEST_BUDGET: u64 = 600_000;

/// All searches draw on one credit, which starts full. Each error and each place that is passed add to it. So a
/// few errors get the largest budget, and any number take linear time.
const MOST_CREDIT: u64 = 8 * LARGEST_BUDGET;
const CREDIT_PER_ERROR: u64 = 1500;
const CREDIT_PER_PLACE: u64 = 32;

/// How many places before an error the explorer begins. It tries the longer reaches only if the cause seems to lie
/// further back.
const REACHES: [usize; 3] = [1 << 10, 1 << 13, 1 << 15];

/// A repair that costs more may have a better one beyond the reach.
const DOUBTFUL: Cost = 60;

/// How many points the explorer keeps behind it, at least.
const SHORTEST_TRAIL: usize = 8192;

/// How many places the explorer reads on after an error, at least, before the engine takes over.
const SHORTEST_STAY: usize = 256;

/// How many tokens before an error are lexed again, to find one that the end of the text has cut short.
const LEXED_AGAIN: usize = 16;

/// Errors that are further apart are two, even on one line.
const LONGEST_LINE: usize = 120;

/// About what an error takes, and what each token that it expects adds.
const ERROR_BYTES: usize = 256;
const EXPECTED_BYTES: usize = 48;

/// The repairs of one input.
pub(super) struct Mended {
    pub(super) patches: Patches,
    /// The syntax errors, with no line or column yet.
    pub(super) errors: Vec<Error>,
    /// The limit that ended the search, if one did.
    pub(super) limit: Option<Error>,
    /// Whether the patched input is a sentence.
    pub(super) is_sentence: bool,
    /// Of each repair: the offset at which it ends, and what tells it from others.
    pub(super) repairs: Vec<(usize, Signature)>,
    pub(super) cost: Cost,
}

impl Mended {
    /// For an input that needs no repair.
    #[inline]
    pub(super) fn nothing(patches: Patches) -> Mended {
        Mended { patches, errors: Vec::new(), limit: None, is_sentence: true, repairs: Vec::new(), cost: 0 }
    }

    #[inline]
    pub(super) fn is_nothing(&self) -> bool {
        self.is_sentence && self.errors.is_empty()
    }
}

/// What comes of an error.
enum Outcome {
    Repaired,
    /// Its cause may lie before the trail.
    OutOfReach,
    /// The input ends there, and no insertion can finish it.
    Unfinished,
}

pub(super) struct Mender<'a, S> {
    start: Start<'a>,
    explorer: Explorer<'a, S>,
    /// Made at the first error.
    endings: Option<Endings>,
    insertions: Insertions,
    vetoes: &'a [Signature],
    mended: Mended,
    error_bytes: usize,
    /// The last points that the explorer has passed.
    trail: Vec<Point>,
    /// The index in `trail` of the point after the last patch. No later repair may begin before it.
    floor: usize,
    /// The brackets among the tokens up to `floor`.
    brackets: Brackets,
    /// The [`goal`](super::search::Repair::goal) of the last repair.
    goal: Option<usize>,
    credit: u64,
    /// Whether the text begins with a line of ordinary length, and has another.
    has_lines: bool,
}

impl<'a, S: Diagnose> Mender<'a, S> {
    pub(super) fn new(
        engine: &Engine,
        start: Start<'a>,
        input: Input<'a>,
        source: &'a mut S,
        insertions: Insertions,
        vetoes: &'a [Signature],
        patches: Patches,
    ) -> Self {
        let explorer = Explorer::new(start, input, source, &engine.limits);
        let has_lines = explorer.text.trim_ascii().chars().take(8 * LONGEST_LINE).any(is_line_end);
        let (trail, brackets) = Default::default();
        let mended = Mended { is_sentence: false, ..Mended::nothing(patches) };
        let (endings, error_bytes, floor, goal, credit) = (None, 0, 0, None, MOST_CREDIT);
        Mender {
            start,
            explorer,
            endings,
            insertions,
            vetoes,
            mended,
            error_bytes,
            trail,
            floor,
            brackets,
            goal,
            credit,
            has_lines,
        }
    }

    /// `stuck` is the last token that a reading of the input has taken, if there has been one.
    pub(super) fn run<I: Inlined>(mut self, engine: &mut Engine, mut stuck: Option<Token>) -> Mended {
        let limit = loop {
            let Explorer { tables, text, ref mut source, .. } = self.explorer;
            let snapshot = self.mended.patches.snapshots.before(usize::MAX).cloned();
            let input = &mut Edited { tables, text, source: &mut **source, script: &mut self.mended.patches };
            let outcome = match (stuck.take(), snapshot) {
                (Some(last), _) => Err(Stop::Stuck { last }),
                (None, Some(snapshot)) => {
                    engine.resume::<I>(self.start, input, &mut Discard, Goal::Verdict, &snapshot)
                }
                (None, None) => engine.run::<I>(self.start, input, &mut Discard, Goal::Verdict),
            };
            match outcome {
                Ok(()) => self.mended.is_sentence = true,
                Err(Stop::Stuck { last }) => match self.explore(engine, last) {
                    Ok(true) => continue,
                    Ok(false) => {}
                    Err(limit) => break Some((limit, self.explorer.furthest.1)),
                },
                Err(Stop::Halt(Halt::Limit(limit, span))) => break Some((limit, span)),
                Err(Stop::Halt(_)) => unreachable!("a run that builds nothing halts only at a limit"),
            }
            break None;
        };
        Mended { limit: limit.map(|(limit, span)| engine.limits.error(limit, span)), ..self.mended }
    }

    /// Reads up to the error after `last`, and repairs it and those that follow closely. Says whether any input is
    /// left.
    ///
    /// It goes on past the first error for as far as it has come to reach it. So where there are no snapshots, the
    /// engine, which must read all that again, still does so only in linear time.
    fn explore(&mut self, engine: &mut Engine, last: Token) -> Result<bool, Limit> {
        let error = if is_inserted(last) { self.goal.unwrap_or(0) } else { self.explorer.places.after(last) };
        let (mut reach, mut until) = (0, None);
        let mut first = self.begin(engine, error.saturating_sub(REACHES[reach]))?;
        loop {
            match self.advance()? {
                Next::Token(point) if until.is_some_and(|until| self.explorer.place(point) > until) => {
                    return Ok(true);
                }
                Next::Token(_) => {}
                Next::End => {
                    self.mended.is_sentence = true;
                    return Ok(false);
                }
                Next::Stuck => {
                    let place = self.explorer.place(self.stop());
                    let is_affordable = until.is_none() && self.credit > MOST_CREDIT / 2;
                    let is_unpatched = self.goal.is_none_or(|goal| goal < first);
                    match self
                        .repair(first > 0 && reach + 1 < REACHES.len() && is_affordable && is_unpatched)?
                    {
                        Outcome::Repaired => {
                            let stay = (place - first).saturating_sub(2 * REACHES[reach]) + SHORTEST_STAY;
                            until.get_or_insert(place + stay);
                        }
                        Outcome::OutOfReach => {
                            reach += 1;
                            first = self.begin(engine, place.saturating_sub(REACHES[reach]))?;
                            self.credit =
                                self.credit.saturating_sub(CREDIT_PER_PLACE * (place - first) as u64);
                        }
                        Outcome::Unfinished => {
                            self.mended.is_sentence = self.cut_off(engine)?;
                            return Ok(false);
                        }
                    }
                }
            }
        }
    }

    /// Starts a new trail before `place`, and gives the place at which it does.
    fn begin(&mut self, engine: &mut Engine, place: usize) -> Result<usize, Limit> {
        let point = match self.mended.patches.snapshots.before(place) {
            Some(snapshot) => self.explorer.resume(engine, self.start, snapshot)?,
            None => self.explorer.begin(),
        };
        self.endings.iter_mut().for_each(Endings::forget);
        (self.trail, self.floor, self.brackets) = (alloc::vec![point], 0, Brackets::default());
        Ok(self.explorer.place(point))
    }

    fn stop(&self) -> Point {
        self.trail[self.trail.len() - 1]
    }

    /// Adds the next token of the patched input to the trail.
    fn advance(&mut self) -> Result<Next, Limit> {
        let (top, point) = (self.trail.len() - 1, self.stop());
        let next = match self.mended.patches.sequel(point.last) {
            Sequel::After(after) => {
                if after != point.last {
                    self.raise_floor(top);
                }
                self.trail[top].after = after;
                self.explorer.read(Point { after, ..point })?
            }
            Sequel::Inserted(token) => self.explorer.insert(point, token)?.map_or(Next::Stuck, Next::Token),
            Sequel::Stop => Next::Stuck,
        };
        if let Next::Token(next) = next {
            if top == 2 * SHORTEST_TRAIL {
                self.raise_floor(SHORTEST_TRAIL);
                self.trail.drain(..SHORTEST_TRAIL);
                self.floor -= SHORTEST_TRAIL;
            }
            self.trail.push(next);
        }
        Ok(next)
    }

    fn raise_floor(&mut self, floor: usize) {
        for point in self.trail.get(self.floor + 1..=floor).unwrap_or_default() {
            self.brackets.push(&self.explorer.tables.usage, self.explorer.text, point.last);
        }
        self.floor = self.floor.max(floor);
    }

    /// Reports and repairs the error at the end of the trail, and returns to where the repair begins.
    fn repair(&mut self, can_reach_further: bool) -> Result<Outcome, Limit> {
        let Explorer { tables, text, .. } = self.explorer;
        let mut brackets = self.brackets.clone();
        self.trail[self.floor + 1..].iter().for_each(|point| brackets.push(&tables.usage, text, point.last));
        let (error, unclosed) = self.word_error(&brackets)?;
        let stop = self.stop();
        if let Some(found) = self.explorer.stray(stop.after)?.filter(|found| !found.span.is_empty()) {
            let is_closer = brackets.innermost().is_some_and(|open| open.closer == found.terminal);
            brackets.move_to(text, found.span, is_closer);
        }
        let earlier_errors = self.mended.errors.len();
        if self.is_new_error() && !self.is_on_same_line(&error) && !self.is_same_indentation(&error) {
            self.error_bytes += ERROR_BYTES + EXPECTED_BYTES * error.expected().len();
            self.mended.errors.push(error);
        }
        self.explorer.check_memory(self.error_bytes + self.mended.patches.bytes())?;

        let passed = self.explorer.place(stop).saturating_sub(self.goal.unwrap_or(0)) as u64;
        self.credit = (self.credit + CREDIT_PER_ERROR + CREDIT_PER_PLACE * passed).min(MOST_CREDIT);
        let budget = self.credit.min(LARGEST_BUDGET).min(self.explorer.sets.fuel.left() / 4);
        let (trail, steps) = (&self.trail[self.floor..], self.explorer.steps);
        let sites = sites::choose(&self.explorer, trail, &brackets, unclosed);
        let endings = self.endings.get_or_insert_with(|| Endings::new(tables, self.insertions));
        let edits = Edits::new(endings, self.insertions, &brackets);
        let repair = Search::new(&mut self.explorer, edits, trail, self.vetoes).run(&sites, budget)?;
        self.credit = self.credit.saturating_sub(self.explorer.steps - steps);
        let Some(repair) = repair else { return Ok(Outcome::Unfinished) };
        let mut inserted = repair.patches.iter().flat_map(|patch| &patch.inserted);
        let closes = inserted.any(|token| tables.usage.of(token.terminal).has(Usage::CLOSER));
        if can_reach_further && (repair.cost > DOUBTFUL || (closes && brackets.innermost().is_none())) {
            self.mended.errors.truncate(earlier_errors);
            return Ok(Outcome::OutOfReach);
        }

        let anchor = repair.patches[0].anchor;
        let is_anchor = |point: &Point| {
            Token { span: anchor.span, ..point.last } == anchor && point.last.span.start == anchor.span.start
        };
        self.trail
            .truncate(self.trail.iter().rposition(is_anchor).expect("a repair begins on the trail") + 1);
        self.trail.last_mut().into_iter().for_each(|point| point.last = anchor);
        let end = repair.patches[repair.patches.len() - 1].resume.span.end;
        repair.patches.into_iter().for_each(|patch| self.mended.patches.add(patch));
        self.mended.repairs.push((end, repair.signature));
        (self.mended.cost, self.goal) = (self.mended.cost.saturating_add(repair.cost), Some(repair.goal));
        Ok(Outcome::Repaired)
    }

    /// To be stuck again before any token past the last repair has been taken is the same error.
    fn is_new_error(&self) -> bool {
        let mut steps = self.trail[self.floor..].windows(2).rev();
        let last = steps.find(|step| !self.explorer.usage(step[1].last).has(Usage::LAYOUT));
        self.goal.is_none_or(|goal| last.is_some_and(|step| self.explorer.place(step[0]) >= goal))
    }

    /// In source code, a second error in one statement and on one line nearly always comes of the same mistake. A text
    /// of a single line is no guide to that.
    fn is_on_same_line(&self, error: &Error) -> bool {
        let (text, start) = (self.explorer.text, error.span().start);
        let Some(earlier) = self.mended.errors.last().map(|it| it.span().start) else { return false };
        let between = text.get(earlier..start).filter(|between| between.len() <= LONGEST_LINE);
        let mut taken = self.trail[self.floor + 1..].iter().map(|point| self.explorer.usage(point.last));
        between.is_some_and(|between| !between.contains(is_line_end))
            && !taken.any(|usage| usage.has(Usage::TERMINATOR))
            && self.has_lines
    }

    /// If the first line of a block is indented too far, each of the others is misaligned. Only such an error
    /// names nothing that was found.
    fn is_same_indentation(&self, error: &Error) -> bool {
        let indentation = |error: &Error| {
            let before = self.explorer.text.get(..error.span().start).filter(|_| error.found().is_empty())?;
            Some(before.len() - before.trim_end_matches([' ', '\t']).len())
        };
        indentation(error).is_some() && self.mended.errors.last().and_then(indentation) == indentation(error)
    }

    /// The error at the end of the trail, just as a parse words it, and the offset of any token that never ends.
    fn word_error(&mut self, brackets: &Brackets) -> Result<(Error, Option<usize>), Limit> {
        let (explorer, stop) = (&mut self.explorer, self.trail[self.trail.len() - 1]);
        let trail = &self.trail[self.floor.max(self.trail.len().saturating_sub(RECENT_TOKENS))..];
        explorer.source.gather_loose_ends();
        explorer.sets.begin_explaining();
        for &point in &trail[trail.len().saturating_sub(LEXED_AGAIN)..] {
            explorer.read_exactly(point)?;
        }
        let (mut error, takes) =
            (explorer.sets.explain(explorer.source, stop.after), explorer.sets.takes().clone());
        explorer.sets.is_explaining = false;
        let unclosed = error
            .notes()
            .next()
            .filter(|_| error.kind() == ErrorKind::Incomplete)
            .map(|(span, _)| span.start);

        let awaited: Vec<Symbol> =
            explorer.items(stop.set, stop.last)?.iter().map(|item| item.awaits).collect();
        let recent: Vec<Token> = trail.iter().map(|point| point.last).collect();
        let (tables, text, horizon) = (explorer.tables, explorer.text, trial_horizon(&error));
        let scene = Scene {
            tables,
            text,
            recent: &recent,
            brackets: brackets.clone(),
            takes: &takes,
            awaited: &awaited,
        };
        scene.annotate(&mut error, &mut |change| {
            let point = trail.iter().rfind(|point| point.last == change.after);
            point.and_then(|&point| try_change(explorer, point, change, horizon).ok()).unwrap_or(0)
        });
        Ok((error, unclosed))
    }

    /// For an input that no insertion can finish: drops all after the last point from which one can. Says whether
    /// there is such a point.
    fn cut_off(&mut self, engine: &mut Engine) -> Result<bool, Limit> {
        let (after, mut last) = (self.stop().after, None);
        self.begin(engine, 0)?;
        loop {
            let (point, endings) = (self.stop(), self.endings.as_mut().expect("a search has made them"));
            let is_anchor = !is_inserted(point.last) && !self.explorer.usage(point.last).has(Usage::LAYOUT);
            if is_anchor && endings.cost(&mut self.explorer, point)? != NEVER {
                last = Some(Point { after, ..point });
            }
            if !matches!(self.advance()?, Next::Token(_)) {
                break;
            }
        }
        let (Some(point), Some(endings)) = (last, &mut self.endings) else { return Ok(false) };
        let Some(inserted) = endings.tokens(&mut self.explorer, point)? else { return Ok(false) };
        self.mended.patches.truncate(self.explorer.places.after(point.last));
        self.mended.patches.add(Patch { anchor: point.last, inserted, resume: after });
        Ok(true)
    }
}

/// A [`Trial`](earley_runtime::hints::Trial) of a change at `point`.
fn try_change<S: Diagnose>(
    explorer: &mut Explorer<'_, S>,
    mut point: Point,
    change: Change,
    horizon: usize,
) -> Result<usize, Limit> {
    let (inserted, resume) = Change { after: point.after, ..change }.tokens(explorer.source);
    if let Some(token) = inserted {
        let Some(next) = explorer.insert(point, token)? else { return Ok(0) };
        point = next;
    }
    point.after = resume;
    while point.after.next_offset() < horizon {
        match explorer.read(point)? {
            Next::Token(next) => point = next,
            Next::End => return Ok(usize::MAX),
            Next::Stuck => break,
        }
    }
    Ok(point.after.next_offset())
}
