//! Grammars in every format, through their readers, checks and tables.
//!
//! The first byte picks the format. A line `%%%` ends the grammar, and what follows is a text to try it on.

#![no_main]

use earley_cli::{Failure, Format, Grammar, Source};
use earley_fuzz::assert_printable;
use earley_runtime::limits::Limits;

/// In the order of the digits `0` to `9`. With no format, the workbench tells it from the content.
const FORMATS: [Option<Format>; 10] = [
    None,
    Some(Format::Earley),
    Some(Format::Jerly),
    Some(Format::Bnf),
    Some(Format::Nearley),
    Some(Format::Nltk),
    Some(Format::Abnf),
    Some(Format::Ebnf),
    Some(Format::Yacc),
    Some(Format::Antlr),
];
const SEPARATOR: &[u8] = b"\n%%%\n";
const LIMITS: Limits = Limits { steps: 100_000, memory: 16 << 20, ..Limits::DEFAULT };

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&format, rest)) = bytes.split_first().filter(|_| !may_open_a_file(bytes)) else { return };
    let (grammar, text) = match rest.windows(SEPARATOR.len()).position(|window| window == SEPARATOR) {
        Some(end) => (&rest[..end], &rest[end + SEPARATOR.len()..]),
        None => (rest, &[][..]),
    };
    let format = FORMATS[usize::from(format.wrapping_sub(b'0')) % FORMATS.len()];
    if let Err(failure) = try_grammar(grammar, format, &String::from_utf8_lossy(text)) {
        assert_printable(&failure.to_string());
    }
    // Outside a macro, every text that has been cut into Rust's tokens is otherwise kept for good.
    proc_macro2::extra::invalidate_current_thread_spans();
});

/// A run must depend on its bytes alone, and open no file. Zeros are passed over for the sake of UTF-16.
fn may_open_a_file(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes).replace('\0', "");
    ["include", "import", "tokenVocab", "parser"].iter().any(|word| text.contains(word))
}

fn try_grammar(bytes: &[u8], format: Option<Format>, text: &str) -> Result<(), Failure> {
    let grammar = Grammar::read(Source::decode("fuzzed", bytes.to_vec(), None)?, format, None)?;
    grammar.warnings().iter().for_each(|warning| assert_printable(&warning.to_string()));
    assert!(grammar.to_diagram().contains("<svg"));

    let program = grammar.compile()?;
    let parser = program.parser().with_limits(LIMITS);
    assert_eq!(parser.accepts(text)?, parser.count(text)?.is_some());

    if format.is_some_and(|format| format != Format::Earley) {
        let source = grammar.to_rust().inspect_err(|failure| {
            let message = failure.to_string();
            assert!(!message.contains("would refuse") || message.contains("too large"), "{message}");
        })?;
        let converted = Grammar::read(Source::new("converted.rs", &source), None, None)
            .expect("the macro takes a conversion");
        // Beyond ASCII the two differ on what is blank, and yacc's tokens have other words beside their names.
        if format != Some(Format::Yacc)
            && source.is_ascii()
            && text.chars().all(|c| matches!(c, ' '..='~' | '\n'))
        {
            let verdict = converted.compile()?.parser().with_limits(LIMITS).accepts(text)?;
            assert_eq!(verdict, parser.accepts(text)?, "{source}");
        }
    }
    Ok(())
}
