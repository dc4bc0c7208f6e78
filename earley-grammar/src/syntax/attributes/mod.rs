//! Attributes: ours are read, the others are kept for the compiler.

mod known;
mod lints;

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::Lit;

pub(super) use self::known::Site;
use self::known::{Known, refusal, spelled_so};
use super::{
    Parsed, Reader,
    cursor::Cursor,
    token::{Token, to_stream},
    tree::{FlagValue, Quoted},
};
use crate::{
    cfg::{Associativity, Precedence},
    diagnostic::{Diagnostic, Levels},
    location::Location,
};

/// What the attributes of one module, item, alternative or field say.
#[derive(Default)]
pub(crate) struct Attributes {
    /// Those that are not ours, for the generated type, variant or field.
    pub forwarded: Vec<TokenStream>,
    /// Those of `forwarded` that set the compiler's lints, for the user's code.
    pub rust_lints: Vec<TokenStream>,
    pub inherited: Inherited,
    pub merge: Option<(TokenStream, Location)>,
    pub precedence: Option<(Precedence, Location)>,
    pub weight: Option<f64>,
    pub error: Option<Location>,
    pub fallback: bool,
    /// Each flag of `when(..)` and `unless(..)`.
    pub conditions: Vec<FlagValue>,
    pub visit: Option<Location>,
    pub arena: Option<Location>,
    pub strict_lexing: bool,
    pub joins: bool,
    pub reserved: bool,
    pub immediate: bool,
    pub soft: Vec<Quoted>,
    pub display_name: Option<String>,
    /// Each text, and whether it should be accepted.
    pub examples: Vec<(Quoted, bool)>,
}

/// What a module or a file hands down to its items.
#[derive(Clone, Default)]
pub(crate) struct Inherited {
    pub ordered: bool,
    /// The attribute `#[earley::spans]`.
    pub spans: Option<Location>,
    pub derives: Option<TokenStream>,
    /// Each `#[cfg_attr(.., derive(..))]`, whole.
    pub optional_derives: Vec<TokenStream>,
    pub levels: Levels,
}

/// Steps over a run of `#[..]`, or of `#![..]`, and gives their brackets.
pub(super) fn take<'t>(cursor: &mut Cursor<'t>, inner: bool) -> Vec<&'t Token> {
    let marks = 1 + usize::from(inner);
    let mut brackets = Vec::new();
    while cursor.at("#") && cursor.after(1).at("!") == inner && cursor.after(marks).at("[") {
        cursor.take(marks);
        brackets.extend(cursor.bump());
    }
    brackets
}

/// Whether an attribute is one of ours that begins an alternative.
pub(super) fn begins_alternative(bracket: &Token) -> bool {
    let mut cursor = Cursor::within(bracket);
    let is_prefixed = eat_prefix(&mut cursor);
    spelled_so(is_prefixed).any(|known| known.name == cursor.text() && known.sites.contains(&Site::Variant))
}

/// Steps over `earley::`, and says whether it was there.
fn eat_prefix(cursor: &mut Cursor<'_>) -> bool {
    let is_prefixed = cursor.at("earley") && cursor.after(1).at("::");
    cursor.take(if is_prefixed { 3 } else { 0 });
    is_prefixed
}

