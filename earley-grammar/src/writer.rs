//! Writes the sections that `earley_runtime::tables::Sections` reads, with a method of the same name.

use earley_runtime::sorting::Sorting;
use rustc_hash::FxHashMap;

use crate::bits::BitSet;

/// The byte string so far.
#[derive(Debug, Default)]
pub struct Writer(Vec<u8>);

impl Writer {
    /// A section of raw bytes.
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(&narrow(bytes.len()).to_le_bytes());
        self.0.extend_from_slice(bytes);
        self.0.resize(self.0.len().next_multiple_of(4), 0);
    }

    /// One number.
    pub fn number(&mut self, number: usize) {
        self.words(&[narrow(number)]);
    }

    /// A column of `u32`.
    pub fn words(&mut self, words: &[u32]) {
        self.bytes(words.iter().map(|word| word.to_le_bytes()).collect::<Vec<_>>().as_flattened());
    }

    /// A column of records.
    pub fn records<const N: usize>(&mut self, records: &[[u32; N]]) {
        self.words(records.as_flattened());
    }

    /// A list of records for each index.
    pub fn lists<const N: usize>(&mut self, lists: &[Vec<[u32; N]>]) {
        self.bounds(lists.iter().map(Vec::len));
        self.records(&lists.concat());
    }

    /// A matrix of bits. No row is longer than `columns`.
    pub fn bit_rows<'a>(&mut self, columns: usize, rows: impl IntoIterator<Item = &'a BitSet>) {
        let width = columns.div_ceil(64);
        let mut bytes = Vec::new();
        for row in rows {
            let end = bytes.len() + width * 8;
            for word in row.words() {
                bytes.extend_from_slice(&word.to_le_bytes());
            }
            bytes.resize(end, 0);
        }
        self.number(width);
        self.bytes(&bytes);
    }

    /// A string for each index.
    pub fn strings(&mut self, strings: &[&str]) {
        self.bounds(strings.iter().map(|string| string.len()));
        self.bytes(strings.concat().as_bytes());
    }

    /// The whole byte string.
    pub fn finish(self) -> Vec<u8> {
        self.0
    }

    fn bounds(&mut self, lengths: impl Iterator<Item = usize>) {
        let mut bounds = vec![0];
        for length in lengths {
            bounds.push(bounds[bounds.len() - 1] + narrow(length));
        }
        self.words(&bounds);
    }
}

/// A count or an index as the tables store it.
pub fn narrow(number: usize) -> u32 {
    u32::try_from(number).expect("the limits on a grammar's size keep its tables within 32 bits")
}

/// The distinct rows of a bit matrix, numbered as they come.
#[derive(Default)]
pub(super) struct DistinctRows(FxHashMap<BitSet, u32>);

impl DistinctRows {
    pub(super) fn number(&mut self, row: BitSet) -> u32 {
        let new = narrow(self.0.len());
        *self.0.entry(row).or_insert(new)
    }

    pub(super) fn in_order(&self) -> impl Iterator<Item = &BitSet> {
        let mut rows: Vec<_> = self.0.iter().collect();
        rows.order_by(|(_, number)| **number);
        rows.into_iter().map(|(row, _)| row)
    }
}
