//! Draws an error on its source, as rustc does.
//!
//! The drawing has a bounded size whatever the text, and the text need not be the one that was parsed:
//! offsets are settled within it before any use.

use alloc::{
    format,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use unicode_width::UnicodeWidthStr;

use super::{
    Error,
    position::{BYTE_ORDER_MARK, Position, line_start, settle},
    printable::{depict, escape},
};

/// How many characters of a line are shown, and how many of a longer line's stand before the mark.
const LINE_LENGTH: usize = 120;
const LEAD_LENGTH: usize = 50;

impl Error {
    /// The message, the place in `file_name`, and the line of `text` with the fault underlined.
    ///
    /// ```text
    /// error: expected "," or "]", found "}"
    ///  --> list.txt:2:7
    ///   |
    /// 2 |   "a" }
    ///   |       ^
    /// ```
    ///
    /// A long line is cut to the part around the fault. There is no colour, and no final line break.
    pub fn render(&self, file_name: &str, text: &str) -> String {
        let start = settle(text, self.0.span.start);
        // A span that takes in a line's end is drawn on that line.
        let end = start
            + text[start..settle(text, self.0.span.end).max(start)].trim_end_matches(['\n', '\r']).len();
        let (first, last) = (Position::of(text, start), Position::of(text, end));
        let rows = if first.line == last.line {
            within_line(&Excerpt::new(text, start, end), first.line)
        } else {
            across_lines(
                &Excerpt::new(text, start, start),
                first.line,
                &Excerpt::new(text, end, end),
                last.line,
            )
        };

        let width = last.line.to_string().len();
        let mut lines = vec![
            format!("error: {}", self.0.message),
            format!("{:width$}--> {}:{}:{}", "", escape(file_name.into()), first.line, first.column),
            format!("{:width$} |", ""),
        ];
        lines.extend(rows.iter().map(|row| match row {
            Row::Source(line, text) => format!("{line:width$} | {text}").trim_end().into(),
            Row::Marks(marks) => format!("{:width$} | {marks}", ""),
            Row::Gap => format!("{:width$} |", "...", width = width + 2),
        }));
        lines.extend(self.0.notes.iter().map(|note| format!("{:width$} = note: {note}", "")));
        lines.join("\n")
    }
}

/// One row of the drawing, without its margin.
enum Row {
    Source(usize, String),
    Marks(String),
    Gap,
}

fn within_line(excerpt: &Excerpt, line: usize) -> Vec<Row> {
    let marks = " ".repeat(excerpt.before) + &"^".repeat(excerpt.marked.max(1));
    vec![Row::Source(line, excerpt.text.clone()), Row::Marks(marks)]
}

fn across_lines(first: &Excerpt, first_line: usize, last: &Excerpt, last_line: usize) -> Vec<Row> {
    let mut rows = vec![
        Row::Source(first_line, format!("  {}", first.text)),
        Row::Marks(format!(" {}^", "_".repeat(first.before + 1))),
    ];
    rows.extend((last_line > first_line + 1).then_some(Row::Gap));
    rows.push(Row::Source(last_line, format!("| {}", last.text)));
    rows.push(Row::Marks(format!("|{}^", "_".repeat(last.before))));
    rows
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
    /// `start..end` lies within one line.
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
