//! The types that the user writes: taking them apart, comparing them, and spelling them in messages.
//!
//! A macro cannot resolve Rust's names. So two types count as different only where no alias could make them
//! one, and the rest is left to the compiler.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::{GenericArgument, PathArguments, ext::IdentExt};

use super::Lowering;
use crate::{
    model::{Model, Type, Written, WrittenId, replace_names},
    syntax::tree::{Body, Definition, WrittenType},
};

/// A template's parameters, with the types of their arguments.
type Bindings<'b> = [(&'b str, Type)];

const PLAIN_TYPES: [&str; 15] = [
    "u8", "u16", "u32", "u64", "u128", "i8", "i16", "i32", "i64", "i128", "isize", "f32", "f64", "char",
    "String",
];

const COLLECTIONS: [&str; 8] =
    ["String", "VecDeque", "LinkedList", "BinaryHeap", "HashMap", "HashSet", "BTreeMap", "BTreeSet"];

impl Lowering<'_> {
    pub(super) fn written_type(&mut self, written: &WrittenType, bindings: &Bindings<'_>) -> Type {
        written.ty.as_ref().map_or(Type::Unknown, |ty| self.take_apart(ty, bindings))
    }

    fn take_apart(&mut self, ty: &syn::Type, bindings: &Bindings<'_>) -> Type {
        let known = match ty {
            syn::Type::Group(group) => Some(self.take_apart(&group.elem, bindings)),
            syn::Type::Paren(group) => Some(self.take_apart(&group.elem, bindings)),
            syn::Type::Tuple(tuple) => {
                Some(Type::Tuple(tuple.elems.iter().map(|ty| self.take_apart(ty, bindings)).collect()))
            }
            syn::Type::Reference(reference) => {
                string_slice(reference).or_else(|| self.slice(reference, bindings))
            }
            syn::Type::Path(path) if path.qself.is_none() => self.path_type(&path.path, bindings),
            _ => None,
        };
        let taken = known.unwrap_or_else(|| self.opaque(ty, bindings));
        if self.model.module.arena.is_some() {
            let start = ty.to_token_stream().into_iter().next().map(|token| token.span());
            self.model.declared.extend(start.map(|start| (taken.clone(), start)));
        }
        taken
    }

    /// `&'i [T]` is the type of a repeat in a grammar with an arena.
    fn slice(&mut self, reference: &syn::TypeReference, bindings: &Bindings<'_>) -> Option<Type> {
        let syn::Type::Slice(slice) = &*reference.elem else { return None };
        let is_of_text = reference.lifetime.as_ref().is_none_or(|it| it.ident == "i" || it.ident == "_");
        (self.model.module.arena.is_some() && is_of_text && reference.mutability.is_none())
            .then(|| Type::Slice(Box::new(self.take_apart(&slice.elem, bindings))))
    }

    fn path_type(&mut self, path: &syn::Path, bindings: &Bindings<'_>) -> Option<Type> {
        let names: Vec<String> =
            path.segments.iter().map(|segment| segment.ident.unraw().to_string()).collect();
        let last = path.segments.last()?;
        let arguments: Vec<&GenericArgument> = match &last.arguments {
            PathArguments::None => Vec::new(),
            PathArguments::AngleBracketed(list) => list.args.iter().collect(),
            PathArguments::Parenthesized(_) => return None,
        };
        match (names.join("::").as_str(), &arguments[..]) {
            ("Vec" | "std::vec::Vec" | "alloc::vec::Vec", [GenericArgument::Type(inner)]) => {
                Some(Type::Vec(Box::new(self.take_apart(inner, bindings))))
            }
            ("Option" | "std::option::Option" | "core::option::Option", [GenericArgument::Type(inner)]) => {
                Some(Type::Option(Box::new(self.take_apart(inner, bindings))))
            }
            ("Spanned" | "earley::Spanned", [GenericArgument::Type(inner)]) => {
                Some(Type::Spanned(Box::new(self.take_apart(inner, bindings))))
            }
            (name, [GenericArgument::Lifetime(lifetime)])
                if lifetime.ident == "i" || lifetime.ident == "_" =>
            {
                self.named_type(name, &[])
            }
            (name, []) => self.named_type(name, bindings).or(match name {
                "bool" => Some(Type::Bool),
                "usize" => Some(Type::Count),
                "earley::Span" => Some(Type::Span),
                _ => None,
            }),
            _ => None,
        }
    }

    /// The type of a parameter, an `enum` or a `struct`.
    fn named_type(&self, name: &str, bindings: &Bindings<'_>) -> Option<Type> {
        if let Some((_, ty)) = bindings.iter().find(|(parameter, _)| *parameter == name) {
            return Some(ty.clone());
        }
        let item = self.scope.item(name)?;
        let lost = matches!(self.definition(item).body, Body::Broken).then_some(Type::Unknown);
        self.generated.get(&item).copied().map(Type::Generated).or(lost)
    }

    fn opaque(&mut self, ty: &syn::Type, bindings: &Bindings<'_>) -> Type {
        let tokens = with_text_lifetime(ty.to_token_stream());
        let spanned = argument_of("Spanned", ty).map(|inner| self.take_apart(inner, bindings));
        let pointee = match ty {
            syn::Type::Reference(reference) if self.model.module.arena.is_some() => Some(&*reference.elem),
            _ => argument_of("Box", ty),
        };
        let pointee = pointee.map(|inner| self.take_apart(inner, bindings));
        let is_collection =
            last_segment(ty).is_some_and(|last| COLLECTIONS.iter().any(|name| last.ident == name));
        let holes: Vec<(Ident, Type)> = free_names(&tokens)
            .into_iter()
            .filter_map(|name| self.named_type(&name.unraw().to_string(), bindings).map(|ty| (name, ty)))
            .collect();
        let key = (tokens.to_string(), holes.iter().map(|(_, ty)| ty.clone()).collect());
        Type::Written(*self.written.entry(key).or_insert_with(|| {
            self.model.written.push(Written {
                names_lifetime: names_lifetime(tokens.clone()),
                tokens,
                holes,
                spanned,
                pointee,
                is_collection,
            });
            WrittenId::from_index(self.model.written.len() - 1)
        }))
    }
}

