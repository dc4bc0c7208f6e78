//! Holds the errors of a language's everyday mistakes against a snapshot.
//!
//! In the snapshot, a line `=== title` begins each mistake. The text follows, then a line `---`, then the error as
//! it is drawn. `EARLEY_RENEW=1` writes the drawings anew.

use std::{env, fs, path::Path};

use earley::Error;

/// `file` is the snapshot's path from the crate's root, and `fail` gives the error of a text.
pub fn check(file: &str, name: &str, fail: impl Fn(&str) -> Option<Error>) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
    let snapshot = fs::read_to_string(&path).unwrap();
    let mut drawn = String::new();
    for mistake in snapshot.split("=== ").skip(1) {
        let (title, rest) = mistake.split_once('\n').unwrap();
        let (text, _) = rest.split_once("---\n").unwrap();
        let error = fail(text).unwrap_or_else(|| panic!("{title} is no mistake"));
        drawn += &format!("=== {title}\n{text}---\n{}\n\n", error.render(name, text));
    }
    if env::var_os("EARLEY_RENEW").is_some() {
        fs::write(path, drawn).unwrap();
    } else {
        assert!(drawn == snapshot, "{file} should now be:\n{drawn}");
    }
}
