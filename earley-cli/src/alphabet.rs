//! Cuts overlapping sets of character codes into atoms: the largest sets that each lie wholly inside or
//! wholly outside every one of them. An input character is then exactly one token, however many classes
//! hold it.

use std::ops::Range;

use earley_grammar::cfg::Matcher;
use regex_syntax::hir::{Class, ClassUnicode, HirKind};
use rustc_hash::FxHashMap;

use crate::{spec, text::Report};

/// Bounds the work of cutting, and the rules that are made of its result.
const MAX_OVERLAPS: usize = 2_000_000;

/// Ranges that do not overlap.
pub(crate) type Codes = Vec<Range<u32>>;

#[derive(Debug)]
pub(crate) struct Alphabet {
    /// Every start and end of a range, in order.
    bounds: Vec<u32>,
    /// The atom from each bound to the next, unless no set holds those codes.
    atom_after: Vec<Option<usize>>,
    pub(crate) atom_count: usize,
    /// The atoms of each set, in order.
    pub(crate) members: Vec<Vec<usize>>,
}

impl Alphabet {
    pub(crate) fn cut(sets: &[Codes]) -> Result<Alphabet, Report> {
        let mut bounds: Vec<_> = sets.iter().flatten().flat_map(|range| [range.start, range.end]).collect();
        bounds.sort_unstable();
        bounds.dedup();
        let place = |code| bounds.partition_point(|&bound| bound < code);
        let stretches: Vec<Vec<_>> = sets
            .iter()
            .map(|set| set.iter().map(|range| place(range.start)..place(range.end)).collect())
            .collect();
        if stretches.iter().flatten().map(Range::len).sum::<usize>() > MAX_OVERLAPS {
            return Err(Report::error("the grammar has too many character classes that overlap"));
        }
        let (atom_after, atom_count) = refine(bounds.len(), &stretches);
        let atoms_of = |set: Vec<Range<usize>>| {
            let mut atoms: Vec<_> =
                set.into_iter().flatten().filter_map(|stretch| atom_after[stretch]).collect();
            atoms.sort_unstable();
            atoms.dedup();
            atoms
        };
        let members = stretches.into_iter().map(atoms_of).collect();
        Ok(Alphabet { bounds, atom_after, atom_count, members })
    }

    pub(crate) fn atom_of(&self, code: u32) -> Option<usize> {
        self.atom_after[self.bounds.partition_point(|&bound| bound <= code).checked_sub(1)?]
    }

    /// The codes of each atom.
    pub(crate) fn atoms(&self) -> Vec<Codes> {
        let mut atoms = vec![Codes::new(); self.atom_count];
        for (pair, atom) in self.bounds.windows(2).zip(&self.atom_after) {
            if let Some(atom) = atom {
                atoms[*atom].push(pair[0]..pair[1]);
            }
        }
        atoms
    }
}

/// Numbers the stretches so that two are alike exactly when the same sets hold them, and counts the numbers.
fn refine(stretch_count: usize, sets: &[Vec<Range<usize>>]) -> (Vec<Option<usize>>, usize) {
    let mut blocks = vec![None; stretch_count];
    let mut fresh = 0;
    for set in sets {
        let mut moved = FxHashMap::default();
        for stretch in set.iter().cloned().flatten() {
            let next = fresh + moved.len();
            blocks[stretch] = Some(*moved.entry(blocks[stretch]).or_insert(next));
        }
        fresh += moved.len();
    }
    let mut numbers = FxHashMap::default();
    for block in blocks.iter_mut().flatten() {
        let next = numbers.len();
        *block = *numbers.entry(*block).or_insert(next);
    }
    (blocks, numbers.len())
}

/// What each character of a literal or a class can be.
pub(crate) fn spelling(matcher: &Matcher) -> Vec<Codes> {
    let letters = |text: &str, ignore_case| {
        text.chars().map(|c| codes(&spec::Class::letter(c, ignore_case).into())).collect()
    };
    match matcher {
        Matcher::Literal { text, ignore_case } => letters(text, *ignore_case),
        Matcher::Pattern(pattern) => match pattern.regex.kind() {
            HirKind::Literal(only) => letters(&String::from_utf8_lossy(&only.0), false),
            HirKind::Class(Class::Unicode(class)) => vec![codes(class)],
            _ => vec![Codes::new()],
        },
        Matcher::Given | Matcher::Layout => vec![Codes::new()],
    }
}

fn codes(class: &ClassUnicode) -> Codes {
    class.iter().map(|range| u32::from(range.start())..u32::from(range.end()) + 1).collect()
}
