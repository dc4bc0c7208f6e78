//! A grammar as written, with its included files in place. No name is resolved yet.
//!
//! What a syntax error has made unreadable is [`PartKind::Broken`] or [`Body::Broken`], so that later passes
//! go on with the rest and say nothing more about it.

use proc_macro2::{Ident, TokenStream};
use rustc_hash::FxHashSet;

use super::Attributes;
use crate::{
    diagnostic::Levels,
    location::Location,
    model::{Code, Module},
};

/// All the items of a grammar.
#[derive(Default)]
pub(crate) struct Syntax {
    /// Lacks what has a type or an id, which lowering adds.
    pub module: Module,
    /// Where a message about the whole grammar goes.
    pub location: Option<Location>,
    /// By `ItemId`.
    pub definitions: Vec<Definition>,
    pub skips: Vec<Skip>,
    pub patterns: Vec<NamedPattern>,
    pub flags: Vec<Flag>,
    pub layout: Option<Layout>,
    pub strict_lexing: bool,
    pub state: Option<(Name, WrittenType)>,
    pub lexer: Option<Lexer>,
    /// Every word of the items that have a mistake.
    pub maybe_used: FxHashSet<String>,
    /// Every word of the items that could not be read.
    pub maybe_defined: FxHashSet<String>,
    /// Some items are lost altogether, so any name may be defined.
    pub is_partial: bool,
}

/// The name of an item, a variant, a parameter or a label.
#[derive(Clone)]
pub(crate) struct Name {
    /// Without any `r#`.
    pub text: String,
    /// Raw if it is a keyword.
    pub ident: Ident,
    pub location: Location,
}

/// A string or a character in quotes.
#[derive(Clone)]
pub(crate) struct Quoted {
    pub text: String,
    pub ignore_case: bool,
    pub location: Location,
}

/// A Rust type.
pub(crate) struct WrittenType {
    /// `None` after a mistake in it.
    pub ty: Option<syn::Type>,
    pub location: Location,
}

/// An item that has a name.
pub(crate) struct Definition {
    pub name: Name,
    pub is_public: bool,
    pub attributes: Attributes,
    /// Only a `rule` has them.
    pub parameters: Vec<Name>,
    /// `: T`.
    pub ty: Option<WrittenType>,
    pub body: Body,
}

pub(crate) enum Body {
    Enum(Vec<Alternative>),
    Struct(Box<Alternative>),
    Rule(Vec<Alternative>),
    Token {
        /// `None` after a mistake in it.
        pattern: Option<Pattern>,
        conversion: Option<Code>,
    },
    /// A named token of an `extern` block.
    Extern {
        /// An index into [`Lexer::arms`].
        arm: usize,
        value: Option<Code>,
    },
    /// One of [`Layout::tokens`].
    Layout,
    Broken,
}

/// `"regex"` or `"regex" then f`.
pub(crate) struct Pattern {
    pub regex: Quoted,
    pub then: Option<(TokenStream, Location)>,
}

/// `skip "regex";` or `skip Name = "regex";`.
pub(crate) struct Skip {
    pub name: Option<Name>,
    pub pattern: Pattern,
    pub joins: bool,
    pub levels: Levels,
}

/// `pattern Name = "regex";`.
pub(crate) struct NamedPattern {
    pub name: Name,
    pub regex: Quoted,
    pub levels: Levels,
}

/// `flag Name;`.
pub(crate) struct Flag {
    pub name: Name,
    pub levels: Levels,
}

/// `+A` or `-A` after a part, or `when(A)` or `unless(A)` on an alternative.
pub(crate) struct FlagValue {
    pub name: Name,
    pub is_on: bool,
}

/// `layout Newline, Indent, Dedent except "(" ")";`.
pub(crate) struct Layout {
    /// One name, or three.
    pub tokens: Vec<Name>,
    pub except: Vec<[Bracket; 2]>,
    /// The word `layout`.
    pub location: Location,
}

/// One half of a pair after `except`.
pub(crate) enum Bracket {
    Literal(Quoted),
    Token(Name),
}

/// `extern Tok { .. }`.
pub(crate) struct Lexer {
    pub ty: WrittenType,
    pub arms: Vec<LexerArm>,
    pub location: Location,
}

pub(crate) struct LexerArm {
    /// With none, a [`Body::Extern`] names this arm.
    pub literal: Option<Quoted>,
    /// `#[name("..")]` on a literal.
    pub display_name: Option<String>,
    pub pattern: TokenStream,
}

