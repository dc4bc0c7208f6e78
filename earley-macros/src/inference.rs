//! Tells whether a `=>?` action gives the compiler an error type to infer.
//!
//! `a.checked_div(b).ok_or("..")` has one of its own. `Ok(text.parse()?)` has none, and Rust has no default
//! for a type that it cannot infer, so such an action's error type is set to the boxed error.

use proc_macro2::{TokenStream, TokenTree};
use syn::{Block, Expr, Stmt, parse::ParseStream, parse::Parser as _};

/// `syn` recurses through brackets. So many fit the compiler's stack.
const MOST_BRACKETS: usize = 64;

/// Whether every result of `code` is `Ok(..)` or `Err(x.into())`. For a closure, its results count.
pub(crate) fn leaves_error_open(code: &TokenStream) -> bool {
    is_shallow(code.clone(), MOST_BRACKETS)
        && syn::parse2(code.clone()).is_ok_and(|code| is_open(&code))
        && returns_are_open(code.clone())
}

fn is_shallow(code: TokenStream, levels: usize) -> bool {
    code.into_iter().all(|token| match token {
        TokenTree::Group(group) => levels > 0 && is_shallow(group.stream(), levels - 1),
        _ => true,
    })
}

fn is_open(result: &Expr) -> bool {
    match result {
        Expr::Call(call) if is_named(&call.func, "Ok") => true,
        Expr::Call(call) if is_named(&call.func, "Err") => call.args.iter().all(is_conversion),
        Expr::If(choice) => {
            ends_open(&choice.then_branch) && choice.else_branch.iter().all(|(_, other)| is_open(other))
        }
        Expr::Match(choice) => choice.arms.iter().all(|arm| is_open(&arm.body)),
        Expr::Block(block) => ends_open(&block.block),
        Expr::Closure(closure) => {
            matches!(closure.output, syn::ReturnType::Default) && is_open(&closure.body)
        }
        Expr::Group(group) => is_open(&group.expr),
        Expr::Paren(group) => is_open(&group.expr),
        Expr::Macro(call) => diverges(&call.mac),
        // `Err(..)?` converts its error, and every `return` is looked at apart.
        Expr::Try(_) | Expr::Return(_) => true,
        _ => false,
    }
}

fn ends_open(block: &Block) -> bool {
    match block.stmts.last() {
        Some(Stmt::Expr(result, None)) => is_open(result),
        _ => true,
    }
}

fn returns_are_open(code: TokenStream) -> bool {
    let tokens: Vec<TokenTree> = code.into_iter().collect();
    tokens.iter().enumerate().all(|(place, token)| match token {
        TokenTree::Group(group) => returns_are_open(group.stream()),
        TokenTree::Ident(word) if word == "return" => {
            let first_expression =
                |input: ParseStream<'_>| Ok((input.parse()?, input.parse::<TokenStream>()?));
            let rest = tokens[place + 1..].iter().cloned().collect();
            first_expression.parse2(rest).ok().is_none_or(|(result, _)| is_open(&result))
        }
        _ => true,
    })
}

fn is_named(function: &Expr, name: &str) -> bool {
    matches!(function, Expr::Path(function) if function.path.is_ident(name))
}

fn is_conversion(error: &Expr) -> bool {
    matches!(error, Expr::MethodCall(call) if call.method == "into")
}

fn diverges(call: &syn::Macro) -> bool {
    ["panic", "todo", "unimplemented", "unreachable"].iter().any(|name| call.path.is_ident(name))
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_error_type_is_open_unless_some_result_has_one() {
        for (code, open) in [
            ("Ok(text.parse()?)", true),
            ("|text| Ok(text.parse()?)", true),
            (r#"match n { 0 => Err("zero".into()), 1 => todo!(), _ => { Ok(n) } }"#, true),
            (r#"{ if n == 0 { return Err("zero".into()); } Ok(n) }"#, true),
            (r#"{ if n == 0 { return Err("zero"); } Ok(n) }"#, false),
            (r#"if n == 0 { Err("zero") } else { Ok(n) }"#, false),
            ("{ let n = text.parse()?; check(n) }", false),
            ("|text| -> Result<u8, Mine> { Ok(1) }", false),
            ("convert", false),
            (&format!("{}Ok(1){}", "{".repeat(1000), "}".repeat(1000)), false),
        ] {
            assert_eq!(super::leaves_error_open(&code.parse().unwrap()), open, "{code}");
        }
    }
}
