//! Emits `__Builder`: a stack for each type of value, and the runtime's `Builder` trait over them.
//!
//! Each action is a method of its own, so that a debug build's frames stay small however large the grammar.

use earley_grammar::model::{Conversion, Merge, TokenAction, Type};
use earley_grammar::tables::Compiled;
use earley_runtime::tables::StackId;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use crate::{
    actions::{self, Call},
    lints, reductions,
    spell::{Speller, blaming},
};

/// With more actions than this, one function that holds them all would compile slowly and gain little.
const MOST_INLINED: usize = 64;

/// One action of the builder.
pub(crate) struct Method {
    /// Statements that may return a failure.
    pub(crate) body: TokenStream,
    /// The function that holds the user's code, if there is any.
    pub(crate) function: Option<TokenStream>,
}

pub(crate) fn stack_field(stack: StackId) -> Ident {
    format_ident!("stack_{}", stack.index())
}

fn shelf_field(stack: StackId) -> Ident {
    format_ident!("shelf_{}", stack.index())
}

pub(crate) fn declare(spell: &Speller<'_>, compiled: &Compiled) -> TokenStream {
    let actions = &spell.model.actions;
    let tokens = actions.tokens.iter().enumerate().map(|(place, action)| token(spell, place, action));
    let reductions =
        actions.reductions.iter().enumerate().map(|(place, it)| reductions::method(spell, place, it));
    let merges = actions.merges.iter().enumerate().map(|(place, action)| merge(spell, place, action));
    let mut items = structure(spell, compiled);
    let lints = lints::for_builder(spell.model);
    let dispatchers = [
        dispatch("token", &quote!(__token), &quote!(__earley::Token), tokens, lints.as_ref(), &mut items),
        dispatch("reduce", &quote!(__span), &quote!(__earley::Span), reductions, lints.as_ref(), &mut items),
        dispatch("merge", &quote!(__rivals), &quote!(__earley::usize), merges, lints.as_ref(), &mut items),
    ];
    let shelving = shelving(spell, compiled);
    quote! {
        #items

        #[automatically_derived]
        impl __earley::Builder for __Builder<'_, '_> {
            #(#dispatchers)*
            #shelving
        }
    }
}

