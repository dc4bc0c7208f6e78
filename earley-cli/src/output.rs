//! Standard output and standard error. A reader that goes away is no error: writing just stops.

use std::{
    fmt,
    io::{self, BufWriter, IsTerminal, Stdout, Write},
    path::Path,
};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

use crate::text::{Failure, Report, escape::visible_lines, render_all};

pub(crate) const STRONG: Style = Style::new().bold();
pub(crate) const FAINT: Style = Style::new().dimmed();
pub(crate) const TOKEN: Style = AnsiColor::Green.on_default();

/// Writing gives [`fmt::Error`] from the first failure on, and [`Output::finish`] says if that matters.
pub(crate) struct Output {
    stream: BufWriter<AutoStream<Stdout>>,
    has_colour: bool,
    failure: Option<io::Error>,
}

impl Output {
    pub(crate) fn new() -> Output {
        let has_colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        // Without colour the stream must not strip anything: a generated sentence may hold any character.
        let choice = if has_colour { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
        Output { stream: BufWriter::new(AutoStream::new(io::stdout(), choice)), has_colour, failure: None }
    }

    pub(crate) fn paint(&mut self, style: Style, text: impl fmt::Display) -> fmt::Result {
        let style = if self.has_colour { style } else { Style::new() };
        fmt::Write::write_fmt(self, format_args!("{style}{text}{style:#}"))
    }

    /// Text that a pipe gets exactly, and a terminal with its hidden characters spelled out.
    pub(crate) fn data(&mut self, text: &str) -> fmt::Result {
        let shown = if io::stdout().is_terminal() { visible_lines(text) } else { text.into() };
        fmt::Write::write_str(self, &shown)
    }

    /// Writes a file, which is standard output if its name is `-`.
    pub(crate) fn save(&mut self, path: &Path, contents: &str) -> Result<(), Failure> {
        if is_standard_stream(path) {
            let _ = self.data(contents);
            return Ok(());
        }
        std::fs::write(path, contents).map_err(|error| Failure::io("write", path, &error))
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.failure.is_some()
    }

    pub(crate) fn flush(&mut self) {
        self.failure = self.failure.take().or_else(|| self.stream.flush().err());
    }

    /// Draws on standard error, after all that has been written so far.
    pub(crate) fn report(&mut self, reports: &[Report]) {
        if !reports.is_empty() {
            self.remark(&render_all(reports));
        }
    }

    /// A line for standard error, whose own failure there is no way to report.
    pub(crate) fn remark(&mut self, line: &str) {
        self.flush();
        let _ = writeln!(anstream::stderr(), "{line}");
    }

    pub(crate) fn finish(&mut self) -> Result<(), Failure> {
        self.flush();
        match &self.failure {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::io("write", Path::new("standard output"), error))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.failure = self.failure.take().or_else(|| self.stream.write_all(text.as_bytes()).err());
        if self.is_closed() { Err(fmt::Error) } else { Ok(()) }
    }
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}
