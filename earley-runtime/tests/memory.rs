//! `max_memory` holds for the heap as the allocator sees it, and a parser gives back what a large input took.
//!
//! This is one test in a program of its own, since the allocator counts for all threads.

use std::alloc::System;

use cap::Cap;
use earley::{Error, ErrorKind};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

const LIMIT: usize = 4_000_000;
const MOST_KEPT: usize = 2_000_000;

earley::grammar! {
    #[allow(earley::ambiguous)]
    mod text {
        pub rule Cubic { Cubic Cubic, "b" }
        pub rule Nest { "x", "(" Nest ")" }
        pub rule Late { A* "x", B* "y" }
        pub rule Right { RightA "x", RightB "y" }
        rule RightA { A, A RightA }
        rule RightB { B, B RightB }
        rule A { "b" }
        rule B { "b" }
        #[merge(|_| ())]
        pub rule Merged { Merged Merged, "b" }
    }
}

earley::grammar! {
    mod tokens {
        extern u8 { "a" = 0 }
        pub rule List { "a"* }
    }
}

/// Makes a call that needs more than the limit. The parser is still alive when the heap is measured.
#[track_caller]
fn check<P, T>(mut parser: P, call: impl FnOnce(&mut P) -> Result<T, Error>) {
    let before = HEAP.allocated();
    let error = call(&mut parser).err().expect("the input is too large");
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("max_memory"), "{error}");
    let (peak, kept) = (HEAP.max_allocated() - before, HEAP.allocated().saturating_sub(before));
    println!(
        "line {}: the peak so far is {peak} bytes, and {kept} are kept",
        std::panic::Location::caller().line()
    );
    assert!(peak < LIMIT + LIMIT / 2 && kept < MOST_KEPT);
}

#[test]
fn the_heap_stays_near_the_limit() {
    let (flat, deep) = ("b".repeat(300_000) + "y", "(".repeat(1_000_000));
    check(text::Cubic::parser().max_memory(LIMIT), |parser| parser.parse(&flat));
    check(text::Cubic::parser().max_memory(LIMIT), |parser| parser.forest(&flat));
    check(text::Cubic::parser().max_memory(LIMIT), |parser| parser.prefix_log_weight(&flat));
    check(text::Merged::parser().max_memory(LIMIT), |parser| parser.parse(&flat[..90]));
    check(text::Late::parser().max_memory(LIMIT), |parser| parser.parse(&flat));
    check(text::Right::parser().max_memory(LIMIT), |parser| parser.parse(&flat));
    check(text::Nest::parser().max_memory(LIMIT), |parser| parser.parse(&deep));
    check(text::Nest::parser().max_memory(LIMIT), |parser| parser.parse(&deep[..200_000]));
    check(text::Nest::parser().max_memory(LIMIT), |parser| parser.forest(&deep));
    check(text::Nest::parser().max_memory(LIMIT), |parser| parser.expected(&deep[..300_000]));
    check(text::Nest::parser().max_memory(LIMIT), |parser| parser.chart(&deep));

    let endless = || (0..).map(|at| (Ok::<u8, ()>(0), at..at + 1));
    check(tokens::List::parser().max_memory(LIMIT), |parser| parser.parse(endless()));
    let errors = (0..).map(|at| (Err::<u8, ()>(()), at..at + 1));
    check(tokens::List::parser().max_memory(LIMIT), |parser| parser.fragments(errors));
    assert_eq!(tokens::List::parser().max_memory(LIMIT).parse(endless().take(50_000)), Ok(()));
}
