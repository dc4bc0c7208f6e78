//! Where a grammar declares and uses its names, for editors.
//!
//! Lowering keeps one copy of equal parts and types, so the model has lost most of these tokens. Names in
//! included files are left out: an editor cannot reach them through the macro.

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use rustc_hash::FxHashMap;

use crate::syntax::tree::{Bracket, Definition, Name, PartKind, Syntax};

/// The names of a grammar. Each `Ident` has the span of the user's own token.
#[derive(Debug, Default)]
pub struct Mentions {
    /// Each `enum`, `struct`, `rule` and token.
    pub items: Vec<ItemMentions>,
    /// The tokens that `layout` names as brackets.
    pub brackets: Vec<Ident>,
    /// The flags, where they are declared.
    pub flags: Vec<Ident>,
    /// Each use of a flag.
    pub flag_uses: Vec<Ident>,
}

/// The names in one item.
#[derive(Debug)]
pub struct ItemMentions {
    /// Its own.
    pub name: Ident,
    /// Those of a template's parameters.
    pub parameters: Vec<Ident>,
    /// The Rust type after its `:`, as written.
    pub ty: Option<TokenStream>,
    /// Each use of an item or a parameter among its parts.
    pub uses: Vec<Ident>,
}

impl Mentions {
    pub(crate) fn of(syntax: &Syntax) -> Mentions {
        let mut mentions = Mentions::default();
        let idents: FxHashMap<&str, &Ident> =
            syntax.definitions.iter().map(|it| (it.name.text.as_str(), &it.name.ident)).collect();
        for definition in syntax.definitions.iter().filter(|it| is_inline(&it.name)) {
            mentions.add(definition, &idents);
        }
        for flag in syntax.flags.iter().filter(|it| is_inline(&it.name)) {
            mentions.flags.push(flag.name.ident.clone());
        }
        for bracket in syntax.layout.iter().flat_map(|layout| layout.except.as_flattened()) {
            if let Bracket::Token(name) = bracket
                && is_inline(name)
            {
                mentions.brackets.push(name.ident.clone());
            }
        }
        mentions
    }

    fn add(&mut self, definition: &Definition, idents: &FxHashMap<&str, &Ident>) {
        let parameters: Vec<Ident> = definition.parameters.iter().map(|it| it.ident.clone()).collect();
        let mut uses = Vec::new();
        for alternative in definition.alternatives() {
            self.flag_uses.extend(alternative.attributes.conditions.iter().map(|it| it.name.ident.clone()));
            for element in &alternative.elements {
                element.part.each_part(&mut |part| match &part.kind {
                    PartKind::Name(name, _) => {
                        let parameter = definition.parameter(name).map(|place| &parameters[place]);
                        if let Some(declared) = parameter.or(idents.get(name.as_str()).copied()) {
                            let mut used = declared.clone();
                            used.set_span(part.location.span);
                            uses.push(used);
                        }
                    }
                    PartKind::Flagged(_, values) => {
                        self.flag_uses.extend(values.iter().map(|it| it.name.ident.clone()));
                    }
                    _ => {}
                });
            }
        }
        let ty =
            definition.ty.as_ref().and_then(|written| written.ty.as_ref()).map(ToTokens::to_token_stream);
        self.items.push(ItemMentions { name: definition.name.ident.clone(), parameters, ty, uses });
    }
}

fn is_inline(name: &Name) -> bool {
    name.location.place.is_none()
}
