//! Draws an error on its source, as rustc does.
//!
//! The drawing has a bounded size whatever the text, and the text need not be the one that was parsed:
//! offsets are settled within it before any use.

use alloc::{
    format,
    string::{String, ToString},
    vec::Vec,
};
use core::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{
    Error,
    position::{BYTE_ORDER_MARK, Position, line_start, settle},
    printable::{depict, escape},
};
use crate::{Span, sorting::Sorting};

/// How many characters of a line are shown, and how many of a longer line's stand before the mark.
const LINE_LENGTH: usize = 120;
const LEAD_LENGTH: usize = 50;

impl Error {
    /// The message, the place in `file_name`, and the lines of `text` with the fault and the notes marked.
    ///
    /// ```text
    /// error: expected "," or "]", found "}"
    ///  --> list.txt:2:7
    ///   |
    /// 1 | [
    ///   | - this "[" is still open
    /// 2 |   "a" }
    ///   |       ^
    /// ```
    ///
    /// A long line is cut to the part around the mark. There is no colour, and no final line break.
    pub fn render(&self, file_name: &str, text: &str) -> String {
        let fault = settle_span(text, self.0.span);
        let (first, last) = (Position::of(text, fault.start), Position::of(text, fault.end));
        let mut notes: Vec<Note<'_>> = self.notes().map(|(span, note)| Note::new(text, span, note)).collect();
        notes.order_by(|note| note.span);
        let (before, after) = notes.split_at(notes.partition_point(|note| note.line < first.line));

        let width = notes.iter().map(|note| note.line).fold(last.line, usize::max).to_string().len();
        let (message, file_name) = (&self.0.message, escape(file_name.into()));
        let mut drawing = Drawing { rows: format!("error: {message}"), width, shown: None };
        drawing.add(format_args!("{:width$}--> {file_name}:{}:{}", "", first.line, first.column));
        drawing.add(format_args!("{:width$} |", ""));
        before.iter().for_each(|note| drawing.mark(text, note.span, note.line, "-", note.text));
        if first.line == last.line {
            drawing.mark(text, fault, first.line, "^", "");
        } else {
            drawing.mark_lines(text, fault, first.line, last.line);
        }
        after.iter().for_each(|note| drawing.mark(text, note.span, note.line, "-", note.text));
        let remarks = self.0.further_lines.iter().map(|line| ("note", line));
        for (label, remark) in remarks.chain(self.0.help.iter().map(|help| ("help", help))) {
            drawing.add(format_args!("{:width$} = {label}: {remark}", ""));
        }
        drawing.rows
    }
}

/// The same stretch within any text. One that takes in a line's end is drawn on that line.
fn settle_span(text: &str, span: Span) -> Span {
    let start = settle(text, span.start);
    let marked = &text[start..settle(text, span.end).max(start)];
    Span::new(start, start + marked.trim_end_matches(['\n', '\r']).len())
}

/// A note in its place.
struct Note<'e> {
    span: Span,
    line: usize,
    text: &'e str,
}

impl<'e> Note<'e> {
    fn new(source: &str, span: Span, text: &'e str) -> Self {
        let span = settle_span(source, span);
        Note { span, line: Position::of(source, span.start).line, text }
    }
}

/// The rows so far.
struct Drawing {
    rows: String,
    /// The width of a line's number.
    width: usize,
    /// The last source line, by its number and as it was drawn.
    shown: Option<(usize, String)>,
}

impl Drawing {
    fn add(&mut self, row: fmt::Arguments<'_>) {
        // Writing to a `String` cannot fail.
        _ = write!(self.rows, "\n{row}");
        self.rows.truncate(self.rows.trim_end().len());
    }

    /// Draws a source line, unless it is the last one drawn. Dots and `margin` stand for lines left out before it.
    fn show(&mut self, line: usize, text: String, margin: &str) {
        let width = self.width;
        match &self.shown {
            Some(shown) if shown.0 == line && shown.1 == text => return,
            Some((before, _)) if before + 1 < line => self.add(format_args!("...{:1$}{margin}", "", width)),
            _ => {}
        }
        self.add(format_args!("{line:width$} | {text}"));
        self.shown = Some((line, text));
    }

    fn add_marks(&mut self, lead: &str, filler: &str, columns: usize, rest: &str) {
        let width = self.width;
        self.add(format_args!("{:width$} | {lead}{}{rest}", "", filler.repeat(columns)));
    }

    /// Underlines as much of `span` as lies on its first line.
    fn mark(&mut self, text: &str, span: Span, line: usize, mark: &str, label: &str) {
        let excerpt = Excerpt::new(text, span.start, span.end);
        self.show(line, excerpt.text, "");
        self.add_marks("", " ", excerpt.before, &format!("{} {label}", mark.repeat(excerpt.marked.max(1))));
    }

    /// Joins the two ends of a span by a line in the margin.
    fn mark_lines(&mut self, text: &str, span: Span, first_line: usize, last_line: usize) {
        let (first, last) =
            (Excerpt::new(text, span.start, span.start), Excerpt::new(text, span.end, span.end));
        self.show(first_line, format!("  {}", first.text), "");
        self.add_marks(" ", "_", first.before + 1, "^");
        self.show(last_line, format!("| {}", last.text), "|");
        self.add_marks("|", "_", last.before, "^");
    }
}

/// The printable part of one line around a mark.
struct Excerpt {
    text: String,
    /// The terminal's columns before the mark.
    before: usize,
    /// The terminal's columns under the mark.
    marked: usize,
}

impl Excerpt {
    /// The mark ends with its line at the latest.
    fn new(text: &str, start: usize, end: usize) -> Excerpt {
        let lead = match line_start(&text[..start]) {
            0 => text[..start].strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text[..start]),
            at => &text[at..start],
        };
        let rest = text[start..].split(['\n', '\r']).next().unwrap_or("");
        let fits = lead.chars().chain(rest.chars()).nth(LINE_LENGTH).is_none();
        let shown_lead = if fits { lead } else { last_chars(lead, LEAD_LENGTH) };
        let shown_rest = first_chars(rest, LINE_LENGTH - shown_lead.chars().count());
        let (marked, tail) = shown_rest.split_at(shown_rest.len().min(end - start));

        let mut text = String::from(if shown_lead.len() < lead.len() { "..." } else { "" });
        depict(shown_lead, &mut text);
        let before = text.width();
        depict(marked, &mut text);
        let marked = text.width().saturating_sub(before);
        depict(tail, &mut text);
        text.push_str(if shown_rest.len() < rest.len() { "..." } else { "" });
        Excerpt { text, before, marked }
    }
}

fn first_chars(text: &str, count: usize) -> &str {
    text.char_indices().nth(count).map_or(text, |(cut, _)| &text[..cut])
}

fn last_chars(text: &str, count: usize) -> &str {
    text.char_indices().rev().take(count).last().map_or("", |(cut, _)| &text[cut..])
}
