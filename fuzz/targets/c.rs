//! The `c` example, which forks, merges and has a state.

#![no_main]

#[allow(dead_code, reason = "the example also lists functions")]
#[path = "../../examples/c/syntax/mod.rs"]
mod syntax;

use syntax::{Scopes, ast::TranslationUnit};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = &*String::from_utf8_lossy(bytes);
    let mut parser = TranslationUnit::parser();
    earley_fuzz::assert_consistent(
        text,
        parser.recognize(text),
        parser.parse(text, &mut Scopes::default()),
        parser.recover(text, &mut Scopes::default()),
    );
});
