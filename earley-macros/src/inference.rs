//! Tells whether a `=>?` action gives the compiler an error type to infer.
//!
//! `a.checked_div(b).ok_or("..")` has one of its own. `Ok(text.parse()?)` has none, and Rust has no default
//! for a type that it cannot infer, so such an action's error type is set to the boxed error.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Block, Expr, Stmt, parse::ParseStream, parse::Parser as _};

/// `syn` recurses through brackets. So many fit the compiler's stack.
const MOST_BRACKETS: usize = 64;

/// Macros that by custom return an error of their own type.
const RETURNING_MACROS: [&str; 2] = ["bail", "ensure"];

/// Whether each result of `code` is `Ok(..)`, or converts its error into any type. For a closure, its results count.
pub(crate) fn leaves_error_open(code: &TokenStream) -> bool {
    let body = match is_shallow(code.clone(), MOST_BRACKETS).then(|| syn::parse2(code.clone())) {
        Some(Ok(Expr::Closure(closure))) if matches!(closure.output, syn::ReturnType::Default) => {
            *closure.body
        }
        Some(Ok(code)) => code,
        _ => return false,
    };
    is_open(&body) && returns_are_open(body.into_token_stream())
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
        Expr::MethodCall(call)
            if ["map_err", "ok_or", "ok_or_else"].iter().any(|name| call.method == name) =>
        {
            call.turbofish.is_none() && call.args.iter().all(is_conversion)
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
        TokenTree::Group(group)
            if group.delimiter() == Delimiter::Brace && opens_function(&tokens[..place]) =>
        {
            true
        }
        TokenTree::Group(group) => returns_are_open(group.stream()),
        TokenTree::Ident(word) if RETURNING_MACROS.iter().any(|name| word == name) => {
            !tokens.get(place + 1).is_some_and(|next| is_mark(next, '!'))
        }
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

/// Whether a block after these tokens is the body of a closure or a function, whose `return`s are its own.
fn opens_function(before: &[TokenTree]) -> bool {
    let is_block =
        |token: &TokenTree| matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
    let head = before.rsplit(|token| is_mark(token, ';') || is_block(token)).next().unwrap_or_default();
    head.last().is_some_and(|last| is_mark(last, '|'))
        || head.windows(2).any(|pair| is_mark(&pair[0], '-') && is_mark(&pair[1], '>'))
        || head.iter().any(|token| matches!(token, TokenTree::Ident(word) if word == "fn"))
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(found) if found.as_char() == mark)
}

/// Whether an error, or a function that gives one, can have whatever type is wanted.
fn is_conversion(error: &Expr) -> bool {
    match error {
        Expr::MethodCall(call) => call.method == "into",
        Expr::Call(call) => is_conversion(&call.func),
        Expr::Closure(closure) => {
            matches!(closure.output, syn::ReturnType::Default) && is_conversion(&closure.body)
        }
        Expr::Block(block) => {
            matches!(block.block.stmts.last(), Some(Stmt::Expr(last, None)) if is_conversion(last))
        }
        Expr::Path(function) => {
            let path = function.to_token_stream().to_string().replace(' ', "");
            ["Into::into", "From::from", "Box::from"].contains(&&*path)
        }
        _ => false,
    }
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
            ("n.map_err(Into::into)", true),
            ("n.map_err(|error| error.into())", true),
            (r#"n.ok_or("none".into())"#, true),
            (r#"n.ok_or("none")"#, false),
            ("n.map_err(String::from)", false),
            ("n.map_err::<Mine, _>(Into::into)", false),
            ("n.map_err(|error| -> Mine { error.into() })", false),
            ("{ let f = |x| { return 9; }; fn g() -> u8 { return 1; } Ok(f(1)) }", true),
            (r#"|text| { if a | b { return Err("x"); } Ok(1) }"#, false),
            (r#"{ ensure!(n > 0, "zero"); Ok(n) }"#, false),
            (&format!("{}Ok(1){}", "{".repeat(1000), "}".repeat(1000)), false),
        ] {
            assert_eq!(super::leaves_error_open(&code.parse().unwrap()), open, "{code}");
        }
    }
}
