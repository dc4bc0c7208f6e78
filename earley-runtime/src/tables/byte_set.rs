//! Sets of bytes, and the end of a run of such bytes.
//!
//! A branch for each byte measures faster than testing a word or a vector at once: most runs are short, and
//! the processor guesses their end and reads on, where it would have to wait for a computed one.

/// The bytes that are tested for each check of the text's length.
const STRIDE: usize = 8;

/// For each byte, a flag that is not 0 if it is in the set.
#[derive(Clone, Copy, Debug)]
pub struct ByteSet<'t>(pub &'t [u8; 256]);

impl ByteSet<'_> {
    /// One branch, however scattered the set is.
    #[inline(always)]
    pub const fn has(self, byte: u8) -> bool {
        self.0[byte as usize] != 0
    }

    /// The first offset from `at` on that has no byte of the set.
    #[inline(always)]
    pub fn pass(self, bytes: &[u8], mut at: usize) -> usize {
        while at + STRIDE <= bytes.len() {
            let (chunk, mut offset) = (&bytes[at..at + STRIDE], 0);
            while offset < STRIDE {
                if !self.has(chunk[offset]) {
                    return at + offset;
                }
                offset += 1;
            }
            at += STRIDE;
        }
        while at < bytes.len() && self.has(bytes[at]) {
            at += 1;
        }
        at
    }
}