impl Reader<'_> {
    /// `is_public` says whether a `rule` or `token` has a type that can take the compiler's attributes.
    pub(super) fn attributes(&mut self, brackets: &[&Token], site: Site, is_public: bool) -> Attributes {
        let mut attributes = Attributes { inherited: self.inherited.clone(), ..Attributes::default() };
        let has_type = is_public
            || matches!(
                site,
                Site::Module | Site::Enum | Site::Struct | Site::Variant | Site::Field | Site::Use
            );
        let (mut seen, mut own_derives) = (Vec::new(), None);
        for bracket in brackets {
            let mut cursor = Cursor::within(bracket);
            let is_prefixed = eat_prefix(&mut cursor);
            let (name, location) = (cursor.text(), &cursor.extent());
            let is_path = cursor.after(1).at("::");
            // `#[error("..")]` belongs to the derives of error types.
            let is_foreign = is_path || name == "error" && cursor.after(1).at("(");
            if let Some(known) = spelled_so(is_prefixed).find(|known| known.name == name && !is_foreign) {
                let _ = self
                    .check_place(known, site, location, &mut seen)
                    .and_then(|()| self.known(known, cursor, &mut attributes));
            } else if let Some(error) = refusal(name, location, is_prefixed).filter(|_| !is_foreign) {
                self.report(error);
            } else if name == "derive" && cursor.after(1).at("(") {
                self.derive(cursor, site, own_derives.get_or_insert_default());
            } else if matches!(site, Site::Module | Site::IncludedFile) && is_optional_derive(cursor) {
                attributes.inherited.optional_derives.push(whole(bracket.tree.clone().into(), location));
            } else if matches!(name, "allow" | "expect" | "warn" | "deny" | "forbid")
                && cursor.after(1).at("(")
            {
                self.lints(cursor, site, &mut attributes);
            } else if has_type {
                attributes.forwarded.push(whole(bracket.tree.clone().into(), location));
            } else if name != "doc" {
                let error = Diagnostic::error(location, format!("`#[{name}]` has nothing to apply to here"));
                self.report(
                    match spelled_so(true).find(|known| known.name == name && known.needs_prefix()) {
                        Some(known) => error.help(format!("write `{}`", known.example)),
                        None => error.help("remove it: it would need a generated type, variant or field"),
                    },
                );
            }
        }
        attributes.inherited.derives = own_derives.or(attributes.inherited.derives);
        attributes
    }

    fn check_place(
        &mut self,
        known: &Known,
        site: Site,
        location: &Location,
        seen: &mut Vec<&str>,
    ) -> Parsed<()> {
        if !known.sites.contains(&site) {
            let error = Diagnostic::error(location, format!("`#[{}]` cannot stand here", known.path()));
            return self.fail(error.help(format!("it goes on {}", known.home)));
        }
        let subject = match known.name {
            "accepts" | "rejects" | "soft" | "when" | "unless" => return Ok(()),
            "left" | "right" | "nonassoc" => "precedence",
            name => name,
        };
        if seen.contains(&subject) {
            return self.fail(
                Diagnostic::error(
                    location,
                    format!("`#[{}]` repeats or contradicts an earlier attribute", known.path()),
                )
                .help("keep one"),
            );
        }
        seen.push(subject);
        Ok(())
    }

    /// The cursor is at the attribute's name.
    fn known(&mut self, known: &Known, mut cursor: Cursor<'_>, attributes: &mut Attributes) -> Parsed<()> {
        let location = cursor.extent();
        let help = format!("write `{}`", known.example);
        cursor.bump();
        let takes_arguments = known.example.contains('(');
        let mut arguments = cursor.eat("(").map(Cursor::within);
        if !cursor.is_empty() || arguments.is_some() != takes_arguments {
            let what = if takes_arguments { "an argument in brackets" } else { "no argument" };
            return self.fail(
                Diagnostic::error(&location, format!("`#[{}]` takes {what}", known.path())).help(help),
            );
        }
        let arguments = arguments.get_or_insert(cursor);
        match known.name {
            "reserved" => attributes.reserved = true,
            "immediate" => attributes.immediate = true,
            "ordered" => attributes.inherited.ordered = true,
            "fallback" => attributes.fallback = true,
            "joins" => attributes.joins = true,
            "strict_lexing" => attributes.strict_lexing = true,
            "spans" => attributes.inherited.spans = Some(location),
            "visit" => attributes.visit = Some(location),
            "arena" => attributes.arena = Some(location),
            "when" | "unless" => {
                attributes.conditions.extend(self.conditions(arguments, known.name == "when")?)
            }
            "error" => attributes.error = Some(location),
            "merge" => attributes.merge = Some((self.expression(arguments)?, location)),
            "weight" => attributes.weight = Some(self.weight(arguments, &location, &help)?),
            "name" => attributes.display_name = Some(self.quoted(arguments, "a string", &help)?.text),
            "soft" => attributes.soft.extend(self.strings(arguments, &help)?),
            "accepts" | "rejects" => {
                let texts = self.strings(arguments, &help)?;
                attributes.examples.extend(texts.into_iter().map(|text| (text, known.name == "accepts")));
            }
            side => attributes.precedence = Some((self.precedence(side, arguments, &help)?, location)),
        }
        arguments.eat(",");
        if arguments.is_empty() { Ok(()) } else { self.fail(arguments.expected("`)`").help(help)) }
    }

    fn strings(&mut self, arguments: &mut Cursor<'_>, help: &str) -> Parsed<Vec<Quoted>> {
        let mut strings = vec![self.quoted(arguments, "a string", help)?];
        while arguments.eat(",").is_some() && !arguments.is_empty() {
            strings.push(self.quoted(arguments, "a string", help)?);
        }
        Ok(strings)
    }

    fn precedence(&mut self, side: &str, arguments: &mut Cursor<'_>, help: &str) -> Parsed<Precedence> {
        let level = match arguments.peek().and_then(Token::literal) {
            Some(Lit::Int(number)) => number.base10_parse().ok(),
            _ => None,
        };
        let Some(level) = level else {
            let error = arguments.expected(&format!("a level from 0 to {}", u32::MAX));
            return self.fail(error.help(format!("{help}; a higher level binds tighter")));
        };
        arguments.bump();
        let associativity = match side {
            "left" => Associativity::Left,
            "right" => Associativity::Right,
            _ => Associativity::None,
        };
        Ok(Precedence { level, associativity })
    }

    fn weight(&mut self, arguments: &mut Cursor<'_>, location: &Location, help: &str) -> Parsed<f64> {
        let has_minus = arguments.eat("-").is_some();
        let weight: Option<f64> = match arguments.peek().and_then(Token::literal) {
            Some(Lit::Int(number)) => number.base10_parse().ok(),
            Some(Lit::Float(number)) => number.base10_parse().ok(),
            _ => None,
        };
        let Some(weight) = weight.filter(|weight| weight.is_finite()) else {
            return self.fail(arguments.expected("a finite number").help(help));
        };
        if weight < 0.0 || has_minus && weight > 0.0 {
            let error = Diagnostic::error(location, "a weight cannot be negative");
            return self
                .fail(error.help("weights multiply, so give a rare alternative a small one, such as 0.01"));
        }
        arguments.bump();
        Ok(weight)
    }

    fn derive(&mut self, cursor: Cursor<'_>, site: Site, derives: &mut TokenStream) {
        if !matches!(site, Site::Module | Site::IncludedFile | Site::Enum | Site::Struct) {
            let error = Diagnostic::error(cursor.location(), "`#[derive]` cannot stand here");
            return self.report(error.help("it goes on an `enum`, a `struct` or the module"));
        }
        for path in entries(&cursor.rest()[1]) {
            derives.extend(to_stream(path));
            derives.extend(quote_spanned!(cursor.location().span=> ,));
        }
    }
}

fn is_optional_derive(cursor: Cursor<'_>) -> bool {
    cursor.at("cfg_attr")
        && cursor.rest().get(1).is_some_and(|group| entries(group).any(|entry| entry[0].text == "derive"))
}

/// What stands between the commas of a group.
fn entries(group: &Token) -> impl Iterator<Item = &[Token]> {
    group.children.split(|token| token.text == ",").filter(|entry| !entry.is_empty())
}

fn whole(bracket: TokenStream, location: &Location) -> TokenStream {
    let mut attribute = quote_spanned!(location.span=> #);
    attribute.extend(bracket);
    attribute
}
