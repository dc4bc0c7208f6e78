//! `#[allow(..)]` and its like, which may name both our warnings and the compiler's.

use proc_macro2::Ident;
use quote::quote_spanned;

use super::{Attributes, Site, entries, whole};
use crate::{
    diagnostic::{Diagnostic, Level, Lint},
    spelling,
    syntax::{
        Reader,
        cursor::Cursor,
        token::{Token, to_stream},
    },
};

impl Reader<'_> {
    /// Takes our lints out of `allow(..)` and its like, and forwards the others.
    pub(super) fn lints(&mut self, cursor: Cursor<'_>, site: Site, attributes: &mut Attributes) {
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
