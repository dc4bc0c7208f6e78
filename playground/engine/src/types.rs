//! The types that the macro derives, as a person would have written them.

use std::path::Path;

use earley_grammar::emit::{spell::Speller, types::declare};
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::{Item, ItemEnum, ItemStruct};

/// The modules of `core` that the standard derives come from.
const DERIVE_MODULES: [&str; 4] = ["fmt", "clone", "cmp", "marker"];

/// Of the `grammar!` call in this Rust source, which is one that `convert` has written.
pub(crate) fn derived(source: &str) -> Result<String, syn::Error> {
    let call = syn::parse_file(source)?.items.into_iter().find_map(|item| match item {
        Item::Macro(call) => Some(call.mac.tokens.to_string()),
        _ => None,
    });
    let call = call.unwrap_or_default();
    let model = earley_grammar::Grammar::lowered_from_file("grammar", call.as_bytes(), Path::new("")).model;
    let speller = Speller::new(&model);
    let mut declarations = Vec::new();
    for ty in &model.generated {
        let mut file: syn::File = syn::parse2(plain(declare(&speller, ty)))?;
        file.items.retain_mut(|item| {
            let (Item::Enum(ItemEnum { attrs, .. }) | Item::Struct(ItemStruct { attrs, .. })) = item else {
                return false;
            };
            attrs.sort_by_key(|attribute| !attribute.path().is_ident("doc"));
            true
        });
        declarations.push(prettyplease::unparse(&file));
    }
    Ok(declarations.join("\n"))
}

/// Drops what only guards generated code against its surroundings: full paths, `allow`s and empty docs.
fn plain(tokens: TokenStream) -> TokenStream {
    let trees: Vec<_> = tokens.into_iter().collect();
    let (mut rest, mut kept) = (&trees[..], TokenStream::new());
    loop {
        rest = match rest {
            [] => return kept,
            // `__earley::`
            [TokenTree::Ident(name), _, _, after @ ..] if name == "__earley" => after,
            // `::core::fmt::`
            [
                TokenTree::Punct(colon),
                _,
                TokenTree::Ident(name),
                _,
                _,
                TokenTree::Ident(module),
                _,
                _,
                after @ ..,
            ] if colon.as_char() == ':' && name == "core" && DERIVE_MODULES.iter().any(|it| module == it) => {
                after
            }
            [TokenTree::Punct(hash), TokenTree::Group(group), after @ ..]
                if hash.as_char() == '#' && is_guard(group) =>
            {
                after
            }
            [TokenTree::Group(group), after @ ..] => {
                kept.extend([TokenTree::from(Group::new(group.delimiter(), plain(group.stream())))]);
                after
            }
            [other, after @ ..] => {
                kept.extend([other.clone()]);
                after
            }
        };
    }
}

fn is_guard(attribute: &Group) -> bool {
    let text = attribute.stream().to_string();
    attribute.delimiter() == Delimiter::Bracket && (text.starts_with("allow") || text == r#"doc = """#)
}
