//! Looks for the cheapest repair of one error.
//!
//! This is Dijkstra's search over [`Attempt`]s. Each makes one more edit than its parent, and then reads on until
//! it is stuck. One that reads far enough is a repair. One that is stuck again soon is followed through the next
//! errors too, since only their cost can tell a wrong repair from a text with several mistakes. An attempt that
//! comes to a point where a cheaper one has been ends there.
//!
//! The search has a budget. If that runs out before any attempt has got past the error, a narrow search follows,
//! which only drops tokens at the error and finishes what is open. That one always ends.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::{cmp::Reverse, iter::successors};

use earley_runtime::{
    Span,
    lexer::{Diagnose, Token},
    limits::Limit,
    map::Map,
    tables::{Lexeme, Symbol, Usage},
};

use super::{
    cost::{self, Cost, NEVER},
    edits::{Draft, Edit, Edits},
    explorer::{Explorer, Future, Next, Point},
    patches::Patch,
    sites::Site,
};

/// An attempt is a repair once it has read a token for each so many steps of the budget, within these bounds.
const STEPS_PER_TOKEN_READ: u64 = 600;
const SHORTEST_READING: usize = 3;
const LONGEST_READING: usize = 1000;

/// An error that comes so many tokens after a repair is taken for another mistake, and is not followed.
const DISTANT: usize = 30;
/// How many further errors are followed, and how many tokens before each are sites.
const MOST_FOLLOWED: u32 = 2;
const FURTHER_SITES: usize = 6;

/// What an error is reckoned to cost if it is not followed, and if the budget ends while it is.
const UNFOLLOWED: Cost = 35;
const UNFINISHED: Cost = 70;

/// The narrow search settles for dropping so many tokens. The next search then goes on with the same error.
const LONGEST_DROP: u32 = 32;

/// What making and ranking a task is worth, in steps.
const TASK_STEPS: usize = 8;

/// Tells the repairs of one error apart: where the last edit's site is, where reading goes on, and after what.
pub(super) type Signature = (usize, usize, Symbol);

/// The edits for one error.
pub(super) struct Repair {
    pub(super) patches: Vec<Patch>,
    pub(super) cost: Cost,
    /// The parse has got past the error once it has taken a token from this place on.
    pub(super) goal: usize,
    pub(super) signature: Signature,
}

/// Some edits, and the point that they lead to.
#[derive(Clone, Copy)]
struct Attempt {
    /// An index into the attempts, as are all `usize`s in a [`Task`].
    parent: Option<usize>,
    /// An attempt with no edit has only moved on to its site.
    edit: Option<Edit>,
    draft: Draft,
    /// Its site's place, and the first token after that.
    site: (usize, Option<Token>),
    cost: Cost,
    /// How many errors lie before the one that it is at.
    errors: u32,
    /// Whether the last bracket that it has inserted is an opener.
    opens: bool,
    /// Where it was last stuck.
    stuck: usize,
    /// See [`Repair::goal`].
    goal: usize,
}

#[derive(Clone, Copy)]
enum Task {
    /// Find the edits that can follow an attempt.
    Extend(usize),
    /// Make an edit, and read on.
    Apply(usize, Edit),
    /// Take an attempt, if its cheapest ending holds.
    End(usize),
    /// Take an attempt.
    Choose(usize),
}

pub(super) struct Search<'s, 'a, S> {
    explorer: &'s mut Explorer<'a, S>,
    edits: Edits<'s>,
    /// The points up to the error, since the last repair.
    trail: &'s [Point],
    /// Repairs that must not be chosen.
    vetoes: &'s [Signature],
    attempts: Vec<Attempt>,
    tasks: Vec<Task>,
    /// The cost of each waiting task, and its index. Among equals the older comes first.
    queue: BinaryHeap<Reverse<(Cost, usize)>>,
    /// The points from which an attempt has read on (0), or has been extended before (1) or after (2) an insertion.
    visited: Map<(Future, u8), ()>,
    /// How many tokens past the error make an attempt a repair.
    horizon: usize,
}

