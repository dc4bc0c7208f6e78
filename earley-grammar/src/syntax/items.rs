//! The items of a grammar.
//!
//! An item that has a mistake still defines its name, and reading goes on at the next item.

use quote::quote;
use rustc_hash::FxHashSet;

use super::{
    Attributes, Parsed, Reader, Reported,
    alternatives::Owner,
    attributes::{self, Site},
    cursor::Cursor,
    hints::{self, DEFINERS},
    names::plain,
    parts::at_label,
    token::{Token, each_token, to_stream},
    tree::{Body, Definition},
};
use crate::diagnostic::Diagnostic;

/// How far to look for the sign that tells an item from parts that are named like its keyword.
const LOOKAHEAD: usize = 64;

const MAX_PARAMETERS: usize = 32;

/// What stands before an item's keyword.
pub(super) struct Prefix<'t> {
    pub brackets: Vec<&'t Token>,
    pub public: Option<&'t Token>,
}

impl Reader<'_> {
    pub(super) fn items(&mut self, mut cursor: Cursor<'_>) {
        while !cursor.is_empty() {
            let (start, mistakes) = (cursor, self.diagnostics.len());
            if cursor.eat(";").is_none() && self.item(&mut cursor).is_err() {
                skip_rest_of_item(start, &mut cursor);
                add_words(cursor.since(start), &mut self.syntax.maybe_defined);
            }
            if self.diagnostics.len() > mistakes {
                add_words(cursor.since(start), &mut self.syntax.maybe_used);
            }
        }
    }

    fn item(&mut self, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let brackets = attributes::take(cursor, false);
        let visibility = *cursor;
        let prefix = Prefix { brackets, public: self.visibility(cursor) };
        match cursor.text() {
            "enum" => self.definition(&prefix, cursor, Site::Enum, Self::enum_item),
            "struct" => self.definition(&prefix, cursor, Site::Struct, Self::struct_item),
            "rule" => self.definition(&prefix, cursor, Site::Rule, Self::rule_item),
            "token" => self.definition(&prefix, cursor, Site::Token, Self::token_item),
            "skip" => self.skip_item(&prefix, cursor),
            "pattern" if !at_bare_definition(*cursor) => self.pattern_item(&prefix, cursor),
            "layout" if !at_bare_definition(*cursor) => self.layout_item(&prefix, cursor),
            "flag" if !at_bare_definition(*cursor) => self.flag_item(&prefix, cursor),
            "use" => self.use_item(&prefix, cursor.since(visibility), cursor),
            "include" => self.include_item(&prefix, cursor),
            "state" => self.state_item(&prefix, cursor),
            "extern" => self.extern_item(&prefix, cursor),
            _ => self.foreign_item(&prefix, cursor),
        }
    }

    fn visibility<'t>(&mut self, cursor: &mut Cursor<'t>) -> Option<&'t Token> {
        let public = cursor.eat("pub")?;
        if let Some(scope) = cursor.eat("(").filter(|_| !cursor.at("use")) {
            let error = Diagnostic::error(&scope.location, "an entry point is marked by plain `pub`");
            self.report(error.help("restrict the visibility of the module instead"));
        }
        Some(public)
    }

    /// Reads an item that has a name. The cursor is at its keyword.
    pub(super) fn definition<'t>(
        &mut self,
        prefix: &Prefix<'_>,
        cursor: &mut Cursor<'t>,
        site: Site,
        rest: impl FnOnce(&mut Self, &mut Definition, &mut Cursor<'t>) -> Parsed<()>,
    ) -> Parsed<()> {
        cursor.take(usize::from(site != Site::ExternToken));
        let is_public = prefix.public.is_some();
        let attributes = self.attributes(&prefix.brackets, site, is_public);
        let name = self.name(cursor, "a name")?;
        let mut definition = Definition { attributes, ..Definition::broken(name, is_public) };
        let read = rest(self, &mut definition, cursor);
        self.syntax.definitions.push(definition);
        read
    }

    fn enum_item(&mut self, definition: &mut Definition, cursor: &mut Cursor<'_>) -> Parsed<()> {
        self.refuse_parameters(cursor);
        let example = format!("enum {} {{ First = A B, Second = C }}", definition.name.text);
        let body = self.braces(cursor, &example);
        definition.body = Body::Enum(self.alternatives(body?, Owner::Enum));
        Ok(())
    }

    fn struct_item(&mut self, definition: &mut Definition, cursor: &mut Cursor<'_>) -> Parsed<()> {
        self.refuse_parameters(cursor);
        let body = if cursor.at("{") { cursor.take(1) } else { self.statement(cursor, at_sure_item) };
        definition.body =
            Body::Struct(Box::new(self.struct_body(&definition.name, &mut definition.attributes, body)));
        Ok(())
    }

    fn rule_item(&mut self, definition: &mut Definition, cursor: &mut Cursor<'_>) -> Parsed<()> {
        if cursor.eat("<").is_some() {
            self.parameters(definition, cursor)?;
        }
        let example = format!("rule {}: Type {{ parts => value, .. }}", definition.name.text);
        // peg's `rule name() -> Type = ..`.
        if cursor.at("(")
            || cursor.at("->") && cursor.after(2).take(LOOKAHEAD).rest().iter().any(|token| token.text == "{")
        {
            return self.fail(cursor.expected("`:` or `{`").help(format!("write `{example}`")));
        }
        if cursor.at(":") && !cursor.at_any(&["::=", ":="]) {
            cursor.bump();
            definition.ty = Some(self.rust_type(cursor, &["{", "=", ";"]));
        }
        let example = if definition.ty.is_some() {
            example
        } else {
            format!("rule {} {{ A B, C }}", definition.name.text)
        };
        let body = self.braces(cursor, &example)?;
        definition.body = Body::Rule(self.alternatives(body, Owner::Rule));
        Ok(())
    }

    fn parameters(&mut self, definition: &mut Definition, cursor: &mut Cursor<'_>) -> Parsed<()> {
        while cursor.eat(">").is_none() {
            if definition.parameters.len() == MAX_PARAMETERS {
                let message = format!("a template has at most {MAX_PARAMETERS} parameters");
                return self
                    .fail(Diagnostic::error(cursor.location(), message).help("split it into several"));
            } else if cursor.at("'") {
                self.report(lifetime_parameter(*cursor));
                cursor.take(2);
            } else {
                definition.parameters.push(self.name(cursor, "the name of a parameter")?);
            }
            if cursor.eat(",").is_none() && !cursor.at(">") {
                return self.fail(cursor.expected("`,` or `>`").help("write `rule List<X>: Vec<X> { .. }`"));
            }
        }
        Ok(())
    }

    fn refuse_parameters(&mut self, cursor: &mut Cursor<'_>) {
        if !cursor.at("<") || cursor.at("<-") {
            return;
        }
        if cursor.after(1).at("'") {
            self.report(lifetime_parameter(cursor.after(1)));
        } else {
            let error = Diagnostic::error(cursor.location(), "only a `rule` can be a template");
            self.report(error.help("write `rule List<X>: Vec<X> { .. }`"));
            self.syntax.is_partial = true;
        }
        cursor.take_until(|here| here.at_any(&[">", "{", "=", ";"]));
        cursor.eat(">");
    }

    /// Gives what stands within the next braces, or after a wrong sign what seems meant to.
    fn braces<'t>(&mut self, cursor: &mut Cursor<'t>, example: &str) -> Parsed<Cursor<'t>> {
        if let Some(body) = cursor.eat("{") {
            return Ok(Cursor::within(body));
        }
        self.report(cursor.expected("`{`").help(format!("write `{example}`")));
        let sign = DEFINERS.into_iter().chain(["="]).find_map(|sign| cursor.eat(sign));
        sign.and_then(|_| cursor.eat("{")).map(Cursor::within).ok_or(Reported)
    }

    fn use_item(&mut self, prefix: &Prefix<'_>, visibility: &[Token], cursor: &mut Cursor<'_>) -> Parsed<()> {
        let attributes = self.attributes(&prefix.brackets, Site::Use, false).forwarded;
        let keyword = to_stream(cursor.take(1).rest());
        let path = self.statement(cursor, at_item);
        let (public, path) = (to_stream(visibility), self.use_path(path)?);
        self.syntax.module.uses.push(quote!(#(#attributes)* #public #keyword #path;));
        Ok(())
    }

    fn include_item(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<()> {
        self.unnamed(prefix, cursor, Site::Other);
        let mut body = self.statement(cursor, at_item);
        let read = self.quoted(&mut body, "a file name in quotes", "write `include \"file.earley\";`");
        if read.and_then(|name| self.end_of_statement(body).and_then(|()| self.include(&name))).is_err() {
            self.syntax.is_partial = true;
        }
        Ok(())
    }

    fn state_item(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<()> {
        let keyword = self.name(&mut { *cursor }, "`state`")?;
        self.unnamed(prefix, cursor, Site::Other);
        let mut body = self.statement(cursor, at_item);
        let ty = self.rust_type(&mut body, &[]);
        if self.syntax.state.is_some() {
            let error = Diagnostic::error(&keyword.location, "the grammar already has a `state`");
            self.report(error.help("make the two types fields of one struct"));
        } else {
            self.syntax.state = Some((keyword, ty));
        }
        Ok(())
    }

    /// Reports what is no item of ours, and guesses which name it defines.
    fn foreign_item(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>) -> Parsed<()> {
        if at_bare_definition(*cursor) {
            cursor.eat("<");
            let name = self.name(cursor, "a name")?;
            let error = hints::no_keyword(&name.text, &name.location);
            self.syntax.definitions.push(Definition::broken(name, prefix.public.is_some()));
            // LALRPOP's `Name: Type = { .. }` is one definition, not two.
            cursor.take_until(|here| here.at_any(&["=", "->", "<-", ";"]) || at_item(here));
            return self.fail(error);
        }
        let error = hints::not_an_item(*cursor);
        let is_rust = cursor.at_any(&["fn", "impl", "const", "static", "type", "trait", "mod"]);
        cursor.take(if cursor.after(1).at_word() { 2 } else { 1 });
        if is_rust {
            cursor.take_until(|here| here.at_any(&["{", ";"]));
            cursor.bump();
        }
        self.fail(error)
    }

    /// Steps over the keyword of an item that cannot be `pub`.
    pub(super) fn unnamed(&mut self, prefix: &Prefix<'_>, cursor: &mut Cursor<'_>, site: Site) -> Attributes {
        if let Some(public) = prefix.public {
            let message = format!("`{}` cannot be `pub`", cursor.text());
            self.report(
                Diagnostic::error(&public.location, message).help("remove `pub`, which marks an entry point"),
            );
        }
        cursor.bump();
        self.attributes(&prefix.brackets, site, false)
    }

    /// Gives the tokens up to the next `;`, or if that is missing up to the next item.
    pub(super) fn statement<'t>(
        &mut self,
        cursor: &mut Cursor<'t>,
        at_next: fn(Cursor<'_>) -> bool,
    ) -> Cursor<'t> {
        let body = cursor.take_until(|here| here.at(";") || at_next(here));
        if cursor.eat(";").is_none() {
            self.report(missing_semicolon(*cursor));
        }
        body
    }

    pub(super) fn end_of_statement(&mut self, cursor: Cursor<'_>) -> Parsed<()> {
        if cursor.is_empty() {
            Ok(())
        } else {
            self.fail(cursor.expected("`;`").help("end the item before this"))
        }
    }
}

/// Always moves the cursor past `start`.
fn skip_rest_of_item<'t>(start: Cursor<'t>, cursor: &mut Cursor<'t>) {
    cursor.take(usize::from(cursor.since(start).is_empty()));
    if cursor.since(start).last().is_some_and(|last| matches!(&*last.text, ";" | "{")) {
        return;
    }
    // In pest's notation and in BNF, nothing ends a definition but the start of the next.
    let is_foreign = at_bare_definition(start);
    cursor.take_until(|here| {
        here.at(";") || at_item(here) || is_foreign && at_bare_definition(here) && !at_label(here)
    });
}

fn add_words(tokens: &[Token], words: &mut FxHashSet<String>) {
    each_token(tokens, &mut |token| words.extend(token.is_word().then(|| plain(&token.text).to_owned())));
}

fn missing_semicolon(cursor: Cursor<'_>) -> Diagnostic {
    Diagnostic::error(cursor.previous(), "a `;` is missing after this")
        .help("an item without braces ends with a semicolon")
}

fn lifetime_parameter(cursor: Cursor<'_>) -> Diagnostic {
    Diagnostic::error(
        &cursor.location().to(cursor.after(1).location()),
        "an item does not declare a lifetime",
    )
    .help("remove it: `'i` is in scope everywhere, and a type gets it if it holds borrowed text")
}

/// Whether an item starts here, and no run of parts could.
fn at_sure_item(mut cursor: Cursor<'_>) -> bool {
    cursor = after_attributes(cursor);
    if cursor.at("pub") && !cursor.after(1).at(":") {
        return true;
    }
    let reaches = |sign: &str| {
        let mut header = cursor.after(2).take(LOOKAHEAD);
        header.take_until(|here| here.at_any(&["{", "=", ";"]));
        header.at(sign)
    };
    let has_header = |signs: &[&str]| cursor.after(2).at_any(signs);
    cursor.after(1).at_word()
        && match cursor.text() {
            "enum" | "struct" | "use" | "extern" => true,
            "rule" => has_header(&["{", "=", "::=", "->"]) || has_header(&[":", "<"]) && reaches("{"),
            "token" => has_header(&["=", ":"]) && reaches("="),
            _ => false,
        }
}

/// Whether an item starts here, where no parts are expected.
pub(super) fn at_item(cursor: Cursor<'_>) -> bool {
    let keyword = after_attributes(cursor);
    let is_named = |signs: &[&str]| keyword.after(1).at_word() && keyword.after(2).at_any(signs);
    at_sure_item(keyword)
        || keyword.at_any(&["skip", "include"]) && keyword.after(1).at_literal()
        || keyword.at_any(&["skip", "pattern"]) && is_named(&["="])
        || keyword.at_any(&["flag", "layout"]) && is_named(&[",", ";", "except"])
        || keyword.at("state") && keyword.after(1).at_word() && !keyword.after(1).at("as")
}

fn after_attributes(cursor: Cursor<'_>) -> Cursor<'_> {
    let mut ahead = Cursor::take(&mut { cursor }, LOOKAHEAD);
    cursor.after(2 * attributes::take(&mut ahead, false).len())
}

/// Whether `Name ::=`, `<name> ::=` or the like comes next.
fn at_bare_definition(cursor: Cursor<'_>) -> bool {
    let is_bracketed = cursor.at("<") && cursor.after(2).at(">");
    let (name, sign) =
        if is_bracketed { (cursor.after(1), cursor.after(3)) } else { (cursor, cursor.after(1)) };
    name.at_word()
        && sign.at_any(&["::=", "->", "<-", "=", ":"])
        && !sign.at("=>")
        && (sign.at("::=") || !sign.at("::"))
}
