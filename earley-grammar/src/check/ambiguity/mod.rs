//! Finds the shortest inputs with two readings that nothing settles.
//!
//! A search ([`pair`]) starts at each place where two derivations can first differ ([`divergences`]), which the
//! conflicts of the tables point out. The searches take turns within one budget of steps, so that a conflict with
//! endless harmless continuations starves no other. What they find is only a candidate, until the real lexer and
//! parser have read it in two ways ([`witness`]).

mod cure;
mod divergences;
mod guide;
mod pair;
pub(super) mod report;
mod stacks;
mod witness;

use std::{
    borrow::Cow,
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
};

use earley_runtime::tables::{Dot, Symbol};

use self::{
    divergences::{Divergence, Suspects},
    guide::Guide,
    pair::{Meeting, Search},
    stacks::Stacks,
    witness::Witness,
};
use super::{
    dots::Dots,
    shortest::{Length, Part, TOO_LONG},
};
use crate::{
    cfg::{self, Choice, Matcher, NonterminalId, Role},
    tables::{Compiled, Expanded, analysis::Analysis, numbered::Numbered},
};

/// A step is about half a microsecond in an unoptimised build.
const STEPS: usize = 1_000_000;
const STEPS_PER_SEARCH: usize = 40_000;
const STEPS_PER_TURN: usize = 200;

/// How many sentences around one candidate are tried, and how many rules are looked at to find them.
const CONTEXTS: usize = 6;
const CONTEXT_RULES: usize = 100;

/// A divergence that has led to one nonterminal's ambiguity is still searched for another's in sentences shorter
/// than this.
const SHORT: Length = 7;

/// An input that `parse` has refused as ambiguous.
#[derive(Clone, Debug)]
pub struct Ambiguity {
    /// What reads a piece of the input in two ways.
    pub nonterminal: NonterminalId,
    /// The rule of each reading, as an index into the source's rules.
    pub rules: [Option<usize>; 2],
    /// Whether the second reading only goes round a cycle and comes back to the first.
    pub is_cycle: bool,
    /// The entry point that reads the input, by its place among the entries.
    pub entry: usize,
    /// The input, as the tables number its terminals.
    pub tokens: Vec<Symbol>,
    /// The input as text, unless its tokens are `extern`.
    pub text: Option<String>,
    /// The piece and its readings, as the parser gives them.
    pub piece: earley_runtime::forest::Ambiguity,
}

/// What is known of whether some text has two readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// None has: the grammar has no conflict.
    Unambiguous,
    /// There is neither a proof nor an example.
    Undecided(Doubt),
    /// One has, and nothing settles it.
    Ambiguous,
}

/// Why there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    /// The search came to an end at every conflict. Some may be settled by `#[ordered]` or `#[merge]`.
    NothingFound,
    /// The search used up its steps.
    GaveUp,
    /// The grammar is too large for deterministic tables, so its conflicts are not known. The search found nothing.
    TooLarge,
}

/// At most one ambiguity for each nonterminal that is `wanted`, in the order of the nonterminals.
pub fn find(compiled: &Compiled, wanted: impl Fn(NonterminalId) -> bool) -> Vec<Ambiguity> {
    search(compiled, &wanted).0
}

/// Searches all nonterminals, also those whose warnings are off.
pub fn verdict(compiled: &Compiled) -> Verdict {
    if is_deterministic(compiled) {
        return Verdict::Unambiguous;
    }
    match search(compiled, &|_| true) {
        (found, _) if !found.is_empty() => Verdict::Ambiguous,
        _ if compiled.conflicts.is_none() => Verdict::Undecided(Doubt::TooLarge),
        (_, doubt) => Verdict::Undecided(doubt),
    }
}

fn is_deterministic(compiled: &Compiled) -> bool {
    compiled.conflicts.as_ref().is_some_and(Vec::is_empty)
}

