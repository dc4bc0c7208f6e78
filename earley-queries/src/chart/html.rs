//! A chart as one self-contained page. It has no script, and all text in it goes through [`Escaped`].

use alloc::string::String;
use core::fmt::{self, Write};

use super::{
    Chart, Item, Set,
    matrix::{Column, Entry, Escaped, Matrix},
};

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
    #[inline]
    pub fn to_html(&self) -> String {
        let mut page = String::from(HEAD);
        self.write_body(&mut page).expect("a string takes all that is written to it");
        page
    }

    #[inline]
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

    #[inline]
    fn write_cut(&self, page: &mut String, shown: usize) -> fmt::Result {
        let all = self.sets.len();
        if shown < all {
            writeln!(page, "<p>Only the first {shown} of {all} sets are shown.</p>")
        } else {
            Ok(())
        }
    }

    #[inline]
    fn write_matrix(&self, page: &mut String, shown: usize) -> fmt::Result {
        let entry = |item: &Item| Entry {
            text: self.dotted(item),
            origin: item.origin as usize,
            class: (item.dot as usize == self.production(item).parts.len()).then_some("finished"),
        };
        let column =
            |set: &Set| Column { token: set.token.clone(), entries: set.items.iter().map(entry).collect() };
        let columns = self.sets[..shown].iter().map(column).collect();
        writeln!(
            page,
            "<table id=\"matrix\">\n{}</table>",
            Matrix { first: 0, columns, most_in_cell: usize::MAX }
        )
    }

    #[inline]
    fn write_set(&self, page: &mut String, here: usize) -> fmt::Result {
        writeln!(page, "<table>\n<caption>{}</caption>", Escaped(&self.heading(here)))?;
        writeln!(page, "<tr><th>Number</th><th>Item</th><th>Origin</th><th>Made by</th></tr>")?;
        for (number, item) in (1..).zip(&self.sets[here].items) {
            let dotted = self.dotted(item);
            let (rule, origin, step) = (Escaped(&dotted), item.origin, item.step.describe(here));
            writeln!(page, "<tr><td>({number})</td><td>{rule}</td><td>{origin}</td><td>{step}</td></tr>")?;
        }
        writeln!(page, "</table>")
    }
}
