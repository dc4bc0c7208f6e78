//! Words a syntax error, by reading the input a second time.
//!
//! The second reading finds exactly which tokens could have come next, and keeps what [`hints`](crate::hints) needs
//! to find the likely cause. Each suggestion is then tried by reading a short stretch once more.

use alloc::vec::Vec;

use super::{
    Engine,
    run::{Goal, Stop},
    snapshots::Snapshots,
};
use crate::{
    Error,
    builder::{Builder, Discard},
    deterministic::{resolver::Resolver, stack::Frame},
    forest::Halt,
    hints::{Brackets, Change, RECENT_TOKENS, Scene, trial_horizon},
    inlined::Interpreted,
    lexer::{Diagnose, Edited, Script, Sequel, Source, Token},
    tables::{Start, State, Tables},
};

/// Watches the second reading, and then edits the input for each trial.
struct Witness<'a> {
    tables: &'a Tables<'a>,
    text: &'a str,
    /// The last tokens that were taken.
    recent: Vec<Token>,
    brackets: Brackets,
    snapshots: Snapshots,
    trial: Option<Trial>,
}

/// A [`Change`] as tokens.
#[derive(Clone, Copy)]
struct Trial {
    after: Token,
    inserted: Option<Token>,
    resume: Token,
    /// The offset at which reading stops.
    horizon: usize,
}

impl Engine {
    /// Reads the input again, up to the token after `last` that it is stuck at, and words that error. `text` is
    /// empty if the tokens come with none.
    pub fn explain_stuck(
        &mut self,
        start: Start<'_>,
        source: &mut dyn Diagnose,
        text: &str,
        last: Token,
    ) -> Error {
        let (tables, (recent, brackets, snapshots, trial)) = (start.tables, Default::default());
        let mut script = Witness { tables, text, recent, brackets, snapshots, trial };
        source.distrust_after(last);
        self.set_explaining(true);
        let mut reader: &mut dyn Source = source;
        let mut input = Edited { tables, text, source: &mut reader, script: &mut script };
        let outcome = self.run_dynamic(start, &mut input, &mut Discard, Goal::Verdict);
        self.set_explaining(false);
        let last = match outcome {
            Err(Stop::Stuck { last }) => last,
            Err(Stop::Halt(Halt::Limit(limit, span))) => return self.limits.error(limit, span),
            _ => unreachable!("a second reading of the same input is stuck too"),
        };
        let sets = self.sets();
        let (mut error, takes) = (sets.explain(source, last), sets.takes().clone());
        let Ok(awaited) = sets.awaited(tables, last) else { return error };
        let (mut recent, brackets) =
            (core::mem::take(&mut script.recent), core::mem::take(&mut script.brackets));
        // Reading ahead at a conflict may have gone further than the parse.
        recent.truncate(recent.iter().rposition(|&token| is_same(tables, token, last)).unwrap_or(0));
        recent.push(last);
        let horizon = trial_horizon(&error);
        let scene = Scene { tables, text, recent: &recent, brackets, takes: &takes, awaited: &awaited };
        scene
            .annotate(&mut error, &mut |change| self.try_change(start, source, &mut script, change, horizon));
        error
    }

    fn set_explaining(&mut self, is_explaining: bool) {
        self.sets().is_explaining = is_explaining;
        Resolver::of(&mut self.parser.resolver).defers_lexing = is_explaining;
    }

    /// A [`hints::Trial`](crate::hints::Trial).
    fn try_change(
        &mut self,
        start: Start<'_>,
        source: &mut dyn Diagnose,
        script: &mut Witness<'_>,
        change: Change,
        horizon: usize,
    ) -> usize {
        let (inserted, resume) = change.tokens(source);
        script.trial = Some(Trial { after: change.after, inserted, resume, horizon });
        let snapshot = script.snapshots.before(change.after.span.end).cloned();
        let mut reader: &mut dyn Source = source;
        let mut input = Edited { tables: script.tables, text: script.text, source: &mut reader, script };
        let (mut input, mut builder): (&mut dyn Source, &mut dyn Builder) = (&mut input, &mut Discard);
        let outcome = match snapshot {
            Some(snapshot) => {
                self.resume::<Interpreted>(start, &mut input, &mut builder, Goal::Verdict, &snapshot)
            }
            None => self.run_dynamic(start, input, builder, Goal::Verdict),
        };
        match outcome {
            Ok(()) => usize::MAX,
            Err(Stop::Stuck { last }) => last.next_offset(),
            Err(Stop::Halt(_)) => 0,
        }
    }
}

impl Script for Witness<'_> {
    fn sequel(&mut self, token: Token) -> Sequel {
        match self.trial {
            None => self.note(token),
            Some(trial) if token.index == Change::INSERTED => return Sequel::After(trial.resume),
            Some(trial) if is_same(self.tables, token, trial.after) => {
                return trial.inserted.map_or(Sequel::After(trial.resume), Sequel::Inserted);
            }
            Some(trial) if token.next_offset() >= trial.horizon => return Sequel::Stop,
            Some(_) => {}
        }
        Sequel::After(token)
    }

    fn shifted(&mut self, frames: &[Frame], top: State, last: Token) {
        if self.trial.is_none() {
            self.snapshots.offer(last.span.end, frames, top, last);
        }
    }
}

impl Witness<'_> {
    /// The parser asks several times what follows a token, and may go back a few.
    fn note(&mut self, token: Token) {
        let place = |token: &Token| (token.span.end, token.index);
        let mut as_far = self.recent.iter().rev().take_while(|earlier| place(earlier) >= place(&token));
        if as_far.any(|earlier| place(earlier) > place(&token) || is_same(self.tables, *earlier, token)) {
            return;
        }
        if self.recent.len() == 4 * RECENT_TOKENS {
            self.recent.drain(..2 * RECENT_TOKENS);
        }
        self.recent.push(token);
        self.brackets.push(&self.tables.usage, self.text, token);
    }
}

/// Whether two readings have given the same token. The `Dedent`s at one place differ only in their `layout`, and
/// a `Newline` knows where the next token starts only once the lexer has looked.
fn is_same(tables: &Tables<'_>, one: Token, other: Token) -> bool {
    let is_dedent =
        tables.lexer.layout.and_then(|it| it.indentation).is_some_and(|(_, it)| it == one.terminal);
    (one.terminal, one.span.end, one.index) == (other.terminal, other.span.end, other.index)
        && (!is_dedent || one.layout == other.layout)
}
