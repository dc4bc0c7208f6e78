//! nearley's format, matched character by character.
//!
//! Groups, options and repeats become the rules that nearley makes of them, so the parses are the same.

mod characters;
mod expand;
mod syntax;

use std::{path::PathBuf, sync::Arc};

use rustc_hash::FxHashSet;
use syntax::{Definition, Statement};

use crate::{
    grammar::{self, Reading, Written},
    text::{Failure, Place, Report, Severity, Source},
};

/// Of brackets, operators and macro calls, and of included files.
const MAX_NESTING: usize = 64;

/// Rules with the names and languages that `@builtin` promises.
const BUILTINS: [(&str, &str); 4] = [
    ("number.ne", include_str!("builtin/number.ne")),
    ("postprocessors.ne", include_str!("builtin/postprocessors.ne")),
    ("string.ne", include_str!("builtin/string.ne")),
    ("whitespace.ne", include_str!("builtin/whitespace.ne")),
];

/// Begins the name of a builtin's source.
const BUILTIN_MARK: &str = "<builtin ";

/// The definitions of a file and of those that it includes, each file once.
#[derive(Default)]
struct Files {
    definitions: Vec<Definition>,
    seen: FxHashSet<PathBuf>,
}

pub(super) fn read(source: &Arc<Source>) -> Result<Written, Failure> {
    let mut files = Files::default();
    files.seen.extend(source.path.canonicalize());
    files.add(source, 0)?;
    files.drop_unused_builtins();
    let mut draft = expand::expand(&files.definitions)?;
    let own = |rule: &&Definition| rule.parameters.is_empty() && Arc::ptr_eq(&rule.name.source, source);
    let first = files.definitions.iter().find(own);
    draft.start = first.and_then(|rule| draft.find_defined(rule.name.text())).or(draft.start);
    draft.report_undefined(Severity::Error);
    draft.finish(source, Reading::Characters)
}

impl Files {
    fn add(&mut self, source: &Arc<Source>, depth: usize) -> Result<(), Failure> {
        for statement in syntax::read(source)? {
            match statement {
                Statement::Rule(definition) => self.definitions.push(definition),
                Statement::Include { place, .. } if depth == MAX_NESTING => {
                    return Err(too_deep(place).into());
                }
                Statement::Include { path, builtin, place } => {
                    let included = if builtin { built_in(&path, place)? } else { beside(&path, place)? };
                    if self.seen.insert(included.path.canonicalize().unwrap_or(included.path.clone())) {
                        self.add(&grammar::tidied(included), depth + 1)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// They are no part of the user's grammar, so nothing should draw, convert or warn of them.
    fn drop_unused_builtins(&mut self) {
        let is_built_in =
            |rule: &Definition| rule.name.source.path.to_string_lossy().starts_with(BUILTIN_MARK);
        let (mut spare, mut used): (Vec<_>, Vec<_>) =
            self.definitions.iter().partition(|rule| is_built_in(rule));
        let mut wanted: FxHashSet<String> = used.iter().map(|rule| rule.name.text().into()).collect();
        while !used.is_empty() {
            wanted.extend(used.iter().flat_map(|rule| rule.names()).map(String::from));
            (used, spare) = spare.into_iter().partition(|rule| wanted.contains(rule.name.text()));
        }
        self.definitions.retain(|rule| wanted.contains(rule.name.text()));
    }
}

fn built_in(name: &str, place: Place) -> Result<Source, Report> {
    let found = BUILTINS.iter().find(|(known, _)| *known == name);
    found.map(|(name, text)| Source::new(format!("{BUILTIN_MARK}{name}>"), *text)).ok_or_else(|| {
        let known = BUILTINS.map(|(name, _)| name).join(", ");
        Report::error(format!("there is no builtin `{name}` here"))
            .at(place)
            .note(format!("there are {known}"))
    })
}

fn beside(path: &str, place: Place) -> Result<Source, Failure> {
    grammar::open_file(&place.source.path.with_file_name("").join(path), None).map_err(|mut failure| {
        for report in &mut failure.reports {
            report.place.get_or_insert_with(|| place.clone());
        }
        failure
    })
}

fn too_deep(place: Place) -> Report {
    Report::error(format!("this is nested more than {MAX_NESTING} deep")).at(place)
}
