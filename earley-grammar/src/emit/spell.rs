//! Spells the model's types, and the user's own code, for the module that they are emitted in.
//!
//! `pub rule Expr: Expr` declares a carrier `Expr` that must not hide the user's `Expr` from the grammar.
//! So a grammar with a `pub rule` is *nested*: all but its carriers go in an inner module.

use std::{env, sync::LazyLock};

use earley_runtime::tables::StackId;
use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::model::{Carrier, Model, Type};

/// The model, and how to write what it holds.
pub struct Speller<'m> {
    /// The grammar.
    pub model: &'m Model,
    nested: bool,
}

impl<'m> Speller<'m> {
    /// A speller for the module of this grammar.
    pub fn new(model: &'m Model) -> Self {
        let nested = model.entries.iter().any(|entry| matches!(entry.carrier, Carrier::Empty(_)));
        Speller { model, nested }
    }

    /// Whether all but the carriers go in an inner module.
    pub fn is_nested(&self) -> bool {
        self.nested
    }

    /// Whether the grammar has `#[earley::arena]`.
    pub fn has_arena(&self) -> bool {
        self.model.module.arena.is_some()
    }

    /// The user's tokens, with `super` still meaning the parent of the module that they wrote.
    pub fn user(&self, tokens: &TokenStream) -> TokenStream {
        if self.nested { climb(tokens.clone()) } else { tokens.clone() }
    }

    /// A type whose generated tokens have the macro's span.
    pub fn ty(&self, ty: &Type) -> TokenStream {
        self.ty_at(ty, Span::call_site())
    }

    /// A type whose generated tokens have `span`.
    pub fn ty_at(&self, ty: &Type, span: Span) -> TokenStream {
        let parts = ty.parts().iter().map(|part| self.ty_at(part, span));
        match ty {
            Type::Text => quote_spanned!(span=> &'i __earley::str),
            Type::Literal => quote_spanned!(span=> &'static __earley::str),
            Type::Bool => quote_spanned!(span=> __earley::bool),
            Type::Count => quote_spanned!(span=> __earley::usize),
            Type::Span => quote_spanned!(span=> __earley::Span),
            Type::Vec(_) => quote_spanned!(span=> __earley::Vec<#(#parts)*>),
            Type::Slice(_) => quote_spanned!(span=> &'i [#(#parts)*]),
            Type::Option(_) => quote_spanned!(span=> __earley::Option<#(#parts)*>),
            Type::Spanned(_) => quote_spanned!(span=> __earley::Spanned<#(#parts)*>),
            Type::Tuple(_) => quote_spanned!(span=> (#(#parts,)*)),
            Type::Unknown => quote_spanned!(span=> __Unknown),
            Type::Generated(id) => {
                let generated = &self.model.generated[id.index()];
                let mut name = generated.name.clone();
                name.set_span(span);
                if generated.borrows { quote_spanned!(span=> #name<'i>) } else { quote!(#name) }
            }
            Type::Written(id) => {
                let mut written = self.model.written[id.index()].clone();
                written.tokens = self.user(&written.tokens);
                written.fill(&|hole| self.ty_at(hole, span))
            }
        }
    }

    /// The type of the values on a stack. With no stack, there is no value.
    pub fn value(&self, stack: Option<StackId>) -> TokenStream {
        self.or_unit(stack.map(|stack| &self.model.stacks[stack.index()].ty))
    }

    /// The same as an action's return type, which the compiler should draw at `written`. Equal types share
    /// a stack, so it would otherwise point at the first item that has this type.
    pub fn result(&self, stack: Option<StackId>, written: Option<Span>) -> TokenStream {
        let (Some(stack), Some(written)) = (stack, written) else { return self.value(stack) };
        let ty = self.ty_at(&self.model.stacks[stack.index()].ty, blaming(written));
        let mut trees: Vec<TokenTree> = ty.into_iter().collect();
        if let [name] = &mut trees[..]
            && !is_in_editor()
        {
            name.set_span(name.span().located_at(written));
        }
        trees.into_iter().collect()
    }

    /// The type of `state`.
    pub fn state(&self) -> TokenStream {
        if self.model.module.state.is_some() { quote!(__State<'i>) } else { quote!(()) }
    }

    /// What the caller lends a parse: the `state`, and with it the arena if there is one.
    pub fn lent(&self) -> TokenStream {
        let state = self.state();
        if self.has_arena() { quote!(__earley::WithArena<'__s, 'i, #state>) } else { state }
    }

    /// The type of the `extern` tokens.
    pub fn token(&self) -> TokenStream {
        self.or_unit(self.model.module.lexer.as_ref().map(|lexer| &lexer.ty))
    }

    fn or_unit(&self, ty: Option<&Type>) -> TokenStream {
        ty.map_or_else(|| quote!(()), |ty| self.ty(ty))
    }
}

/// A span for generated tokens, whose errors the compiler draws at the user's `place`. Names resolve as in
/// other generated code, and lints know that the user did not write them.
///
/// An editor would take each such token for a meaning of the user's own: it would offer `Box` as a definition
/// of `Expr`, and rename the macro call. So there they keep the macro's place.
pub fn blaming(place: Span) -> Span {
    if is_in_editor() { Span::call_site() } else { Span::call_site().located_at(place) }
}

/// Whether the macro runs in rust-analyzer and not in the compiler. Only spans and unused items depend on it.
pub fn is_in_editor() -> bool {
    static IS_IN_EDITOR: LazyLock<bool> = LazyLock::new(|| {
        let program = env::current_exe().unwrap_or_default();
        program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
    });
    *IS_IN_EDITOR
}

/// The user's name in generated code, where lints and editors must not take it for their own token.
pub fn generated(name: &Ident) -> Ident {
    let mut name = name.clone();
    name.set_span(Span::call_site());
    name
}

/// The span of the first of these tokens.
pub fn start_of(tokens: &TokenStream) -> Span {
    tokens.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span())
}

/// Doubles one `super` in each path that has any: the last, which a `::` and no further `super` follow.
fn climb(tokens: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let is_super = |place| matches!(trees.get(place), Some(TokenTree::Ident(name)) if name == "super");
    let is_colon = |place| matches!(trees.get(place), Some(TokenTree::Punct(mark)) if mark.as_char() == ':');
    let mut climbed = Vec::with_capacity(trees.len());
    for (place, tree) in trees.iter().enumerate() {
        if is_colon(place + 1) && is_super(place) && !is_super(place + 3) {
            climbed.extend(quote_spanned!(tree.span()=> super::));
        }
        climbed.push(match tree {
            TokenTree::Group(group) => {
                let mut copy = Group::new(group.delimiter(), climb(group.stream()));
                copy.set_span(group.span());
                copy.into()
            }
            _ => tree.clone(),
        });
    }
    climbed.into_iter().collect()
}
