//! Attributes: ours are read, the others are kept for the compiler.

use proc_macro2::{Ident, TokenStream};
use quote::quote_spanned;
use syn::Lit;

use super::{
    Parsed, Reader,
    cursor::Cursor,
    token::{Token, to_stream},
    tree::{FlagValue, Quoted},
};
use crate::{
    cfg::{Associativity, Precedence},
    diagnostic::{Diagnostic, Level, Levels, Lint},
    location::Location,
    spelling,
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

/// What an attribute stands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Module,
    IncludedFile,
    Enum,
    Struct,
    Rule,
    Token,
    ExternToken,
    Skip,
    Pattern,
    Layout,
    Flag,
    Variant,
    /// `_ = parts` in an `enum`.
    Underscore,
    /// Of a `rule`.
    Alternative,
    Field,
    Use,
    Other,
}

/// One of our attributes.
struct Known {
    name: &'static str,
    example: &'static str,
    sites: &'static [Site],
    /// `sites`, in words.
    home: &'static str,
}

impl Known {
    /// Without the prefix, an attribute of this name is some other macro's.
    fn needs_prefix(&self) -> bool {
        self.example.starts_with("#[earley::")
    }

    /// Its name, as it is written.
    fn path(&self) -> String {
        format!("{}{}", if self.needs_prefix() { "earley::" } else { "" }, self.name)
    }
}

const KNOWN: [Known; 21] = {
    use Site::{
        Alternative, Enum, ExternToken, IncludedFile, Layout, Module, Rule, Skip, Struct, Token, Underscore,
        Variant,
    };
    const fn on_module(name: &'static str, example: &'static str) -> Known {
        Known { name, example, sites: &[Module], home: "the module" }
    }
    const fn on_alternative(name: &'static str, example: &'static str) -> Known {
        Known { name, example, sites: &[Variant, Underscore, Alternative, Struct], home: "an alternative" }
    }
    const fn on_token(name: &'static str, example: &'static str) -> Known {
        Known { name, example, sites: &[Token], home: "a `token`" }
    }
    const fn on_named(name: &'static str, example: &'static str) -> Known {
        Known {
            name,
            example,
            sites: &[Enum, Struct, Rule, Token],
            home: "an `enum`, `struct`, `rule` or `token`",
        }
    }
    [
        on_alternative("left", "#[left(1)]"),
        on_alternative("right", "#[right(1)]"),
        on_alternative("nonassoc", "#[nonassoc(1)]"),
        on_alternative("weight", "#[weight(0.5)]"),
        on_token("reserved", "#[reserved]"),
        on_token("immediate", "#[immediate]"),
        on_token("soft", "#[soft(\"match\", \"case\")]"),
        Known {
            sites: &[Enum, Struct, Rule, Token, ExternToken, Layout],
            ..on_named("name", "#[name(\"a number\")]")
        },
        on_named("accepts", "#[accepts(\"text\")]"),
        on_named("rejects", "#[rejects(\"text\")]"),
        Known {
            name: "error",
            example: "#[error]",
            sites: &[Variant, Alternative, Token],
            home: "a named variant of an `enum`, an alternative of a `rule`, or a `token`",
        },
        Known {
            name: "merge",
            example: "#[merge(function)]",
            sites: &[Enum, Struct, Rule],
            home: "an `enum`, `struct` or `rule`",
        },
        Known {
            name: "ordered",
            example: "#[ordered]",
            sites: &[Module, IncludedFile, Enum, Struct, Rule],
            home: "an `enum`, `struct` or `rule`, or the module",
        },
        on_alternative("fallback", "#[earley::fallback]"),
        on_alternative("when", "#[earley::when(Flag)]"),
        on_alternative("unless", "#[earley::unless(Flag)]"),
        Known { name: "joins", example: "#[earley::joins]", sites: &[Skip], home: "a `skip`" },
        Known { sites: &[Module, IncludedFile], ..on_module("strict_lexing", "#[earley::strict_lexing]") },
        Known {
            name: "spans",
            example: "#[earley::spans]",
            sites: &[Module, IncludedFile, Enum, Struct],
            home: "an `enum` or a `struct`, or the module",
        },
        on_module("visit", "#[earley::visit]"),
        on_module("arena", "#[earley::arena]"),
    ]
};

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

