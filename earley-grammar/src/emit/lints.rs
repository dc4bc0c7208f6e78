//! Allows the few lints that generated code cannot avoid, and only where they would fire.
//!
//! Allowing a lint that the user forbids is an error. So no group is allowed, and most grammars get no `allow`
//! but one. Where the user forbids a whole group, allowing one of its members is only a lint itself.

use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::model::{Generated, Model};

/// The most parameters that clippy lets a function have.
pub const MOST_PARAMETERS: usize = 7;

/// In characters. Clippy scores a type by its nesting, and finds few that are shorter too complex.
const LONGEST_SIMPLE_TYPE: usize = 48;

/// Clippy compares the variants' names only if there are this many.
const LEAST_VARIANTS_COMPARED: usize = 3;

/// For the declaration of a type, whose shape follows from the grammar.
pub fn for_type(ty: &Generated) -> TokenStream {
    allow(&[
        ("derive_partial_eq_without_eq", ty.derives.is_none()),
        ("enum_variant_names", repeats_a_word(ty)),
    ])
}

/// For the function around an action, whose signature the user did not write.
pub fn for_action(parameters: &[TokenStream], value: &TokenStream) -> TokenStream {
    let borrows_container = |ty: &TokenStream| {
        ty.to_string().starts_with('&')
            && ["Vec", "String", "PathBuf", "Cow"].iter().any(|it| mentions(ty, it))
    };
    allow(&[
        ("boxed_local", parameters.iter().any(|ty| mentions(ty, "Box"))),
        ("ptr_arg", parameters.iter().any(borrows_container)),
        (
            "type_complexity",
            parameters.iter().chain([value]).any(|ty| ty.to_string().len() > LONGEST_SIMPLE_TYPE),
        ),
        ("unnecessary_box_returns", mentions(value, "Box")),
    ])
}

/// For an entry point's functions, such as `Parser::parser`.
pub fn for_entry(name: &str) -> TokenStream {
    allow(&[("self_named_constructors", ["parse", "parser", "forest"].contains(&&*name.to_lowercase()))])
}

/// For the builder, which must construct even what the user has deprecated.
pub fn for_builder(model: &Model) -> Option<TokenStream> {
    let is_marked = |attributes: &[TokenStream]| attributes.iter().any(|it| mentions(it, "deprecated"));
    let has_deprecated = |ty: &Generated| {
        is_marked(&ty.attributes)
            || ty.variants.iter().any(|variant| {
                is_marked(&variant.attributes)
                    || variant.fields.iter().any(|field| is_marked(&field.attributes))
            })
    };
    model.generated.iter().any(has_deprecated).then(|| quote!(#[allow(deprecated)]))
}

fn allow(lints: &[(&str, bool)]) -> TokenStream {
    let mut names = TokenStream::new();
    for (name, _) in lints.iter().filter(|(_, may_fire)| *may_fire) {
        let name = format_ident!("{name}");
        names.extend(quote!(clippy::#name,));
    }
    if names.is_empty() { names } else { quote!(#[allow(forbidden_lint_groups)] #[allow(#names)]) }
}

/// Whether a variant repeats its enum's name, or all variants have the same first or last word.
fn repeats_a_word(ty: &Generated) -> bool {
    let names: Vec<String> = ty.variants.iter().map(|variant| variant.name.to_string()).collect();
    let [first, ..] = &names[..] else { return false };
    let is_boundary = |letter: char| letter.is_uppercase() || letter == '_';
    let prefix =
        &first[..first.match_indices(is_boundary).find(|(at, _)| *at > 0).map_or(first.len(), |it| it.0)];
    let suffix = &first[first.rfind(is_boundary).unwrap_or(0)..];
    let own = ty.name.to_string();
    names.len() >= LEAST_VARIANTS_COMPARED
        && (names.iter().any(|name| name.starts_with(&own) || name.ends_with(&own))
            || names.iter().all(|name| name.starts_with(prefix))
            || names.iter().all(|name| name.ends_with(suffix)))
}

fn mentions(tokens: &TokenStream, name: &str) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Ident(word) => word == name,
        TokenTree::Group(group) => mentions(&group.stream(), name),
        _ => false,
    })
}
