//! Answers what the tables alone cannot: which token comes next, and which move of a conflict is right.
//!
//! At a conflict, every move is simulated over the next tokens until one stack is left. The choices that led to
//! it become a *plan*, which the loop follows as it reads those tokens again. So a derivation that dies costs a few
//! times the deterministic mode, however far away it does so.
//!
//! Each token allows a fixed number of simulated moves, which keeps the whole linear.

use alloc::{boxed::Box, vec::Vec};

use super::{
    decisions::{Choice, History},
    lexing::{self, Readings},
    memo::{MOST_TOKENS, Memo, Settlement},
    simulation::{GaveUp, Simulation},
    stack::Stack,
};
use crate::{
    lexer::{Guess, Source, TerminalSet, Token},
    limits::{KEPT_BYTES, Limit, Limits},
    tables::{Action, Cell, DeterministicTables, Lookahead, Reduction, State, Symbol, Tables},
};

/// The moves that each token allows for reading ahead. Past them, the general loop is the cheaper way.
const PLANNING_MOVES_PER_TOKEN: u64 = 16;
const PLANNING_MOVES_AT_FIRST: u64 = 1024;

/// The moves that each token allows for lexing, and each terminal of the grammar before the first token.
const LEXING_MOVES_PER_TOKEN: u64 = 256;

/// While it reads ahead, the resolver asks whether to stop once in this many tokens.
const TOKENS_PER_POLL: u64 = 1 << 8;

/// Where the loop stands.
pub struct Situation<'a> {
    /// The grammar.
    pub tables: &'a Tables<'a>,
    /// The limits of the call.
    pub limits: &'a Limits,
    /// What has been read.
    pub stack: &'a Stack,
    /// The input.
    pub source: &'a mut dyn Source,
    /// The last token read.
    pub last: Token,
}

/// Why the resolver has no answer.
#[derive(Clone, Copy, Debug)]
pub enum Unresolved {
    /// Only the general loop can tell.
    GeneralLoop,
    /// No token that the stack takes comes next.
    Stuck,
    /// The call must end.
    Limit(Limit),
}

impl From<GaveUp> for Unresolved {
    #[inline]
    fn from(_: GaveUp) -> Unresolved {
        Unresolved::GeneralLoop
    }
}

/// One time that a text met a conflict, for a profile.
#[derive(Clone, Copy, Debug)]
pub struct Encounter {
    /// The state on top of the stack.
    pub state: State,
    /// The next token. If it has two readings, those were the conflict.
    pub token: Token,
    /// The steps that it took to settle.
    pub steps: u64,
    /// The tokens that the general loop read for it.
    pub general_tokens: u64,
}

/// The simulation, and what it has found out so far.
#[derive(Debug, Default)]
pub struct Resolver {
    simulation: Simulation,
    /// The choices to make, the next one last.
    plan: Vec<Choice>,
    /// The moves that plans have taken.
    planning_moves: u64,
    memo: Memo,
    /// The lookaheads that the last plan has read, as far as the memo could hold them. Empty if it is not to be kept.
    read: Vec<Lookahead>,
    competing: TerminalSet,
    /// Whether to leave exact lexing to the general loop, whose sets are needed to word an error.
    pub defers_lexing: bool,
    /// Filled if it is there.
    pub profile: Option<Vec<Encounter>>,
}

impl Resolver {
    /// The resolver in `place`, which is made if there is none yet.
    #[inline(never)]
    pub fn of(place: &mut Option<Box<Resolver>>) -> &mut Resolver {
        place.get_or_insert_default()
    }

    /// Forgets how conflicts were settled, because the next input may be for other tables.
    #[inline]
    pub fn forget(&mut self) {
        self.memo.clear();
    }

    /// Forgets the last input.
    #[inline]
    pub fn reset(&mut self) {
        self.plan.clear();
        (self.simulation.moves, self.planning_moves) = (0, 0);
    }

    /// Drops the rest of the plan, because the general loop has gone on, and charges the last conflict with its work.
    #[inline]
    pub fn note_general_loop(&mut self, steps: u64, tokens: u64) {
        self.plan.clear();
        if let Some(encounter) = self.profile.as_mut().and_then(|profile| profile.last_mut()) {
            encounter.steps += steps;
            encounter.general_tokens += tokens;
        }
    }

