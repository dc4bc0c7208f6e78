//! A hash table for a crate without `std`. Nothing is ever removed, and keys are a few small numbers.
//!
//! It is here for the sake of users' builds. With four types of key, `hashbrown` ran no faster, and added 1.8 s of CPU
//! time to a cold release build. Three types of `BTreeMap` added 25 kB to a program, where this adds 7 for four.

use alloc::{vec, vec::Vec};
use core::hash::{Hash, Hasher};

use crate::tables::ABSENT;

pub struct Map<K, V> {
    entries: Vec<(K, V)>,
    index: Index,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { entries: Vec::new(), index: Index::new() }
    }
}

impl<K: Copy + Eq + Hash, V: Copy> Map<K, V> {
    pub fn new() -> Self {
        Map::default()
    }

    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        let place = self.index.find(hash(&key), |place| self.entries[place as usize].0 == key)?;
        Some(self.entries[place as usize].1)
    }

    /// Says whether the key is new. If not, it keeps its value.
    pub fn insert(&mut self, key: K, value: V) -> bool {
        let is_new = self.get(key).is_none();
        if is_new {
            self.entries.push((key, value));
            self.index.add(hash(&key));
        }
        is_new
    }

    /// The key's value, which `make` gives if the key is new.
    pub fn get_or_make(&mut self, key: K, make: impl FnOnce() -> V) -> V {
        self.get(key).unwrap_or_else(|| {
            let value = make();
            self.insert(key, value);
            value
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.entries) + self.index.bytes()
    }
}

/// Finds a number by a hash, with linear probing. It is at most half full.
pub struct Index {
    slots: Vec<Slot>,
    count: u32,
}

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    number: u32,
}

const VACANT: Slot = Slot { hash: 0, number: ABSENT };

impl Index {
    pub fn new() -> Index {
        Index { slots: vec![VACANT; 16], count: 0 }
    }

    #[inline]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let mut place = hash as usize;
        loop {
            let slot = self.slots[place & (self.slots.len() - 1)];
            if slot.number == ABSENT {
                return None;
            } else if slot.hash == hash && is_wanted(slot.number) {
                return Some(slot.number);
            }
            place = place.wrapping_add(1);
        }
    }

    /// Files the next number under `hash`.
    pub fn add(&mut self, hash: u32) -> u32 {
        if self.count as usize >= self.slots.len() / 2 {
            let larger = vec![VACANT; 2 * self.slots.len()];
            let slots = core::mem::replace(&mut self.slots, larger);
            slots.into_iter().filter(|slot| slot.number != ABSENT).for_each(|slot| self.place(slot));
        }
        self.place(Slot { hash, number: self.count });
        self.count += 1;
        self.count - 1
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots)
    }

    fn place(&mut self, slot: Slot) {
        let mask = self.slots.len() - 1;
        let mut place = slot.hash as usize & mask;
        while self.slots[place].number != ABSENT {
            place = (place + 1) & mask;
        }
        self.slots[place] = slot;
    }
}

#[inline]
pub fn hash(key: &(impl Hash + ?Sized)) -> u32 {
    let mut mixer = Mixer(0);
    key.hash(&mut mixer);
    (mixer.finish() >> 32) as u32
}

/// Fibonacci hashing: the high half depends on every bit that was written.
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.write_u64(number.into());
    }

    #[inline]
    fn write_usize(&mut self, number: usize) {
        self.write_u64(number as u64);
    }

    #[inline]
    fn write_u64(&mut self, number: u64) {
        self.0 = (self.0.rotate_left(32) ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