fn last_segment(ty: &syn::Type) -> Option<&syn::PathSegment> {
    let syn::Type::Path(path) = ty else { return None };
    path.path.segments.last()
}

/// The `T` of `path::wrapper<T>`.
fn argument_of<'t>(wrapper: &str, ty: &'t syn::Type) -> Option<&'t syn::Type> {
    match &last_segment(ty).filter(|last| last.ident == wrapper)?.arguments {
        PathArguments::AngleBracketed(list) => match list.args.first()? {
            GenericArgument::Type(inner) => Some(inner),
            _ => None,
        },
        _ => None,
    }
}

fn string_slice(reference: &syn::TypeReference) -> Option<Type> {
    let is_str = matches!(&*reference.elem, syn::Type::Path(path) if path.path.is_ident("str"));
    match reference.lifetime.as_ref().map(|lifetime| lifetime.ident.to_string()).as_deref() {
        _ if !is_str || reference.mutability.is_some() => None,
        None | Some("i" | "_") => Some(Type::Text),
        Some("static") => Some(Type::Literal),
        Some(_) => None,
    }
}

/// Puts `'i` where a lifetime is left out, but not in the type of a function, where that has its own meaning.
fn with_text_lifetime(tokens: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let is_word = |tree: &TokenTree, words: &[&str]| matches!(tree, TokenTree::Ident(it) if words.iter().any(|word| it == word));
    let is_mark =
        |place: usize, mark| matches!(trees.get(place), Some(TokenTree::Punct(it)) if it.as_char() == mark);
    // After a `;` comes the length of an array.
    let end = (0..trees.len()).find(|&place| is_mark(place, ';')).unwrap_or(trees.len());
    let mut filled = TokenStream::new();
    // Within a function's signature, how many `<` are open.
    let mut signature: Option<usize> = None;
    for (place, tree) in trees[..end].iter().enumerate() {
        signature = match signature {
            None => is_word(tree, &["fn", "Fn", "FnMut", "FnOnce"]).then_some(0),
            Some(open) if is_mark(place, '<') => Some(open + 1),
            Some(open) if is_mark(place, '>') && !is_mark(place - 1, '-') => open.checked_sub(1),
            Some(0) if is_mark(place, ',') || is_mark(place, '+') => None,
            within => within,
        };
        match tree {
            _ if signature.is_some() => tree.to_tokens(&mut filled),
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                let mut copy = Group::new(group.delimiter(), with_text_lifetime(group.stream()));
                copy.set_span(group.span());
                copy.to_tokens(&mut filled);
            }
            _ if is_word(tree, &["_"]) && is_mark(place.wrapping_sub(1), '\'') => {
                Ident::new("i", tree.span()).to_tokens(&mut filled);
            }
            _ if is_mark(place, '&') && !is_mark(place + 1, '\'') => {
                filled.extend(quote_spanned!(tree.span()=> &'i))
            }
            _ => tree.to_tokens(&mut filled),
        }
    }
    filled.extend(trees[end..].iter().cloned());
    filled
}

fn free_names(tokens: &TokenStream) -> Vec<Ident> {
    let mut names = Vec::new();
    replace_names(tokens.clone(), &mut |name| {
        names.push(name.clone());
        None
    });
    names
}

fn names_lifetime(tokens: TokenStream) -> bool {
    let mut after_quote = false;
    tokens.into_iter().any(|tree| {
        let is_quote = matches!(&tree, TokenTree::Punct(mark) if mark.as_char() == '\'');
        let after_quote = std::mem::replace(&mut after_quote, is_quote);
        match tree {
            TokenTree::Ident(name) => after_quote && name == "i",
            TokenTree::Group(group) => names_lifetime(group.stream()),
            _ => false,
        }
    })
}

/// For each parameter of a template, whether its type names it.
pub(super) fn parameters_in_type(template: &Definition) -> Vec<bool> {
    let names = free_names(&template.ty.as_ref().and_then(|written| written.ty.as_ref()).to_token_stream());
    template
        .parameters
        .iter()
        .map(|parameter| names.iter().any(|name| name.unraw() == parameter.text))
        .collect()
}

/// The number of names and brackets that it takes to spell a type.
pub(super) fn size(model: &Model, ty: &Type) -> usize {
    1 + match ty {
        Type::Written(id) => {
            model.written[id.index()].holes.iter().map(|(_, ty)| size(model, ty)).sum::<usize>()
        }
        _ => ty.parts().iter().map(|part| size(model, part)).sum(),
    }
}

/// Whether it is `String` or a collection of the standard library.
pub(super) fn is_collection(model: &Model, ty: &Type) -> bool {
    match ty {
        Type::Written(id) => model.written[id.index()].is_collection,
        _ => matches!(ty, Type::Vec(_)),
    }
}

/// Whether a value of one type might be accepted where the other is wanted.
pub(super) fn may_fit(model: &Model, given: &Type, wanted: &Type) -> bool {
    let may_be_anything = |ty: &Type| match ty {
        Type::Written(id) => !PLAIN_TYPES.contains(&&*model.written[id.index()].tokens.to_string()),
        _ => *ty == Type::Unknown,
    };
    match (given, wanted) {
        _ if given == wanted || may_be_anything(given) || may_be_anything(wanted) => true,
        (Type::Literal, Type::Text) => true,
        (Type::Vec(given), Type::Vec(wanted))
        | (Type::Slice(given), Type::Slice(wanted))
        | (Type::Option(given), Type::Option(wanted))
        | (Type::Spanned(given), Type::Spanned(wanted)) => may_fit(model, given, wanted),
        (Type::Tuple(given), Type::Tuple(wanted)) => {
            given.len() == wanted.len()
                && given.iter().zip(wanted).all(|(given, wanted)| may_fit(model, given, wanted))
        }
        _ => false,
    }
}

/// A type as the user would write it, but for the lifetimes of generated types.
pub(crate) fn spell(model: &Model, ty: &Type) -> String {
    let parts = || ty.parts().iter().map(|part| spell(model, part)).collect::<Vec<_>>().join(", ");
    match ty {
        Type::Text => "&str".to_owned(),
        Type::Literal => "&'static str".to_owned(),
        Type::Bool => "bool".to_owned(),
        Type::Count => "usize".to_owned(),
        Type::Span => "Span".to_owned(),
        Type::Generated(id) => model.generated[id.index()].name.to_string(),
        Type::Written(id) => {
            let spaced = model.written[id.index()].tokens.to_string();
            [(" <", "<"), ("< ", "<"), (" >", ">"), (" :: ", "::"), (" ,", ","), ("& ", "&")]
                .iter()
                .fold(spaced, |text, (loose, tight)| text.replace(loose, tight))
        }
        Type::Vec(_) => format!("Vec<{}>", parts()),
        Type::Slice(_) => format!("&[{}]", parts()),
        Type::Option(_) => format!("Option<{}>", parts()),
        Type::Spanned(_) => format!("Spanned<{}>", parts()),
        Type::Tuple(_) => format!("({})", parts()),
        Type::Unknown => "_".to_owned(),
    }
}
