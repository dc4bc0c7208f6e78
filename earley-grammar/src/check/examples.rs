//! Runs each `#[accepts]` and `#[rejects]` on the engine that the parser will use.

use std::cell::Cell;

use earley_runtime::{Error, ErrorKind, engine::Engine, lexer::Input, tables::Start};

use crate::{
    cfg::{Cfg, NonterminalId},
    diagnostic::Diagnostic,
    model::{Example, Model},
    tables::{self, Compiled},
};

/// The macro runs unoptimised, so an example gets far fewer steps than a parse does.
const STEPS: u64 = 10_000_000;

thread_local! {
    /// Whether the lexer has asked for a `then` function. Those are plain `fn`s, and can capture nothing.
    static NEEDS_USER_CODE: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn check(model: &Model, compiled: &Compiled, diagnostics: &mut Vec<Diagnostic>) {
    let mut entries = model.cfg.entries.clone();
    let starts: Vec<usize> = model.examples.iter().map(|it| place_of(it.nonterminal, &mut entries)).collect();
    let extended =
        (entries.len() > model.cfg.entries.len()).then(|| compile_with_entries(&model.cfg, entries));
    let compiled = match &extended {
        None => compiled,
        Some(Ok(extended)) => extended,
        Some(Err(error)) => {
            let message = format!("the examples cannot be checked: {error}");
            return diagnostics.push(Diagnostic::error(&model.examples[0].location, message));
        }
    };
    let then = vec![note_need as fn(&str, usize) -> Option<usize>; model.module.then_functions.len()];
    let tables = compiled.tables().with_then(&then);
    let mut engine = Engine::new();
    engine.limits.steps = STEPS;
    for (example, entry) in model.examples.iter().zip(starts) {
        diagnostics.extend(run(model, example, &mut engine, tables.start(entry)));
    }
}

fn place_of(item: NonterminalId, entries: &mut Vec<NonterminalId>) -> usize {
    entries.iter().position(|&entry| entry == item).unwrap_or_else(|| {
        entries.push(item);
        entries.len() - 1
    })
}

/// The deterministic tables take longer to build than they could save on a few examples.
fn compile_with_entries(cfg: &Cfg, entries: Vec<NonterminalId>) -> Result<Compiled, tables::CompileError> {
    tables::compile_with(
        &Cfg { entries, ..cfg.clone() },
        tables::Options { deterministic: false, ..Default::default() },
    )
}

fn note_need(_: &str, _: usize) -> Option<usize> {
    NEEDS_USER_CODE.set(true);
    None
}

fn run(model: &Model, example: &Example, engine: &mut Engine, start: Start<'_>) -> Option<Diagnostic> {
    let verdict = engine.recognize(start, Input::Text(&example.text));
    let item = &model.cfg.nonterminals[example.nonterminal.index()].name;
    let error = |message: String| Diagnostic::error(&example.location, message);
    let unchecked =
        |why: &str| error(format!("this example cannot be checked: {why}")).help("move it to a `#[test]`");
    match verdict {
        _ if NEEDS_USER_CODE.take() => {
            Some(unchecked("reading it takes a `then` function, which does not run at compile time"))
        }
        Err(limit) if limit.kind() == ErrorKind::Limit => Some(unchecked("it takes too long to parse")),
        Err(cause) if example.accepted => {
            let at_space = example.text[cause.span().start..].starts_with(char::is_whitespace);
            let help = if at_space && model.cfg.skips.is_empty() {
                "to allow spaces between tokens, add `skip r\"\\s+\";`"
            } else {
                "change the grammar or the example"
            };
            let note = explain(&example.text, &cause);
            Some(error(format!("`{item}` does not accept this text")).note(note).help(help))
        }
        Ok(()) if !example.accepted => {
            Some(error(format!("`{item}` does not reject this text")).help(
                "change the grammar or the example; conversions and actions do not run at compile time",
            ))
        }
        _ => None,
    }
}

/// The parser's error, with the line that it is on.
fn explain(text: &str, error: &Error) -> String {
    let drawn = error.render("", text);
    let source = drawn.lines().skip_while(|line| !line.trim_end().ends_with('|')).skip(1);
    [error.message()].into_iter().chain(source).collect::<Vec<_>>().join("\n")
}
