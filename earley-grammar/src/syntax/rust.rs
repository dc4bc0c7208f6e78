//! The Rust within a grammar: types, expressions and patterns.
//!
//! We parse only as much as it takes to find where a piece ends. What stands within an expression's brackets
//! is left to the compiler. `syn` recurses on what it parses, so each piece has a greatest length.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};

use super::{
    Parsed, Reader,
    cursor::Cursor,
    names::is_keyword,
    token::{Token, each_token, to_stream},
    tree::WrittenType,
};
use crate::{diagnostic::Diagnostic, model::Code};

const MAX_TOKENS: usize = 250;
/// Of the tokens that can open a level of `syn`'s recursion. So many fit a 2 MiB stack in a debug build.
const MAX_OPENERS: usize = 48;

impl Reader<'_> {
    /// Reads a type that ends before any of `ends`, or with the tokens.
    pub(super) fn rust_type(&mut self, cursor: &mut Cursor<'_>, ends: &[&str]) -> WrittenType {
        let (start, mut angles, mut after_dash) = (*cursor, 0_usize, false);
        let written = cursor.take_until(|here| {
            let is_end =
                here.at_any(ends) && (angles == 0 || here.at_any(&["{", ";"]) || here.after(1).at_literal());
            match here.text() {
                "<" => angles += 1,
                ">" if !after_dash => angles = angles.saturating_sub(1),
                _ => {}
            }
            after_dash = here.at("->");
            is_end
        });
        let ty = if written.is_empty() {
            self.fail(start.expected("a type").help("write the Rust type of the value here"))
        } else {
            self.whole_type(written)
        };
        WrittenType { ty: ty.ok(), location: start.location().clone() }
    }

    fn whole_type(&mut self, written: Cursor<'_>) -> Parsed<syn::Type> {
        let mut tokens = Vec::new();
        each_token(written.rest(), &mut |token| tokens.push(token));
        let pairs = tokens.iter().filter(|token| !token.children.is_empty()).count();
        if pairs > MAX_OPENERS / 2 || is_too_long(tokens) {
            let error = Diagnostic::error(written.location(), "this type is too long");
            return self.fail(error.help("name it with a `type` alias outside the grammar"));
        }
        syn::parse2(to_stream(written.rest())).or_else(|error| self.fail(not_rust("type", written, &error)))
    }

    /// Reads `=> expression` or `=>? expression`, if one comes next.
    pub(super) fn code(&mut self, cursor: &mut Cursor<'_>) -> Parsed<Option<Code>> {
        let Some(arrow) = cursor.eat("=>") else { return Ok(None) };
        let fallible = cursor.eat("?").is_some();
        let tokens = self.expression(cursor)?;
        Ok(Some(Code {
            tokens,
            fallible,
            attributes: Vec::new(),
            result: None,
            location: arrow.location.clone(),
        }))
    }

    pub(super) fn expression(&mut self, cursor: &mut Cursor<'_>) -> Parsed<TokenStream> {
        if cursor.is_empty() || cursor.at_any(&[",", ";"]) {
            return self.fail(
                cursor.expected("a Rust expression").help("write it here, in braces if it has statements"),
            );
        }
        // As in a `match`, a block ends where it closes.
        let is_block = cursor.at("{") && !cursor.after(1).at_any(&[".", "?"]);
        let length = if is_block { 1 } else { self.expression_length(*cursor)? };
        Ok(to_stream(cursor.take(length).rest()))
    }

    /// Tries the tokens up to each comma in turn, since `|a, b|` and `f::<A, B>` have commas of their own.
    fn expression_length(&mut self, start: Cursor<'_>) -> Parsed<usize> {
        let mut end = start;
        let shortest = end.take_until(|here| here.at(","));
        if is_too_long(shortest.rest()) {
            let error = Diagnostic::error(start.location(), "this expression is too long to stand bare");
            return self.fail(error.help("put it in braces"));
        }
        // An editor completes after `word.` or `Type::` only if the macro passes the code on. The compiler
        // then reports that it is unfinished.
        if is_being_typed(shortest.rest()) {
            return Ok(shortest.rest().len());
        }
        let error = match leading_expression(shortest.rest()) {
            Ok(length) => return Ok(length),
            Err(error) => error,
        };
        let may_hold_commas = shortest.rest().iter().any(|token| matches!(&*token.text, "|" | "<"));
        while may_hold_commas && end.eat(",").is_some() {
            end.take_until(|here| here.at(","));
            if is_too_long(end.since(start)) {
                break;
            }
            if let Ok(length) = leading_expression(end.since(start)) {
                return Ok(length);
            }
        }
        self.fail(not_rust("expression", shortest, &error))
    }

    /// Checks all that stands between `use` and `;`.
    pub(super) fn use_path(&mut self, written: Cursor<'_>) -> Parsed<TokenStream> {
        if written.is_empty() || is_too_long(written.rest()) {
            return self.fail(written.expected("a path").help("write `use module::Name;`"));
        }
        let parser = |input: ParseStream<'_>| {
            input.parse::<Option<syn::Token![::]>>().and_then(|_| input.parse::<syn::UseTree>())
        };
        match parser.parse2(outline(written.rest())) {
            Ok(_) => Ok(to_stream(written.rest())),
            Err(error) => self.fail(not_rust("path", written, &error)),
        }
    }

    /// Reads a pattern with any `if` guard, up to `=>` or a comma.
    pub(super) fn rust_pattern(&mut self, cursor: &mut Cursor<'_>) -> Parsed<TokenStream> {
        let start = *cursor;
        let pattern = cursor.take_until(|here| here.at_any(&[",", "=>", "if"]));
        if pattern.is_empty() || pattern.rest().split(|token| token.text == "|").any(is_too_long) {
            return self.fail(
                start.expected("a Rust pattern").help("write one that matches your token: `Tok::Plus`"),
            );
        }
        let parser = |input: ParseStream<'_>| {
            syn::Pat::parse_multi_with_leading_vert(input).and_then(|_| unread(input))
        };
        match parser.parse2(outline(pattern.rest())) {
            Ok(0) if cursor.eat("if").is_some() => drop(self.expression(cursor)?),
            Ok(unread) => *cursor = start.after(pattern.rest().len() - unread),
            Err(error) => return self.fail(not_rust("pattern", pattern, &error)),
        }
        Ok(to_stream(cursor.since(start)))
    }
}

