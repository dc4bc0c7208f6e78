//! The set of terminals that the grammar can take at one place.

use alloc::vec::Vec;

use crate::tables::{BitRow, Skipped, Symbol};

/// A set of terminals, as bits.
///
/// In a grammar with tests, what can come next depends on what is skipped before it. The members are then the
/// terminals that can come after any skipped text, and [`contains_after`](TerminalSet::contains_after) is exact.
#[derive(Clone, Debug, Default)]
pub struct TerminalSet {
    words: Vec<u64>,
    /// By terminal and by what is skipped before it. Empty if that makes no difference.
    standings: Vec<[Standing; 3]>,
}

/// What the grammar makes of a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    Absent,
    Taken,
    /// It competes for the text, but it is an error if it wins.
    Forbidden,
}

impl TerminalSet {
    pub const fn new() -> TerminalSet {
        TerminalSet { words: Vec::new(), standings: Vec::new() }
    }

    /// Empties the set, and makes room for the symbols below `terminals`.
    pub fn reset(&mut self, terminals: usize) {
        self.words.clear();
        self.standings.clear();
        self.words.resize(terminals.div_ceil(64), 0);
    }

    /// Adds a terminal that there is room for.
    pub fn insert(&mut self, terminal: Symbol) {
        self.words[terminal.index() / 64] |= 1 << (terminal.index() % 64);
    }

    pub fn remove(&mut self, terminal: Symbol) {
        self.words[terminal.index() / 64] &= !(1 << (terminal.index() % 64));
    }

    pub fn insert_all(&mut self, row: BitRow<'_>) {
        row.or_into(&mut self.words);
    }

    pub fn keep_only(&mut self, others: &TerminalSet) {
        self.words.iter_mut().zip(&others.words).for_each(|(word, other)| *word &= other);
    }

    /// Whether `terminal` is in the set.
    #[inline]
    pub fn contains(&self, terminal: Symbol) -> bool {
        self.words.get(terminal.index() / 64).is_some_and(|word| word >> (terminal.index() % 64) & 1 != 0)
    }

    /// Adds a terminal for one kind of skipped text. A set is filled either by this or by `insert`.
    pub fn insert_after(&mut self, terminal: Symbol, skipped: Skipped) {
        self.insert(terminal);
        self.set_standing(terminal, skipped, Standing::Taken);
    }

    /// Makes a terminal compete for the text, though the grammar refuses it: a literal under `!`.
    pub fn forbid(&mut self, terminal: Symbol, skipped: Skipped) {
        self.set_standing(terminal, skipped, Standing::Forbidden);
    }

    /// Forbids a terminal after any skipped text.
    pub fn refuse(&mut self, terminal: Symbol) {
        if self.standings.is_empty() {
            self.standings.resize(self.words.len() * 64, [Standing::Taken; 3]);
        }
        self.standings[terminal.index()] = [Standing::Forbidden; 3];
    }

    fn set_standing(&mut self, terminal: Symbol, skipped: Skipped, standing: Standing) {
        self.standings.resize(self.words.len() * 64, [Standing::Absent; 3]);
        self.standings[terminal.index()][skipped as usize] = standing;
    }

    /// Whether the grammar takes `terminal` after such skipped text.
    #[inline]
    pub fn contains_after(&self, terminal: Symbol, skipped: Skipped) -> bool {
        self.contains(terminal)
            && self.standings.get(terminal.index()).is_none_or(|it| it[skipped as usize] == Standing::Taken)
    }

    /// Whether `terminal` competes after such skipped text only to be refused.
    #[inline]
    pub fn forbids(&self, terminal: Symbol, skipped: Skipped) -> bool {
        self.standings.get(terminal.index()).is_some_and(|it| it[skipped as usize] == Standing::Forbidden)
    }

    /// The members, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = Symbol> {
        self.words.iter().enumerate().flat_map(|(place, &word)| {
            core::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
                .take_while(|&rest| rest != 0)
                .map(move |rest| Symbol::from_index(place * 64 + rest.trailing_zeros() as usize))
        })
    }
}
