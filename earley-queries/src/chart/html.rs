//! A chart as one self-contained page. It has no script, and all text in it goes through [`Escaped`].

use alloc::string::String;
use core::fmt::{self, Write};

use super::Chart;

// The page shows the first sets that fit these bounds, and says so. The matrix grows with the square.
const MOST_ITEMS: usize = 20_000;
const MOST_MATRIX_SETS: usize = 65;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Earley chart</title>
<style>
:root { color-scheme: light dark; font-family: system-ui, sans-serif }
table { border-collapse: collapse; margin-bottom: 1.5em; font-family: ui-monospace, monospace }
caption { text-align: left; font-weight: bold; padding: .3em 0; white-space: pre }
th, td { border: 1px solid #8886; padding: .15em .6em; text-align: left; vertical-align: top; white-space: pre }
th { background: #8882 }
td.below { border: none }
.finished { font-weight: bold }
</style>
<h1>Earley chart</h1>
"#;

impl Chart {
    /// A self-contained page with the recognition matrix and the sets.
    ///
    /// Cell *i*, *j* of the matrix holds the items of set *j* whose origin is *i*. The page shows only the
    /// start of a very large chart, and then says so.
    pub fn to_html(&self) -> String {
        let mut page = String::from(HEAD);
        self.write_body(&mut page).expect("a string takes all that is written to it");
        page
    }

    fn write_body(&self, page: &mut String) -> fmt::Result {
        let mut items = 0;
        let sets = self.sets.iter().take_while(|set| {
            items += set.items.len();
            items <= MOST_ITEMS
        });
        let shown = sets.count();
        writeln!(page, "<p>{}</p>", Escaped(&self.verdict()))?;
        writeln!(page, "<h2>Recognition matrix</h2>")?;
        writeln!(
            page,
            "<p>Row <i>i</i>, column <i>j</i> holds the items of S(<i>j</i>) with origin <i>i</i>.</p>"
        )?;
        self.write_cut(page, shown.min(MOST_MATRIX_SETS))?;
        self.write_matrix(page, shown.min(MOST_MATRIX_SETS))?;
        writeln!(page, "<h2>State sets</h2>")?;
        self.write_cut(page, shown)?;
        (0..shown).try_for_each(|set| self.write_set(page, set))?;
        writeln!(page, "</html>")
    }

    fn write_cut(&self, page: &mut String, shown: usize) -> fmt::Result {
        let all = self.sets.len();
        if shown < all {
            writeln!(page, "<p>Only the first {shown} of {all} sets are shown.</p>")
        } else {
            Ok(())
        }
    }

    fn write_matrix(&self, page: &mut String, shown: usize) -> fmt::Result {
        write!(page, "<table id=\"matrix\">\n<tr><td class=\"below\"></td>")?;
        for (index, set) in self.sets[..shown].iter().enumerate() {
            write!(page, "<th scope=\"col\">{index} {}</th>", Escaped(&set.token))?;
        }
        for origin in 0..shown {
            write!(page, "</tr>\n<tr><th scope=\"row\">{origin}</th>")?;
            (0..origin).try_for_each(|_| write!(page, "<td class=\"below\"></td>"))?;
            (origin..shown).try_for_each(|set| self.write_cell(page, origin, set))?;
        }
        writeln!(page, "</tr>\n</table>")
    }

    fn write_cell(&self, page: &mut String, origin: usize, set: usize) -> fmt::Result {
        write!(page, "<td id=\"cell-{origin}-{set}\">")?;
        for item in self.sets[set].items.iter().filter(|item| item.origin as usize == origin) {
            let finished = item.dot as usize == self.production(item).parts.len();
            let class = if finished { " class=\"finished\"" } else { "" };
            write!(page, "<div{class}>{}</div>", Escaped(&self.dotted(item)))?;
        }
        write!(page, "</td>")
    }

    fn write_set(&self, page: &mut String, here: usize) -> fmt::Result {
        writeln!(page, "<table>\n<caption>{}</caption>", Escaped(&self.heading(here)))?;
        writeln!(page, "<tr><th>Number</th><th>Item</th><th>Origin</th><th>Made by</th></tr>")?;
        for (number, item) in (1..).zip(&self.sets[here].items) {
            let (rule, origin, step) = (Escaped(&self.dotted(item)), item.origin, item.step.describe(here));
            writeln!(page, "<tr><td>({number})</td><td>{rule}</td><td>{origin}</td><td>{step}</td></tr>")?;
        }
        writeln!(page, "</table>")
    }
}

/// Text between tags.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            other => f.write_char(other),
        })
    }
}