/// The attributes that can be written with the prefix `earley::`, or without it.
fn spelled_so(is_prefixed: bool) -> impl Iterator<Item = &'static Known> {
    KNOWN.iter().filter(move |known| is_prefixed || !known.needs_prefix())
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
                self.report(match KNOWN.iter().find(|known| known.name == name && known.needs_prefix()) {
                    Some(known) => error.help(format!("write `{}`", known.example)),
                    None => error.help("remove it: it would need a generated type, variant or field"),
                });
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

    /// Takes our lints out of `allow(..)` and its like, and forwards the others.
    fn lints(&mut self, cursor: Cursor<'_>, site: Site, attributes: &mut Attributes) {
        let level = match cursor.text() {
            "allow" | "expect" => Level::Allow,
            "warn" => Level::Warn,
            _ => Level::Deny,
        };
        let mut others = Vec::new();
        for entry in entries(&cursor.rest()[1]) {
            match entry {
                [prefix, _, _, name] if prefix.text == "earley" => self.lint(name, level, site, attributes),
                [name]
                    if matches!(&*name.text, "ambiguous" | "cycle" | "shadowed" | "conflict" | "dropped") =>
                {
                    let error =
                        Diagnostic::error(&name.location, format!("Rust has no lint `{}`", name.text));
                    self.report(error.help(format!("write `earley::{}`", name.text)));
                }
                [name] if matches!(&*name.text, "unused" | "dead_code") && level == Level::Allow => {
                    attributes.inherited.levels.set(Lint::Unused, level);
                    others.push(entry);
                }
                _ => others.push(entry),
            }
        }
        if others.iter().any(|entry| entry[0].text != "reason") {
            // Each action of a rule gets a copy, and only one of them need meet an expectation.
            let name = if cursor.at("expect") && site == Site::Rule { "allow" } else { cursor.text() };
            let (name, others) =
                (Ident::new(name, cursor.location().span), others.into_iter().map(to_stream));
            let contents = quote_spanned!(cursor.location().span=> #name(#(#others),*));
            let attribute = whole(quote_spanned!(cursor.location().span=> [#contents]), cursor.location());
            attributes.rust_lints.push(attribute.clone());
            attributes.forwarded.push(attribute);
        }
    }

    fn lint(&mut self, name: &Token, level: Level, site: Site, attributes: &mut Attributes) {
        let Some(lint) = Lint::ALL.into_iter().find(|lint| lint.name() == name.text) else {
            let help = match spelling::nearest(&name.text, Lint::ALL.map(Lint::name)) {
                Some(nearest) => format!("did you mean `earley::{nearest}`?"),
                None => format!("the warnings are {}", spelling::list(Lint::ALL.map(Lint::name))),
            };
            let message = format!("there is no warning `earley::{}`", name.text);
            return self.report(Diagnostic::error(&name.location, message).help(help));
        };
        if matches!(
            site,
            Site::Variant | Site::Underscore | Site::Alternative | Site::Field | Site::Use | Site::Other
        ) {
            let message = format!("the level of `earley::{}` cannot be set here", name.text);
            return self
                .report(Diagnostic::error(&name.location, message).help("set it on the item or the module"));
        }
        attributes.inherited.levels.set(lint, level);
    }
}

/// The error for an attribute that is neither ours nor fit to forward.
fn refusal(name: &str, location: &Location, is_prefixed: bool) -> Option<Diagnostic> {
    if name == "cfg" {
        let error = Diagnostic::error(location, "`#[cfg]` cannot stand in a grammar");
        return Some(error.help("put it on the whole `grammar!` call"));
    }
    let allowed_edits = if name.len() > 7 { 2 } else { 1 };
    let near = spelled_so(is_prefixed).find(|known| spelling::distance(name, known.name) <= allowed_edits);
    let help = match near {
        Some(known) => format!("did you mean `{}`?", known.example),
        None if matches!(name, "prec" | "precedence" | "assoc") => {
            "write `#[left(1)]`, `#[right(1)]` or `#[nonassoc(1)]`; a higher level binds tighter".to_owned()
        }
        None if is_prefixed => {
            format!("the attributes are {}", spelling::list(KNOWN.iter().map(|known| known.name)))
        }
        None => return None,
    };
    Some(Diagnostic::error(location, format!("there is no attribute `{name}`")).help(help))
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