impl<'s, 'a, S: Diagnose> Search<'s, 'a, S> {
    pub(super) fn new(
        explorer: &'s mut Explorer<'a, S>,
        edits: Edits<'s>,
        trail: &'s [Point],
        vetoes: &'s [Signature],
    ) -> Self {
        let (attempts, tasks, queue, visited) = Default::default();
        Search { explorer, edits, trail, vetoes, attempts, tasks, queue, visited, horizon: 0 }
    }

    /// There is no repair only if the input ends and nothing that is inserted there can finish it.
    pub(super) fn run(mut self, sites: &[Site], budget: u64) -> Result<Option<Repair>, Limit> {
        self.horizon = ((budget / STEPS_PER_TOKEN_READ) as usize).clamp(SHORTEST_READING, LONGEST_READING);
        if let Some(repair) = self.search(sites, self.explorer.steps + budget)? {
            return Ok(Some(repair));
        }
        (self.attempts, self.tasks, self.queue, self.visited) = Default::default();
        (self.horizon, self.edits.is_narrow) = (SHORTEST_READING, true);
        self.search(&sites[..1], u64::MAX)
    }

    fn search(&mut self, sites: &[Site], deadline: u64) -> Result<Option<Repair>, Limit> {
        let stop = sites[0].point;
        let first = self.explorer.place(sites[sites.len() - 1].point);
        for &point in self.trail.iter().rev() {
            self.visited.insert((self.explorer.future(point), 0), ());
            if self.explorer.place(point) < first {
                break;
            }
        }
        let origin = self.stuck_at(None, stop)?;
        for &site in sites {
            self.add_site(origin, site)?;
        }
        while let Some(Reverse((cost, task))) = self.queue.pop() {
            match self.tasks[task] {
                Task::Choose(attempt) => return Ok(Some(self.repair(attempt, Vec::new()))),
                Task::End(attempt) => {
                    let point = self.attempts[attempt].draft.point;
                    if let Some(ending) = self.edits.endings.tokens(self.explorer, point)? {
                        return Ok(Some(self.repair(attempt, ending)));
                    }
                }
                _ if self.explorer.steps > deadline => {}
                Task::Extend(attempt) => self.extend(attempt)?,
                Task::Apply(attempt, edit) => self.apply(attempt, edit, cost)?,
            }
        }
        Ok(None)
    }

    fn push(&mut self, cost: Cost, task: Task) {
        self.queue.push(Reverse((cost, self.tasks.len())));
        self.tasks.push(task);
    }

    /// The attempt that `parent` has become by reading up to `stop`. It is the model for the sites there.
    fn stuck_at(&mut self, parent: Option<usize>, stop: Point) -> Result<Attempt, Limit> {
        let (stuck, found) = (self.explorer.place(stop), self.explorer.stray(stop.after)?);
        let goal = found.map_or(stuck, |found| self.explorer.places.after(found));
        let draft =
            Draft { point: stop, drops: 0, insertions: 0, is_near: true, runs_on: false, distance: 0 };
        let (cost, errors, opens, earlier_goal) = parent
            .map(|it| self.attempts[it])
            .map_or((0, 0, false, 0), |it| (it.cost, it.errors, it.opens, it.goal));
        Ok(Attempt {
            parent,
            edit: None,
            draft,
            site: (stuck, found),
            cost,
            errors,
            opens,
            stuck,
            goal: goal.max(earlier_goal),
        })
    }

    fn add_site(&mut self, mut attempt: Attempt, site: Site) -> Result<(), Limit> {
        let Site { point, cost, is_near, runs_on, distance } = site;
        attempt.draft = Draft { point, is_near, runs_on, distance, ..attempt.draft };
        (attempt.cost, attempt.site.0) = (attempt.cost + cost, self.explorer.place(point));
        self.attempts.push(attempt);
        self.push(attempt.cost, Task::Extend(self.attempts.len() - 1));
        if distance == 0 && attempt.site.1.is_none() {
            self.offer_ending(self.attempts.len() - 1)?;
        }
        Ok(())
    }

