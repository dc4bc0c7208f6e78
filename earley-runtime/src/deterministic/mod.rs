//! The deterministic mode: Earley's sets, numbered in advance, and run like the states of an LR parser.
//!
//! [`parser`] is the loop. It shifts and reduces on a [`stack`], and builds each value at once. Two things make
//! it stop and ask the [`resolver`], which tries moves on a [`simulation`] of the stack that builds nothing:
//!
//! - The lexer must know exactly which tokens the stack can take.
//! - There is a conflict. All its moves are followed through the next tokens, until only one is left.
//!
//! If several stay, the text is probably ambiguous there. Then comes the [`handover`] to the general loop, which
//! reads that piece into a forest, builds its value and hands back.

mod decisions;
pub mod handover;
mod lexing;
mod memo;
pub mod parser;
pub mod resolver;
mod simulation;
pub mod stack;
