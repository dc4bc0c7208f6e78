//! Sets of small numbers: nullable symbols, FIRST and FOLLOW sets, predicted nonterminals, lookaheads.

use std::{
    cmp::Ordering,
    fmt,
    hash::{Hash, Hasher},
    ops::Index,
};

use bitvec::vec::BitVec;

const WORD: usize = usize::BITS as usize;

/// A set of indices, one bit each. It grows as needed, and sets with the same members are equal whatever
/// their capacities.
///
/// The macro runs unoptimised in its user's debug build, where each of `bitvec`'s operations on a bit is
/// dozens of calls. So the vector always holds whole words, and the methods loop over those.
#[derive(Clone, Default)]
pub struct BitSet(BitVec);

impl BitSet {
    /// The empty set.
    pub fn new() -> BitSet {
        BitSet::default()
    }

    /// The empty set, with room for the numbers below `capacity`.
    pub fn with_capacity(capacity: usize) -> BitSet {
        BitSet(BitVec::from_vec(vec![0; capacity.div_ceil(WORD)]))
    }

    /// The set of all numbers below `count`.
    pub fn full(count: usize) -> BitSet {
        let mut words = vec![usize::MAX; count / WORD];
        if !count.is_multiple_of(WORD) {
            words.push((1 << (count % WORD)) - 1);
        }
        BitSet(BitVec::from_vec(words))
    }

    /// Whether `number` is a member.
    pub fn contains(&self, number: usize) -> bool {
        let words = self.0.as_raw_slice();
        number / WORD < words.len() && words[number / WORD] >> (number % WORD) & 1 != 0
    }

    /// Adds `number`.
    pub fn insert(&mut self, number: usize) {
        self.put(number);
    }

    /// Adds `number`, and says whether it was a member before.
    pub fn put(&mut self, number: usize) -> bool {
        let word = &mut self.at_least(number / WORD + 1)[number / WORD];
        let was_member = *word >> (number % WORD) & 1 != 0;
        *word |= 1 << (number % WORD);
        was_member
    }

    /// Takes `number` out, if it is a member.
    pub fn remove(&mut self, number: usize) {
        if let Some(word) = self.0.as_raw_mut_slice().get_mut(number / WORD) {
            *word &= !(1 << (number % WORD));
        }
    }

    /// Takes every member out.
    pub fn clear(&mut self) {
        self.0.as_raw_mut_slice().fill(0);
    }

    /// Adds the members of `other`.
    pub fn union_with(&mut self, other: &BitSet) {
        self.absorb(other);
    }

    /// Adds the members of `other`, and says whether any was new.
    pub fn absorb(&mut self, other: &BitSet) -> bool {
        let theirs = other.0.as_raw_slice();
        let ours = self.at_least(theirs.len());
        let (mut at, mut new) = (0, 0);
        while at < theirs.len() {
            new |= theirs[at] & !ours[at];
            ours[at] |= theirs[at];
            at += 1;
        }
        new != 0
    }

    /// Keeps the members that `other` has too.
    pub fn intersect_with(&mut self, other: &BitSet) {
        let (ours, theirs) = (self.0.as_raw_mut_slice(), other.0.as_raw_slice());
        let mut at = 0;
        while at < ours.len() {
            ours[at] &= if at < theirs.len() { theirs[at] } else { 0 };
            at += 1;
        }
    }

    /// Keeps the members that `other` lacks.
    pub fn difference_with(&mut self, other: &BitSet) {
        let (ours, theirs) = (self.0.as_raw_mut_slice(), other.0.as_raw_slice());
        let mut at = 0;
        while at < ours.len() && at < theirs.len() {
            ours[at] &= !theirs[at];
            at += 1;
        }
    }

    /// The members of both sets.
    pub fn intersection(&self, other: &BitSet) -> BitSet {
        let mut both = self.clone();
        both.intersect_with(other);
        both
    }

    /// Whether the sets share no member.
    pub fn is_disjoint(&self, other: &BitSet) -> bool {
        let (ours, theirs) = (self.0.as_raw_slice(), other.0.as_raw_slice());
        let shared = ours.len().min(theirs.len());
        let mut at = 0;
        while at < shared && ours[at] & theirs[at] == 0 {
            at += 1;
        }
        at == shared
    }