    /// For an attempt that is at the end of the input.
    fn offer_ending(&mut self, index: usize) -> Result<(), Limit> {
        let Attempt { draft: Draft { point, insertions, .. }, cost, .. } = self.attempts[index];
        let ending = self.edits.endings.cost(self.explorer, point)?;
        let first = self.edits.endings.terminals(self.explorer.tables, point).next();
        if let Some(first) = first.filter(|_| ending != NEVER) {
            let closer = self.edits.brackets.innermost().map_or(first, |open| open.closer);
            let surcharge = self.edits.lateness(point, closer) + if insertions == 0 { 2 } else { 0 };
            self.push(ending.saturating_add(cost + surcharge), Task::End(index));
        }
        Ok(())
    }

    fn extend(&mut self, index: usize) -> Result<(), Limit> {
        let Attempt { draft, edit, cost, .. } = self.attempts[index];
        let phase = if draft.insertions == 0 { 1 } else { 2 };
        if !self.visited.insert((self.explorer.future(draft.point), phase), ()) && edit.is_some() {
            return Ok(());
        }
        let next = self.explorer.stray(draft.point.after)?;
        if edit.is_none() {
            self.attempts[index].site.1 = next;
        }
        self.edits.find(self.explorer, draft, next)?;
        self.explorer.spend(TASK_STEPS * self.edits.found.len())?;
        let mut found = core::mem::take(&mut self.edits.found);
        found.drain(..).for_each(|(price, edit)| self.push(cost + price, Task::Apply(index, edit)));
        self.edits.found = found;
        Ok(())
    }

    fn apply(&mut self, parent: usize, edit: Edit, cost: Cost) -> Result<(), Limit> {
        let mut attempt = Attempt { parent: Some(parent), edit: Some(edit), cost, ..self.attempts[parent] };
        let draft = &mut attempt.draft;
        if let Some(dropped) = edit.dropped {
            let place = self.explorer.places.after(dropped);
            (draft.point.after, draft.drops) = (dropped, draft.drops + 1);
            attempt.goal = edit.line_end.unwrap_or(attempt.goal.max(place));
            if edit.line_end.is_some() {
                (attempt.stuck, draft.distance) = (place, 0);
            }
            if draft.point.last.terminal == Symbol::ERROR {
                draft.point.last.span.end = draft.point.last.span.end.max(dropped.span.end);
            }
        }
        if let Some(terminal) = edit.inserted {
            let token = Token::new(terminal, self.span_of(terminal, edit, draft.point.last, attempt.site.1));
            let Some(point) = self.explorer.insert(draft.point, token)? else { return Ok(()) };
            draft.point = Point { after: self.explorer.source.inserted(point.after, terminal), ..point };
            let usage = self.explorer.tables.usage.of(terminal);
            attempt.opens = usage.has(Usage::OPENER) || (attempt.opens && !usage.has(Usage::CLOSER));
            draft.insertions += u32::from(terminal != Symbol::ERROR || edit.dropped.is_none());
            if edit.dropped.is_none() && self.opens_text(draft.point)? {
                return Ok(());
            }
        }
        let index = self.attempts.len();
        self.attempts.push(attempt);
        let last = self.explorer.usage(attempt.draft.point.last);
        let is_operator = last.0 & !(Usage::INSERTABLE.0 | Usage::LEADER.0) == Usage::SIGN.0;
        if edit.inserted.is_none() || !is_operator {
            self.push(
                cost + if attempt.draft.insertions == 1 { cost::FOLLOW_UP } else { 1 },
                Task::Extend(index),
            );
        }
        if self.edits.is_narrow && attempt.draft.drops >= LONGEST_DROP {
            self.push(cost, Task::Choose(index));
        }
        if self.vetoes.contains(&self.signature(attempt)) { Ok(()) } else { self.read_on(index) }
    }

