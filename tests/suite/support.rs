//! Short ways to state what a parse gave.

use std::{fmt::Debug, ops::Range, thread};

use earley::{Error, ErrorKind};

/// The `Debug` form of the value.
#[track_caller]
pub fn tree<T: Debug>(result: Result<T, Error>) -> String {
    format!("{:?}", result.unwrap())
}

/// The kind and the span of the error.
#[track_caller]
pub fn fault<T>(result: Result<T, Error>) -> (ErrorKind, Range<usize>) {
    let error = result.err().expect("the input should be refused");
    (error.kind(), error.span().range())
}

/// Runs `test` on the stack that the default limit on depth is chosen for.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}