/// The ambiguities, and why there may be more.
fn search(compiled: &Compiled, wanted: &dyn Fn(NonterminalId) -> bool) -> (Vec<Ambiguity>, Doubt) {
    let sources = compiled.expanded.nonterminal_sources.iter().zip(&compiled.expanded.cfg.nonterminals);
    let open: Vec<_> =
        sources.map(|(&id, it)| (it.choice == Choice::Unsettled && wanted(id)).then_some(id)).collect();
    if is_deterministic(compiled) || open.iter().all(Option::is_none) {
        return (Vec::new(), Doubt::NothingFound);
    }
    let expanded = with_soft_readings(&compiled.expanded);
    let Ok(grammar) = Numbered::new(&expanded) else { return (Vec::new(), Doubt::GaveUp) };
    let analysis = Analysis::new(&grammar);
    let dots = Dots::new(&grammar, &analysis);
    let guide = Guide::new(&dots);
    let witness = Witness::new(compiled);
    let mut finder =
        Finder { guide: &guide, witness, open, stacks: Stacks::new(), found: BTreeMap::new(), steps: 0 };
    let doubt = finder.run(compiled.conflicts.as_ref().map(|all| Suspects::new(&grammar, all)).as_ref());
    (finder.found.into_values().collect(), doubt)
}

/// The grammar in which each `#[soft]` token stands for a choice of itself and its literals.
fn with_soft_readings(expanded: &Expanded) -> Cow<'_, Expanded> {
    let mut result = Cow::Borrowed(expanded);
    for (index, terminal) in expanded.cfg.terminals.iter().enumerate() {
        let Matcher::Pattern(cfg::Pattern { soft, .. }) = &terminal.matcher else { continue };
        if soft.is_empty() {
            continue;
        }
        let (Expanded { cfg, rule_sources, .. }, token) =
            (result.to_mut(), cfg::TerminalId::from_index(index));
        let choice = cfg.add_nonterminal(&terminal.name, Role::Group);
        let uses = cfg.rules.iter_mut().flat_map(|rule| &mut rule.body);
        uses.filter(|part| **part == cfg::Symbol::Terminal(token))
            .for_each(|part| *part = cfg::Symbol::Nonterminal(choice));
        for &reading in [token].iter().chain(soft) {
            cfg.add_rule(choice, vec![cfg::Symbol::Terminal(reading)]);
            rule_sources.push(None);
        }
    }
    result
}

struct Finder<'a> {
    guide: &'a Guide<'a>,
    witness: Witness<'a>,
    /// By nonterminal, the source's one, if its ambiguities are to be reported.
    open: Vec<Option<NonterminalId>>,
    stacks: Stacks,
    found: BTreeMap<NonterminalId, Ambiguity>,
    steps: usize,
}

/// A search, and what it has used.
struct Task {
    search: Search,
    steps: usize,
    has_met_settled: bool,
    is_conflict: bool,
}

impl Task {
    /// What a step counts for when turns are given out. Most ambiguities need little more than their divergence
    /// does, and a divergence that has led to a settled one most likely leads only to more.
    fn weight(&self) -> usize {
        (2 + self.search.slack())
            * (1 + usize::from(self.has_met_settled))
            * if self.is_conflict { 1 } else { 4 }
    }
}

