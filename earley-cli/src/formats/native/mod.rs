//! Our own format, read by the macro's own passes: an `.earley` file, or a `grammar!` call in a Rust file.

mod calls;
mod without_rust;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use calls::Call;
use earley_grammar::{Grammar, diagnostic::Diagnostic, location::Location, model::Origin};
use rustc_hash::FxHashMap;

use crate::{
    grammar::{Places, Written},
    text::{Failure, Place, Report, Severity, Source},
};

/// Turns the macro's locations into places, in the file itself or in those that it includes.
struct Files {
    root: Arc<Source>,
    included: FxHashMap<String, Arc<Source>>,
}

/// Of several calls in a Rust file, reads the first that has the `start`.
pub(super) fn read(source: &Arc<Source>, start: Option<&str>) -> Result<Written, Failure> {
    let calls = calls_in(source)?;
    let mut warnings = Vec::new();
    if let ([first, _, ..], None) = (&calls[..], start) {
        let warning = Report::warning(format!("of {} grammars in this file, the first is used", calls.len()));
        warnings.push(warning.at(first.whole.clone()).help("`--start module::Name` picks another"));
    }
    let grammar = read_call(source, chosen(&calls, start), Grammar::lowered_from_file);
    let mut files = Files::new(source);
    // A denied lint stops a build, but is no reason not to try the grammar.
    let errors = grammar.diagnostics.iter().filter(|found| found.is_error() && found.lint.is_none());
    let errors: Vec<_> = errors.map(|error| files.report(error)).collect();
    if !errors.is_empty() {
        return Err(errors.into());
    }
    let mut model = grammar.model;
    for (message, location) in without_rust::losses(&model) {
        warnings.push(Report::warning(message).at(files.place(location)));
    }
    let reading = without_rust::reading(&mut model);
    let mut places =
        |origins: &[Origin]| origins.iter().map(|origin| files.place(&origin.location)).collect();
    let places = Places {
        terminals: places(&model.origins.terminals),
        nonterminals: places(&model.origins.nonterminals),
    };
    Ok(Written { cfg: model.cfg, reading, places, warnings })
}

/// All that the macro would say of each grammar in the file.
pub(crate) fn diagnose(source: &Arc<Source>) -> Result<Vec<Report>, Failure> {
    let calls = calls_in(source)?;
    let mut files = Files::new(source);
    let mut reports = Vec::new();
    for nth in 0..calls.len().max(1) {
        let grammar = read_call(source, calls.get(nth), Grammar::from_file);
        reports.extend(grammar.diagnostics.iter().map(|found| files.report(found)));
    }
    Ok(reports)
}

/// The `grammar!` call that has the `start`, or one around a file of items, as a `module` of this name.
pub(crate) fn as_call(source: &Arc<Source>, start: &str, module: &str) -> Result<String, Failure> {
    if let Some(call) = chosen(&calls_in(source)?, Some(start)) {
        return Ok(format!("earley::{}\n", call.whole.text()));
    }
    // Indenting would change the strings that run over several lines.
    let text = source.text.trim_end();
    Ok(match read_call(source, None, Grammar::lowered_from_file).model.module.name {
        Some(_) => format!("earley::grammar! {{\n{text}\n}}\n"),
        None => format!("earley::grammar! {{ pub mod {module} {{\n{text}\n}} }}\n"),
    })
}

fn chosen<'c>(calls: &'c [Call], start: Option<&str>) -> Option<&'c Call> {
    calls.iter().find(|call| start.is_some_and(|start| call.has(start))).or(calls.first())
}

/// None for a file of items.
fn calls_in(source: &Arc<Source>) -> Result<Vec<Call>, Report> {
    if source.path.extension().is_none_or(|extension| extension != "rs") {
        return Ok(if source.text.contains("grammar!") {
            calls::find(source).unwrap_or_default()
        } else {
            Vec::new()
        });
    }
    let calls = calls::find(source)?;
    if calls.is_empty() {
        Err(Report::error(format!("{} has no `grammar!` call", source.name())))
    } else {
        Ok(calls)
    }
}

fn read_call(source: &Source, call: Option<&Call>, read: fn(&str, &[u8], &Path) -> Grammar) -> Grammar {
    let contents = call.map_or_else(|| source.text.clone(), Call::contents);
    read(&source.name(), contents.as_bytes(), &base(&source.path))
}

/// Where `include` starts from: the crate's folder, as for the macro, or outside any crate the file's own.
fn base(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_default();
    let mut folders = file.ancestors().skip(1);
    let manifest = folders.clone().find(|folder| folder.join("Cargo.toml").is_file());
    manifest.or(folders.next()).unwrap_or(&file).into()
}

impl Files {
    fn new(root: &Arc<Source>) -> Files {
        Files { root: root.clone(), included: FxHashMap::default() }
    }

    fn place(&mut self, location: &Location) -> Place {
        let Some(earley_grammar::location::Place { file, range }) = &location.place else {
            return Place::new(&self.root, 0..0);
        };
        if file.name == self.root.name() {
            return Place::new(&self.root, range.clone());
        }
        let source = self.included.entry(file.name.clone());
        Place::new(source.or_insert_with(|| Arc::new(Source::new(&file.name, &file.text))), range.clone())
    }

    fn report(&mut self, diagnostic: &Diagnostic) -> Report {
        let severity = if diagnostic.is_error() { Severity::Error } else { Severity::Warning };
        Report {
            lint: diagnostic.lint,
            notes: diagnostic.notes.clone(),
            help: diagnostic.help.clone(),
            ..Report::new(severity, &diagnostic.message).at(self.place(&diagnostic.location))
        }
    }
}
