//! Lays the automaton out as `earley_runtime::tables::LexerTables` reads it.

use earley_runtime::tables::{ABSENT, LexState, Lexeme, LexemeFlags, Sort};
use rustc_hash::FxHashMap;

use super::{
    Lexer,
    dfa::{DEAD, State, StateId},
    lexemes::MARKS,
};
use crate::{
    bits::BitSet,
    writer::{Writer, narrow},
};

/// What the lexer's inner loop reads.
pub(super) struct Rows {
    /// For each byte, its cell in a row.
    pub(super) columns: Vec<u8>,
    pub(super) cells: Vec<u32>,
    /// The sets of bytes on which states loop.
    loops: Vec<u8>,
}

impl Lexer {
    /// Writes the lexer's sections.
    pub fn write(&self, writer: &mut Writer) {
        let alphabet = &self.dfa.alphabet;
        let alive = self.alive();
        let Rows { columns, cells, loops } = self.rows(&alive);
        writer.bytes(&columns);
        writer.words(&cells);
        writer.bytes(&loops);
        writer.records(
            &self.starts.iter().map(|starts| starts.map(|state| self.offset(state))).collect::<Vec<_>>(),
        );
        let pairs = |list: &Vec<[Lexeme; 2]>| list.iter().map(|pair| pair.map(|it| it.0)).collect();
        writer.lists(&self.sole_readings.iter().map(pairs).collect::<Vec<_>>());

        let wide_runs = alphabet.runs.iter().filter(|(first, _)| !first.is_ascii());
        writer.records(&wide_runs.map(|&(first, class)| [first.into(), narrow(class)]).collect::<Vec<_>>());
        writer.lists(&self.dfa.states.iter().map(|state| self.wide_steps(state)).collect::<Vec<_>>());
        let (matches, contexts) = self.matches();
        writer.lists(&matches);
        write_lexeme_lists(writer, alive.iter());
        writer.bit_rows(alphabet.samples.len() + 1, &contexts);
        writer.words(&self.marks());
        self.write_lexemes(writer);
        self.write_layout(writer);
    }

    /// For each state, its matches with their trailing contexts; and the distinct contexts.
    fn matches(&self) -> (Vec<Vec<[u32; 2]>>, Vec<BitSet>) {
        let mut contexts = Vec::new();
        let mut record = |state, lexeme: Lexeme| {
            let Some(context) = self.dfa.context(state, lexeme) else { return [lexeme.0, ABSENT] };
            let place = contexts.iter().position(|known| *known == context).unwrap_or_else(|| {
                contexts.push(context);
                contexts.len() - 1
            });
            [lexeme.0, narrow(place)]
        };
        let states = self.dfa.states.iter().enumerate();
        let matches = states.map(|(id, state)| state.matches.all.iter().map(|&it| record(id, it)).collect());
        (matches.collect(), contexts)
    }

    /// The bounds of the combining marks, if a word boundary can depend on one.
    fn marks(&self) -> Vec<u32> {
        let lexemes = &self.dfa.lexemes;
        let ends_word = |lexeme: &Lexeme| lexemes[lexeme.index()].is(LexemeFlags::ENDS_WORD);
        let may_go_on =
            |state: &State| state.matches.all.iter().any(ends_word) && !self.split_steps(state).1.is_empty();
        if !self.dfa.states.iter().any(may_go_on) && !lexemes.iter().any(|it| it.is(LexemeFlags::COMPOUND)) {
            return Vec::new();
        }
        MARKS.iter().flat_map(|&(first, last)| [first.into(), u32::from(last) + 1]).collect()
    }

    fn write_layout(&self, writer: &mut Writer) {
        let Some((layout, line_mode)) = &self.layout else {
            writer.words(&[]);
            return writer.bytes(&[]);
        };
        let terminals =
            [layout.newline].into_iter().chain(layout.indentation.into_iter().flat_map(<[_; 2]>::from));
        writer.words(&[line_mode.0].into_iter().chain(terminals.map(|it| it.symbol().0)).collect::<Vec<_>>());

        let mut skip_starts = [0; 256];
        for &(class, target) in &self.dfa.states[self.starts[0][0]].steps {
            let mut lexemes =
                self.dfa.alive(target).into_iter().chain(self.dfa.states[target].matches.all.clone());
            if lexemes.any(|lexeme| self.dfa.lexemes[lexeme.index()].sort == Sort::Skip) {
                let column =
                    if class < self.dfa.alphabet.ascii { LexState::ASCII + class } else { LexState::WIDE };
                let bytes = (0..=u8::MAX).filter(|&byte| self.column(byte) == column);
                bytes.for_each(|byte| skip_starts[usize::from(byte)] = 1);
            }
        }
        writer.bytes(&skip_starts);
    }

    /// For each state of [`Mode::ALL`](earley_runtime::tables::Mode::ALL), what more text could make match.
    pub(super) fn alive(&self) -> Vec<Vec<Lexeme>> {
        (0..self.dfa.states.len())
            .map(|state| if state < self.states_of_all { self.dfa.alive(state) } else { Vec::new() })
            .collect()
    }