fn is_being_typed(tokens: &[Token]) -> bool {
    match tokens {
        [.., before, last] if last.text == "." => {
            !matches!(before.tree, TokenTree::Punct(_)) || before.text == "?"
        }
        [_, .., first, second] => first.text == ":" && second.text == ":",
        _ => false,
    }
}

fn is_too_long<'t>(tokens: impl IntoIterator<Item = &'t Token>) -> bool {
    // A level of generic arguments takes twice the stack of any other, so it counts again while it is open.
    let (mut openers, mut angles) = (0, 0_usize);
    tokens.into_iter().enumerate().any(|(place, token)| {
        let is_mark = matches!(token.tree, TokenTree::Punct(_)) && !",:>?'".contains(&token.text);
        let is_opener = is_mark && (token.text != "." || token.is_joint()) || is_keyword(&token.text);
        openers += usize::from(is_opener);
        angles = (angles + usize::from(token.text == "<")).saturating_sub(usize::from(token.text == ">"));
        place == MAX_TOKENS || openers + angles > MAX_OPENERS
    })
}

/// The number of tokens in the expression that these begin with.
fn leading_expression(tokens: &[Token]) -> syn::Result<usize> {
    if matches!(tokens, [only] if !matches!(only.tree, TokenTree::Punct(_))) {
        return Ok(1);
    }
    let parser = |input: ParseStream<'_>| input.parse::<syn::Expr>().and_then(|_| unread(input));
    Ok(tokens.len() - parser.parse2(outline(tokens))?)
}

fn unread(input: ParseStream<'_>) -> syn::Result<usize> {
    Ok(input.parse::<TokenStream>()?.into_iter().count())
}

/// The tokens, with each pair of brackets around the least that is valid wherever the pair is.
fn outline(tokens: &[Token]) -> TokenStream {
    let hollow = |token: &Token| match &token.tree {
        TokenTree::Group(group) => {
            let needs_filling = matches!(group.delimiter(), Delimiter::Bracket | Delimiter::None);
            let mut hollow = Group::new(group.delimiter(), if needs_filling { quote!(x) } else { quote!() });
            hollow.set_span(group.span());
            hollow.into()
        }
        other => other.clone(),
    };
    tokens.iter().map(hollow).collect()
}

fn not_rust(what: &str, written: Cursor<'_>, error: &syn::Error) -> Diagnostic {
    let reason = error.to_string();
    if reason.starts_with("unexpected end") {
        return Diagnostic::error(&written.extent(), format!("this Rust {what} is unfinished"));
    }
    let error = Diagnostic::error(&written.extent(), format!("this is not a Rust {what}"));
    if written.rest().iter().any(|token| token.text == "$") || written.at("<>") {
        return error.help("give the parts labels, which are the variables: `a:X \"+\" b:X => a + b`");
    }
    match reason.as_str() {
        // `syn` asks for a comma where angle brackets are left open, and otherwise often repeats us.
        "expected `,`" => error.help("close each `<` with `>`"),
        "expected an expression" => error,
        _ => error.note(reason),
    }
}