    /// An inserted token is empty. One that begins something stands at the next token, and any other at the end
    /// of the last. An `#[error]` node, or running text that was cut short, has the text that it replaces.
    fn span_of(&self, terminal: Symbol, edit: Edit, last: Token, next: Option<Token>) -> Span {
        let usage = self.explorer.tables.usage.of(terminal);
        if let Some(dropped) = edit.dropped.filter(|_| !usage.has(Usage::KEYWORD)) {
            return dropped.span;
        }
        let follows_statement = self.explorer.usage(last).has(Usage::TERMINATOR.or(Usage::LAYOUT));
        let leads = terminal != Symbol::ERROR
            && !usage.has(Usage::CLOSER.or(Usage::TERMINATOR).or(Usage::SEPARATOR).or(Usage::LAYOUT))
            && (follows_statement || usage.has(Usage::KEYWORD));
        let at = next.filter(|next| leads && !next.span.is_empty()).map_or(0, |next| next.span.start);
        Span::new(at.max(last.span.end), at.max(last.span.end))
    }

    /// Whether the token before `point` is a quote: a literal that begins a construct of running text.
    fn opens_text(&mut self, point: Point) -> Result<bool, Limit> {
        let (usage, anywhere) = (&self.explorer.tables.usage, self.explorer.anywhere.iter().count());
        let has_wide_tokens = anywhere < self.explorer.tables.terminals();
        Ok(has_wide_tokens
            && usage.of(point.last.terminal).has(Usage::LEADER)
            && self.explorer.takes(point)?.iter().any(|terminal| usage.of(terminal).has(Usage::WIDE)))
    }

    fn read_on(&mut self, index: usize) -> Result<(), Limit> {
        let Attempt { draft, goal, mut cost, .. } = self.attempts[index];
        let (mut point, mut recent) = (draft.point, Vec::new());
        // The tokens with text that it has read from its goal on.
        let mut sound = 0;
        while cost > self.attempts[index].cost || self.visited.insert((self.explorer.future(point), 0), ()) {
            let next = match self.explorer.read(point)? {
                Next::Token(next) if sound < self.horizon => next,
                Next::Token(_) | Next::End => {
                    self.push(cost, Task::Choose(index));
                    return Ok(());
                }
                Next::Stuck if cost == self.attempts[index].cost => {
                    return self.follow(index, &recent, point, sound);
                }
                Next::Stuck => {
                    // Further edits at the same site do not pay for this reading.
                    self.attempts.push(Attempt { cost, ..self.attempts[index] });
                    return self.follow(self.attempts.len() - 1, &recent, point, sound);
                }
            };
            let is_past = self.explorer.place(point) >= goal;
            if !is_past || recent.is_empty() {
                let Some(surcharge) = self.cost_of_rereading(point, next.last)? else { break };
                cost += surcharge;
            }
            sound += usize::from(is_past && !self.explorer.usage(next.last).has(Usage::LAYOUT));
            if recent.len() == 2 * FURTHER_SITES {
                recent.drain(..FURTHER_SITES);
            }
            recent.push(point);
            point = next;
        }
        Ok(())
    }

    /// An edit can change how the text near it is lexed. It must not turn a keyword into a name, and it pays
    /// for the lines that it turns into running text.
    fn cost_of_rereading(&mut self, before: Point, token: Token) -> Result<Option<Cost>, Limit> {
        let (usage, places) = (self.explorer.usage(token), self.explorer.places);
        if usage.has(Usage::KEYWORD.or(Usage::SIGN).or(Usage::LAYOUT)) || self.explorer.text.is_empty() {
            return Ok(Some(0));
        }
        let at = self.trail.partition_point(|point| places.after(point.after) < places.after(token));
        if self
            .trail
            .get(at)
            .is_some_and(|it| (it.last.terminal, it.last.span) == (token.terminal, token.span))
        {
            return Ok(Some(0));
        }
        if usage.has(Usage::WIDE) {
            return Ok(Some(cost::LOST_LINE * self.explorer.line_ends(token.span).min(4) as Cost));
        }
        let lexer = &self.explorer.tables.lexer;
        let is_keyword = self.explorer.stray(before.after)?.is_some_and(|plain| {
            plain.span == token.span
                && self.explorer.usage(plain).has(Usage::KEYWORD)
                && !lexer.is_soft(Lexeme(token.terminal.0), Lexeme(plain.terminal.0))
        });
        Ok((!is_keyword).then_some(0))
    }

