//! Preprocessed C. The parsers' trees differ, so each also lists the functions that its tree defines.

use std::ops::Range;

use lang_c::ast::{Declarator, DeclaratorKind, ExternalDeclaration, TranslationUnit};
use lang_c::driver::{Config, parse_preprocessed};
use logos::Logos;
use tree_sitter::{Node, Tree};

/// Takes the text by value, as lang-c does, so that the caller can copy it off the clock.
pub fn lang_c(text: String) -> TranslationUnit {
    parse_preprocessed(&Config::with_gcc(), text).expect("lang-c takes the text").unit
}

pub fn lang_c_functions(unit: &TranslationUnit) -> Vec<&str> {
    fn name(declarator: &Declarator) -> Option<&str> {
        match &declarator.kind.node {
            DeclaratorKind::Identifier(identifier) => Some(&identifier.node.name),
            DeclaratorKind::Declarator(inner) => name(&inner.node),
            DeclaratorKind::Abstract => None,
        }
    }
    let names = unit.0.iter().filter_map(|item| match &item.node {
        ExternalDeclaration::FunctionDefinition(function) => name(&function.node.declarator.node),
        _ => None,
    });
    names.collect()
}

/// Never fails: what tree-sitter cannot read becomes an error node.
pub fn tree_sitter(text: &str) -> Tree {
    crate::languages::parse(&tree_sitter_c::LANGUAGE.into(), text)
}

pub fn tree_sitter_functions<'i>(tree: &Tree, text: &'i str) -> Vec<&'i str> {
    fn name(mut node: Node<'_>) -> Option<Node<'_>> {
        while node.kind() != "identifier" {
            node = node.child_by_field_name("declarator").or_else(|| node.named_child(0))?;
        }
        Some(node)
    }
    let root = tree.root_node();
    let mut cursor = root.walk();
    let functions = root.children(&mut cursor).filter(|node| node.kind() == "function_definition");
    functions.filter_map(name).map(|name| &text[name.byte_range()]).collect()
}

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+", skip(r"#[^\n]*", allow_greedy = true))]
enum Token {
    #[regex("[A-Za-z_][0-9A-Za-z_]*")]
    #[regex(r"\.?[0-9]([0-9A-Za-z_.]|[eEpP][+-])*")]
    #[regex(r#"'([^'\\]|\\.)+'|"([^"\\]|\\.)*""#)]
    #[regex(r"[-+*/%&|^<>=!]=?|<<=?|>>=?|\+\+|--|&&|\|\||->|\.\.\.|[\[\](){}.,:;?~]")]
    Any,
}

/// Where each token is.
pub fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    Token::lexer(text).spanned().map(|(token, span)| token.map(|_| span).expect("the text is C"))
}
