//! Finds what each name means.
//!
//! Afterwards every use either has a meaning and the right number of arguments, or has been reported.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    cfg::Spacing,
    diagnostic::Diagnostic,
    location::Location,
    model::ItemId,
    spelling,
    syntax::tree::{Body, Definition, Syntax},
};

/// Each search for a similar name reads all the names. The searches stop after so many in all.
const MAX_COMPARISONS: usize = 50_000;

/// The names of a grammar.
pub(crate) struct Scope<'s> {
    definitions: &'s [Definition],
    items: FxHashMap<&'s str, ItemId>,
    /// What each undefined name was probably meant to be. Going on with that keeps the types right.
    guesses: FxHashMap<&'s str, Option<ItemId>>,
    /// The uses of templates that must not be expanded, by [`Location::order`].
    pub endless: FxHashSet<usize>,
}

/// What a name stands for where it is used.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Parameter(usize),
    Item(ItemId),
    Spanned,
    /// `LineBreak` or `Gap`.
    Spacing(Spacing),
}

impl<'s> Scope<'s> {
    /// The item of exactly this name.
    pub fn item(&self, name: &str) -> Option<ItemId> {
        self.items.get(name).copied()
    }

    /// The item of this name, or the one that was probably meant.
    pub fn likely_item(&self, name: &str) -> Option<ItemId> {
        self.item(name).or_else(|| *self.guesses.get(name)?)
    }

    /// `None` after a mistake in the use, or in the item that it names.
    pub fn meaning(&self, within: &Definition, name: &str, arguments: usize) -> Option<Meaning> {
        if let Some(parameter) = within.parameter(name) {
            return (arguments == 0).then_some(Meaning::Parameter(parameter));
        }
        let fits = |item: &ItemId| {
            let definition = &self.definitions[item.index()];
            definition.parameters.len() == arguments && !matches!(definition.body, Body::Broken)
        };
        let built_in = match (name, arguments) {
            ("Spanned", 1) => Some(Meaning::Spanned),
            (_, 0) if self.item(name).is_none() => spacing(name).map(Meaning::Spacing),
            _ => None,
        };
        self.likely_item(name).filter(fits).map(Meaning::Item).or(built_in)
    }

    /// How many arguments a name takes, if it is defined.
    fn arity(&self, within: &Definition, name: &str) -> Option<usize> {
        let item = || self.item(name).map(|item| self.definitions[item.index()].parameters.len());
        within
            .parameter(name)
            .map(|_| 0)
            .or_else(item)
            .or((name == "Spanned").then_some(1))
            .or(spacing(name).map(|_| 0))
    }

    fn undefined(&mut self, within: &Definition, name: &'s str, location: &Location) -> Diagnostic {
        let error = Diagnostic::error(location, format!("`{name}` is not defined"));
        if let Some(help) = known_elsewhere(name) {
            return error.help(help);
        }
        if !self.guesses.contains_key(name) && self.guesses.len() * self.definitions.len() < MAX_COMPARISONS {
            let nearest = spelling::nearest(
                name,
                self.definitions.iter().map(|definition| definition.name.text.as_str()),
            );
            self.guesses.insert(name, nearest.and_then(|nearest| self.item(nearest)));
        }
        let nearest = self.likely_item(name).map(|item| self.definitions[item.index()].name.text.as_str());
        let local = within.parameters.iter().map(|parameter| parameter.text.as_str()).chain([
            "Spanned",
            "LineBreak",
            "Gap",
        ]);
        match spelling::nearest(name, local.chain(nearest)) {
            Some(nearest) => error.help(format!("did you mean `{nearest}`?")),
            None => error.help(format!(
                "define it as a `token`, `enum`, `struct` or `rule`; to match this text, write `\"{name}\"`"
            )),
        }
    }
}

pub(crate) fn resolve<'s>(syntax: &'s Syntax, diagnostics: &mut Vec<Diagnostic>) -> Scope<'s> {
    let definitions = &syntax.definitions;
    let items = definitions
        .iter()
        .enumerate()
        .map(|(place, item)| (item.name.text.as_str(), ItemId::from_index(place)));
    let mut scope = Scope {
        definitions,
        items: items.collect(),
        guesses: FxHashMap::default(),
        endless: FxHashSet::default(),
    };
    for within in definitions {
        within.each_use(&mut |name, arguments, location| {
            let is_broken =
                scope.item(name).is_some_and(|item| matches!(definitions[item.index()].body, Body::Broken));
            match scope.arity(within, name) {
                None if !syntax.is_partial && !syntax.maybe_defined.contains(name) => {
                    diagnostics.push(
                        not_a_symbol(syntax, name, location)
                            .unwrap_or_else(|| scope.undefined(within, name, location)),
                    );
                }
                Some(arity)
                    if !is_broken
                        && !syntax.is_partial
                        && scope.meaning(within, name, arguments.len()).is_none() =>
                {
                    diagnostics.push(wrong_arity(name, arity, arguments.len(), location));
                }
                _ => {}
            }
        });
    }
    scope
}

fn spacing(name: &str) -> Option<Spacing> {
    [Spacing::LineBreak, Spacing::Gap].into_iter().find(|spacing| spacing.name() == name)
}

/// The error for a pattern, a skip or a flag that is used as a part. Each kind has names of its own.
fn not_a_symbol(syntax: &Syntax, name: &str, location: &Location) -> Option<Diagnostic> {
    let (kind, help) = if syntax.patterns.iter().any(|pattern| pattern.name.text == name) {
        ("pattern", format!("declare `token {name} = \"(?&{name})\";` too"))
    } else if syntax.skips.iter().flat_map(|skip| &skip.name).any(|skip| skip.text == name) {
        ("skip", "remove it, since rules never see skipped text, or make it a `token`".to_owned())
    } else if syntax.flags.iter().any(|flag| flag.name.text == name) {
        (
            "flag",
            format!("`X[+{name}]` turns it on, and `#[earley::when({name})]` before an alternative tests it"),
        )
    } else {
        return None;
    };
    Some(Diagnostic::error(location, format!("`{name}` is a `{kind}`, so it cannot be a part")).help(help))
}

fn wrong_arity(name: &str, arity: usize, given: usize, location: &Location) -> Diagnostic {
    if arity == 0 {
        return Diagnostic::error(location, format!("`{name}` is not a template"))
            .help("remove the arguments; to match an angle bracket, write `\"<\"`");
    }
    let given = if given == 0 { "none".to_owned() } else { given.to_string() };
    let message = format!("`{name}` takes {}, but is given {given}", spelling::count(arity, "argument"));
    Diagnostic::error(location, message).help(format!("write `{name}<{}>`", vec!["X"; arity].join(", ")))
}

/// What to write for a name that another notation has built in.
fn known_elsewhere(name: &str) -> Option<&'static str> {
    Some(match name {
        "EOI" | "SOI" | "EOF" => "remove it: an entry point always reads the whole text",
        "ε" | "epsilon" | "EPSILON" => "write `()` to match nothing",
        "ANY" | "NEWLINE" | "ASCII_DIGIT" | "ASCII_ALPHA" | "ASCII_ALPHANUMERIC" | "ASCII_HEX_DIGIT" => {
            "no token is built in; declare one, as in `token Digit = \"[0-9]\";`"
        }
        "Box" => "name the part alone: a field gets its `Box` where it needs one",
        "Vec" => "a repeat gives a `Vec`: write `X*`, `X+` or `X ** \",\"`",
        "Option" => "an optional part gives an `Option`: write `X?`",
        "skip" | "include" | "state" => "if an item begins here, a `;` is missing before it",
        _ => return None,
    })
}
