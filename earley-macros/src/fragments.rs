//! Keeps an expression whole where a `macro_rules!` has put it into an action.
//!
//! Such a fragment arrives in invisible brackets, which the compiler ignores once a macro has emitted them
//! again. So `$e * 10` would be 11 for `1 + 1`.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Expr;

/// The code, with parentheses around each fragment whose operator could lose an operand.
pub(crate) fn parenthesised(code: TokenStream) -> TokenStream {
    rewritten(code.clone()).unwrap_or(code)
}

/// `None` if nothing changes, since a copied group loses the spans of its brackets.
fn rewritten(code: TokenStream) -> Option<TokenStream> {
    let mut trees: Vec<TokenTree> = code.into_iter().collect();
    let (has_neighbours, mut has_changed) = (trees.len() > 1, false);
    for tree in &mut trees {
        let TokenTree::Group(group) = tree else { continue };
        if has_neighbours && group.delimiter() == Delimiter::None && is_operation(group.stream()) {
            *group = Group::new(Delimiter::Parenthesis, parenthesised(group.stream()));
        } else if let Some(inner) = rewritten(group.stream()) {
            let span = group.span();
            *group = Group::new(group.delimiter(), inner);
            group.set_span(span);
        } else {
            continue;
        }
        has_changed = true;
    }
    has_changed.then(|| trees.into_iter().collect())
}

/// A fragment may also be a type, a path or a pattern. Those that look like this may have parentheses too.
fn is_operation(fragment: TokenStream) -> bool {
    match syn::parse2(fragment) {
        Ok(Expr::Range(range)) => range.start.is_some() || range.end.is_some(),
        Ok(Expr::Group(inner)) => is_operation(quote::ToTokens::into_token_stream(inner.expr)),
        Ok(Expr::Binary(_) | Expr::Unary(_) | Expr::Reference(_) | Expr::Cast(_) | Expr::Closure(_)) => true,
        _ => false,
    }
}
