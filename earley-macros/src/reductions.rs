//! Emits what the builder does for one rule: pop the operands, check the depth, build, push.
//!
//! The depth is checked before anything is built, so no value is ever deeper than the limit.

use earley_grammar::model::{Boxing, Build, Field, Operand, Reduction, Source, Type, Usage};
use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use crate::{
    actions,
    builder::{Method, stack_field},
    spell::{Speller, blaming},
    types,
};

pub(crate) fn method(spell: &Speller<'_>, place: usize, reduction: &Reduction) -> Method {
    let operands = Operands::pop(reduction, fields(spell, reduction));
    let (value, function) = value(spell, place, reduction, &operands.values);
    let pops = &operands.pops;
    let Some(stack) = reduction.result.map(stack_field) else {
        return Method { body: quote!(#pops #value;), function };
    };
    let depth = operands.depth(reduction.is_level);
    let grows = reduction.is_level || reduction.operands.iter().any(|it| it.usage == Usage::Child);
    let check = grows.then(|| {
        let pop_list = matches!(reduction.build, Build::Push).then(|| quote!(self.#stack.pop();));
        let is_chain =
            operands.first_depth.as_ref().map_or(quote!(false), |first| quote!(#first + 1 == __depth));
        quote! {
            if self.context.refuses(&self.#stack, __depth) {
                #pop_list
                return __earley::too_deep(#is_chain);
            }
        }
    });
    let push = match reduction.build {
        Build::Push => quote!(self.#stack.append(#value, __depth);),
        Build::List if !operands.values.is_empty() => quote!(self.#stack.begin(#value, __depth);),
        Build::Code(_) => quote!(let __value = #value; self.#stack.push(__value, __depth);),
        // The types may differ, and the compiler's error should not be about an argument of `push`.
        Build::Pass => {
            let ty = spell.result(reduction.result, reduction.operands.first().map(|operand| operand.span));
            quote!(let __value: #ty = #value; self.#stack.push(__value, __depth);)
        }
        _ => quote!(self.#stack.push(#value, __depth);),
    };
    Method { body: quote!(#pops let __depth = #depth; #check #push), function }
}

/// The fields that the kept operands become, if the reduction builds a variant or a struct.
fn fields<'m>(spell: &Speller<'m>, reduction: &Reduction) -> &'m [Field] {
    match reduction.build {
        Build::Construct { ty, variant } => &spell.model.generated[ty.index()].variants[variant].fields,
        _ => &[],
    }
}

/// Whether a field counts as a level of its own.
///
/// The default limit leaves 512 bytes of stack for a level. Unoptimised, `Debug` fits a tuple variant and
/// one `Option` or tuple in that, but neither a named field's nor a second one.
fn is_level(field: &Field) -> bool {
    let is_wrapper = |ty: &Type| matches!(ty, Type::Option(_) | Type::Tuple(_));
    field.boxing != Boxing::None
        && is_wrapper(&field.ty)
        && (field.name.is_some() || field.ty.parts().iter().any(is_wrapper))
}

/// The operands of a reduction, taken off their stacks.
#[derive(Default)]
struct Operands {
    pops: TokenStream,
    /// An expression for each one that is kept.
    values: Vec<TokenStream>,
    /// The depths of those that lie below the new value, and of those on its level.
    below: Vec<TokenStream>,
    level: Vec<TokenStream>,
    /// The depth of the rule's first symbol, if the value holds it as a link of a chain holds the one before.
    first_depth: Option<TokenStream>,
}

impl Operands {
    /// The list of a [`Build::Push`] stays where it is.
    fn pop(reduction: &Reduction, fields: &[Field]) -> Operands {
        let first_kept = reduction.operands.iter().position(|operand| operand.usage != Usage::Dropped);
        let stays = first_kept.filter(|_| matches!(reduction.build, Build::Push));
        let mut operands = Operands::default();
        for (place, operand) in reduction.operands.iter().enumerate().rev() {
            if Some(place) != stays {
                let field = fields.iter().nth_back(operands.values.len());
                operands.take(place, operand, field.is_some_and(is_level));
            }
        }
        operands.values.reverse();
        operands.first_depth.take_if(|_| matches!(reduction.build, Build::List));
        operands
    }

    fn take(&mut self, place: usize, operand: &Operand, is_level: bool) {
        let stack = match &operand.source {
            Source::Stack(stack) => stack_field(*stack),
            Source::Literal(text) => return self.values.push(quote!(#text)),
            Source::Span => return self.values.push(quote_spanned!(blaming(operand.span)=> __span)),
        };
        let depths = match operand.usage {
            Usage::Dropped => return self.pops.extend(quote!(self.#stack.pop();)),
            Usage::Child => &mut self.below,
            Usage::Inline => &mut self.level,
        };
        let value = format_ident!("__value_{place}", span = blaming(operand.span));
        let depth = format_ident!("__depth_{place}");
        self.pops.extend(quote!(let (#value, #depth) = self.#stack.pop();));
        self.values.push(quote!(#value));
        let depth = if is_level { quote!(#depth + 1) } else { quote!(#depth) };
        if operand.is_first && operand.usage == Usage::Child {
            self.first_depth = Some(depth.clone());
        }
        depths.push(depth);
    }

    /// An expression for the depth of the new value.
    fn depth(&self, is_level: bool) -> TokenStream {
        let deeper = |one, other| quote!(__earley::deeper(#one, #other));
        let own = match self.below.iter().cloned().reduce(deeper) {
            Some(below) => Some(quote!(#below + 1)),
            None => is_level.then(|| quote!(1)),
        };
        own.into_iter().chain(self.level.iter().cloned()).reduce(deeper).unwrap_or_else(|| quote!(0))
    }
}

/// The new value, or for a list its new element; and the function that holds any code of the user's.
fn value(
    spell: &Speller<'_>,
    place: usize,
    reduction: &Reduction,
    values: &[TokenStream],
) -> (TokenStream, Option<TokenStream>) {
    let all = match values {
        [one] => one.clone(),
        _ => quote!((#(#values),*)),
    };
    let value = match &reduction.build {
        Build::Code(code) => {
            let call = actions::action(spell, format_ident!("__action_{place}"), reduction, code, values);
            return (call.expression, call.function);
        }
        Build::Construct { ty, variant } => {
            types::construct(spell, &spell.model.generated[ty.index()], *variant, values)
        }
        Build::List if values.is_empty() && spell.has_arena() => quote!(&[]),
        Build::List if values.is_empty() => quote!(__earley::Vec::new()),
        Build::Nothing | Build::Pass | Build::Tuple | Build::List | Build::Push => all,
        Build::Some => quote!(__earley::Some(#all)),
        Build::None => quote!(__earley::None),
        Build::Spanned => quote!(__earley::Spanned { node: #all, span: __span }),
        Build::Bool(flag) => quote!(#flag),
        Build::Count(count) => quote!(#count),
        Build::Increment => quote!(#all + 1),
    };
    (value, None)
}
