//! `layout Newline, Indent, Dedent except "(" ")";`.

use super::{
    Parsed, Reader,
    attributes::{self, Site},
    cursor::Cursor,
    items::{Prefix, at_item},
    tree::{Body, Bracket, Definition, Layout, Name},
};
use crate::diagnostic::Diagnostic;

const EXAMPLE: &str =
    "write `layout Newline;` or `layout Newline, Indent, Dedent except \"(\" \")\", \"[\" \"]\";`";

impl Reader<'_> {
    pub(super) fn layout_item(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let location = cursor.location().clone();
        let of_item = self.unnamed(prefix, cursor, Site::Layout);
        let mut body = self.statement(cursor, at_item);
        let mut tokens: Vec<Name> = Vec::new();
        while tokens.is_empty() || body.eat(",").is_some() {
            let mut attributes = self.attributes(&attributes::take(&mut body, false), Site::Layout, false);
            // The item's own `#[name("..")]` stands before the first token, so it names that one.
            let name_of_item = of_item.display_name.clone().filter(|_| tokens.is_empty());
            attributes.display_name = attributes.display_name.or(name_of_item);
            attributes.inherited.levels = of_item.inherited.levels;
            let name = self.name(&mut body, "the name of a token")?;
            tokens.push(name.clone());
            let definition = Definition { attributes, body: Body::Layout, ..Definition::broken(name, false) };
            self.syntax.definitions.push(definition);
        }
        let except = if body.eat("except").is_some() { self.bracket_pairs(&mut body)? } else { Vec::new() };
        let error = match &tokens[..] {
            _ if !body.is_empty() => body.expected("`,`, `except` or `;`").help(EXAMPLE),
            _ if self.syntax.layout.is_some() => {
                Diagnostic::error(&location, "the grammar already has a `layout`").help("keep one")
            }
            [_, extra] | [_, _, _, extra, ..] => {
                Diagnostic::error(&extra.location, "`layout` declares one token, or three").help(EXAMPLE)
            }
            _ => {
                self.syntax.layout = Some(Layout { tokens, except, location });
                return Ok(());
            }
        };
        self.fail(error)
    }

    fn bracket_pairs(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Vec<[Bracket; 2]>> {
        let mut pairs = Vec::new();
        loop {
            pairs.push([
                self.bracket(cursor, "an opening bracket")?,
                self.bracket(cursor, "a closing bracket")?,
            ]);
            if cursor.eat(",").is_none() || cursor.is_empty() {
                return Ok(pairs);
            }
        }
    }

    fn bracket(&mut self, cursor: &mut Cursor<'_>, what: &str) -> Parsed<Bracket> {
        if cursor.at_word() {
            let name = self.name(cursor, what)?;
            Ok(Bracket::Token(name))
        } else {
            self.quoted(cursor, what, EXAMPLE).map(Bracket::Literal)
        }
    }
}
