//! Rust names for a grammar's own.

use rustc_hash::{FxHashMap, FxHashSet};

/// What generated code or the grammar language means by these names must stay visible.
const TAKEN: [&str; 14] = [
    "Box",
    "Err",
    "Gap",
    "LineBreak",
    "None",
    "Ok",
    "Option",
    "Result",
    "Self",
    "Some",
    "Span",
    "Spanned",
    "String",
    "Vec",
];

/// What signs are called. A longer text is named sign by sign.
#[rustfmt::skip]
const SIGNS: [(&str, &str); 46] = [
    ("->", "arrow"), ("=>", "fat arrow"), ("==", "equal"), ("!=", "not equal"), ("<>", "not equal"), (":=", "assign"),
    ("&&", "and"), ("||", "or"), ("<<", "shift left"), (">>", "shift right"), ("\\n", "newline"), ("\r\n", "newline"),
    ("+", "plus"), ("-", "minus"), ("*", "star"), ("/", "slash"), ("%", "percent"), ("^", "caret"), ("=", "equals"),
    ("<", "less"), (">", "greater"), ("!", "bang"), ("?", "question"), ("&", "ampersand"), ("|", "bar"), ("~", "tilde"),
    (".", "dot"), (",", "comma"), (":", "colon"), (";", "semicolon"), ("#", "hash"), ("@", "at"), ("$", "dollar"),
    ("(", "paren"), (")", "close paren"), ("[", "bracket"), ("]", "close bracket"), ("{", "brace"), ("}", "close brace"),
    ("\"", "quote"), ("'", "apostrophe"), ("\\", "backslash"), ("_", "underscore"), (" ", "space"), ("\t", "tab"), ("\n", "newline"),
];

const DIGITS: [&str; 10] = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];

/// Hands out each name once.
pub(super) struct Names {
    taken: FxHashSet<String>,
    last_number: FxHashMap<String, usize>,
}

impl Names {
    /// For the items of a module.
    pub(super) fn of_items() -> Names {
        Names::without(&TAKEN)
    }

    pub(super) fn without(taken: &[&str]) -> Names {
        Names { taken: taken.iter().map(|&name| name.into()).collect(), last_number: FxHashMap::default() }
    }

    /// `wish`, with a number if that is taken.
    pub(super) fn fresh(&mut self, wish: &str) -> String {
        let number = self.last_number.entry(wish.into()).or_insert(1);
        let mut name = wish.to_owned();
        while !self.taken.insert(name.clone()) {
            *number += 1;
            name = format!("{wish}{number}");
        }
        name
    }

    /// The name of an item. A token or a pattern whose name is taken, and a rule whose name the language needs,
    /// get a `suffix`, as in `StringToken`.
    pub(super) fn item(&mut self, wish: &str, suffix: &str) -> String {
        let name = camel_case(wish);
        self.fresh(&if self.taken.contains(&name) && (suffix != "Rule" || TAKEN.contains(&&*name)) {
            name + suffix
        } else {
            name
        })
    }
}

/// Cut at what Rust does not allow, and before each capital that begins a word.
fn words(name: &str) -> impl Iterator<Item = &str> {
    // The letters of Latin-1 and its extensions are safe in any Rust name.
    let is_safe = |c: char| {
        c.is_ascii_alphanumeric() || ('À'..='ž').contains(&c) && c.is_alphabetic() && !"ĲĳĿŀŉİ".contains(c)
    };
    name.split(move |c| !is_safe(c)).flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let mut pairs = rest.char_indices().skip(1).zip(rest.chars());
            let ends_capitals = |at: usize| {
                at > 1 && rest[at..].chars().skip(1).take(2).filter(|c| c.is_lowercase()).count() == 2
            };
            let cut = pairs
                .find(|&((at, c), before)| c.is_uppercase() && (before.is_lowercase() || ends_capitals(at)));
            let word;
            (word, rest) = rest.split_at(cut.map_or(rest.len(), |((at, _), _)| at));
            (!word.is_empty()).then_some(word)
        })
    })
}

/// `SELECT_LIST` and `select-list` are `SelectList`. A short name such as `NP` stays as it is.
pub(super) fn camel_case(name: &str) -> String {
    let capitalised = words(name).flat_map(|word| {
        let mut letters = word.chars();
        let first = letters.next().into_iter().flat_map(char::to_uppercase);
        let is_shouted = name.len() > 2 && !word.contains(char::is_lowercase);
        first.chain(letters.map(move |c| if is_shouted { c.to_ascii_lowercase() } else { c }))
    });
    let name: String = capitalised.collect();
    if name.starts_with(char::is_uppercase) && name != "Self" { name } else { format!("Rule{name}") }
}

pub(super) fn snake_case(name: &str) -> String {
    let name = words(name).collect::<Vec<_>>().join("_").to_lowercase();
    match &*name {
        "self" | "super" | "crate" => name + "_",
        _ if name.starts_with(char::is_lowercase) => name,
        _ => format!("part{name}"),
    }
}

/// Words for a literal: `less equals` for `<=`.
pub(super) fn words_for(text: &str) -> String {
    const MOST_SIGNS: usize = 3;
    let sign = |text: &str| SIGNS.iter().find(|(sign, _)| *sign == text).map(|(_, name)| *name);
    match (sign(text), text.parse::<usize>()) {
        (Some(name), _) => name.into(),
        (_, Ok(digit @ 0..10)) if text.len() == 1 => DIGITS[digit].into(),
        _ if words(text).next().is_some_and(|word| word.starts_with(char::is_alphabetic)) => text.into(),
        _ if words(text).next().is_some() => format!("number {text}"),
        _ => {
            let signs =
                text.chars().take(MOST_SIGNS).map(|c| sign(c.encode_utf8(&mut [0; 4])).unwrap_or("sign"));
            signs.collect::<Vec<_>>().join(" ")
        }
    }
}

/// A module's name for a file's stem.
pub(crate) fn module(stem: &str) -> String {
    let name = stem
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
        .to_ascii_lowercase();
    let is_free =
        syn::parse_str::<syn::Ident>(&name).is_ok() && !["core", "earley", "gen", "std"].contains(&&*name);
    if is_free && name.is_ascii() { name } else { "grammar".into() }
}
