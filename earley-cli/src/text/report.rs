//! Errors and warnings as data, and their drawing. A drawing is short, however long the line at fault.

use std::{fmt, io, ops::Range, path::Path};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use earley_grammar::diagnostic::{Example, Lint};

use super::{
    Place, counted,
    escape::{clipped, visible, visible_lines},
};

/// Characters of a line that are shown before a place, of the place, and after it.
const WINDOW: usize = 60;
const LONGEST_MESSAGE: usize = 2000;
const MOST_REPORTS: usize = 50;

/// The exit statuses, mildest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Accepted = 0,
    Rejected = 1,
    /// Bad usage, or a bad grammar.
    Unusable = 2,
    Limit = 3,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// One error or warning. `Display` draws it on its source line.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    pub(crate) place: Option<Place>,
    pub(crate) notes: Vec<String>,
    pub(crate) help: Option<String>,
    pub(crate) lint: Option<Lint>,
    /// Boxed, because a report is the error of many functions and seldom has one.
    pub(crate) example: Option<Box<Example>>,
}

/// Why a command cannot go on. `Display` draws its reports.
#[derive(Debug)]
pub struct Failure {
    pub(crate) status: Status,
    pub(crate) reports: Vec<Report>,
}

impl Report {
    pub(crate) fn new(severity: Severity, message: impl Into<String>) -> Report {
        Report {
            severity,
            message: message.into(),
            place: None,
            notes: Vec::new(),
            help: None,
            lint: None,
            example: None,
        }
    }

    pub(crate) fn error(message: impl Into<String>) -> Report {
        Report::new(Severity::Error, message)
    }

    pub(crate) fn warning(message: impl Into<String>) -> Report {
        Report::new(Severity::Warning, message)
    }

    pub(crate) fn at(self, place: impl Into<Option<Place>>) -> Report {
        Report { place: place.into(), ..self }
    }

    pub(crate) fn note(mut self, note: impl Into<Option<String>>) -> Report {
        self.notes.extend(note.into());
        self
    }

    pub(crate) fn help(self, help: &str) -> Report {
        Report { help: Some(help.into()), ..self }
    }

    fn render(&self, renderer: &Renderer) -> String {
        let shown = |text: &str| visible_lines(&clipped(text, LONGEST_MESSAGE)).into_owned();
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut title = level.primary_title(shown(&self.message));
        if let Some(lint) = self.lint {
            title = title.id(format!("earley::{}", lint.name()));
        }
        let mut group = Group::with_title(title);
        let mut headers = None;
        if let Some(place) = &self.place {
            let (line, column) = place.line_and_column();
            let name = visible(&place.source.name()).into_owned();
            let (text, marked) = excerpt(place);
            let columns = [text[..marked.start].chars().count() + 1, column];
            headers = Some(columns.map(|column| format!("{name}:{line}:{column}\n")));
            let snippet = Snippet::source(text).path(name).line_start(line);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(marked)));
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(shown(note)));
        let help = self.help.iter().map(|help| Level::HELP.message(shown(help)));
        let drawn = renderer.render(&[group.elements(notes.chain(help))]);
        // The renderer counts the column in the excerpt, not in the line.
        headers.map_or(drawn.clone(), |[counted, right]| drawn.replacen(&counted, &right, 1))
    }
}

/// The first line of a place, cut to a window and made visible, and where the place lies in that.
fn excerpt(place: &Place) -> (String, Range<usize>) {
    let (before, from) = place.source.text.split_at(place.range.start);
    let before = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let from = from.split(['\n', '\r']).next().unwrap_or_default();
    let (marked, after) = from.split_at(place.range.len().min(from.len()));
    let before = match before.char_indices().nth_back(WINDOW) {
        Some((start, _)) => format!("…{}", &before[start..]),
        None => before.to_owned(),
    };
    let [before, marked, after] = [before.into(), clipped(marked, WINDOW), clipped(after, WINDOW)]
        .map(|text| visible_lines(&text).into_owned());
    (format!("{before}{marked}{after}\n"), before.len()..before.len() + marked.len())
}

/// Draws the reports, in colours that the stream drops if it is no terminal.
pub(crate) fn render_all(reports: &[Report]) -> String {
    render_with(reports, &Renderer::styled())
}

fn render_with(reports: &[Report], renderer: &Renderer) -> String {
    let renderer = renderer.clone().term_width(4 * WINDOW);
    let mut drawn: Vec<_> =
        reports.iter().take(MOST_REPORTS).map(|report| report.render(&renderer)).collect();
    if reports.len() > MOST_REPORTS {
        drawn.push(format!("and {}", counted(reports.len() - MOST_REPORTS, "more message")));
    }
    drawn.join("\n\n")
}

impl Failure {
    pub(crate) fn limit(report: Report) -> Failure {
        Failure { status: Status::Limit, reports: vec![report] }
    }

    pub(crate) fn io(verb: &str, path: &Path, error: &io::Error) -> Failure {
        Report::error(format!("cannot {verb} {}: {error}", path.display())).into()
    }

    /// Of its first report.
    pub(crate) fn message(&self) -> &str {
        self.reports.first().map_or("", |report| &report.message)
    }

    /// Adds a note to its first report.
    pub(crate) fn note(mut self, note: Option<String>) -> Failure {
        if let Some(first) = self.reports.first_mut() {
            first.notes.extend(note);
        }
        self
    }
}

impl From<Report> for Failure {
    fn from(report: Report) -> Failure {
        vec![report].into()
    }
}

impl From<Vec<Report>> for Failure {
    fn from(reports: Vec<Report>) -> Failure {
        Failure { status: Status::Unusable, reports }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render_with(std::slice::from_ref(self), &Renderer::plain()))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render_with(&self.reports, &Renderer::plain()))
    }
}

impl std::error::Error for Failure {}
