//! Makes the compiler say what is wrong with a grammar, at the user's own token.

use earley_grammar::diagnostic::{Diagnostic, Lint};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

/// An item that reports the diagnostic.
pub(crate) fn report(diagnostic: &Diagnostic) -> TokenStream {
    if diagnostic.is_error() { error(diagnostic) } else { warning(diagnostic) }
}

/// A macro call that can stand for an item or a type.
pub(crate) fn error(diagnostic: &Diagnostic) -> TokenStream {
    let span = diagnostic.location.span;
    let mut text = Literal::string(&diagnostic.to_string());
    text.set_span(span);
    // The compiler underlines the call from its first token to its last.
    let argument = quote_spanned!(diagnostic.location.last=> { #text });
    quote_spanned!(span=> ::core::compile_error! #argument)
}

/// On stable Rust, the only warning that a macro can word is that of a deprecated item. The item is a macro,
/// since the compiler names any other by its whole path.
fn warning(diagnostic: &Diagnostic) -> TokenStream {
    let name = diagnostic.lint.map_or("warning", Lint::name);
    let (declared, used) = (Ident::new(name, Span::call_site()), Ident::new(name, diagnostic.location.span));
    let text = diagnostic.to_string();
    quote! {
        const _: () = {
            #[deprecated(note = #text)]
            macro_rules! #declared { () => {} }
            #used! {}
        };
    }
}