    /// Whether `other` has every member of this set.
    pub fn is_subset(&self, other: &BitSet) -> bool {
        let (ours, theirs) = (self.words(), other.0.as_raw_slice());
        let mut at = 0;
        while at < ours.len() && at < theirs.len() && ours[at] & !theirs[at] == 0 {
            at += 1;
        }
        at == ours.len()
    }

    /// Whether the set is empty.
    pub fn is_clear(&self) -> bool {
        self.words().is_empty()
    }

    /// How many members there are.
    pub fn count_ones(&self) -> usize {
        self.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members, in ascending order.
    pub fn ones(&self) -> Ones<'_> {
        Ones { words: self.0.as_raw_slice(), next_word: 0, pending: 0 }
    }

    /// The raw words, up to the last that holds a member. A word's lowest bit is its lowest number.
    pub fn words(&self) -> &[usize] {
        let mut words = self.0.as_raw_slice();
        while let [rest @ .., 0] = words {
            words = rest;
        }
        words
    }

    /// The raw words, after growing to `count` of them if there were fewer.
    fn at_least(&mut self, count: usize) -> &mut [usize] {
        if self.0.len() < count * WORD {
            let mut words = std::mem::take(&mut self.0).into_vec();
            words.resize(count, 0);
            self.0 = BitVec::from_vec(words);
        }
        self.0.as_raw_mut_slice()
    }
}

/// The iterator of [`BitSet::ones`].
#[derive(Clone, Debug)]
pub struct Ones<'a> {
    words: &'a [usize],
    next_word: usize,
    /// The bits of the word before `next_word` that have not been given yet.
    pending: usize,
}

impl Iterator for Ones<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.pending == 0 {
            if self.next_word == self.words.len() {
                return None;
            }
            self.pending = self.words[self.next_word];
            self.next_word += 1;
        }
        let bit = self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        Some((self.next_word - 1) * WORD + bit)
    }
}

impl Index<usize> for BitSet {
    type Output = bool;

    fn index(&self, number: usize) -> &bool {
        if self.contains(number) { &true } else { &false }
    }
}

impl Extend<usize> for BitSet {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, numbers: I) {
        numbers.into_iter().for_each(|number| self.insert(number));
    }
}

impl FromIterator<usize> for BitSet {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> BitSet {
        let mut set = BitSet::new();
        set.extend(numbers);
        set
    }
}

impl PartialEq for BitSet {
    fn eq(&self, other: &BitSet) -> bool {
        self.words() == other.words()
    }
}

impl Eq for BitSet {}

impl PartialOrd for BitSet {
    fn partial_cmp(&self, other: &BitSet) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for BitSet {
    fn cmp(&self, other: &BitSet) -> Ordering {
        self.words().cmp(other.words())
    }
}

impl Hash for BitSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.words().hash(state);
    }
}

impl fmt::Debug for BitSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.ones()).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::BitSet;

    #[test]
    fn sets_of_any_capacities_behave_as_ordered_sets() {
        let samples: [&[usize]; 6] = [&[], &[0], &[63, 64], &[0, 63, 200], &[64], &[1, 2, 500]];
        for (a, b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
            let (plain_a, plain_b): (BTreeSet<usize>, BTreeSet<usize>) =
                (a.iter().copied().collect(), b.iter().copied().collect());
            let a: BitSet = a.iter().copied().collect();
            let mut b = BitSet::with_capacity(300);
            b.extend(plain_b.iter().copied());
            let after = |change: fn(&mut BitSet, &BitSet)| {
                let mut set = a.clone();
                change(&mut set, &b);
                set.ones().collect::<BTreeSet<_>>()
            };
            assert_eq!(after(BitSet::union_with), &plain_a | &plain_b);
            assert_eq!(after(BitSet::intersect_with), &plain_a & &plain_b);
            assert_eq!(after(BitSet::difference_with), &plain_a - &plain_b);
            assert_eq!(a.clone().absorb(&b), !plain_b.is_subset(&plain_a));
            assert_eq!(a.is_disjoint(&b), plain_a.is_disjoint(&plain_b));
            assert_eq!(a.is_subset(&b), plain_a.is_subset(&plain_b));
            assert_eq!((a == b, b.count_ones()), (plain_a == plain_b, plain_b.len()));
        }
        assert!([0, 5, 64, 70].into_iter().all(|count| BitSet::full(count).ones().eq(0..count)));
    }
}
