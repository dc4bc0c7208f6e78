//! Writes a grammar as the `grammar!` source that a person would have written, with the same sentences.
//!
//! `rules` tidies the rules, `tokens` finds tokens where the notation has none, and `write` spells the result. The
//! macro's own checks then read that source, so that it compiles with no warning.

mod names;
mod rules;
mod tokens;
mod write;

use std::path::Path;

use earley_grammar::diagnostic::Lint;
use rustc_hash::FxHashSet;

pub(crate) use self::names::module;
use crate::{
    spec::{Class, Count, Expr, Input, Kind, NameId, Spec},
    text::{Failure, Report},
};

/// A grammar of tokens, ready to be written.
struct Converted {
    spec: Spec,
    start: NameId,
    /// The tokens that are white space, or punctuation with white space around it. Trees leave them out.
    layout: FxHashSet<NameId>,
    /// The optional tokens that are taken by the first place that can have them.
    eager: FxHashSet<NameId>,
    /// What the reader of the source should know.
    remarks: Vec<String>,
}

pub(crate) fn convert(spec: &Spec, start: NameId, module: &str) -> Result<String, Failure> {
    let mut spec = spec.clone();
    let remarks = rules::tidy(&mut spec, start)?;
    let plain = Converted { spec, start, layout: FxHashSet::default(), eager: FxHashSet::default(), remarks };
    match plain.spec.input {
        Input::Characters | Input::Spaced => {
            // Patterns that are small one by one can together make the lexer too large.
            checked(tokens::derive(&plain), module)
                .or_else(|_| checked(tokens::single_characters(&plain), module))
        }
        Input::Words => checked(with_whole_words(plain), module),
        Input::Tokens { .. } => checked(plain, module),
    }
}

/// Where all tokens compete and one matches any word, no literal is cut out of a longer word.
fn with_whole_words(mut converted: Converted) -> Converted {
    let spec = &mut converted.spec;
    if !spec.definitions.iter().any(|definition| matches!(definition.kind, Kind::Extern { .. })) {
        for (name, kind, class) in [
            ("space", Kind::Skip, Class::white_space()),
            ("word", Kind::Token, Class::white_space().negated()),
        ] {
            let id = spec.add(name, kind, spec.place.part(0..0));
            spec.set_body(id, Expr::Class(class).repeated(Count::PLUS));
        }
        spec.order.rotate_right(2);
        spec.input = Input::Tokens { strict: true };
        converted
            .remarks
            .push("No rule takes a `Word`. It keeps a literal from matching a part of a longer word.".into());
    }
    converted
}

/// The source, with the macro's warnings allowed: they are faults of the original, which `earley check` shows.
/// It is `#[ordered]` unless it has no conflict, which proves it unambiguous.
fn checked(mut converted: Converted, module: &str) -> Result<String, Failure> {
    rules::write_out_counts(&mut converted.spec);
    let source = write::Source::new(&converted);
    let grammar = earley_grammar::Grammar::from_file(module, source.items(module).as_bytes(), Path::new(""));
    if let Some(error) = grammar.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        return Err(Report::error(format!(
            "`grammar!` would refuse the converted grammar: {}",
            error.message
        ))
        .into());
    }
    let mut lints: Vec<&str> =
        grammar.diagnostics.iter().filter_map(|diagnostic| diagnostic.lint).map(Lint::name).collect();
    lints.sort_unstable();
    lints.dedup();
    let conflicts = grammar.compiled.as_ref().and_then(|compiled| compiled.conflicts.as_ref());
    let may_be_ambiguous = conflicts.is_none_or(|conflicts| !conflicts.is_empty());
    Ok(source.call(module, may_be_ambiguous, &lints))
}
