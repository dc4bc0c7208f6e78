//! Wraps each piece of the user's code in a function of its own.
//!
//! There `return` and `?` end that action alone, a type error is about that action's types, and nothing of
//! the builder is in scope. Lints see the user's tokens as they would in any function.

use earley_grammar::{
    location::Location,
    model::{Code, Merge, Reduction, Source, Type, Usage},
};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

use crate::{
    fragments::parenthesised,
    inference::leaves_error_open,
    lints,
    spell::{Speller, blaming, is_in_editor, start_of},
};

/// How a method of the builder gets a value.
pub(crate) struct Call {
    /// An item for the module.
    pub(crate) function: Option<TokenStream>,
    /// Gives the value, or returns a failure.
    pub(crate) expression: TokenStream,
}

/// `parts => code`, where `values` are those of the operands that are kept.
pub(crate) fn action(
    spell: &Speller<'_>,
    name: Ident,
    reduction: &Reduction,
    code: &Code,
    values: &[TokenStream],
) -> Call {
    let mut function = Function::new(spell, name, spell.result(reduction.result, code.result));
    let kept = reduction.operands.iter().filter(|operand| operand.usage != Usage::Dropped);
    for (operand, value) in kept.zip(values) {
        let ty = match &operand.source {
            Source::Stack(stack) => spell.value(Some(*stack)),
            Source::Literal(_) => spell.ty(&Type::Literal),
            Source::Span => spell.ty(&Type::Span),
        };
        let label = &operand.label;
        function.sees_state &= label.as_ref().is_none_or(|label| label != "state");
        // An editor renames a variable only if the user wrote its whole pattern. To the compiler, a `mut` of
        // theirs would be unused.
        let span = label.as_ref().filter(|_| is_in_editor()).map_or_else(Span::call_site, Ident::span);
        function.parameter(quote_spanned!(span=> mut #label), ty, value.clone());
    }
    function.call(code, &spell.user(&code.tokens))
}

/// `token T: U = ".." => function`.
pub(crate) fn conversion(
    spell: &Speller<'_>,
    name: Ident,
    code: &Code,
    text: &TokenStream,
    value: TokenStream,
) -> Call {
    let output = if code.fallible { quote!(__earley::Result<#value, _>) } else { value.clone() };
    let mut function = Function::new(spell, name, value);
    function.parameter(quote!(__text), quote!(&'i __earley::str), text.clone());
    let convert = spell.user(&code.tokens);
    let body = quote_spanned!(blaming(start_of(&convert))=> __earley::apply::<#output>(__text, #convert));
    function.call(code, &body)
}

/// `T: U = pattern => code`, in an `extern` block.
pub(crate) fn extraction(
    spell: &Speller<'_>,
    name: Ident,
    pattern: &TokenStream,
    code: &Code,
    value: TokenStream,
) -> Call {
    let mut function = Function::new(spell, name, value);
    let (token, pattern, expression) = (spell.token(), spell.user(pattern), spell.user(&code.tokens));
    function.parameter(quote!(__token), token, quote!(self.context.take(__token)));
    let body = quote! {
        match __token {
            #pattern => #expression,
            _ => __earley::impossible(),
        }
    };
    function.call(code, &body)
}

/// `#[merge(function)]`, on `__values`.
pub(crate) fn merge(spell: &Speller<'_>, name: Ident, merge: &Merge) -> Call {
    let value = spell.value(merge.stack);
    let mut function = Function::new(spell, name, value.clone());
    function.parameter(quote!(__values), quote!(__earley::Vec<#value>), quote!(__values));
    let (tokens, span) = (spell.user(&merge.function), blaming(start_of(&merge.function)));
    let body = match state_name(spell, &merge.location) {
        Some(state) => quote_spanned!(span=> __earley::merge_with(__values, #state, #tokens)),
        None => quote_spanned!(span=> __earley::merge(__values, #tokens)),
    };
    let (fallible, attributes, location) = (false, Vec::new(), merge.location.clone());
    function.call(&Code { tokens, fallible, attributes, result: None, location }, &body)
}

/// `token T: U = ".."`, where `span` is that of `U`.
pub(crate) fn from_str(value: &TokenStream, text: &TokenStream, span: Span) -> Call {
    let converted = quote_spanned!(blaming(span)=> #text.parse::<#value>());
    let expression = quote! {
        match #converted {
            __earley::Ok(__value) => __value,
            __earley::Err(__error) => {
                use __earley::{AsDebug as _, AsDisplay as _, AsError as _, AsName as _};
                return __earley::invalid((&&&&__earley::Probe::of(&__error)).cause(__error));
            }
        }
    };
    Call { function: None, expression }
}

/// A function for some of the user's code, and the call of it.
struct Function<'s> {
    spell: &'s Speller<'s>,
    name: Ident,
    value: TokenStream,
    patterns: Vec<TokenStream>,
    types: Vec<TokenStream>,
    arguments: Vec<TokenStream>,
    /// False where a label hides it.
    sees_state: bool,
}

impl<'s> Function<'s> {
    fn new(spell: &'s Speller<'s>, name: Ident, value: TokenStream) -> Self {
        Function {
            spell,
            name,
            value,
            patterns: Vec::new(),
            types: Vec::new(),
            arguments: Vec::new(),
            sees_state: true,
        }
    }

    fn parameter(&mut self, pattern: TokenStream, ty: TokenStream, argument: TokenStream) {
        self.patterns.push(pattern);
        self.types.push(ty);
        self.arguments.push(argument);
    }

    fn call(mut self, code: &Code, body: &TokenStream) -> Call {
        let mut use_state = None;
        if let Some(name) = state_name(self.spell, &code.location).filter(|_| self.sees_state) {
            let ty = self.spell.state();
            self.parameter(quote!(#name), quote!(&mut #ty), quote!(self.context.state));
            use_state = Some(quote!(let _ = #name;));
        }
        let Function { name, value, patterns, types, arguments, .. } = self;
        let lints = lints::for_action(&types, &value);
        let (parameters, call) = if types.len() <= lints::MOST_PARAMETERS {
            (quote!(#(#patterns: #types),*), quote!(#name(#(#arguments),*)))
        } else {
            (quote!((#(#patterns),*): (#(#types),*)), quote!(#name((#(#arguments),*))))
        };
        let (output, expression) = if code.fallible { fallible(code, &value, &call) } else { (value, call) };
        let (attributes, body) = (&code.attributes, parenthesised(body.clone()));
        // The code is written like the arm of a `match`, where braces around one expression draw no warning.
        let function = quote! {
            #[inline]
            #lints
            #(#attributes)*
            fn #name<'i>(#parameters) -> #output { #use_state match () { () => #body } }
        };
        Call { function: Some(placed(function, &code.location)), expression }
    }
}

/// `state`, as the code at `location` can see it. An included file has the hygiene of its path.
fn state_name(spell: &Speller<'_>, location: &Location) -> Option<Ident> {
    let keyword = &spell.model.module.state.as_ref()?.keyword;
    Some(if location.place.is_some() { Ident::new("state", location.span) } else { keyword.clone() })
}

/// The compiler cannot point into an included file, but it names the macro that an error comes from. So a
/// function from such a file goes through a macro that is named after its place.
fn placed(function: TokenStream, location: &Location) -> TokenStream {
    // `macro_rules!` would take a `$` for its own.
    let Some(place) = location.place.as_ref().filter(|_| !has_dollar(function.clone())) else {
        return function;
    };
    let file = place.file.name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    let name = format_ident!("code_in_{file}_line_{}_column_{}", place.line(), place.column());
    quote! {
        macro_rules! #name { () => { #function } }
        #name!();
    }
}

fn has_dollar(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|tree| match tree {
        TokenTree::Group(group) => has_dollar(group.stream()),
        tree => matches!(tree, TokenTree::Punct(mark) if mark.as_char() == '$'),
    })
}

/// The return type for `=>? code`, and the expression that unwraps the call.
fn fallible(code: &Code, value: &TokenStream, call: &TokenStream) -> (TokenStream, TokenStream) {
    let span = blaming(start_of(&code.tokens));
    let error = if leaves_error_open(&code.tokens) {
        quote!(__earley::Cause)
    } else {
        quote_spanned!(span=> impl __earley::Into<__earley::Cause>)
    };
    let expression = quote! {
        match #call {
            __earley::Ok(__value) => __value,
            __earley::Err(__error) => return __earley::invalid(__error),
        }
    };
    (quote_spanned!(span=> __earley::Result<#value, #error>), expression)
}
