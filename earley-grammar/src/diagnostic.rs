//! Errors and warnings as data, for the macro and the workbench to draw in their own ways.

use std::fmt;

use rustc_hash::FxHashSet;

use crate::location::{Location, Place};

/// Of the errors, and of the warnings, only so many are kept.
pub(crate) const MAX_REPORTS: usize = 100;

/// One message about a grammar.
///
/// `Display` gives all its text, for a compiler that draws only [`Location::span`].
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub severity: Severity,
    /// The warning that it is, also where `#[deny]` has made it an error.
    pub lint: Option<Lint>,
    /// The user's token at fault.
    pub location: Location,
    /// One line, in the user's names, with no capital and no full stop.
    pub message: String,
    /// Evidence. A note may have several lines.
    pub notes: Vec<String>,
    /// What to do.
    pub help: Option<String>,
    /// An input that shows it, for an editor to offer. The notes quote it too.
    pub example: Option<Example>,
}

/// An input, and the entry point that reads it.
#[derive(Clone, Debug)]
pub struct Example {
    /// The entry point's name.
    pub entry: String,
    /// The input.
    pub text: String,
}

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// A warning that `#[allow(earley::name)]` and `#[deny(earley::name)]` control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lint {
    /// An item that no entry point reaches.
    Unused,
    /// A rule that derives itself.
    Cycle,
    /// A token that can never win, or that swallows what must follow it.
    Shadowed,
    /// An ambiguity that nothing settles.
    Ambiguous,
    /// A place where one token of lookahead leaves two moves. It is off by default.
    Conflict,
    /// An alternative whose only label is on `@`, and which so loses its other values.
    Dropped,
}

/// What becomes of a lint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// Nothing is said.
    Allow,
    /// A warning.
    #[default]
    Warn,
    /// An error.
    Deny,
}

/// The level of each lint at some item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Levels([Level; Lint::ALL.len()]);

impl Diagnostic {
    /// An error, with no notes or help yet.
    pub fn error(location: &Location, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            severity: Severity::Error,
            lint: None,
            location: location.clone(),
            message: message.into(),
            notes: Vec::new(),
            help: None,
            example: None,
        }
    }

    /// Adds evidence.
    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// Says what to do.
    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    /// Gives an input that shows it.
    pub fn example(mut self, entry: impl Into<String>, text: impl Into<String>) -> Diagnostic {
        self.example = Some(Example { entry: entry.into(), text: text.into() });
        self
    }

    /// Makes it a lint, at the level that `levels` gives. `None` if that is `Allow`.
    pub fn lint(self, lint: Lint, levels: Levels) -> Option<Diagnostic> {
        let severity = match levels.get(lint) {
            Level::Allow => return None,
            Level::Warn => Severity::Warning,
            Level::Deny => Severity::Error,
        };
        Some(Diagnostic { severity, lint: Some(lint), ..self })
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.location.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(excerpt) = self.location.place.as_ref().and_then(Place::excerpt) {
            write!(f, "\n{excerpt}")?;
        }
        for note in &self.notes {
            write!(f, "\nnote: {}", note.replace('\n', "\n      "))?;
        }
        if let Some(help) = &self.help {
            write!(f, "\nhelp: {}", help.replace('\n', "\n      "))?;
        }
        match (self.lint.map(Lint::name), self.severity) {
            (Some(name), Severity::Warning) => write!(f, "\nnote: `#[allow(earley::{name})]` turns this off"),
            (Some(name), Severity::Error) => {
                write!(f, "\nnote: `#[deny(earley::{name})]` makes this an error")
            }
            (None, _) => Ok(()),
        }
    }
}

impl Lint {
    /// Every lint.
    pub const ALL: [Lint; 6] =
        [Lint::Unused, Lint::Cycle, Lint::Shadowed, Lint::Ambiguous, Lint::Conflict, Lint::Dropped];

    /// What follows `earley::` in an attribute.
    pub fn name(self) -> &'static str {
        match self {
            Lint::Unused => "unused",
            Lint::Cycle => "cycle",
            Lint::Shadowed => "shadowed",
            Lint::Ambiguous => "ambiguous",
            Lint::Conflict => "conflict",
            Lint::Dropped => "dropped",
        }
    }
}

impl Default for Levels {
    fn default() -> Levels {
        Levels(Lint::ALL.map(|lint| if lint == Lint::Conflict { Level::Allow } else { Level::Warn }))
    }
}

impl Levels {
    /// The level of one lint.
    pub fn get(self, lint: Lint) -> Level {
        self.0[lint as usize]
    }

    /// Changes the level of one lint.
    pub fn set(&mut self, lint: Lint, level: Level) {
        self.0[lint as usize] = level;
    }
}

/// Sorts the diagnostics, drops those that the instances of a template repeat, and bounds their number.
pub(crate) fn tidy(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.location.order);
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.location.order, diagnostic.message.clone())));
    let mut counts = [0; 2];
    let total = diagnostics.len();
    diagnostics.retain(|diagnostic| {
        let count = &mut counts[usize::from(diagnostic.is_error())];
        *count += 1;
        *count <= MAX_REPORTS
    });
    let left_out = total - diagnostics.len();
    if let Some(last) = diagnostics.last_mut().filter(|_| left_out > 0) {
        last.notes.push(format!("{left_out} more messages are not shown"));
    }
    diagnostics
}
