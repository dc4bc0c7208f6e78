//! Rust names for a grammar's own.

use rustc_hash::{FxHashMap, FxHashSet};

/// What generated code or the grammar language means by these names must stay visible.
const TAKEN: [&str; 12] =
    ["Box", "Err", "None", "Ok", "Option", "Result", "Self", "Some", "Span", "Spanned", "String", "Vec"];

/// Hands out each name once.
pub(super) struct Names {
    taken: FxHashSet<String>,
    last_number: FxHashMap<String, usize>,
}

impl Names {
    pub(super) fn new() -> Names {
        Names { taken: TAKEN.map(String::from).into_iter().collect(), last_number: FxHashMap::default() }
    }

    /// `wish` in camel case, with a number if that is taken.
    pub(super) fn fresh(&mut self, wish: &str) -> String {
        let stem = camel_case(wish);
        let number = self.last_number.entry(stem.clone()).or_insert(1);
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            *number += 1;
            name = format!("{stem}{number}");
        }
        name
    }
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    // The letters of Latin-1 and its extensions are safe in any Rust name.
    let is_safe = |c: char| c.is_ascii_alphanumeric() || ('À'..='ž').contains(&c) && c.is_alphabetic();
    name.split(move |c| !is_safe(c)).filter(|word| !word.is_empty())
}

fn camel_case(name: &str) -> String {
    let capitalised = words(name).flat_map(|word| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters)
    });
    let name: String = capitalised.filter(|c| c.is_alphanumeric()).collect();
    if name.starts_with(char::is_uppercase) { name } else { format!("Rule{name}") }
}

/// A module's name for a file's stem.
pub(super) fn module(stem: &str) -> String {
    let name = words(stem).collect::<Vec<_>>().join("_").to_ascii_lowercase();
    let is_free =
        syn::parse_str::<syn::Ident>(&name).is_ok() && !["core", "earley", "gen", "std"].contains(&&*name);
    if is_free && name.is_ascii() { name } else { "grammar".into() }
}