    /// The moves simulated since the input began.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.simulation.moves
    }

    /// The memory of its last simulation.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.simulation.bytes()
    }

    /// Frees its buffers, and so its plan, if it has read very far ahead.
    pub fn release(&mut self) {
        if self.simulation.capacity_bytes() + self.plan.capacity() * size_of::<Choice>() > KEPT_BYTES {
            let moves = core::mem::take(&mut self.simulation).moves;
            (self.simulation.moves, self.plan) = (moves, Vec::new());
        }
    }

    /// Whether the stack takes a token that the lexer has guessed.
    pub(super) fn takes(&mut self, mut at: Situation<'_>, next: Token) -> Result<bool, Unresolved> {
        self.start(&at);
        let reading = Readings::of(&mut at, next)?.first;
        Ok(self.simulation.takes(&at.tables.deterministic, at.stack, reading)?)
    }

    /// The next token by the full rules of lexing, as one terminal that the stack takes.
    pub(super) fn read(&mut self, mut at: Situation<'_>) -> Result<(Token, Lookahead), Unresolved> {
        self.start(&at);
        let readings = self.read_exactly(&mut at)?;
        let mut reading = readings.first;
        if let Some(second) = readings.second {
            let terminal = match self.planned_reading(at.stack.tokens) {
                Some(terminal) => terminal,
                None => {
                    self.make_plan(&mut at, readings)?;
                    self.planned_reading(at.stack.tokens).ok_or(Unresolved::GeneralLoop)?
                }
            };
            if terminal == second.terminal {
                reading = second;
            }
        }
        Ok((Token { terminal: reading.terminal, twin: None, ..readings.token }, reading.lookahead))
    }

    /// The right move of the conflict on top of the stack. `known` is the lookahead, if it was worked out.
    pub(super) fn choose(
        &mut self,
        mut at: Situation<'_>,
        next: Token,
        known: Lookahead,
    ) -> Result<Cell, Unresolved> {
        if let Some(cell) = self.planned_move() {
            return Ok(cell);
        }
        let mut readings = Readings::of(&mut at, next)?;
        if known != Lookahead::plain(next.terminal) {
            readings.first.lookahead = known;
        }
        if !self.recall(&mut at, readings) {
            self.start(&at);
            self.make_plan(&mut at, readings)?;
            self.remember(at.stack);
        }
        self.planned_move().ok_or(Unresolved::GeneralLoop)
    }

    /// Takes the plan from the memo, if that has one for these states and tokens.
    fn recall(&mut self, at: &mut Situation<'_>, next: Readings) -> bool {
        if self.memo.is_empty() || self.profile.is_some() {
            return false;
        }
        let (stack, last, first, mut ahead) = (at.stack, at.last, next.first.lookahead, next);
        let mut read_on = || {
            at.last = ahead.token;
            let guess = at.guess()?;
            ahead = Readings::of(at, guess.token).ok()?;
            Some(ahead.first.lookahead)
        };
        let known = self.memo.find(stack, &[first]).or_else(|| {
            let known = self.memo.find(stack, &[first, read_on()?])?;
            known.lookaheads.get()[2..].iter().all(|&later| read_on() == Some(later)).then_some(known)
        });
        at.last = last;
        known.map(|known| self.plan.extend(known.moves.get().iter().copied().map(Choice::Move))).is_some()
    }

    fn remember(&mut self, stack: &Stack) {
        let as_move = |choice: &Choice| if let Choice::Move(cell) = choice { Some(*cell) } else { None };
        if !self.read.is_empty()
            && let Some(settlement) = Settlement::new(
                stack,
                self.simulation.lowest,
                &self.read,
                self.plan.iter().filter_map(as_move),
            )
        {
            self.memo.insert(stack, settlement);
        }
    }

    // A plan can hold readings that the loop never asks for: several stacks took them, but the real one takes one.

    fn planned_move(&mut self) -> Option<Cell> {
        loop {
            if let Choice::Move(cell) = self.plan.pop()? {
                return Some(cell);
            }
        }
    }

    fn planned_reading(&mut self, number: u64) -> Option<Symbol> {
        loop {
            match self.plan.pop()? {
                Choice::Reading { token, .. } if token < number => {}
                Choice::Reading { token, terminal } if token == number => return Some(terminal),
                _ => return None,
            }
        }
    }

    fn start(&mut self, at: &Situation<'_>) {
        self.simulation.start(at.stack);
        // Without the general loop, nothing is gained by giving up before the limit on steps.
        let extra = if at.tables.deterministic.needs_general_loop { 0 } else { at.limits.steps };
        let allowance = LEXING_MOVES_PER_TOKEN * (at.tables.terminals() as u64 + at.stack.tokens);
        self.simulation.most_moves = allowance.saturating_add(extra);
    }

    fn read_exactly(&mut self, at: &mut Situation<'_>) -> Result<Readings, Unresolved> {
        if self.defers_lexing {
            return Err(Unresolved::GeneralLoop);
        }
        lexing::read_exactly(&mut self.simulation, &mut self.competing, at)
    }

    /// Reads ahead from the next token, and plans the choices on which all the stacks that get furthest agree.
    fn make_plan(&mut self, at: &mut Situation<'_>, next: Readings) -> Result<(), Unresolved> {
        let moves_before = self.simulation.moves;
        let allowance = PLANNING_MOVES_AT_FIRST + PLANNING_MOVES_PER_TOKEN * at.stack.tokens;
        self.simulation.most_moves = moves_before + allowance.saturating_sub(self.planning_moves);
        self.read.clear();
        self.read.push(next.first.lookahead);
        let ended = self.read_ahead(at, next);
        // A plan that was cut short says nothing of the next time.
        if !matches!(ended, Ok(true)) {
            self.read.clear();
        }
        let steps = self.simulation.moves - moves_before;
        self.planning_moves += steps;
        if let Some(profile) = &mut self.profile {
            profile.push(Encounter { state: at.stack.top, token: next.token, steps, general_tokens: 0 });
        }
        if let Err(limit @ Unresolved::Limit(_)) = ended {
            return Err(limit);
        }
        let Simulation { paths, decisions, moves, .. } = &mut self.simulation;
        let histories = paths.iter().map(|path| path.history);
        let mut agreed =
            histories.reduce(|one, other| decisions.common(one, other, moves)).unwrap_or(History::NONE);
        // Where the stacks part, the general loop may have to take over, and it cannot with a tail on the stack.
        let mut ends_in_tails = paths.len() > 1 || paths.iter().any(|path| path.is_merged);
        self.plan.clear();
        while let Some((choice, earlier)) = decisions.split_last(agreed) {
            ends_in_tails = ends_in_tails && reduces_tail(&at.tables.deterministic, choice);
            self.plan.extend((!ends_in_tails).then_some(choice));
            agreed = earlier;
        }
        Ok(())
    }

    /// Advances the stacks over `next` and the tokens after it, and says whether more tokens could change no plan.
    fn read_ahead(&mut self, at: &mut Situation<'_>, next: Readings) -> Result<bool, Unresolved> {
        let (mut token, mut number) = (next.token, at.stack.tokens);
        self.advance(at, number, next)?;
        while !self.simulation.advanced.is_empty() {
            self.simulation.keep(at.stack);
            let paths = &self.simulation.paths;
            let is_settled =
                paths.len() == 1 || paths.iter().all(|it| it.is_merged && it.history == paths[0].history);
            if is_settled
                || token.terminal == Symbol::END
                || self.bytes() > at.limits.memory.min(u32::MAX as usize) / 4
            {
                return Ok(is_settled);
            }
            number += 1;
            if number.is_multiple_of(TOKENS_PER_POLL) {
                at.limits.check_cancel().map_err(Unresolved::Limit)?;
            }
            self.simulation.most_moves += PLANNING_MOVES_PER_TOKEN;
            at.last = token;
            token = self.advance_over_next(at, number)?;
        }
        Ok(false)
    }

    /// Finds the token after `at.last`, and advances the stacks over it.
    fn advance_over_next(&mut self, at: &mut Situation<'_>, number: u64) -> Result<Token, Unresolved> {
        if let Some(guess) = at.guess() {
            let reading = Readings::of(at, guess.token)?.first;
            if self.simulation.takes(&at.tables.deterministic, at.stack, reading)? || !guess.contested {
                if (1..=MOST_TOKENS).contains(&self.read.len()) {
                    self.read.push(reading.lookahead);
                }
                return Ok(guess.token);
            }
        }
        self.read.clear();
        let readings = self.read_exactly(at)?;
        self.advance(at, number, readings)?;
        Ok(readings.token)
    }

    /// Advances the stacks over each reading of the token with this number.
    fn advance(&mut self, at: &Situation<'_>, number: u64, readings: Readings) -> Result<(), GaveUp> {
        self.simulation.advanced.clear();
        for reading in [readings.first].into_iter().chain(readings.second) {
            let choice =
                readings.second.map(|_| Choice::Reading { token: number, terminal: reading.terminal });
            self.simulation.advance(&at.tables.deterministic, at.stack, reading, choice)?;
        }
        Ok(())
    }
}

impl Situation<'_> {
    /// The lexer's guess at the token after `last`, for whatever can follow that anywhere.
    #[inline]
    fn guess(&mut self) -> Option<Guess> {
        // A token with two readings is followed by what follows either, which no mode is made for.
        let may_guess =
            self.last.twin.is_none() && self.last.terminal != Symbol::END && self.source.may_guess(self.last);
        may_guess.then(|| self.source.guess(self.last, self.tables.mode_after(self.last.terminal)))?
    }
}

fn reduces_tail(tables: &DeterministicTables<'_>, choice: Choice) -> bool {
    let Choice::Move(cell) = choice else { return false };
    matches!(tables.decode(cell), Action::Reduce(it) if tables.is(tables.reduction(it), Reduction::TAIL))
}
