//! The deterministic mode: Earley sets that hold no choice, numbered in advance as LR states are.

pub mod lane;
mod probe;
pub mod rejoin;
