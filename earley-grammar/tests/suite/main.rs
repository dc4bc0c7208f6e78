//! Tests on tables that are built at run time.
//!
//! Those on random grammars are seeded. For many more than the usual hundred:
//! `EARLEY_SCALE=20 cargo test --profile thorough -p earley-grammar --test suite`.

mod advice;
mod ambiguity;
mod chart;
mod conflicts;
mod counts;
mod flags;
mod hard_grammars;
mod lexing;
mod lookaheads;
mod manual;
mod mistakes;
mod planted;
mod precedence;
mod prefixes;
mod random_grammars;
mod recovery;
mod reference;
mod shadowed;
mod support;
mod syntax;
mod weights;
mod work;