    /// Goes on with an attempt that has passed `recent` and is stuck at `stop`, `sound` tokens past its goal.
    fn follow(&mut self, index: usize, recent: &[Point], stop: Point, sound: usize) -> Result<(), Limit> {
        let Attempt { cost, errors, stuck, draft, opens, .. } = self.attempts[index];
        if recent.is_empty() {
            let is_at_end = draft.insertions <= 1 && self.explorer.stray(stop.after)?.is_none();
            return if is_at_end { self.offer_ending(index) } else { Ok(()) };
        } else if self.explorer.place(stop) <= stuck {
            return Ok(());
        }
        let mut attempt = self.stuck_at(Some(index), stop)?;
        let is_at_end = attempt.site.1.is_none();
        let cost = cost + if opens { cost::LOOSE_OPENER } else { 0 };
        if self.edits.is_narrow || (sound > 0 && !is_at_end && (sound >= DISTANT || errors >= MOST_FOLLOWED))
        {
            let doubt = UNFOLLOWED + if sound < FURTHER_SITES { cost::ANOTHER_ERROR } else { 0 };
            self.push(cost + doubt, Task::Choose(index));
            return Ok(());
        }
        self.push(cost + UNFINISHED + if sound == 0 { UNFINISHED } else { 0 }, Task::Choose(index));
        attempt.errors += u32::from(sound > 0);
        attempt.cost += match sound {
            0 => cost::ANOTHER_PLACE,
            1..DISTANT => cost::ANOTHER_ERROR,
            _ => UNFOLLOWED - cost::ANOTHER_ERROR,
        };
        self.add_site(attempt, Site { point: stop, cost: 0, is_near: true, runs_on: false, distance: 0 })?;
        // The first of `recent` belongs to the last site.
        for (back, &point) in
            (1..).zip(recent[1..].iter().rev().take(if sound > 0 { FURTHER_SITES } else { 0 }))
        {
            self.add_site(
                attempt,
                Site { point, cost: back.min(2), is_near: true, runs_on: false, distance: back },
            )?;
        }
        Ok(())
    }

    fn signature(&self, attempt: Attempt) -> Signature {
        (attempt.site.0, self.explorer.place(attempt.draft.point), attempt.draft.point.last.terminal)
    }

    /// The edits that an attempt has made for the first error. Later errors get searches of their own.
    fn repair(&self, chosen: usize, ending: Vec<Token>) -> Repair {
        let line = successors(Some(&self.attempts[chosen]), |it| Some(&self.attempts[it.parent?]));
        let line: Vec<&Attempt> = line.filter(|attempt| attempt.errors == 0).collect();
        let mut patches: Vec<Patch> = Vec::new();
        for attempt in line.iter().rev() {
            let Point { last, after, .. } = attempt.draft.point;
            let (Some(edit), Some(patch)) = (attempt.edit, patches.last_mut()) else {
                patches.push(Patch { anchor: last, inserted: Vec::new(), resume: after });
                continue;
            };
            patch.resume = after;
            // A drop may have lengthened the `#[error]` node before it.
            match edit.inserted {
                Some(_) => patch.inserted.push(last),
                None => *patch.inserted.last_mut().unwrap_or(&mut patch.anchor) = last,
            }
        }
        if let Some(patch) = patches.last_mut().filter(|_| self.attempts[chosen].errors == 0) {
            patch.inserted.extend(ending);
        }
        Repair { patches, cost: line[0].cost, goal: line[0].goal, signature: self.signature(*line[0]) }
    }
}
