//! The part of the automaton that is worth compiling to code: the states nearest to its starts, with no
//! cycle but a state's own loop. The tables take over at every other step, so any automaton has an outline.

use std::{collections::BTreeMap, ops::RangeInclusive};

use earley_runtime::{
    sorting::Sorting,
    tables::{LexState, Verdict},
};

use super::{
    Lexer,
    dfa::{DEAD, StateId},
    write::Rows,
};

/// Bounds the code, and so the time that rustc takes. Most names leave a trie of keywords within this many.
const MOST_STATES: usize = 256;
const MOST_STARTS: usize = 8;

/// Bytes, as ascending ranges.
pub type Bytes = Vec<RangeInclusive<u8>>;

/// A part of the lexer's automaton.
#[derive(Debug)]
pub struct Outline {
    /// For each mode: where to start after a token, and after a skip.
    pub starts: Vec<[Next; 2]>,
    /// Every step leads to a later one.
    pub states: Vec<OutlinedState>,
    /// Whether the grammar has `layout`.
    pub has_layout: bool,
}

/// One state of an [`Outline`].
#[derive(Debug)]
pub struct OutlinedState {
    /// Its name in the tables.
    pub id: LexState,
    /// What has matched if no step is taken and the tables are not called in.
    pub verdict: Verdict,
    /// The bytes that lead back to it.
    pub stays: Bytes,
    /// The other ASCII bytes that lead anywhere.
    pub steps: Vec<(Bytes, Next)>,
    /// The bytes on which the tables must decide: those that begin a character beyond ASCII, and those that fail
    /// the winner's trailing context.
    pub undecided: Bytes,
    /// Whether the tables must decide at the end of the text.
    pub is_undecided_at_end: bool,
}

/// Where a start or a step leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    /// To this place in [`Outline::states`].
    Outlined(usize),
    /// To a state that is left to the tables.
    Tabled(LexState),
}

impl Lexer {
    /// The part of the automaton to compile.
    pub fn outline(&self) -> Outline {
        let rows = self.rows(&self.alive());
        let order = self.forward_order(&self.nearest_states());
        let next = |from: Option<usize>, target: StateId| {
            let place = order.iter().position(|&state| state == target).filter(|&place| Some(place) > from);
            place.map_or(Next::Tabled(LexState(self.offset(target))), Next::Outlined)
        };
        let state = |(place, &state)| self.outline_state(&rows, state, |target| next(Some(place), target));
        Outline {
            starts: self.starts.iter().map(|starts| starts.map(|start| next(None, start))).collect(),
            states: order.iter().enumerate().map(state).collect(),
            has_layout: self.layout.is_some(),
        }
    }

    fn outline_state(&self, rows: &Rows, id: StateId, next: impl Fn(StateId) -> Next) -> OutlinedState {
        let row = &rows.cells[id * self.width()..][..self.width()];
        // At a start, the tables look out for a byte-order mark.
        let wide_stays = self.wide_stays(id) && !self.starts.as_flattened().contains(&id);
        let decodes = row[LexState::WIDE] == LexState::DECODE.0;
        let context =
            self.dfa.states[id].matches.all.first().and_then(|&winner| self.dfa.context(id, winner));
        let (mut targets, mut undecided) = (BTreeMap::<StateId, Bytes>::new(), Bytes::new());
        for (byte, &column) in (0..=u8::MAX).zip(&rows.columns) {
            let (target, is_undecided) = match byte {
                ..0x80 => {
                    let class = usize::from(column) - LexState::ASCII;
                    let target = row[usize::from(column)] as usize / self.width();
                    (target, context.as_ref().is_some_and(|allowed| !allowed.contains(class + 1)))
                }
                _ => (if wide_stays { id } else { DEAD }, decodes || context.is_some()),
            };
            let ranges = match target {
                DEAD if is_undecided => &mut undecided,
                DEAD => continue,
                _ => targets.entry(target).or_default(),
            };
            let first = ranges.pop_if(|range| range.end() + 1 == byte).map_or(byte, |range| *range.start());
            ranges.push(first..=byte);
        }
        OutlinedState {
            id: LexState(self.offset(id)),
            verdict: Verdict(row[LexState::VERDICT] & !Verdict::CONTEXT),
            stays: targets.remove(&id).unwrap_or_default(),
            steps: targets.into_iter().map(|(target, bytes)| (bytes, next(target))).collect(),
            undecided,
            is_undecided_at_end: context.is_some_and(|allowed| !allowed.contains(0)),
        }
    }

    fn ascii_targets(&self, state: StateId) -> impl Iterator<Item = StateId> {
        self.split_steps(&self.dfa.states[state]).0.iter().map(|&(_, target)| target)
    }

    /// The states that most tokens are likely to pass, breadth first. A start that half as many places use counts as
    /// two steps further away.
    fn nearest_states(&self) -> Vec<StateId> {
        let mut starts: Vec<(StateId, usize)> = Vec::new();
        for (pair, &uses) in self.starts.iter().zip(&self.uses) {
            for &start in pair {
                match starts.iter_mut().find(|(known, _)| *known == start) {
                    Some((_, total)) => *total += uses,
                    None => starts.push((start, uses)),
                }
            }
        }
        starts.order(|one, other| other.1.cmp(&one.1));
        starts.truncate(MOST_STARTS);
        let distance = |uses: usize| 2 * ((starts[0].1 + 1) / (uses + 1)).ilog2();

        let mut found: Vec<StateId> = starts.iter().map(|&(start, _)| start).collect();
        let mut frontier = Vec::new();
        for steps in 0..=distance(0) + MOST_STATES as u32 {
            frontier.extend(starts.iter().filter(|it| distance(it.1) == steps).map(|it| it.0));
            let known = found.len();
            for target in frontier.iter().flat_map(|&state| self.ascii_targets(state)) {
                if found.len() < MOST_STATES && !found.contains(&target) {
                    found.push(target);
                }
            }
            frontier = found[known..].to_vec();
        }
        found
    }

    /// Reverse post-order, in which only a step that closes a cycle leads backwards.
    fn forward_order(&self, states: &[StateId]) -> Vec<StateId> {
        let mut unseen = vec![false; self.dfa.states.len()];
        states.iter().for_each(|&state| unseen[state] = true);
        let mut order = Vec::new();
        states.iter().for_each(|&state| self.visit(state, &mut unseen, &mut order));
        order.reverse();
        order
    }

    /// Recurses no deeper than [`MOST_STATES`].
    fn visit(&self, state: StateId, unseen: &mut [bool], order: &mut Vec<StateId>) {
        if std::mem::take(&mut unseen[state]) {
            self.ascii_targets(state).for_each(|target| self.visit(target, unseen, order));
            order.push(state);
        }
    }
}
