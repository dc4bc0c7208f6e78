//! nearley's format, matched character by character.
//!
//! Groups, options and repeats become the rules that nearley makes of them, so the parses are the same.

pub(super) mod characters;
mod expand;
mod syntax;

use std::{path::PathBuf, sync::Arc};

use rustc_hash::FxHashSet;
use syntax::{Definition, Statement};

use super::{
    Options,
    reader::{MAX_NESTING, too_deep},
};
use crate::{
    spec::{Input, Spec},
    text::{Failure, Place, Report, Source},
};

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
struct Files<'o> {
    options: &'o Options,
    spec: Spec,
    definitions: Vec<Definition>,
    seen: FxHashSet<PathBuf>,
}

pub(super) fn read(source: &Arc<Source>, options: &Options) -> Result<Spec, Failure> {
    let spec = Spec::new(Place::whole(source), Input::Characters);
    let mut files = Files {
        options,
        spec,
        definitions: Vec::new(),
        seen: source.path.canonicalize().into_iter().collect(),
    };
    files.add(source, 0)?;
    files.drop_unused_builtins();
    let mut spec = expand::expand(&files.definitions, files.spec)?;
    let own = |rule: &&Definition| rule.parameters.is_empty() && Arc::ptr_eq(&rule.name.source, source);
    let first = files.definitions.iter().find(own);
    spec.start = first.and_then(|rule| spec.find_defined(rule.name.text())).or(spec.start);
    spec.stars_begin_empty = true;
    Ok(spec)
}

impl Files<'_> {
    fn add(&mut self, source: &Arc<Source>, depth: usize) -> Result<(), Failure> {
        for statement in syntax::read(source, &mut self.spec)? {
            match statement {
                Statement::Rule(definition) => self.definitions.push(definition),
                Statement::Include { place, .. } if depth == MAX_NESTING => {
                    return Err(too_deep(place).into());
                }
                Statement::Include { path, builtin, place } => {
                    let included = if builtin {
                        built_in(&path, place)?.tidied()
                    } else {
                        self.options.open(&path, &place)?
                    };
                    if self.seen.insert(included.path.canonicalize().unwrap_or(included.path.clone())) {
                        self.add(&included, depth + 1)?;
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
