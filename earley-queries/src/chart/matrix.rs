//! The recognition matrix in HTML: row *i*, column *j* holds the items of set *j* whose origin is *i*.
//!
//! [`Chart::to_html`](super::Chart::to_html) and the workbench spell items in their own ways, and both lay
//! them out here.

use alloc::{collections::BTreeSet, string::String, vec::Vec};
use core::fmt::{self, Write};

/// Some consecutive sets. `Display` writes the contents of a `<table>`, with all text escaped.
#[derive(Debug)]
pub struct Matrix {
    /// The index of the first column's set.
    pub first: usize,
    /// One for each set.
    pub columns: Vec<Column>,
    /// A cell with more items says how many it leaves out.
    pub most_in_cell: usize,
}

/// One set.
#[derive(Debug)]
pub struct Column {
    /// The token that led to it.
    pub token: String,
    /// Its items.
    pub entries: Vec<Entry>,
}

/// One item.
#[derive(Debug)]
pub struct Entry {
    /// Its rule, with the dot.
    pub text: String,
    /// The set in which it began.
    pub origin: usize,
    /// Its CSS class, if any.
    pub class: Option<&'static str>,
}

impl fmt::Display for Matrix {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns = || (self.first..).zip(&self.columns);
        write!(f, "<thead><tr><td class=\"below\"></td>")?;
        for (set, column) in columns() {
            write!(f, "<th scope=\"col\">{set} <code>{}</code></th>", Escaped(&column.token))?;
        }
        writeln!(f, "</tr></thead><tbody>")?;
        // A set before the first column has a row only if some item began there.
        let origins = self.columns.iter().flat_map(|column| &column.entries).map(|entry| entry.origin);
        let mut rows = BTreeSet::new();
        rows.extend(origins.chain(columns().map(|(set, _)| set)));
        for origin in rows {
            write!(f, "<tr><th scope=\"row\">{origin}</th>")?;
            columns().try_for_each(|(set, column)| self.write_cell(f, origin, set, column))?;
            writeln!(f, "</tr>")?;
        }
        write!(f, "</tbody>")
    }
}

impl Matrix {
    #[inline]
    fn write_cell(&self, f: &mut impl Write, origin: usize, set: usize, column: &Column) -> fmt::Result {
        if set < origin {
            return write!(f, "<td class=\"below\"></td>");
        }
        write!(f, "<td id=\"cell-{origin}-{set}\">")?;
        let mut entries = column.entries.iter().filter(|entry| entry.origin == origin);
        for Entry { text, class, .. } in entries.by_ref().take(self.most_in_cell) {
            match class {
                Some(class) => write!(f, "<div class=\"{class}\">{}</div>", Escaped(text))?,
                None => write!(f, "<div>{}</div>", Escaped(text))?,
            }
        }
        match entries.count() {
            0 => write!(f, "</td>"),
            more => write!(f, "<p class=\"cut\">and {more} more</p></td>"),
        }
    }
}

/// Text between tags.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl fmt::Display for Escaped<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            other => f.write_char(other),
        })
    }
}
