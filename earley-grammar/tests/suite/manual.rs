//! The tables of `docs/checks.md`: each example gets its message, and each cure gets none.

use std::{fs, path::Path};

use earley_grammar::{Grammar, diagnostic::Diagnostic};

fn messages(cell: &str) -> Vec<Diagnostic> {
    let text = cell.trim_matches(['`', '|', ' ']).replace("\\|", "|");
    Grammar::from_file("cell", text.as_bytes(), Path::new(".")).diagnostics
}

#[test]
fn each_example_is_wrong_and_each_cure_is_right() {
    let page = fs::read_to_string("../docs/checks.md").unwrap();
    let rows: Vec<&str> = page.lines().filter(|line| line.ends_with("` |")).collect();
    assert!(rows.len() > 30);
    for row in rows {
        let [check, example, cure] = row.split(" | ").collect::<Vec<_>>()[..] else { panic!("{row}") };
        let is_expected = |found: &Diagnostic| match found.lint {
            Some(lint) => check.starts_with(&format!("| `{}`", lint.name())),
            None => !check.starts_with("| `"),
        };
        assert!(messages(example).iter().any(is_expected), "{row}: {:#?}", messages(example));
        assert!(messages(cure).is_empty(), "{row}: {:#?}", messages(cure));
    }
}
