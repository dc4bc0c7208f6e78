//! Finds the shortest inputs with two readings that nothing settles.
//!
//! A search ([`pair`]) starts at each place where two derivations can part ([`forks`]). The searches take turns
//! within one budget of steps, so that a fork with endless harmless continuations starves no other. What they
//! find is only a candidate, until the real lexer and parser have read it in two ways ([`witness`]).

mod forks;
mod guide;
mod pair;
pub(super) mod report;
mod shortest;
mod stacks;
mod witness;

use std::{
    borrow::Cow,
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
};

use earley_runtime::tables::{Dot, Symbol};

use self::{
    guide::Guide,
    pair::{Meeting, Search},
    shortest::{Length, Part},
    stacks::Stacks,
    witness::Witness,
};
use super::dots::Dots;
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

/// A fork that has led to one nonterminal's ambiguity is still searched for another's in sentences shorter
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

/// At most one ambiguity for each nonterminal that is `wanted`, in the order of the nonterminals.
pub fn find(compiled: &Compiled, wanted: impl Fn(NonterminalId) -> bool) -> Vec<Ambiguity> {
    let expanded = with_soft_readings(&compiled.expanded);
    let sources = expanded.nonterminal_sources.iter().zip(&expanded.cfg.nonterminals);
    let open: Vec<_> =
        sources.map(|(&id, it)| (it.choice == Choice::Unsettled && wanted(id)).then_some(id)).collect();
    let is_deterministic =
        compiled.forks.as_ref().is_some_and(Vec::is_empty) && matches!(expanded, Cow::Borrowed(_));
    if is_deterministic || open.iter().all(Option::is_none) {
        return Vec::new();
    }
    let Ok(grammar) = Numbered::new(&expanded) else { return Vec::new() };
    let analysis = Analysis::new(&grammar);
    let dots = Dots::new(&grammar, &analysis);
    let guide = Guide::new(&dots);
    let witness = Witness::new(compiled);
    let mut hunt =
        Hunt { guide: &guide, witness, open, stacks: Stacks::new(), found: BTreeMap::new(), steps: 0 };
    hunt.run();
    hunt.found.into_values().collect()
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

struct Hunt<'a> {
    guide: &'a Guide<'a>,
    witness: Witness<'a>,
    /// By nonterminal, the source's one, if its ambiguities are to be reported.
    open: Vec<Option<NonterminalId>>,
    stacks: Stacks,
    found: BTreeMap<NonterminalId, Ambiguity>,
    steps: usize,
}

/// A search, and what it has used.
struct Contender {
    search: Search,
    steps: usize,
    has_met_settled: bool,
}

impl Contender {
    /// What a step counts for when turns are given out. Most ambiguities need little more than their fork
    /// does, and a fork that has led to a settled one most likely leads only to more.
    fn weight(&self) -> usize {
        (2 + self.search.slack()) * (1 + usize::from(self.has_met_settled))
    }
}

impl Hunt<'_> {
    fn run(&mut self) {
        let guide = self.guide;
        guide.cycles().for_each(|rule| self.try_cycle(rule));
        let mut contenders = self.contenders();
        let mut turns: BinaryHeap<_> = (0..contenders.len()).map(|place| Reverse((0, place))).collect();
        while self.steps < STEPS
            && let Some(Reverse((used, place))) = turns.pop()
        {
            let (contender, before) = (&mut contenders[place], self.steps);
            while self.steps < before + STEPS_PER_TURN && !contender.search.is_over() {
                self.step(contender);
            }
            contender.steps += self.steps - before;
            if contender.steps < STEPS_PER_SEARCH && !contender.search.is_over() {
                turns.push(Reverse((used + (self.steps - before) * contender.weight(), place)));
            }
        }
    }

    /// The readings part where a derivation can either leave the cycle or go round it, so each rule of the
    /// head is tried. So is a text with tokens, since `#[ordered]` further up may drop an empty reading.
    fn try_cycle(&mut self, cyclic: Dot) {
        let dots = self.guide.dots;
        let head = dots.head(cyclic);
        let bodies = dots.rules_of(head).map(|rule| dots.after(rule).iter().map(Part::any).collect());
        for parts in bodies.chain([vec![Part { symbol: head, filled: true }]]) {
            self.confirm(&Meeting { head, rivals: [Some(cyclic), None], is_cycle: true, parts });
        }
    }

    fn contenders(&mut self) -> Vec<Contender> {
        let mut contenders = Vec::new();
        for (end, rivals) in forks::all(self.guide) {
            // A fork costs more to set up than a pair costs to move.
            self.steps += 4 * rivals.len();
            if self.steps > STEPS / 2 {
                break;
            }
            let mut search = Search::new();
            rivals.into_iter().for_each(|rival| search.add_fork(self.guide, &mut self.stacks, [end, rival]));
            contenders.extend((!search.is_over()).then_some(Contender {
                search,
                steps: 0,
                has_met_settled: false,
            }));
        }
        contenders
    }

    fn step(&mut self, Contender { search, has_met_settled, .. }: &mut Contender) {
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
        let is_shorter = |context: Length| length + context < known.unwrap_or(shortest::TOO_LONG);
        if !is_shorter(shortest.context_length(head)) || self.steps >= STEPS {
            return known;
        }
        let contexts = shortest.contexts(head, CONTEXT_RULES).take(CONTEXTS);
        for (entry, context) in contexts
            .take_while(|(_, it)| is_shorter(shortest.length_of(&it.before) + shortest.length_of(&it.after)))
        {
            let [before, after] = [&context.before, &context.after].map(|side| side.iter().map(Part::any));
            let tokens = shortest.terminals(before.chain(meeting.parts.iter().copied()).chain(after));
            let name = &dots.grammar.source.cfg.nonterminals[nonterminal.index()].name;
            if let Some((text, piece)) = self.witness.hear(entry, &tokens, name, &mut self.steps) {
                let rules = meeting.rivals.map(|dot| dots.source(dot?));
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
