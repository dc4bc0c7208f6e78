//! The expansion as text, so that a change to generated code is seen and read.

use std::path::Path;

use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::quote;

fn expand(grammar: &str) -> TokenStream {
    crate::expand::expand(&quote!(earley), grammar.parse().unwrap(), Path::new(""))
}

fn pretty(code: TokenStream) -> String {
    let code = prettyplease::unparse(&syn::parse2(without_tables(code)).unwrap());
    let Some((before, rest)) = code.split_once("Aligned<") else { return code };
    format!("{before}Aligned<_{}", &rest[rest.find('>').unwrap()..])
}

/// The layout of the tables is not this crate's business.
fn without_tables(code: TokenStream) -> TokenStream {
    let blank = |token| match token {
        TokenTree::Group(group) => Group::new(group.delimiter(), without_tables(group.stream())).into(),
        TokenTree::Literal(text) if text.to_string().starts_with("b\"") => Literal::byte_string(b"..").into(),
        other => other,
    };
    code.into_iter().map(blank).collect()
}

const SUMS: &str = r#"
    pub mod sums {
        token Num: u8 = "[0-9]+";
        token Name = "[a-z]+";
        pub enum Expr {
            Num,
            Call = name:Name "(" args:(Expr ++ ",") ")",
            #[left(1)] Add = Expr "+" Expr,
        }
    }"#;

#[test]
fn derived_types() {
    insta::assert_snapshot!(pretty(expand(SUMS)));
}

#[test]
fn rules_with_state_and_extern_tokens() {
    insta::assert_snapshot!(pretty(expand(
        r#"mod words {
            state Scope;
            extern Tok { Word: u8 = Tok::Word(id) if id > 0 => id }
            #[merge(super::pick)]
            pub rule Phrase: u8 { Word, a:Phrase b:Phrase =>? state.join(a, b) }
        }"#
    )));
}

#[test]
fn the_same_grammar_gives_the_same_code() {
    assert_eq!(expand(SUMS).to_string(), expand(SUMS).to_string());
}

#[test]
fn a_wrong_grammar_keeps_its_types_and_entry_points() {
    let code = pretty(expand("mod wrong { pub enum Expr { A = Missing, B = Absent } }"));
    assert_eq!(code.matches("compile_error!").count(), 2, "{code}");
    assert!(code.contains("A(__Unknown)") && code.contains("pub fn parse"), "{code}");
}
