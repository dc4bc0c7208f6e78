//! Typed views of the one byte string that holds all tables.
//!
//! The string is a row of sections, each a little-endian `u32` length and that many bytes, padded to whole
//! words. One literal costs the compiler almost nothing, where a token for each number would cost seconds, and
//! cutting it into views is `const`, so nothing happens at start-up. `earley-grammar` has a writer for each view.

/// Holds the byte string so that no word lies across two cache lines.
#[derive(Debug)]
#[repr(align(4))]
pub struct Aligned<const N: usize>(pub [u8; N]);

/// Cuts sections off the front of the byte string.
#[derive(Debug)]
pub struct Sections<'t>(&'t [u8]);

impl<'t> Sections<'t> {
    /// Starts at the first section.
    pub const fn new(bytes: &'t [u8]) -> Self {
        Sections(bytes)
    }

    /// The next section, as it is.
    // Inlined at each of its hundred uses, this costs LLVM twenty seconds in every user's release build.
    #[inline(never)]
    pub const fn bytes(&mut self) -> &'t [u8] {
        let (length, rest) = self.0.split_first_chunk::<4>().expect("a section starts with its length");
        let (section, rest) = rest.split_at(u32::from_le_bytes(*length) as usize);
        self.0 = rest.split_at(section.len().next_multiple_of(4) - section.len()).1;
        section
    }

    /// The next section, as one number.
    pub const fn number(&mut self) -> usize {
        self.words().get(0) as usize
    }

    /// The next section, as 32-bit numbers.
    pub const fn words(&mut self) -> Words<'t> {
        Words(self.bytes().as_chunks().0)
    }

    /// The next section, as records of `N` numbers.
    pub const fn records<const N: usize>(&mut self) -> Records<'t, N> {
        Records(self.words().0.as_chunks().0)
    }

    /// The next two sections, as lists of records.
    pub const fn lists<const N: usize>(&mut self) -> Lists<'t, N> {
        Lists { bounds: self.words(), records: self.records() }
    }

    /// The next two sections, as rows of bits.
    pub const fn bit_rows(&mut self) -> BitRows<'t> {
        BitRows { width: self.number(), words: self.bytes().as_chunks().0 }
    }

    /// The next two sections, as strings.
    pub const fn strings(&mut self) -> Strings<'t> {
        Strings { bounds: self.words(), bytes: self.bytes() }
    }
}

/// A column of `u32`.
#[derive(Clone, Copy, Debug)]
pub struct Words<'t>(pub &'t [[u8; 4]]);

impl Words<'_> {
    /// The number at `index`.
    #[inline(always)]
    pub const fn get(self, index: usize) -> u32 {
        u32::from_le_bytes(self.0[index])
    }
}

/// `N` numbers that belong together.
#[derive(Clone, Copy, Debug)]
pub struct Record<'t, const N: usize>(&'t [[u8; 4]; N]);

impl<const N: usize> Record<'_, N> {
    /// One of the numbers.
    #[inline(always)]
    pub const fn field(self, index: usize) -> u32 {
        u32::from_le_bytes(self.0[index])
    }
}

/// A column of records.
#[derive(Clone, Copy, Debug)]
pub struct Records<'t, const N: usize>(&'t [[[u8; 4]; N]]);

impl<'t, const N: usize> Records<'t, N> {
    /// The record at `index`.
    #[inline(always)]
    pub const fn get(self, index: usize) -> Record<'t, N> {
        Record(&self.0[index])
    }

    /// How many records there are.
    #[inline(always)]
    pub const fn count(self) -> usize {
        self.0.len()
    }

    /// The records in order.
    #[inline(always)]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Record<'t, N>> + ExactSizeIterator + Clone {
        self.0.iter().map(Record)
    }
}

/// A list of records for each index.
#[derive(Clone, Copy, Debug)]
pub struct Lists<'t, const N: usize> {
    bounds: Words<'t>,
    records: Records<'t, N>,
}

impl<'t, const N: usize> Lists<'t, N> {
    /// The list at `index`.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Records<'t, N> {
        Records(&self.records.0[self.bounds.get(index) as usize..self.bounds.get(index + 1) as usize])
    }
}

/// A matrix of bits.
#[derive(Clone, Copy, Debug)]
pub struct BitRows<'t> {
    width: usize,
    words: &'t [[u8; 8]],
}

impl<'t> BitRows<'t> {
    /// The number of 64-bit words in a row.
    #[inline(always)]
    pub const fn width(&self) -> usize {
        self.width
    }

    /// The row at `index`.
    #[inline(always)]
    pub fn row(&self, index: usize) -> BitRow<'t> {
        BitRow(&self.words[index * self.width..(index + 1) * self.width])
    }

    /// One bit.
    #[inline(always)]
    pub const fn has(&self, row: usize, column: usize) -> bool {
        self.words[row * self.width + column / 64][column / 8 % 8] >> (column % 8) & 1 != 0
    }
}

/// One row of a [`BitRows`].
#[derive(Clone, Copy, Debug)]
pub struct BitRow<'t>(&'t [[u8; 8]]);

impl BitRow<'_> {
    /// One bit.
    #[inline(always)]
    pub const fn has(self, column: usize) -> bool {
        self.0[column / 64][column / 8 % 8] >> (column % 8) & 1 != 0
    }

    /// Sixty-four of its bits.
    #[inline(always)]
    pub const fn word(self, index: usize) -> u64 {
        u64::from_le_bytes(self.0[index])
    }

    /// Sets in `words` every bit that is set here.
    #[inline(always)]
    pub fn or_into(self, words: &mut [u64]) {
        for (into, word) in words.iter_mut().zip(self.0) {
            *into |= u64::from_le_bytes(*word);
        }
    }
}

/// A string for each index.
#[derive(Clone, Copy, Debug)]
pub struct Strings<'t> {
    bounds: Words<'t>,
    bytes: &'t [u8],
}

impl<'t> Strings<'t> {
    /// The string at `index`.
    pub fn get(&self, index: usize) -> &'t str {
        let bytes = &self.bytes[self.bounds.get(index) as usize..self.bounds.get(index + 1) as usize];
        core::str::from_utf8(bytes).expect("the tables hold whole strings")
    }
}
