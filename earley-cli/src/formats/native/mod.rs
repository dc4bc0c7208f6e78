//! Our own format, read by the macro's own passes: an `.earley` file, or a `grammar!` call in a Rust file.

mod calls;
mod without_rust;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use calls::Call;
use earley_grammar::{
    Grammar,
    cfg::{Cfg, NonterminalId, Role},
    diagnostic::Diagnostic,
    location::Location,
    model::{Model, Origin},
};
use rustc_hash::FxHashMap;

use crate::{
    conflicts::ConflictList,
    formats::Options,
    spec::parse_skip,
    text::{Failure, Place, Report, Severity, Source, escape::quoted, nearest},
    verdict::Judgement,
    written::{Places, Written},
};

/// Turns the macro's locations into places, in the file itself or in those that it includes.
struct Files {
    root: Arc<Source>,
    included: FxHashMap<String, Arc<Source>>,
}

/// Of several calls in a Rust file, reads the first that has the `start`.
pub(crate) fn read(source: &Arc<Source>, options: &Options) -> Result<Written, Failure> {
    let (source, start) = (&with_skips(source, &options.skips)?, options.start.as_deref());
    let calls = calls_in(source)?;
    let mut warnings = Vec::new();
    if let ([first, _, ..], None) = (&calls[..], start) {
        let warning = Report::warning(format!("of {} grammars in this file, the first is used", calls.len()));
        warnings.push(warning.at(first.whole.clone()).help("`--start module::Name` picks another"));
    }
    let (mut model, mut files) = (model(source, start)?, Files::new(source));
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
    let mut cfg = model.cfg;
    if let Some(start) = start {
        cfg.entries = vec![item_named(&cfg, start, source)?];
    }
    Ok(Written { cfg, reading, aliases: Vec::new(), blanks_matter: true, places, warnings })
}

/// The lowered grammar that has the `start`.
fn model(source: &Arc<Source>, start: Option<&str>) -> Result<Model, Failure> {
    let grammar = read_call(source, chosen(&calls_in(source)?, start), Grammar::lowered_from_file);
    let mut files = Files::new(source);
    // A denied lint stops a build, but is no reason not to try the grammar.
    let errors = grammar.diagnostics.iter().filter(|found| found.is_error() && found.lint.is_none());
    let errors: Vec<_> = errors.map(|error| files.report(error)).collect();
    if errors.is_empty() { Ok(grammar.model) } else { Err(errors.into()) }
}

fn item_named(cfg: &Cfg, path: &str, source: &Source) -> Result<NonterminalId, Report> {
    let name = path.rsplit("::").next().unwrap_or(path);
    let heads = cfg.rules.iter().map(|rule| (rule.head, &cfg.nonterminals[rule.head.index()]));
    let items = heads.filter(|(_, head)| head.role == Role::Item).map(|(id, item)| (id, item.name.as_str()));
    items.clone().find(|&(_, item)| item == name).map(|(id, _)| id).ok_or_else(|| {
        let near = nearest(name, items.map(|(_, item)| item));
        let report = Report::error(format!("{} has no rule `{path}` to start at", source.name()));
        report.note(near.map(|near| format!("did you mean `{near}`?")))
    })
}

/// The source with a `skip` item for each pattern, at the end of each grammar in it.
fn with_skips(source: &Arc<Source>, patterns: &[String]) -> Result<Arc<Source>, Report> {
    if patterns.is_empty() {
        return Ok(source.clone());
    }
    let item = |pattern: &String| parse_skip(pattern).map(|_| format!("skip {}; ", quoted(pattern)));
    let (items, mut text) = (patterns.iter().map(item).collect::<Result<String, _>>()?, source.text.clone());
    let calls = calls_in(source)?;
    let is_module = || read_call(source, None, Grammar::lowered_from_file).model.module.name.is_some();
    let mut ends: Vec<usize> = calls.iter().map(|call| call.whole.range.end - 1).collect();
    ends.extend((calls.is_empty() && is_module()).then_some(text.len()));
    if ends.is_empty() {
        text += &format!("\n{items}\n");
    }
    for end in ends.into_iter().rev() {
        text.insert_str(text[..end].rfind('}').unwrap_or(end), &items);
    }
    Ok(Arc::new(source.respelled(text)))
}

/// All that the macro would say of each grammar in the file.
pub(crate) fn diagnose(
    source: &Arc<Source>,
    skips: &[String],
    conflicts: &mut ConflictList,
) -> Result<(Vec<Report>, Judgement), Failure> {
    let source = &with_skips(source, skips)?;
    let calls = calls_in(source)?;
    let mut files = Files::new(source);
    let (mut reports, mut judgements) = (Vec::new(), Vec::new());
    for nth in 0..calls.len().max(1) {
        let grammar = read_call(source, calls.get(nth), Grammar::from_file);
        let own: Vec<_> = grammar.diagnostics.iter().map(|found| files.report(found)).collect();
        if let Some(compiled) = &grammar.compiled {
            let origins = &grammar.model.origins;
            conflicts.add(&grammar.model.cfg, compiled, |found| {
                let item = &origins.nonterminals[found.nonterminal.index()].location;
                Some(files.place(found.rule.map_or(item, |rule| &origins.rules[rule].location)))
            });
        }
        judgements
            .push(grammar.compiled.map_or(Judgement::BROKEN, |compiled| Judgement::of(&compiled, &own)));
        reports.extend(own);
    }
    Ok((reports, judgements.into_iter().reduce(Judgement::and).expect("a file has at least one grammar")))
}

/// The `grammar!` call that has the `start`, or one around a file of items, as a `module` of this name.
pub(crate) fn as_call(
    source: &Arc<Source>,
    start: &str,
    module: &str,
    skips: &[String],
) -> Result<String, Failure> {
    let source = &with_skips(source, skips)?;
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
            example: diagnostic.example.clone().map(Box::new),
            notes: diagnostic.notes.clone(),
            help: diagnostic.help.clone(),
            ..Report::new(severity, &diagnostic.message).at(self.place(&diagnostic.location))
        }
    }
}
