//! Spells a grammar's terminals so that the macro's lexer finds exactly what the grammar's own format does.

use earley_grammar::cfg::{Cfg, Matcher};
use rustc_hash::FxHashMap;

use super::names::Names;
use crate::{
    alphabet::{Alphabet, Codes, spelling},
    grammar::Reading,
    text::{Report, escape::quoted, is_blank},
};

pub(super) struct Terminals {
    /// The parts that stand for each terminal.
    pub(super) parts: Vec<Vec<String>>,
    /// The items that those need, one a line.
    pub(super) items: Vec<String>,
    pub(super) spacing: Spacing,
}

/// Where the rules must spell out white space, and the name of its token.
pub(super) enum Spacing {
    Nowhere,
    /// Each terminal has taken what comes before it.
    AtTheEnd(String),
    /// Between all words.
    Everywhere(String),
}

const SKIP: &str = r#"skip r"\s+";"#;

impl Terminals {
    pub(super) fn new(cfg: &Cfg, reading: Reading, names: &mut Names) -> Result<Terminals, Report> {
        let texts = cfg.terminals.iter().map(|terminal| match &terminal.matcher {
            Matcher::Literal { text, .. } => text.as_str(),
            _ => "",
        });
        let literals = || texts.clone().map(|text| vec![literal(text)]).collect();
        let is_plain = |word: &str| word.chars().all(|c| c.is_alphanumeric() || c == '_');
        Ok(match reading {
            Reading::Lexer => {
                Terminals { parts: literals(), items: vec![SKIP.into()], spacing: Spacing::Nowhere }
            }
            Reading::Words if texts.clone().all(is_plain) => {
                let items = vec![
                    SKIP.into(),
                    "// No literal is cut out of a longer word that this token matches.".into(),
                    "#[allow(earley::unused, earley::shadowed)]".into(),
                    format!(r#"token {} = r"\S+";"#, names.fresh("Word")),
                ];
                Terminals { parts: literals(), items, spacing: Spacing::Nowhere }
            }
            Reading::Words => {
                let space = names.fresh("Space");
                let why = "// Spelled out, since punctuation too must be set apart by white space.";
                let items = vec![why.into(), space_token(&space)];
                Terminals { parts: literals(), items, spacing: Spacing::Everywhere(space) }
            }
            Reading::SpacedCharacters => {
                let space = names.fresh("Space");
                let parts = texts.map(|text| spaced_letters(text, &space)).collect();
                let why = "// Terminals are spelled letter by letter, since the longest is not always the right one.";
                Terminals {
                    parts,
                    items: vec![why.into(), space_token(&space)],
                    spacing: Spacing::AtTheEnd(space),
                }
            }
            Reading::Characters => characters(cfg, names)?,
        })
    }
}

/// The macro takes a literal with a class in it for a misplaced pattern, unless its bracket is escaped.
fn literal(text: &str) -> String {
    if text.contains(']') { quoted(text).replace('[', r"\x5b") } else { quoted(text) }
}

fn space_token(name: &str) -> String {
    format!(r#"token {name} = r"\s+";"#)
}

fn spaced_letters(text: &str, space: &str) -> Vec<String> {
    let mut parts = Vec::new();
    for word in text.split(is_blank).filter(|word| !word.is_empty()) {
        parts.push(if parts.is_empty() { format!("{space}?") } else { space.into() });
        parts.extend(word.chars().map(|c| quoted(&c.to_string())));
    }
    parts
}

/// The lexer reads a character as one token only, so the tokens are atoms and a class is a rule of them.
fn characters(cfg: &Cfg, names: &mut Names) -> Result<Terminals, Report> {
    let mut numbers = FxHashMap::default();
    let mut sets = Vec::new();
    let mut number = |codes: Codes| {
        *numbers.entry(codes).or_insert_with_key(|codes| {
            sets.push(codes.clone());
            sets.len() - 1
        })
    };
    let spellings: Vec<Vec<_>> = cfg
        .terminals
        .iter()
        .map(|terminal| spelling(&terminal.matcher).into_iter().map(&mut number).collect())
        .collect();
    let alphabet = Alphabet::cut(&sets)?;

    let mut items = Vec::new();
    let atom = |codes: &Codes| match characters_of(codes)[..] {
        [] => None,
        [(low, high)] if low == high => Some(quoted(&low.to_string())),
        _ => Some(names.fresh("Char"))
            .inspect(|name| items.push(format!("token {name} = r\"{}\";", class(codes)))),
    };
    let atoms: Vec<_> = alphabet.atoms().iter().map(atom).collect();
    let letter = |(codes, members): (&Codes, &Vec<usize>)| {
        let members: Vec<_> = members.iter().filter_map(|&member| atoms[member].as_deref()).collect();
        if members.len() <= 1 {
            return members.concat();
        }
        let name = names.fresh("Class");
        items.push(format!("rule {name} {{ {} }} // {}", members.join(", "), class(codes)));
        name
    };
    let letters: Vec<_> = sets.iter().zip(&alphabet.members).map(letter).collect();
    let parts =
        spellings.iter().map(|spelling| spelling.iter().map(|&at| letters[at].clone()).collect()).collect();
    if !items.is_empty() {
        items.insert(0, "// Every token is one character, and no two tokens match the same one.".into());
    }
    Ok(Terminals { parts, items, spacing: Spacing::Nowhere })
}

/// The first and last character of each range that holds any: the surrogates are codes of none.
fn characters_of(codes: &Codes) -> Vec<(char, char)> {
    let ends = codes.iter().map(|range| {
        (
            char::from_u32(range.start).unwrap_or('\u{E000}'),
            char::from_u32(range.end - 1).unwrap_or('\u{D7FF}'),
        )
    });
    ends.filter(|(low, high)| low <= high).collect()
}

/// Safe within a raw string and within a comment.
fn class(codes: &Codes) -> String {
    let spell = |c: char| match c {
        '\t' | '\n' | '\r' => c.escape_default().to_string(),
        _ if c.is_ascii_graphic() && c != '"' => regex_syntax::escape(&c.to_string()),
        _ => format!("\\x{{{:X}}}", u32::from(c)),
    };
    let range =
        |(low, high)| if low == high { spell(low) } else { format!("{}-{}", spell(low), spell(high)) };
    format!("[{}]", characters_of(codes).into_iter().map(range).collect::<String>())
}
