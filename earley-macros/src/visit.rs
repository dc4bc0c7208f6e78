//! Emits the modules `visit` and `visit_mut`, for `#[earley::visit]`.
//!
//! They have the shape of syn's: a trait with a method for each generated type, whose default calls a free
//! function of the same name, which visits the children. Neither module imports anything, so no name of the
//! user's can change their meaning.

use earley_grammar::model::{Boxing, Field, Generated, Model, Type, Variant};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::{spell::generated, types};

/// How a visitor borrows the tree.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Shared,
    Mutable,
}

/// The modules that the grammar asks for.
pub(crate) fn declare(model: &Model) -> TokenStream {
    visitors(model).map(|visitor| visitor.module()).collect()
}

/// The names of those modules.
pub(crate) fn module_names(model: &Model) -> impl Iterator<Item = Ident> {
    visitors(model).map(|visitor| visitor.module_name())
}

/// A tree in an arena is shared, so it has no mutable visitor.
fn visitors(model: &Model) -> impl Iterator<Item = Visitor<'_>> {
    let module = &model.module;
    let shared = module.visit.as_ref().map(|_| Access::Shared);
    let mutable = shared.filter(|_| module.arena.is_none()).map(|_| Access::Mutable);
    shared.into_iter().chain(mutable).map(move |access| Visitor { model, access })
}

/// Writes one of the two modules.
struct Visitor<'m> {
    model: &'m Model,
    access: Access,
}

impl Visitor<'_> {
    fn pick<T>(&self, shared: T, mutable: T) -> T {
        if self.access == Access::Shared { shared } else { mutable }
    }

    fn module_name(&self) -> Ident {
        format_ident!("{}", self.pick("visit", "visit_mut"))
    }

    fn method_name(&self, ty: &Generated) -> Ident {
        format_ident!("visit_{}{}", ty.snake_name(), self.pick("", "_mut"))
    }

    fn module(&self) -> TokenStream {
        let name = self.module_name();
        let visit = self.pick(quote!(Visit), quote!(VisitMut));
        let lifetimes = self.pick(quote!('a, 'i), quote!('i));
        let (mut methods, mut functions) = (TokenStream::new(), TokenStream::new());
        for ty in &self.model.generated {
            let (method, node, body) = (self.method_name(ty), self.node_type(ty), self.children(ty));
            let method_doc = format!("Visits a `{}`. By default, it visits its children.", ty.name);
            methods.extend(quote! {
                #[doc = #method_doc]
                fn #method(&mut self, node: #node) { #method(self, node); }
            });
            let function_doc = format!("Visits the children of a `{}`, in the order of the text.", ty.name);
            functions.extend(quote! {
                #[doc = #function_doc]
                pub fn #method<#lifetimes, V: #visit<#lifetimes> + ?::core::marker::Sized>(
                    visitor: &mut V,
                    node: #node,
                ) { #body }
            });
        }
        let summary = self.pick("Walks a tree by shared reference.", "Walks a tree, and may change it.");
        quote! {
            #[doc = #summary]
            pub mod #name {
                /// A walk with a method for each type of the tree.
                ///
                /// Override those that concern you. To go on into a node's children, call this module's
                /// function of the same name.
                pub trait #visit<#lifetimes> { #methods }
                #functions
            }
        }
    }

    fn node_type(&self, ty: &Generated) -> TokenStream {
        let (name, lifetime) = (generated(&ty.name), ty.borrows.then(|| quote!(<'i>)));
        let reference = self.pick(quote!(&'a), quote!(&mut));
        quote!(#reference super::#name #lifetime)
    }

    /// The body of a type's free function.
    fn children(&self, ty: &Generated) -> TokenStream {
        let arms: Vec<_> = ty.variants.iter().filter_map(|variant| self.arm(ty, variant)).collect();
        if arms.is_empty() {
            return quote!(let _ = (visitor, node););
        }
        let rest = (arms.len() < ty.variants.len()).then(|| quote!(_ => {}));
        quote!(match node { #(#arms)* #rest })
    }

    /// `None` for a variant that holds no generated type.
    fn arm(&self, ty: &Generated, variant: &Variant) -> Option<TokenStream> {
        let (mut bindings, mut visits) = (Vec::new(), Vec::new());
        for (place, field) in variant.fields.iter().enumerate() {
            let child = format_ident!("child_{place}");
            if let Some(visit) = self.field(field, &quote!(#child)) {
                let member = types::member(variant, place);
                bindings.push(quote!(#member: #child));
                visits.push(visit);
            }
        }
        let path = types::path(ty, variant);
        (!visits.is_empty()).then(|| quote!(super::#path { #(#bindings,)* .. } => { #(#visits)* }))
    }

    fn field(&self, field: &Field, child: &TokenStream) -> Option<TokenStream> {
        match field.boxing {
            Boxing::None => self.value(&field.ty, child),
            Boxing::Whole => self.pointee(&field.ty, child),
            Boxing::InsideOption => {
                Some(if_some(child, &self.pointee(&field.ty.parts()[0], &quote!(inner))?))
            }
        }
    }

    /// Statements that visit the generated types within `value`, a reference to a `ty`, if it holds any.
    fn value(&self, ty: &Type, value: &TokenStream) -> Option<TokenStream> {
        let borrow = self.pick(quote!(&), quote!(&mut));
        match ty {
            Type::Generated(id) => {
                let method = self.method_name(&self.model.generated[id.index()]);
                Some(quote!(visitor.#method(#value);))
            }
            Type::Vec(element) | Type::Slice(element) => {
                let visit = self.value(element, &quote!(element))?;
                Some(quote!(for element in #borrow **#value { #visit }))
            }
            Type::Option(inner) => Some(if_some(value, &self.value(inner, &quote!(inner))?)),
            Type::Spanned(inner) => self.place(inner, &quote!(#value.node)),
            Type::Tuple(parts) => {
                let visit = |(index, part)| {
                    let index = syn::Index::from(index);
                    self.place(part, &quote!(#value.#index))
                };
                parts.iter().enumerate().filter_map(visit).reduce(|before, next| quote!(#before #next))
            }
            Type::Written(id) => self.pointee(self.model.written[id.index()].pointee.as_ref()?, value),
            Type::Text | Type::Literal | Type::Bool | Type::Count | Type::Span | Type::Unknown => None,
        }
    }

    /// The same for what `pointer`, a reference to a box or to another reference, points at.
    fn pointee(&self, ty: &Type, pointer: &TokenStream) -> Option<TokenStream> {
        self.place(ty, &quote!(**#pointer))
    }

    /// The same for a place expression.
    fn place(&self, ty: &Type, place: &TokenStream) -> Option<TokenStream> {
        let (borrow, visit) = (self.pick(quote!(&), quote!(&mut)), self.value(ty, &quote!(part))?);
        Some(quote!({ let part = #borrow #place; #visit }))
    }
}

/// Runs `visit` with the option's value as `inner`.
fn if_some(option: &TokenStream, visit: &TokenStream) -> TokenStream {
    quote!(if let ::core::option::Option::Some(inner) = #option { #visit })
}
