//! The `json` example, which stays in the deterministic mode.

#![no_main]

#[path = "../../examples/json/grammar.rs"]
mod grammar;
#[allow(dead_code, reason = "the example also prints")]
#[path = "../../examples/json/strings.rs"]
mod strings;

use grammar::json::Value;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = &*String::from_utf8_lossy(bytes);
    let mut parser = Value::parser();
    earley_fuzz::assert_consistent(text, parser.recognize(text), parser.parse(text), parser.recover(text));
});
