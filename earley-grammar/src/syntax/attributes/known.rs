//! Our attributes, and where each may stand.

use crate::{diagnostic::Diagnostic, location::Location, spelling};

/// What an attribute stands on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::syntax) enum Site {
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
pub(super) struct Known {
    pub name: &'static str,
    pub example: &'static str,
    pub sites: &'static [Site],
    /// `sites`, in words.
    pub home: &'static str,
}

impl Known {
    /// Without the prefix, an attribute of this name is some other macro's.
    pub fn needs_prefix(&self) -> bool {
        self.example.starts_with("#[earley::")
    }

    /// Its name, as it is written.
    pub fn path(&self) -> String {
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

/// The attributes that can be written with the prefix `earley::`, or without it.
pub(super) fn spelled_so(is_prefixed: bool) -> impl Iterator<Item = &'static Known> {
    KNOWN.iter().filter(move |known| is_prefixed || !known.needs_prefix())
}

/// The error for an attribute that is neither ours nor fit to forward.
pub(super) fn refusal(name: &str, location: &Location, is_prefixed: bool) -> Option<Diagnostic> {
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