fn structure(spell: &Speller<'_>, compiled: &Compiled) -> TokenStream {
    let (mut fields, mut empty) = (TokenStream::new(), TokenStream::new());
    for (place, stack) in spell.model.stacks.iter().enumerate() {
        let (id, (ty, new, shelved)) = (StackId::from_index(place), stack_type(spell, &stack.ty));
        let (field, shelf) = (stack_field(id), shelf_field(id));
        fields.extend(quote!(#field: #ty,));
        empty.extend(quote!(#field: #new,));
        if stack.shelved || compiled.moved_stacks.contains(place) {
            fields.extend(quote!(#shelf: __earley::Shelf<#shelved>,));
            empty.extend(quote!(#shelf: __earley::Shelf::EMPTY,));
        }
    }
    let (state, token) = (spell.state(), spell.token());
    let context = quote!(__earley::Context<'__a, 'i, #state, #token>);
    let mut parameters = quote!(__context: #context);
    if spell.has_arena() {
        fields.extend(quote!(arena: &'i __earley::Arena,));
        empty.extend(quote!(arena: __arena,));
        parameters = quote!((__context, __arena): (#context, &'i __earley::Arena));
    }
    quote! {
        struct __Builder<'__a, 'i> { context: #context, #fields }

        impl<'__a, 'i> __Builder<'__a, 'i> {
            #[inline(always)]
            fn new(#parameters) -> Self {
                Self { context: __context, #empty }
            }
        }
    }
}

/// The type of the stack for values of `ty`, an expression for an empty one, and what its shelf holds.
fn stack_type(spell: &Speller<'_>, ty: &Type) -> (TokenStream, TokenStream, TokenStream) {
    if let (Type::Slice(element), true) = (ty, spell.has_arena()) {
        let element = spell.ty(element);
        let list = quote!(__earley::List<'i, #element>);
        return (quote!(__earley::Lists<'i, #element>), quote!(__earley::Lists::new(__arena)), list);
    }
    let (value, in_arena) = (spell.ty(ty), spell.model.nests_in_arena(ty).then(|| quote!(, true)));
    (quote!(__earley::Stack<#value #in_arena>), quote!(__earley::Stack::EMPTY), value)
}

/// The trait's function `name`, which picks among `methods`. These themselves are added to `items`.
fn dispatch(
    name: &str,
    argument: &TokenStream,
    ty: &TokenStream,
    methods: impl ExactSizeIterator<Item = Method>,
    lints: Option<&TokenStream>,
    items: &mut TokenStream,
) -> TokenStream {
    let inline = if methods.len() <= MOST_INLINED { quote!(#[inline]) } else { quote!(#[inline(never)]) };
    let (mut definitions, mut arms) = (Vec::new(), Vec::new());
    for (place, Method { body, function }) in methods.enumerate() {
        let (method, action) = (format_ident!("{name}_{place}"), Literal::usize_unsuffixed(place));
        items.extend(function);
        arms.push(quote!(#action => self.#method(#argument),));
        definitions.push(quote! {
            #inline
            fn #method(&mut self, #argument: #ty) -> __earley::Built { #body __earley::Ok(()) }
        });
    }
    if !definitions.is_empty() {
        items.extend(quote! {
            #lints
            impl<'i> __Builder<'_, 'i> { #(#definitions)* }
        });
    }
    let name = format_ident!("{name}");
    quote! {
        #[inline(always)]
        fn #name(&mut self, __action: __earley::ActionId, #argument: #ty) -> __earley::Built {
            match __action.0 { #(#arms)* _ => __earley::impossible() }
        }
    }
}

fn token(spell: &Speller<'_>, place: usize, action: &TokenAction) -> Method {
    let name = format_ident!("__token_{place}");
    let value = spell.value(Some(action.stack));
    let text = quote!(self.context.text(__token));
    let Call { function, expression } = match &action.conversion {
        Conversion::Text => Call { function: None, expression: text },
        Conversion::FromStr(span) => actions::from_str(&value, &text, *span),
        Conversion::Function(code) => actions::conversion(spell, name, code, &text, value),
        Conversion::Extern { pattern, value: code } => actions::extraction(spell, name, pattern, code, value),
    };
    let stack = stack_field(action.stack);
    Method { body: quote!(let __value = #expression; self.#stack.push(__value, 0);), function }
}

fn merge(spell: &Speller<'_>, place: usize, merge: &Merge) -> Method {
    let Call { function, expression } = actions::merge(spell, format_ident!("__merge_{place}"), merge);
    let body = match merge.stack.map(stack_field) {
        Some(stack) => quote! {
            let (__values, __depth) = self.#stack.pop_many(__rivals);
            let __value = #expression;
            self.#stack.push(__value, __depth);
        },
        None => quote!(let __values = __earley::vec![(); __rivals]; #expression;),
    };
    Method { body, function }
}

/// `drop_value`, `shelve`, `unshelve` and `discard`. Values within a `#[merge]` must be `Clone`, and that is blamed if one is not.
/// Others are only moved out of the way of a group's action.
fn shelving(spell: &Speller<'_>, compiled: &Compiled) -> TokenStream {
    let model = spell.model;
    let span = model.actions.merges.first().map_or_else(Span::call_site, |merge| merge.location.span);
    let [mut shelve, mut unshelve, mut discard]: [TokenStream; 3] = Default::default();
    for (place, is_shared) in model.stacks.iter().map(|stack| stack.shelved).enumerate() {
        if !is_shared && !compiled.moved_stacks.contains(place) {
            continue;
        }
        let (id, place) = (StackId::from_index(place), Literal::usize_unsuffixed(place));
        let (stack, shelf) = (stack_field(id), shelf_field(id));
        shelve.extend(quote!(#place => self.#shelf.shelve(&mut self.#stack),));
        if !is_shared {
            unshelve.extend(quote!(#place => self.#shelf.put_back(&mut self.#stack, __place),));
            continue;
        }
        discard.extend(quote!(#place => _ = self.#shelf.vacate(__place),));
        unshelve.extend(quote_spanned! {blaming(span)=>
            #place => self.#shelf.unshelve(&mut self.#stack, __place, __last),
        });
    }
    let can_cover =
        model.cfg.rules.iter().any(|rule| rule.body.contains(&earley_grammar::cfg::Symbol::Error));
    let drop_value = can_cover.then(|| {
        let places = (0..model.stacks.len()).map(Literal::usize_unsuffixed);
        let stacks = (0..model.stacks.len()).map(|place| stack_field(StackId::from_index(place)));
        quote! {
            fn drop_value(&mut self, __stack: __earley::StackId) {
                match __stack.0 { #(#places => _ = self.#stacks.pop(),)* _ => __earley::impossible() }
            }
        }
    });
    quote! {
        #drop_value

        fn shelve(&mut self, __stack: __earley::StackId) -> __earley::usize {
            match __stack.0 { #shelve _ => __earley::impossible() }
        }

        fn unshelve(&mut self, __stack: __earley::StackId, __place: __earley::usize, __last: __earley::bool) {
            match __stack.0 { #unshelve _ => __earley::impossible() }
        }

        fn discard(&mut self, __stack: __earley::StackId, __place: __earley::usize) {
            match __stack.0 { #discard _ => __earley::impossible() }
        }
    }
}
