//! The types of values, and the types that a grammar declares.

use earley_runtime::index_type;
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;

use super::Model;

index_type! {
    /// An index into [`Model::generated`].
    pub GeneratedId
}

index_type! {
    /// An index into [`Model::written`].
    pub WrittenId
}

/// The type of a value. What the user writes is taken apart as far as these variants go, so that equal
/// types share a stack.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// `&'i str`.
    Text,
    /// `&'static str`.
    Literal,
    /// `bool`.
    Bool,
    /// `usize`.
    Count,
    /// `earley::Span`.
    Span,
    /// The type of an `enum` or a `struct`.
    Generated(GeneratedId),
    /// Any other type that the user wrote.
    Written(WrittenId),
    /// `Vec<T>`.
    Vec(Box<Type>),
    /// `&'i [T]`, in a grammar with an arena.
    Slice(Box<Type>),
    /// `Option<T>`.
    Option(Box<Type>),
    /// `earley::Spanned<T>`.
    Spanned(Box<Type>),
    /// A tuple of any length, `()` too.
    Tuple(Vec<Type>),
    /// Lost to a mistake that has been reported.
    Unknown,
}

/// A type that the user wrote. It may name `'i`.
#[derive(Clone, Debug)]
pub struct Written {
    /// As first written. Use [`Written::fill`].
    pub tokens: TokenStream,
    /// The names in it that stand for other types: a template's parameters, and generated types.
    pub holes: Vec<(Ident, Type)>,
    /// Whether `tokens` names `'i`.
    pub names_lifetime: bool,
    /// For `path::Spanned<T>`, which may be ours under another name, the `T` that it holds by value.
    pub(crate) spanned: Option<Type>,
    /// The `T` that a visitor can reach through it: that of `Box<T>`, or with an arena, of `&T`.
    pub pointee: Option<Type>,
    /// It is `String` or a collection of the standard library.
    pub(crate) is_collection: bool,
}

/// The type of an `enum` or a `struct`.
#[derive(Clone, Debug)]
pub struct Generated {
    /// The item's name.
    pub name: Ident,
    /// Those that are not ours, docs among them and `derive` not.
    pub attributes: Vec<TokenStream>,
    /// What stands within `derive(..)`, perhaps nothing. `None` means the default list.
    pub derives: Option<TokenStream>,
    /// It has the lifetime `'i`.
    pub borrows: bool,
    /// It holds references into the arena, so its values have a depth though they need no drop.
    pub nests_in_arena: bool,
    /// `#[earley::spans]`: each variant has a [`Variant::span_field`].
    pub has_spans: bool,
    /// A struct has exactly one variant, which bears its name and has no attributes.
    pub is_struct: bool,
    /// In the order written.
    pub variants: Vec<Variant>,
}

/// A variant, or the body of a struct.
#[derive(Clone, Debug)]
pub struct Variant {
    /// As written.
    pub name: Ident,
    /// Those that are not ours.
    pub attributes: Vec<TokenStream>,
    /// All have names, or none has. With no fields, it is a unit.
    pub fields: Vec<Field>,
    /// The first field that holds the span of the whole alternative.
    pub span_field: Option<usize>,
}

/// A field of a variant.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its label, raw if that is a keyword.
    pub name: Option<Ident>,
    /// Those written before the part.
    pub attributes: Vec<TokenStream>,
    /// The type of the part's value, before boxing.
    pub ty: Type,
    /// Where a `Box` goes.
    pub boxing: Boxing,
    /// The part, for the compiler's errors about derives.
    pub span: Span,
}

/// Where a field has a `Box`, or with an arena, a `&'i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Boxing {
    /// `T`.
    None,
    /// `Box<T>`.
    Whole,
    /// `Option<Box<U>>`, where `T` is `Option<U>`.
    InsideOption,
}

impl Type {
    /// The types that it is made of, not counting the holes of a written type.
    pub fn parts(&self) -> &[Type] {
        match self {
            Type::Vec(inner) | Type::Slice(inner) | Type::Option(inner) | Type::Spanned(inner) => {
                std::slice::from_ref(inner)
            }
            Type::Tuple(types) => types,
            _ => &[],
        }
    }
}

impl Generated {
    /// Its name in snake case, as the methods of a visitor have it: `source_file`, `http_header`.
    pub fn snake_name(&self) -> String {
        let letters: Vec<char> = self.name.unraw().to_string().chars().collect();
        let mut name = String::new();
        for (place, letter) in letters.iter().enumerate() {
            let (before, after) = (letters[..place].last(), letters.get(place + 1));
            let begins_word = letter.is_uppercase()
                && before.is_some_and(|&before| before != '_')
                && (before.is_some_and(|it| !it.is_uppercase()) || after.is_some_and(|it| it.is_lowercase()));
            name.extend(begins_word.then_some('_').into_iter().chain(letter.to_lowercase()));
        }
        name
    }
}

impl Written {
    /// Its tokens, with each hole replaced by what `spell` makes of the hole's type.
    pub fn fill(&self, spell: &dyn Fn(&Type) -> TokenStream) -> TokenStream {
        replace_names(self.tokens.clone(), &mut |name| {
            self.holes.iter().find(|(hole, _)| hole == name).map(|(_, ty)| spell(ty))
        })
    }
}

/// Replaces the names that stand alone as types: not within a path, and with no arguments.
pub(crate) fn replace_names(
    tokens: TokenStream,
    replacement: &mut dyn FnMut(&Ident) -> Option<TokenStream>,
) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let is_one_of = |place: usize, marks: &str| matches!(trees.get(place), Some(TokenTree::Punct(mark)) if marks.contains(mark.as_char()));
    let mut replaced = TokenStream::new();
    for (place, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Ident(name)
                if !is_one_of(place.wrapping_sub(1), ":'") && !is_one_of(place + 1, ":<=") =>
            {
                replaced.extend(replacement(name).unwrap_or_else(|| tree.clone().into()));
            }
            TokenTree::Group(group) => {
                let mut copy = Group::new(group.delimiter(), replace_names(group.stream(), replacement));
                copy.set_span(group.span());
                replaced.extend([TokenTree::Group(copy)]);
            }
            _ => replaced.extend([tree.clone()]),
        }
    }
    replaced
}

impl Model {
    /// Whether a type names the lifetime `'i`.
    pub fn borrows(&self, ty: &Type) -> bool {
        match ty {
            Type::Text | Type::Slice(_) => true,
            Type::Generated(id) => self.generated[id.index()].borrows,
            Type::Written(id) => {
                let written = &self.written[id.index()];
                written.names_lifetime || written.holes.iter().any(|(_, ty)| self.borrows(ty))
            }
            _ => ty.parts().iter().any(|part| self.borrows(part)),
        }
    }

    /// Whether a value of this type can hold references into the arena.
    pub fn nests_in_arena(&self, ty: &Type) -> bool {
        match ty {
            _ if self.module.arena.is_none() => false,
            Type::Slice(_) => true,
            Type::Generated(id) => self.generated[id.index()].nests_in_arena,
            Type::Written(_) => self.borrows(ty),
            _ => ty.parts().iter().any(|part| self.nests_in_arena(part)),
        }
    }

    /// A type as the user would write it, but for the lifetimes of generated types.
    pub fn spell(&self, ty: &Type) -> String {
        crate::lower::spell(self, ty)
    }
}