impl Finder<'_> {
    fn run(&mut self, suspects: Option<&Suspects>) -> Doubt {
        let guide = self.guide;
        guide.cycles().for_each(|rule| self.try_cycle(rule));
        let (mut tasks, has_all) = self.tasks(suspects);
        let mut turns: BinaryHeap<_> = (0..tasks.len()).map(|place| Reverse((0, place))).collect();
        while self.steps < STEPS
            && let Some(Reverse((used, place))) = turns.pop()
        {
            let (task, before) = (&mut tasks[place], self.steps);
            while self.steps < before + STEPS_PER_TURN && !task.search.is_over() {
                self.step(task);
            }
            task.steps += self.steps - before;
            if task.steps < STEPS_PER_SEARCH && !task.search.is_over() {
                turns.push(Reverse((used + (self.steps - before) * task.weight(), place)));
            }
        }
        if has_all && tasks.iter().all(|task| task.search.is_over()) {
            Doubt::NothingFound
        } else {
            Doubt::GaveUp
        }
    }

    /// The readings part where a derivation can either leave the cycle or go round it, so each rule of the
    /// head is tried. So is a text with tokens, since `#[ordered]` further up may drop an empty reading.
    fn try_cycle(&mut self, cyclic: Dot) {
        let dots = self.guide.dots;
        let head = dots.head(cyclic);
        let bodies = dots.rules_of(head).map(|rule| dots.after(rule).iter().map(Part::any).collect());
        for parts in bodies.chain([vec![Part { symbol: head, filled: true }]]) {
            self.confirm(&Meeting { head, rules: [Some(cyclic), None], is_cycle: true, parts });
        }
    }

    /// Also says whether the budget allowed for all.
    fn tasks(&mut self, suspects: Option<&Suspects>) -> (Vec<Task>, bool) {
        let mut tasks = Vec::new();
        for Divergence { end, others, next, is_conflict } in divergences::all(self.guide, suspects) {
            // A divergence costs more to set up than a pair costs to move.
            self.steps += 4 * others.len();
            if self.steps > STEPS / 2 {
                return (tasks, false);
            }
            let mut search = Search::new();
            others
                .into_iter()
                .for_each(|other| search.start(self.guide, &mut self.stacks, [end, other], next));
            tasks.extend((!search.is_over()).then_some(Task {
                search,
                steps: 0,
                has_met_settled: false,
                is_conflict,
            }));
        }
        (tasks, true)
    }

    fn step(&mut self, Task { search, has_met_settled, .. }: &mut Task) {
        if let Some(meeting) = search.step(self.guide, &mut self.stacks) {
            *has_met_settled |= self.source(meeting.head).is_none();
            if let Some(length) = self.confirm(&meeting) {
                search.limit = search.limit.min(length.max(SHORT));
            }
        }
        self.steps += std::mem::take(&mut search.steps);
    }

    /// The nonterminal to report for an ambiguity of `head`.
    fn source(&self, head: Symbol) -> Option<NonterminalId> {
        *self.open.get(self.guide.dots.grammar.nonterminal(head)?)?
    }

    /// Tries the candidate within a few sentences. Gives the length of the shortest input that is now known
    /// for its nonterminal.
    fn confirm(&mut self, meeting: &Meeting) -> Option<Length> {
        let (Guide { dots, shortest, .. }, nonterminal) = (self.guide, self.source(meeting.head)?);
        let known = self.found.get(&nonterminal).map(|known| known.tokens.len() as Length);
        let (head, length) = (meeting.head, shortest.length_of_parts(&meeting.parts));
        let is_shorter = |context: Length| length + context < known.unwrap_or(TOO_LONG);
        if !is_shorter(shortest.context_length(head)) || self.steps >= STEPS {
            return known;
        }
        let contexts = shortest.contexts(head, CONTEXT_RULES).take(CONTEXTS);
        for (entry, context) in contexts
            .take_while(|(_, it)| is_shorter(shortest.length_of(&it.before) + shortest.length_of(&it.after)))
        {
            let [before, after] = [&context.before, &context.after].map(|side| side.iter().map(Part::any));
            let sentence = shortest.sentence(before.chain(meeting.parts.iter().copied()).chain(after));
            let name = &dots.grammar.source.cfg.nonterminals[nonterminal.index()].name;
            if let Some((text, piece)) = self.witness.confirm(entry, &sentence, name, &mut self.steps) {
                let rules = meeting.rules.map(|dot| dots.source(dot?));
                let tokens = sentence.terminals;
                let length = tokens.len() as Length;
                let is_cycle = meeting.is_cycle;
                let ambiguity = Ambiguity { nonterminal, rules, is_cycle, entry, tokens, text, piece };
                self.found.insert(nonterminal, ambiguity);
                return Some(length);
            }
        }
        known
    }
}