    fn write_lexemes(&self, writer: &mut Writer) {
        let lexemes = &self.dfa.lexemes;
        let records =
            lexemes.iter().map(|facts| [facts.sort as u32, facts.flags, facts.then.unwrap_or(ABSENT)]);
        writer.records(&records.collect::<Vec<_>>());
        write_lexeme_lists(writer, lexemes.iter().map(|facts| &facts.soft));
        writer.strings(&lexemes.iter().map(|facts| facts.text.as_str()).collect::<Vec<_>>());
    }

    fn column(&self, byte: u8) -> usize {
        if byte.is_ascii() { LexState::ASCII + self.dfa.alphabet.class(byte.into()) } else { LexState::WIDE }
    }

    pub(super) fn width(&self) -> usize {
        LexState::ASCII + self.dfa.alphabet.ascii
    }

    pub(super) fn offset(&self, state: StateId) -> u32 {
        narrow(state * self.width())
    }

    /// For each lexeme, whether some token can go on from a match of it.
    fn literals_in_words(&self, alive: &[Vec<Lexeme>]) -> Vec<bool> {
        let mut in_words = vec![false; self.dfa.lexemes.len()];
        for (state, alive) in self.dfa.states.iter().zip(alive) {
            if alive.iter().any(|lexeme| self.dfa.lexemes[lexeme.index()].sort == Sort::Token) {
                state.matches.all.iter().for_each(|lexeme| in_words[lexeme.index()] = true);
            }
        }
        in_words
    }

    pub(super) fn rows(&self, alive: &[Vec<Lexeme>]) -> Rows {
        let columns: Vec<u8> = (0..=u8::MAX).map(|byte| self.column(byte) as u8).collect();
        let in_words = self.literals_in_words(alive);
        let mut cells = vec![LexState::DEAD.0; self.dfa.states.len() * self.width()];
        let mut loops = Vec::new();
        let mut loop_ids = FxHashMap::default();
        for (id, (state, row)) in self.dfa.states.iter().zip(cells.chunks_mut(self.width())).enumerate() {
            let (ascii, wide) = self.split_steps(state);
            for &(class, target) in ascii {
                row[LexState::ASCII + class] = self.offset(target);
            }
            if !wide.is_empty() {
                row[LexState::WIDE] = LexState::DECODE.0;
            }
            row[LexState::VERDICT] = state.history.verdict(&self.dfa.lexemes, &state.matches, &in_words).0;
            row[LexState::NUMBER] = narrow(id);
            row[LexState::LOOP] = self.loop_bytes(id, row, &columns).map_or(ABSENT, |stays| {
                *loop_ids.entry(stays).or_insert_with_key(|stays| {
                    loops.extend_from_slice(stays);
                    narrow(loops.len() / stays.len() - 1)
                })
            });
        }
        Rows { columns, cells, loops }
    }

    /// A flag for each byte that leads from `id` to itself. Bytes beyond ASCII do if all such characters do.
    fn loop_bytes(&self, id: StateId, row: &[u32], columns: &[u8]) -> Option<Vec<u8>> {
        let (state, own) = (&self.dfa.states[id], self.offset(id));
        if !state.steps.iter().any(|&(_, target)| target == id) {
            return None;
        }
        let wide_stays = self.wide_stays(id);
        let stays = |column: usize| if column == LexState::WIDE { wide_stays } else { row[column] == own };
        Some(columns.iter().map(|&column| stays(column.into()).into()).collect())
    }

    /// Whether all characters beyond ASCII lead from a state to itself.
    pub(super) fn wide_stays(&self, id: StateId) -> bool {
        matches!(self.wide_steps(&self.dfa.states[id])[..], [[_, target]] if target == self.offset(id))
    }

    pub(super) fn split_steps<'s>(&self, state: &'s State) -> (&'s [Step], &'s [Step]) {
        state.steps.split_at(state.steps.partition_point(|&(class, _)| class < self.dfa.alphabet.ascii))
    }

    /// The classes beyond ASCII in runs that lead to one state.
    fn wide_steps(&self, state: &State) -> Vec<[u32; 2]> {
        let mut runs = Vec::new();
        let mut next = self.dfa.alphabet.ascii;
        for &(class, target) in self.split_steps(state).1 {
            if class > next {
                runs.push([narrow(next), self.offset(DEAD)]);
            }
            runs.push([narrow(class), self.offset(target)]);
            next = class + 1;
        }
        if next < self.dfa.alphabet.samples.len() {
            runs.push([narrow(next), self.offset(DEAD)]);
        }
        runs.dedup_by_key(|[_, target]| *target);
        runs
    }
}

/// A class, and the state that it leads to.
type Step = (usize, StateId);

fn write_lexeme_lists<'a>(writer: &mut Writer, lists: impl Iterator<Item = &'a Vec<Lexeme>>) {
    writer.lists(&lists.map(|list| list.iter().map(|lexeme| [lexeme.0]).collect()).collect::<Vec<_>>());
}