pub(crate) struct Alternative {
    pub attributes: Attributes,
    /// The variant's name, or the struct's. `None` for `_`, and in a `rule`.
    pub variant: Option<Name>,
    /// Empty only under `#[error]`.
    pub elements: Vec<Element>,
    pub code: Option<Code>,
    pub location: Location,
}

/// A part at the top level of an alternative.
pub(crate) struct Element {
    pub attributes: Vec<TokenStream>,
    pub label: Option<Name>,
    pub part: Part,
}

pub(crate) struct Part {
    pub kind: PartKind,
    pub location: Location,
}

pub(crate) enum PartKind {
    Literal(Quoted),
    /// With the arguments of a template, or of `Spanned`.
    Name(String, Vec<Part>),
    /// The arms of a choice, or one arm of two parts or more. No arm is empty.
    Group(Vec<Vec<Part>>),
    Optional(Box<Part>),
    Repeat {
        element: Box<Part>,
        separator: Option<Box<Part>>,
        at_least_one: bool,
    },
    /// `&X` or `!X`. Lowering checks what `X` is.
    Test {
        negated: bool,
        operand: Box<Part>,
    },
    /// `X[+A, -B]`.
    Flagged(Box<Part>, Vec<FlagValue>),
    /// `()`.
    Nothing,
    /// `@`, which is always a whole element.
    Span,
    Broken,
}

impl Definition {
    /// An item of which only the name is known.
    pub fn broken(name: Name, is_public: bool) -> Definition {
        let attributes = Attributes::default();
        Definition { name, is_public, attributes, parameters: Vec::new(), ty: None, body: Body::Broken }
    }

    pub fn alternatives(&self) -> &[Alternative] {
        match &self.body {
            Body::Enum(alternatives) | Body::Rule(alternatives) => alternatives,
            Body::Struct(alternative) => std::slice::from_ref(alternative),
            Body::Token { .. } | Body::Extern { .. } | Body::Layout | Body::Broken => &[],
        }
    }

    /// The place of a name among the template's parameters.
    pub fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|parameter| parameter.text == name)
    }

    /// Visits each use of a name, with its arguments.
    pub fn each_use<'a>(&'a self, visit: &mut dyn FnMut(&'a str, &'a [Part], &'a Location)) {
        for element in self.alternatives().iter().flat_map(|alternative| &alternative.elements) {
            element.part.each_use(visit);
        }
    }
}

impl Alternative {
    /// Whether only its labelled parts give values.
    pub fn needs_labels(&self) -> bool {
        self.code.is_some() || self.elements.iter().any(|element| element.label.is_some())
    }
}

impl Part {
    pub fn broken(location: &Location) -> Part {
        Part { kind: PartKind::Broken, location: location.clone() }
    }

    /// Visits each use of a name, with its arguments.
    pub fn each_use<'a>(&'a self, visit: &mut dyn FnMut(&'a str, &'a [Part], &'a Location)) {
        self.each_part(&mut |part| {
            if let PartKind::Name(name, arguments) = &part.kind {
                visit(name, arguments, &part.location);
            }
        });
    }

    /// Visits itself, and each part within it.
    pub fn each_part<'a>(&'a self, visit: &mut dyn FnMut(&'a Part)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.each_part(visit));
    }

    /// The number of parts in it, itself included.
    pub fn size(&self) -> usize {
        1 + self.children().into_iter().map(Part::size).sum::<usize>()
    }

    fn children(&self) -> Vec<&Part> {
        match &self.kind {
            PartKind::Name(_, arguments) => arguments.iter().collect(),
            PartKind::Group(arms) => arms.iter().flatten().collect(),
            PartKind::Optional(inner)
            | PartKind::Flagged(inner, _)
            | PartKind::Test { operand: inner, .. } => vec![inner],
            PartKind::Repeat { element, separator, .. } => {
                [&**element].into_iter().chain(separator.as_deref()).collect()
            }
            PartKind::Literal(_) | PartKind::Nothing | PartKind::Span | PartKind::Broken => Vec::new(),
        }
    }
}

impl Bracket {
    pub fn location(&self) -> &Location {
        match self {
            Bracket::Literal(literal) => &literal.location,
            Bracket::Token(name) => &name.location,
        }
    }
}

impl From<Part> for Element {
    fn from(part: Part) -> Element {
        Element { attributes: Vec::new(), label: None, part }
    }
}
