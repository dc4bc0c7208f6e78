//! Names and quoted text.

use proc_macro2::Ident;
use syn::Lit;

use super::{
    Parsed, Reader,
    cursor::Cursor,
    token::Token,
    tree::{Name, Quoted},
};
use crate::diagnostic::Diagnostic;

const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else",
    "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro",
    "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait",
    "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

pub(super) fn is_keyword(word: &str) -> bool {
    KEYWORDS.binary_search(&word).is_ok()
}

pub(super) fn cannot_be_raw(word: &str) -> bool {
    matches!(word, "_" | "self" | "Self" | "super" | "crate")
}

/// A word without its `r#`.
pub(super) fn plain(word: &str) -> &str {
    word.strip_prefix("r#").unwrap_or(word)
}

/// The text of a string or a character, and what follows its closing quote.
pub(super) fn unquote(token: &Token) -> Option<(String, String)> {
    match token.literal()? {
        Lit::Str(string) => Some((string.value(), string.suffix().to_owned())),
        Lit::Char(character) => Some((character.value().to_string(), character.suffix().to_owned())),
        _ => None,
    }
}

impl Reader<'_> {
    /// Reads a name that is being defined.
    pub(super) fn name(&mut self, cursor: &mut Cursor<'_>, what: &str) -> Parsed<Name> {
        let Some(written) = cursor.peek().and_then(Token::ident) else {
            return self.fail(cursor.expected(what).help("write a Rust identifier here"));
        };
        let (text, location) = (plain(cursor.text()), cursor.location().clone());
        cursor.bump();
        let ident = if cannot_be_raw(text) {
            let message = format!("Rust does not allow `{text}` as a name");
            self.report(Diagnostic::error(&location, message).help("choose another"));
            Ident::new(&format!("{text}_"), written.span())
        } else if is_keyword(text) {
            Ident::new_raw(text, written.span())
        } else {
            written.clone()
        };
        Ok(Name { text: text.to_owned(), ident, location })
    }

    /// Reads a string or a character. `help` shows where it belongs.
    pub(super) fn quoted(&mut self, cursor: &mut Cursor<'_>, what: &str, help: &str) -> Parsed<Quoted> {
        let Some((text, suffix)) = cursor.peek().and_then(unquote) else {
            return self.fail(cursor.expected(what).help(help));
        };
        let location = cursor.location().clone();
        if !matches!(&*suffix, "" | "i") {
            let spelling = cursor.text().strip_suffix(&suffix).unwrap_or_default();
            let error = Diagnostic::error(&location, format!("a space is missing before `{suffix}`"));
            self.report(error.help(format!("write `{spelling} {suffix}`; Rust reads the two as one token")));
        }
        cursor.bump();
        Ok(Quoted { text, ignore_case: suffix == "i", location })
    }
}
