//! Emits each entry point: its public functions, and the hidden traits that `Parser` calls.

use earley_grammar::{
    model::{Carrier, Entry},
    tables::{Compiled, syntax},
};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use crate::{
    builder::stack_field,
    lints,
    spell::{Speller, generated},
};

/// The bodies of an entry point's trait functions.
pub(crate) struct Bodies {
    pub(crate) start: TokenStream,
    pub(crate) specialise: TokenStream,
    pub(crate) syntax: TokenStream,
    pub(crate) build: TokenStream,
    pub(crate) terminal: TokenStream,
}

/// The traits of every entry point, on the real tables and builder.
pub(crate) fn impls(spell: &Speller<'_>, compiled: &Compiled) -> TokenStream {
    let impls = spell.model.entries.iter().enumerate().map(|(place, entry)| {
        let value = match entry.stack.map(stack_field) {
            Some(stack) => quote!(__builder.#stack.pop().0),
            None => quote!(()),
        };
        let split = spell.has_arena().then(|| quote!(.split_arena()));
        let build = quote! {
            let mut __builder = __Builder::new(__context #split);
            __earley::Drive::drive::<__Inlined>(__drive, &mut __builder)?;
            __earley::Ok(#value)
        };
        let start = quote!(__TABLES.start(#place));
        let specialise = quote!(__earley::Specialise::call::<__Inlined>(__call));
        let bodies = Bodies {
            start,
            specialise,
            syntax: quote!(__SYNTAX),
            build,
            terminal: quote!(__terminal(__token)),
        };
        traits(spell, entry, &bodies)
    });
    let has_syntax = spell.model.module.lexer.is_none();
    let syntax =
        Literal::byte_string(&if has_syntax { syntax::write(&compiled.expanded) } else { Vec::new() });
    quote!(const __SYNTAX: &[__earley::u8] = #syntax; #(#impls)*)
}

pub(crate) fn traits(spell: &Speller<'_>, entry: &Entry, bodies: &Bodies) -> TokenStream {
    let Bodies { start, specialise, syntax, build, terminal } = bodies;
    let module = &spell.model.module;
    let carrier = carrier(spell, entry, &quote!('static));
    let (value, state, token) = (spell.value(entry.stack), spell.lent(), spell.token());
    let loan = spell.has_arena().then(|| quote!('__s));
    let input = if module.lexer.is_some() { quote!(Extern) } else { quote!(Text) };
    let actions = if module.state.is_some() { quote!(Stateful) } else { quote!(Stateless) };
    let actions = if spell.has_arena() { quote!(InArena<__earley::#actions>) } else { actions };
    let reads = module.lexer.is_some().then(|| {
        quote! {
            #[automatically_derived]
            impl<'i> __earley::Reads<#token> for #carrier {
                #[inline]
                fn terminal(__token: &#token) -> __earley::Symbol { #terminal }
            }
        }
    });
    quote! {
        #[automatically_derived]
        impl __earley::Grammar for #carrier {
            type Input = __earley::#input;
            type Actions = __earley::#actions;

            #[inline]
            fn start() -> __earley::Start<'static> { #start }

            #[inline]
            fn syntax_tables() -> &'static [__earley::u8] { #syntax }

            #[inline]
            fn specialise<__C: __earley::Specialise>(__call: __C) -> __C::Output { #specialise }
        }

        #[automatically_derived]
        impl<'i, #loan> __earley::Builds<'i, #value, #state, #token> for #carrier {
            fn build<__E>(
                __context: __earley::Context<'_, 'i, #state, #token>,
                __drive: impl __earley::Drive<__E>,
            ) -> __earley::Result<#value, __E> { #build }
        }

        #reads
    }
}

/// `parse`, `recognize`, `forest` and `parser`, and `FromStr` where it can be had.
pub(crate) fn functions(spell: &Speller<'_>, entry: &Entry) -> TokenStream {
    let module = &spell.model.module;
    let (this, grammar) = (carrier(spell, entry, &quote!('i)), carrier(spell, entry, &quote!('static)));
    let lifetime = Some(quote!(<'i>));
    let (impl_lifetime, fn_lifetime) =
        if borrows(spell, entry) { (lifetime, None) } else { (None, lifetime) };
    let (value, token) = (spell.value(entry.stack), spell.token());
    let (input, input_type) = input(spell);
    let state = spell.state();
    let arena = spell.has_arena().then(|| (parameter(spell, "arena"), quote!(&'i __earley::Arena)));
    let state = module.state.as_ref().map(|_| (parameter(spell, "state"), quote!(&mut #state)));
    let (lent, lent_types): (Vec<_>, Vec<_>) = arena.into_iter().chain(state).unzip();
    let parser = quote!(__earley::Parser::<#grammar>::new());
    let from_str = from_str(spell, entry);
    let lints = lints::for_entry(&entry.name.to_string());
    quote! {
        #lints
        impl #impl_lifetime #this {
            /// Reads the whole input into its value.
            ///
            /// # Errors
            ///
            /// The input is no sentence, or it has several readings, or a value fails to build, or a limit
            /// is reached.
            #[inline]
            pub fn parse #fn_lifetime(#input: #input_type #(, #lent: #lent_types)*)
                -> __earley::Result<#value, __earley::Error>
            {
                #parser.parse(#input #(, #lent)*)
            }

            /// Checks that the input is a sentence, and builds nothing.
            ///
            /// # Errors
            ///
            /// The input is no sentence, or a limit is reached.
            #[inline]
            pub fn recognize #fn_lifetime(#input: #input_type) -> __earley::Result<(), __earley::Error> {
                #parser.recognize(#input)
            }

            /// Finds every reading of the input that precedence allows.
            ///
            /// # Errors
            ///
            /// The input is no sentence, or a limit is reached.
            #[inline]
            pub fn forest #fn_lifetime(#input: #input_type)
                -> __earley::Result<__earley::Forest<'i, #grammar, #token>, __earley::Error>
            {
                #parser.forest(#input)
            }

            /// A parser that keeps its buffers between calls, and has further calls and settings.
            #[inline]
            #[must_use]
            pub const fn parser() -> __earley::Parser<#grammar> {
                #parser
            }
        }

        #from_str
    }
}

fn from_str(spell: &Speller<'_>, entry: &Entry) -> Option<TokenStream> {
    let module = &spell.model.module;
    let stands_alone =
        module.state.is_none() && module.lexer.is_none() && !spell.has_arena() && !borrows(spell, entry);
    (stands_alone && matches!(entry.carrier, Carrier::Generated(_))).then(|| {
        let (name, text) = (carrier(spell, entry, &quote!()), parameter(spell, "text"));
        quote! {
            #[automatically_derived]
            impl __earley::FromStr for #name {
                type Err = __earley::Error;

                #[inline]
                fn from_str(#text: &__earley::str) -> __earley::Result<Self, __earley::Error> {
                    __earley::Parser::<Self>::new().parse(#text)
                }
            }
        }
    })
}

/// The name and the type of the parameter that takes the input.
fn input(spell: &Speller<'_>) -> (Ident, TokenStream) {
    if spell.model.module.lexer.is_none() {
        return (parameter(spell, "text"), quote!(&'i __earley::str));
    }
    let token = spell.token();
    let item = quote!((__earley::Result<#token, impl __earley::Debug>, __earley::Range<__earley::usize>));
    (parameter(spell, "tokens"), quote!(impl __earley::IntoIterator<Item = #item>))
}

/// A parameter's name shows in the docs, so it is a plain word unless a struct of that name forbids it.
fn parameter(spell: &Speller<'_>, name: &str) -> Ident {
    let is_taken = spell.model.generated.iter().any(|ty| ty.name == name);
    format_ident!("{}{name}", if is_taken { "__" } else { "" })
}

/// The type that has the entry point's functions.
fn carrier(spell: &Speller<'_>, entry: &Entry, lifetime: &TokenStream) -> TokenStream {
    let name = generated(&entry.name);
    match entry.carrier {
        Carrier::Empty(_) => quote!(super::#name),
        Carrier::Generated(_) if borrows(spell, entry) => quote!(#name<#lifetime>),
        Carrier::Generated(_) => quote!(#name),
    }
}

fn borrows(spell: &Speller<'_>, entry: &Entry) -> bool {
    matches!(entry.carrier, Carrier::Generated(id) if spell.model.generated[id.index()].borrows)
}
