//! From tokens to the grammar as written.
//!
//! The reader is written by hand and never gives up: it reports a mistake, marks what it could not read, and
//! goes on with the next alternative or item.

mod alternatives;
mod attributes;
mod cursor;
mod files;
mod flags;
mod hints;
mod items;
mod layout;
mod names;
mod parts;
mod rust;
mod scan;
mod terminals;
#[cfg(test)]
mod tests;
mod token;
pub(crate) mod tree;

use std::path::Path;

use proc_macro2::{Span, TokenStream};
use rustc_hash::FxHashSet;

pub(crate) use self::{attributes::Attributes, parts::MAX_NESTING};
use self::{
    attributes::{Inherited, Site},
    cursor::Cursor,
    files::OpenFile,
    token::Token,
    tree::Syntax,
};
use crate::{diagnostic::Diagnostic, location::Location};

/// Reads the input of `grammar!`.
pub(crate) fn read_tokens(input: TokenStream, base: &Path, diagnostics: &mut Vec<Diagnostic>) -> Syntax {
    let mut reader = Reader::new(base, diagnostics);
    let tokens = token::from_stream(input, &mut reader.token_count);
    let call = Location::from(Span::call_site());
    let cursor = Cursor::new(&tokens, &call);
    if !reader.module(cursor) {
        let error = Diagnostic::error(cursor.location(), "a grammar stands within a module");
        reader.report(error.help("write `grammar! { pub mod name { items } }`"));
        reader.syntax.is_partial = true;
    }
    reader.syntax
}

/// Reads a file of items, or one that holds a whole module.
pub(crate) fn read_file(
    name: &str,
    contents: &[u8],
    base: &Path,
    diagnostics: &mut Vec<Diagnostic>,
) -> Syntax {
    let mut reader = Reader::new(base, diagnostics);
    reader
        .open_files
        .extend(Path::new(name).canonicalize().ok().map(|path| OpenFile { name: name.to_owned(), path }));
    match reader.tokens_of_file(name, contents, Span::call_site()) {
        Ok((tokens, start)) => {
            let cursor = Cursor::new(&tokens, &start);
            if !reader.module(cursor) {
                reader.module_body(Vec::new(), cursor, &start);
            }
        }
        Err(Reported) => reader.syntax.is_partial = true,
    }
    reader.syntax
}

/// A mistake that is already among the diagnostics.
struct Reported;

type Parsed<T> = Result<T, Reported>;

struct Reader<'r> {
    syntax: Syntax,
    diagnostics: &'r mut Vec<Diagnostic>,
    /// From the module, and the files that are open.
    inherited: Inherited,
    base: &'r Path,
    open_files: Vec<OpenFile>,
    /// No token so far has a greater [`Location::order`].
    token_count: usize,
    /// The orders of the literals that Rust would refuse, about which all has been said.
    malformed: FxHashSet<usize>,
}

impl<'r> Reader<'r> {
    fn new(base: &'r Path, diagnostics: &'r mut Vec<Diagnostic>) -> Reader<'r> {
        Reader {
            syntax: Syntax::default(),
            diagnostics,
            inherited: Inherited::default(),
            base,
            open_files: Vec::new(),
            token_count: 0,
            malformed: FxHashSet::default(),
        }
    }

    /// Reads `attributes visibility mod name { items }`. Says whether there is a `mod`.
    fn module(&mut self, mut cursor: Cursor<'_>) -> bool {
        let brackets = attributes::take(&mut cursor, false);
        let start = cursor;
        cursor.eat("pub").and_then(|_| cursor.eat("("));
        let visibility = token::to_stream(cursor.since(start));
        if cursor.eat("mod").is_none() {
            return false;
        }
        self.syntax.module.visibility = visibility;
        let Ok(name) = self.name(&mut cursor, "the module's name") else { return true };
        self.syntax.module.name = Some(name.ident);
        let Some(body) = cursor.eat("{") else {
            self.report(
                cursor
                    .expected("`{`")
                    .help("write `mod name { items }`, or `mod name { include \"file.earley\"; }`"),
            );
            return true;
        };
        self.module_body(brackets, Cursor::within(body), &name.location);
        if !cursor.is_empty() {
            let error = Diagnostic::error(cursor.location(), "nothing can follow the module");
            self.report(
                error.help("a `grammar!` call holds one module; move this into it, or out of the call"),
            );
        }
        true
    }

    fn module_body<'t>(&mut self, mut brackets: Vec<&'t Token>, mut cursor: Cursor<'t>, location: &Location) {
        brackets.extend(attributes::take(&mut cursor, true));
        let attributes = self.attributes(&brackets, Site::Module, false);
        self.syntax.module.attributes = attributes.forwarded;
        self.syntax.module.levels = attributes.inherited.levels;
        self.syntax.module.visit = attributes.visit;
        self.syntax.module.arena = attributes.arena;
        self.syntax.strict_lexing = attributes.strict_lexing;
        self.syntax.location = Some(location.clone());
        self.inherited = attributes.inherited;
        self.items(cursor);
    }

    /// The inner attributes of an included file hold for its own items, but there is only one lexer.
    fn included_items(&mut self, tokens: &[Token], start: &Location) {
        let mut cursor = Cursor::new(tokens, start);
        let brackets = attributes::take(&mut cursor, true);
        let attributes = self.attributes(&brackets, Site::IncludedFile, false);
        self.syntax.strict_lexing |= attributes.strict_lexing;
        let outer = std::mem::replace(&mut self.inherited, attributes.inherited);
        self.items(cursor);
        self.inherited = outer;
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if !self.malformed.contains(&diagnostic.location.order) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Parsed<T> {
        self.report(diagnostic);
        Err(Reported)
    }
}
